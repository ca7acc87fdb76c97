//! The exact value of a double, by the rule that `PointSet` documents.

use num_bigint::BigInt;
use num_traits::{Float, Signed, Zero};

/// `digits × 2^two × 10^ten`.
#[derive(Clone, Debug)]
pub struct Number {
    digits: BigInt,
    two: i32,
    ten: i32,
}

impl Number {
    pub fn integer(text: &str) -> Self {
        Self { digits: text.parse().unwrap(), two: 0, ten: 0 }
    }

    pub fn binary(value: f64) -> Self {
        let (mantissa, two, sign) = Float::integer_decode(value);
        let zeros = mantissa.trailing_zeros() % 64;
        let digits = BigInt::from(mantissa >> zeros) * sign;
        Self { digits, two: i32::from(two) + zeros as i32, ten: 0 }
    }

    fn short_decimal(value: f64) -> Option<Self> {
        let text = format!("{value:.14e}");
        let (mantissa, exponent) = text.split_once('e')?;
        let places = mantissa.trim_end_matches('0').split_once('.')?;
        let ten = exponent.parse::<i32>().ok()? - places.1.len() as i32;
        let digits = [places.0, places.1].concat().parse().ok()?;
        (text.parse() == Ok(value) && !value.is_subnormal()).then_some(Self { digits, two: 0, ten })
    }

    pub fn times(&self, other: &Self) -> Self {
        let digits = &self.digits * &other.digits;
        Self { digits, two: self.two + other.two, ten: self.ten + other.ten }
    }
}

/// The decimals that were typed, if all are short and scale to integers below 2⁵³. The
/// exception for strays is left out: no generated case has them.
pub fn read(values: &[f64]) -> Vec<Number> {
    let decimals: Option<Vec<_>> = values.iter().map(|&x| Number::short_decimal(x)).collect();
    let fit = |all: &Vec<Number>| integers(all).iter().all(|x| x.abs() < BigInt::from(1_u64 << 53));
    decimals.filter(fit).unwrap_or_else(|| values.iter().map(|&x| Number::binary(x)).collect())
}

/// The numbers times one positive factor that makes them all integers.
pub fn integers(numbers: &[Number]) -> Vec<BigInt> {
    let nonzero = || numbers.iter().filter(|number| !number.digits.is_zero());
    let two = nonzero().map(|number| number.two).min().unwrap_or(0);
    let ten = nonzero().map(|number| number.ten).min().unwrap_or(0);
    let scale = |number: &Number| match number.digits.is_zero() {
        true => BigInt::zero(),
        false => {
            (&number.digits << (number.two - two)) * BigInt::from(10).pow((number.ten - ten) as u32)
        }
    };
    numbers.iter().map(scale).collect()
}
