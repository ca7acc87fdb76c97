//! Section 2: the hull vertices Y of a sample Z that takes each point with probability 1/k.
//!
//! With it goes Proposition 2.2: the part of a binomial variable's mean that lies in its upper tail.

use std::collections::BTreeMap;

use rand::RngExt;
use rand_distr::Geometric;
use serde::Serialize;

use super::Interval;
use crate::error::{Error, Result, check_range};
use crate::geometry::{PointSet, hull_vertices};
use crate::support::{parallel, random, sorting};

/// The most trials of [`hull_sample`]; they fix a probability to three decimals.
pub const MAX_TRIALS: usize = 10_000_000;

/// The α of Proposition 2.1: a hull is *large* if it has αn/k vertices.
pub const PAPER_THRESHOLD: f64 = 0.125;

/// The threads share the trials in at most this many chunks.
const CHUNKS: usize = 1024;

/// The outcome of [`hull_sample`].
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct HullSample {
    /// The number of samples drawn.
    pub trials: usize,
    /// The mean of |Y|.
    pub mean_hull_vertices: f64,
    /// The standard deviation of |Y|.
    pub hull_vertices_deviation: f64,
    /// The mean of |Z|.
    pub mean_sample_size: f64,
    /// Each value of |Y| that occurred, ascending, with the number of samples that had it.
    pub histogram: Vec<(usize, usize)>,
    /// |Y| / (n/k) for each sample with n/2k ≤ |Z| ≤ 2n/k, ascending.
    #[serde(skip)]
    shares: Vec<f64>,
}

impl HullSample {
    /// How many samples had |Y| ≥ αn/k and n/2k ≤ |Z| ≤ 2n/k: the event of Proposition 2.1, for the threshold α.
    pub fn successes(&self, threshold: f64) -> usize {
        self.shares.len() - self.shares.partition_point(|&share| share < threshold)
    }

    /// Student's 95 % interval of the mean of |Y|.
    pub fn mean_interval(&self) -> Interval {
        let trials = self.trials as f64;
        Interval::mean(self.mean_hull_vertices, self.hull_vertices_deviation, trials, 0.05)
    }
}

pub(crate) fn check_hull_sample(n: usize, k: usize, trials: usize) -> Result<()> {
    if k == 0 || k > n {
        return Err(Error::not_among_points("k", k, n));
    }
    check_range("trials", trials, 1..=MAX_TRIALS)?;
    Ok(())
}

/// Draws samples at rate 1/k and counts their hull vertices. Copies of a vertex count once.
///
/// # Errors
///
/// Unless k is from 1 to the number of points, and `trials` from 1 to [`MAX_TRIALS`].
///
/// # Examples
///
/// ```
/// use kshallow::{geometry::PointSet, measure::hull_sample};
///
/// // With k = 1, every sample is the whole set: a triangle and a point inside it.
/// let points = PointSet::new(2, vec![0., 0., 3., 0., 0., 3., 1., 1.])?;
/// assert_eq!(hull_sample(&points, 1, 10, 1)?.mean_hull_vertices, 3.0);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn hull_sample(points: &PointSet, k: usize, trials: usize, seed: u64) -> Result<HullSample> {
    let n = points.len();
    check_hull_sample(n, k, trials)?;
    // The gaps between the chosen indices are geometric, so a sample takes about n/k draws.
    let gap = Geometric::new(1.0 / k as f64).map_err(|_| Error::not_among_points("k", k, n))?;
    // Each set has its own streams, so that the sets of an experiment err independently.
    let purpose = format!("hull sample {n} {:?}", points.given(0));
    let points = points.conditioned();
    let trial = |index: usize| {
        let mut rng = random::substream(seed, &purpose, index);
        let first = rng.sample(gap);
        let chosen = std::iter::successors(Some(first), |last| Some(last + 1 + rng.sample(gap)));
        let sample: Vec<usize> =
            chosen.take_while(|&at| at < n as u64).map(|at| at as usize).collect();
        (sample.len() as u64, hull_vertices(&points.select(&sample)).len() as u64)
    };
    let (mut outcomes, chunk) = (vec![(0, 0); trials], trials.div_ceil(CHUNKS));
    parallel::for_each(outcomes.chunks_mut(chunk).enumerate(), |(place, outcomes)| {
        outcomes.iter_mut().zip(place * chunk..).for_each(|(outcome, at)| *outcome = trial(at));
    });

    let (n, k, count) = (n as u64, k as u64, trials as f64);
    let has_usual_size = |&&(z, _): &&(u64, u64)| 2 * k * z >= n && k * z <= 2 * n;
    // One correctly rounded division, so that a share which equals a threshold as typed is that double.
    let share = |&(_, y): &(u64, u64)| (k * y) as f64 / n as f64;
    let mut shares: Vec<f64> = outcomes.iter().filter(has_usual_size).map(share).collect();
    sorting::sort_by(&mut shares, f64::total_cmp);
    let mean = outcomes.iter().map(|outcome| outcome.1).sum::<u64>() as f64 / count;
    let deviations = outcomes.iter().map(|outcome| outcome.1 as f64 - mean);
    let squares: f64 = deviations.map(|deviation| deviation * deviation).sum();
    let mut histogram = BTreeMap::new();
    outcomes.iter().for_each(|outcome| *histogram.entry(outcome.1 as usize).or_default() += 1);
    Ok(HullSample {
        trials,
        shares,
        mean_hull_vertices: mean,
        hull_vertices_deviation: (squares / (count - 1.0).max(1.0)).sqrt(),
        mean_sample_size: outcomes.iter().map(|outcome| outcome.0).sum::<u64>() as f64 / count,
        histogram: histogram.into_iter().collect(),
    })
}

/// The most trials. The logarithms of factorials then still have seven decimals.
const MAX_N: usize = 10_000_000;

/// Both sides of Proposition 2.2, as natural logarithms, since they soon underflow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BinomialTail {
    /// The sum of t·Pr(X = t) over t > βn/k, for X ~ B(n, 1/k); −∞ if there is no such t.
    pub log_sum: f64,
    /// The proposition's bound on it.
    pub log_bound: f64,
}

/// Sums the tail term by term, for 1 < β ≤ k.
///
/// # Errors
///
/// Unless 1 < β ≤ k and 1 ≤ n ≤ 10⁷.
///
/// # Examples
///
/// ```
/// // Four tosses of a coin: 3·(4/16) + 4·(1/16) = 1.
/// let tail = kshallow::measure::binomial_tail(4, 2, 1.25)?;
/// assert!(tail.log_sum.abs() < 1e-12 && tail.log_sum <= tail.log_bound);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn binomial_tail(n: usize, k: usize, beta: f64) -> Result<BinomialTail> {
    let is_in_range = (1..=MAX_N).contains(&n) && beta > 1.0 && beta <= k as f64;
    if !is_in_range {
        return Err(Error::argument(format!(
            "the tail sum needs n from 1 to {MAX_N} and 1 < β ≤ k, not n = {n}, k = {k}, β = {beta}"
        )));
    }
    let (n, k) = (n as f64, k as f64);
    // The nudge keeps a threshold that is whole as typed, such as 1.15 × 100, from falling short.
    let first = (beta * n / k * (1.0 + 4.0 * f64::EPSILON)).floor() + 1.0;
    let log_bound = log_tail_bound(n / k, beta);
    if first > n {
        return Ok(BinomialTail { log_sum: f64::NEG_INFINITY, log_bound });
    }
    let log_choose =
        libm::lgamma(n + 1.0) - libm::lgamma(first + 1.0) - libm::lgamma(n - first + 1.0);
    let log_first =
        libm::log(first) + log_choose - first * libm::log(k) + (n - first) * libm::log1p(-1.0 / k);
    // Each term follows from the one before, and is taken relative to the first.
    let next = |&(t, term): &(f64, f64)| Some((t + 1.0, term * (n - t) / (t * (k - 1.0))));
    let terms = std::iter::successors(Some((first, 1.0)), next).map(|(_, term)| term);
    let relative_sum: f64 = terms.take_while(|&term| term > 1e-24).sum();
    Ok(BinomialTail { log_sum: log_first + libm::log(relative_sum), log_bound })
}

/// log of ε(μ, β)·(βμ + 1 + β/(β − e^(1−1/β))), where ε is Chernoff's bound.
pub(crate) fn log_tail_bound(mean: f64, beta: f64) -> f64 {
    // β − e^(1−1/β) = −β·expm1(1 − 1/β − log β), which does not cancel to zero near β = 1.
    let log_beta = libm::log1p(beta - 1.0);
    let series = -1.0 / libm::expm1((beta - 1.0) / beta - log_beta);
    mean * (beta - 1.0 - beta * log_beta) + libm::log(beta * mean + 1.0 + series.abs())
}
