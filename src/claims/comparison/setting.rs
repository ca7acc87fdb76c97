//! Sorting jobs into curves: one for each algorithm, on one kind of input.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::Serialize;

use super::contrast::Contrast;
use crate::claims::series::{DataPoint, Series, describe};
use crate::rows::{Dimension, Evidence, Key, Metric, OptionScope, Record, TaskOption, Variable};

/// Rows that describe a job rather than its result.
const BOOKKEEPING: [Metric; 9] = [
    Metric::Optimum,
    Metric::Shallow,
    Metric::JobSeconds,
    Metric::Trials,
    Metric::Classes,
    Metric::TestSetT,
    Metric::ExactLayers,
    Metric::SampledLayers,
    Metric::RecursivePartitions,
];

/// One metric on one kind of input.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Quantity {
    /// The task, such as `partition`.
    pub task: String,
    /// The family, with those of its own parameters that the experiment sets.
    pub family: String,
    /// The dimension.
    pub d: usize,
    /// The other parameters that the jobs share, such as `k = 16`.
    pub parameters: String,
    /// The metric, such as `class-crossing`.
    pub metric: &'static str,
    /// Its place on a profile, such as `("w", 64.0)`.
    pub at: Option<(&'static str, f64)>,
    /// What counts as the size: `n`, or `r` where only k varies.
    pub size_variable: &'static str,
}

impl Quantity {
    /// The metric, with its place on a profile.
    pub(crate) fn label(&self) -> String {
        let at = self.at.map(|(variable, at)| format!(" at {variable} = {at}"));
        format!("{}{}", self.metric, at.unwrap_or_default())
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { task, family, d, parameters, .. } = self;
        write!(formatter, "{}: {task}, {family}, {}, {parameters}", self.label(), Dimension(*d))
    }
}

/// A metric, and the bits of its place on a profile. Those are positive, and so sort as the places do.
pub(super) type Place = (Metric, Option<u64>);

/// The jobs that differ only in their algorithm, size and seed.
pub(super) struct Setting<'a> {
    /// The key of any one of the jobs.
    pub key: &'a Key,
    parameters: String,
    pub size: Variable,
    /// For each run, its algorithms by name.
    pub runs: Vec<Vec<AlgorithmJobs<'a>>>,
}

/// The jobs of one algorithm in one setting of one run.
pub(super) struct AlgorithmJobs<'a> {
    /// With any of its options that the jobs change.
    pub name: String,
    /// One without measurements stands for a job that failed.
    pub records: Vec<&'a Record>,
    pub series: BTreeMap<Place, Series>,
    size: Variable,
}

/// A record, and which run it is from.
type Job<'a> = (usize, &'a Record);

impl<'a> Setting<'a> {
    pub fn all(runs: &[Vec<&'a Record>]) -> Vec<Self> {
        let mut by_input: BTreeMap<_, Vec<Job>> = BTreeMap::new();
        for (run, records) in runs.iter().enumerate() {
            for record @ Record { key, .. } in records {
                let problem = key.options.changes(OptionScope::Problem);
                let input = (&key.task, describe(key), key.d, problem);
                by_input.entry(input).or_default().push((run, record));
            }
        }
        let curves = by_input.into_iter().flat_map(|((.., problem), jobs)| {
            along_sizes(jobs).into_iter().map(move |(fixed, size, jobs)| Self {
                key: &jobs[0].1.key,
                parameters: fixed + &problem,
                size,
                runs: (0..runs.len()).map(|run| AlgorithmJobs::all(&jobs, run, size)).collect(),
            })
        });
        curves.collect()
    }

    /// The floor of the first run's sets.
    pub fn floor(&self) -> Series {
        let records = self.runs[0].iter().flat_map(|jobs| jobs.records.iter().copied());
        Series::floor(&Vec::from_iter(records), |key| size_of(key, self.size))
    }

    pub fn quantity(&self, (metric, at): Place) -> Quantity {
        Quantity {
            task: self.key.task.to_string(),
            family: describe(self.key),
            d: self.key.d,
            parameters: self.parameters.clone(),
            metric: metric.name(),
            at: along(metric).zip(at).map(|(variable, at)| (variable.name(), f64::from_bits(at))),
            size_variable: self.size.name(),
        }
    }
}

/// Splits the jobs into curves, each with what is fixed along it and what its size is.
///
/// Usually there is a curve in n for each k. There is a single one if k is tied to n, as by
/// `k = "n^(1/3)"`, and a single one in r if only k varies.
fn along_sizes(jobs: Vec<Job>) -> Vec<(String, Variable, Vec<Job>)> {
    let pairs = BTreeSet::from_iter(jobs.iter().map(|job| (job.1.key.n, job.1.key.k)));
    let (ns, ks): (Vec<usize>, Vec<usize>) = pairs.into_iter().unzip();
    let [n_count, k_count] = [&ns, &ks].map(|all| BTreeSet::from_iter(all).len());
    if k_count > 1 && n_count == 1 {
        return vec![(format!("n = {}", ns[0]), Variable::R, jobs)];
    }
    if k_count > 1 && n_count == ns.len() && ks.is_sorted() && 2 * k_count > n_count {
        let range = format!("k growing with n from {} to {}", ks[0], ks[ks.len() - 1]);
        return vec![(range, Variable::N, jobs)];
    }
    let mut by_k: BTreeMap<usize, Vec<Job>> = BTreeMap::new();
    jobs.into_iter().for_each(|job| by_k.entry(job.1.key.k).or_default().push(job));
    by_k.into_iter().map(|(k, jobs)| (format!("k = {k}"), Variable::N, jobs)).collect()
}

/// The variable of a metric's profile, that of the time of a query too.
pub(super) fn along(metric: Metric) -> Option<Variable> {
    metric.along().or((metric == Metric::QuerySeconds).then_some(Variable::W))
}

impl<'a> AlgorithmJobs<'a> {
    fn all(jobs: &[Job<'a>], run: usize, size: Variable) -> Vec<Self> {
        let mut by_name: BTreeMap<String, Vec<&Record>> = BTreeMap::new();
        for &(_, record @ Record { key, .. }) in jobs.iter().filter(|job| job.0 == run) {
            let name = format!("{}{}", key.algorithm, key.options.changes(OptionScope::Algorithm));
            by_name.entry(name).or_default().push(record);
        }
        let algorithm = |(name, records): (String, Vec<&'a Record>)| Self {
            series: series(&records, size),
            name,
            records,
            size,
        };
        by_name.into_iter().map(algorithm).collect()
    }

    /// What no structure like its own can beat, where the jobs ask for that.
    pub fn floor(&self) -> Series {
        Series::floor(&self.records, |key| size_of(key, self.size))
    }

    /// The times to build at one size. `timings` are in the order of their keys.
    pub fn build_seconds(&self, size: f64, timings: &[Record]) -> Series {
        let at_size = self.records.iter().filter(|record| size_of(&record.key, self.size) == size);
        let timed = |record: &&Record| {
            Some(&timings[timings.binary_search_by(|it| it.key.cmp(&record.key)).ok()?])
        };
        Series::of("", &Vec::from_iter(at_size.filter_map(timed)), Metric::BuildSeconds, |_| size)
    }

    pub fn failed_jobs(&self) -> usize {
        self.records.iter().filter(|record| record.measurements.is_empty()).count()
    }

    /// Whether the referee's settings could account for some of the contrast with other jobs.
    pub fn is_measured_unlike(&self, other: &Self, contrast: &Contrast) -> bool {
        let sizes = contrast.base.sizes();
        let settings = |jobs: &Self| -> BTreeSet<_> {
            let sized = jobs.records.iter().map(|record| (size_of(&record.key, jobs.size), record));
            (sized.filter(|(size, _)| sizes.contains(size)))
                .map(|(size, job)| {
                    let options = job.key.options.with(TaskOption::OPTIMUM.key, None);
                    (size.to_bits(), options.changes(OptionScope::Measuring))
                })
                .collect()
        };
        let mut evidence = contrast.base.evidence().chain(contrast.other.evidence());
        evidence.any(|kind| ![Evidence::Exact, Evidence::Timing].contains(&kind))
            && settings(self) != settings(other)
    }
}

fn size_of(key: &Key, size: Variable) -> f64 {
    key.value(size).unwrap_or(key.n as f64)
}

/// A structure that was measured twice, with different settings, is still one sample. The exact
/// figure is taken, or else the larger.
fn series(records: &[&Record], size: Variable) -> BTreeMap<Place, Series> {
    let mut all: BTreeMap<Place, BTreeMap<(u64, u64), DataPoint>> = BTreeMap::new();
    for Record { key, measurements, .. } in records {
        for row in measurements {
            let is_result = |metric: &Metric| {
                !BOOKKEEPING.contains(metric) && (row.at.is_none() || along(*metric).is_some())
            };
            let Some(metric) = row.metric.plain().filter(is_result) else { continue };
            let (size, seed) = (size_of(key, size), key.seed);
            let sample = DataPoint::new(size, row.value, seed, row.evidence);
            let samples = all.entry((metric, row.at.map(f64::to_bits))).or_default();
            let kept = samples.entry((size.to_bits(), seed)).or_insert(sample);
            let merit = |sample: &DataPoint| (sample.evidence == Evidence::Exact, sample.value);
            if merit(&sample) > merit(kept) {
                *kept = sample;
            }
        }
    }
    all.into_iter()
        .map(|(place, samples)| (place, Series::new("", samples.into_values())))
        .collect()
}

/// The records, and one without measurements for each failed job.
pub(super) fn with_failures(records: &[&Record], failed: &[Key]) -> Vec<Record> {
    let empty = |key: &Key| Record::new(key.clone(), Vec::new(), Vec::new());
    records.iter().copied().cloned().chain(failed.iter().map(empty)).collect()
}
