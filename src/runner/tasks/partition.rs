//! Section 4: build a partition, and measure the crossing of its classes and of its simplices.

use super::{Task, refereeing};
use crate::construct::{PartitionAlgorithm, partition};
use crate::error::Result;
use crate::rows::{Key, Measurement};
use crate::runner::job::{Job, timed};

pub(super) const PARTITION: Task = Task {
    name: "partition",
    default_algorithm: "paper",
    options: &refereeing::OPTIONS,
    check: |job| refereeing::referee(job).and(check_partition(job)),
    run,
};

pub(super) fn check_partition(job: &Job) -> Result<()> {
    let Key { n, d, k, algorithm, .. } = &job.key;
    job.check_points()?;
    PartitionAlgorithm::named(algorithm)?.check(*n, *d, *k)
}

fn run(job: &Job, measured: &mut Vec<Measurement>) -> Result<()> {
    let (points, algorithm) =
        (job.points(measured)?, PartitionAlgorithm::named(&job.key.algorithm)?);
    let (built, seconds) =
        timed("build-seconds", || partition(&points, job.key.k, algorithm, job.key.seed));
    let built = built?;
    measured.extend([seconds, Measurement::exact("classes", built.class_count() as f64)]);
    refereeing::record(job, "class-crossing", measured, |referee| {
        referee.classes(&points, &built)
    })?;
    if let Some(simplices) = built.simplices() {
        refereeing::record(job, "simplex-crossing", measured, |referee| {
            referee.simplices(simplices)
        })?;
    }
    Ok(())
}
