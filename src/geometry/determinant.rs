//! The orientation predicate: on which side of the hyperplane through d points does another lie?
//!
//! The answer is the sign of det(p₁ − p₀, …, p_{d−1} − p₀, x − p₀). The points pᵢ that span the
//! hyperplane are its *pivots*.
//!
//! 1. Expand the determinant along its last row. This gives a linear function of x − p₀, whose
//!    coefficients are minors of the pivots and serve every x.
//! 2. Evaluate it in doubles, together with a bound on the error. If the value exceeds the bound,
//!    its sign is the answer. This is the *filter*.
//! 3. Otherwise evaluate it in big integers, unless the doubles are known to be exact.

use std::cell::OnceCell;
use std::cmp::Ordering;

use dashu_int::IBig;

use super::exact::{self, Minors, Ring, Rounded, UNDERFLOW};
use super::{MAX_DIMENSION, PointSet};
use crate::error::{Error, Result};

/// The sign of det(p₁ − p₀, …, p_d − p₀) for the d + 1 points with these indices.
///
/// In the plane `Greater` is a left turn. `Equal` means that the points share a hyperplane.
///
/// # Errors
///
/// Unless there are d + 1 indices, each below the number of points.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::{PointSet, orientation};
///
/// let points = PointSet::new(2, vec![0., 0., 1., 0., 0., 1.])?;
/// assert!(orientation(&points, &[0, 1, 2])?.is_gt());
/// assert!(orientation(&points, &[0, 2, 1])?.is_lt());
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn orientation(points: &PointSet, indices: &[usize]) -> Result<Ordering> {
    let d = points.dimension();
    if indices.len() != d + 1 || indices.iter().any(|&index| index >= points.len()) {
        return Err(Error::argument(format!(
            "orientation needs {} indices below {n}, not {indices:?}",
            d + 1,
            n = points.len()
        )));
    }
    Ok(SpannedPlane::new(points, &indices[..d]).side(indices[d]))
}

/// A linear function of `x − origin` in scaled coordinates, with a bound on its rounding error.
#[derive(Clone, Copy)]
pub(super) struct LinearForm<const D: usize = MAX_DIMENSION> {
    normal: [f64; D],
    error: [f64; D],
    /// The error at the origin itself.
    least_error: f64,
}

impl<const D: usize> LinearForm<D> {
    /// The function that is zero on the hyperplane through d pivots.
    #[inline]
    pub fn through(points: &PointSet, pivots: &[usize], dimension: usize) -> Self {
        Self::new(&rounded_minors(points, pivots, dimension), points, pivots[0], dimension, 0)
    }

    /// The determinant of the rows of `minors` and a last row x − origin, without the columns in
    /// the mask `omitted`.
    #[inline]
    pub fn new(
        minors: &Minors<Perturbed>,
        points: &PointSet,
        origin: usize,
        dimension: usize,
        omitted: usize,
    ) -> Self {
        // Level j of the expansion rounds a difference, a product and j − 1 sums. EPSILON is
        // twice the unit roundoff, which covers the higher-order terms and the bound's own error.
        let relative = (dimension * (dimension + 3) / 2) as f64 * f64::EPSILON;
        let mut form = Self { normal: [0.0; D], error: [0.0; D], least_error: UNDERFLOW };
        for axis in 0..dimension {
            let Perturbed { rounded, drift } = minors.cofactor(omitted, axis);
            // The scaled x − o is off by a share of |x| + |o|, which is at most |x − o| + 2|o|.
            let share = (rounded.magnitude + drift) * points.rounding(axis);
            form.normal[axis] = rounded.value;
            form.error[axis] = rounded.magnitude * relative + drift + share;
            form.least_error += 2.0 * share * points.scaled(origin)[axis].abs();
        }
        form
    }

    /// The value at a point, and the most by which it can be wrong.
    #[inline]
    pub fn at(&self, origin: &[f64], point: &[f64]) -> (f64, f64) {
        let (mut value, mut error) = (0.0, self.least_error);
        for (((x, o), normal), bound) in point.iter().zip(origin).zip(self.normal).zip(self.error) {
            value += normal * (x - o);
            error += bound * (x - o).abs();
        }
        (value, error)
    }

    /// Whether the exact coefficient on this axis is certainly not zero.
    pub fn is_surely_nonzero(&self, axis: usize) -> bool {
        self.normal[axis].abs() > self.error[axis] + UNDERFLOW
    }
}

/// A rounded sum of products whose factors already had errors, as scaled coordinates may.
#[derive(Clone, Copy)]
pub(super) struct Perturbed {
    pub rounded: Rounded,
    /// A bound on how much the factors' errors change the sum.
    drift: f64,
}

impl Ring for Perturbed {
    const ZERO: Self = Self { rounded: Rounded::ZERO, drift: 0.0 };
    const ONE: Self = Self { rounded: Rounded::ONE, drift: 0.0 };

    #[inline]
    fn add_product(&mut self, a: &Self, b: &Self, negate: bool) {
        self.rounded.add_product(&a.rounded, &b.rounded, negate);
        self.drift += a.drift * (b.rounded.magnitude + b.drift) + a.rounded.magnitude * b.drift;
    }

    #[inline]
    fn negated(&self) -> Self {
        Self { rounded: self.rounded.negated(), ..*self }
    }
}

/// The minors of the vectors from the first pivot to the others. A vector may start at any earlier pivot instead, which
/// changes no minor. Beyond d = 4 it starts at the nearest, since several pivots in one cluster would cancel most digits.
#[inline]
pub(super) fn rounded_minors(points: &PointSet, pivots: &[usize], d: usize) -> Minors<Perturbed> {
    let mut starts = [points.scaled(pivots[0]); MAX_DIMENSION];
    for at in 2..if d > 4 { pivots.len() } else { 0 } {
        let own = points.scaled(pivots[at]);
        let gap =
            |from: &&[f64]| from.iter().zip(own).map(|(a, b)| (a - b).abs()).sum::<f64>().to_bits();
        let earlier = pivots[..at].iter().map(|&pivot| points.scaled(pivot));
        starts[at - 1] = earlier.min_by_key(gap).unwrap_or(starts[0]);
    }
    Minors::new(pivots.len() - 1, d, |row, axis| {
        let (x, o) = (points.scaled(pivots[row + 1])[axis], starts[row][axis]);
        Perturbed {
            rounded: Rounded::from(x - o),
            drift: (x.abs() + o.abs()) * points.rounding(axis),
        }
    })
}

/// The exact counterpart of [`rounded_minors`] and its [`LinearForm`]s.
pub(super) struct ExactFlat<'a> {
    origin: &'a [IBig],
    pub minors: Minors<IBig>,
}

impl<'a> ExactFlat<'a> {
    pub fn new(points: &'a PointSet, pivots: &[usize]) -> Self {
        let (d, origin) = (points.dimension(), points.row(pivots[0]));
        let edge = |&pivot: &usize| {
            points.row(pivot)[..d].iter().zip(origin).map(|(x, origin)| x - origin)
        };
        let edges = Vec::from_iter(pivots[1..].iter().flat_map(edge));
        Self {
            origin,
            minors: Minors::new(pivots.len() - 1, d, |row, axis| edges[row * d + axis].clone()),
        }
    }

    /// The coefficients of a form, whose value at a point is their product with its [`PointSet::row`].
    pub fn form(&self, omitted: usize) -> Vec<IBig> {
        let mut form = Vec::from_iter(
            (0..self.origin.len() - 1).map(|axis| self.minors.cofactor(omitted, axis)),
        );
        form.push(-exact::dot(&form, self.origin));
        form
    }
}

/// The oriented hyperplane through d points of a set.
pub(super) struct SpannedPlane<'a> {
    points: &'a PointSet,
    pivots: &'a [usize],
    form: LinearForm,
    exact: OnceCell<Vec<IBig>>,
}

impl<'a> SpannedPlane<'a> {
    pub fn new(points: &'a PointSet, pivots: &'a [usize]) -> Self {
        let form = LinearForm::through(points, pivots, points.dimension());
        Self { points, pivots, form, exact: OnceCell::new() }
    }

    /// The side of a point, and its rounded height above the hyperplane in arbitrary units.
    #[inline]
    pub fn locate(&self, point: usize) -> (Ordering, f64) {
        let origin = self.points.scaled(self.pivots[0]);
        let (value, error) = self.form.at(origin, self.points.scaled(point));
        (
            exact::certain_sign(value, error)
                .unwrap_or_else(|| close_side(self.points, self.pivots, &self.exact, point, value)),
            value,
        )
    }

    pub fn side(&self, point: usize) -> Ordering {
        self.locate(point).0
    }
}

/// Step 3, for a point of this rounded height over the hyperplane through the pivots. `exact` keeps that hyperplane.
#[cold]
pub(super) fn close_side(
    points: &PointSet,
    pivots: &[usize],
    exact: &OnceCell<Vec<IBig>>,
    point: usize,
    rounded: f64,
) -> Ordering {
    if points.is_at_any(point, pivots) {
        return Ordering::Equal;
    }
    if points.has_exact_determinants(points.dimension()) {
        return exact::certain_sign(rounded, 0.0).unwrap_or(Ordering::Equal);
    }
    exact::dot_sign(exact.get_or_init(|| ExactFlat::new(points, pivots).form(0)), points.row(point))
}
