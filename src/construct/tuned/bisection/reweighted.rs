//! A second bisection, for points on which a few hyperplanes cross the first far more than the rest, as those along
//! a thin sheet do. Local search mends that only slowly, since every cell has the wrong shape.
//!
//! 1. Score some guides against a bisection of a *pilot*, a random subset of the points.
//! 2. Draw new guides close to those with high scores, and bisect the pilot by them. Repeat from step 1.
//! 3. Bisect all the points by guides like those of the round whose highest score was lowest.

use super::{Cuts, cells, guide_count};
use crate::construct::tuned::evaluation::{Objective, WORD};
use crate::construct::tuned::group_list::{GroupList, Grouping};
use crate::construct::tuned::space::SearchSpace;
use crate::geometry::{Plane, PointSet};
use crate::support::{Stream, random, select_by, sorting};

/// The guides that are scored. They show a kind that is one in several hundred.
const SCORED: usize = 2048;
/// The most points that a guide is scored on.
const PILOT: usize = 8192;
/// The fewest points in a cell of the pilot. Set by trial; with 16, large sheets are crossed a quarter more.
const PILOT_CELL: usize = 4;
/// Set by trial: the scores settle in the second round, and swing a little after that.
const ROUNDS: usize = 4;
/// On a cube the highest score is under twice the median.
const LOPSIDED: f64 = 3.0;

/// The second bisection, and the guides that cross the `first` most. `None` if that is crossed evenly.
pub(in crate::construct::tuned) fn again(
    space: &SearchSpace,
    grouping: Grouping,
    first: &GroupList,
    effort: f64,
    rng: &mut Stream,
) -> Option<(GroupList, Vec<Plane>)> {
    let n = space.points.len();
    let mut guides = space.random_planes(SCORED.min(guide_count(space, effort)), rng);
    // As many groups as hold a pilot's points tell whether the scores are even.
    let count = (first.len() * PILOT).div_ceil(n).max(256).min(first.len());
    let mut some = GroupList::collect(
        random::distinct(first.len(), count, rng).into_iter().map(|at| first.get(at)),
    );
    let members: Vec<usize> = some.renumber().into_iter().map(|point| point as usize).collect();
    let mut scores = scores_of(&guides, &some, &space.points.select(&members));
    if highest(&scores)
        <= LOPSIDED * *select_by(&mut scores.clone(), scores.len() / 2, f64::total_cmp)
    {
        return None;
    }
    let falling = sorting::order(guides.len(), &|a, b| scores[b].total_cmp(&scores[a]));
    let suspects = falling.iter().take(WORD).map(|&at| guides[at]).collect();
    let pilot = &space.points.select(&random::distinct(n, PILOT.min(n), rng));
    let pilot_cells = grouping.cell_count(n).min(pilot.len() / PILOT_CELL);
    let mut best = (f64::INFINITY, guides.clone(), scores.clone());
    for _ in 0..ROUNDS {
        let next = offspring(space, &guides, &scores, guides.len(), rng);
        let bisected = cells(space, pilot.all_scaled(), &next, pilot_cells, Cuts::Best, rng);
        let next_scores = scores_of(&next, &bisected, pilot);
        if highest(&next_scores) < best.0 {
            best = (highest(&next_scores), guides, scores);
        }
        (guides, scores) = (next, next_scores);
    }
    let guides = offspring(space, &best.1, &best.2, guide_count(space, effort), rng);
    let all = space.points.all_scaled();
    let second = cells(space, all, &guides, grouping.cell_count(n), Cuts::Best, rng);
    Some((grouping.of_cells(second), suspects))
}

/// `count` hyperplanes, each close to a guide that is drawn by the cube of its score.
fn offspring(
    space: &SearchSpace,
    guides: &[Plane],
    scores: &[f64],
    count: usize,
    rng: &mut Stream,
) -> Vec<Plane> {
    let weights = scores.iter().map(|score| (score + 1.0) * (score + 1.0) * (score + 1.0));
    let parents = random::systematic(weights, count, rng);
    parents.iter().map(|&at| space.sampler.near(&guides[at as usize], rng)).collect()
}

fn scores_of(guides: &[Plane], groups: &GroupList, points: &PointSet) -> Vec<f64> {
    Objective::of_groups(groups, points.len()).scores_of(points, guides)
}

fn highest(scores: &[f64]) -> f64 {
    scores.iter().copied().fold(0.0, f64::max)
}
