//! Coordinates in which a point set has mean 0 and unit covariance.
//!
//! Searches run here, so that flattening, shearing or moving the input does not hinder them.

use super::linear::{add_multiple, dot};
use super::{ExactPlane, PointSet, Simplex};

/// A direction whose spread is below this share of its axis's spread is rounding noise.
const NOISE: f64 = 1e-14;

pub(crate) struct Frame<'a> {
    points: &'a PointSet,
    /// The whitened coordinates. There are fewer columns than axes if the set is flat.
    columns: Vec<Vec<f64>>,
    /// For each column, its value as an affine function of the scaled coordinates.
    from_scaled: Vec<Vec<f64>>,
    /// For each axis, the scaled coordinate's mean and its factor for each column.
    to_scaled: Vec<(f64, Vec<f64>)>,
    /// The axes along which the set has no extent of its own.
    flat_axes: Vec<usize>,
}

impl<'a> Frame<'a> {
    /// Gram–Schmidt on the columns of a set that is not empty.
    pub fn of(points: &'a PointSet) -> Self {
        let (n, d) = (points.len() as f64, points.dimension());
        let (columns, from_scaled, to_scaled, flat_axes) = Default::default();
        let mut frame = Self { points, columns, from_scaled, to_scaled, flat_axes };
        for axis in 0..d {
            // Subtracting a member first keeps the mean accurate for a set far from the origin.
            let member = points.scaled(0)[axis];
            let mut column: Vec<f64> =
                (0..points.len()).map(|point| points.scaled(point)[axis] - member).collect();
            let shift = column.iter().sum::<f64>() / n;
            column.iter_mut().for_each(|value| *value -= shift);
            let whole_spread = (dot(&column, &column) / n).sqrt();

            let mut function = vec![0.0; d + 1];
            (function[axis], function[d]) = (1.0, -(member + shift));
            let mut factors = vec![0.0; frame.columns.len()];
            // The second pass removes what rounding left of the earlier columns.
            for earlier in (0..frame.columns.len()).chain(0..frame.columns.len()) {
                let along = dot(&column, &frame.columns[earlier]) / n;
                add_multiple(&mut column, -along, &frame.columns[earlier]);
                add_multiple(&mut function, -along, &frame.from_scaled[earlier]);
                factors[earlier] += along;
            }
            let spread = (dot(&column, &column) / n).sqrt();
            if spread > NOISE * whole_spread {
                frame.columns.push(column.iter().map(|value| value / spread).collect());
                frame.from_scaled.push(function.iter().map(|value| value / spread).collect());
                factors.push(spread);
            } else {
                frame.flat_axes.push(axis);
            }
            frame.to_scaled.push((member + shift, factors));
        }
        frame
    }

    pub fn dimension(&self) -> usize {
        self.columns.len()
    }

    /// For each axis, the scaled coordinate's mean and its factor for each column so far.
    pub fn axes(&self) -> &[(f64, Vec<f64>)] {
        &self.to_scaled
    }

    /// A point's coordinates, followed by 1.
    pub fn homogeneous(&self, point: usize) -> Vec<f64> {
        self.columns.iter().map(|column| column[point]).chain([1.0]).collect()
    }

    /// The coordinates of all the points, point by point.
    pub fn coordinates(&self) -> Vec<f64> {
        let of_point = |point: usize| self.columns.iter().map(move |column| column[point]);
        (0..self.points.len()).flat_map(of_point).collect()
    }

    /// The points under an affine map close to this frame's, and a bound on the sum of a point's
    /// rounding errors. Unlike `coordinates`, these can carry a proof.
    pub fn affine_image(&self) -> (Vec<f64>, f64) {
        let d = self.points.dimension();
        let (mut image, mut largest) = (Vec::new(), 0.0_f64);
        for point in (0..self.points.len()).map(|point| self.points.scaled(point)) {
            let mut magnitude = 0.0;
            for function in &self.from_scaled {
                image.push(dot(function, point) + function[d]);
                // Scaling may have rounded a tiny coordinate, by far less than this.
                let terms = point.iter().zip(function).map(|(x, a)| (x.abs() + 1e-290) * a.abs());
                magnitude += terms.sum::<f64>() + function[d].abs();
            }
            largest = largest.max(magnitude);
        }
        (image, (d + 2) as f64 * f64::EPSILON * largest)
    }

    /// The matrix that carries a hyperplane's coefficients, its offset last, from scaled
    /// coordinates to these.
    pub fn plane_map(&self) -> Vec<Vec<f64>> {
        let row = |column: usize| {
            let factors = self.to_scaled.iter().map(|axis| axis.1.get(column).map_or(0.0, |&x| x));
            factors.chain([0.0]).collect()
        };
        let offset = self.to_scaled.iter().map(|axis| axis.0).chain([1.0]).collect();
        (0..self.dimension()).map(row).chain([offset]).collect()
    }

    /// Fills `heights` with the value of `plane · (x, 1)` at each point.
    pub fn heights(&self, plane: &[f64], heights: &mut Vec<f64>) {
        heights.clear();
        heights.resize(self.points.len(), plane[self.dimension()]);
        for (column, &factor) in self.columns.iter().zip(plane) {
            add_multiple(heights, factor, column);
        }
    }

    /// An exact hyperplane close to `plane · (x, 1) = 0`.
    pub fn exact_plane(&self, plane: &[f64]) -> ExactPlane {
        let mut scaled = vec![0.0; self.points.dimension()];
        scaled.push(plane[self.dimension()]);
        for (function, &factor) in self.from_scaled.iter().zip(plane) {
            add_multiple(&mut scaled, factor, function);
        }
        ExactPlane::from_scaled(self.points, &scaled)
    }

    /// Carries a simplex of this frame back to the user's coordinates, and grows it until it
    /// exactly contains the `members`. `None` if it outgrows the range of doubles first.
    /// `first_growth` is a share of the simplex's size.
    pub fn enclosing_simplex(
        &self,
        corners: &[Vec<f64>],
        members: &[usize],
        first_growth: f64,
    ) -> Option<Simplex> {
        /// How far a flat set's simplices stand out of its flat, in scaled coordinates.
        const THICKNESS: f64 = 1e-4;
        let to_scaled = |corner: &Vec<f64>| -> Vec<f64> {
            self.to_scaled.iter().map(|(mean, factors)| mean + dot(factors, corner)).collect()
        };
        let mut corners: Vec<Vec<f64>> = corners.iter().map(to_scaled).collect();
        let base = super::linear::centroid(&corners);
        for &axis in &self.flat_axes {
            let mut apex = base.clone();
            apex[axis] += THICKNESS;
            corners.push(apex);
        }
        let growths = std::iter::successors(Some(first_growth), |growth| Some(growth * 4.0));
        let mut grown = growths.take_while(|&growth| growth < 1e3).map(|g| grow(&corners, g));
        grown.find_map(|corners| self.simplex_around(&corners, members)).or_else(|| {
            // Rounding has collapsed the simplex, as it does to one a few ulps wide.
            (0..=60).find_map(|level| {
                self.simplex_around(
                    &self.corner_simplex(members, libm::scalbn(1.0, level - 52)),
                    members,
                )
            })
        })
    }

    fn simplex_around(&self, scaled: &[Vec<f64>], members: &[usize]) -> Option<Simplex> {
        let unscale = |corner: &Vec<f64>| -> Vec<f64> {
            corner.iter().enumerate().map(|(axis, &x)| self.points.unscale(axis, x)).collect()
        };
        Simplex::around(scaled.iter().map(unscale).collect(), self.points, members)
    }

    /// A simplex around the members' padded bounding box, in scaled coordinates.
    fn corner_simplex(&self, members: &[usize], padding: f64) -> Vec<Vec<f64>> {
        let d = self.points.dimension();
        let extent = |axis: usize| {
            super::linear::extent(members.iter().map(|&member| self.points.scaled(member)[axis]))
        };
        let origin: Vec<f64> = (0..d).map(|axis| extent(axis).0 - padding).collect();
        let mut corners = vec![origin; d + 1];
        for (axis, corner) in corners.iter_mut().take(d).enumerate() {
            corner[axis] += d as f64 * (extent(axis).1 - extent(axis).0 + 2.0 * padding);
        }
        corners
    }
}

fn grow(corners: &[Vec<f64>], growth: f64) -> Vec<Vec<f64>> {
    let centre = super::linear::centroid(corners);
    let push_out = |corner: &Vec<f64>| -> Vec<f64> {
        corner.iter().zip(&centre).map(|(x, centre)| x + growth * (x - centre)).collect()
    };
    corners.iter().map(push_out).collect()
}
