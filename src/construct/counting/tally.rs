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

    /// Tests points one by one, exactly. `positions` are their scaled coordinates.
    pub fn test_each<const D: usize>(
        &mut self,
        query: &Query,
        members: &[u32],
        positions: impl Iterator<Item = [f64; D]>,
    ) {
        self.operations += members.len();
        for (&member, position) in members.iter().zip(positions) {
            let holds = query.surely_holds(&position).unwrap_or_else(|| query.holds(member));
            self.count += usize::from(holds);
            if self.goal == Goal::Report {
                self.found.extend(holds.then_some(member));
            }
        }
    }
}
