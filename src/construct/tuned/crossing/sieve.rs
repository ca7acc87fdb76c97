//! Drops the hyperplanes that pass far from a region, before they are mapped into its coordinates.
//!
//! In a large set few hyperplanes pass any one region, and finding them would take most of the
//! time. This test needs only one dot product in single precision for each.

use multiversion::multiversion;

use super::region::LocalRegion;
use crate::construct::tuned::group_list::GroupList;
use crate::construct::tuned::kernels::{BLOCK, CountRule};
use crate::construct::tuned::space::SearchSpace;
use crate::geometry::extent;
use crate::structure::ones;

/// Above the rounding error of a height in single precision, since all coordinates are below 1.
const SLACK: f64 = 1e-5;

/// If more than one hyperplane in this many is left, mapping all is quicker than picking those out. It
/// affects only the time.
const MIN_REDUCTION: usize = 3;

/// This many regions share one pass over the hyperplanes, which do not fit the cache. It affects only the time.
pub(super) const TOGETHER: usize = 8;

pub(super) struct Sieve {
    /// For each block of hyperplanes, each of their coefficients. The normals have length 1.
    blocks: Vec<[f32; BLOCK]>,
}

impl Sieve {
    pub fn new(columns: &[Vec<f64>]) -> Self {
        let mut squares = vec![0.0; columns[0].len()];
        for column in &columns[..columns.len() - 1] {
            squares.iter_mut().zip(column).for_each(|(square, a)| *square += a * a);
        }
        // The zero hyperplane turns into NaN, and so is never near.
        let factors: Vec<f64> = squares.iter().map(|square| 1.0 / square.sqrt()).collect();
        let mut blocks = Vec::new();
        for (block, factors) in factors.as_chunks::<BLOCK>().0.iter().enumerate() {
            for values in columns.iter().map(|column| &column.as_chunks::<BLOCK>().0[block]) {
                blocks.push(std::array::from_fn(|at| (values[at] * factors[at]) as f32));
            }
        }
        Self { blocks }
    }

    /// As [`LocalRegion::new`] for crossings, for each of up to [`TOGETHER`] regions, with the `columns` from which the
    /// sieve was made.
    pub fn regions(
        &self,
        space: &SearchSpace,
        regions: Vec<GroupList>,
        columns: &[Vec<f64>],
    ) -> Vec<LocalRegion> {
        let blocks = self.blocks.chunks(columns.len());
        let is_worth_it = |(centre, radius): &(Vec<f32>, f32)| {
            ones(near_in_block(&self.blocks[..columns.len()], centre, *radius)).count()
                * MIN_REDUCTION
                <= BLOCK
        };
        let ball =
            |groups: &GroupList| Some(ball_around(space, &groups.members)).filter(is_worth_it);
        let mut near: Vec<Option<(_, Vec<u64>)>> =
            regions.iter().map(|groups| Some((ball(groups)?, Vec::new()))).collect();
        for block in blocks {
            for ((centre, radius), bits) in near.iter_mut().flatten() {
                bits.extend(near_in_block(block, centre, *radius));
            }
        }
        let region = |(groups, near): (GroupList, Option<(_, Vec<u64>)>)| match near {
            Some((_, bits)) => with_only(space, groups, columns, bits),
            None => LocalRegion::new(space, groups, columns, CountRule::Crossed),
        };
        regions.into_iter().zip(near).map(region).collect()
    }
}

/// A region that is given only the hyperplanes whose bits are set.
fn with_only(
    space: &SearchSpace,
    groups: GroupList,
    columns: &[Vec<f64>],
    bits: Vec<u64>,
) -> LocalRegion {
    let places = places_of(&bits);
    let pick = |column: &Vec<f64>| {
        let mut picked = vec![0.0; places.len().next_multiple_of(BLOCK)];
        picked.iter_mut().zip(&places).for_each(|(a, &place)| *a = column[place as usize]);
        picked
    };
    let picked: Vec<Vec<f64>> = columns.iter().map(pick).collect();
    let mut region = LocalRegion::new(space, groups, &picked, CountRule::Crossed);
    region.places.iter_mut().for_each(|place| *place = places[*place as usize]);
    region
}

/// The [`ones`]. They are written eight at a time, some past a word's last, since a branch on their number would be
/// mispredicted for most words.
#[multiversion(targets("x86_64+avx2+popcnt+bmi1"))]
fn places_of(bits: &[u64]) -> Vec<u32> {
    let mut count = 0;
    for word in bits {
        count += word.count_ones() as usize;
    }
    let (mut places, mut start) = (vec![0; count + 8], 0);
    for (at, mut word) in bits.iter().copied().enumerate() {
        let end = start + word.count_ones() as usize;
        while start < end {
            for place in &mut places[start..start + 8] {
                *place = (64 * at as u32).wrapping_add(word.trailing_zeros());
                word &= word.wrapping_sub(1);
            }
            start += 8;
        }
        start = end;
    }
    places.truncate(count);
    places
}

/// The centre and the radius of a ball that holds the points.
fn ball_around(space: &SearchSpace, points: &[u32]) -> (Vec<f32>, f32) {
    let positions = || points.iter().map(|&point| space.points.scaled(point as usize));
    let middle = |axis: usize| {
        let (low, high) = extent(positions().map(|position| position[axis]));
        (low + high) / 2.0
    };
    let centre: Vec<f64> = (0..space.points.dimension()).map(middle).collect();
    let square = |x: &[f64]| x.iter().zip(&centre).map(|(x, c)| (x - c) * (x - c)).sum::<f64>();
    let radius = positions().map(square).fold(0.0, f64::max).sqrt() + SLACK;
    (centre.iter().map(|&x| x as f32).collect(), radius as f32)
}

/// A bit for each hyperplane of a block that meets the ball.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn near_in_block(block: &[[f32; BLOCK]], centre: &[f32], radius: f32) -> [u64; 4] {
    /// Multiplying by this gathers the lowest bit of each byte of a word in its highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let (mut heights, mut flags, mut bytes) = (block[centre.len()], [0; BLOCK], [0; BLOCK / 8]);
    for (values, x) in block.iter().zip(centre) {
        for at in 0..BLOCK {
            heights[at] += values[at] * x;
        }
    }
    for at in 0..BLOCK {
        flags[at] = u8::from(heights[at].abs() <= radius);
    }
    for (byte, &eight) in bytes.iter_mut().zip(flags.as_chunks().0) {
        *byte = (u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56) as u8;
    }
    std::array::from_fn(|word| u64::from_le_bytes(bytes.as_chunks().0[word]))
}
