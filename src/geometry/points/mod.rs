//! A set of points and the exact value of each coordinate.
//!
//! A coordinate has three forms. *Given* is the user's number, to the nearest double. *Exact* is a
//! big integer: the true value, less an origin, divided by a unit, both chosen for each axis.
//! *Scaled* is the exact form divided by one factor for all axes, as a double below 1.
//!
//! For example, the points (0.1, 3) and (0.2, 1) have the exact forms (1, 3) and (2, 1), and the
//! scaled forms (1/4, 3/4) and (1/2, 1/4).
//!
//! Sides and orientations are those of the exact form. The scaled form may be rounded, by up to
//! [`PointSet::rounding`] of itself, and every filter allows for that. Points whose given or scaled
//! forms are equal may still differ; [`PointSet::compare`] tells.

mod scaling;

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use dashu_int::IBig;

use self::scaling::{Encoding, Scaling};
use super::exact::{self, ExactValue, Number, Numbers, power_of_five};
use crate::error::{Error, Result, check_dimension};

/// The dimensions that a [`PointSet`] may have. Determinants cost 2^d, which sets the top.
pub const DIMENSIONS: RangeInclusive<usize> = 2..=MAX_DIMENSION;

pub(crate) const MAX_DIMENSION: usize = 8;

/// The most points in a [`PointSet`]. A sweep packs a point's index into 24 bits.
pub const MAX_POINTS: usize = 10_000_000;

/// Points with finite coordinates, in the order given. Repeats are allowed.
///
/// A coordinate means the shortest decimal that rounds to it, so 0.1 is one tenth, and so do the
/// numbers of a [`Hyperplane`](super::Hyperplane) and a [`Simplex`](super::Simplex). One below 2⁵³
/// with no more bits than a 32-bit float keeps its binary value, as does a subnormal one.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::{PointSet, orientation};
///
/// let points = PointSet::new(2, vec![0.1, 0.7, 0.2, 0.8, 0.3, 0.9])?;
/// assert!(orientation(&points, &[0, 1, 2])?.is_eq());
/// # Ok::<(), kshallow::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PointSet {
    len: usize,
    pub(super) given: Numbers,
    scaled: Vec<f64>,
    axes: Vec<Scaling>,
    /// Exact = scaled × 2^bits × 5^fives.
    bits: i32,
    fives: i32,
    /// Only the set that [`Self::lifted`] returns has one, and no part of it.
    pub(super) lifting: Option<Arc<Lifting>>,
    /// The results of [`Self::row`], in pages of [`PAGE`] points.
    rows: Pages<Pages<Pages<IBig>>>,
}

/// Values that are each made when first asked for, as is their table.
type Pages<T> = OnceLock<Box<[T]>>;

const PAGE: usize = 256;

/// What a lifted set keeps of its making; `lifting.rs` has the formula.
#[derive(Debug)]
pub(crate) struct Lifting {
    pub(super) base: PointSet,
    pub(super) apex: Numbers,
    pub(super) ten: i32,
}

impl PointSet {
    /// Takes the coordinates point by point: `x1, …, xd, x1, …, xd, …`.
    ///
    /// # Errors
    ///
    /// If the dimension is not in [`DIMENSIONS`] or does not divide the number of coordinates, if
    /// there are more than [`MAX_POINTS`] points, or if a coordinate is not finite.
    pub fn new(dimension: usize, coordinates: Vec<f64>) -> Result<Self> {
        Self::from_numbers(dimension, coordinates.into())
    }

    /// Takes an array for each point, as in `&[[0.0, 0.0], [1.0, 2.5]]`.
    ///
    /// # Errors
    ///
    /// As [`Self::new`].
    pub fn from_rows<const D: usize>(rows: &[[f64; D]]) -> Result<Self> {
        Self::new(D, rows.as_flattened().to_vec())
    }

    /// Like [`Self::new`], for coordinates that may have more digits than a double holds. Each text
    /// means what it would in a file.
    ///
    /// # Errors
    ///
    /// As for [`Self::new`]. A text that is no number counts as not finite.
    ///
    /// # Examples
    ///
    /// ```
    /// let texts = ["0.1", "9007199254740993"].map(String::from);
    /// let points = kshallow::geometry::PointSet::from_decimals(2, &texts)?;
    /// assert!(points.long_coordinates().eq([(1, "9007199254740993e0".to_owned())]));
    /// # Ok::<(), kshallow::Error>(())
    /// ```
    pub fn from_decimals(dimension: usize, coordinates: &[String]) -> Result<Self> {
        Self::from_numbers(dimension, Numbers::parse(coordinates))
    }

    pub(crate) fn from_numbers(dimension: usize, given: Numbers) -> Result<Self> {
        check(dimension, &given.doubles)?;
        Ok(Self::build(dimension, given, Scaling::of))
    }

    /// Takes every coordinate as its binary value, which suits points that were computed.
    pub(crate) fn from_binary(dimension: usize, coordinates: Vec<f64>) -> Result<Self> {
        check(dimension, &coordinates)?;
        let binary = |values, _: &_, _, _| Scaling::binary(values);
        Ok(Self::build(dimension, coordinates.into(), binary))
    }

    fn build(
        dimension: usize,
        given: Numbers,
        scale: impl Fn(Vec<f64>, &Numbers, usize, usize) -> (Scaling, Vec<f64>),
    ) -> Self {
        let mut scaled = vec![0.0; given.doubles.len()];
        let mut axes = Vec::new();
        for axis in 0..dimension {
            let column = given.doubles.iter().skip(axis).step_by(dimension);
            let (scaling, values) = scale(column.copied().collect(), &given, axis, dimension);
            scaled.iter_mut().skip(axis).step_by(dimension).zip(values).for_each(|(to, x)| *to = x);
            axes.push(scaling);
        }
        Self::of_axes(given, scaled, axes)
    }

    fn of_axes(given: Numbers, scaled: Vec<f64>, axes: Vec<Scaling>) -> Self {
        let bits = axes.iter().fold(0, |most, axis| axis.width.max(most));
        let fives = axes.iter().fold(0, |most, axis| axis.fives.max(most));
        Self {
            len: scaled.len() / axes.len(),
            given,
            scaled,
            axes,
            bits,
            fives,
            lifting: None,
            rows: Pages::new(),
        }
    }

    /// The number of coordinates of each point.
    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The number of points, repeats included.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The coordinates of one point, as given, to the nearest double.
    pub fn get(&self, index: usize) -> Option<&[f64]> {
        (index < self.len).then(|| self.given(index))
    }

    /// The coordinates of every point, as given, to the nearest double.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        (0..self.len).map(|index| self.given(index))
    }

    /// The coordinates that [`Self::iter`] rounds: the place of each among all the coordinates,
    /// point by point, and its exact value as a decimal.
    pub fn long_coordinates(&self) -> impl Iterator<Item = (usize, String)> {
        self.given.long_values().map(|(place, value)| (*place, value.long_text()))
    }

    pub(crate) fn given(&self, index: usize) -> &[f64] {
        &self.given.doubles[index * self.dimension()..][..self.dimension()]
    }

    #[inline]
    pub(crate) fn scaled(&self, index: usize) -> &[f64] {
        &self.scaled[index * self.dimension()..][..self.dimension()]
    }

    /// The scaled coordinates, point by point.
    pub(crate) fn all_scaled(&self) -> &[f64] {
        &self.scaled
    }

    /// A scaled coordinate on this axis is off by less than this share of itself.
    #[inline]
    pub(super) fn rounding(&self, axis: usize) -> f64 {
        if self.axes[axis].encoding == Encoding::Rounded { f64::EPSILON } else { 0.0 }
    }

    pub(crate) fn exact(&self, index: usize) -> Vec<IBig> {
        (0..self.dimension()).map(|axis| self.exact_on(axis, index)).collect()
    }

    fn exact_on(&self, axis: usize, index: usize) -> IBig {
        let (place, (two, five)) = (index * self.dimension() + axis, self.unit(axis));
        let multiple = match self.axes[axis].encoding {
            // Scaling a binary axis may underflow, so its exact form comes from the given one.
            Encoding::Binary => exact::integer(self.given.doubles[place], two),
            Encoding::Decimal => exact::integer(self.scaled[place], -self.bits),
            Encoding::Rounded => {
                return self.given.value(place).in_units(two, five) - self.exact_origin(axis);
            }
        };
        if self.fives == 0 { multiple } else { multiple * power_of_five(self.fives) }
    }

    /// The exponents of 2 and of 5 in an axis's unit.
    fn unit(&self, axis: usize) -> (i32, i32) {
        let Scaling { top, ten, .. } = self.axes[axis];
        (top + ten - self.bits, ten - self.fives)
    }

    /// The user's coordinate at which a scaled one is 0.
    pub(super) fn origin(&self, axis: usize) -> f64 {
        self.axes[axis].origin
    }

    /// An axis's origin, in its unit.
    fn exact_origin(&self, axis: usize) -> IBig {
        let (two, five) = self.unit(axis);
        ExactValue::of(self.axes[axis].origin).in_units(two, five)
    }

    /// The exact coordinates, followed by 1.
    pub(crate) fn homogeneous(&self, index: usize) -> Vec<IBig> {
        let mut row = self.exact(index);
        row.push(IBig::ONE);
        row
    }

    /// [`Self::homogeneous`], kept for predicates that come back to a point again and again.
    #[inline]
    pub(crate) fn row(&self, index: usize) -> &[IBig] {
        fn table<T: Clone + Default>(pages: &Pages<T>, length: usize) -> &[T] {
            pages.get_or_init(|| vec![T::default(); length].into())
        }
        let page = &table(&self.rows, self.len.div_ceil(PAGE))[index / PAGE];
        table(page, PAGE.min(self.len))[index % PAGE].get_or_init(|| self.homogeneous(index).into())
    }

    /// The factor from the scaled to the exact form.
    pub(crate) fn scale(&self) -> IBig {
        power_of_five(self.fives) << self.bits as usize
    }

    /// The exponent of the factor from scaled to exact coordinates, if it is a power of two and no scaled coordinate is rounded.
    pub(crate) fn bits(&self) -> Option<i32> {
        self.axes
            .iter()
            .all(|axis| axis.encoding != Encoding::Rounded)
            .then_some(self.bits)
            .filter(|_| self.fives == 0)
    }

    /// Whether doubles hold every determinant of `order` differences of scaled points without
    /// rounding, as they do on grids and short decimals. The order is d or d − 1.
    pub(super) fn has_exact_determinants(&self, order: usize) -> bool {
        let differences = self.axes.iter().map(|axis| axis.width + 1);
        let unused = differences.clone().min().filter(|_| order < self.dimension()).unwrap_or(0);
        let terms = (1..=order).product::<usize>().next_power_of_two().ilog2() as i32;
        differences.sum::<i32>() - unused + terms <= f64::MANTISSA_DIGITS as i32
            && self.axes.iter().all(|axis| axis.encoding != Encoding::Rounded)
    }

    /// The scaled coordinates on this axis are multiples of 2 to the minus this. `None` if they are rounded.
    pub(crate) fn grid_bits(&self, axis: usize) -> Option<i32> {
        (self.axes[axis].encoding != Encoding::Rounded).then_some(self.axes[axis].width)
    }

    /// Whether the origin of the scaled and exact forms is not the user's.
    pub(crate) fn is_moved(&self) -> bool {
        self.axes.iter().any(|axis| axis.origin != 0.0)
    }

    /// The unit of each axis, followed by 1, each raised to `power`. One common factor makes them
    /// all integers.
    pub(crate) fn unit_factors(&self, power: i32) -> Vec<IBig> {
        let units = (0..self.dimension()).map(|axis| self.unit(axis)).chain([(0, 0)]);
        let exponents: Vec<(i32, i32)> =
            units.map(|(two, five)| (two * power, five * power)).collect();
        let least_two = exponents.iter().fold(0, |least, exponent| exponent.0.min(least));
        let least_five = exponents.iter().fold(0, |least, exponent| exponent.1.min(least));
        let factor = |&(two, five): &(i32, i32)| {
            power_of_five(five - least_five) << (two - least_two) as usize
        };
        exponents.iter().map(factor).collect()
    }

    /// Carries the hyperplane `c · (x, 1) = 0` from the user's coordinates to the exact ones.
    pub(crate) fn plane_to_exact(&self, coefficients: &[IBig]) -> Vec<IBig> {
        let mut plane: Vec<IBig> =
            coefficients.iter().zip(self.unit_factors(1)).map(|(c, unit)| c * unit).collect();
        let shift = self.at_origin(&plane);
        plane[self.dimension()] += shift;
        plane
    }

    /// The inverse of [`Self::plane_to_exact`], up to a positive factor.
    pub(super) fn plane_from_exact(&self, coefficients: &[IBig]) -> Vec<IBig> {
        let mut plane = coefficients.to_vec();
        plane[self.dimension()] -= self.at_origin(coefficients);
        plane.into_iter().zip(self.unit_factors(-1)).map(|(c, unit)| c * unit).collect()
    }

    fn at_origin(&self, normal: &[IBig]) -> IBig {
        (0..self.dimension()).map(|axis| &normal[axis] * self.exact_origin(axis)).sum()
    }

    /// Rounds a scaled coordinate back to the user's units.
    pub(crate) fn unscale(&self, axis: usize, scaled: f64) -> f64 {
        self.axes[axis].origin + self.unscale_length(axis, scaled)
    }

    /// Rounds a difference of two scaled coordinates back to the user's units.
    pub(crate) fn unscale_length(&self, axis: usize, scaled: f64) -> f64 {
        let Scaling { top, ten, .. } = self.axes[axis];
        // In two steps, since 10^ten alone may be out of range.
        let halves = [ten / 2, ten - ten / 2].map(|half| libm::pow(10.0, f64::from(half)));
        libm::scalbn(scaled, top) * halves[0] * halves[1]
    }

    /// Some of the points, with the meaning that they have here.
    pub(crate) fn select(&self, indices: &[usize]) -> Self {
        self.project(indices, &(0..self.dimension()).collect::<Vec<_>>())
    }

    /// The points with other values on one axis.
    pub(super) fn with_axis(&self, axis: usize, values: &[Number]) -> Self {
        let (d, mut scaled, mut axes) = (self.dimension(), self.scaled.clone(), self.axes.clone());
        let number = |place: usize| {
            if place % d == axis { values[place / d].clone() } else { self.given.get(place) }
        };
        let given: Numbers = (0..scaled.len()).map(number).collect();
        let column;
        (axes[axis], column) =
            Scaling::of(values.iter().map(|value| value.double).collect(), &given, axis, d);
        scaled.iter_mut().skip(axis).step_by(d).zip(column).for_each(|(to, x)| *to = x);
        Self::of_axes(given, scaled, axes)
    }

    /// These points, followed by some of the others.
    pub(super) fn followed_by(&self, others: &Self, indices: &[usize]) -> Result<Self> {
        let (d, mut given) = (self.dimension(), self.given.clone());
        let places = indices.iter().flat_map(|index| index * d..(index + 1) * d);
        places.for_each(|place| given.push(others.given.get(place)));
        Self::from_numbers(d, given)
    }

    /// Some coordinates of some points. The dimension may fall to 1 or 0.
    pub(crate) fn project(&self, indices: &[usize], axes: &[usize]) -> Self {
        let starts = indices.iter().map(|index| index * self.dimension());
        let places = starts.flat_map(|start| axes.iter().map(move |axis| start + axis));
        Self {
            len: indices.len(),
            given: self.given.part(places.clone()),
            scaled: places.map(|place| self.scaled[place]).collect(),
            axes: axes.iter().map(|&axis| self.axes[axis]).collect(),
            bits: self.bits,
            fives: self.fives,
            lifting: None,
            rows: Pages::new(),
        }
    }

    /// Orders two points by their doubles, and exactly where those are all equal. Only copies of a
    /// point are `Equal`, and on a line this is the order along it.
    #[inline]
    pub(crate) fn compare(&self, a: usize, b: usize) -> Ordering {
        match self.given(a).partial_cmp(self.given(b)).unwrap_or(Ordering::Equal) {
            Ordering::Equal if self.given.has_long() => self.row(a).cmp(self.row(b)),
            order => order,
        }
    }

    /// A key that only copies of the point share.
    pub(crate) fn position(&self, index: usize) -> (Vec<u64>, Option<Vec<IBig>>) {
        let doubles = self.given(index).iter().map(|x| x.to_bits()).collect();
        (doubles, self.given.has_long().then(|| self.exact(index)))
    }

    /// Whether the point is one of the others, or a copy of one.
    pub(super) fn is_at_any(&self, point: usize, others: &[usize]) -> bool {
        others.iter().any(|&other| other == point || self.compare(other, point).is_eq())
    }

    /// Some of the points, like [`Self::select`], but scaled by their own largest coordinates.
    pub(crate) fn rescaled(&self, indices: &[usize]) -> Self {
        let scale = |values, given: &_, axis: usize, d| match self.axes[axis].encoding {
            Encoding::Binary => Scaling::binary(values),
            _ => Scaling::of(values, given, axis, d),
        };
        Self::build(self.dimension(), self.select(indices).given, scale)
    }

    /// The *sites*: the first copy of each distinct point, as ascending indices.
    pub(crate) fn sites(&self) -> Vec<usize> {
        let mut order = self.sorted();
        order.dedup_by(|a, b| self.compare(*a, *b).is_eq());
        order.sort_unstable();
        order
    }

    /// The indices in the order of [`Self::compare`]. Copies of a point keep their order.
    pub(crate) fn sorted(&self) -> Vec<usize> {
        let mut order = self.indices();
        order.sort_by(|&a, &b| self.compare(a, b));
        order
    }

    pub(crate) fn indices(&self) -> Vec<usize> {
        (0..self.len).collect()
    }
}

fn check(dimension: usize, given: &[f64]) -> Result<()> {
    check_dimension("points", dimension, &DIMENSIONS)?;
    let len = given.len() / dimension;
    if len * dimension != given.len() {
        return Err(Error::argument(format!(
            "{} coordinates do not make points of {dimension}",
            given.len()
        )));
    }
    if len > MAX_POINTS {
        return Err(Error::too_many(len, "points", MAX_POINTS));
    }
    match given.iter().position(|value| !value.is_finite()) {
        Some(at) => Err(Error::NotFinite { point: at / dimension, axis: at % dimension }),
        None => Ok(()),
    }
}
