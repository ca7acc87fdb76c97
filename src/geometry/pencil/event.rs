//! One step of a rotational sweep, packed into a word that sorts by angle.
//!
//! ```text
//!   bit  63 …………………… 25        24        23 …………… 0
//!        angle, in ticks   starts inside   point index
//! ```
//!
//! A point's image (x, y) is reflected through the origin if it lies below the x axis. Its
//! *pseudo-angle* 1 − x / (|x| + |y|) then rises with the true angle, and needs no trigonometry.
//! Once sorted, an event is *settled*: its angle is replaced by one bit that says whether the next
//! is tied.
//!
//! Events are sorted by their rounded angles, in about a third of the time of a comparison sort.
//!
//! 1. Radix sort by the leading bits of the angle, as two digits, the lower first.
//! 2. Sort by comparison each run that shares those bits and is out of order.

const INDEX_BITS: u32 = 24;
const ANGLE_SHIFT: u32 = INDEX_BITS + 1;
/// Ticks for each unit of the pseudo-angle, which runs from 0 to 2.
pub(super) const TICKS: f64 = (1_u64 << 37) as f64;
/// Marks a settled event that coincides with the next.
const TIED: u64 = 1 << ANGLE_SHIFT;

/// The moment at which the turning hyperplane passes a point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Event(u64);

impl Event {
    /// Stands in for an event whose angle doubles cannot give.
    pub(super) const UNCERTAIN: Self = Self(u64::MAX);

    #[inline]
    pub(super) fn new(point: usize, x: f64, y: f64, starts_inside: bool) -> Self {
        // Negated without a branch, which would be mispredicted half the time.
        let upper_x = f64::from_bits(x.to_bits() ^ u64::from(!starts_inside) << 63);
        let angle = ((1.0 - upper_x / (x.abs() + y.abs())) * TICKS) as i64 as u64;
        Self(angle << ANGLE_SHIFT | u64::from(starts_inside) << INDEX_BITS | point as u64)
    }

    /// The settled event of a point that starts outside.
    pub(super) fn entering(point: usize, is_tied: bool) -> Self {
        let mut event = Self(point as u64);
        event.settle(is_tied);
        event
    }

    #[inline]
    pub fn point(self) -> usize {
        (self.0 & ((1 << INDEX_BITS) - 1)) as usize
    }

    /// The first `count` bits of the angle, before the event is settled. A later event never has a
    /// smaller result.
    #[inline]
    pub(super) fn leading_bits(self, count: u32) -> usize {
        (self.0.min(u64::MAX >> 1) >> (63 - count)) as usize
    }

    /// The rounded angle, before the event is settled.
    #[inline]
    pub(super) fn ticks(self) -> u64 {
        self.0 >> ANGLE_SHIFT
    }

    /// Whether the point is in the halfspace before this event and outside it afterwards.
    #[inline]
    pub fn starts_inside(self) -> bool {
        self.0 >> INDEX_BITS & 1 == 1
    }

    /// Whether some hyperplane lies between this event and the next.
    #[inline]
    pub fn opens_gap(self) -> bool {
        self.0 & TIED == 0
    }

    /// Records, in place of the angle, whether the next event coincides with this one.
    pub(super) fn settle(&mut self, is_tied: bool) {
        self.0 = self.0 & (TIED - 1) | if is_tied { TIED } else { 0 };
    }

    /// Whether rounding may have swapped this event and a later one, neither yet settled, if each
    /// angle is off by under `tolerance` ticks before it is truncated.
    #[inline]
    pub(super) fn is_close_to(self, later: Self, tolerance: u32) -> bool {
        later.ticks() - self.ticks() <= 4 * u64::from(tolerance)
    }
}

/// Fewer events than this do not repay the counting.
const LEAST_RADIX: usize = 64;

/// The two digits together have this many bits more than log₂ of the number of events, so that
/// few events share both.
const SPARE_BITS: u32 = 4;

/// The counts of a wider digit would leave the cache.
const MAX_DIGIT_BITS: u32 = 11;

#[derive(Default)]
pub(super) struct RadixSorter {
    buffer: Vec<Event>,
    starts: Vec<[u32; 2]>,
}

impl RadixSorter {
    pub fn sort(&mut self, events: &mut [Event]) {
        if events.len() < LEAST_RADIX {
            return events.sort_unstable();
        }
        let bits = (events.len().ilog2() + SPARE_BITS).div_ceil(2).min(MAX_DIGIT_BITS);
        let key = |event: &Event| event.leading_bits(2 * bits);
        let digits = |event: &Event| [key(event) & ((1 << bits) - 1), key(event) >> bits];
        let Self { buffer, starts } = self;
        starts.clear();
        starts.resize(1 << bits, [0; 2]);
        for [low, high] in events.iter().map(digits) {
            starts[low][0] += 1;
            starts[high][1] += 1;
        }
        let mut before = [0; 2];
        for counts in starts.iter_mut() {
            (*counts, before) = (before, [before[0] + counts[0], before[1] + counts[1]]);
        }
        let mut scatter = |from: &[Event], to: &mut [Event], digit: usize| {
            for event in from {
                let place = &mut starts[digits(event)[digit]][digit];
                to[*place as usize] = *event;
                *place += 1;
            }
        };
        buffer.resize(events.len(), Event::UNCERTAIN);
        scatter(events, buffer, 0);
        scatter(buffer, events, 1);
        let mut place = 1;
        while place < events.len() {
            if events[place] < events[place - 1] {
                let is_tied = |other: &&Event| key(other) == key(&events[place]);
                let first = place - events[..place].iter().rev().take_while(is_tied).count();
                let end = place + events[place..].iter().take_while(is_tied).count();
                events[first..end].sort_unstable();
                place = end;
            }
            place += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn agrees_with_a_comparison_sort_on_spread_and_crowded_angles() {
        let (mut rng, mut sorter) =
            (crate::support::random::stream(1, "events"), RadixSorter::default());
        for (count, height) in [(5000, 1.0), (63, 1.0), (64, 1.0), (700, 1e-4), (700, 1e-20)] {
            let mut event = |point: usize| {
                let (x, y) = (rng.random_range(-1.0..1.0), height * rng.random_range(-1.0..1.0));
                if point % 50 == 7 { Event::UNCERTAIN } else { Event::new(point, x, y, y > 0.0) }
            };
            let mut events: Vec<Event> = (0..count).map(&mut event).collect();
            let mut expected = events.clone();
            expected.sort_unstable();
            sorter.sort(&mut events);
            assert!(events == expected, "{count} events of height {height}");
        }
    }
}
