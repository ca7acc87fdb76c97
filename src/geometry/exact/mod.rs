//! Exact arithmetic: conversions between doubles and big integers, and the test that ends every
//! floating-point filter, [`certain_sign`].

pub(crate) mod minors;
pub(crate) mod number;

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

pub(crate) use self::minors::{Minors, Ring, Rounded, dual_basis, orthogonal};
pub(crate) use self::number::{EXACT_INTEGERS, ExactValue, Number, Numbers, power_of_five};

/// Added to every error bound to cover underflow. Filters see only coordinates below 1, so an
/// underflow of 5e-324 grows by less than 8! × 2⁸ ≈ 1e7 on its way through a determinant.
pub(crate) const UNDERFLOW: f64 = 1e-300;

/// Writes a finite double as an odd mantissa times a power of two; zero is `(0, 0)`.
pub(crate) fn decode(value: f64) -> (i64, i32) {
    if value == 0.0 {
        return (0, 0);
    }
    let bits = value.to_bits();
    let biased = ((bits >> 52) & 0x7ff) as i32;
    let fraction = (bits & ((1 << 52) - 1)) as i64;
    let mantissa = if biased == 0 { fraction } else { fraction | 1 << 52 };
    let zeros = mantissa.trailing_zeros() as i32;
    let odd = mantissa >> zeros;
    (if value < 0.0 { -odd } else { odd }, biased.max(1) - 1075 + zeros)
}

/// The product of two doubles in the form of [`decode`], so equal products compare equal.
#[inline]
pub(super) fn product(a: f64, b: f64) -> (i128, i32) {
    match (decode(a), decode(b)) {
        ((0, _), _) | (_, (0, _)) => (0, 0),
        (a, b) => (i128::from(a.0) * i128::from(b.0), a.1 + b.1),
    }
}

/// The exponent of the largest power of two that divides all the values.
pub(crate) fn common_exponent(values: impl Iterator<Item = f64>) -> i32 {
    values.filter(|&value| value != 0.0).map(|value| decode(value).1).min().unwrap_or(0)
}

/// `value / 2^exponent`, which must be an integer.
pub(crate) fn integer(value: f64, exponent: i32) -> IBig {
    match decode(value) {
        (0, _) => IBig::ZERO,
        (mantissa, two) => IBig::from(mantissa) << (two - exponent) as usize,
    }
}

/// Integers in the same proportion as the values.
pub(crate) fn proportional_integers(values: &[f64]) -> Vec<IBig> {
    let exponent = common_exponent(values.iter().copied());
    values.iter().map(|&value| integer(value, exponent)).collect()
}

pub(crate) fn bit_length(value: &IBig) -> i32 {
    value.unsigned_abs().bit_len() as i32
}

/// `value × 2^exponent`, to within one unit in the last place.
pub(crate) fn float(value: &IBig, exponent: i32) -> f64 {
    let dropped = (bit_length(value) - 96).max(0);
    libm::scalbn((value >> dropped as usize).to_f64().value(), exponent + dropped)
}

/// `dividend / divisor × 2^exponent`, to within one unit in the last place. The divisor is not 0.
pub(crate) fn ratio(dividend: &IBig, divisor: &IBig, exponent: i32) -> f64 {
    let shift = (96 + bit_length(divisor) - bit_length(dividend)).max(0);
    float(&((dividend << shift as usize) / divisor), exponent - shift)
}

/// Doubles in nearly the same proportion as the values, the largest between 1/2 and 1.
pub(crate) fn proportional_floats(values: &[IBig]) -> Vec<f64> {
    let bits = values.iter().map(bit_length).max().unwrap_or(0);
    values.iter().map(|value| float(value, -bits)).collect()
}

pub(crate) fn dot(left: &[IBig], right: &[IBig]) -> IBig {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

pub(crate) fn sign(value: &IBig) -> Ordering {
    value.cmp(&IBig::ZERO)
}

/// The sign of a rounded value, if its error bound leaves no doubt.
#[inline]
pub(crate) fn certain_sign(value: f64, error: f64) -> Option<Ordering> {
    if value > error {
        Some(Ordering::Greater)
    } else if value < -error {
        Some(Ordering::Less)
    } else {
        None
    }
}
