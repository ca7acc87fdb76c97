//! The points in small boxes, so that a step reads only those that its hyperplanes may pass.

use multiversion::multiversion;

use super::rotation::{BLOCK, CLEARANCE};
use crate::geometry::{Frame, add_multiple, extent};
use crate::support::select_by;

pub(super) struct Blocks<'a> {
    /// The points, box by box.
    order: &'a [usize],
    /// For each box in turn, its points' coordinates, axis by axis. The last point fills up the last box. If a hyperplane
    /// has one more coefficient than there are axes, that is its constant term.
    columns: Vec<[f64; BLOCK]>,
    /// The boxes' centres and half-widths, axis by axis.
    centres: Vec<Vec<f64>>,
    radii: Vec<Vec<f64>>,
}

/// The points in the order of a kd-tree's leaves.
pub(super) fn leaf_order(frame: &Frame) -> Vec<usize> {
    let mut order = Vec::from_iter(0..frame.columns()[0].len());
    divide(&mut order, frame.columns(), frame.is_of_bulk().then_some(0));
    order
}

impl<'a> Blocks<'a> {
    pub fn new(order: &'a [usize], columns: &[Vec<f64>]) -> Self {
        let mut boxed = Vec::with_capacity(columns.len() * order.len().div_ceil(BLOCK));
        let (mut centres, mut radii) =
            (vec![Vec::new(); columns.len()], vec![Vec::new(); columns.len()]);
        for points in order.chunks(BLOCK) {
            for (axis, column) in columns.iter().enumerate() {
                let values = std::array::from_fn(|at| column[points[at.min(points.len() - 1)]]);
                let (low, high) = extent(values);
                centres[axis].push((high + low) / 2.0);
                radii[axis].push((high - low) / 2.0);
                boxed.push(values);
            }
        }
        Self { order, columns: boxed, centres, radii }
    }

    /// The same boxes in other coordinates.
    pub fn with(&self, columns: &[Vec<f64>]) -> Self {
        Self::new(self.order, columns)
    }

    /// Lists the points that `plane + turn × towards` may pass, with their heights over both hyperplanes. Returns
    /// the turn, either way, up to which the list is complete. It passes about twice `window` points or more.
    pub fn near(
        &self,
        planes: [&[f64]; 2],
        window: usize,
        points: &mut Vec<usize>,
        heights: [&mut Vec<f64>; 2],
    ) -> f64 {
        /// The turn is this order statistic of a sample of the centres' turns.
        const RANK: usize = 6;
        let (count, d) = (self.centres[0].len(), self.centres.len());
        let constant = |plane: &[f64]| plane.get(d).copied().unwrap_or(0.0);
        let [(height, rise), (slope, spread)] = planes.map(|plane| {
            let (mut centre, mut radius) = (vec![constant(plane); count], vec![0.0; count]);
            for (axis, &factor) in plane[..d].iter().enumerate() {
                add_multiple(&mut centre, factor, &self.centres[axis]);
                add_multiple(&mut radius, factor.abs(), &self.radii[axis]);
            }
            (centre, radius)
        });
        let sparse = (0..count).step_by(1 + 2 * window / (BLOCK * RANK));
        let mut turns = Vec::from_iter(sparse.map(|at| (height[at] / slope[at]).abs()));
        let reach = if turns.len() > RANK {
            *select_by(&mut turns, RANK, f64::total_cmp)
        } else {
            f64::INFINITY
        };
        points.clear();
        let mut heights = heights.map(|heights| (heights.clear(), heights).1);
        for at in 0..count {
            if height[at].abs() - rise[at] - CLEARANCE > reach * (slope[at].abs() + spread[at]) {
                continue;
            }
            points.extend(self.order[at * BLOCK..].iter().take(BLOCK));
            for (heights, plane) in heights.iter_mut().zip(planes) {
                push_heights(heights, &self.columns[at * d..][..d], plane, constant(plane));
                heights.truncate(points.len());
            }
        }
        reach
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn push_heights(heights: &mut Vec<f64>, columns: &[[f64; BLOCK]], plane: &[f64], constant: f64) {
    let mut sums = [constant; BLOCK];
    for (column, factor) in columns.iter().zip(plane) {
        sums.iter_mut().zip(column).for_each(|(sum, x)| *sum += factor * x);
    }
    heights.extend_from_slice(&sums);
}

/// Orders the points so that each run of [`BLOCK`] of them is a leaf. Among far points a width says nothing, so
/// there the axes take turns, from `turn` on.
fn divide(points: &mut [usize], columns: &[Vec<f64>], turn: Option<usize>) {
    /// The widest axis is judged from about this many points.
    const SAMPLE: usize = 32;
    if points.len() <= BLOCK {
        return;
    }
    let width = |column: &&Vec<f64>| {
        let (low, high) =
            extent(points.iter().step_by(points.len() / SAMPLE).map(|&point| column[point]));
        high - low
    };
    let widest =
        || columns.iter().max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(&columns[0]);
    let along = turn.map_or_else(widest, |turn| &columns[turn % columns.len()]);
    let middle = (points.len() / 2).next_multiple_of(BLOCK);
    select_by(points, middle, |&a, &b| along[a].total_cmp(&along[b]));
    let (first, second) = points.split_at_mut(middle);
    let next = turn.map(|turn| turn + 1);
    divide(first, columns, next);
    divide(second, columns, next);
}
