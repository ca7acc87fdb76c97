//! The lightest side of any hyperplane in a pencil, found without sorting most of its events.
//!
//! 1. Divide the half turn into *sectors* of about eight events, and count the points that enter and leave in each.
//! 2. Sums of those give the exact sides of the hyperplanes between the sectors.
//! 3. Sort the events only of those sectors in which enough points change sides to give a lighter one.

use super::event::{Event, TICKS};
use super::sweep::{Pencil, lightest_gap, spans_earlier};
use crate::geometry::PointSet;

const EVENTS_PER_SECTOR: usize = 8;

/// More counts would leave the cache.
const MAX_SECTOR_BITS: u32 = 12;

/// The sectors are shifted by this many ticks, so that none ends at a round angle, as a grid has.
const SHIFT: u64 = 0x2f3_9d5b;

/// The work space, which serves one pencil after another.
#[derive(Default)]
pub(crate) struct LightestSide {
    pencil: Pencil,
    /// For each sector, the points that enter and those that leave.
    changes: Vec<[u32; 2]>,
    /// For each sector, the points inside at its start if it must be sorted.
    starts: Vec<Option<u32>>,
}

/// A pencil, and which of the points count in it.
pub(crate) struct PencilOf<'a> {
    pub points: &'a PointSet,
    /// Only the first so many points count.
    pub count: usize,
    /// At least one.
    pub pivots: &'a [usize],
    /// Whether to pass over it unless its ascending pivots are the first points to span their flat.
    pub is_once: bool,
}

impl LightestSide {
    /// The points on the axis, and the fewest others on one side of a hyperplane. `None` if the pivots are affinely
    /// dependent, or if no side has fewer than `wanted` asks for, given the axis.
    pub fn of(
        &mut self,
        pencil: PencilOf,
        wanted: &dyn Fn(&[usize]) -> usize,
    ) -> Option<(&[usize], usize)> {
        let PencilOf { points, count, pivots, is_once } = pencil;
        let rejects = |on_axis| is_once && spans_earlier(points, pivots, on_axis);
        let angles = self.pencil.gather(points, count, pivots, &rejects)?;
        let Self { pencil: Pencil { axis, events, sorter, .. }, changes, starts } = self;
        let (total, wanted) = (events.len(), wanted(axis));
        // 1. An event near the end of a sector might belong to the next. All then go into one sector.
        let half_turn = (2.0 * TICKS) as u64;
        let mut width =
            half_turn >> (total / EVENTS_PER_SECTOR).max(1).ilog2().min(MAX_SECTOR_BITS);
        if !count_changes(events, width, 4 * u64::from(angles.tolerance), changes) {
            width = 2 * half_turn;
            count_changes(events, width, 0, changes);
        }
        // 2. The sides between the sectors.
        let mut inside: u32 = changes.iter().map(|change| change[1]).sum();
        let mut fewest = wanted;
        starts.clear();
        starts.extend(changes.iter().map(|&[entering, leaving]| {
            fewest = fewest.min(inside as usize).min(total - inside as usize);
            let after = inside + entering - leaving;
            Some(std::mem::replace(&mut inside, after))
        }));
        // 3. Those within them.
        for (start, &[entering, leaving]) in starts.iter_mut().zip(&*changes) {
            let least =
                |inside: u32| (inside - leaving).min(total as u32 - inside - entering) as usize;
            *start = start.filter(|&inside| least(inside) < fewest);
        }
        if starts.iter().any(Option::is_some) {
            let sector = |event: &Event| ((event.ticks() + SHIFT) >> width.ilog2()) as usize;
            events.retain(|event| starts[sector(event)].is_some());
            sorter.sort(events);
            for run in events.chunk_by_mut(|a, b| sector(a) == sector(b)) {
                let inside = starts[sector(&run[0])].unwrap_or(0) as usize;
                angles.settle(run);
                fewest = fewest.min(lightest_gap(run, inside, total).0);
            }
        }
        (fewest < wanted).then_some((axis, fewest))
    }
}

/// Step 1, for sectors whose width is a power of two. Returns whether every event is further than `margin` from their ends.
fn count_changes(events: &[Event], width: u64, margin: u64, changes: &mut Vec<[u32; 2]>) -> bool {
    let (bits, mut is_clear) = (width.ilog2(), true);
    changes.clear();
    changes.resize((((2.0 * TICKS) as u64 + SHIFT) >> bits) as usize + 1, [0; 2]);
    for event in events {
        let ticks = event.ticks() + SHIFT;
        is_clear &= (ticks + margin) & (width - 1) > 2 * margin;
        changes[(ticks >> bits) as usize][usize::from(event.starts_inside())] += 1;
    }
    is_clear
}
