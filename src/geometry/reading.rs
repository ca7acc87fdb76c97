//! What a list of doubles means: the short decimals that were typed, or else the doubles.

use std::collections::HashMap;

/// A decimal of up to 15 digits survives the trip through a normal double.
const SHORT_DIGITS: usize = 15;

/// Doubles hold every integer below 2⁵³.
const EXACT_INTEGERS: i64 = 1 << 53;

/// Of this many values on an axis, one may be a last bit off its decimal. More than that, and the
/// axis was more likely computed than typed.
const VALUES_PER_STRAY: usize = 8;

/// Like [`as_decimals`], but forgives the strays that a careless conversion leaves in a table,
/// such as the 1.7000000000000002 of a common copy of the iris data.
pub(super) fn axis_as_decimals(
    values: impl ExactSizeIterator<Item = f64> + Clone,
) -> Option<(Vec<f64>, i32)> {
    as_decimals(values.clone()).or_else(|| as_decimals(without_strays(values)?.into_iter()))
}

fn without_strays(values: impl ExactSizeIterator<Item = f64> + Clone) -> Option<Vec<f64>> {
    let (mut meant, mut strays) = (Vec::new(), Vec::new());
    let (mut finest_typed, mut finest_stray) = (0, 0);
    for value in values.clone() {
        if let Some((_, exponent)) = short_decimal(value) {
            finest_typed = finest_typed.min(exponent);
            meant.push(value);
        } else {
            let (neighbour, exponent) = rounded_decimal_beside(value)?;
            finest_stray = finest_stray.min(exponent);
            meant.push(neighbour);
            strays.push((neighbour.to_bits(), value));
        }
    }
    if strays.len() * VALUES_PER_STRAY > values.len() || finest_stray < finest_typed {
        return None;
    }
    // Values that differ stay different.
    let given: HashMap<u64, f64> = strays.into_iter().collect();
    let is_alone =
        |(meant, value): (&f64, f64)| given.get(&meant.to_bits()).is_none_or(|&x| x == value);
    meant.iter().zip(values).all(is_alone).then_some(meant)
}

/// The next double up or down, with its power of ten, if that stands for a short decimal which no
/// double holds exactly. A value beside 1 or 0.5 is not the fault of a conversion.
fn rounded_decimal_beside(value: f64) -> Option<(f64, i32)> {
    [value.next_down(), value.next_up()].into_iter().find_map(|neighbour| {
        let (digits, exponent) = short_decimal(neighbour)?;
        let fives = 5_i64.checked_pow(u32::try_from(-exponent).ok()?);
        fives.is_none_or(|fives| digits % fives != 0).then_some((neighbour, exponent))
    })
}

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

pub(super) fn short_decimal(value: f64) -> Option<(i64, i32)> {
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
