//! A region with a sample of its hyperplanes, on which moves that change crossings are judged.
//!
//! The sample is drawn by weight, so that counting its bits foretells what a move will cost.

use super::bits::{BLOCK, Rows};
use super::bundle::Bundle;
use super::groups::Groups;
use super::potential::Potential;
use super::refinement::Scene;
use super::region::Region;
use super::weights::draw;
use crate::random::Stream;

const POOL_PER_SAMPLE: usize = 8;

/// Distances on the sample of a larger pool might not fit 16 bits.
pub(super) const MAX_POOL: usize = POOL_PER_SAMPLE << 15;

pub(super) struct Patch<'a> {
    pub region: &'a Region,
    pub groups: Groups,
    pub sample: Bundle,
    /// Of the region's points on the sample.
    pub sides: Rows,
    pub potential: Potential,
}

impl<'a> Patch<'a> {
    pub fn new(
        &Scene { region, pool, weighing, slopes, .. }: &Scene<'a>,
        rng: &mut Stream,
    ) -> Self {
        let own: Vec<f32> = region.planes.iter().map(|&at| slopes[at as usize]).collect();
        let size =
            (pool.sections[0].len() / POOL_PER_SAMPLE).max(2 * BLOCK).next_multiple_of(BLOCK);
        let drawn = draw(&own, size, rng);
        let step = |&at: &u32| weighing.step(pool, region.planes[at as usize] as usize);
        let potential =
            Potential::new(&drawn.iter().map(step).collect::<Vec<_>>(), weighing.rate());
        let sample = region.bundle.select(&drawn);
        let (sides, groups) = (sample.sides(&region.coordinates), region.groups.clone());
        Self { region, groups, sample, sides, potential }
    }
}
