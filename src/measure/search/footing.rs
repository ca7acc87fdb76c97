//! The points as seen from a hyperplane that is about to turn.

use crate::measure::tally::Tally;

/// A hyperplane keeps this far from every point, in units of the set's spread. Nearer than that,
/// rounding may decide a side: a climb would chase scores that no hyperplane has.
pub(super) const CLEARANCE: f64 = 1e-11;

/// The state of a climb that grows with n. Only running climbs hold one.
pub(super) struct Footing<T> {
    pub tally: T,
    pub heights: Vec<f64>,
    /// How each height changes with the turn.
    pub slopes: Vec<f64>,
    /// The turns at which points change sides, with the points.
    pub events: Vec<(f64, usize)>,
}

/// A place to stop between two events.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    /// The number of events before it.
    pub passed: usize,
    pub turn: f64,
    pub score: f64,
    pub weight: usize,
}

impl<T: Tally> Footing<T> {
    /// Lists in order the events nearest to the present position, about `window` of them, and
    /// returns the turn up to which the list is complete.
    pub fn collect_events(&mut self, window: usize) -> f64 {
        /// The reach is this order statistic of a sparse sample of the turns.
        const RANK: usize = 6;
        /// A turn this long has all but reached the other hyperplane.
        const MAX_REACH: f64 = 1e4;
        let pairs = self.heights.iter().zip(&self.slopes);
        let sparse = pairs.clone().step_by(window / RANK);
        let mut sample: Vec<f64> = sparse.map(|(height, slope)| (height / slope).abs()).collect();
        let reach = match sample.len() > RANK {
            true => sample.select_nth_unstable_by(RANK, f64::total_cmp).1.min(MAX_REACH),
            false => MAX_REACH,
        };
        self.events.clear();
        for (point, (height, slope)) in pairs.enumerate() {
            if height.abs() < reach * slope.abs() {
                self.events.push((-height / slope, point));
            }
        }
        self.events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        reach
    }

    /// The stops between the events. The tally moves from `here` to past the last event.
    pub fn stops(&mut self, here: usize, reach: f64) -> Vec<Stop> {
        let Self { tally, events, .. } = self;
        events[..here].iter().for_each(|event| tally.flip(event.1));
        let mut stops = Vec::with_capacity(events.len() + 1);
        let mut last = -reach;
        for passed in 0..=events.len() {
            let next = events.get(passed).map_or(reach, |event| event.0);
            if next - last > CLEARANCE * (1.0 + last.abs()) {
                let (score, weight) = (tally.score(), tally.subset().weight());
                stops.push(Stop { passed, turn: (last + next) / 2.0, score, weight });
            }
            events.get(passed).into_iter().for_each(|event| tally.flip(event.1));
            last = next;
        }
        stops
    }

    /// Whether the hyperplane after this turn keeps its clearance.
    pub fn is_clear(&self, turn: f64) -> bool {
        let least = CLEARANCE * (1.0 + turn.abs());
        let pairs = self.heights.iter().zip(&self.slopes);
        pairs.fold(true, |clear, (height, slope)| clear & ((height + turn * slope).abs() > least))
    }
}
