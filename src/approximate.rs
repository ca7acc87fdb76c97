//! Theorem 5.6: relative (p,ε)-approximations by repeated halving.
//!
//! The theorem gives no constant, so the referee says when to stop. This is the one place where
//! building and measuring meet.

use crate::construct::{Halving, Provenance, Run, TreeAlgorithm};
use crate::error::{Error, Result, check_fraction};
use crate::geometry::PointSet;
use crate::measure::{Criterion, Deviation, Referee};
use crate::structure::Sample;

/// Colourings tried for one matching. Each costs a search, and the best of more gains little.
const TRIES: usize = 8;

/// When to stop halving.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// At the last half that is still a relative (p,ε)-approximation (Definition 1.2).
    Error {
        /// p, strictly between 0 and 1.
        p: f64,
        /// ε, strictly between 0 and 1.
        epsilon: f64,
    },
    /// At so many points, with the least error among a few tries.
    Size {
        /// From 1 to the number of points.
        size: usize,
        /// The error that is minimised and reported.
        criterion: Criterion,
    },
}

/// A sample, and how well it stands for the points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximation {
    /// In ascending order.
    pub sample: Sample,
    /// Its error. Unless that is `exact`, the true error may be larger, and may pass ε.
    pub error: Deviation,
    /// Summed over all the halvings.
    pub provenance: Provenance,
}

/// A small sample that stands for the points in every halfspace.
///
/// Quick searches choose among the halves. The `referee` measures the chosen one afresh.
///
/// ```
/// use kshallow::approximate::{Target, approximate};
/// use kshallow::construct::TreeAlgorithm;
/// use kshallow::families::{Family, Parameters};
/// use kshallow::measure::Referee;
///
/// let points = Family::named("cube")?.generate(&Parameters::new(512, 2), 1)?.points;
/// let target = Target::Error { p: 0.25, epsilon: 0.4 };
/// let found = approximate(&points, target, TreeAlgorithm::named("paper")?, &Referee::default(), 1)?;
/// assert!(found.error.exact && found.error.lower <= 0.4 && found.sample.indices().len() <= 256);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn approximate(
    points: &PointSet,
    target: Target,
    algorithm: &TreeAlgorithm,
    referee: &Referee,
    seed: u64,
) -> Result<Approximation> {
    algorithm.check(points.len(), points.dimension())?;
    referee.check()?;
    let mut halving = Halving { points, algorithm, run: &mut Run::new(points, seed) };
    let (sample, error) = match target {
        Target::Error { p, epsilon } => {
            let judge = Judge::new(points, Criterion::Relative { p }, referee)?;
            smallest_within(check_fraction("ε", epsilon)?, &mut halving, &judge)?
        }
        Target::Size { size, criterion } => {
            if !(1..=points.len()).contains(&size) {
                let range = format!("from 1 to the number of points, {}", points.len());
                return Err(Error::Argument(format!("the size must be {range}, not {size}")));
            }
            let judge = Judge::new(points, criterion, referee)?;
            judge.confirm(judge.best(halving.samples(size, TRIES)?)?)?
        }
    };
    Ok(Approximation { sample, error, provenance: halving.run.provenance })
}

fn smallest_within(epsilon: f64, halving: &mut Halving, judge: &Judge) -> Result<Scored> {
    let all = halving.points.indices();
    let mut halves: Vec<Scored> = Vec::new();
    loop {
        let members = halves.last().map_or(all.as_slice(), |last| last.0.indices());
        if members.len() < 2 {
            break;
        }
        let best = judge.best(halving.halves(members, TRIES)?)?;
        if best.1.lower > epsilon {
            break;
        }
        halves.push(best);
    }
    // The referee may find what the quick search missed, and then the half before stands.
    for half in halves.into_iter().rev() {
        let confirmed = judge.confirm(half)?;
        if confirmed.1.lower <= epsilon {
            return Ok(confirmed);
        }
    }
    judge.confirm(judge.best(vec![all])?)
}

type Scored = (Sample, Deviation);

struct Judge<'a> {
    points: &'a PointSet,
    criterion: Criterion,
    referee: Referee,
    /// Has a seed of its own: the least of several searches flatters the one that missed most.
    quick: Referee,
}

impl<'a> Judge<'a> {
    /// Refuses a criterion out of range before any work is done.
    fn new(points: &'a PointSet, criterion: Criterion, referee: &Referee) -> Result<Self> {
        /// A sweep of this many steps is quicker than a search.
        const QUICK_SWEEP: f64 = 2e5;
        /// The quick search's share of the referee's effort.
        const QUICK_EFFORT: f64 = 0.25;
        let quick = Referee {
            sweep_steps: QUICK_SWEEP,
            may_search: true,
            effort: referee.effort * QUICK_EFFORT,
            profile: false,
            seed: !referee.seed,
        };
        quick.draws(&points.select(&[0]), &[0], criterion)?;
        Ok(Self { points, criterion, referee: Referee { profile: false, ..*referee }, quick })
    }

    fn best(&self, candidates: Vec<Vec<usize>>) -> Result<Scored> {
        let score = |indices: Vec<usize>| -> Result<Scored> {
            let sample = Sample::new(indices)?;
            self.quick.sample(self.points, &sample, self.criterion).map(|error| (sample, error))
        };
        let scored: Vec<Scored> = candidates.into_iter().map(score).collect::<Result<_>>()?;
        let best = scored.into_iter().min_by(|a, b| a.1.lower.total_cmp(&b.1.lower));
        best.ok_or_else(|| Error::Argument("there is no sample to choose".to_owned()))
    }

    /// Both errors are attained, so the larger stands.
    fn confirm(&self, (sample, quick): Scored) -> Result<Scored> {
        // The whole set has no error in any halfspace, and a sweep would take long to say so.
        if sample.indices().len() == self.points.len() && quick.lower == 0.0 {
            return Ok((sample, Deviation { upper: Some(quick.lower), exact: true, ..quick }));
        }
        let error = self.referee.sample(self.points, &sample, self.criterion)?;
        Ok((
            sample,
            if !error.exact && (quick.exact || quick.lower > error.lower) { quick } else { error },
        ))
    }
}
