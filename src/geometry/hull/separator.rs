//! A quick look at whether a point p is in the convex hull of others, by Wolfe's method (Mathematical Programming 11, 1976).
//!
//! It keeps a *corral* of the others, as unit vectors from p in whitened coordinates, and the point x of their hull that
//! is nearest to 0.
//!
//! 1. Find the point q that lies furthest in the direction −x. If p lies further, beyond any rounding, it is outside.
//! 2. Add q to the corral. Move x towards the nearest point of the corral's affine hull, and drop each member whose
//!    weight falls to 0 on the way.
//! 3. If d + 1 members are left, they most likely enclose p, which an exact walk has to check. Otherwise go to step 1.

use crate::geometry::{Frame, MAX_DIMENSION, PointSet, UNDERFLOW, add_multiple, dot};

/// The method gives up after this many steps for each dimension. Rounding can make it cycle.
const STEPS: usize = 8;

type Vector = [f64; MAX_DIMENSION];

pub(super) enum Finding {
    /// This is proved.
    Outside,
    /// The corners of a simplex that seems to hold the point.
    Within(Vec<usize>),
    Unknown,
}

struct Member {
    point: usize,
    vector: Vector,
    weight: f64,
}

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

    /// Where the point is, beside the hull of the others but for itself.
    pub fn locate(&self, point: usize) -> Finding {
        let whitened = |point: usize| -> Vector {
            std::array::from_fn(|axis| {
                self.frame.columns().get(axis).map_or(0.0, |column| column[point])
            })
        };
        let (target, mut heights) = (whitened(point), vec![0.0; self.others.len()]);
        let (mut direction, itself) =
            (target, self.others.iter().position(|&other| other == point));
        let (d, mut corral) = (self.points.dimension(), Vec::<Member>::new());
        for _ in 0..STEPS * d {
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
                return Finding::Outside;
            }
            let furthest =
                heights.iter().position(|&height| height == highest).map(|at| self.others[at]);
            let is_new = |&other: &usize| {
                other != point && corral.iter().all(|member| member.point != other)
            };
            let Some(other) = furthest.filter(is_new) else { break };
            let mut vector = whitened(other);
            add_multiple(&mut vector, -1.0, &target);
            let length = dot(&vector, &vector).sqrt();
            corral.push(Member { point: other, vector: vector.map(|x| x / length), weight: 0.0 });
            let Some(nearest) = settle(&mut corral) else { break };
            if corral.len() > d {
                return Finding::Within(corral.iter().map(|member| member.point).collect());
            }
            direction = nearest.map(|x| -x);
        }
        Finding::Unknown
    }
}

/// Step 2, which returns x. `None` if the members are affinely dependent.
fn settle(corral: &mut Vec<Member>) -> Option<Vector> {
    loop {
        let (nearest, weights) = nearest_in_flat(corral)?;
        let falling = corral.iter().zip(&weights).enumerate().filter(|(_, (_, new))| **new <= 0.0);
        let shares = falling.map(|(at, (old, new))| (old.weight / (old.weight - new), at));
        let first = shares.min_by(|a, b| a.0.total_cmp(&b.0));
        let share = first.map_or(1.0, |first| first.0);
        corral
            .iter_mut()
            .zip(weights)
            .for_each(|(member, new)| member.weight += share * (new - member.weight));
        let Some((_, dropped)) = first else { return Some(nearest) };
        corral.remove(dropped);
    }
}

/// The point of the members' affine hull that is nearest to 0, and its weight for each, by Gram–Schmidt.
fn nearest_in_flat(corral: &[Member]) -> Option<(Vector, Vec<f64>)> {
    // A vector goes with the weights that make it.
    let of = |at: usize| {
        (corral[at].vector, Vec::from_iter((0..corral.len()).map(|it| f64::from(it == at))))
    };
    let add = |to: &mut (Vector, Vec<f64>), factor: f64, step: &(Vector, Vec<f64>)| {
        add_multiple(&mut to.0, factor, &step.0);
        add_multiple(&mut to.1, factor, &step.1);
    };
    let project = |vector: &mut (Vector, Vec<f64>), edge: &(Vector, Vec<f64>)| {
        add(vector, -dot(&vector.0, &edge.0) / dot(&edge.0, &edge.0), edge);
    };
    let (origin, mut edges) = (of(0), Vec::new());
    let mut nearest = origin.clone();
    for at in 1..corral.len() {
        let mut edge = of(at);
        add(&mut edge, -1.0, &origin);
        edges.iter().for_each(|earlier| project(&mut edge, earlier));
        project(&mut nearest, &edge);
        edges.push(edge);
    }
    // A second pass removes what rounding has left along the edges.
    edges.iter().for_each(|edge| project(&mut nearest, edge));
    nearest.0.iter().chain(&nearest.1).all(|x| x.is_finite()).then_some(nearest)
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
