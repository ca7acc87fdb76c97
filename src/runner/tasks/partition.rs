//! Section 4: build a partition, and measure the crossing of its classes and of its simplices.

use super::refereeing::{BUILD_EFFORT, BY_WEIGHT, EFFORT, PROOF_STEPS, SWEEP_STEPS};
use super::{Task, refereeing};
use crate::construct::{PartitionAlgorithm, partition};
use crate::error::Result;
use crate::rows::{Key, Measurement};
use crate::runner::job::{Job, timed};

pub(super) const PARTITION: Task = Task {
    name: "partition",
    default_algorithm: "paper",
    options: &[EFFORT, SWEEP_STEPS, PROOF_STEPS, BY_WEIGHT, BUILD_EFFORT],
    check: |job| refereeing::referee(job).and(check_partition(job)),
    run,
};

pub(super) fn check_partition(job: &Job) -> Result<()> {
    let Key { n, d, k, .. } = job.key;
    job.check_points()?;
    algorithm(job)?.check(n, d, k)
}

fn algorithm(job: &Job) -> Result<PartitionAlgorithm> {
    let effort = job.key.options.get(BUILD_EFFORT.0).unwrap_or(BUILD_EFFORT.1);
    PartitionAlgorithm::named(&job.key.algorithm)?.with_effort(effort)
}

fn run(job: &Job, measured: &mut Vec<Measurement>) -> Result<()> {
    let (points, algorithm) = (job.points(measured)?, &algorithm(job)?);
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
