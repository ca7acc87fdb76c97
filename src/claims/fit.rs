//! Slopes on log-log axes, with bootstrap intervals over the seeds.

use rand::RngExt;

use super::series::{Sample, Series, mean};
use super::verdict::with_interval;
use crate::measure::Interval;
use crate::random;

/// Fewer sizes cannot show a trend apart from the quirks of one of them.
const LEAST_SIZES: usize = 5;

/// Fewer seeds say next to nothing about their spread.
pub(super) const LEAST_SEEDS: usize = 3;

/// The ends of an interval then vary by about 3 % of its half-width.
const REPLICATES: usize = 2000;

/// The 97.5 % point of the normal distribution.
const NORMAL_QUANTILE: f64 = 1.959964;

pub(super) struct Slope {
    estimate: f64,
    /// How far each bootstrap replicate lies from the estimate.
    deviations: Vec<f64>,
}

impl Slope {
    /// The least-squares slope of log(value / bound(size)) against log(size), with equal weight
    /// on each size. The error says why the series cannot be fitted.
    pub fn fit(series: &Series, bound: impl Fn(f64) -> f64) -> Result<Self, String> {
        let log_ratios = |samples: &[Sample]| -> (f64, Vec<f64>) {
            let logs = samples.iter().map(|sample| libm::log(sample.value / bound(sample.size)));
            (libm::log(samples[0].size), logs.collect())
        };
        let sizes: Vec<(f64, Vec<f64>)> = series.by_size().map(log_ratios).collect();
        if sizes.len() < LEAST_SIZES || sizes.iter().any(|size| size.1.len() < LEAST_SEEDS) {
            return Err(format!("a fit needs {LEAST_SIZES} sizes with {LEAST_SEEDS} seeds each"));
        }
        if !sizes.iter().all(|(x, ys)| x.is_finite() && ys.iter().all(|y| y.is_finite())) {
            return Err(
                "a size, a measurement or the bound is zero, and has no logarithm".to_owned()
            );
        }
        let centre = mean(sizes.iter().map(|size| size.0));
        let spread: f64 = sizes.iter().map(|size| (size.0 - centre) * (size.0 - centre)).sum();
        let weighted: Vec<(f64, &[f64])> =
            sizes.iter().map(|(x, ys)| ((x - centre) / spread, ys.as_slice())).collect();
        let estimate = weighted.iter().map(|(weight, ys)| weight * mean(ys.iter().copied())).sum();

        // Sizes have independent streams, so each is resampled alone. Drawing m − 1 of its m
        // seeds undoes the bootstrap's narrowness in small samples (Rao and Wu).
        let (mut rng, widening) = (random::stream(0, &series.label), student_widening(&weighted));
        let mut replicate = || -> f64 {
            let mut redrawn =
                |ys: &[f64]| mean((1..ys.len()).map(|_| ys[rng.random_range(0..ys.len())]));
            weighted.iter().map(|(weight, ys)| weight * redrawn(ys)).sum()
        };
        let deviations = (0..REPLICATES).map(|_| (replicate() - estimate) * widening).collect();
        Ok(Self { estimate, deviations })
    }

    /// The slope of log(value) itself.
    pub fn exponent(series: &Series) -> Result<Self, String> {
        Self::fit(series, |_| 1.0)
    }

    /// The exponents of those series that can be fitted, as `0.50 [0.48, 0.52] (label)`.
    pub fn exponents(all: &[Series]) -> Vec<String> {
        let exponent = |series: &Series| {
            let fitted = Self::exponent(series).ok()?.interval();
            Some(format!("{} ({})", with_interval(fitted, 2), series.label))
        };
        all.iter().filter_map(exponent).collect()
    }

    /// The difference from an independent slope, whose series has another label.
    pub fn minus(&self, other: &Self) -> Self {
        let deviations =
            self.deviations.iter().zip(&other.deviations).map(|(a, b)| a - b).collect();
        Self { estimate: self.estimate - other.estimate, deviations }
    }

    /// The 95 % percentile interval.
    pub fn interval(&self) -> Interval {
        let mut sorted = self.deviations.clone();
        sorted.sort_by(f64::total_cmp);
        let (estimate, tail) = (self.estimate, REPLICATES / 40);
        let (low, high) = (estimate + sorted[tail], estimate + sorted[REPLICATES - 1 - tail]);
        Interval { estimate, low, high }.map(rounded)
    }
}

/// Student's quantile over the normal one, since few seeds leave the spread itself uncertain.
/// The degrees of freedom are Satterthwaite's, for the same spread at every size.
fn student_widening(weighted: &[(f64, &[f64])]) -> f64 {
    let shares =
        weighted.iter().map(|(weight, ys)| (weight * weight / ys.len() as f64, ys.len() as f64));
    let total: f64 = shares.clone().map(|share| share.0).sum();
    let freedom =
        total * total / shares.map(|(share, seeds)| share * share / (seeds - 1.0)).sum::<f64>();
    Interval::mean(0.0, (freedom + 1.0).sqrt(), freedom + 1.0, 0.05).high / NORMAL_QUANTILE
}

/// Six decimals, which hides the last bits in which platforms' quantiles differ.
pub(super) fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;
    use crate::rows::Evidence;

    /// `formula` at r = 64 … 1024 with three seeds and this much relative noise.
    pub fn noisy(label: &str, noise: f64, formula: impl Fn(f64) -> f64) -> Series {
        let mut rng = random::stream(7, label);
        let cells =
            (6..11).flat_map(|power| (1..=3).map(move |seed| (f64::from(1 << power), seed)));
        Series::new(
            label,
            cells.map(|(size, seed)| {
                let value = formula(size) * (noise * random::normal(&mut rng)).exp();
                Sample { size, value, seed, evidence: Evidence::Exact }
            }),
        )
    }

    #[test]
    fn a_pure_power_gives_its_exponent() {
        let series = noisy("exact", 0.0, |r| 3.0 * r.powf(0.7));
        assert_eq!(Slope::exponent(&series).unwrap().interval(), Interval::exactly(0.7));
        assert_eq!(Slope::fit(&series, f64::sqrt).unwrap().interval(), Interval::exactly(0.2));
    }

    #[test]
    fn intervals_cover_the_true_exponent_about_95_times_in_100() {
        let covers = |trial: &usize| {
            let series = noisy(&trial.to_string(), 0.05, f64::sqrt);
            let interval = Slope::exponent(&series).unwrap().interval();
            interval.low <= 0.5 && 0.5 <= interval.high
        };
        let covered = (0..1000).filter(covers).count();
        assert!((930..=975).contains(&covered), "{covered}");
    }

    #[test]
    fn thin_or_zero_series_are_not_fitted() {
        let mut series = noisy("thin", 0.0, f64::sqrt);
        series.samples[0].value = 0.0;
        assert!(Slope::exponent(&series).is_err());
        series.samples.remove(0);
        assert!(Slope::exponent(&series).is_err(), "two seeds at one size");
        series.samples.drain(..2);
        assert!(Slope::exponent(&series).is_err(), "four sizes");
    }
}
