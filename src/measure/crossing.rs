//! The crossing number over all hyperplanes.

use serde::Serialize;

use super::tally::{Groups, Peaks, Tally};
use super::{Witness, search, sweep};
use crate::error::{Error, Result};
use crate::geometry::frame::Frame;
use crate::geometry::separation::separating_plane;
use crate::geometry::{ExactPlane, PointSet, Simplex};
use crate::structure::{Edges, Partition};

/// How a crossing number was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Every separable subset was visited; the profile is exact too.
    Sweep,
    /// A search, whose figures are attained but may be beaten.
    Search,
}

/// The most groups that one closed halfspace splits, holding some of their points but not all.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The crossing that the witness attains.
    pub lower: usize,
    /// A proved upper bound, if there is one.
    pub upper: Option<usize>,
    /// Whether the two bounds meet.
    pub exact: bool,
    /// How they were found.
    pub method: Method,
    /// A hyperplane that attains `lower`.
    pub witness: Witness,
    /// Crossing as a function of the hyperplane's weight.
    pub profile: Vec<Band>,
}

/// The worst hyperplane among those whose lighter side holds 1, 2, 3–4, 5–8, … points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Band {
    /// The band's least weight.
    pub min_weight: usize,
    /// The band's greatest weight.
    pub max_weight: usize,
    /// The largest crossing found in the band.
    pub crossing: usize,
    /// The weight of the hyperplane that attains it.
    pub weight: usize,
}

/// Measures crossing numbers: exactly where that is affordable, else from below.
///
/// ```
/// use kshallow::geometry::PointSet;
/// use kshallow::measure::Referee;
/// use kshallow::structure::Edges;
///
/// let square = PointSet::new(2, vec![0., 0., 1., 0., 1., 1., 0., 1.])?;
/// let diagonals = Edges::new(vec![[0, 2], [1, 3]])?;
/// let crossing = Referee::default().edges(&square, &diagonals)?;
/// assert!(crossing.exact && crossing.lower == 2);
/// # Ok::<(), kshallow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Referee {
    /// The most steps that an exact sweep may take, about n^d / (d − 1)!, and from d = 4 up
    /// 2^(d−3) times that. Past it, the referee searches. Zero searches unless all points coincide.
    pub sweep_steps: f64,
    /// Whether to search past that limit. Otherwise such an input is refused.
    pub may_search: bool,
    /// Multiplies the search's steps; above 0 and at most [`Self::MAX_EFFORT`].
    pub effort: f64,
    /// Whether the search also climbs within each band of weights, which doubles its time.
    /// Otherwise a search reports no profile.
    pub profile: bool,
    /// The search's seed.
    pub seed: u64,
}

impl Default for Referee {
    /// Sweeps up to 38,000 points in the plane, 1,400 in d = 3 and 259 in d = 4.
    fn default() -> Self {
        Self { sweep_steps: 1.5e9, may_search: true, effort: 1.0, profile: true, seed: 0 }
    }
}

impl Referee {
    /// The greatest effort, at which a search of 10,000 points in d = 3 takes some hours.
    pub const MAX_EFFORT: f64 = 1e4;

    /// The crossing number of a partition's classes.
    pub fn classes(&self, points: &PointSet, partition: &Partition) -> Result<Crossing> {
        partition.validate(points.len())?;
        self.groups(points, &Groups::new(points.len(), &partition.classes()))
    }

    /// The crossing number of edges.
    pub fn edges(&self, points: &PointSet, edges: &Edges) -> Result<Crossing> {
        edges.validate(points.len())?;
        self.groups(points, &Groups::new(points.len(), edges.pairs()))
    }

    /// The crossing number of simplices, as the paper defines it. Weights count their vertices.
    pub fn simplices(&self, simplices: &[Simplex]) -> Result<Crossing> {
        let corners = simplices.first().map_or(3, |simplex| simplex.vertices().len());
        if simplices.iter().any(|simplex| simplex.vertices().len() != corners) {
            return Err(Error::Argument("the simplices differ in dimension".to_owned()));
        }
        let coordinates = simplices.iter().flat_map(Simplex::vertices).flatten().copied();
        let vertices = PointSet::from_binary(corners - 1, coordinates.collect())?;
        let indices = vertices.indices();
        let groups: Vec<&[usize]> = indices.chunks(corners).collect();
        self.groups(&vertices, &Groups::new(vertices.len(), &groups))
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.sweep_steps.is_nan() || self.sweep_steps < 0.0 {
            let cause = format!("the sweep's steps must be 0 or more, not {}", self.sweep_steps);
            return Err(Error::Argument(cause));
        }
        if self.effort > 0.0 && self.effort <= Self::MAX_EFFORT {
            return Ok(());
        }
        let range = format!("above 0 and at most {}", Self::MAX_EFFORT);
        Err(Error::Argument(format!("the effort must be {range}, not {}", self.effort)))
    }

    fn groups(&self, points: &PointSet, groups: &Groups) -> Result<Crossing> {
        self.check()?;
        let (method, peaks, plane) = match sweep::sweep(points, groups, self.sweep_steps) {
            Some(swept) => (Method::Sweep, swept.peaks, separating_plane(points, &swept.subset)),
            None if !self.may_search => {
                let (n, d, limit) = (points.len(), points.dimension(), self.sweep_steps);
                return Err(Error::Limit(format!(
                    "an exact sweep of {n} points in d = {d} takes more than the limit of {limit:e} \
                     steps; a search gives a lower bound"
                )));
            }
            None => {
                let (peaks, plane) = self.search(points, groups);
                (Method::Search, peaks, plane)
            }
        };
        let lower = peaks.0.iter().flatten().map(|peak| peak.0).max().unwrap_or(0);
        let exact = method == Method::Sweep || lower == groups.splittable();
        let describe = |(band, peak): (usize, &Option<(usize, usize)>)| {
            let (crossing, weight) = (*peak)?;
            let max_weight = (points.len() / 2).min(1 << band);
            Some(Band { min_weight: (1 << band) / 2 + 1, max_weight, crossing, weight })
        };
        let profile = match method == Method::Sweep || self.profile {
            true => peaks.0.iter().enumerate().filter_map(describe).collect(),
            false => Vec::new(),
        };
        let witness = Witness::new(points, plane.as_ref())?;
        Ok(Crossing { lower, upper: exact.then_some(lower), exact, method, witness, profile })
    }

    /// Searches, then recounts exactly each find that claims more than has been confirmed.
    fn search(&self, points: &PointSet, groups: &Groups) -> (Peaks, Option<ExactPlane>) {
        let frame = Frame::of(points);
        let mut peaks = Peaks::none(points.len());
        let mut best = (0, None);
        for found in search::search(&frame, groups, self.effort, self.profile, self.seed) {
            if !peaks.would_rise(found.band, found.crossing) {
                continue;
            }
            let plane = frame.exact_plane(&found.plane);
            let tally = Tally::of(groups, plane.sides(points).into_iter().map(|side| side.is_le()));
            peaks.offer(tally.crossing(), tally.weight());
            if tally.crossing() > best.0 {
                best = (tally.crossing(), Some(plane));
            }
        }
        (peaks, best.1)
    }
}
