//! Theorem 5.7: a counting structure's size, its time to build, and the cost of its queries.

use std::sync::Arc;

use super::{external, probes};
use crate::construct::{CountingAlgorithm, PartitionAlgorithm, RangeCounter, shared::LEAF_POINTS};
use crate::error::{Error, Result};
use crate::geometry::{Hyperplane, PointSet};
use crate::rows::{AlgorithmName, Key, Measurement, Metric, TaskName, TaskOption};
use crate::runner::external::UserAlgorithm;
use crate::runner::job::{Job, timed};
use crate::runner::tasks::Task;

/// What a job of this task builds.
enum Subject<'a> {
    /// A user's counter, whose answers are checked and timed.
    External(&'a UserAlgorithm),
    Counter(&'static CountingAlgorithm),
    /// A control of the bound on space: a kd-tree for each of the log n levels of a kd-tree, as a
    /// range tree has.
    Multilevel,
    /// A control of the bound on the time to build: Theorem 4.3's partition into classes of
    /// [`FLAT_CLASS_SIZE`] points, built in one piece and without layers.
    Flat,
}

const FLAT_CLASS_SIZE: usize = 64;

impl<'a> Subject<'a> {
    fn of(job: &'a Job) -> Result<Self> {
        match (&job.user_algorithm, Self::built_in(job)) {
            (Some(algorithm), Ok(_)) => Err(Error::argument(format!(
                "there is already an algorithm `{}`",
                algorithm.name()
            ))),
            (Some(algorithm), _) => Ok(Self::External(algorithm)),
            (None, subject) => subject,
        }
    }

    fn built_in(job: &Job) -> Result<Self> {
        Ok(match &*job.key.algorithm {
            "multilevel" => Self::Multilevel,
            "flat" => Self::Flat,
            // Theorem 5.7's rival for light queries: it reports every point, and so counts them.
            "reporting" => Self::Counter(CountingAlgorithm::REPORTING),
            "tuned-small-leaves" => Self::Counter(CountingAlgorithm::TUNED_SMALL_LEAVES),
            name => Self::Counter(CountingAlgorithm::named(name)?),
        })
    }
}

pub(in crate::runner::tasks) const COUNT: Task = Task {
    name: TaskName::new("count"),
    default_algorithm: AlgorithmName::PAPER,
    options: &[TaskOption::DIRECTIONS.key, TaskOption::SHAPE.key],
    metrics: &[Metric::Operations, Metric::MeanOperations, Metric::Bytes, Metric::BuildOperations],
    // A user's counter has only the last, so the gate fails it only for a wrong answer.
    gated: &[Metric::MeanOperations, Metric::Bytes, Metric::CheckedAnswers],
    check: |job| match Subject::of(job)? {
        Subject::External(algorithm) => {
            algorithm.check_counting().and(probes::check(CountingAlgorithm::KD, job))
        }
        Subject::Counter(algorithm) => probes::check(algorithm, job),
        Subject::Multilevel => probes::check(CountingAlgorithm::KD, job),
        Subject::Flat => {
            job.check_points()?;
            job.check_dimension(|d| PartitionAlgorithm::PAPER.check(job.key.n, d, FLAT_CLASS_SIZE))
        }
    },
    run: count,
};

/// The costliest query that is found for a built-in counter, among those with at most so many points.
pub(in crate::runner::tasks) fn worst_query(
    job: &Job,
    points: &PointSet,
    max_weight: usize,
) -> Result<Option<Hyperplane>> {
    let Subject::Counter(algorithm) = Subject::of(job)? else { return Ok(None) };
    let counter = RangeCounter::new(points.clone(), algorithm, job.key.seed)?;
    let bands = probes::bands(job, points, &counter, true)?.into_iter();
    let probes = bands.filter(|band| band.weight <= max_weight).filter_map(|band| band.worst);
    Ok(probes.max_by_key(|probe| probe.operations).map(|probe| probe.halfspace))
}

fn count(job: &Job, measured: &mut Vec<Measurement>) -> Result<()> {
    let Key { n, seed, .. } = job.key;
    let points = Arc::new(job.points(measured)?);
    let algorithm = match Subject::of(job)? {
        Subject::External(algorithm) => return external::run(algorithm, job, points, measured),
        Subject::Counter(algorithm) => algorithm,
        Subject::Multilevel => {
            let kd_tree = RangeCounter::new(points, CountingAlgorithm::KD, seed)?;
            let levels = 1 + n.div_ceil(LEAF_POINTS).next_power_of_two().ilog2() as usize;
            measured.push(Measurement::exact(Metric::Bytes, (levels * kd_tree.bytes()) as f64));
            return Ok(());
        }
        Subject::Flat => {
            let built = PartitionAlgorithm::PAPER.trace(&points, FLAT_CLASS_SIZE, seed)?;
            measured.push(Measurement::exact(Metric::BuildOperations, built.operations as f64));
            return Ok(());
        }
    };
    let (counter, seconds) =
        timed(Metric::BuildSeconds, || RangeCounter::new(points.clone(), algorithm, seed));
    let counter = counter?;
    measured.extend([seconds, Measurement::exact(Metric::Bytes, counter.bytes() as f64)]);
    let operations = counter.build_operations();
    measured
        .extend(operations.map(|total| Measurement::exact(Metric::BuildOperations, total as f64)));
    probes::record(job, &points, &counter, measured)
}
