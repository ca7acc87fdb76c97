//! Sections 4 and 5.1: build a partition, a tree, a matching, a colouring or a sample, and measure it.
//!
//! Every job of these five tasks takes the same steps: on points or on a set system, and with one of our
//! algorithms or one of the user's.
//!
//! 1. Make the input.
//! 2. Let the algorithm build toward the job's [`Goal`].
//! 3. Validate the structure, unless an earlier run has measured this very one.
//! 4. Let the referee measure it.

use rand::seq::SliceRandom;

use super::sampling::leftmost;
use super::{Task, floor, refereeing};
use crate::construct::{BuildOrder, Construction, PartitionAlgorithm, Provenance, partition};
use crate::error::{Result, check_range};
use crate::geometry::{MAX_DEPTH_STEPS, PointSet};
use crate::measure::{Criterion, Referee};
use crate::rows::{AlgorithmName, Key, Measurement, Metric, OptionKey, TaskName, TaskOption};
use crate::runner::input::needs_points;
use crate::runner::job::{Job, timed};
use crate::structure::{Coloring, Edges, Goal, RangeSpace, Sample, Structure};
use crate::support::random;

const fn task(
    name: &'static str,
    options: &'static [OptionKey],
    metrics: &'static [Metric],
) -> Task {
    Task {
        name: TaskName::new(name),
        default_algorithm: AlgorithmName::PAPER,
        options,
        metrics,
        gated: metrics,
        check,
        run,
    }
}

const EFFORT: OptionKey = TaskOption::EFFORT.key;
const SWEEP: OptionKey = TaskOption::SWEEP_STEPS.key;
const PROOF: OptionKey = TaskOption::PROOF_STEPS.key;
const BANDS: OptionKey = TaskOption::BY_WEIGHT.key;
const BUILD: OptionKey = TaskOption::BUILD_EFFORT.key;
const OPTIMUM: OptionKey = TaskOption::OPTIMUM.key;
const DEPTH: OptionKey = TaskOption::DEPTH_STEPS.key;
const SHAPE: OptionKey = TaskOption::SHAPE.key;

pub(super) const PARTITION: Task = {
    let options = &[EFFORT, SWEEP, PROOF, BANDS, BUILD, OPTIMUM, SHAPE, TaskOption::CLASS_SIZE.key];
    let mut task = task("partition", options, &[Metric::ClassCrossing, Metric::SimplexCrossing]);
    task.metrics = &[Metric::ClassCrossing, Metric::SimplexCrossing, Metric::Classes];
    task
};
const ON_TREE: &[OptionKey] = &[EFFORT, SWEEP, PROOF, BANDS, BUILD, DEPTH, OPTIMUM, SHAPE];
pub(super) const TREE: Task = task("tree", ON_TREE, &[Metric::Crossing]);
pub(super) const MATCHING: Task = task("matching", ON_TREE, &[Metric::Crossing]);
pub(super) const COLORING: Task =
    task("coloring", &[EFFORT, SWEEP, PROOF, BANDS, BUILD, DEPTH, SHAPE], &[Metric::Discrepancy]);

/// Halves down to r = n/k points, with one colouring at each step as in the theorem's proof, and
/// measures the smallest ε for p = 1/2, 1/4, ….
pub(super) const APPROXIMATION: Task = task(
    "approximation",
    &[EFFORT, SWEEP, PROOF, BUILD, DEPTH, SHAPE, TaskOption::SHARES.key],
    &[Metric::Epsilon],
);

/// Past this many shares, p·n is below one point for any n.
const MAX_SHARES: usize = 24;

/// What a job is to build; `None` for the other tasks.
pub(super) fn goal(job: &Job) -> Option<Goal> {
    // `tuned` makes one sample for all the shares, and aims at the middle one.
    let p = libm::exp2(-(job.option(TaskOption::SHARES).div_ceil(2) as f64));
    Some(match &*job.key.task {
        "partition" => Goal::Partition { k: job.class_size() },
        "tree" => Goal::Tree,
        "matching" => Goal::Matching,
        "coloring" => Goal::Coloring,
        "approximation" => Goal::Sample { size: job.key.r() as usize, p },
        _ => return None,
    })
}

type BuildExtra = fn(&PointSet, &Job, &mut Construction) -> Result<Structure>;

/// An algorithm that only experiments have: a step of `paper` on its own, or a control. It comes with the
/// name of the listed algorithm whose limits it has.
fn extra(job: &Job) -> Option<(&'static str, BuildExtra)> {
    Some(match (&*job.key.task, &*job.key.algorithm) {
        _ if job.key.d == 0 || job.user_algorithm.is_some() => return None,
        // Lemma 5.2's tree for the job's k, which `paper` builds on each layer.
        ("tree", "paper-shallow") => ("paper", |points, job, construction| {
            construction.shallow_tree(points, job.key.k).map(Structure::Edges)
        }),
        // Corollary 4.6's matching, which `paper` builds only for points in convex position.
        ("matching", "paper-pairs") => ("paper", |points, _, construction| {
            construction.convex_matching(points).map(Structure::Edges)
        }),
        ("tree", "star") => ("random", star),
        ("tree", "random-in-classes") => ("random", random_in_classes),
        // One colour, or the sample, goes to the points that lie furthest to one side.
        ("coloring", "one-sided") => ("random", |points, _, _| {
            let mut colors = vec![-1; points.len()];
            leftmost(points, points.len() / 2).into_iter().for_each(|point| colors[point] = 1);
            Coloring::new(colors).map(Structure::Colors)
        }),
        ("approximation", "one-sided") => ("random", |points, job, _| {
            Sample::new(leftmost(points, job.key.r() as usize)).map(Structure::Sample)
        }),
        _ => return None,
    })
}

/// The job's goal, and the listed algorithm whose limits apply. A user's algorithm has those of `random`.
fn order(job: &Job) -> Result<(Goal, BuildOrder)> {
    let goal = goal(job).ok_or_else(|| needs_points(&job.key))?;
    let listed = extra(job).map_or(&*job.key.algorithm, |(like, _)| like);
    let name = if job.user_algorithm.is_some() { "random" } else { listed };
    Ok((goal, BuildOrder::new(goal, name, job.option(TaskOption::BUILD_EFFORT))?))
}

fn check(job: &Job) -> Result<()> {
    let Key { n, k, .. } = job.key;
    job.check_points()?;
    refereeing::referee(job)?;
    floor::check(job)?;
    check_range("`depth_steps`", job.option(TaskOption::DEPTH_STEPS), 0.0..=MAX_DEPTH_STEPS)?;
    let (goal, order) = order(job)?;
    if let Goal::Sample { .. } = goal {
        check_range("`shares`", job.option(TaskOption::SHARES), 1..=MAX_SHARES)?;
        check_range("k", k, 1..=n)?;
    }
    job.check_dimension(|d| order.check(n, d))
}

fn run(job: &Job, measured: &mut Vec<Measurement>) -> Result<()> {
    // 1. The input.
    let points;
    let system = job.input.set_system(&job.key);
    let space = match &system {
        Some(system) => RangeSpace::Ranges(system),
        None => {
            points = job.points(measured)?;
            RangeSpace::Points(&points)
        }
    };
    // 2. The structure.
    let ((goal, order), mut construction) = (order(job)?, Construction::new(space, job.key.seed));
    let (built, seconds) = timed(Metric::BuildSeconds, || build(job, space, &mut construction));
    measured.push(seconds);
    if matches!(&order, BuildOrder::OnTree(algorithm, _) if algorithm.name() == "paper") {
        let Provenance { exact_layers, sampled_layers, recursive_partitions } =
            construction.provenance;
        measured.extend([
            Measurement::exact(Metric::ExactLayers, exact_layers as f64),
            Measurement::exact(Metric::SampledLayers, sampled_layers as f64),
            Measurement::exact(Metric::RecursivePartitions, recursive_partitions as f64),
        ]);
    }
    // 3. Its validity. Of our algorithms, `har-peled-sharir` makes classes of its own sizes.
    let Some(structure) = job.unless_measured(built?) else { return Ok(()) };
    structure.validate(goal.kind(), job.key.n)?;
    if job.user_algorithm.is_some() {
        goal.check_sizes(&structure, job.key.n)?;
    }
    // 4. The figures.
    measured.extend(measure(job, space, &structure)?);
    measured.extend(floor::row(job, &refereeing::referee(job)?, space, &structure)?);
    Ok(())
}

pub(super) fn build(
    job: &Job,
    space: RangeSpace,
    construction: &mut Construction,
) -> Result<Structure> {
    let (goal, order) = order(job)?;
    construction.depth_steps = job.option(TaskOption::DEPTH_STEPS);
    match (&job.user_algorithm, extra(job), space) {
        (Some(algorithm), ..) => algorithm.build(&job.key, space, goal),
        (_, Some((_, build)), RangeSpace::Points(points)) => build(points, job, construction),
        _ => order.build(space, construction),
    }
}

fn measure(job: &Job, space: RangeSpace, structure: &Structure) -> Result<Vec<Measurement>> {
    use refereeing::rows;
    let mut all = Vec::new();
    match structure {
        Structure::Classes(partition) => {
            all.push(Measurement::exact(Metric::Classes, partition.class_count() as f64));
            all.extend(rows(job, Metric::ClassCrossing, |referee| {
                referee.classes(space, partition)
            })?);
            if let Some(simplices) = partition.simplices().filter(|_| job.user_algorithm.is_none())
            {
                all.extend(rows(job, Metric::SimplexCrossing, |referee| {
                    referee.simplices(simplices)
                })?);
            }
        }
        Structure::Edges(edges) => {
            all = rows(job, Metric::Crossing, |referee| referee.edges(space, edges))?
        }
        Structure::Colors(colors) => {
            all = rows(job, Metric::Discrepancy, |referee| referee.colors(space, colors))?
        }
        Structure::Sample(sample) => {
            for p in (1..=job.option(TaskOption::SHARES)).map(|level| 1.0 / f64::from(1 << level)) {
                let error =
                    |referee: &Referee| referee.sample(space, sample, Criterion::Relative { p });
                all.extend(rows(job, Metric::Epsilon, error)?.into_iter().map(|row| row.at(p)));
            }
        }
    }
    Ok(all)
}

/// A control: every point is joined to one on the hull.
fn star(points: &PointSet, _: &Job, _: &mut Construction) -> Result<Structure> {
    let centre = leftmost(points, 1).pop().unwrap_or(0);
    let spokes = (0..points.len()).filter(|&at| at != centre).map(|at| [centre, at]);
    Edges::new(spokes.collect()).map(Structure::Edges)
}

/// A control whose crossing grows with k: a path through the classes of a kd-tree, which visits the
/// k points of each in random order.
fn random_in_classes(points: &PointSet, job: &Job, _: &mut Construction) -> Result<Structure> {
    let Key { n, k, seed, .. } = job.key;
    let mut classes = partition(points, k.clamp(1, n), PartitionAlgorithm::KD, seed)?.classes();
    let mut rng = random::substream(seed, "random-in-classes", n);
    classes.iter_mut().for_each(|class| class.shuffle(&mut rng));
    Edges::new(classes.concat().array_windows().copied().collect()).map(Structure::Edges)
}
