//! Whether a convex cell meets an ellipsoid, in integers.
//!
//! An affine map makes the ellipsoid the unit ball, which in homogeneous coordinates is the cone
//! of vectors within 45° of e = (0, …, 0, 1). So a cell meets the open ball exactly when the
//! projection p of e onto the cell's cone has |p|² > 1/2. Unbounded cells need no special case.
//!
//! The projection is found by an active-set method, which starts from p = 0:
//!
//! 1. If |p|² > 1/2, the cell meets the ball.
//! 2. Find a vertex u with u · (e − p) > 0. If there is none, p is the projection and it does not.
//! 3. Project e onto the span of u and a subset of the vertices that support p. Keep the first
//!    such projection that has positive coefficients and is nearer to e, and go to step 1.

use dashu_int::IBig;

use crate::geometry::exact::{self, minors};
use crate::geometry::float::linear;
use crate::geometry::{ExactRay, Position};

/// An ellipsoid with axes along the coordinates.
#[derive(Clone, Debug)]
pub(super) struct Ellipsoid {
    /// For each axis (a, b), where the map sends x to a x − b w; the last is for w itself.
    map: Vec<(IBig, IBig)>,
}

/// The projection of e onto the span of some vertices, when it lies strictly between them.
struct ConeProjection {
    support: Vec<usize>,
    numerators: Vec<IBig>,
    denominator: IBig,
}

impl Ellipsoid {
    /// From finite doubles; the semi-axes are positive.
    pub fn new(centre: &[f64], semi_axes: &[f64]) -> Self {
        let d = centre.len();
        let integers = exact::proportional_integers(&[centre, semi_axes, &[1.0]].concat());
        let (centre, semi_axes, one) = (&integers[..d], &integers[d..2 * d], &integers[2 * d]);
        let product: IBig = semi_axes.iter().product();
        let row = |(c, axis): (&IBig, &IBig)| [&product / axis * one, &product / axis * c];
        let rows = centre.iter().zip(semi_axes).map(row).chain([[product.clone(), IBig::ZERO]]);
        let mut entries: Vec<IBig> = rows.flatten().collect();
        exact::reduce(&mut entries);
        Self { map: entries.chunks(2).map(|row| (row[0].clone(), row[1].clone())).collect() }
    }

    pub fn locate(&self, vertices: &[ExactRay]) -> Position {
        let mapped: Vec<Vec<IBig>> = vertices.iter().map(|vertex| self.apply(vertex)).collect();
        let d = self.map.len() - 1;
        let side = |u: &Vec<IBig>| exact::dot(&u[..d], &u[..d]).cmp(&(&u[d] * &u[d]));
        let sides: Vec<_> = mapped.iter().map(side).collect();
        if sides.iter().all(|side| side.is_le()) {
            Position::Inside
        } else if sides.iter().any(|side| side.is_lt()) || meets_open_ball(&mapped) {
            Position::Crossed
        } else {
            Position::Outside
        }
    }

    fn apply(&self, vertex: &ExactRay) -> Vec<IBig> {
        let rows = self.map.iter().zip(vertex.integers());
        rows.map(|((a, b), x)| a * x - b * vertex.scale()).collect()
    }
}

/// Steps 1 to 3, for vertices that have been mapped so that the ellipsoid is the unit ball.
fn meets_open_ball(vertices: &[Vec<IBig>]) -> bool {
    let d = vertices[0].len() - 1;
    let rounded: Vec<Vec<f64>> = vertices.iter().map(|u| exact::proportional_floats(u)).collect();
    let mut nearest = ConeProjection {
        support: Vec::new(),
        numerators: vec![IBig::ZERO; d + 1],
        denominator: IBig::ONE,
    };
    // |p|² = p · e, which is p's last coordinate.
    while &nearest.numerators[d] * 2 <= nearest.denominator {
        let mut residual: Vec<IBig> = nearest.numerators.iter().map(|value| -value).collect();
        residual[d] += &nearest.denominator;
        let guide = exact::proportional_floats(&residual);
        let gain = |at: usize| {
            linear::dot(&rounded[at], &guide) / linear::dot(&rounded[at], &rounded[at]).sqrt()
        };
        let helps = |at: &usize| {
            !nearest.support.contains(at) && exact::dot(&vertices[*at], &residual) > IBig::ZERO
        };
        let helpful = (0..vertices.len()).filter(helps);
        let Some(entering) = helpful.max_by(|&a, &b| gain(a).total_cmp(&gain(b))) else {
            return false;
        };
        let with_entering = |mask: usize| {
            let stays = nearest.support.iter().enumerate().filter(|(bit, _)| mask >> bit & 1 == 1);
            project(vertices, stays.map(|(_, &vertex)| vertex).chain([entering]).collect())
        };
        let is_nearer = |next: &ConeProjection| {
            &next.numerators[d] * &nearest.denominator > &nearest.numerators[d] * &next.denominator
        };
        let subsets = (0..1 << nearest.support.len()).rev();
        // Some subset succeeds: that of the projection onto the cone of all these vertices.
        let Some(next) = subsets.filter_map(with_entering).find(is_nearer) else { break };
        nearest = next;
    }
    true
}

/// Projects e onto the span of the support. `None` unless all the coefficients are positive.
fn project(vertices: &[Vec<IBig>], support: Vec<usize>) -> Option<ConeProjection> {
    let d = vertices[0].len() - 1;
    let normal_equation = |&row: &usize| -> Vec<IBig> {
        let products = support.iter().map(|&other| exact::dot(&vertices[row], &vertices[other]));
        products.chain([-&vertices[row][d]]).collect()
    };
    let rows: Vec<Vec<IBig>> = support.iter().map(normal_equation).collect();
    // The last entry is the Gram determinant, which is never negative.
    let mut factors = minors::orthogonal(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
    if factors.iter().any(|factor| *factor <= IBig::ZERO) {
        return None;
    }
    let denominator = factors.pop()?;
    let coordinate =
        |axis: usize| support.iter().zip(&factors).map(|(&u, f)| &vertices[u][axis] * f).sum();
    Some(ConeProjection { numerators: (0..=d).map(coordinate).collect(), support, denominator })
}
