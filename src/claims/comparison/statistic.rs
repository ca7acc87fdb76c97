//! A figure with as much as is known of it, and the remarks that say why no more is.

use serde::Serialize;

use crate::claims::judge::{Estimate, Fit, LEAST_SEEDS, LEAST_SIZES, rounded};
use crate::claims::series::{DataPoint, Series};
use crate::support::sorting;

/// The chance that an interval misses.
pub(super) const RISK: f64 = 0.05;

/// The slope between two sizes is too much at the mercy of either.
pub(super) const LEAST_SIZES_FOR_EXPONENT: usize = 3;

/// A mean, a ratio or an exponent.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Statistic {
    /// The point estimate.
    pub estimate: f64,
    /// The lower end of its 95 % interval over the seeds; `None` if they or the sizes are too few.
    pub low: Option<f64>,
    /// The upper end.
    pub high: Option<f64>,
    /// How it stands to the same statistic of the true figures.
    pub basis: Basis,
}

/// What a search, which may miss the worst halfspace, does to a statistic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    /// No search is in it.
    Measured,
    /// The true value may be larger.
    LowerBound,
    /// The true value may be smaller, as of an exact figure over a lower bound.
    UpperBound,
    /// A ratio of two lower bounds, or a slope through some. It compares what the searches found, and
    /// the true value may lie on either side.
    Searched,
}

impl Basis {
    /// As JSON has it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Measured => "measured",
            Self::LowerBound => "lower-bound",
            Self::UpperBound => "upper-bound",
            Self::Searched => "searched",
        }
    }

    /// The basis of a mean of the values.
    pub(super) fn of(series: &Series) -> Self {
        let is_searched = series.samples.iter().any(DataPoint::is_lower_bound);
        if is_searched { Self::LowerBound } else { Self::Measured }
    }

    /// The basis of a ratio or a difference of two means.
    pub(super) fn over(self, other: Self) -> Self {
        match (self, other) {
            (_, Self::Measured) => self,
            (Self::Measured, _) => Self::UpperBound,
            _ => Self::Searched,
        }
    }

    pub(super) fn of_slope(self) -> Self {
        if self == Self::Measured { self } else { Self::Searched }
    }
}

impl Statistic {
    pub(super) fn new(estimate: Estimate, basis: Basis) -> Self {
        Self::mapped(estimate, basis, rounded)
    }

    /// From an estimate of its logarithm.
    pub(super) fn from_log(estimate: Estimate, basis: Basis) -> Self {
        let seven_digits = |x: f64| format!("{x:.6e}").parse().unwrap_or(x);
        Self::mapped(estimate, basis, |log| seven_digits(libm::exp(log)))
    }

    fn mapped(fitted: Estimate, basis: Basis, map: impl Fn(f64) -> f64) -> Self {
        let (estimate, interval) = (map(fitted.value), fitted.interval(RISK));
        let end = |end: f64| {
            let end = if interval.low == interval.high { estimate } else { map(end) };
            (fitted.has_interval() && end.is_finite()).then_some(end)
        };
        Self { estimate, low: end(interval.low), high: end(interval.high), basis }
    }

    /// The geometric mean of values at one size; the arithmetic one unless all are positive.
    pub(crate) fn mean(series: &Series) -> Self {
        match is_positive(series) {
            true => Self::from_log(Fit::mean_over_sizes(series, libm::log), Basis::of(series)),
            false => Self::new(Fit::mean_over_sizes(series, |x| x), Basis::of(series)),
        }
    }
}

pub(super) fn is_positive(series: &Series) -> bool {
    series.samples.iter().all(|sample| sample.value > 0.0)
}

/// What a reader must know about a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub(super) enum Remark {
    #[error("Too few seeds for an interval: it takes {LEAST_SEEDS} at each size.")]
    FewSeeds,
    #[error(
        "Too few sizes for an exponent: it takes {LEAST_SIZES_FOR_EXPONENT}, and its interval {LEAST_SIZES}."
    )]
    NoExponent,
    #[error(
        "Too few sizes or seeds for the exponent's interval: it takes {LEAST_SIZES} sizes with {LEAST_SEEDS} seeds each."
    )]
    RoughExponent,
    #[error(
        "Some values are not positive. They have an arithmetic mean, but no ratio and no exponent."
    )]
    NotPositive,
    #[error("Sizes with fewer than {LEAST_SEEDS} seeds are left out of the ratio.")]
    ThinSizes,
    #[error("Failed jobs are left out. They are often the largest or the worst.")]
    FailedJobs,
    #[error("The two sides were measured with different settings, which alone can move the ratio.")]
    MeasuredDifferently,
    #[error("The two sides ran on different points, which alone can move the ratio.")]
    OtherPoints,
    #[error(
        "Different versions of the referee searched the two sides, which alone can move the ratio."
    )]
    OtherReferee,
}

impl Remark {
    /// The remarks as sentences, each once.
    pub fn sentences(remarks: Vec<Option<Self>>) -> Vec<String> {
        sorting::distinct(remarks.into_iter().flatten()).iter().map(Self::to_string).collect()
    }
}
