//! Section 5.1: build a tree, a matching, a colouring or a sample, and measure it.

use super::refereeing::{BUILD_EFFORT, BY_WEIGHT, EFFORT, PROOF_STEPS, SWEEP_STEPS};
use super::{Task, refereeing};
use crate::construct::{Halving, Provenance, Run, TreeAlgorithm};
use crate::error::{Error, Result};
use crate::geometry::{MAX_DEPTH_STEPS, PointSet};
use crate::measure::Criterion;
use crate::rows::{Key, Measurement};
use crate::runner::job::{Job, timed};
use crate::structure::Edges;

const DEPTH_STEPS: (&str, f64) = ("depth_steps", Run::DEPTH_STEPS);

const OPTIONS: [(&str, f64); 6] =
    [EFFORT, SWEEP_STEPS, PROOF_STEPS, BY_WEIGHT, BUILD_EFFORT, DEPTH_STEPS];

/// Lemma 5.2's tree for the job's k, which `paper` builds on each layer.
const SHALLOW: &str = "paper-shallow";

/// A control: every point is joined to one on the hull.
const STAR: &str = "star";

/// Past this many, p·n is below one point for any n.
const MAX_SHARES: usize = 24;

pub(super) const TREE: Task = Task {
    name: "tree",
    default_algorithm: "paper",
    options: &OPTIONS,
    check: |job| match job.key.algorithm.as_str() {
        SHALLOW => check_as("paper", job),
        STAR => check_as("random", job),
        _ => check(job),
    },
    run: |job, measured| {
        let (points, tree) =
            build(job, measured, |run, points| match job.key.algorithm.as_str() {
                SHALLOW => run.shallow_tree(points, job.key.k),
                STAR => star(points),
                _ => run.tree(points, &algorithm(job)?),
            })?;
        tree.validate_tree(points.len())?;
        refereeing::record(job, "crossing", measured, |referee| referee.edges(&points, &tree))
    },
};

pub(super) const MATCHING: Task = Task {
    name: "matching",
    default_algorithm: "paper",
    options: &OPTIONS,
    check,
    run: |job, measured| {
        let (points, pairs) = build(job, measured, |run, all| run.matching(all, &algorithm(job)?))?;
        pairs.validate_matching(points.len())?;
        refereeing::record(job, "crossing", measured, |referee| referee.edges(&points, &pairs))
    },
};

pub(super) const COLORING: Task = Task {
    name: "coloring",
    default_algorithm: "paper",
    options: &OPTIONS,
    check,
    run: |job, measured| {
        let (points, colors) =
            build(job, measured, |run, all| run.coloring(all, &algorithm(job)?))?;
        refereeing::record(job, "discrepancy", measured, |referee| referee.colors(&points, &colors))
    },
};

/// Halves down to r = n/k points, with one colouring at each step as in the theorem's proof, and
/// measures the smallest ε for p = 1/2, 1/4, ….
pub(super) const APPROXIMATION: Task = Task {
    name: "approximation",
    default_algorithm: "paper",
    options: &[EFFORT, SWEEP_STEPS, PROOF_STEPS, BUILD_EFFORT, DEPTH_STEPS, ("shares", 5.0)],
    check: |job| {
        check(job)?;
        match (1..=MAX_SHARES).contains(&job.whole_option("shares")?) && job.key.r() >= 1.0 {
            true => Ok(()),
            false => Err(Error::Argument(format!(
                "`shares` must be from 1 to {MAX_SHARES}, and r = n/k at least 1"
            ))),
        }
    },
    run: approximation,
};

fn approximation(job: &Job, measured: &mut Vec<Measurement>) -> Result<()> {
    // `tuned` makes one sample for all the shares, and aims at the middle one.
    let p = libm::exp2(-((job.whole_option("shares")?.div_ceil(2)) as f64));
    let (points, samples) = build(job, measured, |run, points| {
        Halving { points, algorithm: &algorithm(job)?, run }.samples(job.key.r() as usize, p, 1)
    })?;
    record_errors(job, measured, &points, &samples[0])
}

pub(in crate::runner) fn record_errors(
    job: &Job,
    measured: &mut Vec<Measurement>,
    points: &PointSet,
    sample: &[usize],
) -> Result<()> {
    let referee = refereeing::referee(job)?;
    for level in 1..=job.whole_option("shares")? {
        let p = 1.0 / f64::from(1 << level);
        let error = referee.draws(points, sample, Criterion::Relative { p })?;
        measured.extend(
            refereeing::Finding::from(error).rows("epsilon").into_iter().map(|row| row.at(p)),
        );
    }
    Ok(())
}

fn algorithm(job: &Job) -> Result<TreeAlgorithm> {
    TreeAlgorithm::named(&job.key.algorithm)?.with_effort(job.option(BUILD_EFFORT.0)?)
}

fn check(job: &Job) -> Result<()> {
    check_as(&job.key.algorithm, job)
}

fn check_as(algorithm: &str, job: &Job) -> Result<()> {
    let Key { n, d, .. } = job.key;
    job.check_points()?;
    refereeing::referee(job)?;
    if !(0.0..=MAX_DEPTH_STEPS).contains(&job.option(DEPTH_STEPS.0)?) {
        let cause = format!("`{}` must be from 0 to {MAX_DEPTH_STEPS:e}", DEPTH_STEPS.0);
        return Err(Error::Argument(cause));
    }
    TreeAlgorithm::named(algorithm)?.with_effort(job.option(BUILD_EFFORT.0)?)?.check(n, d)
}

/// Makes the points and a structure on them, and records how it was reached.
fn build<T>(
    job: &Job,
    measured: &mut Vec<Measurement>,
    construct: impl FnOnce(&mut Run, &PointSet) -> Result<T>,
) -> Result<(PointSet, T)> {
    let points = job.points(measured)?;
    let mut run = Run::new(&points, job.key.seed);
    run.depth_steps = job.option(DEPTH_STEPS.0)?;
    let (built, seconds) = timed("build-seconds", || construct(&mut run, &points));
    measured.push(seconds);
    if job.key.algorithm.starts_with("paper") {
        let Provenance { exact_layers, sampled_layers, recursive_partitions } = run.provenance;
        measured.extend([
            Measurement::exact("exact-layers", exact_layers as f64),
            Measurement::exact("sampled-layers", sampled_layers as f64),
            Measurement::exact("recursive-partitions", recursive_partitions as f64),
        ]);
    }
    Ok((points, built?))
}

fn star(points: &PointSet) -> Result<Edges> {
    let first = |point: &usize| points.given(*point)[0];
    let centre = (0..points.len()).min_by(|a, b| first(a).total_cmp(&first(b))).unwrap_or(0);
    Edges::new((0..points.len()).filter(|&at| at != centre).map(|at| [centre, at]).collect())
}
