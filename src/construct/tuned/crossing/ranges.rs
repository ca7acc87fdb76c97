//! The rounds' view of a set system. Every range is in the test set, so the scores are exact.

use rand::RngExt;

use super::scores::ScoreTable;
use super::test_set::{Region, TestSet, Weigh};
use super::weights::draw;
use crate::construct::tuned::bisection::{Cuts, by_ranges};
use crate::construct::tuned::group_list::GroupList;
use crate::construct::tuned::kernels::{BLOCK, BitRows, Elements};
use crate::structure::ones;
use crate::support::Stream;

/// A range that stands in the way of a new record counts as crossing this much more in the next round. Its
/// weight thus grows until the moves turn to it, which frees the search from a plateau. Set by trial;
/// halved or doubled: +1 %, −1 % (matching of ranges).
const PENALTY: f32 = 0.4;

/// The share of a penalty that lasts from one round to the next. Set by trial; what it lacks of 1 halved or
/// doubled: +2 %, +2 % (matching of ranges).
const RETAINED: f32 = 0.98;

pub(super) struct Ranges<'a> {
    elements: &'a Elements,
    scores: ScoreTable,
    /// The lowest crossing number so far.
    record: f32,
}

impl<'a> Ranges<'a> {
    pub fn new(elements: &'a Elements, groups: &GroupList) -> Self {
        let scores = ScoreTable::of_ranges(elements.crossings(groups.iter()));
        Self { elements, record: scores.max(), scores }
    }
}

impl TestSet for Ranges<'_> {
    fn scores(&self) -> &ScoreTable {
        &self.scores
    }

    fn crossings_mut(&mut self) -> &mut [i32] {
        &mut self.scores.crossings
    }

    fn begin_round(
        &mut self,
        _round: usize,
        groups: &GroupList,
        count: usize,
        weigh: Weigh,
        rng: &mut Stream,
    ) -> GroupList {
        self.record = self.record.min(self.scores.max());
        for (penalty, &score) in self.scores.penalties.iter_mut().zip(&self.scores.crossings) {
            *penalty = *penalty * RETAINED + PENALTY * f32::from(score as f32 >= self.record);
        }
        if count == 1 {
            return GroupList::even((0..groups.len() as u32).collect(), 1);
        }
        let costs = weigh(&self.scores).marginal_costs(&self.scores);
        let guides = draw(&costs, 2 * BLOCK, rng);
        let members: Vec<u32> =
            groups.iter().map(|group| group[rng.random_range(0..group.len())]).collect();
        by_ranges::cells(self.elements, &members, &guides, count, Cuts::Randomised, rng)
    }

    fn is_below(&mut self, bound: f32, _: usize, _: &GroupList, _: Weigh, _: &mut Stream) -> bool {
        self.scores.max() < bound
    }

    fn regions(&self, lists: Vec<GroupList>) -> Vec<Box<dyn Region + '_>> {
        let region = |mut groups: GroupList| -> Box<dyn Region + '_> {
            let (points, mut passing) = (groups.renumber(), Vec::new());
            self.elements.crossing(points.iter().copied(), &mut passing);
            let mut places = Vec::new();
            ones(passing).for_each(|range| places.push(range as u32));
            Box::new(ListedRegion { elements: self.elements, points, groups, places })
        };
        lists.into_iter().map(region).collect()
    }
}

struct ListedRegion<'a> {
    elements: &'a Elements,
    points: Vec<u32>,
    groups: GroupList,
    places: Vec<u32>,
}

impl Region for ListedRegion<'_> {
    fn points(&self) -> &[u32] {
        &self.points
    }

    fn groups(&self) -> &GroupList {
        &self.groups
    }

    fn places(&self) -> &[u32] {
        &self.places
    }

    fn neighbour_count(&self) -> usize {
        4
    }

    fn sample(&mut self, drawn: &[u32]) -> BitRows {
        let ranges: Vec<u32> = drawn.iter().map(|&at| self.places[at as usize]).collect();
        self.elements.select(&self.points, &ranges)
    }

    /// The members take turns to lend the centre their sides. So the distance to it estimates the
    /// mean distance to the members.
    fn centres(&self, sides: &BitRows, groups: &[&[u32]]) -> BitRows {
        let mut centres = BitRows::new(groups.len(), sides.blocks);
        for (at, group) in groups.iter().enumerate() {
            let lenders = group.len().min(64);
            let turn = (0..64).step_by(lenders).fold(0_u64, |bits, bit| bits | 1 << bit);
            for lender in 0..lenders {
                let row = sides.row(group[lender * group.len() / lenders] as usize).as_flattened();
                let words = centres.row_mut(at).as_flattened_mut().iter_mut().zip(row);
                words.for_each(|(word, lent)| *word |= lent & turn << lender);
            }
        }
        centres
    }

    fn changes(&self, added: &[&[u32]], removed: &[&[u32]]) -> Vec<i32> {
        let (mut changes, mut crossed) = (vec![0; self.elements.range_count()], Vec::new());
        for (groups, step) in [(added, 1), (removed, -1)] {
            for group in groups {
                let members = group.iter().map(|&at| self.points[at as usize]);
                self.elements.crossing(members, &mut crossed);
                ones(crossed.iter().copied()).for_each(|range| changes[range] += step);
            }
        }
        self.places.iter().map(|&place| changes[place as usize]).collect()
    }
}
