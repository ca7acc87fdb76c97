//! A closed halfspace in the scaled coordinates of one point set: doubles for the filters, and
//! integers that are worked out only when a point is too close to call.

use std::cell::{Cell, OnceCell};

use dashu_int::IBig;

use crate::geometry::{
    Ball, DIMENSIONS, ExactPlane, Hyperplane, Lifting, PointSet, UNDERFLOW, dot, exact,
};

/// A height is off by less than this share of the sum of its terms' sizes. A coefficient carries
/// 3 epsilons (the decimal reading, the unit and their product) and a coordinate or a simplex's
/// vertex 1.5, the 9 terms add 4.5, and a box's radius and the comparison with it another 5.
pub(crate) const ROUNDING: f64 = 16.0 * f64::EPSILON;

pub(crate) const MAX_DIMENSION: usize = *DIMENSIONS.end();

/// For each axis and then for 1, what a scaled unit is worth: a mantissa and a power of two.
pub(crate) struct Units(Vec<(f64, i32)>);

impl Units {
    pub fn of(points: &PointSet) -> Self {
        let split = |(axis, factor): (usize, &IBig)| {
            let factor =
                factor * if axis < points.dimension() { points.scale() } else { IBig::ONE };
            let length = exact::bit_length(&factor);
            (exact::float(&factor, -length), length)
        };
        Self(points.unit_factors(1).iter().enumerate().map(split).collect())
    }
}

/// What the user asked for.
#[derive(Clone, Copy)]
pub(crate) enum Boundary<'a> {
    Halfspace(&'a Hyperplane),
    /// With the lifting of the points, or of the set that they are a part of.
    Ball(&'a Ball, &'a Lifting),
}

impl Boundary<'_> {
    fn in_exact_units(self, points: &PointSet) -> Vec<IBig> {
        match self {
            Self::Halfspace(plane) => plane.in_exact_units(points),
            Self::Ball(ball, lifting) => points.plane_to_exact(&lifting.halfspace(ball)),
        }
    }

    /// The coefficients in scaled coordinates, and any error of a height beyond [`ROUNDING`]. `None` if doubles would
    /// lose too many digits.
    fn rounded(self, points: &PointSet, units: &Units) -> Option<([f64; MAX_DIMENSION + 1], f64)> {
        /// With a larger error, testing the points near a ball's rim would take longer than exact coefficients do.
        const MAX_ERROR: f64 = 1e-7;
        let plane = match self {
            Self::Ball(ball, lifting) => {
                let one = units.0[points.dimension()];
                let unit =
                    |axis: usize| libm::scalbn(units.0[axis].0 / one.0, units.0[axis].1 - one.1);
                return lifting
                    .rounded_halfspace(ball, points, unit)
                    .filter(|found| found.1 < MAX_ERROR);
            }
            // Moving the origin cancels digits of the constant.
            Self::Halfspace(_) if points.is_moved() => return None,
            Self::Halfspace(plane) => plane,
        };
        let given = plane.normal().iter().copied().chain([-plane.offset()]);
        let (mut terms, mut top) = ([(0.0, 0); MAX_DIMENSION + 1], i32::MIN);
        for ((term, value), unit) in terms.iter_mut().zip(given).zip(&units.0) {
            let (mantissa, exponent) = libm::frexp(value);
            *term = (mantissa * unit.0, exponent + unit.1);
            top = if value == 0.0 { top } else { top.max(term.1) };
        }
        let scaled = |(mantissa, exponent)| {
            if mantissa == 0.0 { mantissa } else { libm::scalbn(mantissa, exponent - top) }
        };
        Some((terms.map(scaled), 0.0))
    }
}

/// The points whose height, `normal · x + constant`, is at most 0; in a complement, below 0.
pub(crate) struct Query<'a> {
    points: &'a PointSet,
    pub boundary: Boundary<'a>,
    /// No coefficient is above 1 in size.
    normal: [f64; MAX_DIMENSION],
    pub constant: f64,
    /// The error of a height at the origin.
    least_error: f64,
    is_complement: bool,
    exact: OnceCell<IntegerPlane>,
    /// The last point that needed big integers, and whether the closed halfspace holds it. Its copies tend to follow.
    last: Cell<Option<(usize, bool)>>,
}

/// The boundary with integer coefficients.
enum IntegerPlane {
    /// Grids and short decimals put many points on a boundary, and need no big integers. The
    /// coefficients, the constant, and the factor from scaled to exact coordinates.
    Narrow(Vec<i64>, i128, f64),
    Wide(ExactPlane),
}

impl<'a> Query<'a> {
    /// The boundary has the points' dimension.
    pub fn new(points: &'a PointSet, units: &Units, boundary: Boundary<'a>) -> Self {
        let (coefficients, error) = boundary.rounded(points, units).unwrap_or_else(|| {
            let plane = ExactPlane::new(points, boundary.in_exact_units(points));
            (std::array::from_fn(|at| plane.rounded().get(at).copied().unwrap_or(0.0)), 0.0)
        });
        let (d, mut normal) = (points.dimension(), [0.0; MAX_DIMENSION]);
        normal[..d].copy_from_slice(&coefficients[..d]);
        Self {
            points,
            boundary,
            normal,
            constant: coefficients[d],
            least_error: ROUNDING * coefficients[d].abs() + error + UNDERFLOW,
            is_complement: false,
            exact: OnceCell::new(),
            last: Cell::new(None),
        }
    }

    /// The open halfspace on the other side, or the closed one again.
    pub fn complement(&self) -> Self {
        let (normal, constant) = (self.normal.map(|c| -c), -self.constant);
        Self {
            normal,
            constant,
            is_complement: !self.is_complement,
            exact: OnceCell::new(),
            last: Cell::new(None),
            ..*self
        }
    }

    #[inline(always)]
    pub fn normal<const D: usize>(&self) -> [f64; D] {
        std::array::from_fn(|axis| self.normal[axis])
    }

    /// A point's scaled coordinates.
    #[inline(always)]
    pub fn position<const D: usize>(&self, point: u32) -> [f64; D] {
        let position = self.points.scaled(point as usize);
        std::array::from_fn(|axis| position[axis])
    }

    /// The error of a height at the origin.
    #[inline(always)]
    pub fn least_error(&self) -> f64 {
        self.least_error
    }

    /// A bound on the error of a height anywhere among the points, whose coordinates are below 1.
    #[inline(always)]
    pub fn greatest_error(&self) -> f64 {
        ROUNDING * self.normal.iter().map(|c| c.abs()).sum::<f64>() + self.least_error()
    }

    /// Whether the halfspace holds this position, if doubles can tell.
    #[inline(always)]
    pub fn surely_holds(&self, position: &[f64]) -> Option<bool> {
        let terms = self.normal.iter().zip(position).map(|(c, x)| c * x);
        let (height, size) =
            terms.fold((self.constant, 0.0), |sums, term| (sums.0 + term, sums.1 + term.abs()));
        (height.abs() > ROUNDING * size + self.least_error()).then_some(height < 0.0)
    }

    /// Whether the halfspace holds this point, exactly.
    pub fn holds(&self, point: u32) -> bool {
        let position = self.points.scaled(point as usize);
        self.surely_holds(position).unwrap_or_else(|| {
            let is_in_closed = match self.exact.get_or_init(|| self.integers()) {
                IntegerPlane::Narrow(normal, constant, factor) => {
                    let term =
                        |(&c, x): (&i64, &f64)| i128::from(c) * ((x * factor) as i64 as i128);
                    normal.iter().zip(position).map(term).sum::<i128>() <= -constant
                }
                IntegerPlane::Wide(plane) => {
                    let known = self
                        .last
                        .get()
                        .filter(|last| self.points.compare(last.0, point as usize).is_eq());
                    let holds = known.map_or_else(
                        || plane.side(self.points, point as usize).is_le(),
                        |last| last.1,
                    );
                    self.last.set(Some((point as usize, holds)));
                    holds
                }
            };
            is_in_closed != self.is_complement
        })
    }

    /// Whether one point's height is below another's.
    pub fn is_lower(&self, point: u32, other: u32) -> bool {
        let [point, other] = [point, other].map(|index| index as usize);
        let gap = dot(&self.normal, self.points.scaled(other))
            - dot(&self.normal, self.points.scaled(point));
        if gap.abs() > 2.0 * self.greatest_error() {
            return gap > 0.0;
        }
        let steps = self.points.exact(other).into_iter().zip(self.points.exact(point));
        let gap: IBig = steps.zip(self.coefficients()).map(|((to, from), c)| (to - from) * c).sum();
        if self.is_complement { gap < IBig::ZERO } else { gap > IBig::ZERO }
    }

    /// The coefficients of the boundary, in exact coordinates.
    fn coefficients(&self) -> Vec<IBig> {
        self.boundary.in_exact_units(self.points)
    }

    fn integers(&self) -> IntegerPlane {
        /// Eight products of this many bits and of 63 add up within 127.
        const NARROW_BITS: i32 = 60;
        let mut all = self.coefficients();
        let twos = all.iter().filter_map(IBig::trailing_zeros).min().unwrap_or(0);
        all.iter_mut().for_each(|c| *c >>= twos);
        let narrow = || {
            let bits = self.points.bits().filter(|&bits| bits <= NARROW_BITS)?;
            let (constant, normal) = all.split_last()?;
            let normal = normal.iter().map(|c| i64::try_from(c).ok()).collect::<Option<_>>()?;
            let constant = i128::try_from(constant).ok().filter(|&c| c != i128::MIN)?;
            Some(IntegerPlane::Narrow(normal, constant, libm::scalbn(1.0, bits)))
        };
        narrow().unwrap_or_else(|| IntegerPlane::Wide(ExactPlane::new(self.points, all.clone())))
    }
}
