//! The test set for a sample: 255 parallel hyperplanes along each of a few thousand directions.
//! With far fewer hyperplanes, a sample would be fitted to those alone.
//!
//! The hyperplanes of one direction cut space into 256 *bins*, so one byte gives a point's side of
//! them all. Two histograms, of all the points and of the chosen ones, give every excess.
//!
//! ```text
//! bin    0  |  1  |  2  |  3  | ... | 255
//!              u           v              3 − 1 = 2 hyperplanes lie between u and v
//! ```

use multiversion::multiversion;
use rand::RngExt;
use rayon::prelude::*;

use crate::construct::tuned::evaluation::relative_factor;
use crate::geometry::{Plane, PlaneSampler, PointSet, add_multiple, dot};
use crate::support::{Stream, parallel, random};

/// Tables are worked on in tiles of this many rows and columns, which stay in the cache. It affects only
/// the time.
const TILE: usize = 32;

/// With more, the lanes of [`distances_from`] could overflow.
pub(super) const MAX_DIRECTIONS: usize = 16_384;

struct PointBatch {
    len: usize,
    columns: Vec<[f64; BATCH]>,
}

impl PointBatch {
    fn of(points: &PointSet, members: &[u32]) -> Self {
        let column = |axis: usize| {
            let coordinate = |&point: &u32| points.scaled(point as usize)[axis];
            std::array::from_fn(|at| members.get(at).map_or(0.0, coordinate))
        };
        Self { len: members.len(), columns: (0..points.dimension()).map(column).collect() }
    }
}

struct BinnedDirection {
    normal: Plane,
    offsets: Offsets,
    /// How many of all the points lie in each bin, and how many of the chosen.
    all: [u32; BINS],
    chosen: [u32; BINS],
}

impl BinnedDirection {
    /// Each point's bin: the number of hyperplanes at or below it.
    fn bins(&self, batch: &PointBatch) -> [u8; BATCH] {
        let mut heights = [0.0; BATCH];
        for (&a, column) in self.normal.iter().zip(&batch.columns) {
            add_multiple(&mut heights, a, column);
        }
        self.offsets.ranks(&heights)
    }

    fn histogram(&self, batches: &[PointBatch]) -> [u32; BINS] {
        let mut counts = [0; BINS];
        for batch in batches {
            let bins = self.bins(batch);
            bins[..batch.len].iter().for_each(|&bin| counts[usize::from(bin)] += 1);
        }
        counts
    }

    /// The excess below each hyperplane.
    fn excesses(&self, share: f64) -> impl Iterator<Item = f64> {
        self.all.iter().zip(&self.chosen).scan((0, 0), move |below, (all, chosen)| {
            *below = (below.0 + all, below.1 + chosen);
            Some(f64::from(below.1) - share * f64::from(below.0))
        })
    }
}

pub(super) struct Directions<'a> {
    points: &'a PointSet,
    directions: Vec<BinnedDirection>,
    /// The share of the points that are chosen.
    share: f64,
}

impl<'a> Directions<'a> {
    pub fn new(
        points: &'a PointSet,
        sampler: &PlaneSampler,
        count: usize,
        chosen: &[u32],
        p: f64,
        rng: &mut Stream,
    ) -> Self {
        // The offsets are quantiles of a subset, large enough that a share p of it is eight points.
        let subset = (8.0 / p).clamp(1024.0, 65_536.0) as usize;
        let subset = random::distinct(points.len(), subset.min(points.len()), rng);
        let (ranks, seed) = (offset_ranks(subset.len(), p), rng.random());
        let mut others: Vec<u32> = (0..points.len() as u32).collect();
        chosen.iter().for_each(|&point| others[point as usize] = u32::MAX);
        others.retain(|&point| point != u32::MAX);
        let batches = [&others, chosen].map(|members| {
            members.chunks(BATCH).map(|chunk| PointBatch::of(points, chunk)).collect::<Vec<_>>()
        });
        let direction = |index: usize| {
            // A stream's name decides its numbers, so another name would change every sample.
            let rng = &mut random::substream(seed, "ruler", index);
            let (normal, phase) = (sampler.fresh(rng), rng.random::<f64>());
            let mut heights: Vec<f64> =
                subset.iter().map(|&point| dot(points.scaled(point), &normal)).collect();
            heights.sort_unstable_by(f64::total_cmp);
            let interpolate = |values: &[f64], place: f64| {
                let below = (place as usize).min(values.len() - 2);
                values[below] + (place - below as f64) * (values[below + 1] - values[below])
            };
            let mut offsets = [f64::INFINITY; BINS];
            for (at, offset) in offsets[..BINS - 1].iter_mut().enumerate() {
                *offset = interpolate(&heights, interpolate(&ranks, at as f64 + phase));
            }
            let offsets = Offsets::new(offsets);
            let empty = BinnedDirection { normal, offsets, all: [0; BINS], chosen: [0; BINS] };
            let [others, chosen] = batches.each_ref().map(|batches| empty.histogram(batches));
            BinnedDirection {
                all: std::array::from_fn(|bin| others[bin] + chosen[bin]),
                chosen,
                ..empty
            }
        };
        let directions = parallel::map(0..count, direction);
        Self { points, directions, share: chosen.len() as f64 / points.len() as f64 }
    }

    pub fn len(&self) -> usize {
        self.directions.len()
    }

    /// For each member in turn, its bin along every direction.
    pub fn bins(&self, members: &[u32]) -> Vec<u8> {
        let mut rows = vec![0; members.len() * self.len()];
        let batches = rows.chunks_mut(BATCH * self.len()).zip(members.chunks(BATCH));
        parallel::for_each(batches, |(rows, members)| {
            let batch = PointBatch::of(self.points, members);
            // Writing one byte of each row in turn would evict the rows from the cache.
            for (tile, directions) in self.directions.chunks(TILE).enumerate() {
                let columns: Vec<_> = directions.iter().map(|along| along.bins(&batch)).collect();
                for (at, row) in rows.chunks_mut(self.len()).enumerate() {
                    let bins = row[tile * TILE..].iter_mut().zip(&columns);
                    bins.for_each(|(bin, column)| *bin = column[at]);
                }
            }
        });
        rows
    }

    /// The tables of a `CandidateSet` whose members have these rows of bins. The distances are estimated from one
    /// direction in `thinning`, and so are exact for 1.
    pub fn tables(&self, rows: &[u8], thinning: usize) -> (Vec<f64>, Vec<f32>) {
        (self.costs(rows), distances(rows, self.len(), thinning))
    }

    /// For each row of bins, the sum of the excesses of the hyperplanes above its point.
    fn costs(&self, rows: &[u8]) -> Vec<f64> {
        let mut costs = vec![0.0; rows.len() / self.len()];
        let above_each_bin = |direction: &BinnedDirection| {
            let (mut sums, mut sum) = ([0.0; BINS], 0.0);
            for (partial, excess) in sums.iter_mut().zip(direction.excesses(self.share)) {
                (*partial, sum) = (sum, sum - excess);
            }
            sums.map(|partial| partial - sum)
        };
        for (tile, directions) in self.directions.chunks(TILE).enumerate() {
            let tables: Vec<_> = directions.iter().map(above_each_bin).collect();
            for (cost, row) in costs.iter_mut().zip(rows.chunks(self.len())) {
                let bins = row[tile * TILE..].iter().zip(&tables);
                *cost += bins.map(|(&bin, table)| table[usize::from(bin)]).sum::<f64>();
            }
        }
        costs
    }

    /// Records that the points with these indices into `rows` have been chosen, or dropped.
    pub fn record(&mut self, rows: &[u8], changes: impl Iterator<Item = (usize, bool)>) {
        let length = self.len();
        for (at, is_chosen) in changes {
            for (direction, &bin) in self.directions.iter_mut().zip(&rows[at * length..]) {
                let count = &mut direction.chosen[usize::from(bin)];
                *count = if is_chosen { *count + 1 } else { *count - 1 };
            }
        }
    }
}

/// The L1 distance between every two rows of `bins`, which have this length, from the first of `thinning` equal parts
/// of each.
fn distances(bins: &[u8], length: usize, thinning: usize) -> Vec<f32> {
    let count = bins.len() / length;
    let mut matrix = vec![0.0; count * count];
    let strips = matrix.par_chunks_mut(TILE * count).zip(bins.par_chunks(TILE * length));
    // The strips of a triangle differ in length, so each is a task of its own.
    strips.enumerate().with_max_len(1).for_each(|(strip, (rows, strip_bins))| {
        for (tile, others) in bins.chunks(TILE * length).enumerate().take(strip + 1) {
            for (row, point) in rows.chunks_mut(count).zip(strip_bins.chunks(length)) {
                distances_from(point, others, thinning, &mut row[tile * TILE..]);
            }
        }
    });
    for strip in (0..count).step_by(TILE) {
        for column in strip + TILE..count {
            for row in strip..strip + TILE {
                matrix[row * count + column] = matrix[column * count + row];
            }
        }
    }
    matrix
}

/// The gaps are summed in 16-bit lanes, which fill a vector where the plain loop uses a quarter of it.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn distances_from(point: &[u8], others: &[u8], thinning: usize, distances: &mut [f32]) {
    let (blocks, rest) = point[..point.len() / thinning].as_chunks::<64>();
    for (other, distance) in others.chunks_exact(point.len()).zip(distances) {
        let (mut even, mut odd, mut gaps) = ([0_u16; 32], [0_u16; 32], [0_u8; 64]);
        for (a, b) in blocks.iter().zip(other.as_chunks::<64>().0) {
            for at in 0..64 {
                gaps[at] = a[at].abs_diff(b[at]);
            }
            for (lane, &pair) in gaps.as_chunks().0.iter().enumerate() {
                even[lane] = even[lane].wrapping_add(u16::from_le_bytes(pair) & 255);
                odd[lane] = odd[lane].wrapping_add(u16::from_le_bytes(pair) >> 8);
            }
        }
        let mut sum = 0_u32;
        for lane in 0..32 {
            sum = sum.wrapping_add(u32::from(even[lane]) + u32::from(odd[lane]));
        }
        for (a, b) in rest.iter().zip(&other[64 * blocks.len()..]) {
            sum += u32::from(a.abs_diff(*b));
        }
        *distance = (sum * thinning as u32) as f32;
    }
}

/// Ranks among `count` points, with one hyperplane to go between each two consecutive ranks. They
/// are dense where the relative error varies most, which for p = 1/2 is the middle.
fn offset_ranks(count: usize, p: f64) -> Vec<f64> {
    let density = |gap: usize| {
        let share = (gap + 1) as f64 / count as f64;
        let weight = relative_factor(p, share) * relative_factor(p, share);
        weight * libm::pow(weight * share * (1.0 - share), 0.75)
    };
    let densities: Vec<f64> = (0..count - 1).map(density).collect();
    let step = densities.iter().sum::<f64>() / (BINS - 1) as f64;
    let (mut ranks, mut reached) = (Vec::new(), 0.0);
    for (gap, density) in densities.into_iter().enumerate() {
        while (ranks.len() as f64) * step < reached + density {
            ranks.push(gap as f64 + (ranks.len() as f64 * step - reached) / density);
        }
        reached += density;
    }
    ranks.resize(BINS, (count - 1) as f64);
    ranks
}

/// The bins along one direction: as many as a byte tells apart.
pub(super) const BINS: usize = 256;

/// Points are binned this many at a time, while a direction's offsets are in the cache. It affects only the
/// time.
pub(super) const BATCH: usize = 256;

/// The cells of the table that starts the search for a bin: eight for each bin. It affects only the time.
const CELLS: usize = 2048;

pub(super) struct Offsets {
    /// Ascending. The last is infinite, and only pads the list.
    heights: [f64; BINS],
    cells_per_unit: f64,
    /// For each cell, the number of heights in the cells before it.
    before: [u8; CELLS],
    steps: u32,
}

impl Offsets {
    pub fn new(heights: [f64; BINS]) -> Self {
        let cells_per_unit = CELLS as f64 / (heights[BINS - 2] - heights[0]);
        let mut offsets = Self { heights, cells_per_unit, before: [0; CELLS], steps: 0 };
        let mut counts = [0_u8; CELLS];
        heights[..BINS - 1].iter().for_each(|&height| counts[offsets.cell(height)] += 1);
        for cell in 1..CELLS {
            offsets.before[cell] = offsets.before[cell - 1] + counts[cell - 1];
        }
        offsets.steps = u8::BITS - counts.into_iter().fold(0, u8::max).leading_zeros();
        offsets
    }

    /// The cell of a height, which never falls as the height rises, whatever the rounding.
    #[inline(always)]
    fn cell(&self, height: f64) -> usize {
        /// Adding this leaves a small number's whole part in the low bits.
        const SHIFT: f64 = (1_u64 << 52) as f64;
        let place = (height - self.heights[0]) * self.cells_per_unit;
        let place = if place > 0.0 { place } else { 0.0 };
        let place = if place < (CELLS - 1) as f64 { place } else { (CELLS - 1) as f64 };
        (place + SHIFT).to_bits() as usize % CELLS
    }

    /// For each height, the number of hyperplanes at or below it.
    pub fn ranks(&self, heights: &[f64; BATCH]) -> [u8; BATCH] {
        ranks(self, heights)
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn ranks(offsets: &Offsets, heights: &[f64; BATCH]) -> [u8; BATCH] {
    let (mut cells, mut ranks) = ([0_u16; BATCH], [0_u8; BATCH]);
    for (cell, &height) in cells.iter_mut().zip(heights) {
        *cell = offsets.cell(height) as u16;
    }
    for (rank, &cell) in ranks.iter_mut().zip(&cells) {
        *rank = offsets.before[usize::from(cell) % CELLS];
    }
    // The binary searches advance together, so that none waits for its last comparison.
    for step in (0..offsets.steps).rev().map(|power| 1_u8 << power) {
        for (rank, &height) in ranks.iter_mut().zip(heights) {
            let is_above = offsets.heights[usize::from(rank.saturating_add(step - 1))] <= height;
            *rank = rank.wrapping_add(u8::from(is_above) * step);
        }
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_are_those_of_a_plain_sum_up_to_the_most_directions() {
        let rng = &mut random::stream(1, "bins");
        for (length, thinning) in [(32, 1), (96, 4), (736, 1), (736, 4), (MAX_DIRECTIONS, 1)] {
            let rows =
                [vec![0; length], vec![255; length], (0..length).map(|_| rng.random()).collect()];
            let gaps = |a: &[u8], b: &[u8]| {
                a.iter()
                    .zip(b)
                    .map(|(a, b)| f32::from(a.abs_diff(*b)))
                    .take(length / thinning)
                    .sum::<f32>()
            };
            let expected =
                rows.iter().flat_map(|a| rows.iter().map(|b| gaps(a, b) * thinning as f32));
            assert_eq!(distances(&rows.concat(), length, thinning), Vec::from_iter(expected));
        }
    }

    #[test]
    fn ranks_are_those_of_a_scan_however_the_offsets_are_spread() {
        let spreads: [fn(f64) -> f64; 4] = [|x| x, |x| x.powi(9), |x| (x / 50.0).floor(), |_| 1.0];
        for spread in spreads {
            let mut list: [f64; BINS] = std::array::from_fn(|at| spread(at as f64 - 100.0));
            list[BINS - 1] = f64::INFINITY;
            for shift in [-300.0, -100.5, -100.0, -99.9, 0.0] {
                let heights = std::array::from_fn(|at| spread(at as f64 + shift) + shift / 1e3);
                let scan = |height| list.iter().filter(|&&offset| offset <= height).count() as u8;
                assert_eq!(Offsets::new(list).ranks(&heights), heights.map(scan));
            }
        }
    }
}
