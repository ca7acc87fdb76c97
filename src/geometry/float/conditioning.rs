//! An exact affine image of a set that is thin along a diagonal, on which the predicates' filters work again.
//!
//! Rows that sum to 1 are flat but for rounding, so every determinant of them nearly cancels and needs big integers. Two
//! clusters far apart are nearly as bad. An affine map changes no hull, depth or separable subset, and so:
//!
//! 1. Find an axis whose values the earlier axes nearly determine.
//! 2. Take the hyperplane through some points that are far apart on those axes, and round its coefficients.
//! 3. Replace that coordinate by the exact height over the hyperplane, of which a double holds all the leading digits.

use dashu_int::IBig;

use super::bulk::Bulk;
use super::frame::Frame;
use super::linear::{add_multiple, dot};
use crate::geometry::PointSet;
use crate::geometry::exact::{self, ExactValue, Number};
use crate::support::{parallel, random};

/// An axis is thin if the earlier ones leave less than this share of its spread.
const THIN: f64 = 0.01;

/// Steps 1 and 2 look at so many points.
const SAMPLE: usize = 64;

/// On fewer points, big integers are soon done.
const LEAST_POINTS: usize = 16;

/// The hyperplane's coefficients keep this many bits more than the thinness asks for, up to a limit.
const SPARE_BITS: f64 = 16.0;
const MAX_KEPT_BITS: f64 = 96.0;

/// With longer heights, the least might be too small for a double.
const MAX_BITS: i32 = 900;

impl PointSet {
    /// The points within their affine hull, under a map that suits exact predicates. Only the order of the points carries over.
    pub(crate) fn conditioned(&self) -> Self {
        self.flattened(&self.indices()).conditioned_on(self.len())
    }

    /// The same for a set whose first `count` points are full-dimensional, which alone choose the map.
    pub(crate) fn conditioned_on(mut self, count: usize) -> Self {
        let d = self.dimension();
        if count < LEAST_POINTS || d < 2 || self.has_exact_determinants(d) {
            return self;
        }
        let sample =
            random::distinct(count, count.min(SAMPLE), &mut random::stream(0, "conditioning"));
        let mut first = 1;
        while let Some((axis, share, corners)) = thin_axis(&self.select(&sample), first) {
            let row = |point: usize| [&self.homogeneous(point)[..=axis], &[IBig::ONE]].concat();
            let rows = Vec::from_iter(corners.iter().map(|&corner| row(sample[corner])));
            let mut plane = exact::orthogonal(&Vec::from_iter(rows.iter().map(Vec::as_slice)));
            if plane[axis].is_zero() {
                break;
            }
            // The exact coefficients are so long that each axis would double the length of the heights.
            let kept = (SPARE_BITS - libm::log2(share)).min(MAX_KEPT_BITS) as i32;
            for coefficient in &mut plane {
                let dropped = (exact::bit_length(coefficient) - kept).max(0) as usize;
                *coefficient = (&*coefficient >> dropped) << dropped;
            }
            plane[axis + 1] = IBig::ZERO;
            exact::reduce(&mut plane);
            plane[axis + 1] = -exact::dot(&plane, &rows[0]);
            let of_chunk = |chunk: &[usize]| {
                Vec::from_iter(chunk.iter().map(|&point| exact::dot(&plane, &row(point))))
            };
            let heights = parallel::map(self.indices().chunks(1024), of_chunk).concat();
            let bits = heights.iter().map(exact::bit_length).max().unwrap_or(0);
            if bits > MAX_BITS {
                break;
            }
            let number = |height: IBig| {
                Number::of(ExactValue::whole(height).times(&ExactValue::power_of_two(-bits)))
            };
            (self, first) =
                (self.with_axis(axis, &Vec::from_iter(heights.into_iter().map(number))), axis + 1);
        }
        self
    }
}

/// Steps 1 and 2, from this axis on: a thin axis, the share of its spread that is left, and the points.
/// Mixing the axes of a set with far points would swamp its small coordinates.
fn thin_axis(sample: &PointSet, first: usize) -> Option<(usize, f64, Vec<usize>)> {
    let frame = Frame::plain(sample);
    let share = |axis: usize| {
        let factors = &frame.axes()[axis].1;
        factors.get(axis).map_or(0.0, |left| left.abs() / dot(factors, factors).sqrt())
    };
    let axis = (first..sample.dimension()).find(|&axis| share(axis) < THIN)?;
    if frame.axes()[axis - 1].1.len() < axis || Bulk::of(sample).has_far_points {
        return None;
    }
    // Each corner is the point furthest from the flat of those before.
    let row = |point: usize| {
        Vec::from_iter(frame.columns()[..axis].iter().map(|column| column[point]).chain([1.0]))
    };
    let mut rests = Vec::from_iter((0..sample.len()).map(row));
    let corner = |_| {
        let furthest = (0..rests.len())
            .max_by(|&a, &b| dot(&rests[a], &rests[a]).total_cmp(&dot(&rests[b], &rests[b])))?;
        let taken = rests[furthest].clone();
        rests.iter_mut().for_each(|rest| {
            let along = dot(rest, &taken) / dot(&taken, &taken);
            add_multiple(rest, -along, &taken);
        });
        Some(furthest)
    };
    Some((axis, share(axis), (0..=axis).map(corner).collect::<Option<_>>()?))
}
