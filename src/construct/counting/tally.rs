//! What a search has found so far, and what that cost.

use super::query::Query;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    Count,
    Report,
    /// The search may stop at its first point.
    Any,
}

pub(super) struct Tally {
    pub goal: Goal,
    pub count: usize,
    /// The points themselves, for [`Goal::Report`].
    pub found: Vec<u32>,
    /// Cells and points tested.
    pub operations: usize,
}

impl Tally {
    pub fn new(goal: Goal) -> Self {
        Self { goal, count: 0, found: Vec::new(), operations: 0 }
    }

    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.goal == Goal::Any && self.count > 0
    }

    #[inline(always)]
    pub fn add(&mut self, members: &[u32]) {
        self.count += members.len();
        if self.goal == Goal::Report {
            self.found.extend_from_slice(members);
        }
    }

    /// Adds a leaf's points. Those with a height below `low` are inside and number `sure`, those
    /// above `high` are outside, and `doubtful` ones lie between and are decided exactly.
    #[inline(always)]
    pub fn add_leaf<T: PartialOrd + Copy, const N: usize>(
        &mut self,
        query: &Query,
        members: &[u32],
        heights: impl FnOnce() -> [T; N],
        (low, high): (T, T),
        (sure, doubtful): (usize, usize),
    ) {
        self.operations += members.len();
        if self.goal == Goal::Report {
            let holds = |&(&member, height): &(&u32, T)| {
                height < low || (height <= high && query.holds(member))
            };
            for (member, _) in members.iter().zip(heights()).filter(holds) {
                self.add(&[*member]);
            }
            return;
        }
        self.count += sure;
        if doubtful > 0 {
            let heights = heights();
            // One unpredictable branch for each doubtful point, and none for the others.
            let is_doubtful = heights.map(|height| (low <= height) & (height <= high));
            let flagged = members.iter().zip(&is_doubtful).filter(|pair| *pair.1).take(doubtful);
            self.count += flagged.filter(|pair| query.holds(*pair.0)).count();
        }
    }
}
