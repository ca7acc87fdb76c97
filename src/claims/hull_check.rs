//! The two hull claims of section 2 on one set, outside any experiment.

use serde::Serialize;

use super::verdict::Outcome;
use super::{hull_fraction, hull_probability, inequality};
use crate::measure::{HullSample, Interval};

/// One of section 2's lower bounds beside its measurement. There is no control, and the caller
/// answers for the set being k-shallow.
///
/// ```
/// use kshallow::claims::{HullCheck, Outcome};
/// use kshallow::families::{Family, Parameters};
/// use kshallow::measure::hull_sample;
///
/// let (n, k) = (4096, 8);
/// let points = Family::named("sphere")?.generate(&Parameters::new(n, 3), 1)?.points;
/// let sample = hull_sample(&points, k, 50, 1)?;
/// assert_eq!(HullCheck::fraction(&sample, n, k).verdict, Outcome::Consistent);
/// # Ok::<(), kshallow::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HullCheck {
    /// The measurement, with its 95 % interval.
    pub measured: Interval,
    /// What the paper promises of a k-shallow set.
    pub bound: f64,
    /// Whether n/k is as large as the paper assumes. If not, the verdict is inconclusive.
    pub applies: bool,
    /// Whether the interval lies above the bound, below it, or across it.
    pub verdict: Outcome,
}

impl HullCheck {
    /// The mean number of hull vertices against n/(ek).
    pub fn fraction(sample: &HullSample, n: usize, k: usize) -> Self {
        Self::new(sample.mean_interval(), hull_fraction::LEAST_FRACTION * n as f64 / k as f64, true)
    }

    /// The probability of Proposition 2.1's event against 0.22.
    pub fn probability(sample: &HullSample, n: usize, k: usize) -> Self {
        let applies = n as f64 / k as f64 >= hull_probability::LEAST_R;
        Self::new(sample.probability_interval(), hull_probability::LEAST_PROBABILITY, applies)
    }

    fn new(measured: Interval, bound: f64, applies: bool) -> Self {
        let verdict =
            if applies { inequality::outcome(&[measured], bound) } else { Outcome::Inconclusive };
        Self { measured, bound, applies, verdict }
    }
}
