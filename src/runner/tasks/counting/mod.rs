//! Section 5.2: what a counting structure costs, and which layers a halfspace meets.

mod layers;
mod probes;

use std::sync::Arc;

pub(super) use self::layers::LAYERS;
use super::Task;
use crate::construct::{CountingAlgorithm, KD_LEAF, RangeCounter};
use crate::error::{Error, Result};
use crate::rows::{Key, Measurement};
use crate::runner::job::{Job, timed};

/// So many random directions are tried, and as many again in the search for the worst.
const DIRECTIONS: (&str, f64) = ("directions", 64.0);

/// Each direction is a pass over all points.
const MAX_DIRECTIONS: usize = 100_000;

/// A control of the bound on space: a kd-tree for each of the log n levels of a kd-tree, as a range
/// tree has.
const MULTILEVEL: &str = "multilevel";

pub(super) const COUNT: Task = Task {
    name: "count",
    default_algorithm: "paper",
    options: &[DIRECTIONS],
    check: |job| match job.key.algorithm.as_str() {
        MULTILEVEL => check_as("kd", job),
        name => check_as(name, job),
    },
    run: count,
};

fn check_as(algorithm: &str, job: &Job) -> Result<()> {
    job.check_points()?;
    if job.key.n < 2 || !(1..=MAX_DIRECTIONS).contains(&job.whole_option(DIRECTIONS.0)?) {
        let cause =
            format!("`{}` must be from 1 to {MAX_DIRECTIONS}, and n at least 2", DIRECTIONS.0);
        return Err(Error::Argument(cause));
    }
    CountingAlgorithm::named(algorithm)?.check(job.key.n, job.key.d)
}

fn count(job: &Job, measured: &mut Vec<Measurement>) -> Result<()> {
    let Key { n, seed, .. } = job.key;
    let points = Arc::new(job.points(measured)?);
    let is_multilevel = job.key.algorithm == MULTILEVEL;
    let algorithm =
        CountingAlgorithm::named(if is_multilevel { "kd" } else { &job.key.algorithm })?;
    let (counter, seconds) =
        timed("build-seconds", || RangeCounter::new(points.clone(), algorithm, seed));
    let counter = counter?;
    if is_multilevel {
        let levels = 1 + n.div_ceil(KD_LEAF).next_power_of_two().ilog2() as usize;
        measured.push(Measurement::exact("bytes", (levels * counter.bytes()) as f64));
        return Ok(());
    }
    measured.extend([seconds, Measurement::exact("bytes", counter.bytes() as f64)]);
    let operations = counter.build_operations();
    measured.extend(operations.map(|total| Measurement::exact("build-operations", total as f64)));
    probes::record(&points, &counter, job.whole_option(DIRECTIONS.0)?, seed, measured)
}
