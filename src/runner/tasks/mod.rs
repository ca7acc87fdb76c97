//! What a job can do. A new task is one file here and one line in the table.

mod counting;
mod cutting;
mod floor;
mod hull_sample;
mod picture;
mod refereeing;
mod sampling;
mod simplicial;
mod structures;
mod task;
mod worst_case;

pub(super) use self::task::Task;
pub(crate) use self::worst_case::WorstCase;
use super::external::UserAlgorithm;
use super::input::{Input, needs_points};
use super::job::{Given, Job, timed};
use crate::error::{Error, Result, lookup};
use crate::rows::{Key, Metric, Record, TaskName};

const TASKS: &[Task] = &[
    // Sections 1 and 2
    sampling::SAMPLE,
    sampling::NET,
    hull_sample::BINOMIAL_TAIL,
    hull_sample::HULL_SAMPLE,
    // Section 3
    cutting::CUTTING,
    cutting::ZONE,
    cutting::CUTTING_PICTURE,
    cutting::EXCESS,
    // Section 4
    structures::PARTITION,
    simplicial::TRACE,
    simplicial::SHALLOW_CROSSING,
    picture::PICTURE,
    // Section 5.1
    structures::TREE,
    structures::MATCHING,
    structures::COLORING,
    structures::APPROXIMATION,
    // Section 5.2
    counting::COUNT,
    counting::LAYERS,
];

impl Task {
    pub fn all() -> &'static [Self] {
        TASKS
    }

    pub fn named(name: &str) -> Result<&'static Self> {
        lookup("task", name, TASKS, |task| &task.name)
    }
}

impl Job {
    /// Refuses a job that cannot run. The key's algorithm may be one of the user's.
    pub fn checked(
        key: Key,
        input: Input,
        claims: Vec<String>,
        user_algorithms: &[UserAlgorithm],
    ) -> Result<Self> {
        let user_algorithm = user_algorithms
            .iter()
            .find(|user_algorithm| user_algorithm.name() == &*key.algorithm)
            .cloned();
        let job =
            Self { key, input, claims, user_algorithm, earlier: None, given: Given::default() };
        let task = Task::named(&job.key.task)?;
        let is_open = structures::goal(&job).is_some();
        let outcome = match &job.user_algorithm {
            _ if matches!(job.input, Input::Ranges(..)) && !is_open => Err(needs_points(&job.key)),
            Some(_) if !TaskName::OPEN.contains(&&*task.name) => Err(Error::argument(format!(
                "your own algorithms can serve the tasks {}; not `{}`",
                TaskName::OPEN.join(", "),
                task.name
            ))),
            _ => (task.check)(&job),
        };
        outcome.map(|()| job).map_err(|mut cause| {
            if let Error::UnknownName { kind, hint, .. } = &mut cause
                && (kind.contains("algorithm") || *kind == "family")
                && !user_algorithms.is_empty()
            {
                let names: Vec<&str> = user_algorithms.iter().map(UserAlgorithm::name).collect();
                *hint += &format!("; your own: {}", names.join(", "));
            }
            cause
        })
    }

    /// The `at` of the rows that it will have for a metric; see [`Task::rows_planned`].
    pub fn rows_planned(&self, metric: Metric) -> Vec<Option<f64>> {
        match Task::named(&self.key.task) {
            // Nobody can count the operations or the bytes of a user's counter.
            Ok(task) if task.name == counting::COUNT.name && self.user_algorithm.is_some() => {
                Vec::new()
            }
            Ok(task) => task.rows_planned(metric, &self.key),
            Err(_) => Vec::new(),
        }
    }

    /// Calls the user's code in any case, and keeps the earlier rows if it gives the same as then.
    pub fn run(&self) -> Result<Record> {
        let (record, seconds) = timed(Metric::JobSeconds, || self.begun()?.measure());
        let mut record = record?;
        if record.measurement(Metric::JobSeconds).is_none() {
            record.measurements.push(seconds);
        }
        Ok(Record { claims: self.claims.clone(), ..record })
    }

    fn measure(&self) -> Result<Record> {
        if let (Some(earlier), [_, None]) = (self.earlier.as_deref(), self.unversioned())
            && earlier.hashes.points == self.given.hashes().points
        {
            return Ok(earlier.clone());
        }
        let mut measurements = Vec::new();
        (Task::named(&self.key.task)?.run)(self, &mut measurements)?;
        let hashes = self.given.hashes();
        let record = Record { hashes, ..Record::new(self.key.clone(), Vec::new(), measurements) };
        Ok(match self.confirmed_rows() {
            Some(earlier) => with_build_time(earlier.clone(), &record),
            None => record,
        })
    }
}

/// The earlier rows with today's time to build, since that may differ for the same structure.
fn with_build_time(mut earlier: Record, now: &Record) -> Record {
    let [then, now] =
        [&earlier, now].map(|record| record.value(Metric::BuildSeconds).unwrap_or(0.0));
    for row in &mut earlier.measurements {
        match row.metric.plain() {
            Some(Metric::BuildSeconds) => row.value = now,
            Some(Metric::JobSeconds) => row.value = ((row.value - then + now) * 1e6).round() / 1e6,
            _ => {}
        }
    }
    earlier
}
