//! Turning the referee's findings into rows, for every task that asks it.

use crate::error::Result;
use crate::measure::{Crossing, Deviation, Discrepancy, Method, Referee};
use crate::rows::{Evidence, Measurement};
use crate::runner::job::Job;

/// The referee's options and their defaults. A sweep of 10⁷ steps takes about half a second,
/// and so does a proof of 10⁸.
pub(super) const EFFORT: (&str, f64) = ("effort", 1.0);
pub(super) const SWEEP_STEPS: (&str, f64) = ("sweep_steps", 1e7);
pub(super) const PROOF_STEPS: (&str, f64) = ("proof_steps", 0.0);
pub(super) const BY_WEIGHT: (&str, f64) = ("by_weight", 0.0);

/// The effort of `tuned`. Other algorithms have none, so it must be 1 for them.
pub(super) const BUILD_EFFORT: (&str, f64) = ("build_effort", 1.0);

pub(super) fn referee(job: &Job) -> Result<Referee> {
    let referee = Referee {
        sweep_steps: job.option(SWEEP_STEPS.0)?,
        proof_steps: job.key.options.get(PROOF_STEPS.0).unwrap_or(PROOF_STEPS.1),
        effort: job.option(EFFORT.0)?,
        profile: job.key.options.get(BY_WEIGHT.0).is_some_and(|flag| flag != 0.0),
        seed: job.key.seed,
        ..Referee::default()
    };
    referee.check().map(|()| referee)
}

/// The referee's answer, whatever it measured.
pub(in crate::runner) struct Finding {
    worst: f64,
    upper: Option<f64>,
    method: Method,
    /// Each band's greatest weight, and its peak.
    profile: Vec<(usize, usize)>,
}

impl Finding {
    /// The figure, and as `metric-upper` its upper bound unless the two meet.
    pub fn rows(&self, metric: &str) -> Vec<Measurement> {
        match self.upper {
            None => vec![Measurement::new(metric, self.worst, Evidence::LowerBound)],
            Some(upper) if upper == self.worst => vec![Measurement::exact(metric, upper)],
            Some(upper) => vec![
                Measurement::new(metric, self.worst, Evidence::Bracketed),
                Measurement::new(&format!("{metric}-upper"), upper, Evidence::UpperBound),
            ],
        }
    }
}

impl From<Crossing> for Finding {
    fn from(Crossing { lower, upper, method, profile, .. }: Crossing) -> Self {
        let profile = profile.iter().map(|band| (band.max_weight, band.crossing)).collect();
        Self { worst: lower as f64, upper: upper.map(|upper| upper as f64), method, profile }
    }
}

impl From<Discrepancy> for Finding {
    fn from(Discrepancy { lower, upper, method, profile, .. }: Discrepancy) -> Self {
        let profile = profile.iter().map(|band| (band.max_weight, band.discrepancy)).collect();
        Self { worst: lower as f64, upper: upper.map(|upper| upper as f64), method, profile }
    }
}

impl From<Deviation> for Finding {
    fn from(Deviation { lower, upper, method, .. }: Deviation) -> Self {
        Self { worst: lower, upper, method, profile: Vec::new() }
    }
}

/// Records the referee's figure as `metric`, with its profile by weight if the job asks for it.
/// Beside an exact figure goes `metric-searched`, which shows how much the search misses.
pub(in crate::runner) fn record<F: Into<Finding>>(
    job: &Job,
    metric: &str,
    measured: &mut Vec<Measurement>,
    measure: impl Fn(&Referee) -> Result<F>,
) -> Result<()> {
    let referee = referee(job)?;
    let found: Finding = measure(&referee)?.into();
    let evidence = |is_exact: bool| if is_exact { Evidence::Exact } else { Evidence::LowerBound };
    measured.extend(found.rows(metric));
    let is_swept = found.method == Method::Sweep;
    for &(weight, peak) in found.profile.iter().filter(|_| referee.profile) {
        measured.push(Measurement::new(metric, peak as f64, evidence(is_swept)).at(weight as f64));
    }
    if is_swept {
        let searched =
            measure(&Referee { sweep_steps: 0.0, proof_steps: 0.0, profile: false, ..referee })?
                .into();
        let metric = format!("{metric}-searched");
        measured.push(Measurement::new(&metric, searched.worst, Evidence::LowerBound));
    }
    Ok(())
}
