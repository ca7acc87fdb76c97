//! One task on one input with one seed.

use std::fmt::Debug;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use super::external::{Program, UserAlgorithm};
use super::fingerprint;
use super::input::Input;
use crate::error::{Error, Result, lookup};
use crate::geometry::{PointSet, RangeShape};
use crate::rows::{
    AlgorithmName, Evidence, Hashes, Key, Measurement, Metric, OptionValue, Record, TaskOption,
};

/// The most jobs in a run. A report holds all their rows in memory.
pub const MAX_JOBS: usize = 100_000;

#[derive(Clone, Debug)]
pub(super) struct Job {
    pub key: Key,
    pub input: Input,
    pub claims: Vec<String>,
    /// The algorithm, unless it is one of ours.
    pub user_algorithm: Option<UserAlgorithm>,
    /// Its rows from an earlier run, which hold if the user's code gives the same again.
    pub earlier: Option<Arc<Record>>,
    pub given: Given,
}

/// What the user's code has given a job that is running.
#[derive(Clone, Debug, Default)]
pub(super) struct Given {
    /// A generator's points, whether they are proved k-shallow, and their hash.
    points: Option<(Arc<PointSet>, bool, String)>,
    /// The hash of an algorithm's structure.
    structure: OnceLock<String>,
}

impl Given {
    pub fn hashes(&self) -> Hashes {
        let points = self.points.as_ref().map(|(_, _, hash)| hash.clone());
        Hashes { points, structure: self.structure.get().cloned() }
    }
}

impl Job {
    pub fn is_for(&self, claim: &str) -> bool {
        self.claims.iter().any(|id| id == claim)
    }

    /// The value of an option. A task that does not take the option gets its default.
    pub fn option<T: OptionValue>(&self, option: TaskOption<T>) -> T {
        let TaskOption { key, .. } = option;
        T::from_number(self.key.options.number(key).or(key.default).unwrap_or(0.0))
    }

    /// What the job's algorithm stands for, in a task that knows only these algorithms.
    pub fn algorithm_among<T: Copy>(&self, known: &[(AlgorithmName, T)]) -> Result<T> {
        Ok(lookup("algorithm", &self.key.algorithm, known, |entry| &entry.0)?.1)
    }

    /// The least size of a partition's classes.
    pub fn class_size(&self) -> usize {
        self.key.options.get(TaskOption::CLASS_SIZE).unwrap_or(self.key.k)
    }

    /// Lets an algorithm's `check` refuse the dimension of [`Self::points`].
    pub fn check_dimension(&self, check: impl FnOnce(usize) -> Result<()>) -> Result<()> {
        let lift = usize::from(self.key.shape() == RangeShape::Ball);
        check(self.key.d + lift).map_err(|cause| self.key.shape().restate(cause))
    }

    /// Whether [`Self::points`] can make the points.
    pub fn check_points(&self) -> Result<()> {
        if self.key.shape() == RangeShape::Ball && self.key.d == 0 {
            return Err(Error::argument("a set system has its own ranges, and takes no `shape`"));
        }
        self.input.check_points(&self.key)
    }

    /// The job's points, lifted if its ranges are balls. Records whether they are proved k-shallow; the paper's bounds
    /// for such points do not hold for balls, so those never count as it.
    pub fn points(&self, measured: &mut Vec<Measurement>) -> Result<PointSet> {
        let (points, is_shallow) = match &self.given.points {
            Some((points, is_shallow, _)) => (PointSet::clone(points), *is_shallow),
            None => self.input.points(&self.key)?,
        };
        let is_shallow = is_shallow && self.key.shape() == RangeShape::Halfspace;
        measured.push(Measurement::exact(Metric::Shallow, f64::from(is_shallow)));
        self.key.shape().prepare(points)
    }

    /// The programs that are its generator and its algorithm.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        let algorithm = if let Some(UserAlgorithm::Program(it)) = &self.user_algorithm {
            Some(&**it)
        } else {
            None
        };
        self.input.program().into_iter().chain(algorithm)
    }

    /// Whether some of the code that it runs is the user's.
    pub fn runs_users_code(&self) -> bool {
        self.user_algorithm.is_some() || self.input.program().is_some()
    }

    /// The names of its generator and its algorithm, if only a call can tell whether they have changed.
    pub fn unversioned(&self) -> [Option<&str>; 2] {
        let generator = self.input.program().filter(|program| !program.names_all_files);
        let algorithm = self.user_algorithm.as_ref().filter(|algorithm| !algorithm.is_versioned());
        [generator.map(|program| &*program.name), algorithm.map(UserAlgorithm::name)]
    }

    /// A copy to run, for which a user's generator has been called.
    pub fn begun(&self) -> Result<Self> {
        let generated = self.input.program().map(|_| self.input.points(&self.key)).transpose()?;
        let points = generated.map(|(points, is_shallow)| {
            let hash = fingerprint::of_points(&points);
            (Arc::new(points), is_shallow, hash)
        });
        Ok(Self { given: Given { points, ..Given::default() }, ..self.clone() })
    }

    /// Takes note of the structure that a user's algorithm built. Returns it unless the job's earlier
    /// rows are of this very structure, so that the referee has nothing to do.
    pub fn unless_measured<T: Debug>(&self, structure: T) -> Option<T> {
        if self.user_algorithm.is_some() {
            self.given.structure.get_or_init(|| fingerprint::of_text(&format!("{structure:?}")));
        }
        self.confirmed_rows().is_none().then_some(structure)
    }

    /// The earlier rows, if this call of the user's algorithm gave their structure on their points.
    pub fn confirmed_rows(&self) -> Option<&Record> {
        let now = self.given.hashes();
        self.earlier.as_deref().filter(|earlier| now.structure.is_some() && earlier.hashes == now)
    }
}

/// Does the work, and measures its wall time.
pub(super) fn timed<T>(metric: Metric, work: impl FnOnce() -> T) -> (T, Measurement) {
    let start = Instant::now();
    let outcome = work();
    let seconds = start.elapsed().as_micros() as f64 / 1e6;
    (outcome, Measurement::new(metric, seconds, Evidence::Timing))
}
