//! The sum of exp(λ × score) over a sample of hyperplanes, and what a move would make of it.
//!
//! Adding an integer to a float's bits multiplies it by about a power of two: exactly so at whole
//! octaves, and linearly between. That is a convex exponential which costs one addition, can be
//! undone exactly, and is the same on every CPU.

use multiversion::multiversion;

use super::bits::{BLOCK, Block, lanes_of};

/// What doubles a float, when added to its bits.
pub(super) const OCTAVE: f32 = (1 << 23) as f32;

/// The most rows that one move may add, or remove: their balance has four bits.
pub(super) const MAX_ROWS: usize = 7;

/// Terms start this large, which leaves them far to fall.
const START: f32 = (1_u128 << 80) as f32;

pub(super) struct Potential {
    /// The bits of each hyperplane's term.
    levels: Vec<i32>,
    /// What one more crossing adds to them.
    steps: Vec<i32>,
    trial: Vec<i32>,
    total: f32,
    rate: f32,
}

impl Potential {
    /// For hyperplanes that were drawn by their slopes, so that a crossing of any costs alike at
    /// first. Each has its step, in octaves; `rate` is the usual one.
    pub fn new(steps: &[f32], rate: f32) -> Self {
        /// The golden ratio spreads the terms over an octave, and with them the bends.
        const GOLDEN: u32 = 0x9e37_79b9;
        let level = |(step, lane): (&f32, u32)| {
            ((START * (rate / step)).to_bits() + (lane.wrapping_mul(GOLDEN) >> 9)) as i32
        };
        let levels: Vec<i32> = steps.iter().zip(0..).map(level).collect();
        let steps: Vec<i32> = steps.iter().map(|step| (step * OCTAVE) as i32).collect();
        let mut trial = levels.clone();
        let total = total_after(&levels, &steps, [&[], &[]], &mut trial);
        Self { levels, steps, trial, total, rate }
    }

    /// Adds one to the score of the hyperplanes in each `added` row and takes one from those in
    /// as many `removed` rows, unless the sum would rise by `allowance` typical crossings or more.
    pub fn attempt(&mut self, added: &[&[Block]], removed: &[&[Block]], allowance: f32) -> bool {
        let total = total_after(&self.levels, &self.steps, [added, removed], &mut self.trial);
        let is_taken = total - self.total < allowance * self.rate * START;
        if is_taken {
            std::mem::swap(&mut self.levels, &mut self.trial);
            self.total = total;
        }
        is_taken
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn total_after(levels: &[i32], steps: &[i32], rows: [&[&[Block]]; 2], after: &mut [i32]) -> f32 {
    const LOW_BITS: u32 = 0x1111_1111;
    let mut sums = [[0.0_f32; 8]; 4];
    for block in 0..levels.len() / BLOCK {
        // Eight balances share a lane, each raised by 8 so that it cannot borrow from the next.
        let mut balances = [[8 * LOW_BITS; 8]; 4];
        for (at, added) in rows[0].iter().enumerate() {
            let (added, removed) = (lanes_of(&added[block]), lanes_of(&rows[1][at][block]));
            for (bit, balance) in balances.iter_mut().enumerate() {
                for l in 0..8 {
                    let (up, down) = (added[l] >> bit & LOW_BITS, removed[l] >> bit & LOW_BITS);
                    balance[l] = balance[l].wrapping_add(up).wrapping_sub(down);
                }
            }
        }
        let (balances, sums) = (balances.as_flattened_mut(), sums.as_flattened_mut());
        for part in block * 8..block * 8 + 8 {
            let (levels, steps) =
                (&levels.as_chunks::<32>().0[part], &steps.as_chunks::<32>().0[part]);
            let after = &mut after.as_chunks_mut::<32>().0[part];
            for l in 0..32 {
                let change = ((balances[l] & 15) as i32).wrapping_sub(8);
                balances[l] >>= 4;
                after[l] = levels[l].wrapping_add(change.wrapping_mul(steps[l]));
                sums[l] += f32::from_bits(after[l].max(FLOOR) as u32);
            }
        }
    }
    let eight: [f32; 8] =
        std::array::from_fn(|l| (sums[0][l] + sums[1][l]) + (sums[2][l] + sums[3][l]));
    eight.iter().sum()
}

/// Terms below 1 are lost in the sum. Held there, they cannot turn subnormal or negative.
const FLOOR: i32 = 1.0_f32.to_bits() as i32;
