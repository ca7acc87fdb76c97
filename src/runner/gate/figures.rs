//! Which of a job's measurements are gated, and how they are grouped.

use std::collections::BTreeMap;

use crate::error::{BadArgument, Result};
use crate::rows::{Dimension, Key, Metric, Record, TaskName};
use crate::runner::tasks::Task;

/// For each job, the value of each of its gated metrics.
pub(super) type Figures = BTreeMap<Key, BTreeMap<String, f64>>;

pub(super) fn gated(name: &TaskName) -> Result<&'static [Metric]> {
    let task = Task::named(name)?;
    if task.gated.is_empty() {
        let others = Task::all().iter().filter(|other| !other.gated.is_empty());
        let gated = others.map(|other| &*other.name).collect();
        return Err(BadArgument::TaskIsNotGated { task: name.to_string(), gated }.into());
    }
    Ok(task.gated)
}

/// A metric that is measured only along a profile gives its geometric mean.
pub(super) fn of(record: &Record) -> Result<BTreeMap<String, f64>> {
    let figure = |&metric: &Metric| {
        let along: Vec<f64> = record.profile(metric).iter().map(|point| point.1).collect();
        let mean = || (!along.is_empty()).then(|| geometric_mean(&along));
        Some((metric.to_string(), record.value(metric).or_else(mean)?))
    };
    let figures: BTreeMap<_, _> = gated(&record.key.task)?.iter().filter_map(figure).collect();
    if figures.is_empty() {
        Err(BadArgument::NoFigure { job: record.key.to_string() }.into())
    } else {
        Ok(figures)
    }
}

pub(super) fn geometric_mean(values: &[f64]) -> f64 {
    libm::exp(values.iter().copied().map(libm::log).sum::<f64>() / values.len() as f64)
}

/// One metric of one algorithm for one task.
pub(super) struct FigureGroup<'a> {
    pub name: String,
    pub metric: &'a str,
    /// The jobs of a case differ in their seeds only.
    pub cases: Vec<Vec<&'a Key>>,
}

impl<'a> FigureGroup<'a> {
    pub fn all(figures: &'a Figures) -> Vec<Self> {
        let mut groups: BTreeMap<(&str, &str, &str), Vec<&Key>> = BTreeMap::new();
        for (key, metrics) in figures {
            for metric in metrics.keys() {
                groups.entry((&key.task, &key.algorithm, metric)).or_default().push(key);
            }
        }
        let is_one_case = |a: &&Key, b: &&Key| **a == Key { seed: a.seed, ..(*b).clone() };
        let group =
            |((task, algorithm, metric), keys): ((&str, &str, &'a str), Vec<&'a Key>)| Self {
                name: format!("{task} by {algorithm}: {metric}"),
                metric,
                cases: keys.chunk_by(is_one_case).map(<[_]>::to_vec).collect(),
            };
        groups.into_iter().map(group).collect()
    }

    /// The values of a case, from figures that have all of this group's.
    pub fn values(&self, case: &[&Key], figures: &Figures) -> Vec<f64> {
        case.iter().map(|key| figures[key][self.metric]).collect()
    }

    /// Names the options only where nothing else tells two cases apart.
    pub fn label(&self, case: &[&Key]) -> String {
        let plain = |Key { family, d, n, k, .. }: &Key| {
            format!("{family}, {}, n = {n}, k = {k}", Dimension(*d))
        };
        let label = plain(case[0]);
        match self.cases.iter().filter(|other| plain(other[0]) == label).count() {
            1 => label,
            _ => format!("{label}, {}", case[0].options.as_str()),
        }
    }
}
