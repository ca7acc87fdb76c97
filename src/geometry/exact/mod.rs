//! Exact arithmetic: conversions between doubles and big integers, and the test that ends every
//! floating-point filter, [`certain_sign`].

pub(crate) mod minors;
pub(crate) mod number;

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};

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

/// Divides the integers by their greatest common divisor.
pub(crate) fn reduce(integers: &mut [IBig]) {
    let mut nonzero = integers.iter().filter(|value| !value.is_zero());
    let Some(first) = nonzero.next() else { return };
    let divisor = nonzero.try_fold(first.unsigned_abs(), |divisor, value| {
        Some((&divisor).gcd(value)).filter(|divisor| !divisor.is_one())
    });
    if let Some(divisor) = divisor.map(IBig::from) {
        integers.iter_mut().for_each(|value| *value /= &divisor);
    }
}

/// The sign of [`dot`]. Predicates call this by the million, so it allocates nothing for numbers of a usual size.
pub(crate) fn dot_sign(left: &[IBig], right: &[IBig]) -> Ordering {
    const WORDS: usize = 24;
    // The positive products and the negative ones are summed apart, by the schoolbook method.
    let (mut sums, mut length) = ([[0; WORDS]; 2], 0);
    for ((sign, a), (other_sign, b)) in
        left.iter().zip(right).map(|(a, b)| (a.as_sign_words(), b.as_sign_words()))
    {
        length = length.max(a.len() + b.len() + 1);
        if length > WORDS {
            return self::sign(&dot(left, right));
        }
        let sum = &mut sums[usize::from(sign != other_sign)];
        for (shift, &factor) in a.iter().enumerate().filter(|word| *word.1 != 0) {
            let (mut carry, (low, high)) = (0, sum[shift..].split_at_mut(b.len()));
            for (word, &other) in low.iter_mut().zip(b) {
                (*word, carry) = factor.carrying_mul_add(other, *word, carry);
            }
            for word in high {
                let overflows;
                (*word, overflows) = word.overflowing_add(std::mem::replace(&mut carry, 1));
                if !overflows {
                    break;
                }
            }
        }
    }
    sums[0][..length].iter().rev().cmp(sums[1][..length].iter().rev())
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

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn the_sign_of_a_product_survives_cancellation_and_long_carries() {
        let rng = &mut crate::support::random::stream(1, "signs");
        for round in 0..3000 {
            let mut number = || {
                let power = IBig::ONE << rng.random_range(0..[70, 300, 900][round % 3]);
                (power - rng.random_range(0..3))
                    * [1, -1, rng.random::<i64>()][rng.random_range(0..3)]
            };
            let [mut left, mut right] = [(); 2].map(|()| vec![number(), number(), number()]);
            assert_eq!(dot_sign(&left, &right), sign(&dot(&left, &right)));
            let miss = rng.random_range(-1..=1);
            left.push(miss - dot(&left, &right));
            right.push(IBig::ONE);
            assert_eq!(dot_sign(&left, &right), miss.cmp(&0));
        }
    }
}
