//! The rounds' view of points: a test set of hyperplanes that is resampled in each round, and
//! searched for peaks in the last ones.
//!
//! Resampling keeps the test set where the structure is weak: hyperplanes of little weight make room for new
//! ones, most of them close to heavy ones, and a few through the shortest groups.

use std::ops::Range;

use rand::RngExt;

use super::budget::Budget;
use super::planes::TestPlanes;
use super::region::LocalRegion;
use super::scores::ScoreTable;
use super::sieve::Sieve;
use super::test_set::{Region, TestSet, Weigh};
use super::weights::{MultiplicativeWeights, draw};
use crate::construct::tuned::bisection::{self, Cuts};
use crate::construct::tuned::evaluation::{Objective, SEARCHES, climb_each};
use crate::construct::tuned::group_list::GroupList;
use crate::construct::tuned::kernels::{BitRows, PlaneBatch};
use crate::construct::tuned::space::SearchSpace;
use crate::geometry::Plane;
use crate::support::{Stream, parallel, random, select_by};

pub(super) struct Halfspaces<'a> {
    planes: TestPlanes<'a>,
    budget: &'a Budget,
    /// Made anew whenever `planes` changes.
    sieve: Sieve,
    /// The hyperplanes that guide the cuts into regions.
    guides: Vec<Plane>,
}

impl<'a> Halfspaces<'a> {
    pub fn new(space: &'a SearchSpace, budget: &'a Budget, rng: &mut Stream) -> Self {
        let planes = TestPlanes::new(space, budget, rng);
        let count = (space.points.len() / 8).clamp(512, 8192).min(budget.ordinary);
        let (sieve, guides) = (Sieve::new(&planes.columns), space.random_planes(count, rng));
        Self { planes, budget, sieve, guides }
    }
}

impl TestSet for Halfspaces<'_> {
    fn scores(&self) -> &ScoreTable {
        &self.planes.scores
    }

    fn crossings_mut(&mut self) -> &mut [i32] {
        &mut self.planes.scores.crossings
    }

    fn begin_round(
        &mut self,
        round: usize,
        groups: &GroupList,
        count: usize,
        weigh: Weigh,
        rng: &mut Stream,
    ) -> GroupList {
        let Self { planes, guides, .. } = self;
        if round > 0 {
            let stride = planes.scores.ordinary.len() / guides.len();
            *guides = (0..guides.len()).map(|at| planes.plane(at * stride)).collect();
        }
        let centroids = groups.centroids(&planes.space.points);
        let cells =
            bisection::cells(planes.space, &centroids, guides, count, Cuts::Randomised, rng);
        planes.regions = cells.iter().map(|cell| groups.select(cell)).collect();
        if round == 0 {
            fill(planes, rng);
        } else {
            let weights = weigh(&planes.scores);
            resample(planes, groups, &weights, rng);
        }
        self.sieve = Sieve::new(&planes.columns);
        cells
    }

    /// Hill climbing is costly, so the answer is no until the annealing is over.
    fn is_below(
        &mut self,
        bound: f32,
        round: usize,
        groups: &GroupList,
        weigh: Weigh,
        rng: &mut Stream,
    ) -> bool {
        if round < self.budget.annealing_rounds {
            return false;
        }
        let planes = &mut self.planes;
        let objective = Objective::of_groups(groups, planes.space.points.len());
        let is_below = (0..SEARCHES).all(|_| {
            let weights = weigh(&planes.scores);
            find_peaks(planes, &weights, &objective, self.budget.climbs, rng);
            planes.scores.max() < bound
        });
        self.sieve = Sieve::new(&planes.columns);
        is_below
    }

    fn regions(&self, lists: Vec<GroupList>) -> Vec<Box<dyn Region + '_>> {
        let sampled = |local: LocalRegion| -> Box<dyn Region> {
            Box::new(SampledRegion { sample: local.planes.select(&[]), local })
        };
        let regions = self.sieve.regions(self.planes.space, lists, &self.planes.columns);
        regions.into_iter().map(sampled).collect()
    }
}

struct SampledRegion {
    local: LocalRegion,
    sample: PlaneBatch,
}

impl Region for SampledRegion {
    fn points(&self) -> &[u32] {
        &self.local.points
    }

    fn groups(&self) -> &GroupList {
        &self.local.groups
    }

    fn places(&self) -> &[u32] {
        &self.local.places
    }

    fn neighbour_count(&self) -> usize {
        self.local.d + 2
    }

    fn sample(&mut self, drawn: &[u32]) -> BitRows {
        self.sample = self.local.planes.select(drawn);
        self.sample.sides(&self.local.coordinates)
    }

    fn centres(&self, _sides: &BitRows, groups: &[&[u32]]) -> BitRows {
        self.sample.sides(&self.local.centroids(groups))
    }

    fn changes(&self, added: &[&[u32]], removed: &[&[u32]]) -> Vec<i32> {
        self.local.count(added, removed)
    }
}

/// Fills the ordinary and the shallow section with random hyperplanes.
pub(super) fn fill(tests: &mut TestPlanes, rng: &mut Stream) {
    let places: Vec<usize> = (0..tests.scores.shallow.end).collect();
    tests.replace(&places, &new_planes(tests, &places, &[], rng));
}

/// Replaces the hyperplanes of least marginal cost in those two sections.
pub(super) fn resample(
    tests: &mut TestPlanes,
    groups: &GroupList,
    weights: &MultiplicativeWeights,
    rng: &mut Stream,
) {
    /// One ordinary hyperplane in this many is replaced. Set by trial; halved or doubled: +3 %, 0 %
    /// (matching).
    const ORDINARY_TURNOVER: usize = 8;
    /// One shallow hyperplane in this many is replaced. They cross most along a flat side of the set, where
    /// few are drawn. Set by trial; halved or doubled: 0 %, 0 % (tree).
    const SHALLOW_TURNOVER: usize = 3;
    /// This share of the new hyperplanes are drawn close to a heavy one, their parent. Set by trial; what
    /// it lacks of 1 halved or doubled: +1 %, −1 % (matching).
    const WITH_PARENT: f64 = 0.75;
    /// One new ordinary hyperplane in this many passes through short groups. Set by trial; its effect is unmeasured.
    const THROUGH_SHORT: usize = 16;
    let (ordinary, shallow) = (&tests.scores.ordinary, &tests.scores.shallow);
    let costs = weights.marginal_costs(&tests.scores);
    let (mut places, mut planes) = (Vec::new(), Vec::new());
    // The first quarter of the ordinary section always stays, as an unbiased sample.
    for (section, kept, turnover) in
        [(ordinary, ordinary.len() / 4, ORDINARY_TURNOVER), (shallow, 0, SHALLOW_TURNOVER)]
    {
        let freed =
            lowest(&costs, section.start + kept..section.end, section.len() / turnover, rng);
        let parents =
            draw(&costs[section.clone()], (freed.len() as f64 * WITH_PARENT) as usize, rng);
        let parents: Vec<Plane> =
            parents.iter().map(|&at| tests.plane(section.start + at as usize)).collect();
        let through_short = if section == ordinary { freed.len() / THROUGH_SHORT } else { 0 };
        planes.extend(new_planes(tests, &freed[through_short..], &parents, rng));
        if through_short > 0 {
            planes.extend(tests.space.planes_through_short(groups, through_short, rng));
        }
        places.extend(freed);
    }
    tests.replace(&places, &planes);
}

/// Replaces up to `count` of the lowest peaks by hill climbing. Half of the climbs start near heavy
/// ordinary hyperplanes, and half at the highest scores, which are mostly earlier peaks.
pub(super) fn find_peaks(
    tests: &mut TestPlanes,
    weights: &MultiplicativeWeights,
    objective: &Objective,
    count: usize,
    rng: &mut Stream,
) {
    /// The turns of one hill climb. Set by trial; halved or doubled: 0 %, +1 % (matching).
    const STEPS: usize = 16;
    let (space, scores) = (tests.space, &tests.scores);
    let priorities = weights.climb_priorities(scores);
    let places = lowest(&priorities, scores.peaks.clone(), count.min(scores.peaks.len() / 2), rng);
    let costs = &weights.marginal_costs(scores)[scores.ordinary.clone()];
    let squared_costs: Vec<f32> = costs.iter().map(|cost| cost * cost).collect();
    let ordinary_starts = places.len() / 2;
    let mut starts = draw(&squared_costs, ordinary_starts, rng);
    starts.extend(draw(&priorities, places.len() - ordinary_starts, rng));
    let ends = climb_each(space, objective, starts.len(), rng, &|climber, index, rng| {
        let plane = tests.plane(starts[index] as usize);
        // The moves have lowered the scores of the test set, but not those of its neighbours.
        let start = if index < ordinary_starts { space.sampler.near(&plane, rng) } else { plane };
        climber.climb(start, STEPS, rng)
    });
    tests.replace(&places, &ends.iter().map(|end| end.1).collect::<Vec<_>>());
}

/// A hyperplane for each place: first one close to each parent, then random ones.
fn new_planes(
    tests: &TestPlanes,
    places: &[usize],
    parents: &[Plane],
    rng: &mut Stream,
) -> Vec<Plane> {
    /// This many hyperplanes share a random stream. It fixes the streams whatever the threads; any size
    /// serves.
    const CHUNK: usize = 128;
    let (seed, n, sampler) = (rng.random(), tests.space.points.len() as f64, &tests.space.sampler);
    let of_chunk = |(chunk, places): (usize, &[usize])| {
        let mut rng = random::substream(seed, "planes", chunk);
        let plane = |(at, place): (usize, &usize)| match parents.get(chunk * CHUNK + at) {
            Some(parent) => sampler.near(parent, &mut rng),
            None if tests.scores.shallow.contains(place) => {
                sampler.shallow(2.0 * libm::pow(n / 4.0, rng.random()), &mut rng)
            }
            None => sampler.fresh(&mut rng),
        };
        places.iter().enumerate().map(plane).collect::<Vec<_>>()
    };
    parallel::map(places.chunks(CHUNK).enumerate(), of_chunk).concat()
}

/// The `count` places with the lowest values, in ascending order. Ties are broken at random.
fn lowest(values: &[f32], places: Range<usize>, count: usize, rng: &mut Stream) -> Vec<usize> {
    // Multiplying by an odd number permutes the places, so no two keys are equal.
    let salt = rng.random::<u32>() | 1;
    let key = |at: usize| {
        u64::from(values[at].to_bits()) << 32 | u64::from((at as u32).wrapping_mul(salt))
    };
    let mut keys: Vec<u64> = places.clone().map(key).collect();
    let bound = if count < keys.len() { *select_by(&mut keys, count, Ord::cmp) } else { u64::MAX };
    places.filter(|&at| key(at) < bound).collect()
}
