//! How much work a search gets. The figures are for [`REFERENCE_SIZE`] points at unit effort, where
//! twice the work gains about one per cent.

use crate::construct::tuned::kernels::BLOCK;
use crate::construct::tuned::space::REFERENCE_SIZE;

/// A region's moves see a sample that is this many times smaller than the ordinary section. Set by trial;
/// its effect is unmeasured.
const PLANES_PER_SAMPLED: usize = 8;

/// With more ordinary hyperplanes, distances on that sample might not fit 16 bits.
const MAX_PLANES: usize = PLANES_PER_SAMPLED << 15;

/// The sharpness of the weights at the start and at the end of the annealing. Set by trial; halved or
/// doubled: +4 %, +2 % (matching).
const SHARPNESS: [f32; 2] = [1.2, 2.5];

pub(super) struct Budget {
    /// The number of hyperplanes in each section of the test set, as `scores.rs` describes them.
    pub ordinary: usize,
    pub shallow: usize,
    pub peaks: usize,
    /// Multiplies the total weight of each band of shallow hyperplanes.
    pub band_emphasis: f32,
    /// At least two.
    pub annealing_rounds: usize,
    /// The rounds after those, which also climb to peaks.
    pub peak_rounds: usize,
    /// The hill climbs in each search for peaks.
    pub climbs: usize,
    /// One hyperplane in this many is above the top of the weights.
    pub above_top: usize,
    /// The sharpness of the weights at the start and at the end of the annealing.
    pub sharpness: [f32; 2],
    /// The number of hyperplanes that the moves in a region see, in whole blocks.
    pub sample_size: usize,
}

impl Budget {
    /// For `count` classes or pairs.
    pub fn for_classes(n: usize, d: usize, count: usize, effort: f64) -> Self {
        // Past d = 3 most hyperplanes pass each region, so a round costs more and gains less.
        let rounds = if d > 3 { [16.0, 8.0] } else { [22.0, 12.0] };
        Self::scaled(16_384, rounds, n, count, effort)
    }

    /// A tree should also be crossed little by shallow hyperplanes, so it alone tests those.
    pub fn for_tree(n: usize, has_tails: bool, effort: f64) -> Self {
        /// The most by which a tree's test set grows with √(n / 4,096). A million points reach it.
        const MAX_GROWTH: f64 = 16.0;
        // Many trees are nearly as good, and telling them apart takes a larger test set.
        let base = Self::scaled(32_768, [18.0, 6.0], n, n - 1, effort);
        // The more points, the fewer hyperplanes cross an edge, and the fewer of those are shallow.
        let growth = (n as f64 / REFERENCE_SIZE as f64).sqrt().clamp(1.0, MAX_GROWTH);
        let ordinary = ((base.ordinary as f64 * growth.sqrt()) as usize).min(MAX_PLANES);
        let band_emphasis = growth as f32;
        let shallow = (ordinary as f32 * band_emphasis.sqrt()) as usize / 4;
        // A large set with many scales starts further from its best tree. Half as many rounds again gain a tenth.
        let more = if has_tails { growth.min(1.5) } else { 1.0 };
        let annealing_rounds = (base.annealing_rounds as f64 * more) as usize;
        Self { ordinary, shallow, peaks: ordinary / 32, band_emphasis, annealing_rounds, ..base }
    }

    /// For `count` groups of n elements, with so many listed ranges.
    pub fn for_ranges(n: usize, count: usize, ranges: usize, effort: f64) -> Self {
        /// The work of all the rounds, where one range in one round costs 1. Set by trial; halved or
        /// doubled: +2 %, 0 % (matching of ranges).
        const WORK: f64 = 12e6;
        /// The most ranges that a region's moves see. Set by trial; halved or doubled: 0 %, +1 % (matching
        /// of ranges).
        const SAMPLE: usize = 1024;
        // Pairs and edges settle in fewer rounds than classes, and tiny sets sooner than others.
        let per_element = if 3 * count > n { 40 } else { 16 };
        // Many ranges on few elements are much alike, as the halfspaces of a few points are. With weights twice as sharp,
        // 50 points in d = 3 then reach the same figures with a sixth of the work.
        let is_dense = ranges > 64 * n;
        let work = if is_dense { WORK.min(4e4 * n as f64) } else { WORK };
        let affordable = work / (ranges + per_element * n) as f64;
        let rounds = affordable.clamp(24.0, 1000.0).min(20.0 * n as f64) * effort;
        Self {
            ordinary: ranges,
            shallow: 0,
            peaks: 0,
            band_emphasis: 0.0,
            annealing_rounds: (rounds as usize).max(2),
            // It judges the moves of the last annealing round.
            peak_rounds: 1,
            climbs: 0,
            above_top: usize::MAX,
            sharpness: SHARPNESS.map(|it| if is_dense { 2.0 * it } else { it }),
            sample_size: SAMPLE.min(4 * ranges).next_multiple_of(BLOCK),
        }
    }

    /// Scales the hyperplanes, and the annealing and peak rounds, to the input and the effort.
    fn scaled(planes: usize, rounds: [f64; 2], n: usize, groups: usize, effort: f64) -> Self {
        /// The fewest hyperplanes in a test set: four blocks. Set by trial; its effect is unmeasured.
        const MIN_PLANES: usize = 1024;
        /// More hyperplanes than this for each group tell nothing new. Set by trial; halved or doubled:
        /// +1 %, −2 % (partition).
        const PLANES_PER_GROUP: usize = 64;
        /// The hill climbs in one search for peaks, at the reference size. Set by trial; halved or doubled:
        /// +1 %, −1 % (matching).
        const CLIMBS: usize = 160;
        /// Fewer climbs would not find the peaks, so the peak rounds are dropped. Set by trial; its effect
        /// is unmeasured.
        const MIN_CLIMBS: usize = 16;
        // The test set and the rounds each grow by √effort. Where the test set cannot, the rounds
        // make up for it.
        let breadth = effort.sqrt().clamp(0.25, 8.0);
        let useful = (PLANES_PER_GROUP * groups).clamp(MIN_PLANES, planes);
        let ordinary = ((useful as f64 * breadth) as usize).max(MIN_PLANES);
        // Each climb starts with a pass over all the points, so large sets get fewer.
        let climbs = (CLIMBS * ordinary / planes * REFERENCE_SIZE / n.max(REFERENCE_SIZE)).min(n);
        // Large sets get fewer rounds to save time, and tiny ones since they settle sooner.
        let scale =
            libm::pow(REFERENCE_SIZE as f64 / n as f64, 0.3).min(1.0).min(0.1 + n as f64 / 256.0);
        let [annealing, peak] =
            rounds.map(|count| (count * scale * effort / breadth).ceil() as usize);
        Self {
            ordinary,
            shallow: 0,
            peaks: ordinary / 16,
            band_emphasis: 0.0,
            annealing_rounds: annealing.max(2),
            peak_rounds: if climbs < MIN_CLIMBS { 0 } else { peak },
            climbs,
            above_top: 512,
            sharpness: SHARPNESS,
            sample_size: (ordinary.next_multiple_of(BLOCK) / PLANES_PER_SAMPLED)
                .max(2 * BLOCK)
                .next_multiple_of(BLOCK),
        }
    }
}
