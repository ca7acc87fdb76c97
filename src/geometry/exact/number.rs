//! What a number means, wherever it stands: in a point, a hyperplane or a simplex.
//!
//! A double means the shortest decimal that rounds to it, so 0.1 is one tenth. The doubles of
//! [`is_binary`] mean themselves. A text means the decimal that it spells, unless it only prints a
//! double with more digits than it needs.
//!
//! | Text | Means |
//! | --- | --- |
//! | `0.1` | 1/10, though no double equals that |
//! | `0.10000000000000001` | 1/10 too: it is the double of 0.1, printed to 17 digits |
//! | `9007199254740993` | 2⁵³ + 1, a *long* number, which is kept beside its nearest double |

use dashu_int::IBig;
use dashu_int::ops::Abs;

use crate::geometry::exact;

/// A decimal of up to 15 digits survives the trip through a normal double.
const SHORT_DIGITS: usize = 15;

/// Seventeen digits tell any two doubles apart.
const MOST_DIGITS: i32 = 17;

/// Doubles hold every integer below 2⁵³.
pub(crate) const EXACT_INTEGERS: i64 = 1 << 53;

/// A text with at most this many decimal places, such as a time in seconds and nanoseconds, is
/// never taken for the printout of a double.
const TYPED_PLACES: i32 = 9;

/// The exact value `digits × 2^two × 5^five`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ExactValue {
    digits: IBig,
    pub two: i32,
    pub five: i32,
}

impl ExactValue {
    /// What a finite double means.
    pub fn of(double: f64) -> Self {
        if is_binary(double) {
            return Self::binary(double);
        }
        let (digits, ten) = shortest(double);
        Self::decimal(digits.into(), ten)
    }

    fn binary(double: f64) -> Self {
        let (mantissa, two) = exact::decode(double);
        Self { digits: mantissa.into(), two, five: 0 }
    }

    fn decimal(digits: IBig, ten: i32) -> Self {
        Self { digits, two: ten, five: ten }
    }

    pub fn whole(digits: IBig) -> Self {
        Self::decimal(digits, 0)
    }

    pub fn power_of_two(two: i32) -> Self {
        Self { digits: IBig::ONE, two, five: 0 }
    }

    pub fn power_of_ten(ten: i32) -> Self {
        Self::decimal(IBig::ONE, ten)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self {
            digits: &self.digits * &other.digits,
            two: self.two + other.two,
            five: self.five + other.five,
        }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.combined(other, |a, b| a - b)
    }

    fn combined(&self, other: &Self, combine: fn(IBig, IBig) -> IBig) -> Self {
        let (two, five) = common_unit([self, other].into_iter());
        Self { digits: combine(self.in_units(two, five), other.in_units(two, five)), two, five }
    }

    /// About the logarithm of its size to base 10; `None` for 0.
    pub fn decades(&self) -> Option<f64> {
        let bits = exact::bit_length(&self.digits) + self.two - self.five;
        (!self.digits.is_zero())
            .then(|| f64::from(bits) * std::f64::consts::LOG10_2 + f64::from(self.five))
    }

    /// The value in units of `2^two × 5^five`, which must divide it.
    pub fn in_units(&self, two: i32, five: i32) -> IBig {
        if self.digits.is_zero() {
            return IBig::ZERO;
        }
        (&self.digits * power_of_five(self.five - five)) << (self.two - two) as usize
    }

    /// The text of a long number, which [`Number::parse`] reads back.
    pub fn long_text(&self) -> String {
        let ten = self.two.min(self.five);
        format!("{}e{ten}", self.in_units(ten, ten))
    }

    /// Integers in the same proportion as the values.
    pub fn proportional_integers(values: &[Self]) -> Vec<IBig> {
        let (two, five) = common_unit(values.iter());
        values.iter().map(|value| value.in_units(two, five)).collect()
    }

    /// Whether this decimal is the double, rounded at the decimal's last place.
    fn prints(&self, double: f64) -> bool {
        let double = Self::binary(double);
        let (two, five) = (self.two.min(double.two), self.five.min(0));
        let last_place = Self { digits: IBig::ONE, ..*self }.in_units(two, five);
        (self.in_units(two, five) - double.in_units(two, five)).abs() << 1 <= last_place
    }
}

impl std::iter::Sum for ExactValue {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        values
            .reduce(|sum, value| sum.combined(&value, |a, b| a + b))
            .unwrap_or(Self::whole(IBig::ZERO))
    }
}

/// Exponents of 2 and of 5 whose product divides all the values.
fn common_unit<'a>(values: impl Iterator<Item = &'a ExactValue>) -> (i32, i32) {
    let units = values.filter(|value| !value.digits.is_zero()).map(|value| (value.two, value.five));
    units.reduce(|a, b| (a.0.min(b.0), a.1.min(b.1))).unwrap_or((0, 0))
}

/// 5^`exponent`, for an exponent that is not negative.
pub(crate) fn power_of_five(exponent: i32) -> IBig {
    let narrow = 5_u128.checked_pow(exponent as u32);
    narrow.map_or_else(|| IBig::from(5).pow(exponent as usize), IBig::from)
}

/// A number that was read.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    /// The nearest double.
    pub double: f64,
    /// The value of a *long* number: one that no double means, such as 2⁵³ + 1.
    long: Option<ExactValue>,
}

impl Number {
    /// Takes what [`f64::from_str`](std::str::FromStr) takes.
    pub fn parse(text: &str) -> Option<Self> {
        let double: f64 = text.parse().ok()?;
        if text.len() <= SHORT_DIGITS || !double.is_normal() {
            return Some(double.into());
        }
        let (digits, ten) = significant_digits(text);
        if digits.clone().count() <= SHORT_DIGITS {
            return Some(double.into());
        }
        let magnitude = match digits.clone().try_fold(0_u64, append_digit) {
            Some(narrow) => IBig::from(narrow),
            None => digits.map(char::from).collect::<String>().parse().ok()?,
        };
        let value = ExactValue::decimal(if double < 0.0 { -magnitude } else { magnitude }, ten);
        let is_shortest = || {
            let (digits, ten) = shortest(double);
            value == ExactValue::decimal(digits.into(), ten)
        };
        let is_double = is_shortest() || (ten < -TYPED_PLACES && value.prints(double));
        Some(Self { double, long: (!is_double).then_some(value) })
    }

    /// For 0, or a value within the range of normal doubles.
    pub fn of(value: ExactValue) -> Self {
        let [above, below] = [value.five, -value.five].map(|five| power_of_five(five.max(0)));
        let double = exact::ratio(&(&value.digits * above), &below, value.two);
        let is_double = value.minus(&ExactValue::of(double)).digits.is_zero();
        Self { double, long: (!is_double).then_some(value) }
    }

    /// The double nearest to the exact quotient of two finite numbers, unless the divisor is 0.
    pub fn quotient(&self, divisor: &Self) -> Option<f64> {
        let values =
            [self, divisor].map(|x| x.long.clone().unwrap_or_else(|| ExactValue::of(x.double)));
        let [dividend, divisor] =
            <[IBig; 2]>::try_from(ExactValue::proportional_integers(&values)).ok()?;
        (!divisor.is_zero()).then(|| exact::ratio(&dividend, &divisor, 0))
    }
}

impl From<f64> for Number {
    fn from(double: f64) -> Self {
        Self { double, long: None }
    }
}

/// A list of numbers, which costs no more than its doubles unless some are long.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Numbers {
    pub doubles: Vec<f64>,
    /// The place and the value of each long number, in order.
    long: Vec<(usize, ExactValue)>,
}

impl Numbers {
    /// A text that is no number becomes NaN, which every point and hyperplane refuses.
    pub fn parse(texts: &[String]) -> Self {
        texts.iter().map(|text| Number::parse(text).unwrap_or(f64::NAN.into())).collect()
    }

    pub fn push(&mut self, number: Number) {
        self.long.extend(number.long.map(|value| (self.doubles.len(), value)));
        self.doubles.push(number.double);
    }

    pub fn get(&self, place: usize) -> Number {
        Number { double: self.doubles[place], long: self.long(place).cloned() }
    }

    pub fn value(&self, place: usize) -> ExactValue {
        self.long(place).cloned().unwrap_or_else(|| ExactValue::of(self.doubles[place]))
    }

    pub fn values(&self) -> Vec<ExactValue> {
        (0..self.doubles.len()).map(|place| self.value(place)).collect()
    }

    /// The number at this place, if it is a whole one that 128 bits hold.
    pub fn whole(&self, place: usize) -> Option<i128> {
        let value = self.value(place);
        (value.two >= 0).then(|| i128::try_from(value.in_units(0, 0)).ok())?
    }

    pub fn part(&self, places: impl Iterator<Item = usize>) -> Self {
        if self.has_long() {
            return places.map(|place| self.get(place)).collect();
        }
        let mut doubles = Vec::with_capacity(places.size_hint().0);
        places.for_each(|place| doubles.push(self.doubles[place]));
        doubles.into()
    }

    pub fn has_long(&self) -> bool {
        !self.long.is_empty()
    }

    pub fn long_values(&self) -> impl Iterator<Item = &(usize, ExactValue)> + Clone {
        self.long.iter()
    }

    fn long(&self, place: usize) -> Option<&ExactValue> {
        let found = self.long.binary_search_by_key(&place, |entry| entry.0);
        found.ok().map(|at| &self.long[at].1)
    }
}

impl From<Vec<f64>> for Numbers {
    fn from(doubles: Vec<f64>) -> Self {
        Self { doubles, long: Vec::new() }
    }
}

impl FromIterator<Number> for Numbers {
    fn from_iter<I: IntoIterator<Item = Number>>(numbers: I) -> Self {
        let numbers = numbers.into_iter();
        let mut all = Self::from(Vec::with_capacity(numbers.size_hint().0));
        numbers.for_each(|number| all.push(number));
        all
    }
}

/// Whether a double means itself: it is below 2⁵³, and is whole, or subnormal, or has no more
/// bits than a 32-bit float. A decimal that was typed rounds to such a double by design, as 0.5
/// does, or else has more than nine places and a chance of 2⁻²⁹.
fn is_binary(double: f64) -> bool {
    let (mantissa, two) = exact::decode(double);
    let is_narrow = mantissa.unsigned_abs() < 1 << f32::MANTISSA_DIGITS;
    double.abs() < EXACT_INTEGERS as f64 && (two >= 0 || is_narrow || double.is_subnormal())
}

/// Whether a double surely equals what it means.
pub(crate) fn is_exact(double: f64) -> bool {
    // An odd multiple of 2⁻ᵏ has k decimal places.
    let has_all_places = |two: i32| two < 0 && shortest(double).1 == two;
    is_binary(double) || has_all_places(exact::decode(double).1)
}

/// Exponents of 2 and of 5 such that their product divides what a double means. They are found
/// without working out its digits.
pub(crate) fn least_exponents(double: f64) -> (i32, i32) {
    if is_binary(double) {
        return (exact::decode(double).1, 0);
    }
    let leading = (f64::from(libm::frexp(double).1 - 1) * std::f64::consts::LOG10_2).floor();
    let ten = leading as i32 + 1 - MOST_DIGITS;
    (ten, ten)
}

/// What a double means, as digits and a power of ten, if there are at most 15 digits.
pub(crate) fn short_decimal(double: f64) -> Option<(i64, i32)> {
    let (digits, ten) = shortest(double);
    let two = exact::decode(double).1;
    let is_meant = !is_binary(double) || two >= 0 || ten == two;
    (is_meant && digits.abs() < 10_i64.pow(SHORT_DIGITS as u32)).then_some((digits, ten))
}

/// The text of a double that reads back as the same number.
///
/// Two shortest decimals can be equally near to a double, and the double means only one of them.
/// Rust's own formatting may print the other.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::decimal;
///
/// assert_eq!([0.1, 3.0, 1700000000000000.25].map(decimal), ["0.1", "3", "1700000000000000.2"]);
/// ```
pub fn decimal(double: f64) -> String {
    zmij::Buffer::new().format(double).trim_end_matches(".0").to_owned()
}

/// The shortest decimal that rounds to a finite double, as digits and a power of ten.
fn shortest(double: f64) -> (i64, i32) {
    let mut buffer = zmij::Buffer::new();
    let (digits, ten) = significant_digits(buffer.format_finite(double));
    let magnitude = digits.fold(0, |number, digit| 10 * number + i64::from(digit - b'0'));
    (if double < 0.0 { -magnitude } else { magnitude }, if magnitude == 0 { 0 } else { ten })
}

/// The digits of a finite number's text without zeros at either end, and the last one's power of
/// ten.
fn significant_digits(text: &str) -> (impl Iterator<Item = u8> + Clone, i32) {
    let end = text.bytes().position(|byte| matches!(byte, b'e' | b'E')).unwrap_or(text.len());
    let exponent: i32 = text.get(end + 1..).and_then(|power| power.parse().ok()).unwrap_or(0);
    let mantissa = &text.as_bytes()[..end];
    let is_significant = |byte: &u8| (b'1'..=b'9').contains(byte);
    let first = mantissa.iter().position(is_significant).unwrap_or(0);
    let after = mantissa.iter().rposition(is_significant).map_or(0, |last| last + 1);
    let point = mantissa.iter().position(|&byte| byte == b'.').unwrap_or(end);
    let ten = point as i32 - after as i32 + i32::from(after > point);
    (mantissa[first..after].iter().copied().filter(u8::is_ascii_digit), exponent + ten)
}

fn append_digit(number: u64, digit: u8) -> Option<u64> {
    number.checked_mul(10)?.checked_add(u64::from(digit - b'0'))
}
