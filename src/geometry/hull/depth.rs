//! Tukey depth. A point is k-shallow exactly when its depth is at most k.
//!
//! The boundary of a smallest halfspace that contains a point p can be moved until it passes
//! through p, and then turned until it passes through d − 2 more points. So:
//!
//! 1. Project the points into their affine hull.
//! 2. For each flat that d − 1 points span, take the pencil of hyperplanes about it, and find
//!    the fewest points off the flat on one side of a hyperplane.
//! 3. For each point on the flat, add its depth among the points on the flat, which a slight tilt
//!    of the hyperplane achieves. That is 1 in general position, and is found by recursion
//!    otherwise.
//! 4. A point's depth is the least of these sums.
//!
//! A *query* is a new point. Its depth needs only the flats through it, and it does not count itself.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::membership::encloses;
use crate::error::{Error, Result, check_dimension};
use crate::geometry::pencil::{LightestSide, PencilOf, Pencils, binomial, for_each_choice};
use crate::geometry::{AffineHull, PointSet, extent};
use crate::support::{Stage, checkpoint, parallel};

/// The most steps that [`depths`] takes on, about n^d / (d − 1)!. That is about an hour of
/// CPU time: 316,000 points in the plane, 5,800 in d = 3, 870 in d = 4 and 58 in d = 8.
pub const MAX_DEPTH_STEPS: f64 = 1e11;

/// Reporting progress takes a lock, which is dear beside a small pencil.
const PENCILS_PER_REPORT: u32 = 32;

/// For each point, the fewest points in a closed halfspace that contains it, itself and its
/// copies included.
///
/// # Errors
///
/// [`Error::Limit`](crate::Error::Limit) if that would take more than 10¹¹ steps.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::{PointSet, depths};
///
/// let square_and_centre = PointSet::new(2, vec![0., 0., 2., 0., 0., 2., 2., 2., 1., 1.])?;
/// assert_eq!(depths(&square_and_centre)?, [1, 1, 1, 1, 3]);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn depths(points: &PointSet) -> Result<Vec<usize>> {
    let advice =
        "use fewer points or columns, or `hull-sample`, which checks k-shallowness by a search";
    depths_within(points, MAX_DEPTH_STEPS).ok_or_else(|| {
        Error::limit(format!("exact depth of {n} points in d = {d} takes more than the limit of {MAX_DEPTH_STEPS:e} steps; \
         {advice}", n = points.len(), d = points.dimension()))
    })
}

/// For each query, the fewest of the points in a closed halfspace that contains it. That is 0 outside their convex hull.
///
/// # Errors
///
/// If the queries have another dimension. [`Error::Limit`](crate::Error::Limit) if they would take more than 10¹¹ steps;
/// each takes about n^(d−1) / (d − 2)!.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::{PointSet, depths_of};
///
/// let square = PointSet::new(2, vec![0., 0., 2., 0., 0., 2., 2., 2.])?;
/// assert_eq!(depths_of(&square, &PointSet::from_rows(&[[1., 1.], [1., 0.], [3., 1.]])?)?, [2, 1, 0]);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn depths_of(points: &PointSet, queries: &PointSet) -> Result<Vec<usize>> {
    let (n, d) = (points.len(), points.dimension());
    check_dimension("the queries", queries.dimension(), &(d..=d))?;
    // A far query would set the scale for all the points.
    let near = within_box(points.iter(), queries, queries.indices());
    let all = points.followed_by(queries, &near)?;
    let AffineHull { basis, axes } = AffineHull::of(&all, 0..n);
    let is_in_flat = |&at: &usize| {
        axes.len() == d
            || AffineHull::of(&all, basis.iter().copied().chain([at])).axes.len() == axes.len()
    };
    let flat = all.project(&all.indices(), &axes).conditioned_on(n);
    let mut kept =
        within_box(flat.iter().take(n), &flat, (n..all.len()).filter(is_in_flat).collect());
    let (others, members) = (axes.len().saturating_sub(2), points.indices());
    if others > 0 {
        let is_enclosed = parallel::map(&kept, |&at| encloses(&flat, &members, at));
        kept = kept
            .into_iter()
            .zip(is_enclosed)
            .filter_map(|(at, is_kept)| is_kept.then_some(at))
            .collect();
    }
    let sites = if others > 0 { points.sites() } else { Vec::new() };
    if kept.len() as f64 * binomial(sites.len(), others) * steps_per_pencil(points)
        > MAX_DEPTH_STEPS
    {
        return Err(Error::limit(format!(
            "the exact depth of {} queries among {n} points in d = {d} takes more than the limit of {MAX_DEPTH_STEPS:e} steps; \
             use fewer queries, points or columns",
            queries.len()
        )));
    }
    let least = Vec::from_iter(kept.iter().map(|_| AtomicUsize::new(n)));
    // Each query is divided into so many tasks that a lone one keeps all threads busy.
    let tasks = if others > 0 { Pencils::BATCHES } else { 1 };
    let stage = Stage::begin("exact depth", (kept.len() * tasks) as f64);
    parallel::each_index(kept.len() * tasks, &|task| {
        let one = OnePoint { points: &flat, count: n, sites: &sites, point: kept[task / tasks] };
        one.lower(&least[task / tasks], task % tasks, tasks);
        stage.advance(1.0);
    });
    let mut depths = vec![0; queries.len()];
    kept.iter().zip(least).for_each(|(at, depth)| depths[near[at - n]] = depth.into_inner());
    Ok(depths)
}

/// Those of some queries that doubles do not show to lie outside the box around the points.
fn within_box<'a>(
    points: impl Iterator<Item = &'a [f64]>,
    queries: &PointSet,
    mut some: Vec<usize>,
) -> Vec<usize> {
    let points = Vec::from_iter(points);
    for axis in 0..queries.dimension() {
        let (low, high) = extent(points.iter().map(|point| point[axis]));
        // The double of an exact height may be a unit off in its last place.
        some.retain(|&query| {
            (low.next_down()..=high.next_up()).contains(&queries.given(query)[axis])
        });
    }
    some
}

/// The depths, unless they take more than `max_steps`.
pub(crate) fn depths_within(points: &PointSet, max_steps: f64) -> Option<Vec<usize>> {
    let points = &points.conditioned();
    if points.dimension() < 2 {
        return Some(on_a_line(points));
    }
    let (pencils, count) = (Pencils::of(points), points.len());
    if pencils.count() * steps_per_pencil(points) > max_steps {
        return None;
    }
    let least = Vec::from_iter((0..count).map(|_| AtomicUsize::new(count)));
    let wanted = |axis: &[usize]| {
        axis.iter().map(|&point| least[point].load(Relaxed) - 1).fold(0, usize::max)
    };
    let stage = Stage::begin("exact depth", pencils.count());
    parallel::each_index(Pencils::BATCHES, &|batch| {
        let (mut lightest, mut swept) = (LightestSide::default(), (1..=PENCILS_PER_REPORT).cycle());
        pencils.pivots_of_batch(batch, &mut |pivots| {
            if let Some((axis, off_axis)) =
                lightest.of(PencilOf { points, count, pivots, is_once: true }, &wanted)
            {
                let is_generic = axis.len() < points.dimension();
                let on_axis = if is_generic {
                    None
                } else {
                    depths_within(&points.select(axis), f64::INFINITY)
                };
                for (place, &point) in axis.iter().enumerate() {
                    least[point].fetch_min(
                        off_axis + on_axis.as_ref().map_or(1, |depths| depths[place]),
                        Relaxed,
                    );
                }
            }
            if swept.next() == Some(PENCILS_PER_REPORT) {
                stage.advance(PENCILS_PER_REPORT.into());
            }
        });
    });
    Some(least.into_iter().map(AtomicUsize::into_inner).collect())
}

/// The depths of points in dimension 0 or 1.
fn on_a_line(points: &PointSet) -> Vec<usize> {
    let (mut depths, mut before) = (vec![0; points.len()], 0);
    for copies in points.sorted().chunk_by(|&a, &b| points.compare(a, b).is_eq()) {
        let depth = (before + copies.len()).min(points.len() - before);
        copies.iter().for_each(|&point| depths[point] = depth);
        before += copies.len();
    }
    depths
}

/// The depth of one point of a full-dimensional set, unless it takes more than `max_steps`.
pub(super) fn depth_of(points: &PointSet, point: usize, max_steps: f64) -> Option<usize> {
    let (count, others) = (points.len(), points.dimension().saturating_sub(2));
    if binomial(count, others) * steps_per_pencil(points) > max_steps {
        return None;
    }
    let (least, sites) =
        (AtomicUsize::new(count), if others > 0 { points.sites() } else { Vec::new() });
    OnePoint { points, count, sites: &sites, point }.lower(&least, 0, 1);
    Some(least.into_inner())
}

/// The fewest of the `members`, which may repeat, in a closed halfspace that contains `point`.
pub(crate) fn depth_among(points: &PointSet, members: &[usize], point: usize) -> usize {
    depth_of(&points.flattened(&[&[point], members].concat()), 0, f64::INFINITY)
        .map_or(0, |depth| depth - 1)
}

/// An event for each point, and about as much again for each minor of the pivots.
fn steps_per_pencil(points: &PointSet) -> f64 {
    (points.len() + (1 << points.dimension())) as f64
}

/// A point, whose depth among the first `count` points of a set is sought. Those are full-dimensional.
struct OnePoint<'a> {
    points: &'a PointSet,
    count: usize,
    /// The sites of those points. The plane needs none.
    sites: &'a [usize],
    point: usize,
}

impl OnePoint<'_> {
    /// Lowers `least` by the pencils through the point, in one of so many batches.
    fn lower(&self, least: &AtomicUsize, batch: usize, batches: usize) {
        let &Self { points, count, sites, point } = self;
        let Some(others) = points.dimension().checked_sub(2) else {
            let on_side =
                |side| (0..count).filter(|&other| points.compare(other, point) != side).count();
            least.fetch_min(
                on_side(std::cmp::Ordering::Less).min(on_side(std::cmp::Ordering::Greater)),
                Relaxed,
            );
            return;
        };
        let (mut lightest, mut turns, itself) =
            (LightestSide::default(), 0.., usize::from(point < count));
        for_each_choice(sites, others, &mut vec![point], &mut |pivots| {
            let wanted = least.load(Relaxed) - itself;
            if turns.next().is_some_and(|turn| turn % batches != batch) || wanted == 0 {
                return;
            }
            checkpoint();
            if let Some((axis, off_axis)) =
                lightest.of(PencilOf { points, count, pivots, is_once: false }, &|_| wanted)
            {
                let on_axis = if axis.len() == others + itself {
                    itself
                } else {
                    depth_among(points, axis, point)
                };
                least.fetch_min(off_axis + on_axis, Relaxed);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depth_among_members_counts_their_repeats_but_not_the_point() {
        let square_and_centre = vec![0., 0., 2., 0., 0., 2., 2., 2., 1., 1.];
        let points = PointSet::new(2, square_and_centre).unwrap();
        assert_eq!(depth_among(&points, &[0, 1, 2, 3], 4), 2);
        assert_eq!(depth_among(&points, &[1, 2, 3], 0), 0);
        assert_eq!(depth_among(&points, &[0, 0, 1, 2, 3], 0), 2);
        assert_eq!(depth_among(&points, &[0, 3, 3], 4), 1, "on a line");
        assert_eq!(depth_among(&points, &[4, 4], 4), 2, "in one place");
    }
}
