//! Multiplicative weights: a hyperplane's weight is exponential in its score.
//!
//! Lemma 4.4 of the paper doubles a weight at each crossing. Here each stratum of the test set has
//! a curve of its own, fitted anew to its scores:
//!
//! 1. Take a score near the stratum's maximum as its *top*, and √top as the standard deviation.
//! 2. Let the weight grow by a factor of exp(sharpness) for each standard deviation.
//! 3. Scale the weights, so that the stratum has a fixed share beside the ordinary hyperplanes.
//!
//! The peaks get only a small share. With more, the search would lower one peak after another, and
//! each such move would raise as many peaks that are not in the test set.

use super::budget::Budget;
use super::scores::{ORDINARY, PEAK, ScoreTable};
use crate::construct::tuned::kernels::ExpPotential;
use crate::support::{Stream, random, select_by};

/// The least exponent of a weight. It stays positive, for regions that no heavy hyperplane passes.
const MIN_POWER: f32 = -40.0;

/// With a greater rate, one move might overflow a weight.
const MAX_RATE: f32 = 3.0;

/// The worst hyperplanes are about this many deviations out, so weights this sharp single them out. Set by
/// trial; halved or doubled: 0 %, 0 % (matching).
const PEAK_SHARPNESS: f32 = 4.0;

/// The peaks' share of the weight, where the ordinary hyperplanes have 1. Set by trial; halved or doubled:
/// +1 %, +1 % (matching).
const PEAK_SHARE: f32 = 0.04;
/// Each band's share of the weight, where the ordinary hyperplanes have 1. Set by trial; halved or doubled:
/// 0 %, +3 % (tree).
const BAND_SHARE: f32 = 0.015;

/// The weight scale × 2^(rate × (score − top)).
#[derive(Clone, Copy, Default)]
struct WeightCurve {
    top: f32,
    rate: f32,
    scale: f32,
}

impl WeightCurve {
    /// Capped at twice the top's weight, or a few hyperplanes would outweigh all others.
    #[inline]
    fn weight(&self, score: f32) -> f32 {
        self.scale * exp2(((score - self.top) * self.rate).clamp(MIN_POWER, 1.0))
    }
}

pub(super) struct MultiplicativeWeights {
    /// One for each stratum.
    curves: Vec<WeightCurve>,
}

impl MultiplicativeWeights {
    pub fn new(table: &ScoreTable, sharpness: f32, budget: &Budget) -> Self {
        let &Budget { band_emphasis, above_top, .. } = budget;
        let last = table.strata.iter().copied().max().unwrap_or(PEAK);
        let mut strata = vec![Vec::new(); usize::from(last) + 1];
        table.iter().for_each(|(score, stratum)| strata[stratum].push(score));
        let mut curves: Vec<WeightCurve> = Vec::new();
        let mut ordinary_mass = 0.0;
        for (scores, stratum) in strata.iter_mut().zip(0..) {
            let Some(rank) = scores.len().checked_sub(1 + scores.len() / above_top) else {
                curves.push(WeightCurve::default());
                continue;
            };
            let top = select_by(scores, rank, f32::total_cmp).max(0.25);
            let sharpness = if stratum == PEAK { PEAK_SHARPNESS } else { sharpness };
            let rate = (sharpness * std::f32::consts::LOG2_E / top.sqrt()).min(MAX_RATE);
            let mut curve = WeightCurve { top, rate, scale: 1.0 };
            let mass = scores.iter().map(|&score| curve.weight(score)).sum::<f32>();
            let ordinary = curves.first().copied().unwrap_or(curve);
            let share = match stratum {
                ORDINARY => {
                    ordinary_mass = mass;
                    1.0
                }
                PEAK => PEAK_SHARE * ordinary.rate / rate,
                // Dividing by the top makes a band count by the relative change of its scores.
                _ => band_emphasis * BAND_SHARE * ordinary.top / top * ordinary.rate / rate,
            };
            curve.scale = share * ordinary_mass / mass.max(4.0);
            curves.push(curve);
        }
        Self { curves }
    }

    /// One more crossing multiplies a weight in this stratum by 2 to this power.
    #[inline]
    fn rate(&self, stratum: u8) -> f32 {
        self.curves[usize::from(stratum)].rate
    }

    /// For each hyperplane, its *marginal cost*: the derivative of its weight by its score, up to a
    /// constant factor.
    pub fn marginal_costs(&self, table: &ScoreTable) -> Vec<f32> {
        let cost = |(score, stratum): (f32, usize)| {
            let curve = &self.curves[stratum];
            curve.rate * curve.weight(score)
        };
        table.iter().map(cost).collect()
    }

    /// Draws `count` of the hyperplanes at `places` in proportion to their marginal `costs`.
    /// Returns their indices into `places`, and their potential.
    pub fn sample(
        &self,
        table: &ScoreTable,
        costs: &[f32],
        places: &[u32],
        count: usize,
        rng: &mut Stream,
    ) -> (Vec<u32>, ExpPotential) {
        let costs: Vec<f32> = places.iter().map(|&place| costs[place as usize]).collect();
        let drawn = draw(&costs, count, rng);
        let rate = |&at: &u32| self.rate(table.strata[places[at as usize] as usize]);
        let rates: Vec<f32> = drawn.iter().map(rate).collect();
        (drawn, ExpPotential::new(&rates, self.rate(ORDINARY)))
    }

    /// For each hyperplane, its priority as the start of a hill climb. One curve serves all strata,
    /// and it is less steep than that of the peaks.
    pub fn climb_priorities(&self, table: &ScoreTable) -> Vec<f32> {
        let (top, peaks) = (table.max(), self.curves[usize::from(PEAK)]);
        let rate = peaks.rate * (peaks.top / top).sqrt() * 0.4;
        let rate = if rate.is_finite() { rate.max(self.rate(ORDINARY)) } else { 0.0 };
        let curve = WeightCurve { top, rate, scale: 1.0 };
        table.iter().map(|(score, _)| curve.weight(score)).collect()
    }
}

/// 2^x to four digits, for x within ±126. It is far quicker than `libm`'s, and as portable.
#[inline]
fn exp2(x: f32) -> f32 {
    let whole = (x + 127.5) as u32;
    let y = (x - (whole as f32 - 127.0)) * std::f32::consts::LN_2;
    f32::from_bits(whole << 23) * (1.0 + y * (1.0 + y * (0.5 + y * (1.0 / 6.0 + y / 24.0))))
}

/// Draws `count` indices in proportion to their weights, by systematic resampling.
pub(super) fn draw(weights: &[f32], count: usize, rng: &mut Stream) -> Vec<u32> {
    random::systematic(weights.iter().copied().map(f64::from), count, rng)
}
