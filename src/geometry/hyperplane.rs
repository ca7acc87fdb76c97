//! Hyperplanes with given coefficients, and the side-of-hyperplane predicate.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::Abs;

use super::exact::{self, ExactValue, Numbers, UNDERFLOW};
use super::{DIMENSIONS, PointSet};
use crate::error::{Error, Result, check_dimension};

/// The hyperplane `normal · x = offset`.
///
/// Each coefficient means what it would as a coordinate of a [`PointSet`].
///
/// # Examples
///
/// ```
/// use kshallow::geometry::{Hyperplane, PointSet};
///
/// let points = PointSet::new(2, vec![0.1, 0.2])?;
/// assert!(Hyperplane::new(vec![1.0, 1.0], 0.3)?.sides(&points)?[0].is_eq());
/// # Ok::<(), kshallow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Hyperplane {
    /// The normal, then the offset.
    numbers: Numbers,
}

impl Hyperplane {
    /// The hyperplane `normal · x = offset`.
    ///
    /// # Errors
    ///
    /// If the normal's length is not in [`DIMENSIONS`], the normal is zero, or a coefficient is not
    /// finite.
    pub fn new(mut normal: Vec<f64>, offset: f64) -> Result<Self> {
        normal.push(offset);
        Self::from_numbers(normal.into())
    }

    /// From the normal, followed by the offset, as the texts of [`PointSet::from_decimals`].
    ///
    /// # Errors
    ///
    /// As for [`Self::new`]. A text that is no number counts as not finite.
    pub fn from_decimals(coefficients: &[String]) -> Result<Self> {
        check_dimension("hyperplane", coefficients.len().saturating_sub(1), &DIMENSIONS)?;
        Self::from_numbers(Numbers::parse(coefficients))
    }

    /// From the normal, followed by the offset.
    pub(crate) fn from_numbers(numbers: Numbers) -> Result<Self> {
        let plane = Self { numbers };
        let normal = plane.normal();
        check_dimension("hyperplane", normal.len(), &DIMENSIONS)?;
        if !plane.numbers.doubles.iter().all(|value| value.is_finite()) {
            return Err(Error::argument("a hyperplane's coefficients must be finite"));
        }
        if normal.iter().all(|&value| value == 0.0) {
            return Err(Error::argument("a hyperplane's normal must not be zero"));
        }
        Ok(plane)
    }

    /// The vector that points to the `Greater` side.
    pub fn normal(&self) -> &[f64] {
        &self.numbers.doubles[..self.numbers.doubles.len() - 1]
    }

    /// The value of `normal · x` on the hyperplane.
    pub fn offset(&self) -> f64 {
        self.numbers.doubles[self.normal().len()]
    }

    /// Compares `normal · p` with `offset` for each point p.
    ///
    /// # Errors
    ///
    /// If the points have another dimension than the hyperplane.
    pub fn sides(&self, points: &PointSet) -> Result<Vec<Ordering>> {
        let d = points.dimension();
        check_dimension("hyperplane", self.normal().len(), &(d..=d))?;
        Ok(ExactPlane::new(points, self.in_exact_units(points)).sides(points))
    }

    /// Integers in proportion to the normal and the negated offset.
    pub(crate) fn integers(&self) -> Vec<IBig> {
        integers(&self.numbers)
    }

    /// The coefficients c of this hyperplane as `c · (x, 1) = 0` in the exact coordinates of the
    /// points.
    pub(crate) fn in_exact_units(&self, points: &PointSet) -> Vec<IBig> {
        points.plane_to_exact(&self.integers())
    }

    /// Rounds the hyperplane `c · (x, 1) = 0`, unless doubles cannot span its coefficients.
    pub(crate) fn rounded(coefficients: &[IBig]) -> Result<Self> {
        // Leaves room on both sides of 1 in the range of doubles, 2^±1022.
        const EASY_SPAN: i32 = 900;
        let d = coefficients.len() - 1;
        let lengths = coefficients.iter().map(exact::bit_length).filter(|&bits| bits > 0);
        let (least, most) = (lengths.clone().min().unwrap_or(0), lengths.max().unwrap_or(0));
        let shift = if most - least <= EASY_SPAN {
            coefficients[..d].iter().map(exact::bit_length).max().unwrap_or(0)
        } else {
            ((least + most) / 2).max(most - 1023)
        };
        let normal = coefficients[..d].iter().map(|value| exact::float(value, -shift));
        Self::new(normal.collect(), exact::float(&-&coefficients[d], -shift))
    }
}

fn integers(numbers: &Numbers) -> Vec<IBig> {
    let values = numbers.values();
    let mut integers = ExactValue::proportional_integers(&values);
    integers[values.len() - 1] *= -1;
    integers
}

/// The hyperplane `c · (x, 1) = 0` in the exact coordinates of one point set.
#[derive(Clone)]
pub(crate) struct ExactPlane {
    coefficients: Vec<IBig>,
    /// The hyperplane in scaled coordinates, rounded.
    rounded: Vec<f64>,
}

impl ExactPlane {
    pub fn new(points: &PointSet, coefficients: Vec<IBig>) -> Self {
        let mut scaled = coefficients.clone();
        let scale = points.scale();
        scaled[..points.dimension()].iter_mut().for_each(|c| *c *= &scale);
        Self { coefficients, rounded: exact::proportional_floats(&scaled) }
    }

    /// From coefficients in the scaled coordinates of the points.
    pub fn from_scaled(points: &PointSet, coefficients: &[f64]) -> Self {
        let mut integers = exact::proportional_integers(coefficients);
        integers[points.dimension()] *= points.scale();
        Self::new(points, integers)
    }

    /// From coefficients in the user's coordinates.
    pub fn from_true_units(points: &PointSet, coefficients: &[IBig]) -> Self {
        Self::new(points, points.plane_to_exact(coefficients))
    }

    /// The coefficients in scaled coordinates, rounded. None is above 1 in size.
    pub fn rounded(&self) -> &[f64] {
        &self.rounded
    }

    /// A hyperplane with the same points on or below it, but none on it, which leans further towards [facing up](Self::faces_up)
    /// if `tilts`. Some point must be above this one.
    pub fn clear_of(&self, points: &PointSet, tilts: bool) -> Self {
        let (d, rows) = (
            points.dimension(),
            Vec::from_iter((0..points.len()).map(|at| points.homogeneous(at))),
        );
        let heights = Vec::from_iter(rows.iter().map(|row| exact::dot(&self.coefficients, row)));
        let least_above = heights
            .iter()
            .filter(|height| **height > IBig::ZERO)
            .min()
            .cloned()
            .unwrap_or(IBig::ONE);
        let most_below = heights
            .iter()
            .filter(|height| **height <= IBig::ZERO)
            .max()
            .cloned()
            .unwrap_or_default();
        let reach =
            rows.iter().map(|row| (&row[d - 1]).abs()).max().unwrap_or_default() + IBig::ONE;
        // Midway between the two, a height is at least half their gap. The tilt takes up to half of that.
        let mut coefficients = Vec::from_iter(self.coefficients.iter().map(|c| (c * &reach) << 2));
        coefficients[d] -= ((&least_above + &most_below) * &reach) << 1;
        coefficients[d - 1] += if tilts { least_above - most_below } else { IBig::ZERO };
        Self::new(points, coefficients)
    }

    /// Whether what lies below it along the last axis is on its negative side.
    pub fn faces_up(&self) -> bool {
        self.coefficients[self.coefficients.len() - 2] > IBig::ZERO
    }

    pub fn negate(&mut self) {
        self.coefficients.iter_mut().for_each(|c| *c = -&*c);
        self.rounded.iter_mut().for_each(|c| *c = -*c);
    }

    /// The coefficients in the user's coordinates, up to a positive factor.
    pub fn in_true_units(&self, points: &PointSet) -> Vec<IBig> {
        points.plane_from_exact(&self.coefficients)
    }

    /// The sign of `c · (x, 1)` at one point.
    pub fn side(&self, points: &PointSet, index: usize) -> Ordering {
        // At most 9 terms, each off by an ulp in both factors, a product and 8 sums: 13 roundoffs.
        const RELATIVE_ERROR: f64 = 8.0 * f64::EPSILON;
        let coordinates = points.scaled(index).iter().chain([&1.0]);
        let terms = self.rounded.iter().zip(coordinates).map(|(c, x)| c * x);
        let (value, size) = terms.fold((0.0, 0.0), |sums, x| (sums.0 + x, sums.1 + x.abs()));
        exact::certain_sign(value, size * RELATIVE_ERROR + UNDERFLOW)
            .unwrap_or_else(|| exact::dot_sign(&self.coefficients, points.row(index)))
    }

    pub fn sides(&self, points: &PointSet) -> Vec<Ordering> {
        (0..points.len()).map(|index| self.side(points, index)).collect()
    }
}
