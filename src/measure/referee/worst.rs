//! The worst halfspace for any tally.
//!
//! 1. Sweep, if that is affordable. The result is exact. Before a long sweep, steps 2 and 3 get a short try.
//! 2. Otherwise search for a lower bound: by annealing, and then in cells. What that finds is counted exactly.
//! 3. Prove upper bounds by branch and bound. The proof may come across a worse halfspace, which then raises the
//!    lower bound.
//! 4. Turn the hyperplane so that the side that attains the score is below it: the witness.
//!
//! A set system needs none of this, since its ranges are listed.

use serde::Serialize;

use super::{Referee, Witness};
use crate::error::{Error, Result};
use crate::geometry::{ExactPlane, PointSet, separating_plane};
use crate::measure::annealing::{self, SearchLoops};
use crate::measure::boxes::{self, ProofLoops, Thresholds};
use crate::measure::cells::{Findings, Proof, Subdivision, search};
use crate::measure::sweep::{Sweep, SweepLoop};
use crate::measure::tally::{Tally, WeightProfile};
use crate::structure::{RangeSpace, SetSystem, ones};
use crate::support::{Stage, parallel};

/// The search in cells gets this share of its effort if a proof follows, which visits the same cells.
const BEFORE_PROOF: f64 = 0.3;

/// How the worst hyperplane was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Every separable subset was visited; the profile is exact too.
    Sweep,
    /// A search, whose figures are attained but may be beaten. Any upper bound is from branch and
    /// bound.
    Search,
    /// Every range of a set system was tried; the profile is exact too.
    Enumeration,
}

pub(super) struct Worst {
    /// The score that the witness attains.
    pub score: f64,
    /// No halfspace scores more.
    pub upper: Option<f64>,
    pub method: Method,
    pub witness: Witness,
    /// `None` after a search that was asked for no profile.
    pub profile: Option<WeightProfile>,
}

/// What a method has found, before it is turned into a witness.
struct Found {
    profile: WeightProfile,
    /// The worst hyperplane, unless none scores more than one that misses the points.
    plane: Option<ExactPlane>,
    score: f64,
    upper: Option<f64>,
}

impl Found {
    fn new(profile: WeightProfile, plane: Option<ExactPlane>, empty: &dyn Tally) -> Self {
        let score = profile.peaks().map(|peak| peak.0).fold(empty.score(), f64::max);
        let upper = (score >= empty.bound_up_to_weight(usize::MAX)).then_some(score);
        Self { profile, plane, score, upper }
    }

    /// Counts what a hyperplane with no point on it cuts off.
    fn offer(&mut self, points: &PointSet, empty: &dyn Tally, plane: ExactPlane) {
        let tally = empty.on_or_below(&plane.sides(points));
        self.profile.offer(tally.score(), tally.subset().weight());
        if tally.score() > self.score {
            (self.score, self.plane) = (tally.score(), Some(plane));
        }
    }
}

/// A tally, with the inner loops of all the methods compiled for it.
pub(super) trait TallyLoops: SweepLoop + SearchLoops + ProofLoops {}

impl<T: Tally + Clone> TallyLoops for T {}

impl Referee {
    /// `empty` is the tally of the empty subset.
    pub(super) fn worst(&self, space: RangeSpace, empty: &dyn TallyLoops) -> Result<Worst> {
        self.check()?;
        let points = match space {
            RangeSpace::Points(points) => points,
            RangeSpace::Ranges(system) => return Ok(worst_range(system, empty)),
        };
        let sweep = Sweep::within(points, self.max_weight.map_or(self.sweep_steps, |_| 0.0));
        let (method, found) = match sweep {
            Some(sweep) if let Some(found) = self.instead_of(&sweep, points, empty) => {
                (Method::Search, found)
            }
            Some(sweep) => {
                let swept = sweep.run(empty);
                let mut found =
                    Found::new(swept.profile, separating_plane(points, &swept.subset), empty);
                found.profile.bound_by_peaks();
                (Method::Sweep, Found { upper: Some(found.score), ..found })
            }
            None if !self.may_search => {
                let (n, d, steps) = (points.len(), points.dimension(), self.sweep_steps);
                return Err(Error::limit(format!(
                    "an exact sweep of {n} points in d = {d} takes more than the limit of {steps:e} steps; \
                     a search gives a lower bound"
                )));
            }
            None if self.max_weight.is_some() => (Method::Search, self.annealed(points, empty)),
            None if self.version == 1 => (Method::Search, self.as_first_version(points, empty)),
            None => (Method::Search, self.in_cells(points, empty)),
        };
        let Found { profile, mut plane, score, upper } = found;
        if let Some(plane) = &mut plane
            && empty.on_or_below(&plane.sides(points)).prefers_complement()
        {
            plane.negate();
        }
        let profile = (method == Method::Sweep || self.profile).then_some(profile);
        Ok(Worst {
            score,
            upper,
            method,
            witness: Witness::new(points, plane.as_ref(), empty)?,
            profile,
        })
    }

    /// A proof mostly settles the figure far sooner than a long sweep, but only brackets its profile. So it is tried where no
    /// profile is wanted, or where other sets of the size get none that is exact.
    fn instead_of(
        &self,
        sweep: &Sweep,
        points: &PointSet,
        empty: &dyn TallyLoops,
    ) -> Option<Found> {
        /// A sweep of so many steps takes about half a second.
        const LONG: f64 = 3e7;
        /// A step of a sweep takes as long as so many of a proof.
        const PROOF_STEPS: f64 = 4.0;
        let may_prove = self.may_search && self.proof_steps > 0.0 && self.version > 1;
        (may_prove && sweep.steps > LONG && (!self.profile || sweep.needs_copies)).then_some(())?;
        let proof_steps = self.proof_steps.min(PROOF_STEPS * sweep.steps);
        let found = Self { proof_steps, ..*self }.in_cells(points, empty);
        let meets =
            |goal: f64| found.score > goal || found.upper.is_some_and(|upper| upper <= goal);
        (found.upper == Some(found.score) || self.proof_goal.is_some_and(meets)).then_some(found)
    }

    fn annealed(&self, points: &PointSet, empty: &dyn TallyLoops) -> Found {
        // Blocks change the rounding, and so the figures, which version 1 must keep.
        let (effort, may_use_blocks) = (self.effort, self.version > 1);
        let weights = (self.max_weight.unwrap_or(usize::MAX), self.profile);
        let (profile, plane) =
            annealing::search(points, empty, effort, weights, self.seed, may_use_blocks);
        Found::new(profile, plane, empty)
    }

    /// Steps 2 and 3.
    fn in_cells(&self, points: &PointSet, empty: &dyn TallyLoops) -> Found {
        let mut found = self.annealed(points, empty);
        let misses_goal = self.proof_goal.is_some_and(|goal| found.score > goal);
        let proves = self.proof_steps > 0.0 && !misses_goal;
        if !proves && !self.searches_cells {
            return found;
        }
        let cells = Subdivision::new(points, empty, self.profile);
        let lower = if self.profile { found.profile.scores() } else { vec![found.score] };
        let (mut findings, goal) = (Findings::new(&lower), self.proof_goal);
        if self.searches_cells && !(proves && goal.is_some()) {
            search(
                &cells,
                self.effort * if proves { BEFORE_PROOF } else { 1.0 },
                self.seed,
                &mut findings,
            );
        }
        let in_boxes = |lower: f64, factor: f64, steps: f64| {
            boxes::prove(points, empty, lower, &Thresholds::below(factor), steps).bound
        };
        let bounds = proves
            .then(|| Proof::bounds(&cells, &mut findings, goal, self.proof_steps, &in_boxes))
            .flatten();
        for cell in findings.cells.iter().flatten() {
            found.offer(points, empty, cells.centre(cell));
        }
        let mut found = Found::new(found.profile, found.plane, empty);
        if let Some(bounds) = bounds {
            found.upper = Some(bounds.iter().copied().fold(found.score, f64::max));
            found.profile.bounds = self.profile.then_some(bounds);
        }
        found
    }

    /// The figures that baselines of the referee's version 1 hold.
    fn as_first_version(&self, points: &PointSet, empty: &dyn TallyLoops) -> Found {
        let mut found = self.annealed(points, empty);
        if found.upper.is_none() && self.proof_steps > 0.0 {
            let thresholds = Thresholds::first_version(points.len());
            let proof = boxes::prove(points, empty, found.score, &thresholds, self.proof_steps);
            found.upper = proof.bound;
            if let Some(plane) = proof.better.and_then(|subset| separating_plane(points, &subset)) {
                found.offer(points, empty, plane);
            }
        }
        found
    }
}

/// Tries each range of a set system. Of equally bad ranges, the first is the witness.
fn worst_range(system: &SetSystem, empty: &dyn Tally) -> Worst {
    const BATCHES: usize = 32;
    let (incidence, count) = (system.incidence(), system.range_count());
    let stage = Stage::begin("trying every range", count as f64);
    let of_batch = |batch: usize| {
        let nothing = vec![0; system.element_count().div_ceil(64)];
        let (mut tally, mut previous) = (empty.boxed(), nothing.as_slice());
        let mut scored = Vec::new();
        for row in
            (batch * count / BATCHES..(batch + 1) * count / BATCHES).map(|at| incidence.row(at))
        {
            let changed = row.iter().zip(previous).map(|(new, old)| new ^ old);
            ones(changed).for_each(|element| tally.flip(element));
            scored.push((tally.score(), tally.subset().weight()));
            previous = row;
            stage.advance(1.0);
        }
        scored
    };
    let mut profile = WeightProfile::empty(system.element_count());
    let (mut highest, mut witness) = (0.0, Witness::of_range(None, 0));
    let scored = parallel::map(0..BATCHES, of_batch).into_iter().flatten();
    for (range, (score, weight)) in scored.enumerate() {
        profile.offer(score, weight);
        if range == 0 || score > highest {
            (highest, witness) = (score, Witness::of_range(Some(range), weight));
        }
    }
    profile.bound_by_peaks();
    let (method, profile) = (Method::Enumeration, Some(profile));
    Worst { score: highest, upper: Some(highest), method, witness, profile }
}
