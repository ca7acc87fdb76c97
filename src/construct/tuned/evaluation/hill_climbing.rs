//! Hill climbing from a hyperplane to a *peak*: a hyperplane close by with a locally highest score.
//! The worst hyperplanes are narrow peaks, which random sampling would never meet.
//!
//! 1. Collect the *slab*: the few hundred points nearest to the hyperplane. No other point is
//!    looked at again.
//! 2. Choose a random axis through d − 1 points, if possible points that the hyperplane nearly
//!    touches.
//! 3. Turn the hyperplane h to h + t g, where the affine function g is 0 on the axis. Each point of
//!    the slab changes side at one value of t, its *event*. Sort the events nearest to t = 0.
//! 4. Update the score event by event, and stop in the middle of the best gap. Go to step 2.
//!
//! ```text
//! events    ---x-----x---x----0--x-------x----x--->  t
//! score      4    5    4     5       7      6
//!                                    ^ the next hyperplane
//! ```

use std::hint::select_unpredictable;

use rand::RngExt;
use rayon::prelude::*;

use super::objective::{Objective, is_crossed, relative_factor};
use crate::construct::tuned::space::SearchSpace;
use crate::geometry::{MAX_DIMENSION, Plane, add_multiple, dot, unit_across};
use crate::support::{Stream, random};

/// The slab holds at most about this many points. Set by trial; halved or doubled: 0 %, 0 % (matching).
const SLAB: usize = 512;

/// One turn passes at most about one in this many of them, which keeps the climb within the slab. Set by
/// trial; halved or doubled: +1 %, +2 % (matching).
const SLAB_PER_TURN: usize = 6;

/// A structure counts as the best so far only after this many searches for peaks, since one search may miss
/// the highest. Set by trial; halved or doubled: 0 %, 0 % (matching).
pub(crate) const SEARCHES: usize = 3;

/// Runs `climb` in parallel for each index below `count`, each with a random stream of its own.
/// Returns the hyperplane that each reached, after its score as the [`Climber`] last saw it.
pub(crate) fn climb_each(
    space: &SearchSpace,
    objective: &Objective,
    count: usize,
    rng: &mut Stream,
    climb: &(dyn Fn(&mut Climber, usize, &mut Stream) -> Plane + Sync),
) -> Vec<(f64, Plane)> {
    let seed = rng.random();
    let new_climber = || {
        let below = vec![0; objective.group_count()];
        Climber { space, objective, heights: Vec::new(), below, state: State::default() }
    };
    let run = |climber: &mut Climber, index: usize| {
        let plane = climb(climber, index, &mut random::substream(seed, "climb", index));
        (climber.score(climber.state), plane)
    };
    // Rayon's `map_init` lets many climbs share a climber, whose buffers have an entry for each
    // point.
    (0..count).into_par_iter().map_init(new_climber, run).collect()
}

pub(crate) struct Climber<'a> {
    space: &'a SearchSpace,
    objective: &'a Objective<'a>,
    /// Each point's height above the start. Once the climb is under way, only the signs are kept.
    heights: Vec<f64>,
    /// For each group with a point in the slab, the number of its points below the hyperplane.
    below: Vec<u32>,
    state: State,
}

/// What a score is made from.
#[derive(Clone, Copy, Default)]
struct State {
    /// For a sample, the excess below the hyperplane. For groups, the number crossed minus that at
    /// the start.
    excess: f64,
    /// For a sample, the expected number of chosen points below the hyperplane.
    expected: f64,
}

impl Climber<'_> {
    /// Makes `steps` turns. Points outside the slab may change side unseen, so the caller has to
    /// score the result afresh.
    pub fn climb(&mut self, mut plane: Plane, steps: usize, rng: &mut Stream) -> Plane {
        let (columns, d) = (&self.space.columns, self.space.columns.len());
        let slab = self.start_at(&plane);
        let slab_columns: Vec<Vec<f64>> =
            columns.iter().map(|column| slab.iter().map(|&at| column[at]).collect()).collect();
        let mut heights: Vec<f64> = slab.iter().map(|&at| self.heights[at]).collect();
        let (mut slopes, mut turns, mut events) =
            (Vec::new(), Vec::new(), Vec::<(f64, usize)>::new());
        let mut pivots: Vec<usize> = Vec::new();
        for _ in 0..if slab.len() > 2 { steps } else { 0 } {
            let towards = random_rotation(&slab_columns, &pivots, rng);
            slopes.clear();
            slopes.resize(slab.len(), towards[d]);
            for (column, a) in slab_columns.iter().zip(towards) {
                add_multiple(&mut slopes, a, column);
            }
            turns.clear();
            turns.extend(heights.iter().zip(&slopes).map(|(height, slope)| -height / slope));
            let max_turn = smallest(&turns, slab.len() / SLAB_PER_TURN + 8, &mut events);
            events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let Some((passed, turn)) = self.move_to_best_gap(&events, &slab, max_turn) else {
                continue;
            };
            // The points on either side of the gap nearly touch the new hyperplane.
            let around = &events[passed.saturating_sub(d)..events.len().min(passed + d)];
            pivots.clear();
            pivots.extend(around.iter().map(|event| event.1));
            add_multiple(&mut heights, turn, &slopes);
            add_multiple(&mut plane, turn, &towards);
        }
        let length = plane[..d].iter().map(|a| a * a).sum::<f64>().sqrt();
        if length.is_normal() { plane.map(|a| a / length) } else { Plane::default() }
    }

    /// Sets the counts for this hyperplane, and returns its slab.
    fn start_at(&mut self, plane: &Plane) -> Vec<usize> {
        let Self { space, objective, heights, below, state: State { excess, expected } } = self;
        let columns = &space.columns;
        heights.clear();
        heights.resize(columns[0].len(), plane[columns.len()]);
        columns.iter().zip(plane).for_each(|(column, &a)| add_multiple(heights, a, column));
        let mut nearest = Vec::new();
        let relative = space.has_tails().then(|| relative_heights(columns, plane, heights));
        let count = SLAB.min(heights.len() / 8 + 32);
        smallest(relative.as_ref().unwrap_or(heights), count, &mut nearest);
        (*excess, *expected) = (0.0, 0.0);
        if let Objective::Discrepancy { is_chosen, share, .. } = objective {
            let (mut all, mut chosen) = (0_u32, 0_u32);
            for (&height, &is_chosen) in heights.iter().zip(*is_chosen) {
                all += u32::from(height < 0.0);
                chosen += u32::from((height < 0.0) & is_chosen);
            }
            *expected = share * f64::from(all);
            *excess = f64::from(chosen) - *expected;
        }
        if let Objective::Crossing { groups, memberships } = objective {
            for &group in nearest.iter().flat_map(|near| memberships.get(near.1)) {
                let members = groups.get(group as usize).iter();
                below[group as usize] =
                    members.map(|&at| u32::from(heights[at as usize] < 0.0)).sum();
            }
        }
        nearest.into_iter().map(|near| near.1).collect()
    }

    /// Returns the number of events before the best gap, and the value of t in its middle.
    fn move_to_best_gap(
        &mut self,
        events: &[(f64, usize)],
        slab: &[usize],
        max_turn: f64,
    ) -> Option<(usize, f64)> {
        /// A gap narrower than this share of `max_turn` would be lost to single precision.
        const CLEARANCE: f64 = 1e-3;
        let (here, mut state) = (events.partition_point(|event| event.0 < 0.0), self.state);
        events[..here].iter().for_each(|event| self.flip(slab[event.1], &mut state));
        let (mut last, mut highest, mut best) = (-max_turn, f64::NEG_INFINITY, usize::MAX);
        for (passed, &(next, point)) in events.iter().enumerate() {
            let score = self.score(state);
            let is_best = (score >= highest) & (next - last > CLEARANCE * max_turn);
            (highest, best) = select_unpredictable(is_best, (score, passed), (highest, best));
            self.flip(slab[point], &mut state);
            last = next;
        }
        let stop = events.get(best).map(|next| {
            let last = best.checked_sub(1).map_or(-max_turn, |at| events[at].0);
            (best, (last + next.0) / 2.0)
        });
        let passed = stop.map_or(here, |stop| stop.0);
        events[passed..].iter().for_each(|event| self.flip(slab[event.1], &mut state));
        self.state = state;
        stop
    }

    /// The present score as far as the slab shows it. For groups it is relative to the start.
    #[inline(always)]
    fn score(&self, State { excess, expected }: State) -> f64 {
        match self.objective {
            Objective::Crossing { .. } => excess,
            Objective::Discrepancy { p: 0.5, .. } => excess.abs(),
            Objective::Discrepancy { is_chosen, share, p } => {
                excess.abs() * relative_factor(*p, expected / (share * is_chosen.len() as f64))
            }
        }
    }

    /// Takes a point to the other side.
    #[inline(always)]
    fn flip(&mut self, point: usize, state: &mut State) {
        let was_below = self.heights[point] < 0.0;
        let sign = f64::from(1 - 2 * i32::from(was_below));
        self.heights[point] = -sign;
        match self.objective {
            Objective::Discrepancy { is_chosen, share, .. } => {
                state.excess += sign * (f64::from(is_chosen[point]) - share);
                state.expected += sign * share;
            }
            Objective::Crossing { groups, memberships } => {
                for &group in memberships.get(point) {
                    let (size, below) =
                        (groups.get(group as usize).len() as u32, &mut self.below[group as usize]);
                    let crossed = |below: u32| i32::from(is_crossed(below, size));
                    let before = crossed(*below);
                    *below = *below + 1 - 2 * u32::from(was_below);
                    state.excess += f64::from(crossed(*below) - before);
                }
            }
        }
    }
}

/// Each height divided by the sum of the sizes of its terms, which measures nearness at any scale.
fn relative_heights(columns: &[Vec<f64>], plane: &Plane, heights: &[f64]) -> Vec<f64> {
    let mut sizes = vec![plane[columns.len()].abs(); heights.len()];
    for (column, a) in columns.iter().zip(plane) {
        sizes.iter_mut().zip(column).for_each(|(size, x)| *size += (a * x).abs());
    }
    sizes.iter_mut().zip(heights).for_each(|(size, height)| *size = height / *size);
    sizes
}

/// A random affine function that is 0 at d − 1 points. They are drawn from `pivots`, or from the
/// whole slab if there are no pivots yet.
fn random_rotation(columns: &[Vec<f64>], pivots: &[usize], rng: &mut Stream) -> Plane {
    let d = columns.len();
    let mut point = |is_pivot: bool| -> Plane {
        let at = if is_pivot {
            pivots[rng.random_range(0..pivots.len())]
        } else {
            rng.random_range(0..columns[0].len())
        };
        std::array::from_fn(|axis| columns.get(axis).map_or(0.0, |column| column[at]))
    };
    let origin = point(!pivots.is_empty());
    let mut edge = |is_pivot: bool| {
        let end = point(is_pivot);
        std::array::from_fn(|axis| end[axis] - origin[axis])
    };
    let mut basis = [Plane::default(); MAX_DIMENSION];
    for at in 0..d - 2 {
        basis[at] = unit_across(&basis[..at], edge(!pivots.is_empty()), d);
    }
    let mut function = unit_across(&basis[..d - 2], edge(false), d);
    function[d] = -dot(&function, &origin);
    function
}

/// Lists about `count` values of least magnitude with their indices, and returns a bound on them.
fn smallest(values: &[f64], count: usize, found: &mut Vec<(f64, usize)>) -> f64 {
    /// The bound is this order statistic of a sparse sample. Set by trial; its effect is unmeasured.
    const RANK: usize = 4;
    let mut least = [f64::INFINITY; RANK];
    for value in values.iter().step_by((count.min(values.len()) / RANK).max(1)) {
        // An insertion without branches. NaN compares false, and drops out.
        let mut carried = if value.abs() < f64::INFINITY { value.abs() } else { f64::INFINITY };
        for held in &mut least {
            (*held, carried) = if carried < *held { (carried, *held) } else { (*held, carried) };
        }
    }
    let bound = least.into_iter().rfind(|held| held.is_finite()).unwrap_or(0.0);
    found.clear();
    for (block, values) in values.chunks(64).enumerate() {
        let mut mask = within(values, bound);
        while mask != 0 {
            let place = mask.trailing_zeros() as usize;
            found.push((values[place], 64 * block + place));
            mask &= mask - 1;
        }
    }
    bound
}

/// A bit for each of at most 64 values whose magnitude is below the bound.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn within(values: &[f64], bound: f64) -> u64 {
    let mut mask = 0;
    for (place, value) in values.iter().enumerate() {
        mask |= u64::from(value.abs() < bound).wrapping_shl(place as u32);
    }
    mask
}
