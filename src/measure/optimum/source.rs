//! Where the ranges come from, and on which side of them each element lies.
//!
//! A set system lists its ranges, and so does a small point set. For a larger one they are drawn.

use std::borrow::Cow;
use std::collections::HashMap;

use multiversion::multiversion;
use rand::RngExt;

use crate::error::Result;
use crate::geometry::{AffineImage, Frame, Plane, PlaneSampler, PointSet, UNDERFLOW};
use crate::structure::{RangeSpace, SetSystem};
use crate::support::{Stream, parallel, random};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bounded {
    /// A spanning tree.
    Tree,
    /// Pairs that leave out at most one element.
    Matching,
    /// Disjoint groups of two or more elements each. They may leave out any number.
    Groups { count: usize, size: usize },
}

impl Bounded {
    /// The number of groups and their size, on n elements. A tree's groups are its edges.
    pub fn groups(self, n: usize) -> (usize, usize) {
        match self {
            Self::Tree => (n - 1, 2),
            Self::Matching => (n / 2, 2),
            Self::Groups { count, size } => (count, size),
        }
    }
}

/// The most pairs of a group that one range separates: those between its two halves.
pub(super) fn separated_pairs(size: usize) -> usize {
    size * size / 4
}

/// The ranges whose sides fill one word.
pub(super) const BLOCK: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Range {
    Listed(usize),
    Below(Plane),
}

pub(super) enum Source<'a> {
    /// Only these elements of the system take part.
    Listed(Cow<'a, SetSystem>, Vec<usize>),
    Drawn(Hyperplanes),
}

impl<'a> Source<'a> {
    /// `None` if there is nothing to cross.
    pub fn new(space: RangeSpace<'a>, bounded: Bounded, rng: &mut Stream) -> Result<Option<Self>> {
        let elements = without_twins(space, bounded);
        if elements.len() < 2 {
            return Ok(None);
        }
        Ok(match space {
            RangeSpace::Ranges(system) => Some(Self::Listed(Cow::Borrowed(system), elements)),
            RangeSpace::Points(points) => Self::of_points(&points.select(&elements), rng)?,
        })
    }

    fn of_points(points: &PointSet, rng: &mut Stream) -> Result<Option<Self>> {
        Ok(match SetSystem::of_few_halfspaces(points) {
            Some(system) => Some(Self::Listed(Cow::Owned(system), points.indices())),
            None => Hyperplanes::of(points, rng)?.map(Self::Drawn),
        })
    }

    pub fn element_count(&self) -> usize {
        match self {
            Self::Listed(_, elements) => elements.len(),
            Self::Drawn(hyperplanes) => hyperplanes.point_count(),
        }
    }

    /// Up to `count` ranges that are not among the `known` ones. Most drawn ones are near those.
    pub fn candidates(&self, known: &[Range], count: usize, rng: &mut Stream) -> Vec<Range> {
        match self {
            Self::Listed(system, _) => {
                let mut is_new = vec![true; system.range_count()];
                for range in known {
                    if let Range::Listed(index) = range {
                        is_new[*index] = false;
                    }
                }
                let chosen = random::distinct(is_new.len(), count.min(is_new.len()), rng);
                chosen.into_iter().filter(|&index| is_new[index]).map(Range::Listed).collect()
            }
            Self::Drawn(Hyperplanes { sampler, .. }) => {
                let seed = rng.random();
                let of_block = |block: usize| -> Vec<Range> {
                    let rng = &mut random::substream(seed, "candidates", block);
                    let draw = |at: usize| match known.get(rng.random_range(0..=known.len())) {
                        Some(Range::Below(parent)) if !at.is_multiple_of(8) => {
                            sampler.near(parent, rng)
                        }
                        _ => sampler.fresh(rng),
                    };
                    (0..BLOCK).map(draw).map(Range::Below).collect()
                };
                parallel::map(0..count / BLOCK, of_block).concat()
            }
        }
    }

    /// For each element, a bit for each range of the block that holds it. A range that is not
    /// certain to be one of this source's holds nothing.
    pub fn sides(&self, block: &[Range]) -> Vec<u64> {
        match self {
            Self::Listed(system, elements) => {
                let columns = columns(system, block);
                elements.iter().map(|&element| columns[element]).collect()
            }
            Self::Drawn(hyperplanes) => {
                let mut sides = vec![0; hyperplanes.point_count()];
                for (place, range) in block.iter().enumerate() {
                    if let Range::Below(plane) = range {
                        hyperplanes.mark_below(plane, 1 << place, &mut sides);
                    }
                }
                sides
            }
        }
    }
}

/// Transposes the rows of a block, 64 × 64 bits at a time.
fn columns(system: &SetSystem, block: &[Range]) -> Vec<u64> {
    let row = |range: &Range| match *range {
        Range::Listed(index) if index < system.range_count() => Some(index),
        _ => None,
    };
    let of_word = |word| system.incidence().columns_in_word(block.iter().map(row), word);
    (0..system.element_count().div_ceil(BLOCK)).flat_map(of_word).collect()
}

/// The elements that matter. *Twins* are elements that no range separates, such as copies of a
/// point. Some best tree joins twins to each other for nothing, so one of them is enough. Some best
/// matching pairs them up, so one is left of an odd number and none of an even number.
fn without_twins(space: RangeSpace, bounded: Bounded) -> Vec<usize> {
    if let Bounded::Groups { .. } = bounded {
        return (0..space.element_count()).collect();
    }
    let mut first_twins = vec![0; space.element_count()];
    match space {
        RangeSpace::Points(points) => {
            let order = points.sorted();
            for twins in order.chunk_by(|&a, &b| points.compare(a, b).is_eq()) {
                twins.iter().for_each(|&point| first_twins[point] = twins[0]);
            }
        }
        RangeSpace::Ranges(system) => {
            let ranges: Vec<_> = (0..system.range_count()).map(Range::Listed).collect();
            for block in ranges.chunks(BLOCK) {
                crate::support::progress::checkpoint();
                let (sides, mut parted) = (columns(system, block), HashMap::new());
                for (element, first) in first_twins.iter_mut().enumerate() {
                    if sides[element] != sides[*first] {
                        *first = *parted.entry((*first, sides[element])).or_insert(element);
                    }
                }
            }
        }
    }
    let mut counts = vec![0; first_twins.len()];
    first_twins.iter().for_each(|&first| counts[first] += 1);
    let is_kept = |count: usize| if bounded == Bounded::Tree { count > 0 } else { count % 2 == 1 };
    (0..counts.len()).filter(|&element| is_kept(counts[element])).collect()
}

pub(super) struct Hyperplanes {
    pub sampler: PlaneSampler,
    /// The scaled coordinates, axis by axis.
    columns: Vec<Vec<f64>>,
    /// For each axis, the whitened length that is scaled to 1.
    units: Vec<f64>,
    /// For each point, the most that a height is off by, over a hyperplane of norm 1.
    errors: Vec<f64>,
    has_far_points: bool,
}

impl Hyperplanes {
    /// `None` if the points coincide in floating point.
    pub fn of(points: &PointSet, rng: &mut Stream) -> Result<Option<Self>> {
        let frame = Frame::of(points);
        let (d, has_far_points) = (frame.dimension(), frame.is_of_bulk());
        if d == 0 {
            return Ok(None);
        }
        let AffineImage { coordinates, error, relative_error } = frame.affine_image();
        let points = PointSet::from_binary(d, coordinates)?;
        let norm = |point: &[f64]| point.iter().map(|x| x.abs()).sum::<f64>();
        let error_of = |point: &[f64]| {
            if has_far_points {
                error + (relative_error + 16.0 * f64::EPSILON) * norm(point)
            } else {
                // Scaled coordinates are below 1, and within twice the error of the true ones.
                2.0 * error + 16.0 * f64::EPSILON
            }
        };
        let column = |axis| points.all_scaled().iter().skip(axis).step_by(d).copied().collect();
        let mut sampler = PlaneSampler::new(&points, rng);
        sampler.has_tails = has_far_points;
        Ok(Some(Self {
            sampler,
            columns: (0..d).map(column).collect(),
            units: (0..d).map(|axis| points.unscale_length(axis, 1.0)).collect(),
            errors: points.iter().map(error_of).collect(),
            has_far_points,
        }))
    }

    pub fn point_count(&self) -> usize {
        self.errors.len()
    }

    /// Sets a bit in the word of each point below the hyperplane. It sets none if some point is so
    /// close that rounding may decide its side.
    pub fn mark_below(&self, plane: &Plane, bit: u64, words: &mut [u64]) {
        let d = self.columns.len();
        let (mut size, mut floor) = (plane.iter().map(|a| a.abs()).sum::<f64>(), 0.0);
        let mut is_in_reach = true;
        if self.has_far_points {
            size = plane.iter().zip(&self.units).map(|(a, unit)| a.abs() / unit).sum();
            floor = 16.0 * f64::EPSILON * plane[d].abs() + UNDERFLOW;
            is_in_reach = plane[d].abs() * d as f64 <= size * AffineImage::HORIZON;
        }
        if !(is_in_reach && mark_if_sure(self, plane, [size, floor], bit, words)) {
            words.iter_mut().for_each(|word| *word &= !bit);
        }
    }
}

/// False if some height is within its error, which is `size` times the point's, plus `floor`.
#[multiversion(targets("x86_64+avx2"))]
fn mark_if_sure(
    Hyperplanes { columns, errors, .. }: &Hyperplanes,
    plane: &Plane,
    [size, floor]: [f64; 2],
    bit: u64,
    words: &mut [u64],
) -> bool {
    const CHUNK: usize = 256;
    let mut sure = 0;
    for (chunk, words) in words.chunks_mut(CHUNK).enumerate() {
        let mut heights = [plane[columns.len()]; CHUNK];
        for (column, a) in columns.iter().zip(plane) {
            for (height, x) in heights.iter_mut().zip(&column[chunk * CHUNK..]) {
                *height += a * x;
            }
        }
        for ((word, height), error) in words.iter_mut().zip(&heights).zip(&errors[chunk * CHUNK..])
        {
            sure = usize::wrapping_add(sure, usize::from(height.abs() > size * error + floor));
            *word |= if *height < 0.0 { bit } else { 0 };
        }
    }
    sure == words.len()
}

/// Up to [`BLOCK`] ranges, with one bit of a word for each.
pub(super) struct Block {
    /// For each element, and then for the dummy if there is one, the ranges that hold it.
    pub holding: Vec<u64>,
    pub bonuses: u64,
}

impl Block {
    /// The sides of one range or more. `limit` is the c of a matching.
    pub fn new(source: &Source, ranges: &[Range], limit: Option<usize>) -> Self {
        let (mut holding, mut bonuses) = (source.sides(ranges), 0);
        if let Some(limit) = limit {
            let odd_limit = if limit % 2 == 1 { u64::MAX >> (BLOCK - ranges.len()) } else { 0 };
            bonuses = holding.iter().fold(odd_limit, |odd, word| odd ^ word);
            if holding.len() % 2 == 1 {
                holding.push(std::mem::take(&mut bonuses));
            }
        }
        Self { holding, bonuses }
    }
}

/// Several blocks, stored element by element.
pub(super) struct Sides {
    pub rows: Vec<Vec<u64>>,
    pub bonuses: Vec<u64>,
}

impl Sides {
    /// The sides of one block of ranges or more.
    pub fn new(source: &Source, blocks: &[&[Range]], limit: Option<usize>) -> Self {
        let (mut rows, mut bonuses) = (Vec::new(), Vec::new());
        for batch in blocks.chunks(32) {
            let batch = parallel::map(batch, |ranges| Block::new(source, ranges, limit));
            rows.resize_with(batch[0].holding.len(), || Vec::with_capacity(blocks.len()));
            for (element, row) in rows.iter_mut().enumerate() {
                row.extend(batch.iter().map(|block| block.holding[element]));
            }
            bonuses.extend(batch.iter().map(|block| block.bonuses));
        }
        Self { rows, bonuses }
    }
}
