//! What a hunt is after, and the jobs that follow from that.

use std::path::PathBuf;
use std::sync::Arc;

use crate::claims::Formula;
use crate::error::{Error, Result, check_dimension, check_range, lookup};
use crate::families::Family;
use crate::geometry::{DIMENSIONS, MAX_POINTS};
use crate::rows::{Evidence, Key, Measurement, Metric, OptionKey, Options, Record};
use crate::rows::{TaskOption, Variable};
use crate::runner::Builder;
use crate::runner::experiment::programs_in;
use crate::runner::external::UserAlgorithm;
use crate::runner::gate::geometric_mean;
use crate::runner::input::Input;
use crate::runner::job::Job;
use crate::runner::tasks::Task;

/// The winner is scored at these multiples of the size at which the search starts.
pub(super) const GROWTH: [usize; 5] = [1, 2, 4, 8, 16];

const MAX_TRIALS: usize = 1_000_000;

/// The tasks, with the names that the commands and the manual also use for them.
const TASKS: [(&str, &str); 11] = [
    ("partition", "partition"),
    ("tree", "tree"),
    ("matching", "matching"),
    ("coloring", "coloring"),
    ("colouring", "coloring"),
    ("color", "coloring"),
    ("approximation", "approximation"),
    ("approx", "approximation"),
    ("sample", "approximation"),
    ("count", "count"),
    ("counting", "count"),
];

/// A search for the input on which an algorithm, the *victim*, does worst.
///
/// # Examples
///
/// ```
/// use kshallow::runner::Hunt;
///
/// let folder = tempfile::tempdir()?;
/// let mut hunt = Hunt::new("partition", "kd");
/// (hunt.d, hunt.n, hunt.trials) = (2, Some(32), Some(64));
/// let hunted = hunt.run(&folder.path().join("recipe.toml"), |_| ())?;
/// assert!(hunted.failures.is_empty() && hunted.recipe.is_some());
/// println!("{}", kshallow::report::write_hunt(&hunted)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[non_exhaustive]
pub struct Hunt {
    /// `partition`, `tree`, `matching`, `coloring`, `approximation` or `count`.
    pub task: String,
    /// The victim: a built-in algorithm, one of `builders`, or a program of `programs`.
    pub algorithm: String,
    /// With another algorithm here, the hunt is for the highest ratio of the victim's figure to that one's.
    pub against: Option<String>,
    /// The dimension; 3 by default.
    pub d: usize,
    /// The size of a class, n over the size of a sample, and the depth of shallow sets; 4 by default.
    pub k: usize,
    /// The number of points at which the search starts. The winner is scored at up to 16 times as many.
    pub n: Option<usize>,
    /// The number of sets tried at that size. The default suits the victim's speed.
    pub trials: Option<usize>,
    /// Whether to keep to sets that are proved k-shallow.
    pub shallow: bool,
    /// A formula in n, k and d. Only hyperplanes with at most so many points on their lighter side count.
    pub max_weight: Option<String>,
    /// One seed gives one result, for any number of threads; 1 by default.
    pub seed: u64,
    /// A TOML file whose `[[program]]` tables the algorithms may name.
    pub programs: Option<PathBuf>,
    /// Algorithms of your own.
    pub builders: Vec<Arc<dyn Builder>>,
}

impl Hunt {
    /// A hunt with the default settings.
    pub fn new(task: &str, algorithm: &str) -> Self {
        Self {
            task: task.to_owned(),
            algorithm: algorithm.to_owned(),
            against: None,
            d: 3,
            k: 4,
            n: None,
            trials: None,
            shallow: false,
            max_weight: None,
            seed: 1,
            programs: None,
            builders: Vec::new(),
        }
    }

    /// The file of programs, and the files that those name.
    pub(crate) fn files(&self) -> Result<Vec<PathBuf>> {
        let programs = self.programs.as_deref().map(programs_in).transpose()?.unwrap_or_default();
        let of_program = |algorithm: &UserAlgorithm| match algorithm {
            UserAlgorithm::Program(program) => program.files(),
            UserAlgorithm::Rust(_) => Vec::new(),
        };
        Ok(programs.iter().flat_map(of_program).chain(self.programs.clone()).collect())
    }
}

/// How closely the referee looks.
#[derive(Clone, Copy)]
pub(super) enum Care {
    /// Enough to rank two sets.
    Searching,
    /// For the figures that are reported.
    Scoring,
}

/// A hunt that has been checked, with its defaults filled in.
pub(super) struct Settings<'a> {
    pub hunt: &'a Hunt,
    pub task: &'static Task,
    pub n: usize,
    pub trials: usize,
    max_weight: Option<Formula>,
    user_algorithms: Vec<UserAlgorithm>,
}

impl<'a> Settings<'a> {
    /// Refuses a hunt whose jobs could not run at every size.
    pub fn of(hunt: &'a Hunt) -> Result<Self> {
        let task = Task::named(lookup("task", &hunt.task, &TASKS, |names| names.0)?.1)?;
        let mut user_algorithms =
            hunt.programs.as_deref().map(programs_in).transpose()?.unwrap_or_default();
        for builder in &hunt.builders {
            UserAlgorithm::Rust(builder.clone()).join(&mut user_algorithms)?;
        }
        let max_weight = hunt.max_weight.as_deref().map(str::parse).transpose()?;
        let mut settings = Self { hunt, task, n: 0, trials: 0, max_weight, user_algorithms };
        let (n, trials) = settings.usual_size();
        let least_k = if matches!(&*task.name, "partition" | "approximation") { 2 } else { 1 };
        check_range("k", hunt.k, least_k..=MAX_POINTS)?;
        settings.n = hunt.n.unwrap_or(n.max(16 * hunt.k));
        check_dimension("a hunt", hunt.d, &DIMENSIONS)?;
        check_range(
            format!("n, for k = {},", hunt.k),
            settings.n,
            (2 * hunt.k).max(8)..=MAX_POINTS / GROWTH[4],
        )?;
        settings.trials = check_range("trials", hunt.trials.unwrap_or(trials), 1..=MAX_TRIALS)?;
        settings.check().map(|()| settings)
    }

    fn check(&self) -> Result<()> {
        let Hunt { algorithm, against, .. } = self.hunt;
        if against.as_ref() == Some(algorithm) {
            return Err(Error::argument(format!("--against must differ from `{algorithm}`")));
        }
        if against.is_some() && !self.has_figure() {
            return Err(Error::argument(
                "only built-in counters count their operations, so yours has no ratio; leave out --against",
            ));
        }
        if self.max_weight.is_some() && self.metric() == Metric::Epsilon {
            return Err(Error::argument(
                "a sample's error has no bands of weights, so it takes no --max-weight",
            ));
        }
        for n in self.sizes() {
            if self.max_weight(n).is_some_and(|weight| !weight.is_finite() || weight < 1.0) {
                return Err(Error::argument(
                    "--max-weight must be a formula in n, k and d alone, and at least 1",
                ));
            }
            self.jobs(Family::CUBE.name, &Input::BuiltIn, n, 1, Care::Scoring)?;
        }
        Ok(())
    }

    /// The n and the trials with which a hunt takes about a minute on 2 cores. They are counted and not timed, so that
    /// a seed has one result.
    fn usual_size(&self) -> (usize, usize) {
        let sizes = self.algorithms().map(|name| match (&*self.task.name, name) {
            _ if self.is_users(name) => (256, 400),
            ("count", _) => (256, 2000),
            (_, "kd" | "pca" | "mst" | "random") => (256, 2000),
            ("coloring" | "approximation", "tuned") => (128, 80),
            // In the plane, `tuned` is slower up to 362 points, whose halfplanes it lists.
            (_, "tuned") => (if self.hunt.d == 2 { 384 } else { 256 }, 120),
            (_, "welzl") => (256, 300),
            ("tree" | "matching" | "coloring" | "approximation", "paper") => (256, 160),
            _ => (256, 600),
        });
        let (n, trials) = sizes.min_by_key(|size| size.1).unwrap_or_default();
        (n, trials / self.algorithms().count())
    }

    pub fn sizes(&self) -> [usize; 5] {
        GROWTH.map(|factor| factor * self.n)
    }

    /// The victim, and then the algorithm that it is set against.
    pub fn algorithms(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        [&self.hunt.algorithm].into_iter().chain(&self.hunt.against).map(String::as_str)
    }

    fn is_users(&self, name: &str) -> bool {
        self.user_algorithms.iter().any(|algorithm| algorithm.name() == name)
    }

    /// Nobody can count the operations of a user's counter, so the hunt can only make it fail.
    pub fn has_figure(&self) -> bool {
        self.metric() != Metric::Operations || !self.algorithms().any(|name| self.is_users(name))
    }

    pub fn metric(&self) -> Metric {
        self.task.metrics[0]
    }

    /// NaN if the formula has a variable that a hunt lacks.
    pub fn max_weight(&self, n: usize) -> Option<f64> {
        let value = |variable| match variable {
            Variable::N => Some(n as f64),
            Variable::K => Some(self.hunt.k as f64),
            Variable::D => Some(self.hunt.d as f64),
            _ => None,
        };
        // Without the allowance, 512^(2/3) would fall just short of 64.
        self.max_weight.as_ref().map(|it| it.value(&value).map_or(f64::NAN, |w| (w + 1e-9).floor()))
    }

    /// The options of the jobs, where they are not the task's defaults.
    pub fn options(&self, care: Care) -> Vec<(OptionKey, f64)> {
        let (effort, directions) = match care {
            Care::Searching => (0.05, 16.0),
            Care::Scoring => (0.3, 64.0),
        };
        let all = [
            (TaskOption::EFFORT.key, effort),
            (TaskOption::SWEEP_STEPS.key, 0.0),
            (TaskOption::BY_WEIGHT.key, f64::from(self.max_weight.is_some())),
            (TaskOption::SHARES.key, 3.0),
            (TaskOption::DIRECTIONS.key, directions),
        ];
        let is_changed = |&(key, value): &(OptionKey, f64)| {
            self.task.options.contains(&key) && key.default != Some(value)
        };
        all.into_iter().filter(is_changed).collect()
    }

    /// A job for each algorithm, on one set.
    pub fn jobs(
        &self,
        family: &str,
        input: &Input,
        n: usize,
        seed: u64,
        care: Care,
    ) -> Result<Vec<Job>> {
        let defaults = self.task.options.iter().filter_map(|&key| Some((key, key.default?)));
        let options = (defaults.chain(self.options(care)))
            .fold(Options::default(), |all, (key, value)| all.with(key, Some(value)));
        let job = |algorithm: &str| {
            let key = Key {
                task: self.task.name.clone(),
                family: family.into(),
                d: self.hunt.d,
                k: self.hunt.k,
                options: options.clone(),
                algorithm: algorithm.into(),
                n,
                seed,
            };
            Job::checked(key, input.clone(), Vec::new(), &self.user_algorithms)
        };
        self.algorithms().map(job).collect()
    }

    /// The one number by which a job is ranked. It is above 0, so that it has a logarithm.
    pub fn figure(&self, record: &Record) -> Option<Measurement> {
        let (metric, max_weight) = (self.metric(), self.max_weight(record.key.n));
        let counts = |row: &&Measurement| match (row.at, max_weight) {
            _ if row.metric != metric.into() => false,
            (at, Some(most)) => at.is_some_and(|weight| weight <= most),
            (at, None) => at.is_none() || metric == Metric::Epsilon,
        };
        let rows: Vec<&Measurement> = record.measurements.iter().filter(counts).collect();
        let highest = rows.iter().map(|row| row.value).reduce(f64::max)?;
        let value = match metric {
            Metric::Epsilon => {
                geometric_mean(&Vec::from_iter(rows.iter().map(|row| row.value))).max(1e-9)
            }
            _ => highest.max(0.5),
        };
        let is_exact = rows.iter().all(|row| row.evidence == Evidence::Exact);
        let evidence = if is_exact { Evidence::Exact } else { Evidence::LowerBound };
        Some(Measurement::new(metric, value, evidence))
    }
}
