//! The outline of building a sample or a colouring.

use rand::RngExt;

use super::build::{Extent, Prepared, best_of_runs, efforts, prepare, share_of_effort};
use super::evaluation::{Objective, Selection, sweep};
use super::group_list::{self, GroupList};
use super::kernels::Elements;
use super::space::SearchSpace;
use super::{bisection, discrepancy};
use crate::error::Result;
use crate::geometry::{Piece, PointSet, Resolution};
use crate::structure::SetSystem;
use crate::support::{Stream, sorting};

/// An error falls like size^(−(d+1)/2d), so by estimate the stand-ins' is a tenth of the sample's.
const STAND_INS_PER_CHOSEN: usize = 64;
/// The fewest stand-ins: four times the reference size. Set by trial; its effect is unmeasured.
const MIN_STAND_INS: usize = 16_384;

/// For each point, whether it is in a relative (p, ε)-approximation of `size` points with a small
/// ε. For p ≥ 1/2 the additive error is minimised. On a small set none of the `rivals` errs less.
pub(crate) fn sample(
    points: &PointSet,
    size: usize,
    p: f64,
    effort: f64,
    rivals: Rivals,
    rng: &mut Stream,
) -> Result<Vec<bool>> {
    let p = p.min(0.5);
    let found = search(points, size, p, effort, rng)?;
    best(points, found, rivals, |flags| Objective::of_sample(flags, p))
}

/// For each point, whether it has the first colour. On a small set none of the `rivals` has a lower
/// discrepancy.
pub(crate) fn coloring(
    points: &PointSet,
    effort: f64,
    rivals: Rivals,
    rng: &mut Stream,
) -> Result<Vec<bool>> {
    let found = search(points, points.len() / 2, 0.5, effort, rng)?;
    best(points, found, rivals, |flags| Objective::of_coloring(flags))
}

/// Makes what `kd` and `mst` would return in the place of `tuned`.
pub(crate) type Rivals<'a> = &'a dyn Fn() -> Result<Vec<Vec<bool>>>;

fn best(
    points: &PointSet,
    found: Vec<bool>,
    rivals: Rivals,
    objective: impl Fn(&[bool]) -> Objective,
) -> Result<Vec<bool>> {
    let Some(small) = sweep::small(points) else { return Ok(found) };
    let mut all = [vec![found], rivals()?].concat();
    let best = sweep::lowest(&all.iter().map(|flags| objective(flags)).collect::<Vec<_>>(), &small);
    Ok(all.swap_remove(best))
}

/// Each piece of a set with thin parts gets its share of the sample.
fn search(
    points: &PointSet,
    size: usize,
    p: f64,
    effort: f64,
    rng: &mut Stream,
) -> Result<Vec<bool>> {
    let Some(pieces) = points.pieces(Resolution::LOCAL_SEARCH, 1) else {
        return in_one_piece(points, Extent::Whole, size, p, effort, rng);
    };
    let (mut is_chosen, mut done) = (vec![false; points.len()], 0);
    let share = |count: usize| (count * size + points.len() / 2) / points.len();
    for Piece { members, points: piece } in &pieces {
        let own_size = share(done + members.len()) - share(done);
        let flags = in_one_piece(
            piece,
            Extent::Piece,
            own_size,
            p,
            effort * share_of_effort(piece, points),
            rng,
        )?;
        members.iter().zip(flags).for_each(|(&point, flag)| is_chosen[point] = flag);
        done += members.len();
    }
    Ok(is_chosen)
}

fn in_one_piece(
    points: &PointSet,
    extent: Extent,
    size: usize,
    p: f64,
    effort: f64,
    rng: &mut Stream,
) -> Result<Vec<bool>> {
    // A sample and its complement err in the same halfspaces, and the smaller is quicker to choose.
    let count = size.min(points.len() - size);
    let is_chosen = match count {
        0 => vec![false; points.len()],
        _ => choose(points, extent, count, p, effort, rng)?,
    };
    Ok(is_chosen.into_iter().map(|is_chosen| is_chosen == (count == size)).collect())
}

/// [`sample`] for a set system, whose ranges come without their complements. So only for p = 1 is the
/// error additive.
pub(crate) fn sample_on_ranges(
    system: &SetSystem,
    size: usize,
    p: f64,
    effort: f64,
    rng: &mut Stream,
) -> Vec<bool> {
    let (n, elements) = (system.element_count(), &Elements::of(system));
    let count = size.min(n - size);
    let run = |effort| discrepancy::ranges::search(elements, count, p, effort, &mut rng.clone());
    let runs = efforts(effort, false).into_iter().filter(|_| count > 0).map(run);
    let is_chosen = runs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(vec![false; n], |best| best.0);
    is_chosen.into_iter().map(|is_chosen| is_chosen == (count == size)).collect()
}

/// For each point, whether it is one of the `count` chosen. `count` is from 1 to n/2.
fn choose(
    points: &PointSet,
    extent: Extent,
    count: usize,
    p: f64,
    effort: f64,
    rng: &mut Stream,
) -> Result<Vec<bool>> {
    let evenly_spaced = |order: Vec<u32>| {
        let mut is_chosen = vec![false; order.len()];
        let cells = GroupList::even(order, count);
        cells.iter().for_each(|cell| is_chosen[cell[cell.len() / 2] as usize] = true);
        is_chosen
    };
    let space = &match prepare(points, extent, rng)? {
        Prepared::Curve(order) => return Ok(evenly_spaced(order)),
        Prepared::General(space) => space,
    };
    if let Some(kept) = stand_ins_in(space, count, rng) {
        let mut is_chosen = vec![false; points.len()];
        let flags = choose(&points.select(&kept), extent, count, p, effort, rng)?;
        kept.into_iter().zip(flags).for_each(|(point, flag)| is_chosen[point] = flag);
        return Ok(is_chosen);
    }
    let cells = bisection::of_points(space, count, 1.0, rng);
    let baselines = group_list::baseline_orders(points)?.into_iter().map(evenly_spaced).collect();
    let run = |effort| discrepancy::search(space, cells.clone(), p, effort, &mut rng.clone());
    let selection = Selection::new(space, Vec::new(), rng);
    Ok(best_of_runs(&selection, effort, baselines, run, |flags| Objective::of_sample(flags, p)))
}

/// A small sample of many points is chosen from *stand-ins*: one point from each cell of a fine
/// bisection. `None` if they would not be far fewer than the points, for a sample of this size.
pub(crate) fn stand_ins(
    points: &PointSet,
    size: usize,
    rng: &mut Stream,
) -> Result<Option<Vec<usize>>> {
    if stand_in_count(points.len(), size).is_none() {
        return Ok(None);
    }
    Ok(match prepare(points, Extent::Whole, rng)? {
        Prepared::Curve(_) => None,
        Prepared::General(space) => stand_ins_in(&space, size, rng),
    })
}

fn stand_in_count(n: usize, size: usize) -> Option<usize> {
    Some(STAND_INS_PER_CHOSEN.saturating_mul(size).max(MIN_STAND_INS))
        .filter(|&count| count < n / 2)
}

/// In ascending order.
fn stand_ins_in(space: &SearchSpace, size: usize, rng: &mut Stream) -> Option<Vec<usize>> {
    let cells = bisection::of_points(space, stand_in_count(space.points.len(), size)?, 1.0, rng);
    Some(sorting::distinct(cells.iter().map(|cell| cell[rng.random_range(0..cell.len())] as usize)))
}
