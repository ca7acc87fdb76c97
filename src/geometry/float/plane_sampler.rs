//! Random hyperplanes through the points themselves, so that they follow any affine map of the set.
//!
//! 1. Choose d + 1 points: at random, or the nearest to a given hyperplane among a random few.
//! 2. Move each of the first d slightly towards or away from the last, the *apex*. Rounding would
//!    otherwise decide their sides.
//! 3. Take the hyperplane through the moved points, by Gram–Schmidt.
//! 4. If the apex is on it too, the points are degenerate: tilt it at random.
//!
//! The *height* of a point x over a hyperplane is `a · x + b`.

use rand::RngExt;

use super::linear::add_multiple;
use crate::geometry::{MAX_DIMENSION, PointSet};
use crate::support::{Stream, random, sorting};

/// The coefficients of `a · x + b` in scaled coordinates. Those past b are 0.
pub(crate) type Plane = [f64; MAX_DIMENSION + 1];

/// Hyperplanes pass through a sample of at most this many points, which stays in the cache.
const MAX_SAMPLED: usize = 1 << 14;

/// A hyperplane misses the points that it is drawn through by up to this share of the apex's
/// height.
const JITTER: f64 = 0.1;

/// Below this height the apex counts as on the hyperplane, and perhaps many other points are too.
const FLAT: f64 = 1e-12;

/// The size of the tilt that then separates them, well above the rounding error of an `f32`.
const TILT: f64 = 1e-4;

pub(crate) struct PlaneSampler {
    d: usize,
    /// In random order, and followed by 1.
    points: Vec<Plane>,
    /// The same, with a column for each axis.
    columns: Vec<Vec<f64>>,
    /// The most points that [`Self::near`] looks at.
    max_window: f64,
    /// Whether the points lie at many scales about the origin. A point is then near a hyperplane if
    /// its height is small beside the terms that add up to it, which no change of scale alters.
    pub has_tails: bool,
}

impl PlaneSampler {
    /// A sampler for a set of more points than dimensions.
    pub fn new(points: &PointSet, rng: &mut Stream) -> Self {
        let (n, d) = (points.len(), points.dimension());
        let lift = |point: usize| {
            let mut row = Plane::default();
            row[..d].copy_from_slice(points.scaled(point));
            row[d] = 1.0;
            row
        };
        let chosen = random::distinct(n, n.min(MAX_SAMPLED), rng);
        // The nearest of about n^(1/d) points is about as close to a hyperplane as neighbouring
        // points are to each other.
        let max_window = 4.0 * d as f64 * libm::pow(n as f64, 1.0 / d as f64);
        let max_window = max_window.min(chosen.len() as f64 / 2.0).max(d as f64 + 1.0);
        let points: Vec<Plane> = chosen.into_iter().map(lift).collect();
        let columns = (0..d).map(|axis| points.iter().map(|point| point[axis]).collect()).collect();
        Self { d, points, columns, max_window, has_tails: false }
    }

    /// A hyperplane close to d random points.
    pub fn fresh(&self, rng: &mut Stream) -> Plane {
        let mut corners = [0; MAX_DIMENSION + 1];
        corners[..=self.d].fill_with(|| rng.random_range(0..self.points.len()));
        self.through(&corners, rng)
    }

    /// A hyperplane that leaves about one point in `rarity` below it.
    pub fn shallow(&self, rarity: f64, rng: &mut Stream) -> Plane {
        let mut plane = self.fresh(rng);
        let window = self.window(rarity as usize + 1, rng);
        let (mut lowest, mut heights) = ([f64::INFINITY; 2], [0.0; 256]);
        for first in window.clone().step_by(heights.len()) {
            let heights = &mut heights[..256.min(window.end - first)];
            heights.fill(plane[self.d]);
            for (&a, column) in plane.iter().zip(&self.columns) {
                add_multiple(heights, a, &column[first..first + heights.len()]);
            }
            for &height in &*heights {
                if height < lowest[1] {
                    lowest = [lowest[0].min(height), lowest[0].max(height)];
                }
            }
        }
        plane[self.d] -= (lowest[0] + lowest[1]) / 2.0;
        plane
    }

    /// Hyperplane number `index` of a test set for a relative (p, ε)-approximation. If p < 1/2,
    /// every second one is shallow, and cuts off from p/4 to 1/2 of the points.
    pub fn for_share(&self, p: f64, index: usize, rng: &mut Stream) -> Plane {
        if p < 0.5 && index.is_multiple_of(2) {
            self.shallow(2.0 * libm::pow(2.0 / p, rng.random()), rng)
        } else {
            self.fresh(rng)
        }
    }

    /// A hyperplane close to `parent`, through the points of a random window that are nearest to
    /// it. The length of the window is random too, so that small and large steps both occur.
    pub fn near(&self, parent: &Plane, rng: &mut Stream) -> Plane {
        let least = 2.0 * (self.d + 1) as f64;
        let count = (least * libm::pow(self.max_window / least, rng.random())) as usize;
        let mut nearest = [(f64::INFINITY, 0); MAX_DIMENSION + 1];
        let nearest = &mut nearest[..=self.d];
        for point in self.window(count, rng) {
            let size = if self.has_tails { self.size(parent, point) } else { 1.0 };
            let gap = self.height(parent, point).abs() / size;
            if gap < nearest[self.d].0 {
                let place = nearest.iter().position(|other| gap < other.0).unwrap_or(self.d);
                nearest.copy_within(place..self.d, place + 1);
                nearest[place] = (gap, point);
            }
        }
        self.through(&std::array::from_fn(|at| nearest[at.min(self.d)].1), rng)
    }

    /// A random run of `count` of the sampled points, or all of them if they are fewer.
    fn window(&self, count: usize, rng: &mut Stream) -> std::ops::Range<usize> {
        let count = count.min(self.points.len());
        let first = rng.random_range(0..=self.points.len() - count);
        first..first + count
    }

    #[inline]
    fn height(&self, plane: &Plane, point: usize) -> f64 {
        dot(plane, &self.points[point], self.d)
    }

    /// The sum of the sizes of a height's terms.
    #[inline]
    fn size(&self, plane: &Plane, point: usize) -> f64 {
        plane[..=self.d].iter().zip(&self.points[point]).map(|(a, x)| (a * x).abs()).sum()
    }

    /// Steps 2 to 4, for d corners followed by the apex.
    fn through(&self, corners: &[usize; MAX_DIMENSION + 1], rng: &mut Stream) -> Plane {
        if self.has_tails {
            return self.through_at_any_scale(&corners[..=self.d], rng);
        }
        let (d, apex) = (self.d, &self.points[corners[self.d]]);
        let mut moved = |corner: usize| -> Plane {
            let (point, share) = (&self.points[corner], rng.random_range(-JITTER..JITTER));
            std::array::from_fn(|axis| point[axis] + share * (apex[axis] - point[axis]))
        };
        let origin = moved(corners[0]);
        let mut basis = [Plane::default(); MAX_DIMENSION];
        for at in 1..d {
            let corner = moved(corners[at]);
            let edge = std::array::from_fn(|axis| corner[axis] - origin[axis]);
            basis[at] = unit_across(&basis[1..at], edge, d);
        }
        let mut any =
            || std::array::from_fn(|at| if at < d { rng.random_range(-1.0..1.0) } else { 0.0 });
        let mut plane = unit_across(&basis[1..d], any(), d);
        if (dot(&plane, apex, d) - dot(&plane, &origin, d)).abs() < FLAT {
            plane.iter_mut().zip(any()).for_each(|(a, turn): (_, f64)| *a += TILT * turn);
            plane[d] = TILT * rng.random_range(-JITTER..JITTER);
        }
        plane[d] -= dot(&plane, &origin, d - 1);
        plane
    }

    /// The same with each corner missed in proportion to its own size. To move a corner towards a
    /// far one would carry the hyperplane away from all the points of its scale.
    fn through_at_any_scale(&self, corners: &[usize], rng: &mut Stream) -> Plane {
        let d = self.d;
        let units: Plane = std::array::from_fn(|axis| {
            let sizes = corners.iter().map(|&corner| self.points[corner][axis].abs());
            Some(sizes.fold(0.0, f64::max)).filter(|&unit| unit > 1e-100).unwrap_or(1.0)
        });
        let local = |&corner: &usize| -> Plane {
            std::array::from_fn(|axis| self.points[corner][axis] / units[axis])
        };
        let mut passed = [Plane::default(); MAX_DIMENSION];
        passed.iter_mut().zip(&corners[..d]).for_each(|(row, corner)| *row = local(corner));
        // The smallest is the origin, so that no difference loses it.
        sorting::sort_by(&mut passed[..d], |a, b| dot(a, a, d - 1).total_cmp(&dot(b, b, d - 1)));
        let mut basis = [Plane::default(); MAX_DIMENSION];
        for at in 1..d {
            let edge = std::array::from_fn(|axis| passed[at][axis] - passed[0][axis]);
            basis[at] = unit_across(&basis[1..at], edge, d);
        }
        let mut any = |count: usize| -> Plane {
            std::array::from_fn(|at| if at < count { rng.random_range(-1.0..1.0) } else { 0.0 })
        };
        let mut plane = unit_across(&basis[1..d], any(d), d);
        plane[d] = -dot(&plane, &passed[0], d - 1);
        plane.iter_mut().zip(units).for_each(|(a, unit)| *a /= unit);

        let (apex, turns) = (corners[d], any(d + 1));
        let share = self.height(&plane, apex).abs() / self.size(&plane, apex);
        if share > FLAT {
            // The offset moves even if it is 0, as it is for a hyperplane through the origin.
            let sizes = corners.iter().map(|&corner| self.size(&plane, corner));
            let least = sizes.filter(|&size| size > 0.0).fold(f64::INFINITY, f64::min);
            plane[d] += JITTER * share * least * turns[d];
            (0..d).for_each(|axis| plane[axis] *= 1.0 + JITTER * share * turns[axis]);
        } else {
            (0..=d).for_each(|axis| plane[axis] += TILT * turns[axis] / units[axis]);
        }
        let length = dot(&plane, &plane, d - 1).sqrt();
        if length.is_normal() { plane.map(|a| a / length) } else { Plane::default() }
    }
}

/// The product of the entries up to and including `last`.
#[inline]
fn dot(a: &Plane, b: &Plane, last: usize) -> f64 {
    super::linear::dot(&a[..=last], &b[..=last])
}

/// The unit vector along the part of `vector` that is orthogonal to the basis, or 0 if that part
/// is no larger than its rounding error.
pub(crate) fn unit_across(basis: &[Plane], mut vector: Plane, d: usize) -> Plane {
    const NOISE: f64 = 1e-13;
    let before = dot(&vector, &vector, d - 1).sqrt();
    for unit in basis.iter().chain(basis) {
        let along = dot(&vector, unit, d - 1);
        vector.iter_mut().zip(unit).for_each(|(x, step)| *x -= along * step);
    }
    let length = dot(&vector, &vector, d - 1).sqrt();
    let factor = if length > NOISE * before { 1.0 / length } else { 0.0 };
    vector.map(|x| x * factor)
}
