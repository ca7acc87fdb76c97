//! The coordinates in which one climb runs.
//!
//! For an ordinary set they are the frame's. But the worst hyperplane of a set with far points may
//! pass them at any of their scales, and no one system of coordinates resolves all of those. So
//! each climb then draws a chart of its own:
//!
//! 1. The origin is the centre of the bulk, or a random point.
//! 2. The unit on each axis is the distance along it from the origin to another random point.
//! 3. A side depends only on the sign of `plane · (x, 1)`, so each point's vector `(x, 1)` is
//!    scaled to a length near 1.

use rand::RngExt;

use crate::geometry::{Frame, add_multiple};
use crate::support::{Stream, select_by};

pub(super) struct ProjectiveChart<'a> {
    frame: &'a Frame<'a>,
    /// For each of the frame's axes, the origin and the unit. Empty for an ordinary set, whose
    /// frame is its chart.
    axes: Vec<(f64, f64)>,
    /// The scaled vectors, coordinate by coordinate. Only running climbs hold them.
    columns: Vec<Vec<f64>>,
}

impl<'a> ProjectiveChart<'a> {
    pub fn random(frame: &'a Frame, rng: &mut Stream) -> Self {
        /// A unit is at least this share of the origin, whose rounding it would otherwise magnify.
        const LEAST_UNIT: f64 = 1e-3;
        let mut axes = Vec::new();
        if frame.is_of_bulk() {
            let [from, to] = [(); 2].map(|()| rng.random_range(0..frame.columns()[0].len()));
            let is_about_bulk = rng.random();
            for column in frame.columns() {
                let origin = if is_about_bulk { 0.0 } else { column[from] };
                let unit = (column[to] - origin).abs().max(LEAST_UNIT * origin.abs());
                axes.push((origin, if unit > 1e-30 { unit } else { 1.0 }));
            }
        }
        Self { frame, axes, columns: Vec::new() }
    }

    pub fn dimension(&self) -> usize {
        self.frame.dimension()
    }

    /// Works out the points' vectors, which [`Self::heights`] needs.
    pub fn load_points(&mut self) {
        if self.axes.is_empty() {
            return;
        }
        let local = |(column, &(origin, unit)): (&Vec<f64>, &(f64, f64))| -> Vec<f64> {
            column.iter().map(|x| (x - origin) / unit).collect()
        };
        self.columns = self.frame.columns().iter().zip(&self.axes).map(local).collect();
        let weight = |point: usize| {
            1.0 / self.columns.iter().map(|column| column[point].abs()).fold(1.0, f64::max)
        };
        let weights: Vec<f64> = (0..self.columns[0].len()).map(weight).collect();
        for column in &mut self.columns {
            column.iter_mut().zip(&weights).for_each(|(x, weight)| *x *= weight);
        }
        self.columns.push(weights);
    }

    /// The loaded vectors, unless the chart is the frame.
    pub fn own_columns(&self) -> Option<&[Vec<f64>]> {
        (!self.axes.is_empty()).then_some(&self.columns)
    }

    pub fn drop_points(&mut self) {
        self.columns = Vec::new();
    }

    /// A point's vector.
    pub fn homogeneous(&self, point: usize) -> Vec<f64> {
        if self.axes.is_empty() {
            self.frame.homogeneous(point)
        } else {
            self.columns.iter().map(|column| column[point]).collect()
        }
    }

    /// Fills `heights` with the product of the hyperplane and each point's vector.
    pub fn heights(&self, plane: &[f64], heights: &mut Vec<f64>) {
        if self.axes.is_empty() {
            return self.frame.heights(plane, heights);
        }
        heights.clear();
        heights.resize(self.columns[0].len(), 0.0);
        self.columns.iter().zip(plane).for_each(|(column, &a)| add_multiple(heights, a, column));
    }

    /// Moves a hyperplane parallel to itself until it has `rank` points below it, and is short of
    /// the next by the clearance.
    pub fn slide(&self, plane: &mut [f64], rank: usize, clearance: f64) {
        let mut heights = Vec::new();
        self.heights(plane, &mut heights);
        let Some(weights) = self.columns.last() else {
            let level = *select_by(&mut heights, rank, f64::total_cmp);
            plane[self.dimension()] -= level - clearance;
            return;
        };
        heights
            .iter_mut()
            .zip(weights)
            .for_each(|(height, weight)| *height = (*height - clearance) / weight);
        plane[self.dimension()] -= *select_by(&mut heights, rank, f64::total_cmp);
        let length = plane.iter().map(|a| a * a).sum::<f64>().sqrt();
        plane.iter_mut().for_each(|a| *a /= length);
    }

    /// A hyperplane of the chart, in the frame's coordinates.
    pub fn in_frame(&self, mut plane: Vec<f64>) -> Vec<f64> {
        for (axis, &(origin, unit)) in self.axes.iter().enumerate() {
            plane[axis] /= unit;
            plane[self.dimension()] -= plane[axis] * origin;
        }
        plane
    }
}
