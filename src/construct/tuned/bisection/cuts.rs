//! Where a cell is cut, also if some of its points are far further out than the rest.

use rand::RngExt;

use crate::construct::tuned::evaluation::{WORD, sides_at};
use crate::geometry::{Plane, add_multiple, dot, median_size};
use crate::structure::ones;
use crate::support::{Stream, select_by};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cuts {
    /// In the middle, along the best direction.
    Best,
    /// Straying at random from both, so that each call puts the borders of the cells elsewhere.
    Randomised,
}

impl Cuts {
    /// How many of a cell's `count` final cells, two or more, go below the cut.
    pub(super) fn lower_cells(self, count: usize, rng: &mut Stream) -> usize {
        match self {
            Self::Best => count / 2,
            Self::Randomised => rng.random_range(count.div_ceil(3)..=2 * count / 3),
        }
    }
}

/// An outlier is more than this many median deviations from the median along some axis. Set by trial;
/// halved or doubled: 0 %, −1 % (partition with far points).
const OUTLIER: f64 = 5.0;

/// The positions that are not outliers.
pub(super) fn inliers<'a>(positions: &[&'a [f64]]) -> Vec<&'a [f64]> {
    let mut inliers = positions.to_vec();
    for axis in 0..positions[0].len() {
        let mut values: Vec<f64> = positions.iter().map(|position| position[axis]).collect();
        let median = *select_by(&mut values, positions.len() / 2, f64::total_cmp);
        let limit = OUTLIER * median_size(values.into_iter().map(|value| value - median));
        inliers.retain(|position| (position[axis] - median).abs() <= limit);
    }
    inliers
}

/// The first principal component of the points' sides, taken as vectors of 0s and 1s. It varies
/// along the cell's longest extent, as counted in hyperplanes.
pub(super) struct PrincipalComponent<'a> {
    /// The hyperplanes that cross the cell.
    pub crossing: Vec<&'a Plane>,
    /// Some of those, and the coefficient of each in the component.
    used: Vec<&'a Plane>,
    loadings: Vec<f64>,
}

impl<'a> PrincipalComponent<'a> {
    /// From a sample of the cell's positions. `None` if too few hyperplanes cross the sample.
    pub fn new(positions: &[&[f64]], planes: &[&'a Plane]) -> Option<Self> {
        /// The fewest hyperplanes from which a cut among outliers is chosen. Set by trial; halved or
        /// doubled: 0 %, 0 % (partition with far points).
        const MIN_PLANES: usize = 8;
        /// The most hyperplanes from which a cut among outliers is chosen. Set by trial; halved or doubled:
        /// +1 %, +2 % (partition with far points).
        const MAX_PLANES: usize = 192;
        /// The most of a cell's points on which their sides are compared. Set by trial; halved or doubled:
        /// +1 %, 0 % (partition with far points).
        const MAX_POSITIONS: usize = 64;
        /// The steps of power iteration, which are too few to overflow. Set by trial; halved or doubled:
        /// 0 %, 0 % (partition).
        const STEPS: usize = 10;
        let (d, all, mut crossing) = (positions[0].len(), positions.concat(), Vec::new());
        for planes in planes.chunks(WORD) {
            let sides = sides_at(&all, d, planes);
            let crossed = sides.iter().fold(0, |crossed, word| crossed | word ^ sides[0]);
            crossing.extend(ones([crossed]).map(|at| planes[at]));
        }
        if crossing.len() < MIN_PLANES {
            return None;
        }
        let used: Vec<&Plane> =
            crossing.iter().step_by(crossing.len().div_ceil(MAX_PLANES)).copied().collect();
        let sample = Vec::from_iter(
            positions.iter().step_by(positions.len().div_ceil(MAX_POSITIONS)).copied(),
        )
        .concat();
        let mut rows: Vec<Vec<f64>> = Vec::new();
        for planes in used.chunks(WORD) {
            let sides = sides_at(&sample, d, planes);
            rows.extend((0..planes.len()).map(|at| {
                let mean = sides.iter().map(|word| word >> at & 1).sum::<u64>() as f64
                    / sides.len() as f64;
                sides.iter().map(|word| f64::from((word >> at & 1) as u8) - mean).collect()
            }));
        }
        let mut loadings: Vec<f64> = (0..rows.len()).map(|row| 1.0 / (row + 1) as f64).collect();
        for _ in 0..STEPS {
            let mut sums = vec![0.0; rows[0].len()];
            rows.iter().zip(&loadings).for_each(|(row, &a)| add_multiple(&mut sums, a, row));
            loadings = rows.iter().map(|row| dot(row, &sums)).collect();
        }
        Some(Self { crossing, used, loadings })
    }

    /// The component's value at each of the positions, which have d coordinates.
    pub fn at(&self, positions: &[f64], d: usize) -> Vec<f64> {
        let mut values = vec![0.0; positions.len() / d];
        for (planes, loadings) in self.used.chunks(WORD).zip(self.loadings.chunks(WORD)) {
            // For each four hyperplanes, the sum for each way to lie below some of them.
            let sums = |four: &[f64]| -> [f64; 16] {
                let mut sums = [0.0; 16];
                (1..1 << four.len()).for_each(|bits: usize| {
                    sums[bits] = sums[bits & (bits - 1)] + four[bits.trailing_zeros() as usize]
                });
                sums
            };
            let tables: Vec<_> = loadings.chunks(4).map(sums).collect();
            for (value, word) in values.iter_mut().zip(sides_at(positions, d, planes)) {
                let terms = tables
                    .iter()
                    .enumerate()
                    .map(|(at, sums)| sums[(word >> (4 * at)) as usize % 16]);
                *value += terms.sum::<f64>();
            }
        }
        values
    }
}
