//! Recursive bisection into cells of equal size that few random hyperplanes cross.
//!
//! A kd-tree cuts a cell across its longest side. Here length is measured by the hyperplanes that
//! cross the cell, so the cells follow any affine map of the points. Most of those hyperplanes run
//! across the cell's longest extent, and the cut is made parallel to them:
//!
//! ```text
//!      |  /  |    :   \   |
//!    +-|-/---|----:----\--|--+      | / \   hyperplanes that cross the cell
//!    | |/    |    :     \ |  |        :     the cut
//!    +-/-----|----:------\|--+
//! ```
//!
//! 1. Estimate the cell's mean and covariance C from a sample of its items.
//! 2. Keep the hyperplanes that meet the ellipsoid of C. Sum a aᵀ / (aᵀ C a) over their normals a,
//!    which gives the *metric* M.
//! 3. Find the leading eigenvector of M C by power iteration. It is the normal of the cut.
//! 4. Split the items by their height along it, and recurse with the hyperplanes that were kept.
//!
//! `cuts.rs` replaces steps 1 to 3 where far points make the covariance useless.

pub(super) mod by_ranges;
mod cuts;
mod reweighted;

use std::ops::Range;

use rand::RngExt;

pub(super) use self::cuts::Cuts;
use self::cuts::{PrincipalComponent, inliers};
pub(super) use self::reweighted::again;
use super::group_list::{GroupList, boundary};
use super::space::SearchSpace;
use crate::geometry::{MAX_DIMENSION, Plane, dot};
use crate::support::{Stream, parallel, random, select_by};

/// A cell's covariance is estimated from at most this many of its items. Set by trial; halved or doubled:
/// −1 %, −1 % (partition).
const MAX_SAMPLE: usize = 256;

/// A metric from fewer hyperplanes would be noise, so the cell uses its parent's. Set by trial; halved or
/// doubled: 0 %, 0 % (partition).
const MIN_PLANES: usize = 48;

/// The covariance is not used if more than one item in this many is an outlier. Set by trial; halved or
/// doubled: 0 %, 0 % (partition with far points).
const ITEMS_PER_OUTLIER: usize = 16;

/// The halves of a smaller cell are not worth a parallel task. It affects only the time.
const MIN_PARALLEL: usize = 512;

/// Cuts the points into `count` cells, whose sizes differ by one at most. Each cell ascends, and
/// consecutive cells tend to be neighbours.
pub(super) fn of_points(
    space: &SearchSpace,
    count: usize,
    effort: f64,
    rng: &mut Stream,
) -> GroupList {
    let planes = space.random_planes(guide_count(space, effort), rng);
    cells(space, space.points.all_scaled(), &planes, count, Cuts::Best, rng)
}

/// The hyperplanes that guide a bisection of the points. At a low effort the bisections take much of the time.
fn guide_count(space: &SearchSpace, effort: f64) -> usize {
    space.points.len().clamp(256, (8192.0 * effort.sqrt().clamp(0.25, 1.0)) as usize)
}

/// [`of_points`] for any `positions` in the space, guided by these hyperplanes.
pub(super) fn cells(
    space: &SearchSpace,
    positions: &[f64],
    planes: &[Plane],
    count: usize,
    cuts: Cuts,
    rng: &mut Stream,
) -> GroupList {
    let (d, has_tails, seed) = (space.points.dimension(), space.has_tails(), rng.random());
    let bisection = Bisection { d, positions, planes, count, cuts, has_tails, seed };
    let mut items: Vec<Item> =
        (0..(positions.len() / d) as u32).map(|index| Item { index, height: 0.0 }).collect();
    let identity: Vec<f64> = (0..d * d).map(|at| f64::from(at / d == at % d)).collect();
    bisection.cut(&mut items, 0..count, &Vec::from_iter(planes), &identity);
    let mut cells = GroupList::even(items.iter().map(|item| item.index).collect(), count);
    (0..count).for_each(|cell| cells.get_mut(cell).sort_unstable());
    cells
}

struct Bisection<'a> {
    d: usize,
    positions: &'a [f64],
    planes: &'a [Plane],
    /// The number of cells at the end.
    count: usize,
    cuts: Cuts,
    has_tails: bool,
    seed: u64,
}

struct Item {
    index: u32,
    /// Along the normal of the present cut.
    height: f64,
}

type Matrix<const D: usize> = [[f64; D]; D];

impl Bisection<'_> {
    fn position(&self, item: &Item) -> &[f64] {
        &self.positions[item.index as usize * self.d..][..self.d]
    }

    /// Orders `items` into these of the final cells. `planes` and `metric` are the parent's.
    fn cut(&self, items: &mut [Item], cells: Range<usize>, planes: &[&Plane], metric: &[f64]) {
        if cells.len() < 2 {
            return;
        }
        let mut rng =
            random::substream(self.seed, "cut", cells.start * (self.count + 1) + cells.end);
        let guess = &self.planes[rng.random_range(0..self.planes.len())];
        let (crossing, new_metric) = self.set_heights(items, planes, metric, guess);
        let metric = new_metric.as_deref().unwrap_or(metric);

        let lower_cells = self.cuts.lower_cells(cells.len(), &mut rng);
        let start_of = |cell: usize| boundary(self.positions.len() / self.d, self.count, cell);
        let (middle, is_large) = (cells.start + lower_cells, items.len() >= MIN_PARALLEL);
        let place = start_of(middle) - start_of(cells.start);
        select_by(items, place, |a, b| a.height.total_cmp(&b.height).then(a.index.cmp(&b.index)));
        let (low, high) = items.split_at_mut(place);
        let mut first = || self.cut(low, cells.start..middle, &crossing, metric);
        let mut second = || self.cut(high, middle..cells.end, &crossing, metric);
        if is_large {
            parallel::join(first, second)
        } else {
            (first(), second())
        };
    }

    /// Chooses the direction of a cut, and sets each item's height along it. Returns the
    /// hyperplanes that cross the cell, and the cell's metric if it has one.
    fn set_heights<'p>(
        &self,
        items: &mut [Item],
        planes: &[&'p Plane],
        inherited: &[f64],
        guess: &Plane,
    ) -> (Vec<&'p Plane>, Option<Vec<f64>>) {
        let sample = items.iter().step_by(items.len().div_ceil(MAX_SAMPLE));
        let mut sample: Vec<&[f64]> = sample.map(|item| self.position(item)).collect();
        if self.has_tails {
            let inliers = inliers(&sample);
            if (sample.len() - inliers.len()) * ITEMS_PER_OUTLIER <= sample.len() {
                sample = inliers;
            } else if let Some(component) = PrincipalComponent::new(&sample, planes) {
                let positions: Vec<f64> =
                    items.iter().flat_map(|item| self.position(item)).copied().collect();
                let heights = component.at(&positions, self.d);
                items.iter_mut().zip(heights).for_each(|(item, height)| item.height = height);
                return (component.crossing, None);
            }
        }
        let by_covariance = match self.d {
            2 => Self::by_covariance::<2>,
            3 => Self::by_covariance::<3>,
            4 => Self::by_covariance::<4>,
            5 => Self::by_covariance::<5>,
            6 => Self::by_covariance::<6>,
            7 => Self::by_covariance::<7>,
            _ => Self::by_covariance::<MAX_DIMENSION>,
        };
        by_covariance(self, items, &sample, planes, inherited, guess)
    }

    /// [`Self::set_heights`] by steps 1 to 3.
    fn by_covariance<'p, const D: usize>(
        &self,
        items: &mut [Item],
        sample: &[&[f64]],
        planes: &[&'p Plane],
        inherited: &[f64],
        guess: &Plane,
    ) -> (Vec<&'p Plane>, Option<Vec<f64>>) {
        let share = 1.0 / sample.len() as f64;
        let mean: [f64; D] =
            std::array::from_fn(|axis| sample.iter().map(|x| x[axis]).sum::<f64>() * share);
        let mut covariance = [[0.0; D]; D];
        for x in sample.iter().map(|x| &x[..D]) {
            add_square(&mut covariance, &std::array::from_fn(|axis| x[axis] - mean[axis]), share);
        }

        let normal = |plane: &Plane| -> [f64; D] { std::array::from_fn(|axis| plane[axis]) };
        let (mut crossing, mut variances, mut count) =
            (planes.to_vec(), vec![0.0; planes.len()], 0);
        for &plane in planes {
            let variance = dot(&normal(plane), &times(&covariance, &normal(plane)));
            let height = dot(&normal(plane), &mean) + plane[D];
            // A branch would be mispredicted often.
            (crossing[count], variances[count]) = (plane, variance);
            // A ball's squared radius is d + 2 times its variance along a line.
            count += usize::from(height * height < (D + 2) as f64 * variance);
        }
        let (has_metric, mut metric) = (count >= MIN_PLANES, [[0.0; D]; D]);
        crossing.truncate(if has_metric { count } else { 0 });
        for (plane, variance) in crossing.iter().zip(variances) {
            add_square(&mut metric, &normal(plane), 1.0 / variance);
        }
        if !has_metric {
            metric.as_flattened_mut().copy_from_slice(inherited);
        }

        let mut direction: [f64; D] = std::array::from_fn(|axis| guess[axis]);
        for _ in 0..if self.cuts == Cuts::Randomised { 3 } else { 12 } {
            let next = times(&metric, &times(&covariance, &direction));
            let length = next.iter().fold(0.0, |length, x| x.abs().max(length));
            if length.is_normal() {
                direction = next.map(|x| x / length);
            }
        }
        let positions = self.positions.as_chunks::<D>().0;
        for item in items {
            item.height = dot(&positions[item.index as usize], &direction);
        }
        (crossing, has_metric.then(|| metric.as_flattened().to_vec()))
    }
}

/// Adds `factor` × v vᵀ.
#[inline]
fn add_square<const D: usize>(matrix: &mut Matrix<D>, vector: &[f64; D], factor: f64) {
    for (row, x) in matrix.iter_mut().zip(vector) {
        row.iter_mut().zip(vector).for_each(|(entry, y)| *entry += factor * x * y);
    }
}

#[inline]
fn times<const D: usize>(matrix: &Matrix<D>, vector: &[f64; D]) -> [f64; D] {
    std::array::from_fn(|row| dot(&matrix[row], vector))
}
