//! Theorem 5.6: relative (p,ε)-approximations by repeated halving.
//!
//! The theorem gives no constant, so the referee says when to stop. This is the one place where
//! building and measuring meet.
//!
//! 1. Match the points so that a hyperplane crosses few pairs, and keep one point of each pair.
//!    The half has a low discrepancy (Lemma 5.4), and so stands well for the whole.
//! 2. Of a few such halves, take the one in which a quick search finds the least error.
//! 3. Repeat on that half, for as long as the error is within ε.
//! 4. Let the referee measure the last half. If it finds an error above ε, go back one half.
//!
//! `tuned` can make a sample of any size, and searches over the sizes instead.

use crate::construct::{Construction, Halving, OnRanges, Provenance, TreeAlgorithm, stand_ins};
use crate::error::{BadArgument, Result, check_fraction};
use crate::geometry::PointSet;
use crate::measure::{Criterion, Deviation, Referee};
use crate::structure::{RangeSpace, Sample, SetSystem};

/// Colourings tried for one matching. Each costs a search, and the best of more gains little.
const TRIES: usize = 8;

/// `tuned` builds several samples on its way to the smallest, each with this share of its effort.
const SEARCH_EFFORT: f64 = 0.25;

/// If the upper bound on the error is within this ratio of the lower one, `tuned` requires the
/// upper bound to be within ε. Otherwise it goes by the lower one.
const TIGHT: f64 = 1.15;

/// When to stop halving.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// At the last half that is still a relative (p,ε)-approximation (Definition 1.2).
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
    /// Its error. The true error may be anywhere from `lower` to `upper`, so ε is proved only if
    /// there is an upper bound within it.
    pub error: Deviation,
    /// Summed over all the halvings.
    pub provenance: Provenance,
}

/// A small sample that stands for the points in every halfspace.
///
/// Quick searches choose among the halves. The `referee` measures the chosen one afresh.
///
/// # Errors
///
/// If p, ε or the size is out of range, if a setting of the referee is, or if the points are past a
/// limit of the algorithm or of the referee.
///
/// # Examples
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
    let space = RangeSpace::Points(points);
    let mut halving =
        Halving { points, algorithm, construction: &mut Construction::new(points, seed) };
    let (sample, error) = match target {
        Target::Error { p, epsilon } => {
            let scorer = SampleScorer::new(space, Criterion::Relative { p }, referee)?;
            let epsilon = check_fraction("ε", epsilon)?;
            match algorithm.effort() {
                None => scorer
                    .smallest_within(epsilon, halves_within(epsilon, &mut halving, &scorer)?)?,
                Some(_)
                    if let Some(found) = on_stand_ins(epsilon, p, &mut halving, &scorer, seed)? =>
                {
                    found
                }
                Some(effort) => {
                    let algorithm = &algorithm.with_effort(effort * SEARCH_EFFORT)?;
                    let mut halving =
                        Halving { points, algorithm, construction: halving.construction };
                    let sample = &mut |size| halving.samples(size, p, 1);
                    size_within(epsilon, p, points.dimension() as f64, sample, &scorer)?
                }
            }
        }
        Target::Size { size, criterion } => {
            if !(1..=points.len()).contains(&size) {
                let (n, found) = (points.len(), size);
                return Err(BadArgument::NotAmongPoints { name: "the size", n, found }.into());
            }
            let scorer = SampleScorer::new(space, criterion, referee)?;
            scorer.confirm(scorer.best(halving.samples(
                size,
                least_share(criterion),
                TRIES,
            )?)?)?
        }
    };
    Ok(Approximation { sample, error, provenance: halving.construction.provenance })
}

/// The same for a set system, where every error is exact.
pub(crate) fn on_ranges(
    system: &SetSystem,
    target: Target,
    algorithm: &TreeAlgorithm,
    referee: &Referee,
    seed: u64,
) -> Result<Approximation> {
    /// Stands in for the dimension, which only steers the guesses of the size.
    const DIMENSION: f64 = 3.0;
    let space = RangeSpace::Ranges(system);
    let mut builder = OnRanges::for_tree(system, algorithm, seed)?;
    let mut samples = |size, p| Ok(vec![builder.sample(size, p)?.indices().to_vec()]);
    let (sample, error) = match target {
        Target::Error { p, epsilon } => {
            let scorer = SampleScorer::new(space, Criterion::Relative { p }, referee)?;
            let epsilon = check_fraction("ε", epsilon)?;
            size_within(epsilon, p, DIMENSION, &mut |size| samples(size, p), &scorer)?
        }
        Target::Size { size, criterion } => {
            let scorer = SampleScorer::new(space, criterion, referee)?;
            scorer.best(samples(size, least_share(criterion))?)?
        }
    };
    Ok(Approximation { sample, error, provenance: Provenance::default() })
}

/// The share of the points from which the criterion's error is relative.
fn least_share(criterion: Criterion) -> f64 {
    match criterion {
        Criterion::Additive => 1.0,
        Criterion::Relative { p } | Criterion::NuAlpha { nu: p } => p,
        Criterion::NetCovering { epsilon } | Criterion::NetSparsity { epsilon } => epsilon,
    }
}

/// Ever smaller samples whose error the quick search puts within ε.
fn halves_within(
    epsilon: f64,
    halving: &mut Halving,
    scorer: &SampleScorer,
) -> Result<Vec<Scored>> {
    let all = halving.points.indices();
    let mut halves: Vec<Scored> = Vec::new();
    loop {
        let members = halves.last().map_or(all.as_slice(), |last| last.0.indices());
        if members.len() < 2 {
            return Ok(halves);
        }
        let best = scorer.best(halving.halves(members, TRIES)?)?;
        if best.1.lower > epsilon {
            return Ok(halves);
        }
        halves.push(best);
    }
}

/// Seeks the size on a few stand-ins for many points, so that the referee need go through all the
/// points only at the end. `None` if they are not that many, or if it rejects every try.
fn on_stand_ins(
    epsilon: f64,
    p: f64,
    halving: &mut Halving,
    scorer: &SampleScorer,
    seed: u64,
) -> Result<Option<Scored>> {
    /// The shares of ε to aim at. The rest is left for the stand-ins' own error.
    const AIMS: [f64; 2] = [0.9, 0.75];
    let points = halving.points;
    let likely_size = 2.0 * points.dimension() as f64 / (epsilon * p);
    let Some(kept) = stand_ins(points, likely_size as usize, &mut halving.construction.rng)? else {
        return Ok(None);
    };
    let searcher =
        Referee { sweep_steps: 0.0, proof_steps: 0.0, may_search: true, ..scorer.referee };
    for aim in AIMS {
        let target = Target::Error { p, epsilon: aim * epsilon };
        let found = approximate(&points.select(&kept), target, halving.algorithm, &searcher, seed)?;
        let sample = Sample::new(found.sample.indices().iter().map(|&at| kept[at]).collect())?;
        let error = scorer.referee.sample(points, &sample, scorer.criterion)?;
        if reckoned(&error) <= epsilon {
            return Ok(Some((sample, error)));
        }
    }
    Ok(None)
}

/// The error that `tuned` goes by. A loose upper bound says little of the sample, and a larger
/// sample might never satisfy it.
fn reckoned(error: &Deviation) -> f64 {
    error.upper.filter(|&upper| upper <= TIGHT * error.lower).unwrap_or(error.lower)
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
            let error = reckoned(&confirmed.1);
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
            seed: !referee.seed,
        };
        quick.draws(&PointSet::new(2, vec![0.0; 2])?, &[0], criterion)?;
        Ok(Self { space, criterion, referee: Referee { profile: false, ..*referee }, quick })
    }

    /// The candidate with the least error, by the quick search.
    fn best(&self, candidates: Vec<Vec<usize>>) -> Result<Scored> {
        let score = |indices: Vec<usize>| -> Result<Scored> {
            let sample = Sample::new(indices)?;
            self.space
                .measure_sample(&self.quick, &sample, self.criterion)
                .map(|error| (sample, error))
        };
        let scored: Vec<Scored> = candidates.into_iter().map(score).collect::<Result<_>>()?;
        let best = scored.into_iter().min_by(|a, b| a.1.lower.total_cmp(&b.1.lower));
        best.ok_or_else(|| BadArgument::NoSample.into())
    }

    /// The last of these samples that the referee also puts within ε, or else the whole set.
    fn smallest_within(&self, epsilon: f64, shrinking: Vec<Scored>) -> Result<Scored> {
        for sample in shrinking.into_iter().rev() {
            let confirmed = self.confirm(sample)?;
            if confirmed.1.lower <= epsilon {
                return Ok(confirmed);
            }
        }
        self.whole()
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
        let error = self.space.measure_sample(&self.referee, &sample, self.criterion)?;
        if error.exact || !(quick.exact || quick.lower > error.lower) {
            return Ok((sample, error));
        }
        let upper = quick.upper.or(error.upper);
        Ok((sample, Deviation { upper, exact: upper == Some(quick.lower), ..quick }))
    }
}
