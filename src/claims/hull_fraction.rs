//! Section 2: a sample at rate 1/k has at least n/(ek) hull vertices on average.

use super::Claim;
use super::inequality::Inequality;
use crate::measure::Interval;
use crate::rows::Record;

pub(super) const CLAIM: Claim = Claim {
    id: "hull-fraction",
    source: "Section 2",
    summary: "a sample at rate 1/k keeps at least n/(ek) hull vertices on average",
    statement: "Let P be n k-shallow points. Let Z take each with probability 1/k, and let Y be the vertices of the convex hull of Z. Then E|Y| ≥ n/(ek).",
    method: "The mean of |Y| over repeated samples is divided by n/k and set against 1/e. The control is a uniform ball, which is not shallow.",
    judge: |records, findings| INEQUALITY.assess(records, findings),
};

pub(super) const LEAST_FRACTION: f64 = 1.0 / std::f64::consts::E;

const INEQUALITY: Inequality = Inequality {
    value_label: "mean |Y| / (n/k)",
    threshold: LEAST_FRACTION,
    threshold_text: "1/e ≈ 0.368",
    estimate,
};

fn estimate(record: &Record, risk: f64) -> Option<Interval> {
    let (mean, deviation) =
        (record.value("mean-hull-vertices")?, record.value("hull-vertices-deviation")?);
    let expected_sample = record.key.n as f64 / record.key.k as f64;
    Some(
        Interval::mean(mean, deviation, record.value("trials")?, risk).map(|y| y / expected_sample),
    )
}
