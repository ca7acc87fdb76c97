//! The plots of one setting, and the notes that go with them.

use super::fit::{Estimate, Fit};
use super::observations::{Observation, Observations, RowSource};
use super::rule::RISK;
use super::setting::{JobGroup, Setting};
use crate::claims::{
    Axis, Curve, Figure, Findings, Formula, Role, Series, describe, three_digits, with_interval,
};
use crate::rows::{Dimension, Key, Metric, Variable, group_by};
use crate::support::{mean, sorting};

pub(super) const BOUND_NAMES: [&str; 2] = ["bound", "power alone"];

impl Setting<'_> {
    pub fn show(&self, findings: &mut Findings) {
        findings.figures.extend(self.growth_plots());
        for &metric in &self.claim.other_metrics {
            self.show_unjudged(metric, findings);
        }
        for case in self.of_role(Role::Case) {
            findings.case_plots.extend(self.case_plot(case));
            findings.notes.extend(self.search_beside_rivals(case));
            findings.notes.extend(self.other_bounds(case));
            self.show_profiles(case, findings);
        }
    }

    /// The curve of each group that has more than one size.
    pub fn curves(&self, groups: &[&JobGroup], series: impl Fn(&JobGroup) -> Series) -> Vec<Curve> {
        let curves = groups.iter().map(|group| {
            let mut curve = series(group).curve(group.role);
            if group.metric != self.claim.metric {
                curve.label += " (classes)";
            }
            curve
        });
        curves.filter(|curve| curve.points.len() > 1).collect()
    }

    fn show_unjudged(&self, metric: Metric, findings: &mut Findings) {
        let series = |group: &JobGroup| {
            group.observations_of(metric, RowSource::Referee).on_line(|found| found.value)
        };
        let exponent = |group: &JobGroup| {
            let slope = Fit::of(&series(group)).ok()?.slope().interval(RISK);
            Some(format!("{} ({})", with_interval(slope, 2), group.label))
        };
        let exponents: Vec<String> = self.groups.iter().filter_map(exponent).collect();
        if exponents.is_empty() {
            return;
        }
        let (title, label) = (&self.title, metric.label());
        findings
            .notes
            .push(format!("{title}: the {label} have the exponents {}.", exponents.join(", ")));
        findings.figures.push(Figure {
            title: format!("{title}: {metric}"),
            caption: "These curves are not judged.".to_owned(),
            x: Axis::log(&self.claim.size.to_string()),
            y: Axis::log(label),
            curves: self.curves(&Vec::from_iter(&self.groups), series),
        });
    }

    /// Every algorithm on the case's family against the second parameter, at the case's largest size.
    fn show_profiles(&self, case: &JobGroup, findings: &mut Findings) {
        let (observations, family) = (case.observations(), describe(case.key()));
        let sizes = observations.all().map(|row| row.evaluate(&self.claim.size));
        let (Some(parameter), Some(size)) =
            (observations.second_parameter(), sizes.reduce(f64::max))
        else {
            return;
        };
        let title = format!("{family}, {}, {} = {size}", Dimension(self.d), self.claim.size);
        let curve = |group: &JobGroup| {
            let profile = group.observations().profile(size, |row| Some(row.value));
            Curve { label: group.key().algorithm.to_string(), ..profile.curve(group.role) }
        };
        // The cases and the parts of one claim share the plot, and each part adds its bounds.
        let place = findings.figures.iter().position(|figure| figure.title == title);
        let place = place.unwrap_or_else(|| {
            let on_family = self.groups.iter().filter(|group| describe(group.key()) == family);
            let curves: Vec<Curve> =
                on_family.map(curve).filter(|curve| !curve.points.is_empty()).collect();
            findings.figures.push(Figure {
                title: title.clone(),
                caption: format!(
                    "Each bound is scaled to touch `{}` from above.",
                    case.key().algorithm
                ),
                x: Axis::log(parameter.name()),
                y: Axis::log(self.claim.metric.label()),
                curves,
            });
            findings.figures.len() - 1
        });
        let curves = &mut findings.figures[place].curves;
        let note = where_lower(&title, parameter, &curve(case), curves);
        findings.notes.extend(note.filter(|note| !findings.notes.contains(note)));
        let others =
            self.claim.other_bounds.iter().filter(|other| other.1.variables().contains(&parameter));
        let others = others.map(|(name, bound)| (name.as_str(), bound.in_dimension(self.d)));
        for (name, bound) in BOUND_NAMES.into_iter().zip(self.bounds()).chain(others) {
            let drawn = self.profile_bound(name, &bound, &observations, size);
            curves.extend(
                drawn.filter(|extra| curves.iter().all(|curve| curve.label != extra.label)),
            );
        }
    }

    fn profile_bound(
        &self,
        name: &str,
        bound: &Formula,
        case: &Observations,
        size: f64,
    ) -> Option<Curve> {
        let formula =
            |row: &Observation| row.is_covered_by(self.claim).then(|| row.evaluate(bound));
        let ratios = case.profile(size, |row| Some(row.value / formula(row)?)).curve(Role::Bound);
        let scale = ratios.points.iter().map(|point| point.1.estimate).reduce(f64::max)?;
        Some(
            case.profile(size, formula)
                .curve(Role::Bound)
                .scaled(scale, format!("{name}: {bound}")),
        )
    }

    /// How the case grows against each bound that is only drawn.
    fn other_bounds(&self, case: &JobGroup) -> Vec<String> {
        let note = |(name, bound): &(String, Formula)| {
            let ratios = case.observations().on_line(|row| row.value / row.evaluate(bound));
            let slope = with_interval(Fit::of(&ratios).ok()?.slope().interval(RISK), 2);
            Some(format!(
                "{}, {}: measured / ({name}) has the slope {slope}.",
                case.label, self.title
            ))
        };
        self.claim.other_bounds.iter().filter_map(note).collect()
    }

    /// The ratio to the bound at each size, which shows whether a curve is levelling off.
    pub fn ratios(&self, case: &JobGroup) -> String {
        let bound = self.claim.bound.in_dimension(self.d);
        let curve =
            case.observations().tested(|row| row.value / row.evaluate(&bound)).curve(Role::Case);
        let ratios: Vec<String> =
            curve.points.iter().map(|point| three_digits(point.1.estimate)).collect();
        format!(
            "{}, {}: measured / {bound}, by size: {}.",
            case.label,
            self.title,
            ratios.join(", ")
        )
    }

    /// Where the same instances were swept and searched: whether the search misses as much for the case
    /// as for its rival. If it missed more for the case, a gain could be its artefact.
    fn search_beside_rivals(&self, case: &JobGroup) -> Vec<String> {
        let note = |rival: &JobGroup| {
            let shares = [case, rival].map(|group| {
                let [searched, exact] =
                    [RowSource::SearchAlone, RowSource::Referee].map(|source| {
                        group
                            .observations_of(case.metric_beside(rival), source)
                            .on_line(|row| row.value)
                    });
                searched.over(&exact)
            });
            let ratios = shares[0].over(&shares[1]).samples;
            let logs: Vec<f64> = ratios.iter().map(|sample| libm::log(sample.value)).collect();
            if logs.len() < 2 || !logs.iter().all(|log| log.is_finite()) {
                return None;
            }
            let [ours, theirs] = [[0, 1], [1, 0]].map(|[ours, other]| {
                100.0
                    * mean(
                        shares[ours].shared_with(&shares[other]).samples.iter().map(|at| at.value),
                    )
            });
            let ratio = with_interval(Estimate::mean_of(&logs).interval(RISK).map(libm::exp), 3);
            Some(format!(
                "{}: on {} pairs of instances that were swept exactly, the search reached {ours:.1} % of \
                 the truth for {}, and {theirs:.1} % for {}; a ratio of {ratio}.",
                self.title,
                logs.len(),
                case.label,
                rival.label,
            ))
        };
        self.rivals(case).filter_map(note).collect()
    }
}

/// The values of the second parameter at which the case is below each other curve, in words.
fn where_lower(title: &str, parameter: Variable, case: &Curve, all: &[Curve]) -> Option<String> {
    let against = |other: &Curve| {
        let theirs = |x: f64| Some(other.points.iter().find(|point| point.0 == x)?.1.estimate);
        let outcomes = case.points.iter().filter_map(|(x, y)| Some((*x, y.estimate < theirs(*x)?)));
        let outcomes: Vec<(f64, bool)> = outcomes.collect();
        let span = |run: &[(f64, bool)]| match run {
            [(x, true)] => Some(format!("{x}")),
            [(least, true), .., (most, _)] => Some(format!("{least} to {most}")),
            _ => None,
        };
        let spans: Vec<String> = outcomes.chunk_by(|a, b| a.1 == b.1).filter_map(span).collect();
        if spans.is_empty() {
            format!("than {} at no {parameter}", other.label)
        } else {
            format!("than {} at {parameter} = {}", other.label, spans.join(" and "))
        }
    };
    let others = all
        .iter()
        .filter(|candidate| candidate.role < Role::Control && candidate.label != case.label);
    let wins: Vec<String> = others.map(against).collect();
    (!wins.is_empty()).then(|| format!("{title}: {} is lower {}.", case.label, wins.join("; ")))
}

/// With more measured curves than this, a plot is hard to read.
const CROWDED: usize = 10;

impl Setting<'_> {
    /// One plot of all the groups. If that would be crowded by many algorithms on a few families, each
    /// family gets its own, with the rivals of its cases and the controls.
    pub fn growth_plots(&self) -> Vec<Figure> {
        let family_of = |group: &JobGroup| describe(group.key());
        let families = sorting::distinct(self.groups.iter().map(family_of));
        let has_few = families.len() > 1 && families.len().pow(2) < self.groups.len();
        if self.groups.len() <= CROWDED || !has_few {
            return self.growth(self.title.clone(), &|_| true).into_iter().collect();
        }
        let plot = |family: &String| {
            let cases = || self.of_role(Role::Case).filter(|case| family_of(case) == *family);
            self.growth(format!("{family}, {}", self.title), &|group| {
                family_of(group) == *family
                    || group.role == Role::Control
                    || cases().any(|case| self.is_rival_of(case, group))
            })
        };
        families.iter().filter_map(plot).collect()
    }

    /// The case, its rivals and the bounds. The title is the name that the case has in its verdict.
    pub fn case_plot(&self, case: &JobGroup) -> Option<Figure> {
        let is_shown =
            |group: &JobGroup| group.label == case.label || self.is_rival_of(case, group);
        self.growth(self.name_of(case), &is_shown)
    }

    fn is_rival_of(&self, case: &JobGroup, group: &JobGroup) -> bool {
        self.rivals(case).any(|rival| rival.label == group.label)
    }

    /// Where the bound has a second parameter and no line fixes it, the plot shows what is tested
    /// instead of the metric: the largest ratio to the bound. `None` if it would show no case.
    fn growth(&self, title: String, is_shown: &dyn Fn(&JobGroup) -> bool) -> Option<Figure> {
        let groups: Vec<&JobGroup> = self.groups.iter().filter(|group| is_shown(group)).collect();
        let case = groups.iter().find(|group| group.role == Role::Case)?.observations();
        let bounds = self.bounds();
        let is_free = |variable: &Variable| {
            self.claim.line_in(*variable).is_none() && bounds[0].variables().contains(variable)
        };
        let mut figure = Figure {
            title,
            caption: String::new(),
            x: Axis::log(&self.claim.size.to_string()),
            y: Axis::log(self.claim.metric.label()),
            curves: Vec::new(),
        };
        if let Some(free) = case.second_parameter().filter(is_free) {
            figure.curves = self.curves(&groups, |group| {
                group.observations().worst(|row| row.value / row.evaluate(&bounds[0]))
            });
            figure.y = Axis::log(&format!("largest measured / bound over {free}"));
            figure.caption = format!("The bound is {}, so a curve should not rise.", bounds[0]);
        } else {
            figure.curves =
                self.curves(&groups, |group| group.observations().on_line(|row| row.value));
            // A floor speaks of the worst of all hyperplanes.
            if self.claim.metric.has_floor()
                && self.claim.per.is_none()
                && case.all().all(|row| row.at.is_none())
            {
                let records = groups.iter().flat_map(|group| group.records.iter().copied());
                for (family, records) in group_by(records, |record| describe(&record.key)) {
                    let size =
                        |key: &Key| self.claim.size.value(&|it| key.value(it)).unwrap_or(f64::NAN);
                    figure.add_floor(&family, &Series::floor(&records, size));
                }
            }
            let others = self.claim.other_bounds.iter().map(|(name, bound)| (name.as_str(), bound));
            let ours = BOUND_NAMES.into_iter().zip(&bounds).chain(others);
            let earlier = self.claim.earlier.iter().map(|bound| ("earlier bound", bound));
            for (role, (name, bound)) in ours
                .map(|named| (Role::Case, named))
                .chain(earlier.map(|named| (Role::Rival, named)))
            {
                let along = groups.iter().copied().filter(|group| group.role == role);
                figure.curves.extend(self.bound_curve(name, bound, along.collect()));
            }
        }
        figure.curves.iter().any(|curve| curve.role == Role::Case).then_some(figure)
    }

    /// A formula at the sizes of these groups, scaled to meet the first point of the one with the
    /// most jobs.
    fn bound_curve(&self, name: &str, bound: &Formula, mut along: Vec<&JobGroup>) -> Option<Curve> {
        let bound = bound.in_dimension(self.d);
        sorting::sort_by_key(&mut along, |group| group.records.len());
        let measured = along.last()?.observations().on_line(|row| row.value).curve(Role::Case);
        let mut curves = along.iter().rev().map(|group| {
            group.observations().on_line(|row| row.evaluate(&bound)).curve(Role::Bound)
        });
        let mut formula = curves.next()?;
        let scale = measured.points.first()?.1.estimate / formula.points.first()?.1.estimate;
        formula.points.extend(curves.flat_map(|curve| curve.points));
        formula.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        formula.points.dedup_by_key(|point| point.0);
        Some(formula.scaled(scale, format!("{name}: {bound}")))
    }
}
