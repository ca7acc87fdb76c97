//! Turning the referee's findings into rows, for every task that measures a crossing number.

use crate::error::Result;
use crate::measure::{Crossing, Method, Referee};
use crate::rows::{Evidence, Measurement};
use crate::runner::job::Job;

/// The referee's options and their defaults. A sweep of 10⁷ steps takes about half a second.
pub(super) const OPTIONS: [(&str, f64); 3] =
    [("effort", 1.0), ("sweep_steps", 1e7), ("by_weight", 0.0)];

pub(super) fn referee(job: &Job) -> Result<Referee> {
    let referee = Referee {
        sweep_steps: job.option("sweep_steps")?,
        effort: job.option("effort")?,
        profile: job.option("by_weight")? != 0.0,
        seed: job.key.seed,
        ..Referee::default()
    };
    referee.check().map(|()| referee)
}

/// Records a crossing number as `metric`, with its profile by weight if the job asks for it.
/// Beside an exact figure goes `metric-searched`, which shows how much the search misses.
pub(super) fn record(
    job: &Job,
    metric: &str,
    measured: &mut Vec<Measurement>,
    measure: impl Fn(&Referee) -> Result<Crossing>,
) -> Result<()> {
    let referee = referee(job)?;
    let crossing = measure(&referee)?;
    let evidence = |is_exact: bool| if is_exact { Evidence::Exact } else { Evidence::LowerBound };
    measured.push(Measurement::new(metric, crossing.lower as f64, evidence(crossing.exact)));
    let is_swept = crossing.method == Method::Sweep;
    for band in crossing.profile.iter().filter(|_| referee.profile) {
        let peak = Measurement::new(metric, band.crossing as f64, evidence(is_swept));
        measured.push(peak.at(band.max_weight as f64));
    }
    if is_swept {
        let searched = measure(&Referee { sweep_steps: 0.0, profile: false, ..referee })?.lower;
        measured.push(Measurement::new(
            &format!("{metric}-searched"),
            searched as f64,
            Evidence::LowerBound,
        ));
    }
    Ok(())
}
