//! The discrepancy of a colouring over all halfspaces (Lemma 5.4).

use serde::Serialize;

use super::draws::Side;
use super::referee::Worst;
use super::{Method, Referee, Witness};
use crate::error::Result;
use crate::geometry::PointSet;
use crate::structure::Coloring;

/// The largest |χ(P ∩ H)|, the absolute sum of the colours in a closed halfspace H.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Discrepancy {
    /// The discrepancy of the witness's halfspace.
    pub lower: usize,
    /// A proved upper bound, if there is one.
    pub upper: Option<usize>,
    /// Whether the two bounds meet.
    pub exact: bool,
    /// How they were found.
    pub method: Method,
    /// A halfspace that attains `lower`.
    pub witness: Witness,
    /// Discrepancy as a function of |P ∩ H|, up to n/2.
    pub profile: Vec<DiscrepancyBand>,
}

/// The worst halfspace among those that hold 1, 2, 3–4, 5–8, … points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DiscrepancyBand {
    /// The fewest points in a halfspace of the band.
    pub min_weight: usize,
    /// The most.
    pub max_weight: usize,
    /// The largest discrepancy found in the band.
    pub discrepancy: usize,
    /// The number of points in the halfspace that attains it.
    pub weight: usize,
}

impl Referee {
    /// The discrepancy of a colouring, which need not be balanced.
    pub fn colors(&self, points: &PointSet, coloring: &Coloring) -> Result<Discrepancy> {
        coloring.validate(points.len())?;
        let positive: Vec<usize> =
            (0..points.len()).filter(|&at| coloring.colors()[at] > 0).collect();
        let sum = |x: f64, positives: f64| (2.0 * positives - x).abs();
        let Worst { score, upper, method, witness, mut peaks } =
            self.worst_for_draws(points, &positive, 0.5, Side::Either, sum)?;
        // The two sides of a hyperplane then differ, and the profile is of the lighter one.
        if 2 * positive.len() != points.len() && !peaks.0.is_empty() {
            peaks = self.worst_for_draws(points, &positive, 0.5, Side::Lighter, sum)?.peaks;
        }
        let band = |([min_weight, max_weight], score, weight): ([usize; 2], f64, usize)| {
            DiscrepancyBand { min_weight, max_weight, discrepancy: score as usize, weight }
        };
        let (lower, profile) = (score as usize, peaks.bands(points.len()).map(band).collect());
        let upper = upper.map(|upper| upper as usize);
        Ok(Discrepancy { lower, upper, exact: upper == Some(lower), method, witness, profile })
    }
}
