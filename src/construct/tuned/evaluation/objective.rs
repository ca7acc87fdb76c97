//! The score of a hyperplane: the groups that it crosses, or a sample's error below it.

use std::borrow::Borrow;

use multiversion::multiversion;

use crate::construct::tuned::group_list::GroupList;
use crate::geometry::{Plane, PointSet};
use crate::support::parallel;

/// This many hyperplanes are scored at once, one for each bit of a word.
pub(crate) const WORD: usize = 64;

/// A structure, as far as the scores of hyperplanes depend on it.
pub(crate) enum Objective<'a> {
    /// The score is the number of groups with points on both sides.
    Crossing {
        groups: &'a GroupList,
        /// For each point, the groups that contain it.
        memberships: GroupList,
    },
    /// The score is |excess| × [`relative_factor`]. The *excess* of a halfspace is the number of
    /// its chosen points minus `share` times the number of all its points.
    Discrepancy { is_chosen: &'a [bool], share: f64, p: f64 },
}

impl<'a> Objective<'a> {
    pub fn of_groups(groups: &'a GroupList, point_count: usize) -> Self {
        Self::Crossing { groups, memberships: groups.inverse(point_count) }
    }

    pub fn of_sample(is_chosen: &'a [bool], p: f64) -> Self {
        let share = is_chosen.iter().filter(|&&is| is).count() as f64 / is_chosen.len() as f64;
        Self::Discrepancy { is_chosen, share, p }
    }

    /// The chosen points are those of one colour. The score is half the discrepancy.
    pub fn of_coloring(is_chosen: &'a [bool]) -> Self {
        Self::Discrepancy { is_chosen, share: 0.5, p: 0.5 }
    }

    /// A sample has no groups.
    pub(super) fn group_count(&self) -> usize {
        if let Self::Crossing { groups, .. } = self { groups.len() } else { 0 }
    }

    /// The score of each hyperplane.
    pub fn scores_of(&self, points: &PointSet, planes: &[Plane]) -> Vec<f64> {
        let of_word =
            |planes: &[Plane]| self.scores(&sides(points, planes))[..planes.len()].to_vec();
        parallel::map(planes.chunks(WORD), of_word).concat()
    }

    /// The scores of the hyperplanes on which the points have these [`sides`].
    pub(super) fn scores(&self, sides: &[u64]) -> [f64; WORD] {
        match self {
            Self::Crossing { groups, .. } => {
                let crossing = |group: &[u32]| {
                    let first = sides[group[0] as usize];
                    group.iter().fold(0, |word, &member| word | sides[member as usize] ^ first)
                };
                bit_counts(groups.iter().map(crossing)).map(f64::from)
            }
            Self::Discrepancy { is_chosen, .. } => {
                let chosen = sides.iter().zip(*is_chosen).filter(|(_, is)| **is);
                let chosen = bit_counts(chosen.map(|(&word, _)| word));
                let all = bit_counts(sides.iter().copied());
                std::array::from_fn(|at| self.score(all[at], chosen[at]))
            }
        }
    }

    /// The score of a halfspace with `inside` points, and `count` crossed groups or chosen points.
    #[inline]
    pub(super) fn score(&self, inside: u32, count: u32) -> f64 {
        let (inside, count) = (f64::from(inside), f64::from(count));
        match self {
            Self::Crossing { .. } => count,
            Self::Discrepancy { is_chosen, share, p } => {
                let factor = relative_factor(*p, inside / is_chosen.len() as f64);
                (count - share * inside).abs() * factor
            }
        }
    }
}

/// Scales the excess of a halfspace with this share of the points into a relative error. The factor
/// is 1 if the smaller side holds a share of at most p, 1/2 if it holds 2p, and so on.
#[inline]
pub(crate) fn relative_factor(p: f64, share: f64) -> f64 {
    p / share.min(1.0 - share).max(p)
}

/// Whether 0 < `below` < `size`, so that a group of this size has points on both sides.
#[inline]
pub(super) fn is_crossed(below: u32, size: u32) -> bool {
    below.wrapping_sub(1) < size - 1
}

/// For each point, a bit for each of at most [`WORD`] hyperplanes that it lies below.
pub(super) fn sides(points: &PointSet, planes: &[Plane]) -> Vec<u64> {
    sides_at(points.all_scaled(), points.dimension(), planes)
}

/// The same for positions with d coordinates each.
pub(crate) fn sides_at(positions: &[f64], d: usize, planes: &[impl Borrow<Plane>]) -> Vec<u64> {
    let column = |axis: usize| {
        std::array::from_fn(|at| planes.get(at).map_or(0.0, |plane| plane.borrow()[axis]))
    };
    sides_on(positions, &(0..=d).map(column).collect::<Vec<_>>())
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn sides_on(coordinates: &[f64], columns: &[[f64; WORD]]) -> Vec<u64> {
    let d = columns.len() - 1;
    let mut sides = Vec::with_capacity(coordinates.len() / d);
    for point in coordinates.chunks(d) {
        let mut heights = columns[d];
        for (column, x) in columns.iter().zip(point) {
            heights.iter_mut().zip(column).for_each(|(height, a)| *height += a * x);
        }
        let mut word = 0;
        for (lane, &height) in heights.iter().enumerate() {
            word |= u64::from(height < 0.0).wrapping_shl(lane as u32);
        }
        sides.push(word);
    }
    sides
}

/// For each bit, the words in which it is set.
fn bit_counts(words: impl Iterator<Item = u64>) -> [u32; WORD] {
    let mut counts = [0; WORD];
    for mut word in words {
        while word != 0 {
            counts[word.trailing_zeros() as usize] += 1;
            word &= word - 1;
        }
    }
    counts
}
