//! Theorems 1.1, 1.3 and 1.4: random samples that stand for a set in every halfspace.
//!
//! The theorems leave their constants open. Those here are above the largest that the claims
//! `sample-approximation` and `shallow-net` measure.
//!
//! Let x be a halfspace's share of the set, y its share of the sample, q the chance of failure, and δ = d + 1.
//!
//! | A sample is a | if for every halfspace | Draws that suffice |
//! | --- | --- | --- |
//! | (ν,α)-sample | \|x − y\| < α (x + y + ν) | c (δ log 1/ν + log 1/q) / (α²ν) |
//! | relative (p,ε)-approximation | \|x − y\| ≤ ε max(x, p) | c₁ (δ log 1/p + log 1/q) / (ε²p) |
//! | shallow ε-net | x ≤ c (t + 1) ε if it has t log(1/ε) draws, and conversely | O((1/ε) log(1/ε)) |
//!
//! # Deviations
//!
//! - The theorems hold for any family of shapes. We test halfspaces, and simplices for Proposition 2.3.
//! - Experiments draw with repeats, as the proofs do. The library draws without, which is no worse.
//! - The constants are measured and not proved, so the risk is approximate, the more so past d = 4.

use crate::error::{Error, Result, check_fraction};
use crate::geometry::PointSet;
use crate::structure::Sample;
use crate::support::random;

/// The constant of Theorem 1.1. None of the 240 samples of the full profile needs more than 0.27.
const NU_ALPHA_CONSTANT: f64 = 0.5;

/// c₁ of Theorem 1.3. None of those samples needs more than 1.94.
const RELATIVE_CONSTANT: f64 = 2.0;

/// c₁′ of Theorem 1.4. Any value gives a net; it trades against the c of the net's properties.
const NET_CONSTANT: f64 = 1.0;

/// What a random sample N of a set X is to satisfy in every halfspace. Below, x and s are the
/// shares of X and of N that a halfspace holds, and every parameter lies strictly between 0 and 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Guarantee {
    /// A (ν,α)-sample: |x − s| / (x + s + ν) < α.
    NuAlpha {
        /// ν.
        nu: f64,
        /// α.
        alpha: f64,
    },
    /// A relative (p,ε)-approximation (Definition 1.2): |x − s| ≤ ε·max(x, p).
    Relative {
        /// p.
        p: f64,
        /// ε.
        epsilon: f64,
    },
    /// A shallow ε-net: a halfspace holds O(log 1/ε) points of N exactly if x is O(ε).
    ShallowNet {
        /// ε.
        epsilon: f64,
    },
}

impl Guarantee {
    /// The theorem's sample size in dimension d, for a chance `risk` of failure.
    ///
    /// # Errors
    ///
    /// If `risk` or a parameter of the guarantee is not strictly between 0 and 1.
    pub fn sample_size(self, d: usize, risk: f64) -> Result<usize> {
        let (factor, range) = match self {
            Self::NuAlpha { nu, alpha } => {
                (NU_ALPHA_CONSTANT / check_fraction("α", alpha)?.powi(2), check_fraction("ν", nu)?)
            }
            Self::Relative { p, epsilon } => {
                (RELATIVE_CONSTANT / check_fraction("ε", epsilon)?.powi(2), check_fraction("p", p)?)
            }
            Self::ShallowNet { epsilon } => (NET_CONSTANT, check_fraction("ε", epsilon)?),
        };
        Ok((factor * unit_sample_size(d, range, check_fraction("the risk", risk)?)).ceil() as usize)
    }
}

/// (δ log 1/p + log 1/q) / p, with the VC-dimension δ = d + 1 of halfspaces. As usual in such
/// bounds, a logarithm below 1 counts as 1.
fn unit_sample_size(d: usize, p: f64, risk: f64) -> f64 {
    let log_inverse = |x: f64| (-libm::log2(x)).max(1.0);
    ((d as f64 + 1.0) * log_inverse(p) + log_inverse(risk)) / p
}

/// A uniformly random sample that has the guarantee, except with a chance of about `risk`. It is
/// the whole set if the theorem asks for as much. [`Referee::sample`] checks a given one.
///
/// [`Referee::sample`]: crate::measure::Referee::sample
///
/// # Errors
///
/// If there are no points, or [`Guarantee::sample_size`] refuses the parameters.
///
/// # Examples
///
/// ```
/// use kshallow::construct::{Guarantee, random_sample};
/// use kshallow::families::{Family, Parameters};
/// use kshallow::measure::{Criterion, Referee};
///
/// let points = Family::CUBE.generate(&Parameters::new(1500, 2), 1)?.points;
/// let sample = random_sample(&points, Guarantee::Relative { p: 0.25, epsilon: 0.5 }, 0.01, 1)?;
/// let error = Referee::default().sample(&points, &sample, Criterion::Relative { p: 0.25 })?;
/// assert!(sample.indices().len() < 500 && error.exact && error.lower <= 0.5);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn random_sample(
    points: &PointSet,
    guarantee: Guarantee,
    risk: f64,
    seed: u64,
) -> Result<Sample> {
    if points.is_empty() {
        return Err(Error::argument("there are no points"));
    }
    let size = guarantee.sample_size(points.dimension(), risk)?.min(points.len());
    let mut indices =
        random::distinct(points.len(), size, &mut random::stream(seed, "random sample"));
    indices.sort_unstable();
    Sample::new(indices)
}
