//! Chooses the structure with the lowest maximum score, on hyperplanes that none was fitted to.
//!
//! The highest score found so far is a lower bound on a structure's maximum. So the search is best
//! first:
//!
//! 1. Score every structure on the same random hyperplanes, on any that are suspected of high scores, and on some
//!    through its short groups.
//! 2. Take the *leader*, the structure with the lowest bound. If its search is complete, choose it.
//! 3. Otherwise raise its bound by one generation of hill climbs. Go to step 2.
//!
//! Where an exact [`sweep`] is affordable, it chooses instead.

use rand::RngExt;

use super::objective::{Objective, WORD, sides};
use super::{climb_each, sweep};
use crate::construct::tuned::group_list::GroupList;
use crate::construct::tuned::space::{REFERENCE_SIZE, SearchSpace};
use crate::error::Result;
use crate::geometry::{Frame, Plane, PointSet};
use crate::support::{Stream, parallel, random, sorting};

/// A search is complete after this many generations. Set by trial; its effect is unmeasured.
const GENERATIONS: f64 = 6.0;

/// Past unit effort two results of local search are compared. They differ little and have no obvious peaks,
/// so the steps and the generations are multiplied by this. Set by trial; its effect is unmeasured.
const CLOSE_CALL: f64 = 4.0;

/// The most hyperplanes in step 1. Set by trial; its effect is unmeasured.
const FIRST_PLANES: usize = 512;

pub(crate) struct Selection<'a> {
    space: &'a SearchSpace,
    /// Hyperplanes of a kind that is too rare for the random ones to show.
    suspects: Vec<Plane>,
    seed: u64,
}

/// A structure, and what is known of its maximum score.
struct Evaluation<'a> {
    objective: Objective<'a>,
    /// The highest first.
    peaks: Vec<(f64, Plane)>,
    bound: f64,
    generations: usize,
}

impl<'a> Selection<'a> {
    /// Takes a seed from `rng` without advancing it.
    pub fn new(space: &'a SearchSpace, suspects: Vec<Plane>, rng: &Stream) -> Self {
        Self { space, suspects, seed: rng.clone().random() }
    }

    /// Whether choices are exact at every effort.
    pub fn is_exact(&self) -> bool {
        self.swept(1.0).is_some()
    }

    /// The points, if a sweep of them takes at most so many times the usual steps.
    fn swept(&self, factor: f64) -> Option<&PointSet> {
        self.space
            .exact
            .as_ref()
            .filter(|points| sweep::is_affordable(points, sweep::STEPS * factor))
    }

    /// The index and the bound of the leader after step 1.
    pub fn likely_best(&self, structures: Vec<Objective>) -> (usize, f64) {
        let evaluations = self.evaluate(structures, &mut random::stream(self.seed, "start"));
        let index = leader(&evaluations);
        (index, evaluations[index].bound)
    }

    /// The index of the best structure, and its score if that is exact. A tie goes to the earlier. `first` is the exact
    /// score of the first structure, if it is known.
    pub fn best(
        &self,
        first: Option<f64>,
        structures: Vec<Objective>,
        effort: f64,
    ) -> (usize, Option<f64>) {
        let factor = if effort > 1.0 { CLOSE_CALL } else { 1.0 };
        if let Some(points) = self.swept(factor * effort.max(1.0)) {
            let (index, score) = sweep::lowest_given(first, &structures, points);
            return (index, Some(score));
        }
        let generations = (GENERATIONS * factor * effort.sqrt()).max(1.0) as usize;
        let rng = &mut random::stream(self.seed, "selection");
        let mut evaluations = self.evaluate(structures, rng);
        loop {
            let index = leader(&evaluations);
            let leader = &mut evaluations[index];
            if leader.generations == generations {
                return (index, None);
            }
            self.climb(leader, rng);
        }
    }

    /// Step 1.
    fn evaluate<'b>(
        &self,
        structures: Vec<Objective<'b>>,
        rng: &mut Stream,
    ) -> Vec<Evaluation<'b>> {
        let SearchSpace { points, sampler, .. } = self.space;
        let p = if let Objective::Discrepancy { p, .. } = structures[0] { p } else { 0.5 };
        let new =
            |objective| Evaluation { objective, peaks: Vec::new(), bound: 0.0, generations: 0 };
        let mut evaluations: Vec<Evaluation> = structures.into_iter().map(new).collect();
        let count = (FIRST_PLANES * 8 * REFERENCE_SIZE / points.len()).clamp(WORD, FIRST_PLANES);
        let planes: Vec<Plane> = (0..count).map(|at| sampler.for_share(p, at, rng)).collect();
        for planes in planes.chunks(WORD).chain(self.suspects.chunks(WORD)) {
            let sides = sides(points, planes);
            parallel::for_each(&mut evaluations, |evaluation| evaluation.add(planes, &sides));
        }
        for evaluation in &mut evaluations {
            if let Objective::Crossing { groups, .. } = evaluation.objective {
                let planes = self.space.planes_through_short(groups, WORD, rng);
                evaluation.add(&planes, &sides(points, &planes));
            }
        }
        evaluations
    }

    /// One generation: for each of the highest peaks, a climb from it and one from close by.
    fn climb(&self, evaluation: &mut Evaluation, rng: &mut Stream) {
        /// The turns of one hill climb. Set by trial; its effect is unmeasured.
        const STEPS: usize = 16;
        let (space, n) = (self.space, self.space.points.len());
        // Each climb starts with a pass over all the points, so large sets get fewer.
        let count = (WORD * REFERENCE_SIZE / n).clamp(8, WORD).min(n);
        let ends = climb_each(space, &evaluation.objective, count, rng, &|climber, index, rng| {
            let peak = evaluation.peaks[index / 2].1;
            let start = if index.is_multiple_of(2) { peak } else { space.sampler.near(&peak, rng) };
            climber.climb(start, STEPS, rng)
        });
        let planes: Vec<Plane> = ends.iter().map(|end| end.1).collect();
        evaluation.add(&planes, &sides(&space.points, &planes));
        evaluation.generations += 1;
    }
}

/// The most edges that a hyperplane is found to cross, and the highest peaks of each generation in the coordinates of
/// the points' frame. The frame has two dimensions or more, and fewer than there are points.
pub(crate) fn worst_hyperplanes(
    points: &PointSet,
    frame: &Frame,
    edges: &[[usize; 2]],
    rng: &mut Stream,
) -> Result<(f64, Vec<Vec<f64>>)> {
    let (space, d) = (SearchSpace::new(None, frame, rng)?, frame.dimension());
    let groups = GroupList::collect(edges.iter().map(|edge| edge.map(|end| end as u32)));
    let selection = Selection::new(&space, Vec::new(), rng);
    let objective = Objective::of_groups(&groups, points.len());
    let (mut evaluation, mut planes) =
        (selection.evaluate(vec![objective], rng).swap_remove(0), Vec::new());
    let in_frame = |(_, plane): &(f64, Plane)| {
        let normal = (0..d).map(|axis| plane[axis] / space.points.unscale_length(axis, 1.0));
        normal.chain([plane[d]]).collect()
    };
    for _ in 0..GENERATIONS as usize {
        selection.climb(&mut evaluation, rng);
        planes.extend(evaluation.peaks.iter().map(in_frame));
    }
    Ok((evaluation.bound, planes))
}

impl Evaluation<'_> {
    /// Scores these hyperplanes, and keeps the highest of them and of the known peaks.
    fn add(&mut self, planes: &[Plane], sides: &[u64]) {
        let scored = self.objective.scores(sides).into_iter().zip(planes.iter().copied());
        // The new ones win ties, so that the climbs move on along a plateau.
        self.peaks = scored.chain(self.peaks.iter().copied()).collect();
        sorting::sort_by(&mut self.peaks, |a, b| b.0.total_cmp(&a.0));
        self.peaks.truncate(WORD / 2);
        self.bound = self.peaks[0].0;
    }
}

fn leader(evaluations: &[Evaluation]) -> usize {
    let bounds = evaluations.iter().map(|evaluation| evaluation.bound).enumerate();
    bounds.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |leader| leader.0)
}
