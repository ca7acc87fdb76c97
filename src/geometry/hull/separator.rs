//! A quick proof that a point p is outside the convex hull of others, by Gilbert's method (SIAM Journal on Control 4, 1966).
//!
//! 1. Start with x at the centre of the set, in whitened coordinates.
//! 2. Find the point q that lies furthest in the direction p − x. If p lies further, beyond any rounding, that is the proof.
//! 3. Move x to the point of the segment xq that is nearest to p, and go to step 2.
//!
//! It gives up after a few steps, as it must for a point inside.

use crate::geometry::{Frame, MAX_DIMENSION, PointSet, UNDERFLOW, add_multiple, dot};

/// So many steps take about as long as a quarter of an exact walk.
const STEPS: usize = 12;

/// A height is off by less than this times the sum of the normal's sizes: the coordinates are below 1 and off by an
/// epsilon, and each of the 8 products and sums adds half of one.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

pub(super) struct Separator<'a> {
    points: &'a PointSet,
    frame: &'a Frame<'a>,
    others: &'a [usize],
    /// The others' scaled coordinates, axis by axis.
    columns: Vec<Vec<f64>>,
}

impl<'a> Separator<'a> {
    /// `frame` is the points' plain one.
    pub fn new(points: &'a PointSet, frame: &'a Frame<'a>, others: &'a [usize]) -> Self {
        let column = |axis: usize| others.iter().map(|&other| points.scaled(other)[axis]).collect();
        Self { points, frame, others, columns: (0..points.dimension()).map(column).collect() }
    }

    /// Whether it could prove that the point is outside the hull of the others but for itself.
    pub fn separates(&self, point: usize) -> bool {
        let whitened = |point: usize| -> [f64; MAX_DIMENSION] {
            std::array::from_fn(|axis| {
                self.frame.columns().get(axis).map_or(0.0, |column| column[point])
            })
        };
        let (target, mut heights) = (whitened(point), vec![0.0; self.others.len()]);
        let (mut direction, itself) =
            (target, self.others.iter().position(|&other| other == point));
        for _ in 0..STEPS {
            let normal = self.frame.scaled_normal(&direction);
            heights.fill(0.0);
            self.columns
                .iter()
                .zip(&normal)
                .for_each(|(column, &a)| add_multiple(&mut heights, a, column));
            itself.into_iter().for_each(|place| heights[place] = f64::NEG_INFINITY);
            let highest = highest(&heights);
            let error = ROUNDING * normal.iter().map(|a| a.abs()).sum::<f64>() + UNDERFLOW;
            if dot(&normal, self.points.scaled(point)) - highest > 2.0 * error {
                return true;
            }
            let Some(furthest) = heights.iter().position(|&height| height == highest) else {
                break;
            };
            let (other, mut step) = (whitened(self.others[furthest]), direction);
            step.iter_mut().zip(other.iter().zip(target)).for_each(|(step, (q, p))| *step += q - p);
            let share = (dot(&direction, &step) / dot(&step, &step)).clamp(0.0, 1.0);
            add_multiple(&mut direction, -share, &step);
        }
        false
    }
}

/// The greatest of some values, in lanes that the compiler vectorises.
fn highest(values: &[f64]) -> f64 {
    let ((blocks, rest), mut lanes) = (values.as_chunks::<8>(), [f64::NEG_INFINITY; 8]);
    for block in blocks {
        lanes =
            std::array::from_fn(
                |lane| if block[lane] > lanes[lane] { block[lane] } else { lanes[lane] },
            );
    }
    lanes.iter().chain(rest).fold(f64::NEG_INFINITY, |top, &value| top.max(value))
}
