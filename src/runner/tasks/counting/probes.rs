//! What a counting structure's queries cost, as rows.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::construct::{CountingAlgorithm, RangeCounter};
use crate::error::{Error, Result, check_range};
use crate::geometry::{Hyperplane, PointSet, QueryRange};
use crate::measure::{Probe, QueryBand, probe_queries};
use crate::rows::{Evidence, Measurement, Metric, TaskOption};
use crate::runner::job::Job;
use crate::support::mean;

/// Each direction is a pass over all points, and as many again follow in the search for the worst.
const MAX_DIRECTIONS: usize = 100_000;

/// Refuses a job whose structure cannot be built or queried.
pub(super) fn check(algorithm: &CountingAlgorithm, job: &Job) -> Result<()> {
    job.check_points()?;
    check_range("`directions`", job.option(TaskOption::DIRECTIONS), 1..=MAX_DIRECTIONS)?;
    if job.key.n < 2 {
        return Err(Error::out_of_range("n", "at least 2", job.key.n));
    }
    job.check_dimension(|d| algorithm.check(job.key.n, d))
}

/// The job's random queries in each band of weights, and with `climbs` the costliest found.
pub(super) fn bands(
    job: &Job,
    points: &PointSet,
    counter: &RangeCounter,
    climbs: bool,
) -> Result<Vec<QueryBand>> {
    let ask = |query: &Hyperplane| {
        counter.count_with_cost(query).map(|found| (found.count, found.operations))
    };
    probe_queries(points, &ask, job.option(TaskOption::DIRECTIONS), climbs, job.key.seed)
}

pub(super) fn record(
    job: &Job,
    points: &PointSet,
    counter: &RangeCounter,
    measured: &mut Vec<Measurement>,
) -> Result<()> {
    let costs = |worst: usize, mean: f64| {
        let worst = Measurement::new(Metric::Operations, worst as f64, Evidence::LowerBound);
        [worst, Measurement::new(Metric::MeanOperations, mean, Evidence::Sampled)]
    };
    let (mut most, mut log_means) = (0, Vec::new());
    for QueryBand { weight, random, random_operations, worst } in bands(job, points, counter, true)?
    {
        let Some(Probe { halfspace, count, operations, .. }) = worst.filter(|_| !random.is_empty())
        else {
            continue;
        };
        // A cost is worth nothing with a wrong answer.
        let inside = halfspace.sides(points)?.iter().filter(|side| side.is_le()).count();
        check_count(&QueryRange::Halfspace(halfspace), inside, count)?;
        let (mean, start) = (random_operations as f64 / random.len() as f64, Instant::now());
        random.iter().try_for_each(|query| black_box(counter.count(query)).map(drop))?;
        let time = timing(Metric::QuerySeconds, start.elapsed(), random.len());
        measured.extend(
            costs(operations, mean).into_iter().chain([time]).map(|row| row.at(weight as f64)),
        );
        most = most.max(operations);
        log_means.push(libm::log(mean));
    }
    measured.extend(costs(most, libm::exp(mean(log_means))));
    Ok(())
}

pub(super) fn check_count(query: &QueryRange, inside: usize, counted: usize) -> Result<()> {
    if inside == counted {
        return Ok(());
    }
    Err(Error::argument(format!("{query} holds {inside} points, not {counted}")))
}

/// The mean time of so many things, to a nanosecond.
pub(super) fn timing(metric: Metric, time: Duration, things: usize) -> Measurement {
    let seconds = (time.as_nanos() / things.max(1) as u128) as f64 / 1e9;
    Measurement::new(metric, seconds, Evidence::Timing)
}
