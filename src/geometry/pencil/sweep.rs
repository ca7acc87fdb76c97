//! The sweep of one pencil.
//!
//! 1. Compute each point's angle about the axis in doubles.
//! 2. Where the error bound is too large, compute it exactly. This also finds the points on the
//!    axis.
//! 3. Sort the events by their rounded angles.
//! 4. Sort each run of nearly equal angles again, exactly, and mark the ties.

use super::angles::Angles;
use super::event::{Event, RadixSorter};
use crate::geometry::PointSet;
use crate::geometry::affine_hull::AffineHull;

/// Half a turn of a hyperplane about an axis; the other half gives the complements.
#[derive(Default)]
pub(crate) struct Pencil {
    /// The points on every hyperplane of the pencil, in ascending order.
    pub axis: Vec<usize>,
    /// The other points, in the order in which the hyperplane passes them.
    pub events: Vec<Event>,
    pub(super) sorter: RadixSorter,
    /// The events, over all sweeps so far, that doubles could not place.
    pub(super) hard_events: usize,
}

impl Pencil {
    /// Sweeps about the flat of d − 1 pivots. False if they are affinely dependent.
    pub fn sweep(&mut self, points: &PointSet, pivots: &[usize]) -> bool {
        self.sweep_unless(points, pivots, &|_| false)
    }

    /// Like [`Self::sweep`], but false unless the ascending pivots are the first points to span
    /// their flat. Over all choices of pivots, each flat is then swept once.
    pub fn sweep_once(&mut self, points: &PointSet, pivots: &[usize]) -> bool {
        self.sweep_unless(points, pivots, &|on_axis| spans_earlier(points, pivots, on_axis))
    }

    /// Sweeps, but gives up if `rejects` holds for a point on the axis that is not a pivot.
    fn sweep_unless(
        &mut self,
        points: &PointSet,
        pivots: &[usize],
        rejects: &dyn Fn(usize) -> bool,
    ) -> bool {
        if pivots.is_empty() {
            self.slide_along_line(points);
            return true;
        }
        let Some(angles) = self.gather(points, points.len(), pivots, rejects) else { return false };
        self.sorter.sort(&mut self.events);
        self.hard_events += angles.settle(&mut self.events);
        true
    }

    /// Steps 1 and 2 for the first `count` points, which leave the events in no order.
    pub(super) fn gather<'a>(
        &mut self,
        points: &'a PointSet,
        count: usize,
        pivots: &'a [usize],
        rejects: &dyn Fn(usize) -> bool,
    ) -> Option<Angles<'a>> {
        self.axis.clear();
        self.events.clear();
        let mut angles = Angles::along(points, pivots)?;
        angles.rounded_events(count, &mut self.events);
        let events = self.events.iter_mut().enumerate();
        for (point, event) in events.filter(|(_, event)| **event == Event::UNCERTAIN) {
            self.hard_events += 1;
            match angles.closer_look(point) {
                Some(found) => *event = found,
                None if !pivots.contains(&point) && rejects(point) => return None,
                None => self.axis.push(point),
            }
        }
        self.axis.iter().rev().for_each(|&point| _ = self.events.swap_remove(point));
        Some(angles)
    }

    /// For d = 1 there is no pivot, and a hyperplane is a point that slides along the line.
    fn slide_along_line(&mut self, points: &PointSet) {
        self.axis.clear();
        self.events.clear();
        let order = points.sorted();
        for (place, &point) in order.iter().enumerate() {
            let tied =
                order.get(place + 1).is_some_and(|&next| points.compare(next, point).is_eq());
            self.events.push(Event::entering(point, tied));
        }
    }

    /// The fewest points off the axis on one side of a hyperplane of the pencil, and the number
    /// of events before that hyperplane.
    pub fn lightest_side(&self) -> (usize, usize) {
        let inside = self.events.iter().filter(|event| event.starts_inside()).count();
        lightest_gap(&self.events, inside, self.events.len())
    }
}

/// As [`Pencil::lightest_side`], for a stretch of settled events before which so many of the `total` points are inside.
pub(super) fn lightest_gap(events: &[Event], mut inside: usize, total: usize) -> (usize, usize) {
    let mut lightest = (total, 0);
    for (place, event) in events.iter().enumerate() {
        inside = inside + 1 - 2 * usize::from(event.starts_inside());
        let side = inside.min(total - inside);
        if side < lightest.0 && event.opens_gap() {
            lightest = (side, place + 1);
        }
    }
    lightest
}

/// Whether a point on the axis would span it with the ascending pivots before some later one does.
pub(super) fn spans_earlier(points: &PointSet, pivots: &[usize], on_axis: usize) -> bool {
    let place = pivots.partition_point(|&pivot| pivot < on_axis);
    let earlier = pivots[..place].iter().copied().chain([on_axis]);
    place < pivots.len() && AffineHull::of(points, earlier).basis.len() > place
}
