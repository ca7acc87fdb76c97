//! Which of a job's measurements are gated, and how they are grouped.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::rows::{Dimension, Key, Metric, Record, TaskName, TaskOption};
use crate::runner::tasks::Task;
use crate::support::mean;

/// For each job, the value of each of its gated figures.
pub(super) type Figures = BTreeMap<Key, BTreeMap<String, f64>>;

/// `crossing by weight` is the geometric mean over the bands, and `crossing by weight: 17 to 32` one band.
pub(super) const BY_WEIGHT: &str = " by weight";

pub(super) fn gated(name: &TaskName) -> Result<&'static [Metric]> {
    let task = Task::named(name)?;
    if task.gated.is_empty() {
        let others = Task::all().iter().filter(|other| !other.gated.is_empty());
        let gated: Vec<&str> = others.map(|other| &*other.name).collect();
        return Err(Error::argument(format!(
            "the task `{name}` has no figure to gate; these have: {}",
            gated.join(", ")
        )));
    }
    Ok(task.gated)
}

/// A job's gated figures. A metric that is measured only along a profile gives its geometric mean.
pub(super) fn of(record: &Record) -> Result<BTreeMap<String, f64>> {
    let mut figures = BTreeMap::new();
    for &metric in gated(&record.key.task)? {
        let profile = record.profile(metric);
        let along: Vec<f64> = profile.iter().map(|point| point.1).collect();
        let mean = || (!along.is_empty()).then(|| geometric_mean(&along));
        figures.extend(record.value(metric).or_else(mean).map(|value| (metric.to_string(), value)));
        if record.key.options.get(TaskOption::BY_WEIGHT) == Some(true) && !profile.is_empty() {
            let (names, peaks): (Vec<_>, Vec<_>) = bands(&profile, record.key.n).unzip();
            figures.insert(format!("{metric}{BY_WEIGHT}"), geometric_mean(&peaks));
            let names = names.iter().map(|band| format!("{metric}{BY_WEIGHT}: {band}"));
            figures.extend(names.zip(peaks));
        }
    }
    if figures.is_empty() {
        return Err(Error::argument(format!("{} gave no figure to gate", record.key)));
    }
    Ok(figures)
}

/// The name and the peak of every band of weights. A band that holds no hyperplane, as where points
/// coincide, takes the peak of the band before it, so that all jobs of a case have the same figures.
fn bands(profile: &[(f64, f64)], n: usize) -> impl Iterator<Item = (String, f64)> {
    let tops = (0..).map(|band| 1_usize << band).take_while(move |top| top / 2 < n / 2);
    tops.map(|top| {
        let peak = profile.iter().rfind(|(weight, _)| *weight <= top as f64);
        let name = if top > 2 { format!("{} to {top}", top / 2 + 1) } else { top.to_string() };
        (name, peak.map_or(0.0, |(_, peak)| *peak))
    })
}

/// The logarithms of figures. A zero counts as half of 1, or of the least figure if that is smaller.
pub(super) fn logarithms(values: &[f64]) -> Vec<f64> {
    let least = values.iter().copied().filter(|&value| value > 0.0).fold(1.0, f64::min);
    values.iter().map(|value| libm::log(value.max(least / 2.0))).collect()
}

pub(in crate::runner) fn geometric_mean(values: &[f64]) -> f64 {
    match values.iter().all(|&value| value == 0.0) {
        true => 0.0,
        false => libm::exp(mean(logarithms(values))),
    }
}

/// One figure of one algorithm for one task.
pub(super) struct FigureGroup<'a> {
    /// The task, the algorithm and the metric. The bands of a metric share it.
    pub name: String,
    /// Its weights, such as `17 to 32`, if it is one band.
    pub band: Option<&'a str>,
    figure: &'a str,
    /// The jobs of a case differ in their seeds only.
    pub cases: Vec<Vec<&'a Key>>,
}

impl<'a> FigureGroup<'a> {
    /// The groups, with each metric's bands after it by rising weight.
    pub fn all(figures: &'a Figures) -> Vec<Self> {
        let mut groups: BTreeMap<_, Vec<&Key>> = BTreeMap::new();
        for (key, names) in figures {
            for figure in names.keys() {
                let metric = figure.split(':').next().unwrap_or(figure);
                let place = (&key.task, &key.algorithm, metric, figure.len(), &**figure);
                groups.entry(place).or_default().push(key);
            }
        }
        let is_one_case = |a: &&Key, b: &&Key| **a == Key { seed: a.seed, ..(*b).clone() };
        let group = groups.into_iter().map(|((task, algorithm, metric, _, figure), keys)| Self {
            name: format!("{task} by {algorithm}: {metric}"),
            band: figure.split_once(": ").map(|(_, band)| band),
            figure,
            cases: keys.chunk_by(is_one_case).map(<[_]>::to_vec).collect(),
        });
        group.collect()
    }

    pub fn job_count(&self) -> usize {
        self.cases.iter().map(Vec::len).sum()
    }

    /// The values of a case, from figures that have all of this group's.
    pub fn values(&self, case: &[&Key], figures: &Figures) -> Vec<f64> {
        case.iter().map(|key| figures[key][self.figure]).collect()
    }

    /// The name of a case. It has the options only where nothing else tells two cases apart.
    pub fn label(&self, case: &[&Key]) -> String {
        let plain = |Key { family, d, n, k, .. }: &Key| {
            format!("{family}, {}, n = {n}, k = {k}", Dimension(*d))
        };
        let label = plain(case[0]);
        let twins = self.cases.iter().map(|other| other[0]).filter(|other| plain(other) == label);
        let is_shared = |option: &&str| {
            twins.clone().all(|twin| twin.options.as_str().split(' ').any(|same| same == *option))
        };
        let options = case[0].options.as_str().split(' ').filter(|option| !is_shared(option));
        [&*label].into_iter().chain(options).collect::<Vec<_>>().join(", ")
    }
}
