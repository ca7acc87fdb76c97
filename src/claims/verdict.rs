//! Verdicts, as they stand in `verdicts.json`.

use std::fmt;

use serde::Serialize;

use crate::measure::Interval;
use crate::rows::Evidence;
use crate::support::sorting;

/// How the measurements stand to a claim, over the measured range. It proves nothing beyond.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Outcome {
    /// They pass a test that the claim's control fails.
    Consistent,
    /// They contradict it. A control should.
    Inconsistent,
    /// The test cannot tell.
    Inconclusive,
}

impl Outcome {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Consistent => "consistent",
            Self::Inconsistent => "inconsistent",
            Self::Inconclusive => "inconclusive",
        }
    }

    pub(super) fn from_checks(passes: bool, fails: bool) -> Self {
        match (passes, fails) {
            (_, true) => Self::Inconsistent,
            (true, false) => Self::Consistent,
            (false, false) => Self::Inconclusive,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Whose claim it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    /// A conjecture from a user's experiment file.
    Own,
    /// Sharir and Zaban prove it first.
    New,
    /// This project adds it to the paper's results.
    Added,
    /// The result was known before their paper. Such claims calibrate the harness.
    Known,
}

impl Origin {
    pub(crate) const ALL: [Self; 4] = [Self::Own, Self::New, Self::Added, Self::Known];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Own => "own",
            Self::New => "new",
            Self::Added => "added",
            Self::Known => "known",
        }
    }
}

/// The outcome for one claim on one kind of input.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Verdict {
    /// The claim's id.
    pub claim: String,
    /// Whose claim it is.
    pub origin: Origin,
    /// The algorithm, the input and its parameters.
    pub case: String,
    /// The end of `case`, which the cases of one plot share.
    #[serde(skip)]
    pub(crate) setting: String,
    /// Names the case in any run, where `case` says only what tells it from the others of this one.
    #[serde(skip)]
    pub(crate) identity: String,
    /// Whether this is the claim's control, which should be inconsistent.
    pub control: bool,
    /// The outcome.
    pub verdict: Outcome,
    /// Whether proved upper bounds alone give the same outcome, at enough sizes for a fit.
    pub proved: bool,
    /// Whether it is consistent, keeps to the bound's power, and beats the earlier bound and every rival.
    pub confirmed: bool,
    /// The figures that decide it, in words.
    pub reason: String,
    /// The kind of measurement that it rests on: `exact`, `lower bound`, `sampled`, or several.
    pub basis: String,
    /// For a growth claim, the slope of log(measured) against log(size), with its 95 % interval.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub exponent: Option<Interval>,
    /// For a growth claim, the geometric mean of measured / bound.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constant: Option<f64>,
    /// For a growth claim, the test against the bound as printed, then against its power alone.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tests: Vec<SlopeTest>,
    /// The exponent of the bound that the claim improves on, over the same sizes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earlier_exponent: Option<f64>,
    /// Of the claim's rivals, the first that is not beaten, or else the closest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rival: Option<Rival>,
    /// Each of them, in the claim's order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rivals: Vec<Rival>,
    /// For a bound with a second parameter, the exponents of both when they are fitted together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint: Option<JointFit>,
    /// The bound that the claim improves on, as a formula.
    #[serde(skip)]
    pub(crate) earlier_bound: Option<String>,
    /// For a case that the run's own seeds confirm or find inconsistent, whether its second batch of
    /// seeds does too. `None` without such a batch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repeated: Option<bool>,
}

/// The earlier algorithm that a case is compared with, on the sizes and seeds that both have.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Rival {
    /// Its algorithm, and its family if that is not the case's.
    pub name: String,
    /// Its exponent, with a 95 % interval.
    pub exponent: Interval,
    /// Its exponent less the case's, with a 95 % interval.
    pub gap: Interval,
    /// Its figure over the case's at the largest size, with a 95 % interval.
    pub ratio: Interval,
    /// Whether it ran on the case's own points.
    pub same_input: bool,
    /// Whether it outgrows the case, and is above it at the largest size.
    pub beaten: bool,
}

/// The law size^a × parameter^b that fits a case best.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct JointFit {
    /// The second parameter: `w` or `p`.
    pub parameter: &'static str,
    /// a and b, with 95 % intervals.
    pub exponents: [Interval; 2],
    /// Those of the bound's power, over the same rows.
    pub of_bound: [f64; 2],
}

/// Whether a measurement grows no faster than a bound.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SlopeTest {
    /// The bound, as a formula.
    pub bound: String,
    /// The slope of log(measured / bound) against log(size), with its 95 % interval.
    pub slope: Interval,
    /// The outcome of this test alone, whatever the control does.
    pub verdict: Outcome,
}

impl Verdict {
    pub(super) fn new(case: String, verdict: Outcome, reason: String) -> Self {
        let (claim, setting, basis, tests) = Default::default();
        Self {
            claim,
            origin: Origin::Known,
            identity: case.clone(),
            case,
            setting,
            control: false,
            verdict,
            proved: false,
            confirmed: false,
            reason,
            basis,
            exponent: None,
            constant: None,
            tests,
            earlier_exponent: None,
            rival: None,
            rivals: Vec::new(),
            joint: None,
            earlier_bound: None,
            repeated: None,
        }
    }

    /// The case, which says so if it is a control.
    pub(crate) fn name(&self) -> String {
        if self.control { format!("control: {}", self.case) } else { self.case.clone() }
    }

    /// The case without its algorithm and its setting. A claim that is no growth rate keeps them.
    pub(crate) fn family(&self) -> &str {
        let label = self.case.strip_suffix(&format!(", {}", self.setting));
        label.and_then(|label| label.split_once(", ")).map_or(&self.case, |parts| parts.1)
    }

    /// Orders the cases of a claim from the one that fares worst: by the outcome, and then by the slope against the bound.
    pub(crate) fn worse_first(&self, other: &Self) -> std::cmp::Ordering {
        let rank =
            |it: &Self| (it.verdict != Outcome::Inconsistent, it.verdict == Outcome::Consistent);
        let slope = |it: &Self| it.tests.first().map_or(0.0, |test| test.slope.estimate);
        rank(self).cmp(&rank(other)).then(slope(other).total_cmp(&slope(self)))
    }

    /// Whether the other, of another run, judges the same thing.
    pub(crate) fn is_same_case(&self, other: &Self) -> bool {
        (&self.claim, &self.case, self.control) == (&other.claim, &other.case, other.control)
    }

    /// Whether the case is confirmed or inconsistent, which a second batch of seeds should repeat.
    pub(crate) fn is_strong(&self) -> bool {
        self.confirmed || self.verdict == Outcome::Inconsistent && !self.control
    }

    /// Withdraws a strong verdict that a second batch does not repeat. A batch that lacks the case
    /// withdraws a confirmation, and leaves a contradiction as it is.
    pub(super) fn repeat(&mut self, second: &[&Self]) {
        let is_same = |other: &&&Self| {
            (&self.claim, &self.identity, false) == (&other.claim, &other.identity, other.control)
        };
        let again = second.iter().find(is_same);
        if !self.is_strong() || again.is_none() && !self.confirmed {
            return;
        }
        self.proved &= again.is_some_and(|again| again.verdict == self.verdict);
        let holds = again.is_some_and(|again| again.word() == self.word());
        self.repeated = Some(holds);
        self.reason += &match again {
            Some(_) if holds => ", and again on a second batch of seeds".to_owned(),
            Some(again) => format!(" on these seeds, but not on a second batch: {}", again.reason),
            None => " on these seeds, but the second batch lacks the case".to_owned(),
        };
        if !holds && !std::mem::take(&mut self.confirmed) {
            self.verdict = Outcome::Inconclusive;
        }
    }

    /// What a reader should know beside the verdict's word.
    pub(crate) fn remarks(&self) -> Vec<&'static str> {
        let is_consistent = self.verdict == Outcome::Consistent;
        let needs_logarithms = is_consistent
            && self.tests.last().is_some_and(|test| test.verdict == Outcome::Inconsistent);
        let standing = match self.repeated {
            Some(true) => Some("held twice"),
            Some(false) if is_consistent => Some("confirmed only once"),
            Some(false) => Some("inconsistent only once"),
            None => self.falls_short().then_some("not confirmed"),
        };
        needs_logarithms.then_some("by its logarithms").into_iter().chain(standing).collect()
    }

    /// Whether it is consistent and has a rival, but is not confirmed.
    fn falls_short(&self) -> bool {
        self.rival.is_some() && self.verdict == Outcome::Consistent && !self.confirmed
    }

    /// `confirmed`, or else the outcome.
    pub(crate) fn word(&self) -> String {
        if self.confirmed { "confirmed".to_owned() } else { self.verdict.to_string() }
    }

    pub(super) fn resting_on(self, evidence: impl IntoIterator<Item = Evidence>) -> Self {
        let kinds = sorting::distinct(evidence);
        let name = |kind: Evidence| match kind {
            Evidence::Exact => "exact",
            Evidence::Bracketed => "bracketed",
            Evidence::UpperBound => "upper bound",
            Evidence::LowerBound => "lower bound",
            Evidence::Sampled => "sampled",
            Evidence::Timing => "timing",
        };
        Self { basis: kinds.into_iter().map(name).collect::<Vec<_>>().join(", "), ..self }
    }

    pub(super) fn into_control(self) -> Self {
        Self { control: true, ..self }
    }

    /// A pass counts only on a test that some control fails.
    pub(super) fn given_controls(self, controls: &[Self]) -> Self {
        let discriminates = controls.iter().any(|control| control.verdict == Outcome::Inconsistent);
        if self.verdict != Outcome::Consistent || discriminates {
            return self;
        }
        let why =
            if controls.is_empty() { "there is no control" } else { "the control does not fail" };
        Self {
            verdict: Outcome::Inconclusive,
            reason: format!("{}, but {why}", self.reason),
            ..self
        }
    }
}

/// An estimate and its interval, as `0.50 [0.48, 0.52]`.
pub(crate) fn with_interval(interval: Interval, decimals: usize) -> String {
    let unit = libm::exp10(decimals as f64);
    // Adding zero turns −0 into 0.
    let Interval { estimate, low, high } = interval.map(|x| (x * unit).round() / unit + 0.0);
    format!("{estimate:.decimals$} [{low:.decimals$}, {high:.decimals$}]").replace('-', "−")
}

pub(crate) fn three_digits(value: f64) -> String {
    let decimals = (2.0 - libm::log10(value).floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

/// An extrapolated size, with no more digits than it deserves.
pub(super) fn rough(size: f64) -> String {
    match libm::log10(size).floor() {
        power if power >= 7.0 => format!("10^({power})"),
        power => {
            let unit = libm::exp10((power - 1.0).max(0.0));
            ((size / unit).ceil() * unit).to_string()
        }
    }
}
