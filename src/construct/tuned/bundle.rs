//! Hyperplanes in single precision: the sides of points on them, and the groups that they cross.

use multiversion::multiversion;

use super::bits::{BLOCK, Block, Rows, block, lanes_of};

/// What a group adds to a hyperplane's count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// One if the hyperplane parts it.
    Crossed,
    /// One if its only member lies below.
    Below,
}

#[derive(Clone)]
pub(super) struct Bundle {
    /// A column for each coefficient, the offset last.
    columns: Vec<Vec<f32>>,
}

impl Bundle {
    /// Fills the last block with hyperplanes that have nothing below them.
    pub fn new(mut columns: Vec<Vec<f32>>) -> Self {
        columns.iter_mut().for_each(|all| all.resize(all.len().next_multiple_of(BLOCK), 0.0));
        Self { columns }
    }

    pub fn select(&self, planes: &[u32]) -> Self {
        let pick = |column: &Vec<f32>| planes.iter().map(|&at| column[at as usize]).collect();
        Self::new(self.columns.iter().map(pick).collect())
    }

    fn blocks(&self) -> usize {
        self.columns[0].len() / BLOCK
    }

    /// For each point, the hyperplanes that it lies below.
    pub fn sides(&self, coordinates: &[f32]) -> Rows {
        let points: Vec<u32> = (0..(coordinates.len() / (self.columns.len() - 1)) as u32).collect();
        let (mut rows, mut sides) =
            (Rows::new(points.len(), self.blocks()), vec![[0; 4]; points.len()]);
        for at in 0..self.blocks() {
            fill(&self.columns, at, coordinates, &points, &mut sides);
            sides.iter().enumerate().for_each(|(point, own)| rows.row_mut(point)[at] = *own);
        }
        rows
    }

    /// For each hyperplane, what the first groups count for less what the second do.
    pub fn count(
        &self,
        coordinates: &[f32],
        [added, removed]: [&[&[u32]]; 2],
        rule: Rule,
    ) -> Vec<i32> {
        let mut counts = vec![0; self.blocks() * BLOCK];
        let mut is_read = vec![false; coordinates.len() / (self.columns.len() - 1).max(1)];
        if is_read.is_empty() {
            return counts;
        }
        let members = added.iter().chain(removed).copied().flatten();
        members.for_each(|&member| is_read[member as usize] = true);
        let points: Vec<u32> =
            (0..is_read.len() as u32).filter(|&at| is_read[at as usize]).collect();
        let mut sides = vec![[0; 4]; is_read.len()];
        for (at, counts) in counts.as_chunks_mut().0.iter_mut().enumerate() {
            fill(&self.columns, at, coordinates, &points, &mut sides);
            for (groups, step) in [(added, 1), (removed, -1)] {
                groups
                    .chunks(u8::MAX.into())
                    .for_each(|some| add(&sides, some, rule, step, counts));
            }
        }
        counts
    }
}

/// The sides of the listed points on one block of hyperplanes.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn fill(
    columns: &[Vec<f32>],
    block: usize,
    coordinates: &[f32],
    points: &[u32],
    sides: &mut [Block],
) {
    match columns.len() - 1 {
        1 => fill_in::<1>(columns, block, coordinates, points, sides),
        2 => fill_in::<2>(columns, block, coordinates, points, sides),
        3 => fill_in::<3>(columns, block, coordinates, points, sides),
        4 => fill_in::<4>(columns, block, coordinates, points, sides),
        5 => fill_in::<5>(columns, block, coordinates, points, sides),
        6 => fill_in::<6>(columns, block, coordinates, points, sides),
        7 => fill_in::<7>(columns, block, coordinates, points, sides),
        _ => fill_in::<8>(columns, block, coordinates, points, sides),
    }
}

#[inline(always)]
fn fill_in<const D: usize>(
    columns: &[Vec<f32>],
    at: usize,
    coordinates: &[f32],
    points: &[u32],
    sides: &mut [Block],
) {
    let parts = |axis: usize| columns[axis][at * BLOCK..][..BLOCK].as_chunks::<32>().0;
    let (normals, offsets): ([_; D], _) = (std::array::from_fn(parts), parts(D));
    for &point in points {
        let position: [f32; D] = coordinates.as_chunks().0[point as usize];
        // Signs are shifted into place, which needs no instruction that compilers fail to find.
        let mut signs = [0_u32; 32];
        for part in 0..8 {
            for (l, signs) in signs.iter_mut().enumerate() {
                let mut height = offsets[part][l];
                for axis in 0..D {
                    height += normals[axis][part][l] * position[axis];
                }
                *signs = *signs >> 4 | height.to_bits() & 1 << 31;
            }
        }
        let mut lanes = [0; 8];
        for l in 0..8 {
            lanes[l] = signs[l] >> 3 | signs[8 + l] >> 2 | signs[16 + l] >> 1 | signs[24 + l];
        }
        sides[point as usize] =
            block(|w| u64::from(lanes[2 * w]) | u64::from(lanes[2 * w + 1]) << 32);
    }
}

/// Adds `step` to the count of a block's hyperplanes for each of at most 255 groups.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn add(sides: &[Block], groups: &[&[u32]], rule: Rule, step: i32, counts: &mut [i32; BLOCK]) {
    const LOW_BITS: u32 = 0x0101_0101;
    // Four counts share a lane, a byte each.
    let mut sums = [[0_u32; 8]; 8];
    for group in groups {
        let (mut any, mut all) = ([0; 4], [if rule == Rule::Crossed { u64::MAX } else { 0 }; 4]);
        for &member in *group {
            let own = &sides[member as usize];
            (any, all) = (block(|w| any[w] | own[w]), block(|w| all[w] & own[w]));
        }
        let lanes = lanes_of(&block(|w| any[w] & !all[w]));
        for (bit, sum) in sums.iter_mut().enumerate() {
            for l in 0..8 {
                sum[l] = sum[l].wrapping_add(lanes[l] >> bit & LOW_BITS);
            }
        }
    }
    let sums = sums.as_flattened();
    for (byte, counts) in counts.as_chunks_mut::<64>().0.iter_mut().enumerate() {
        for l in 0..64 {
            counts[l] =
                counts[l].wrapping_add(((sums[l] >> (8 * byte) & 0xff) as i32).wrapping_mul(step));
        }
    }
}
