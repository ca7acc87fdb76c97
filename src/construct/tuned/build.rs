//! The outline of a build: steps 1 to 6 of [the method](super).
//!
//! Some sets need no search. If the points lie on a line, or on a convex curve in a plane, a
//! hyperplane cuts their order along it in at most two places. Groups of consecutive points then
//! have a crossing number of at most 2.

use std::cmp::Ordering;

use super::evaluation::{Objective, Selection, sweep};
use super::group_list::{self, GroupList, Grouping};
use super::space::{REFERENCE_SIZE, SearchSpace};
use super::{bisection, crossing, listed};
use crate::construct::shared::{classes_in_pieces, pair_off, tree_in_pieces};
use crate::error::Result;
use crate::geometry::{Bulk, Frame, PointSet, Resolution, hull_vertices, orientation};
use crate::structure::SetSystem;
use crate::support::{Stream, sorting};

/// The points resemble a curve if m groups of them have a crossing number below this times √m. Set by
/// trial; its effect is unmeasured.
const CURVE_CROSSING: f64 = 0.6;

pub(super) enum Prepared {
    /// The points' order along their line or convex curve, which is optimal.
    Curve(Vec<u32>),
    General(Box<SearchSpace>),
}

/// Whether some points are all of the user's, or a piece of them. Exact comparisons are slow, and serve only the former.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    Whole,
    Piece,
}

pub(super) fn prepare(points: &PointSet, extent: Extent, rng: &mut Stream) -> Result<Prepared> {
    let bulk = Bulk::of(points);
    let frame = if bulk.has_tails { Frame::of_bulk(points, bulk) } else { Frame::plain(points) };
    Ok(match order(points, &frame) {
        Some(order) => Prepared::Curve(order),
        None => {
            let given = Some(points).filter(|_| extent == Extent::Whole);
            Prepared::General(Box::new(SearchSpace::new(given, &frame, rng)?))
        }
    })
}

pub(super) fn groups(
    points: &PointSet,
    grouping: Grouping,
    effort: f64,
    rng: &mut Stream,
) -> Result<GroupList> {
    let mut build = |piece: &PointSet| {
        Ok(in_one_piece(
            piece,
            Extent::Piece,
            grouping,
            effort * share_of_effort(piece, points),
            rng,
        )?
        .to_lists())
    };
    let resolution = Resolution::LOCAL_SEARCH;
    let joined = match grouping {
        Grouping::Classes { k } => classes_in_pieces(points, resolution, k, &mut build)?,
        Grouping::Matching => classes_in_pieces(points, resolution, 2, &mut build)?,
        Grouping::Tree => {
            tree_in_pieces(points, resolution, &mut |piece| Ok(pair_off(&build(piece)?)))?
                .map(|edges| edges.into_iter().map(Vec::from).collect())
        }
    };
    let Some(joined) = joined else {
        return in_one_piece(points, Extent::Whole, grouping, effort, rng);
    };
    let joined = group_list::groups(&joined);
    // The build in one piece is proved no worse than the baselines, on a set small enough to sweep.
    let Some(small) = sweep::small(points) else { return Ok(joined) };
    let mut both = vec![joined, in_one_piece(points, Extent::Whole, grouping, effort, rng)?];
    let objectives = Vec::from_iter(both.iter().map(|it| Objective::of_groups(it, points.len())));
    Ok(both.swap_remove(sweep::lowest(&objectives, &small)))
}

/// A small set takes about as long as one of the reference size, so small pieces share the effort.
pub(super) fn share_of_effort(piece: &PointSet, whole: &PointSet) -> f64 {
    (piece.len() as f64 / whole.len().min(REFERENCE_SIZE) as f64).min(1.0)
}

fn in_one_piece(
    points: &PointSet,
    extent: Extent,
    grouping: Grouping,
    effort: f64,
    rng: &mut Stream,
) -> Result<GroupList> {
    let space = &match prepare(points, extent, rng)? {
        Prepared::Curve(order) => return along_curve(points, order, grouping, effort, rng),
        Prepared::General(space) => space,
    };
    let n = points.len();
    let bisected =
        grouping.of_cells(bisection::of_points(space, grouping.cell_count(n), effort, rng));
    let count = bisected.len();
    if count < 2 || count == n {
        return Ok(bisected);
    }
    let (rebisected, suspects) =
        bisection::again(space, grouping, &bisected, effort, &mut rng.clone()).unzip();
    let selection = Selection::new(space, suspects.unwrap_or_default(), rng);
    let mut starts = vec![bisected, grouping.by_kd(points)?];
    starts.extend(rebisected);
    let ranks = space.has_tails().then(|| group_list::ranks(points)).transpose()?;
    starts.extend(ranks.iter().map(|ranks| grouping.by_kd(ranks)).next().transpose()?);
    let likely_best = |starts: &[GroupList]| {
        selection.likely_best(starts.iter().map(|start| Objective::of_groups(start, n)).collect())
    };
    // A costly minimum spanning tree is built only where it has a chance to win.
    let resembles_curve = || likely_best(&starts).1 < CURVE_CROSSING * (count as f64).sqrt();
    let is_low_dimensional_tree = grouping == Grouping::Tree && points.dimension() <= 4;
    if group_list::is_mst_cheap(points) || is_low_dimensional_tree || resembles_curve() {
        for points in [points].into_iter().chain(&ranks) {
            starts.extend(grouping.by_mst(points)?);
        }
    }
    if let Some(system) = space.exact.as_ref().and_then(|_| SetSystem::of_few_halfspaces(points)) {
        return Ok(listed::groups(&system, grouping, starts, &efforts(effort, true), rng));
    }
    let start = starts[likely_best(&starts).0].clone();
    let run = |effort| crossing::search(space, grouping, start.clone(), effort, &mut rng.clone());
    Ok(best_of_runs(&selection, effort, starts, run, |groups| Objective::of_groups(groups, n)))
}

fn along_curve(
    points: &PointSet,
    order: Vec<u32>,
    grouping: Grouping,
    effort: f64,
    rng: &mut Stream,
) -> Result<GroupList> {
    let order = if grouping == Grouping::Matching { copies_first(points, &order) } else { order };
    let (n, mut starts) = (points.len(), vec![grouping.along(order)]);
    // Points that are on a line but for rounding have more halfspaces than a line has.
    let is_rounded =
        Frame::plain(points).dimension() < points.flattened(&points.indices()).dimension();
    // With copies it matters where the classes end, and close points may be out of order.
    let Some(small) = sweep::small(points).filter(|_| n > 1) else {
        return Ok(starts.swap_remove(0));
    };
    if !is_rounded && small.dimension() == 2 && points.sites().len() == n {
        return Ok(starts.swap_remove(0));
    }
    starts.push(grouping.by_kd(points)?);
    starts.extend(grouping.by_mst(points)?);
    if let Some(system) = is_rounded.then(|| SetSystem::of_few_halfspaces(points)).flatten() {
        return Ok(listed::groups(&system, grouping, starts, &efforts(effort, true), rng));
    }
    let objectives: Vec<_> = starts.iter().map(|start| Objective::of_groups(start, n)).collect();
    let best = sweep::lowest(&objectives, &small);
    Ok(starts.swap_remove(best))
}

/// The best of `structures` and of a run at each of the [`efforts`]. A run replaces the best so far
/// only if it is strictly better.
pub(super) fn best_of_runs<T>(
    selection: &Selection,
    effort: f64,
    mut structures: Vec<T>,
    run: impl Fn(f64) -> T,
    objective: impl Fn(&T) -> Objective,
) -> T {
    let mut known = None;
    for effort in efforts(effort, selection.is_exact()) {
        structures.push(run(effort));
        let (best, score) =
            selection.best(known, structures.iter().map(&objective).collect(), effort);
        known = score;
        structures.swap(0, best);
        structures.truncate(1);
    }
    structures.swap_remove(0)
}

/// The effort of each run. A greater effort repeats the runs of a smaller one, and so cannot do
/// worse. Below effort 1 only a small set can spare the time for that.
///
/// ```text
/// effort    small set             larger set
/// 0.1       1/16, 1/4             0.1
/// 5         1/16, 1/4, 1, 2, 4    1, 2, 4
/// ```
pub(super) fn efforts(effort: f64, is_small: bool) -> Vec<f64> {
    let mut run = if is_small { 0.0625 } else { effort.min(1.0) };
    let mut efforts = vec![run];
    while run < effort.min(1.0) || 2.0 * run <= effort {
        run *= if run < 1.0 { 4.0 } else { 2.0 };
        efforts.push(run);
    }
    efforts
}

/// The points in their order along such a curve, if they lie on one.
pub(super) fn order(points: &PointSet, frame: &Frame) -> Option<Vec<u32>> {
    let order = match frame.columns() {
        [] => points.indices(),
        [line] => sorting::order(points.len(), &|a, b| line[a].total_cmp(&line[b])),
        [_, _] => around(&points.flattened(&points.indices()))?,
        _ => return None,
    };
    Some(order.into_iter().map(|point| point as u32).collect())
}

/// The order for a matching: pairs of copies, which nothing crosses, and then the other points.
pub(super) fn copies_first(points: &PointSet, order: &[u32]) -> Vec<u32> {
    let (mut paired, mut others) = (Vec::new(), Vec::<u32>::new());
    for copies in order.chunk_by(|&a, &b| points.compare(a as usize, b as usize).is_eq()) {
        let (even, last) = copies.split_at(copies.len() / 2 * 2);
        paired.extend(even);
        others.extend(last);
    }
    [paired, others].concat()
}

/// Along the lower side of a convex polygon from left to right, then back along its upper side.
/// `None` unless the points are in convex position.
fn around(points: &PointSet) -> Option<Vec<usize>> {
    if points.dimension() != 2 || hull_vertices(points).len() < points.sites().len() {
        return None;
    }
    let compare = |a, b| points.given(a).partial_cmp(points.given(b)).unwrap_or(Ordering::Equal);
    let order = sorting::order(points.len(), &compare);
    let (left, right) = (order[0], order[order.len() - 1]);
    let is_above =
        |&point: &usize| orientation(points, &[left, right, point]).is_ok_and(Ordering::is_gt);
    let (upper, lower): (Vec<usize>, Vec<usize>) = order.into_iter().partition(is_above);
    Some(lower.into_iter().chain(upper.into_iter().rev()).collect())
}

#[cfg(test)]
mod tests {
    use super::efforts;

    #[test]
    fn the_runs_are_those_that_the_docs_promise() {
        assert_eq!(efforts(0.01, true), [0.0625]);
        assert_eq!(efforts(0.1, true), [0.0625, 0.25]);
        assert_eq!(efforts(0.25, true), [0.0625, 0.25]);
        assert_eq!(efforts(0.3, true), [0.0625, 0.25, 1.0]);
        assert_eq!(efforts(5.0, true), [0.0625, 0.25, 1.0, 2.0, 4.0]);
        assert_eq!(efforts(0.1, false), [0.1]);
        assert_eq!(efforts(1.9, false), [1.0]);
        assert_eq!(efforts(4.0, false), [1.0, 2.0, 4.0]);
    }
}
