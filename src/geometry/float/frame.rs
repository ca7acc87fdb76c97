//! Whitened coordinates: an affine image of a point set that has the same spread in every
//! direction.
//!
//! Searches run in such a *frame*, so that flattening, shearing or moving the input does not hinder
//! them. An ordinary set gets mean 0 and unit covariance. A set with far points is whitened by its
//! [`Bulk`], after those points have been drawn in; they then stand only roughly for the true ones.
//!
//! ```text
//!   given ── scale, or offset from the bulk ──▶ base ── whiten ──▶ frame
//! ```
//!
//! [`Frame::exact_plane`] carries a hyperplane back, so that what it cuts off can be counted
//! exactly.

use dashu_int::IBig;

use super::whitening::Whitening;
use crate::geometry::{Bulk, ExactPlane, PointSet, add_multiple, dot, exact};

pub(crate) struct Frame<'a> {
    pub(super) points: &'a PointSet,
    pub(super) whitening: Whitening,
    /// With it, the base coordinates are offsets from its centre, in its widths. Without it they
    /// are the scaled coordinates.
    pub(super) bulk: Option<Bulk>,
    has_moved_points: bool,
}

/// The points under an affine map close to a frame's. Unlike the frame's own coordinates, these
/// have error bounds, so a proof can rest on them.
pub(crate) struct AffineImage {
    pub coordinates: Vec<f64>,
    /// A point's rounding errors add up to at most `error + relative_error × Σ |coordinate|`.
    pub error: f64,
    pub relative_error: f64,
}

impl AffineImage {
    /// The error bounds hold for the side of a hyperplane only if its offset is at most this many
    /// times its normal's largest coefficient. A point so far away that it might overflow is moved
    /// towards the origin, but stays where its error bound is far above this.
    pub const HORIZON: f64 = 1e20;
}

impl<'a> Frame<'a> {
    /// The frame of a set that is not empty.
    pub fn of(points: &'a PointSet) -> Self {
        match Bulk::of(points) {
            bulk if bulk.has_far_points => Self::of_bulk(points, bulk),
            _ => Self::plain(points),
        }
    }

    /// Mean 0 and unit covariance, even if the set has far points.
    pub fn plain(points: &'a PointSet) -> Self {
        let whitening = Whitening::plain(scaled_columns(points));
        Self { points, whitening, bulk: None, has_moved_points: false }
    }

    /// The frame of the points' bulk, even if the set has no far points.
    pub fn of_bulk(points: &'a PointSet, bulk: Bulk) -> Self {
        let (offsets, has_moved_points) = bulk.drawn_in(points);
        let whitening = Whitening::robust(&offsets, &vec![0.0; offsets.len()]);
        Self { points, whitening, bulk: Some(bulk), has_moved_points }
    }

    /// A robust frame about one of the points, in which none is drawn in.
    pub fn about(points: &'a PointSet, centre: usize) -> Self {
        let origin = points.scaled(centre);
        let offsets = |(column, origin): (Vec<f64>, &f64)| -> Vec<f64> {
            column.into_iter().map(|x| x - origin).collect()
        };
        let offsets: Vec<_> = scaled_columns(points).zip(origin).map(offsets).collect();
        let whitening = Whitening::robust(&offsets, origin);
        Self { points, whitening, bulk: None, has_moved_points: false }
    }

    pub fn dimension(&self) -> usize {
        self.whitening.columns.len()
    }

    /// Whether this is the frame of a bulk. Its coordinates may then differ greatly in size.
    pub fn is_of_bulk(&self) -> bool {
        self.bulk.is_some()
    }

    /// Whether some points were drawn in.
    pub fn has_moved_points(&self) -> bool {
        self.has_moved_points
    }

    /// The map back: each scaled coordinate is a constant plus a combination of the frame's first
    /// coordinates, and this lists the constant and the factors. Not for the frame of a bulk.
    pub fn axes(&self) -> &[(f64, Vec<f64>)] {
        &self.whitening.to_base
    }

    /// The coordinates of all the points, axis by axis.
    pub fn columns(&self) -> &[Vec<f64>] {
        &self.whitening.columns
    }

    /// A point's coordinates, followed by 1.
    pub fn homogeneous(&self, point: usize) -> Vec<f64> {
        self.columns().iter().map(|column| column[point]).chain([1.0]).collect()
    }

    /// The coordinates of all the points, point by point.
    pub fn coordinates(&self) -> Vec<f64> {
        let of_point = |point: usize| self.columns().iter().map(move |column| column[point]);
        (0..self.points.len()).flat_map(of_point).collect()
    }

    pub fn affine_image(&self) -> AffineImage {
        if let Some(bulk) = &self.bulk {
            return self.image_about(bulk);
        }
        let d = self.points.dimension();
        let (mut coordinates, mut largest) = (Vec::new(), 0.0_f64);
        for point in (0..self.points.len()).map(|point| self.points.scaled(point)) {
            let mut magnitude = 0.0;
            for function in &self.whitening.from_base {
                coordinates.push(dot(function, point) + function[d]);
                // Scaling may have rounded a tiny coordinate, by far less than this.
                let terms = point.iter().zip(function).map(|(x, a)| (x.abs() + 1e-290) * a.abs());
                magnitude += terms.sum::<f64>() + function[d].abs();
            }
            largest = largest.max(magnitude);
        }
        let error = (d + 2) as f64 * f64::EPSILON * largest;
        AffineImage { coordinates, error, relative_error: 0.0 }
    }

    fn image_about(&self, bulk: &Bulk) -> AffineImage {
        /// The map shrinks nothing by 2⁶⁰, so an error bound here is far above the horizon.
        const MAX_OCTAVE: i32 = 300;
        let (points, functions) = (self.points, &self.whitening.from_base);
        let magnitude = |vector: &[f64]| -> f64 {
            functions.iter().flat_map(|a| a.iter().zip(vector)).map(|(a, x)| (a * x).abs()).sum()
        };
        // A given double is within two units in the last place of what was typed.
        let roundings = (points.dimension() + 6) as f64 * f64::EPSILON;
        let in_widths = |(x, width): (&f64, &i32)| {
            libm::scalbn(x.abs().max(f64::MIN_POSITIVE), -width).max(1e-290)
        };
        let centre: Vec<f64> =
            points.given(bulk.centre).iter().zip(&bulk.widths).map(in_widths).collect();
        let (mut coordinates, mut ratio) = (Vec::new(), 0.0_f64);
        for point in 0..points.len() {
            let offsets = || bulk.offsets(points, point);
            let excess = offsets().map(|offset| offset.octave - MAX_OCTAVE).fold(0, i32::max);
            let base: Vec<f64> = offsets()
                .map(|offset| libm::scalbn(offset.fraction, offset.octave - excess))
                .collect();
            let first = coordinates.len();
            coordinates.extend(functions.iter().map(|function| dot(function, &base)));
            let norm: f64 = coordinates[first..].iter().map(|x| x.abs()).sum();
            ratio = ratio.max(magnitude(&base) / norm.max(1.0));
        }
        let error = roundings * (magnitude(&centre) + ratio);
        // Doubled, so that a point that was moved has half of its bound to spare.
        AffineImage { coordinates, error, relative_error: 2.0 * roundings * ratio }
    }

    /// The matrix that carries a hyperplane's coefficients, its offset last, from scaled
    /// coordinates to these. Not for the frame of a bulk.
    pub fn plane_map(&self) -> Vec<Vec<f64>> {
        let row = |column: usize| {
            let factors = self.axes().iter().map(|axis| axis.1.get(column).map_or(0.0, |&x| x));
            factors.chain([0.0]).collect()
        };
        let offset = self.axes().iter().map(|axis| axis.0).chain([1.0]).collect();
        (0..self.dimension()).map(row).chain([offset]).collect()
    }

    /// The normal in scaled coordinates of a hyperplane with this normal here. Not for the frame of a bulk.
    pub fn scaled_normal(&self, normal: &[f64]) -> Vec<f64> {
        let along = |axis: usize| {
            self.whitening
                .from_base
                .iter()
                .zip(normal)
                .map(|(function, a)| function[axis] * a)
                .sum()
        };
        (0..self.points.dimension()).map(along).collect()
    }

    /// Fills `heights` with the value of `plane · (x, 1)` at each point.
    pub fn heights(&self, plane: &[f64], heights: &mut Vec<f64>) {
        /// This many heights stay in the cache from one axis to the next.
        const CHUNK: usize = 1024;
        heights.resize(self.points.len(), 0.0);
        for (chunk, heights) in heights.chunks_mut(CHUNK).enumerate() {
            heights.fill(plane[self.dimension()]);
            for (column, &factor) in self.columns().iter().zip(plane) {
                add_multiple(heights, factor, &column[chunk * CHUNK..]);
            }
        }
    }

    /// An exact hyperplane close to `plane · (x, 1) = 0`.
    pub fn exact_plane(&self, plane: &[f64]) -> ExactPlane {
        let (points, d) = (self.points, self.points.dimension());
        let mut base = vec![0.0; d];
        base.push(plane[self.dimension()]);
        for (function, &factor) in self.whitening.from_base.iter().zip(plane) {
            add_multiple(&mut base, factor, function);
        }
        let Some(bulk) = &self.bulk else { return ExactPlane::from_scaled(points, &base) };
        // In true units, the normal is each coefficient over its width.
        let widest = bulk.widths.iter().copied().fold(0, i32::max);
        let widths = bulk.widths.iter().chain([&0]);
        let integers = exact::proportional_integers(&base).into_iter().zip(widths);
        let in_true_units = integers.map(|(c, width)| c << (widest - width) as usize);
        let mut coefficients: Vec<IBig> =
            in_true_units.zip(points.unit_factors(1)).map(|(c, unit)| c * unit).collect();
        let at_centre = exact::dot(&coefficients[..d], &points.exact(bulk.centre));
        coefficients[d] -= at_centre;
        ExactPlane::new(points, coefficients)
    }
}

fn scaled_columns(points: &PointSet) -> impl ExactSizeIterator<Item = Vec<f64>> {
    let column = |axis: usize| (0..points.len()).map(|point| points.scaled(point)[axis]).collect();
    (0..points.dimension()).map(column)
}
