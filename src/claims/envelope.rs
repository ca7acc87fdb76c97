//! A growth claim whose bound may have a second parameter, such as a hyperplane's weight.
//!
//! Such a bound is worst-case in each parameter: a curve may rise faster than it in the second
//! and still stay below it. So the largest measured / bound at each size is what gets fitted.

use std::collections::BTreeMap;

use super::Findings;
use super::figure::{Axis, Figure, Role};
use super::growth::{Formula, Growth};
use super::series::{Sample, Series, describe};
use crate::rows::{Key, Record, group_by};

/// A function of the size and the second parameter, and how it is written.
#[derive(Clone)]
pub(super) struct Bound {
    pub text: String,
    pub d: f64,
    /// Of d, the size and the parameter.
    pub formula: fn(f64, f64, f64) -> f64,
}

impl Bound {
    pub fn at(&self, size: f64, parameter: f64) -> f64 {
        (self.formula)(self.d, size, parameter)
    }
}

/// Where the rows hold the second parameter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parameter {
    None,
    /// It is the job's k.
    K,
    /// It is the `at` of the metric's profile, and has this name.
    At(&'static str),
}

pub(super) struct Envelope {
    /// The judged algorithm. Any besides it and the control are drawn beside.
    pub case: &'static str,
    pub control: &'static str,
    /// Whether the claim speaks of this job.
    pub covers: fn(&Record) -> bool,
    pub metric: &'static str,
    pub value_label: &'static str,
    pub size_label: &'static str,
    pub size: fn(&Key) -> f64,
    pub parameter: Parameter,
    /// For a dimension, the bound as printed, then its power alone if that differs.
    pub bounds: fn(usize) -> Vec<Bound>,
}

/// One algorithm on one family.
pub(super) struct Entrant {
    pub label: String,
    pub family: String,
    pub role: Role,
    /// Each with its second parameter.
    pub samples: Vec<(f64, Sample)>,
}

impl Entrant {
    /// For each size and seed, the largest `value(parameter, sample)`.
    fn largest(&self, value: impl Fn(f64, &Sample) -> f64) -> Series {
        let mut peaks: BTreeMap<(u64, u64), Sample> = BTreeMap::new();
        for (parameter, sample) in &self.samples {
            let own = Sample { value: value(*parameter, sample), ..*sample };
            let peak = peaks.entry((own.size as u64, own.seed)).or_insert(own);
            (peak.value, peak.evidence) =
                (peak.value.max(own.value), peak.evidence.max(own.evidence));
        }
        Series::new(&self.label, peaks.into_values())
    }

    /// The samples of one size, against the second parameter.
    fn profile(&self, size: f64) -> Series {
        let own = self.samples.iter().filter(|(_, sample)| sample.size == size);
        Series::new(
            &self.label,
            own.map(|&(parameter, sample)| Sample { size: parameter, ..sample }),
        )
    }
}

impl Envelope {
    pub fn assess(&self, records: &[&Record], findings: &mut Findings) {
        for (d, records) in group_by(records.iter().copied(), |record| record.key.d) {
            let entrants = self.entrants(&records);
            self.assess_growth(d, &format!("d = {d}"), &entrants, findings);
            let cases = entrants.iter().filter(|entrant| entrant.role == Role::Case);
            let mut families: Vec<&str> = cases.map(|case| case.family.as_str()).collect();
            families.dedup();
            let figures = families.iter().filter_map(|family| self.profile(d, family, &entrants));
            findings.figures.extend(figures);
        }
        findings.note_search_quality(records, self.metric);
        note_provenance(records, findings);
    }

    pub fn entrants(&self, records: &[&Record]) -> Vec<Entrant> {
        let entry = |record: &Record| {
            let depth_steps = record.key.options.get("depth_steps").map(f64::to_bits);
            (describe(&record.key), record.key.algorithm.clone(), depth_steps)
        };
        let entrant = |((family, algorithm, _), runs): ((String, String, _), Vec<&Record>)| {
            let role = match algorithm.as_str() {
                own if own == self.case && runs.iter().all(|run| (self.covers)(run)) => Role::Case,
                own if own == self.control => Role::Control,
                _ => Role::Beside,
            };
            let layers = match ["sampled-layers", "exact-layers"].map(|of| count(&runs, of)) {
                [0, 0] => "",
                [0, _] => ", exact layers",
                _ => ", sampled layers",
            };
            let samples = runs.iter().flat_map(|run| self.samples(run)).collect();
            Entrant { label: format!("{algorithm}, {family}{layers}"), family, role, samples }
        };
        let entrants = group_by(records.iter().copied(), entry).into_iter().map(entrant);
        entrants.filter(|entrant| !entrant.samples.is_empty()).collect()
    }

    fn samples(&self, Record { key, measurements, .. }: &Record) -> Vec<(f64, Sample)> {
        let (size, seed) = ((self.size)(key), key.seed);
        let own = measurements.iter().filter(|found| found.metric == self.metric);
        own.filter_map(|found| {
            let parameter = match (self.parameter, found.at) {
                (Parameter::At(_), at) => at?,
                (_, None) => key.k as f64,
                (_, Some(_)) => return None,
            };
            Some((parameter, Sample { size, value: found.value, seed, evidence: found.evidence }))
        })
        .collect()
    }

    pub fn assess_growth(
        &self,
        d: usize,
        setting: &str,
        entrants: &[Entrant],
        findings: &mut Findings,
    ) {
        // A single size is there for its profile.
        let of_role = |role: Role| -> Vec<Series> {
            let own = entrants.iter().filter(|entrant| entrant.role == role);
            let series = own.map(|entrant| entrant.largest(|_, sample| sample.value));
            series.filter(|series| series.by_size().count() > 1).collect()
        };
        let (mut beside, mut controls) = (of_role(Role::Beside), of_role(Role::Control));
        let control = controls.pop();
        beside.extend(controls);

        // A bound is drawn at its highest over the measured parameters, up to half the size.
        let mut parameters: Vec<f64> =
            entrants.iter().flat_map(|entrant| &entrant.samples).map(|sample| sample.0).collect();
        parameters.sort_by(f64::total_cmp);
        parameters.dedup();
        let (bounds, is_weight) = ((self.bounds)(d), self.parameter != Parameter::K);
        let drawn = |bound: &Bound| {
            let (bound, parameters) = (bound.clone(), parameters.clone());
            move |size: f64| {
                let capped = |&x: &f64| if is_weight { x.min(size / 2.0) } else { x };
                parameters.iter().map(|x| bound.at(size, capped(x))).fold(0.0, f64::max)
            }
        };
        let growth = Growth {
            setting: setting.to_owned(),
            size_label: self.size_label,
            value_label: self.value_label,
            bounds: bounds.iter().map(|bound| Formula::new(&bound.text, drawn(bound))).collect(),
            cases: of_role(Role::Case),
            control,
            beside,
        };
        growth.assess_as(findings, &|series, place| {
            let (bound, drawn) = (&bounds[place], drawn(&bounds[place]));
            let ratio = |x: f64, at: &Sample| at.value / bound.at(at.size, x) * drawn(at.size);
            let entrant = entrants.iter().find(|entrant| entrant.label == series.label);
            entrant.map_or_else(|| series.clone(), |entrant| entrant.largest(ratio))
        });
    }

    /// Every algorithm on one family against the second parameter, at the case's largest size.
    fn profile(&self, d: usize, family: &str, entrants: &[Entrant]) -> Option<Figure> {
        let name = match self.parameter {
            Parameter::None => return None,
            Parameter::K => "k",
            Parameter::At(name) => name,
        };
        let own = || entrants.iter().filter(|entrant| entrant.family == family);
        let of_cases = || own().filter(|own| own.role == Role::Case).flat_map(|own| &own.samples);
        let size = of_cases().map(|sample| sample.1.size).reduce(f64::max)?;
        let curves = own().map(|entrant| entrant.profile(size).curve(entrant.role));
        let mut figure = Figure {
            title: format!("{family}, d = {d}, {} = {size}", self.size_label),
            caption: "Geometric means with 95 % intervals over the seeds. Each bound is scaled to touch the case's highest measurement.".to_owned(),
            x: Axis::log(name),
            y: Axis::log(self.value_label),
            curves: curves.filter(|curve| !curve.points.is_empty()).collect(),
        };
        for (bound, kind) in (self.bounds)(d).iter().zip(["bound", "power alone"]) {
            let at_size = of_cases().filter(|sample| sample.1.size == size);
            let scale = at_size.map(|(x, at)| at.value / bound.at(size, *x)).fold(0.0, f64::max);
            figure.add_bound(&format!("{kind}: {}", bound.text), |x| scale * bound.at(size, x));
        }
        Some(figure)
    }
}

fn count(records: &[&Record], metric: &str) -> usize {
    records.iter().filter_map(|record| record.value(metric)).sum::<f64>() as usize
}

fn note_provenance(records: &[&Record], findings: &mut Findings) {
    let [exact, sampled, recursive] =
        ["exact-layers", "sampled-layers", "recursive-partitions"].map(|of| count(records, of));
    if exact + sampled > 0 {
        findings.notes.push(format!(
            "Of the layers in these trees, {exact} were exact and {sampled} came from Lemma 5.8's \
             sample. A series is labelled sampled if any of its layers was."
        ));
    }
    if recursive > 0 {
        findings.notes.push(format!(
            "Partitions too large to build directly, and so built level by level with higher \
             crossing: {recursive}."
        ));
    }
}
