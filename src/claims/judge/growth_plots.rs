//! The plots of a metric against the size: of a whole setting, and of one case beside its rivals.

use super::formula::Formula;
use super::plots::{BOUND_NAMES, MEANS};
use super::setting::{JobGroup, Setting};
use crate::claims::figure::{Axis, Curve, Figure, Role};
use crate::claims::series::describe;
use crate::rows::Variable;
use crate::sorting;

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
            caption: format!(
                "{MEANS} Each bound is scaled to start at a measured curve; only its slope matters."
            ),
            x: Axis::log(&self.claim.size.to_string()),
            y: Axis::log(self.claim.metric.label()),
            curves: Vec::new(),
        };
        if let Some(free) = case.second_parameter().filter(is_free) {
            figure.curves = self.curves(&groups, |group| {
                group.observations().worst(|row| row.value / row.evaluate(&bounds[0]))
            });
            figure.y = Axis::log(&format!("largest measured / bound over {free}"));
            figure.caption =
                format!("{MEANS} The bound is {}, so a curve should not rise.", bounds[0]);
        } else {
            figure.curves =
                self.curves(&groups, |group| group.observations().on_line(|row| row.value));
            let others = self.claim.other_bounds.iter().map(|(name, bound)| (name.as_str(), bound));
            let own = BOUND_NAMES.into_iter().zip(&bounds).chain(others);
            let earlier = self.claim.earlier.iter().map(|bound| ("earlier bound", bound));
            for (role, (name, bound)) in own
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
