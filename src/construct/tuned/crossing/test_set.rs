//! What the rounds need of a test set. `halfspaces.rs` has that of points, and `ranges.rs` that of a
//! set system. In this folder a range is called a hyperplane too, and an element a point.

use super::scores::ScoreTable;
use super::weights::MultiplicativeWeights;
use crate::construct::tuned::group_list::GroupList;
use crate::construct::tuned::kernels::BitRows;
use crate::support::Stream;

/// Makes the weights of the present round from some scores.
pub(super) type Weigh<'a> = &'a dyn Fn(&ScoreTable) -> MultiplicativeWeights;

pub(super) trait TestSet: Sync {
    fn scores(&self) -> &ScoreTable;

    /// For each place, the number of groups that its hyperplane crosses.
    fn crossings_mut(&mut self) -> &mut [i32];

    /// Cuts the groups into `count` regions, and turns towards where the structure is weak. Returns
    /// the indices of each region's groups.
    fn begin_round(
        &mut self,
        round: usize,
        groups: &GroupList,
        count: usize,
        weigh: Weigh,
        rng: &mut Stream,
    ) -> GroupList;

    /// Whether the structure's crossing number is known, or very likely, to be below `bound`. It is
    /// then the highest of the scores.
    fn is_below(
        &mut self,
        bound: f32,
        round: usize,
        groups: &GroupList,
        weigh: Weigh,
        rng: &mut Stream,
    ) -> bool;

    /// The regions of these lists of groups. A few at once take less time than each alone.
    fn regions(&self, lists: Vec<GroupList>) -> Vec<Box<dyn Region + '_>>;
}

/// Some neighbouring groups, with the hyperplanes that pass them.
pub(super) trait Region {
    /// The points, in ascending order.
    fn points(&self) -> &[u32];

    /// Their members are indices into [`Self::points`].
    fn groups(&self) -> &GroupList;

    /// The places in the test set of the hyperplanes that may cross a group of these points.
    fn places(&self) -> &[u32];

    /// The number of other classes with which a class should exchange points.
    fn neighbour_count(&self) -> usize;

    /// Chooses a sample by its indices into [`Self::places`], and returns the points' sides on it.
    fn sample(&mut self, drawn: &[u32]) -> BitRows;

    /// For each group, the sides on that sample of a point at its centre.
    fn centres(&self, sides: &BitRows, groups: &[&[u32]]) -> BitRows;

    /// For each of [`Self::places`], the `added` groups that it crosses minus the `removed` ones.
    fn changes(&self, added: &[&[u32]], removed: &[&[u32]]) -> Vec<i32>;
}
