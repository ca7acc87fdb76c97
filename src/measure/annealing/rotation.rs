//! The turns at which a rotating hyperplane passes the points.
//!
//! After a *turn* t the hyperplane is `plane + t × towards`. A point's height over it is then
//! `height + t × slope`, so the point changes sides at t = −height / slope: its *event*.

use multiversion::multiversion;

use crate::measure::tally::Tally;
use crate::support::select_by;

/// So many points are tested at once, one for each bit of a word. A box of a large set holds as many.
pub(super) const BLOCK: usize = 64;

/// A hyperplane keeps this far from every point, in units of the set's spread. Nearer than that,
/// rounding may decide a side: a climb would chase scores that no hyperplane has.
pub(super) const CLEARANCE: f64 = 1e-11;

/// The state of a climb that grows with n. Only running climbs hold one.
#[derive(Default)]
pub(super) struct Rotation {
    /// The points that a step may pass, if those are not all of them.
    pub points: Vec<usize>,
    pub heights: Vec<f64>,
    /// How each height changes with the turn.
    pub slopes: Vec<f64>,
    /// The turns at which points change sides, with the points.
    pub events: Vec<(f64, usize)>,
}

/// A place to stop between two events.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    /// The number of events before it.
    pub passed: usize,
    pub turn: f64,
    pub score: f64,
    pub weight: usize,
}

impl Rotation {
    /// Lists in order the events nearest to the present position, about `window` of them, and
    /// returns the *reach*: the turn, either way, up to which the list is complete. It is at most `limit`.
    pub fn collect_events(&mut self, window: usize, limit: f64) -> f64 {
        /// The reach is this order statistic of a sparse sample of the turns.
        const RANK: usize = 6;
        /// A turn this long has all but reached the other hyperplane.
        const MAX_REACH: f64 = 1e4;
        let pairs = self.heights.iter().zip(&self.slopes);
        let sparse = pairs.clone().step_by(window / RANK);
        let mut sample: Vec<f64> = sparse.map(|(height, slope)| (height / slope).abs()).collect();
        let reach = if sample.len() > RANK {
            select_by(&mut sample, RANK, f64::total_cmp).min(MAX_REACH)
        } else {
            MAX_REACH
        };
        let reach = reach.min(limit);
        self.events.clear();
        let blocks = self.heights.chunks(BLOCK).zip(self.slopes.chunks(BLOCK));
        for (block, (heights, slopes)) in blocks.enumerate() {
            let mut mask = within_reach(heights, slopes, reach);
            while mask != 0 {
                let place = mask.trailing_zeros() as usize;
                let at = block * BLOCK + place;
                self.events.push((
                    -heights[place] / slopes[place],
                    self.points.get(at).copied().unwrap_or(at),
                ));
                mask &= mask - 1;
            }
        }
        self.events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        reach
    }

    /// Whether the hyperplane after this turn keeps its clearance.
    pub fn is_clear(&self, turn: f64) -> bool {
        count_close(&self.heights, &self.slopes, turn, CLEARANCE * (1.0 + turn.abs())) == 0
    }

    /// Makes this turn, and scales the hyperplane by `factor`.
    pub fn advance(&mut self, turn: f64, factor: f64) {
        advance(&mut self.heights, &self.slopes, turn, factor);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn count_close(heights: &[f64], slopes: &[f64], turn: f64, least: f64) -> usize {
    let mut clear = 0_usize;
    for (height, slope) in heights.iter().zip(slopes) {
        clear = clear.wrapping_add(usize::from((height + turn * slope).abs() > least));
    }
    heights.len() - clear
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn advance(heights: &mut [f64], slopes: &[f64], turn: f64, factor: f64) {
    for (height, slope) in heights.iter_mut().zip(slopes) {
        *height = (*height + turn * slope) * factor;
    }
}

/// The parts of the search that are compiled for each tally.
pub(crate) trait SearchLoops: Tally {
    /// From the tally of the empty subset, that of the points with a negative height.
    fn below(&self, heights: &[f64]) -> Box<dyn SearchLoops + '_>;

    /// Moves the point of each event to the other side.
    fn pass(&mut self, events: &[(f64, usize)]);

    /// The stops between the events. The tally moves from before the first to after the last.
    fn stops(&mut self, events: &[(f64, usize)], reach: f64) -> Vec<Stop>;
}

impl<T: Tally + Clone> SearchLoops for T {
    fn below(&self, heights: &[f64]) -> Box<dyn SearchLoops + '_> {
        let mut tally = self.clone();
        let below = heights.iter().enumerate().filter(|point| *point.1 < 0.0);
        below.for_each(|(point, _)| tally.set(point, true));
        Box::new(tally)
    }

    fn pass(&mut self, events: &[(f64, usize)]) {
        events.iter().for_each(|event| self.flip(event.1));
    }

    fn stops(&mut self, events: &[(f64, usize)], reach: f64) -> Vec<Stop> {
        let mut stops = Vec::with_capacity(events.len() + 1);
        let mut last = -reach;
        for passed in 0..=events.len() {
            let next = events.get(passed).map_or(reach, |event| event.0);
            if next - last > CLEARANCE * (1.0 + last.abs()) {
                let (score, weight) = (self.score(), self.subset().weight());
                stops.push(Stop { passed, turn: (last + next) / 2.0, score, weight });
            }
            events.get(passed).into_iter().for_each(|event| self.flip(event.1));
            last = next;
        }
        stops
    }
}

/// A bit for each point that a turn within the reach would pass. The bits are close to random, so
/// a branch for each would be mispredicted.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn within_reach(heights: &[f64], slopes: &[f64], reach: f64) -> u64 {
    let flags =
        heights.iter().zip(slopes).map(|(height, slope)| height.abs() < reach * slope.abs());
    flags.enumerate().fold(0, |mask, (place, flag)| mask | u64::from(flag) << place)
}
