//! One series beside another, at the sizes that both have.
//!
//! If they share jobs, only those count, and each gives one ratio; the luck of its points then
//! cancels. Otherwise the two are independent samples, and their variances add.

use super::statistic::{Basis, LEAST_SIZES_FOR_EXPONENT, Remark, Statistic, is_positive};
use crate::claims::Series;
use crate::claims::judge::{Estimate, Fit, LEAST_SEEDS};

pub(super) struct Contrast {
    pub base: Series,
    pub other: Series,
    pub is_paired: bool,
}

impl Contrast {
    /// `None` if they share no size.
    pub fn of(base: &Series, other: &Series) -> Option<Self> {
        let shared = base.shared_with(other);
        let is_paired = !shared.samples.is_empty();
        let (base, other) = match is_paired {
            true => (shared, other.shared_with(base)),
            false => (base.at_sizes(&other.sizes()), other.at_sizes(&base.sizes())),
        };
        (!base.samples.is_empty()).then_some(Self { base, other, is_paired })
    }

    fn at_sizes(&self, sizes: &[f64]) -> Self {
        Self { base: self.base.at_sizes(sizes), other: self.other.at_sizes(sizes), ..*self }
    }

    pub fn at_largest_size(&self) -> Self {
        self.at_sizes(self.base.sizes().pop().as_slice())
    }

    /// At the sizes where both have enough seeds for an interval, if there are any.
    pub fn well_seeded(&self) -> Self {
        let both = self.base.by_size().zip(self.other.by_size());
        let enough = both.filter(|(base, other)| base.len().min(other.len()) >= LEAST_SEEDS);
        let sizes: Vec<f64> = enough.map(|(base, _)| base[0].size).collect();
        self.at_sizes(&if sizes.is_empty() { self.base.sizes() } else { sizes })
    }

    pub fn is_positive(&self) -> bool {
        is_positive(&self.base) && is_positive(&self.other)
    }

    pub fn basis(&self) -> Basis {
        Basis::of(&self.other).over(Basis::of(&self.base))
    }

    /// The mean over the sizes of log(other / base). The values must be positive.
    pub fn log_ratio(&self) -> Estimate {
        self.excess(libm::log, |other, base| other / base)
    }

    /// The mean over the sizes of other − base.
    pub fn difference(&self) -> Estimate {
        self.excess(|x| x, |other, base| other - base)
    }

    fn excess(&self, scale: fn(f64) -> f64, pair: fn(f64, f64) -> f64) -> Estimate {
        let mean = |series: &Series| Fit::mean_over_sizes(series, scale);
        match self.is_paired {
            true => mean(&self.other.paired_with(&self.base, pair)),
            false => mean(&self.other).less(mean(&self.base)),
        }
    }

    /// The exponent of the base, that of the other, and the second less the first.
    pub fn exponents(&self) -> Result<[Estimate; 3], Remark> {
        let enough = self.well_seeded();
        let is_fit = Fit::of(&enough.base).is_ok() && Fit::of(&enough.other).is_ok();
        let Self { base, other, .. } = if is_fit { &enough } else { self };
        let [of_base, of_other] = [base, other]
            .map(|series| if is_fit { exponent(series) } else { rough_exponent(series) });
        let (of_base, of_other) = (of_base?, of_other?);
        let change =
            if self.is_paired { exponent(&other.over(base))? } else { of_other.less(of_base) };
        Ok([of_base, of_other, change])
    }
}

impl Statistic {
    /// The slope of log(value) against log(size), if the series has enough sizes.
    pub(crate) fn exponent(series: &Series) -> Option<Self> {
        exponent(series).ok().map(|slope| Self::new(slope, Basis::of(series).of_slope()))
    }

    /// The geometric mean of `series / base` over the sizes that both have.
    pub(crate) fn ratio(series: &Series, base: &Series) -> Option<Self> {
        let contrast = Contrast::of(base, series).filter(Contrast::is_positive)?;
        Some(Self::from_log(contrast.log_ratio(), contrast.basis()))
    }
}

/// The judge's slope, or one without an interval if the judge would not fit the series.
pub(super) fn exponent(series: &Series) -> Result<Estimate, Remark> {
    Fit::of(series).map(|fit| fit.slope()).or_else(|_| rough_exponent(series))
}

fn rough_exponent(series: &Series) -> Result<Estimate, Remark> {
    match series.by_size().count() {
        _ if !is_positive(series) => Err(Remark::NotPositive),
        count if count < LEAST_SIZES_FOR_EXPONENT => Err(Remark::NoExponent),
        _ => Ok(Fit::rough_slope(series)),
    }
}

/// Why an exponent or its interval is missing.
pub(super) fn remark_on(exponent: Result<Estimate, Remark>) -> Option<Remark> {
    exponent.map_or_else(Some, |slope| (!slope.has_interval()).then_some(Remark::RoughExponent))
}

/// `cargo test --lib contrast -- --nocapture` prints how often a comparison errs.
#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::Poisson;

    use super::*;
    use crate::claims::comparison::statistic::RISK;
    use crate::claims::judge::simulation::Design;
    use crate::support::random::{self, Stream};

    const RUNS: usize = 2000;

    /// The second series is 1.2 times the first at the middle size, with an exponent higher by 0.1.
    fn draw(design: Design, is_paired: bool, rng: &mut Stream) -> Contrast {
        let middle = 64.0 * 2_f64.powf(f64::from(design.sizes - 1) / 2.0);
        let factor = |size: f64| 1.2 * (size / middle).powf(0.1);
        let base = design.measure(f64::sqrt, rng);
        let mut other;
        if is_paired {
            other = Design { noise: design.noise / 3.0, ..design }.measure(factor, rng);
            other = other.paired_with(&base, |factor, base| factor * base);
        } else {
            let noisier = Design { noise: 2.0 * design.noise, ..design };
            other = noisier.measure(|size| size.sqrt() * factor(size), rng);
            other.samples.iter_mut().for_each(|sample| sample.seed += 1000);
        }
        Contrast::of(&base, &other).unwrap()
    }

    fn misses(estimate: Estimate, truth: f64) -> f64 {
        let interval = estimate.interval(RISK);
        f64::from(interval.low > truth || interval.high < truth) / RUNS as f64
    }

    #[test]
    fn intervals_miss_one_time_in_twenty() {
        let rng = &mut random::stream(1, "contrast");
        for (sizes, seeds) in [(1, 3), (5, 3), (6, 8)] {
            for is_paired in [true, false] {
                let (design, mut rates) =
                    (Design { sizes: sizes.max(2), seeds, noise: 0.1 }, [0.0; 2]);
                for _ in 0..RUNS {
                    let contrast = draw(design, is_paired, rng);
                    assert_eq!(contrast.is_paired, is_paired);
                    if sizes == 1 {
                        let truth = 1.2_f64.ln() + 0.05 * 2_f64.ln();
                        rates[0] += misses(contrast.at_largest_size().log_ratio(), truth);
                    } else {
                        rates[0] += misses(contrast.log_ratio(), 1.2_f64.ln());
                        rates[1] += misses(contrast.exponents().unwrap()[2], 0.1);
                    }
                }
                println!("{sizes} sizes, {seeds} seeds, paired {is_paired}: {rates:.3?}");
                let tested = &rates[..if sizes == 1 { 1 } else { 2 }];
                assert!(tested.iter().all(|rate| (0.025..0.075).contains(rate)), "{rates:?}");
            }
        }
    }

    #[test]
    fn so_do_those_of_a_difference_of_counts_with_zeros() {
        let rng = &mut random::stream(1, "counts");
        let mut counts = |mean: f64, first_seed: u64| {
            let mut series = Design::QUICK.measure(f64::sqrt, rng);
            for sample in &mut series.samples {
                sample.value = rng.sample(Poisson::new(mean).unwrap());
                sample.seed += first_seed;
            }
            series
        };
        let contrast = |_| Contrast::of(&counts(1.0, 0), &counts(2.0, 1000)).unwrap();
        let rate: f64 = (0..RUNS).map(contrast).map(|drawn| misses(drawn.difference(), 1.0)).sum();
        println!("counts: {rate:.3}");
        assert!((0.025..0.075).contains(&rate), "{rate}");
    }
}
