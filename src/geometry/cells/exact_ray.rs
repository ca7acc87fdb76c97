//! Homogeneous vectors of big integers, with a floating-point filter in front.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use crate::geometry::{CUTTING_DIMENSIONS, Ray, UNDERFLOW, exact};

/// The most coordinates that a vector has.
pub(crate) const WIDTH: usize = *CUTTING_DIMENSIONS.end() + 1;

/// A term of a product is off by an ulp in each factor, its own rounding and 5 sums: 10 roundoffs.
const RELATIVE_ERROR: f64 = 8.0 * f64::EPSILON;

/// The error of a product of two rounded vectors, none of whose coordinates is above 1.
pub(crate) const PRODUCT_ERROR: f64 = WIDTH as f64 * RELATIVE_ERROR;

/// A vector in lowest terms, so that equal rays have equal coordinates.
#[derive(Clone, Debug)]
pub(crate) struct ExactRay {
    integers: Arc<[IBig]>,
    /// The integers over a power of two, then zeros.
    rounded: [f64; WIDTH],
}

impl ExactRay {
    /// From at most [`WIDTH`] integers.
    pub fn new(mut integers: Vec<IBig>) -> Self {
        exact::reduce(&mut integers);
        let mut rounded = [0.0; WIDTH];
        rounded[..integers.len()].copy_from_slice(&exact::proportional_floats(&integers));
        Self { integers: integers.into(), rounded }
    }

    pub fn integers(&self) -> &[IBig] {
        &self.integers
    }

    /// The rounded coordinates, then zeros.
    #[inline]
    pub fn padded(&self) -> &[f64; WIDTH] {
        &self.rounded
    }

    /// The last coordinate: positive for a point and zero for a direction.
    pub fn scale(&self) -> &IBig {
        &self.integers[self.integers.len() - 1]
    }

    #[inline]
    fn rounded_product(&self, other: &Self) -> f64 {
        let term = |axis: usize| self.rounded[axis] * other.rounded[axis];
        (term(0) + term(2) + term(4)) + (term(1) + term(3) + term(5))
    }

    /// The side of a vertex too close to the plane for [`PRODUCT_ERROR`]: first by a bound that
    /// fits these two vectors, then in integers.
    #[cold]
    fn close_side(&self, plane: &Self) -> Ordering {
        let size: f64 = self.rounded.iter().zip(plane.rounded).map(|(a, b)| (a * b).abs()).sum();
        exact::certain_sign(self.rounded_product(plane), size * RELATIVE_ERROR + UNDERFLOW)
            .unwrap_or_else(|| exact::dot_sign(&self.integers, &plane.integers))
    }
}

impl PartialEq for ExactRay {
    fn eq(&self, other: &Self) -> bool {
        self.integers == other.integers
    }
}

impl Eq for ExactRay {}

impl Hash for ExactRay {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.integers.hash(state);
    }
}

impl Ray for ExactRay {
    fn unit(d: usize, axis: usize) -> Self {
        Self::new((0..=d).map(|place| IBig::from(place == axis)).collect())
    }

    #[inline]
    fn side(&self, plane: &Self) -> Ordering {
        exact::certain_sign(self.rounded_product(plane), PRODUCT_ERROR)
            .unwrap_or_else(|| self.close_side(plane))
    }

    fn meet(&self, other: &Self, plane: &Self) -> Self {
        let height = |ray: &Self| exact::dot(&ray.integers, &plane.integers).unsigned_abs();
        let (self_weight, other_weight) = (height(other), height(self));
        let pairs = self.integers.iter().zip(other.integers.iter());
        Self::new(pairs.map(|(a, b)| a * &self_weight + b * &other_weight).collect())
    }

    fn negated(&self) -> Self {
        Self::new(self.integers.iter().map(|value| -value).collect())
    }

    #[inline]
    fn rounded(&self) -> &[f64] {
        &self.rounded[..self.integers.len()]
    }

    fn height_order(&self, other: &Self) -> Ordering {
        let d = self.integers.len() - 1;
        let (a, b) = (&self.integers, &other.integers);
        if a[d].is_zero() || b[d].is_zero() {
            let finite_first = a[d].is_zero().cmp(&b[d].is_zero());
            return finite_first.then_with(|| a.iter().rev().cmp(b.iter().rev()));
        }
        let compare = |axis: usize| {
            let left = self.rounded[axis] * other.rounded[d];
            let right = other.rounded[axis] * self.rounded[d];
            let error = (left.abs() + right.abs()) * RELATIVE_ERROR + UNDERFLOW;
            exact::certain_sign(left - right, error)
                .unwrap_or_else(|| (&a[axis] * &b[d]).cmp(&(&b[axis] * &a[d])))
        };
        (0..d).rev().map(compare).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    fn surely_differs(&self, other: &Self) -> bool {
        self.integers
            .iter()
            .zip(other.integers.iter())
            .any(|(a, b)| a.as_sign_words().1 != b.as_sign_words().1)
    }

    #[inline]
    fn crosses(&self, vertices: &[Self]) -> bool {
        let (mut above, mut below, mut close) = (false, false, false);
        for vertex in vertices {
            let height = vertex.rounded_product(self);
            above |= height > PRODUCT_ERROR;
            below |= height < -PRODUCT_ERROR;
            close |= height.abs() <= PRODUCT_ERROR;
        }
        if !close || above & below {
            return above & below;
        }
        let has = |side: Ordering| vertices.iter().any(|vertex| vertex.side(self) == side);
        (above || has(Ordering::Greater)) && (below || has(Ordering::Less))
    }
}
