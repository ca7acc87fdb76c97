//! Theorem 5.6: relative (p,ε)-approximations by repeated halving.
//!
//! The theorem gives no constant, so the referee says when to stop. This is the one place where
//! building and measuring meet.
//!
//! 1. Match the points so that a hyperplane crosses few pairs, and keep one point of each pair.
//!    The half has a low discrepancy (Lemma 5.4), and so stands well for the whole.
//! 2. Of a few such halves, take the one in which a quick search finds the least error.
//! 3. Repeat on that half, for as long as the error is within ε.
//! 4. Let the referee measure the last half. Unless it proves the error within ε, go back one half.
//!
//! `tuned` can make a sample of any size, and searches over the sizes instead.

use crate::construct::paper::tree::Chain;
use crate::construct::{Construction, Provenance, TreeAlgorithm, stand_ins};
use crate::error::{Error, Result, check_fraction};
use crate::geometry::PointSet;
use crate::measure::{Criterion, Deviation, Method, Referee};
use crate::structure::{RangeSpace, Sample};
use crate::support::sorting;

/// `tuned` builds several samples on its way to the smallest, each with this share of its effort.
const SEARCH_EFFORT: f64 = 0.25;

/// A smaller error is easier to prove within ε. If the proof fails for the smallest sample of
/// `tuned`, it tries samples so many times as large. Their errors are about 0.9, 0.7, 0.45 and 0.15
/// of the first, by Theorem 5.6's exponent.
const GROWTHS: [f64; 4] = [1.2, 1.8, 3.5, 16.0];

/// For more points than this, the proof of an ε gets more than the referee's steps.
const PROOF_SIZE: f64 = 100_000.0;

/// When to stop halving.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// At the last half that is proved to be a relative (p,ε)-approximation (Definition 1.2). A
    /// referee whose `proof_steps` are 0 asks for no proof: its search must find no larger error.
    ///
    /// `tuned` is not bound to halves, and tries sizes until one that fails and one that passes are
    /// within a tenth. For a small sample of over 32,768 points it tries them on a subset of the
    /// points, and aims at 0.9 ε or less, so the sample may be larger than it need be.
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
    /// Its error. The true error may be anywhere from `lower` to `upper`.
    pub error: Deviation,
    /// Summed over all the halvings.
    #[doc(hidden)]
    pub provenance: Provenance,
}

/// A small sample that stands for the points in every halfspace, or for a set system in every range. It keeps their counts, and is no
/// unbiased sample for means: some points may be chosen with every seed, and others with none.
///
/// Quick searches choose among the halves. The `referee` measures the chosen one afresh.
///
/// # Errors
///
/// If p, ε or the size is out of range, if a setting of the referee is, or if the points are past a
/// limit of the algorithm or of the referee. [`Error::Limit`] too if the
/// referee cannot prove ε for any sample of up to half the points.
///
/// # Examples
///
/// ```
/// use kshallow::approximate::{Target, approximate};
/// use kshallow::construct::TreeAlgorithm;
/// use kshallow::families::{Family, Parameters};
/// use kshallow::measure::Referee;
///
/// let points = Family::CUBE.generate(&Parameters::new(512, 2), 1)?.points;
/// let target = Target::Error { p: 0.25, epsilon: 0.4 };
/// let found = approximate(&points, target, TreeAlgorithm::PAPER, &Referee::default(), 1)?;
/// assert!(found.error.exact && found.error.lower <= 0.4 && found.sample.indices().len() <= 256);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn approximate<'a>(
    space: impl Into<RangeSpace<'a>>,
    target: Target,
    algorithm: &TreeAlgorithm,
    referee: &Referee,
    seed: u64,
) -> Result<Approximation> {
    /// Stands in for the dimension of a set system, which only steers the guesses of the size.
    const DIMENSION: f64 = 3.0;
    let space = space.into();
    algorithm.check_space(space)?;
    referee.check()?;
    let construction = &mut Construction::new(space, seed);
    let (sample, error) = match target {
        Target::Error { p, epsilon } => {
            // A given ε takes steps in proportion to the points, and a proof that runs out of them is wasted.
            let proof_steps =
                referee.proof_steps * (space.element_count() as f64 / PROOF_SIZE).max(1.0);
            let referee = &Referee {
                proof_goal: Some(check_fraction("ε", epsilon)?),
                proof_steps,
                ..*referee
            };
            let scorer = &SampleScorer::new(space, Criterion::Relative { p }, referee)?;
            match (space, algorithm.chain()) {
                (RangeSpace::Points(points), Some(chain)) => {
                    by_halving(points, epsilon, chain, construction, scorer)?
                }
                (RangeSpace::Points(points), None) => {
                    by_tuning(points, [p, epsilon], algorithm, construction, scorer)?
                }
                (RangeSpace::Ranges(_), _) => {
                    let samples = &mut |size| algorithm.samples(space, size, p, 1, construction);
                    size_within(epsilon, p, DIMENSION, samples, scorer)?
                }
            }
        }
        Target::Size { size, criterion } => {
            let (scorer, p) =
                (SampleScorer::new(space, criterion, referee)?, least_share(criterion));
            let samples = algorithm.samples(space, size, p, TreeAlgorithm::TRIES, construction)?;
            scorer.confirm(scorer.best(samples)?)?
        }
    };
    Ok(Approximation { sample, error, provenance: construction.provenance })
}

/// The share of the points from which the criterion's error is relative.
fn least_share(criterion: Criterion) -> f64 {
    match criterion {
        Criterion::Additive => 1.0,
        Criterion::Relative { p } | Criterion::NuAlpha { nu: p } => p,
        Criterion::NetCovering { epsilon } | Criterion::NetSparsity { epsilon } => epsilon,
    }
}

/// Steps 1 to 4.
fn by_halving(
    points: &PointSet,
    epsilon: f64,
    chain: Chain,
    construction: &mut Construction,
    scorer: &SampleScorer,
) -> Result<Scored> {
    let all = points.indices();
    let mut halves: Vec<Scored> = Vec::new();
    loop {
        let members = halves.last().map_or(all.as_slice(), |last| last.0.indices());
        if members.len() < 2 {
            break;
        }
        let best =
            scorer.best(chain.halves(points, members, TreeAlgorithm::TRIES, construction)?)?;
        if best.1.lower > epsilon {
            break;
        }
        halves.push(best);
    }
    let mut growing = halves.into_iter().rev().map(|half| scorer.confirm(half));
    match growing.find(|half| !matches!(half, Ok(half) if half.1.lower > epsilon)) {
        Some(smallest) => scorer.first_proved(epsilon, points, smallest?, growing),
        None => scorer.whole(),
    }
}

/// Finds the smallest size at which no error above ε is found, and raises it until that is proved.
fn by_tuning(
    points: &PointSet,
    [p, epsilon]: [f64; 2],
    tuned: &TreeAlgorithm,
    construction: &mut Construction,
    scorer: &SampleScorer,
) -> Result<Scored> {
    let found = on_stand_ins(points, [p, epsilon], tuned, construction, scorer)?;
    let quicker = tuned.with_effort(tuned.effort().unwrap_or(1.0) * SEARCH_EFFORT)?;
    let samples = &mut |size| quicker.samples(points.into(), size, p, 1, construction);
    let smallest = match found {
        Some(found) => found,
        None => size_within(epsilon, p, points.dimension() as f64, samples, scorer)?,
    };
    let least = smallest.0.indices().len();
    let sizes =
        GROWTHS.map(|growth| ((least as f64 * growth).ceil() as usize).min(points.len() / 2));
    let sizes = sorting::distinct(sizes).into_iter().filter(|&size| size > least);
    let larger = sizes.map(|size| scorer.confirm(scorer.best(samples(size)?)?));
    scorer.first_proved(epsilon, points, smallest, larger)
}

/// Seeks the size on a few stand-ins for many points, so that the referee need go through all the
/// points only at the end. `None` if they are not that many, or if it rejects every try.
fn on_stand_ins(
    points: &PointSet,
    [p, epsilon]: [f64; 2],
    tuned: &TreeAlgorithm,
    construction: &mut Construction,
    scorer: &SampleScorer,
) -> Result<Option<Scored>> {
    /// The shares of ε to aim at. The rest is left for the stand-ins' own error.
    const AIMS: [f64; 2] = [0.9, 0.75];
    let likely_size = 2.0 * points.dimension() as f64 / (epsilon * p);
    let Some(kept) = stand_ins(points, likely_size as usize, &mut construction.rng)? else {
        return Ok(None);
    };
    let searcher = Referee {
        sweep_steps: 0.0,
        proof_steps: 0.0,
        may_search: true,
        searches_cells: false,
        ..scorer.referee
    };
    for aim in AIMS {
        let target = Target::Error { p, epsilon: aim * epsilon };
        let found =
            approximate(&points.select(&kept), target, tuned, &searcher, construction.seed)?;
        let sample = Sample::new(found.sample.indices().iter().map(|&at| kept[at]).collect())?;
        let error = scorer.referee.sample(points, &sample, scorer.criterion)?;
        if error.lower <= epsilon {
            return Ok(Some((sample, error)));
        }
    }
    Ok(None)
}

/// The smallest sample within ε for `tuned`, which can make any size. Each error predicts the size
/// to try next. If the referee rejects the sample that the quick search ends on, the search goes
/// on.
fn size_within(
    epsilon: f64,
    p: f64,
    d: f64,
    samples: &mut dyn FnMut(usize) -> Result<Vec<Vec<usize>>>,
    scorer: &SampleScorer,
) -> Result<Scored> {
    /// The search ends once sizes that fail and pass are within this ratio.
    const CLOSE: f64 = 1.1;
    let n = scorer.space.element_count() as f64;
    let size_of = |found: &Scored| found.0.indices().len() as f64;
    // Theorem 5.6's exponent.
    let predicted = |size: f64, error: f64| size * libm::pow(error / epsilon, 2.0 * d / (d + 1.0));
    let (mut failed, mut guess, mut shrinking) = (0.0, d / (epsilon * p), Vec::new());
    loop {
        let passed = shrinking.last().map_or(n, size_of);
        if passed <= (CLOSE * failed).max(failed + 1.0) {
            let Some(smallest) = shrinking.pop() else { return scorer.whole() };
            let confirmed = scorer.confirm(smallest)?;
            let error = confirmed.1.lower;
            if error <= epsilon {
                return Ok(confirmed);
            }
            (failed, guess) = (passed, CLOSE.sqrt() * predicted(passed, error));
            continue;
        }
        // Away from both ends, so that the range shrinks however poor the guess.
        let least = (CLOSE.sqrt() * failed).floor().max(failed + 1.0);
        let size = guess.round().min((passed / CLOSE.sqrt()).floor()).max(least).min(passed - 1.0);
        let best = scorer.best(samples(size as usize)?)?;
        guess = predicted(size, best.1.lower);
        if best.1.lower > epsilon {
            failed = size;
        } else {
            shrinking.push(best);
        }
    }
}

/// A sample and its error.
type Scored = (Sample, Deviation);

/// Compares samples by a quick search, and confirms the chosen one by the caller's referee.
struct SampleScorer<'a> {
    space: RangeSpace<'a>,
    criterion: Criterion,
    referee: Referee,
    /// Its seed is not the referee's. The sample with the least error found tends to be one whose
    /// worst halfspace the search missed, and the same seed would miss it again.
    quick: Referee,
}

impl<'a> SampleScorer<'a> {
    /// Refuses a criterion out of range before any work is done.
    fn new(space: RangeSpace<'a>, criterion: Criterion, referee: &Referee) -> Result<Self> {
        /// A sweep of this many steps is quicker than a search.
        const QUICK_SWEEP: f64 = 2e5;
        /// The quick search's share of the referee's effort.
        const QUICK_EFFORT: f64 = 0.25;
        let quick = Referee {
            sweep_steps: QUICK_SWEEP,
            may_search: true,
            proof_steps: 0.0,
            effort: referee.effort * QUICK_EFFORT,
            profile: false,
            searches_cells: false,
            seed: !referee.seed,
            ..*referee
        };
        quick.draws((&PointSet::from_rows(&[[0.0; 2]])?).into(), &[0], criterion)?;
        Ok(Self { space, criterion, referee: Referee { profile: false, ..*referee }, quick })
    }

    /// The candidate with the least error, by the quick search.
    fn best(&self, candidates: Vec<Vec<usize>>) -> Result<Scored> {
        let score = |indices: Vec<usize>| -> Result<Scored> {
            let sample = Sample::new(indices)?;
            self.quick.sample(self.space, &sample, self.criterion).map(|error| (sample, error))
        };
        let scored: Vec<Scored> = candidates.into_iter().map(score).collect::<Result<_>>()?;
        let best = scored.into_iter().min_by(|a, b| a.1.lower.total_cmp(&b.1.lower));
        best.ok_or_else(|| Error::argument("there is no sample to choose"))
    }

    /// The first sample whose error is proved within ε, or the smallest if no proof is asked for.
    /// The referee has measured them, and found no error above ε in the smallest.
    fn first_proved(
        &self,
        epsilon: f64,
        points: &PointSet,
        smallest: Scored,
        larger: impl Iterator<Item = Result<Scored>>,
    ) -> Result<Scored> {
        if self.referee.proof_steps == 0.0 {
            return Ok(smallest);
        }
        let (n, d) = (points.len(), points.dimension());
        for found in std::iter::once(Ok(smallest)).chain(larger) {
            let found = found?;
            if found.1.upper.is_some_and(|upper| upper <= epsilon) {
                return Ok(found);
            }
        }
        Err(Error::limit(format!(
            "ε ≤ {epsilon} could not be proved for any sample of up to half of these {n} points in \
         d = {d}. `--search` gives one in which a search finds no larger error, \
         without a proof (in Python `search=True`; in Rust a referee with `proof_steps` 0)"
        )))
    }

    fn whole(&self) -> Result<Scored> {
        self.confirm(self.best(vec![(0..self.space.element_count()).collect()])?)
    }

    /// Measures a sample with the referee. Both it and the quick search have a witness, so the
    /// larger of their errors is reported.
    fn confirm(&self, (sample, quick): Scored) -> Result<Scored> {
        // The whole set has no error in any halfspace, and a sweep would take long to say so.
        if sample.indices().len() == self.space.element_count() && quick.lower == 0.0 {
            return Ok((sample, Deviation { upper: Some(quick.lower), exact: true, ..quick }));
        }
        if quick.method == Method::Enumeration {
            return Ok((sample, quick));
        }
        let error = self.referee.sample(self.space, &sample, self.criterion)?;
        if error.exact || !(quick.exact || quick.lower > error.lower) {
            return Ok((sample, error));
        }
        let upper = quick.upper.or(error.upper);
        Ok((sample, Deviation { upper, exact: upper == Some(quick.lower), ..quick }))
    }
}
