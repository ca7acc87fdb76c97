//! The task `count`, served by a user's algorithm: its answers are checked, and its time is measured.
//!
//! 1. The *timed* queries are the random ones that this crate's structures get, for each weight.
//! 2. Their answers could be guessed, so *further* queries have any count from 0 to n. Some are
//!    parallel to an axis and pass through a point, since a halfspace is closed. For balls, some have radius 0.
//! 3. A query is left out if rounding could change its answer. A correct program in double precision
//!    thus passes, and one wrong count fails the job.

use std::sync::Arc;
use std::time::Duration;

use rand::RngExt;

use super::probes::{self, timing};
use crate::construct::{CountingAlgorithm, RangeCounter};
use crate::error::Result;
use crate::geometry::{
    Ball, Hyperplane, PointSet, QueryRange, RangeShape, dot, extent, squared_distance,
};
use crate::rows::{Key, Measurement, Metric};
use crate::runner::external::UserAlgorithm;
use crate::runner::job::Job;
use crate::support::random;

/// A dot product of 9 terms is off by at most 9 roundoffs of the sum of their sizes, in any order.
/// The rest of this margin is for programs that work with a box's centre or a shifted point.
const MARGIN: f64 = 64.0 * f64::EPSILON;

pub(super) fn run(
    algorithm: &UserAlgorithm,
    job: &Job,
    points: Arc<PointSet>,
    measured: &mut Vec<Measurement>,
) -> Result<()> {
    let key = &job.key;
    let oracle = RangeCounter::new(points.clone(), CountingAlgorithm::KD, key.seed)?;
    let bands = probes::bands(job, &points, &oracle, false)?;
    let as_asked = |plane: Hyperplane| match points.lifting() {
        Some(lifting) => lifting.ball(&plane.integers()).map(QueryRange::Ball),
        None => Some(QueryRange::Halfspace(plane)),
    };
    let ranges = |planes: Vec<Hyperplane>| Vec::from_iter(planes.into_iter().filter_map(as_asked));
    let mut bands =
        Vec::from_iter(bands.into_iter().map(|band| (band.weight, ranges(band.random))));
    let points = points.unlifted();
    let further = further_queries(points, key.shape(), &oracle, &bands[0].1, key.seed)?;
    bands.iter_mut().for_each(|band| band.1.retain(|query| is_clear(points, query)));
    bands.retain(|band| !band.1.is_empty());

    // The further queries go first, and so warm the program up.
    let batches = [&further].into_iter().chain(bands.iter().map(|band| &band.1));
    let batches: Vec<Vec<&QueryRange>> = batches.map(|batch| batch.iter().collect()).collect();
    let queries = batches.concat();
    let counts = if let UserAlgorithm::Program(program) = algorithm
        && !program.takes_query_file()
    {
        let transcript = program.count_in_dialogue(key, points, &batches)?;
        measured.push(timing(Metric::BuildSeconds, transcript.build, 1));
        for ((weight, _), (counts, time)) in bands.iter().zip(&transcript.batches[1..]) {
            measured.push(timing(Metric::QuerySeconds, *time, counts.len()).at(*weight as f64));
        }
        transcript.batches.into_iter().flat_map(|batch| batch.0).collect()
    } else {
        time_by_difference(algorithm, key, points, &queries, measured)?
    };
    for (query, counted) in queries.iter().zip(counts) {
        probes::check_count(query, oracle.count_one(query)?.count, counted)?;
    }
    measured.push(Measurement::exact(Metric::CheckedAnswers, queries.len() as f64));
    Ok(())
}

/// Runs a counter that takes all its queries at once: on one query, on all, and on one again. The faster
/// short run is its time to build. What the long run adds is the queries' time, if it stands out
/// from the noise: it must exceed 10 ms, a quarter of the build and four times the short runs' gap.
fn time_by_difference(
    algorithm: &UserAlgorithm,
    key: &Key,
    points: &PointSet,
    queries: &[&QueryRange],
    measured: &mut Vec<Measurement>,
) -> Result<Vec<usize>> {
    let short_run = || algorithm.count(key, points, &queries[..1]).map(|run| run.1);
    let (first, (counts, whole)) = (short_run()?, algorithm.count(key, points, queries)?);
    let second = short_run()?;
    let build = first.min(second);
    let noise = (4 * first.abs_diff(second)).max(build / 4).max(Duration::from_millis(10));
    measured.push(timing(Metric::BuildSeconds, build, 1));
    if whole > build + noise {
        measured.push(timing(Metric::QuerySeconds, whole - build, queries.len() - 1));
    }
    Ok(counts)
}

/// Step 2. Most are the `timed` queries, moved or grown until their boundary is halfway between two points.
fn further_queries(
    points: &PointSet,
    shape: RangeShape,
    oracle: &RangeCounter,
    timed: &[QueryRange],
    seed: u64,
) -> Result<Vec<QueryRange>> {
    let mut rng = random::substream(seed, "further queries", points.len());
    let mut any_point = || points.given(rng.random_range(0..points.len()));
    let mut queries = Vec::new();
    for query in timed {
        let level = |point: &[f64]| match query {
            QueryRange::Halfspace(plane) => dot(plane.normal(), point),
            QueryRange::Ball(ball) => squared_distance(ball.centre(), point).sqrt(),
        };
        let mut numbers = query.numbers();
        numbers[points.dimension()] = level(any_point()).midpoint(level(any_point()));
        queries
            .extend(QueryRange::new(shape, &numbers).ok().filter(|query| is_clear(points, query)));
    }
    if shape == RangeShape::Ball {
        let ball = Ball::new(any_point().to_vec(), 0.0)?;
        let in_doubles =
            points.iter().filter(|point| squared_distance(ball.centre(), point) == 0.0).count();
        queries
            .extend((oracle.count_in_ball(&ball)? == in_doubles).then_some(QueryRange::Ball(ball)));
        return Ok(queries);
    }
    let d = points.dimension();
    for (axis, sign) in (0..d).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        let mut normal = vec![0.0; d];
        normal[axis] = sign;
        let heights = || points.iter().map(|point| sign * point[axis]);
        let (least, most) = extent(heights());
        let below_all = (least - (most - least)).next_down().max(f64::MIN);
        for offset in [sign * any_point()[axis], least, most, below_all] {
            // Doubles compare without rounding, but a number of many digits is sent rounded.
            let query = Hyperplane::new(normal.clone(), offset)?;
            let in_doubles = heights().filter(|&height| height <= offset).count();
            queries.extend(
                (oracle.count(&query)? == in_doubles).then_some(QueryRange::Halfspace(query)),
            );
        }
    }
    Ok(queries)
}

/// Whether every point is so far from the boundary that double precision finds its side.
fn is_clear(points: &PointSet, query: &QueryRange) -> bool {
    points.iter().all(|point| {
        let (value, size) = match query {
            QueryRange::Halfspace(plane) => {
                let terms =
                    plane.normal().iter().zip(point).map(|(a, x)| a * x).chain([-plane.offset()]);
                terms.fold((0.0, 0.0), |sums, x| (sums.0 + x, sums.1 + x.abs()))
            }
            QueryRange::Ball(ball) => {
                let (centre, square) = (ball.centre(), ball.radius() * ball.radius());
                (
                    squared_distance(centre, point) - square,
                    dot(centre, centre) + dot(point, point) + square,
                )
            }
        };
        value.abs() > MARGIN * size + f64::MIN_POSITIVE
    })
}
