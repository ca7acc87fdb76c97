//! Proposition 2.1: a sample at rate 1/k has many hull vertices with probability above 0.22.

use super::Claim;
use super::inequality::Inequality;
use crate::measure::Interval;
use crate::rows::Record;

pub(super) const CLAIM: Claim = Claim {
    id: "hull-probability",
    source: "Proposition 2.1",
    summary: "with probability above 0.22 the sample has n/8k hull vertices",
    statement: "Let P be n k-shallow points with n/k ≥ 256, Z a sample at rate 1/k, and Y the vertices of its hull. With probability above 0.22, |Y| ≥ n/8k and n/2k ≤ |Z| ≤ 2n/k.",
    method: "The event is counted over repeated samples, with exact Clopper–Pearson intervals. The control is a uniform cube, which is not shallow. Most shallow sets meet the event nearly always; Sheffer's set is the hard one.",
    judge: |records, findings| INEQUALITY.assess(records, findings),
};

/// The proposition assumes k ≤ n/256.
pub(super) const LEAST_R: f64 = 256.0;

pub(super) const LEAST_PROBABILITY: f64 = 0.22;

const INEQUALITY: Inequality = Inequality {
    value_label: "probability of the event",
    threshold: LEAST_PROBABILITY,
    threshold_text: "0.22",
    estimate: probability,
};

/// The probability of the proposition's event, if the set is large enough for it to apply.
pub(super) fn probability(record: &Record, risk: f64) -> Option<Interval> {
    let (successes, trials) = (record.value("successes")?, record.value("trials")?);
    let applies = record.key.r() >= LEAST_R && trials >= 1.0 && (0.0..=trials).contains(&successes);
    applies.then(|| Interval::proportion(successes, trials, risk))
}
