//! What a list of doubles means: the short decimals that were typed, or else the doubles.

/// A decimal of up to 15 digits survives the trip through a normal double.
const SHORT_DIGITS: usize = 15;

/// Doubles hold every integer below 2⁵³.
const EXACT_INTEGERS: i64 = 1 << 53;

/// The values as integers times `10^exponent`, if all are short decimals and all the integers
/// fit in a double.
pub(super) fn as_decimals(values: impl Iterator<Item = f64>) -> Option<(Vec<f64>, i32)> {
    let decimals: Vec<(i64, i32)> = values.map(short_decimal).collect::<Option<_>>()?;
    let nonzero = decimals.iter().filter(|decimal| decimal.0 != 0);
    let exponent = nonzero.map(|decimal| decimal.1).min().unwrap_or(0);
    let scale = |&(digits, own): &(i64, i32)| {
        if digits == 0 {
            return Some(0.0);
        }
        let integer = digits.checked_mul(10_i64.checked_pow((own - exponent) as u32)?)?;
        (integer.abs() < EXACT_INTEGERS).then_some(integer as f64)
    };
    Some((decimals.iter().map(scale).collect::<Option<_>>()?, exponent))
}

fn short_decimal(value: f64) -> Option<(i64, i32)> {
    if value.is_subnormal() {
        return None;
    }
    let shortest = format!("{:e}", value.abs());
    let (mantissa, exponent) = shortest.split_once('e')?;
    let digits = mantissa.replace('.', "");
    if digits.len() > SHORT_DIGITS {
        return None;
    }
    let magnitude: i64 = digits.parse().ok()?;
    let exponent = exponent.parse::<i32>().ok()? + 1 - digits.len() as i32;
    Some((if value < 0.0 { -magnitude } else { magnitude }, exponent))
}
