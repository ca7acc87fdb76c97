//! Sets of hyperplanes as rows of bits, and the loops that run over them.
//!
//! Lanes are independent and sums have a fixed order, so every CPU gives the same bits. The loops
//! are plain `for`s: an iterator that is not inlined would lose the vector instructions.

use multiversion::multiversion;

/// The hyperplanes in one vector of bits. Hyperplane 8j + l is bit j of the l-th group of 32.
pub(super) const BLOCK: usize = 256;

pub(super) type Block = [u64; 4];

/// Rows of one length, each with a bit for every hyperplane.
#[derive(Clone)]
pub(super) struct Rows {
    pub blocks: usize,
    bits: Vec<Block>,
}

impl Rows {
    pub fn new(count: usize, blocks: usize) -> Self {
        Self { blocks, bits: vec![[0; 4]; count * blocks] }
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[Block] {
        &self.bits[index.wrapping_mul(self.blocks)..][..self.blocks]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [Block] {
        &mut self.bits[index.wrapping_mul(self.blocks)..][..self.blocks]
    }
}

#[inline(always)]
pub(super) fn block(word: impl Fn(usize) -> u64) -> Block {
    [word(0), word(1), word(2), word(3)]
}

#[inline(always)]
pub(super) fn lanes_of(block: &Block) -> [u32; 8] {
    let mut lanes = [0; 8];
    for w in 0..4 {
        (lanes[2 * w], lanes[2 * w + 1]) = (block[w] as u32, (block[w] >> 32) as u32);
    }
    lanes
}

#[inline(always)]
fn count_ones(blocks: usize, word: impl Fn(usize, usize) -> u64) -> u32 {
    let mut sums = [0_u64; 4];
    for at in 0..blocks {
        sums = block(|w| sums[w].wrapping_add(u64::from(word(at, w).count_ones())));
    }
    sums[0].wrapping_add(sums[1]).wrapping_add(sums[2]).wrapping_add(sums[3]) as u32
}

/// The hyperplanes between two points.
#[inline]
pub(super) fn between(u: &[Block], v: &[Block], crossed: &mut [Block]) {
    for ((crossed, u), v) in crossed.iter_mut().zip(u).zip(v) {
        *crossed = block(|w| u[w] ^ v[w]);
    }
}

/// For each member, counts the hyperplanes of `if_below` that it lies below and those of
/// `if_above` that it lies above.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512vpopcntdq", "x86_64+avx2+popcnt"))]
pub(super) fn count_by_side(
    sides: &Rows,
    members: &[u32],
    [if_below, if_above]: [&[Block]; 2],
    counts: &mut Vec<i32>,
) {
    let (below, above) = (&if_below[..sides.blocks], &if_above[..sides.blocks]);
    counts.clear();
    for &member in members {
        let own = sides.row(member as usize);
        let word = |at: usize, w: usize| own[at][w] & below[at][w] | !own[at][w] & above[at][w];
        counts.push(count_ones(sides.blocks, word) as i32);
    }
}

/// The number of hyperplanes between each two of the first `count` rows, among their first
/// so many blocks, row by row.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512vpopcntdq", "x86_64+avx2+popcnt"))]
pub(super) fn distances(sides: &Rows, count: usize, blocks: usize) -> Vec<u16> {
    let mut table = vec![0; count * count];
    for u in 0..count {
        let own = &sides.row(u)[..blocks];
        for v in 0..u {
            let other = &sides.row(v)[..blocks];
            let distance = count_ones(blocks, |at, w| own[at][w] ^ other[at][w]) as u16;
            (table[u * count + v], table[v * count + u]) = (distance, distance);
        }
    }
    table
}
