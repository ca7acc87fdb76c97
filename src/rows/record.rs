//! A job's key and its measurements, and the names in a key.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::{Metric, MetricName, Options, TaskOption, Variable, without_folder};
use crate::families::{Family, Parameters};
use crate::geometry::RangeShape;
use crate::support::sorting;

macro_rules! name {
    ($(#[$doc:meta])* $type:ident($from:expr) { $($constant:ident = $text:expr),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub(crate) struct $type(Cow<'static, str>);

        impl $type {
            $(pub const $constant: Self = Self::new($text);)*

            pub const fn new(text: &'static str) -> Self {
                Self(Cow::Borrowed(text))
            }
        }

        impl From<&str> for $type {
            fn from(text: &str) -> Self {
                Self(Cow::Owned($from(text)))
            }
        }

        impl Deref for $type {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }
    };
}

name! {
    /// What a job does. The constants are the tasks whose rows a check or a picture looks for.
    TaskName(str::to_owned) {
        BINOMIAL_TAIL = "binomial-tail",
        CUTTING_PICTURE = "cutting-picture",
        HULL_SAMPLE = "hull-sample",
        LAYERS = "layers",
        PARTITION_TRACE = "partition-trace",
        PICTURE = "picture",
    }
}

impl TaskName {
    /// The tasks that users' own algorithms can serve.
    pub const OPEN: [&str; 6] =
        ["partition", "tree", "matching", "coloring", "approximation", "count"];
}

name! {
    /// A family of points or of hyperplanes, or the path of a user's file. Stored names lose their
    /// folder on reading too, so the absolute paths that release 0.1.0 wrote still match their jobs.
    FamilyName(without_folder) { SHEFFER = crate::families::sheffer::SHEFFER.name }
}

name! {
    /// One of this crate's algorithms, a control, or a user's own algorithm.
    AlgorithmName(str::to_owned) { PAPER = "paper", RANDOM = "random", ONE_SIDED = "one-sided" }
}

/// What kind of number a measurement is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Evidence {
    Exact,
    /// Attained by a witness, with an `UpperBound` beside it.
    Bracketed,
    /// Proved by branch and bound. The true value may be smaller.
    UpperBound,
    /// Attained by a witness that a search found. The true value may be larger.
    LowerBound,
    /// The outcome of random trials.
    Sampled,
    /// Seconds. These differ from run to run, so they are stored apart and never judged.
    Timing,
}

/// One number that a job measured.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measurement {
    pub metric: MetricName,
    /// Where on a profile it lies, such as a hyperplane's weight or a point's index.
    pub at: Option<f64>,
    pub value: f64,
    pub evidence: Evidence,
}

impl Measurement {
    pub fn new(metric: impl Into<MetricName>, value: f64, evidence: Evidence) -> Self {
        Self { metric: metric.into(), at: None, value, evidence }
    }

    pub fn exact(metric: Metric, value: f64) -> Self {
        Self::new(metric, value, Evidence::Exact)
    }

    pub fn at(self, at: f64) -> Self {
        Self { at: Some(at), ..self }
    }
}

/// Everything on which a job's measurements depend.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Key {
    pub task: TaskName,
    pub family: FamilyName,
    pub d: usize,
    pub k: usize,
    pub options: Options,
    pub algorithm: AlgorithmName,
    pub n: usize,
    pub seed: u64,
}

impl Key {
    /// r = ⌊n/k⌋.
    pub fn r(&self) -> f64 {
        (self.n / self.k.max(1)) as f64
    }

    /// r = n/k, which need not be whole for a cutting.
    pub fn exact_r(&self) -> f64 {
        self.n as f64 / self.k.max(1) as f64
    }

    pub fn shape(&self) -> RangeShape {
        self.options.get(TaskOption::SHAPE).unwrap_or_default()
    }

    /// What the job's generator is asked for.
    pub fn parameters(&self) -> Parameters {
        let usual = Family::named(&self.family).ok().and_then(|family| family.usual_c);
        let c = self.options.get(TaskOption::SIDE_RAYS).or(usual).unwrap_or(1);
        Parameters { n: self.n, d: self.d, k: self.k, c }
    }

    /// `None` for a variable that only a row can give, or that this job's task does not have.
    pub fn value(&self, variable: Variable) -> Option<f64> {
        match variable {
            Variable::N => Some(self.n as f64),
            Variable::D => Some(self.d as f64),
            Variable::K => Some(self.k as f64),
            Variable::R => Some(self.exact_r()),
            Variable::M => Some(self.r()),
            Variable::S => Some(self.options.get(TaskOption::CLASS_SIZE).unwrap_or(self.k) as f64),
            _ => self.options.number(variable.option()?),
        }
    }
}

/// A job's dimension in a title: `d = 3`. A set system has none, and its rows store 0.
pub(crate) struct Dimension(pub usize);

impl fmt::Display for Dimension {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            0 => formatter.write_str("a set system"),
            d => write!(formatter, "d = {d}"),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { task, family, d, k, algorithm, n, seed, .. } = self;
        let d = Dimension(*d);
        write!(formatter, "{task} by `{algorithm}` on {family}, {d}, n = {n}, k = {k}, seed {seed}")
    }
}

/// A job that gave no rows.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The job's task, algorithm, input and seed.
    pub job: String,
    /// What went wrong, on one line.
    pub cause: String,
}

/// The rows of one job.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub key: Key,
    /// The claims that are to judge it.
    pub claims: Vec<String>,
    pub measurements: Vec<Measurement>,
    #[serde(default, skip_serializing_if = "Hashes::is_empty")]
    pub hashes: Hashes,
}

/// Hashes of what a user's code gave a job. The referee would measure the same again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Hashes {
    /// From a user's generator.
    pub points: Option<String>,
    /// From a user's algorithm.
    pub structure: Option<String>,
}

impl Hashes {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Record {
    pub fn new(key: Key, claims: Vec<String>, measurements: Vec<Measurement>) -> Self {
        Self { key, claims, measurements, hashes: Hashes::default() }
    }

    pub fn is_for(&self, claim: &str) -> bool {
        self.claims.iter().any(|id| id == claim)
    }

    /// Whether it holds more than timings.
    pub fn has_results(&self) -> bool {
        self.measurements.iter().any(|found| found.evidence != Evidence::Timing)
    }

    pub fn measurement(&self, metric: impl Into<MetricName>) -> Option<&Measurement> {
        let metric = metric.into();
        self.measurements.iter().find(|found| found.metric == metric && found.at.is_none())
    }

    pub fn value(&self, metric: impl Into<MetricName>) -> Option<f64> {
        self.measurement(metric).map(|found| found.value)
    }

    /// What one of its rows is proved not to exceed: its own value if that is exact, or else the bound beside it.
    pub fn proved_upper(&self, row: &Measurement) -> Option<f64> {
        let name = row.metric.plain()?.upper();
        let beside =
            || self.measurements.iter().find(|other| other.metric == name && other.at == row.at);
        (row.evidence == Evidence::Exact).then_some(row).or_else(beside).map(|bound| bound.value)
    }

    /// The pairs `(at, value)` of a metric that is measured along a profile.
    pub fn profile(&self, metric: Metric) -> Vec<(f64, f64)> {
        let along = self.measurements.iter().filter(|found| found.metric == metric.into());
        along.filter_map(|found| Some((found.at?, found.value))).collect()
    }

    /// Whether the points were proved k-shallow, as the paper's theorems assume.
    pub fn is_shallow(&self) -> bool {
        self.value(Metric::Shallow) == Some(1.0)
    }
}

/// Groups records by part of their keys, in that part's order.
pub(crate) fn group_by<'a, K: Ord>(
    records: impl IntoIterator<Item = &'a Record>,
    part: impl Fn(&'a Record) -> K,
) -> Vec<(K, Vec<&'a Record>)> {
    let mut keyed: Vec<(K, &Record)> =
        records.into_iter().map(|record| (part(record), record)).collect();
    sorting::sort_by(&mut keyed, |a, b| a.0.cmp(&b.0));
    let mut groups: Vec<(K, Vec<&Record>)> = Vec::new();
    for (key, record) in keyed {
        match groups.last_mut() {
            Some((last, members)) if *last == key => members.push(record),
            _ => groups.push((key, vec![record])),
        }
    }
    groups
}
