//! The main loop of the search. Each round takes these steps.
//!
//! 1. Cut the groups into *regions* of neighbouring groups, with new borders each time.
//! 2. Resample the test set towards the hyperplanes of high weight.
//! 3. Once the annealing is over, add peaks by hill climbing. Remember the structure if its maximum
//!    score is the lowest so far.
//! 4. Make moves in each region, against the hyperplanes that pass it, and update their scores.
//!
//! From round to round the temperature falls to 0 and the weights become sharper.

use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;

use super::budget::Budget;
use super::moves::{Moves, Subproblem};
use super::scores::{ScoreTable, add_at};
use super::sieve::TOGETHER;
use super::test_set::{Region, TestSet};
use super::weights::MultiplicativeWeights;
use crate::construct::tuned::group_list::GroupList;
use crate::support::{Stage, Stream, checkpoint, random};

/// Step 4 takes the regions in about this many batches. Those of one batch run in parallel and do not see
/// each other's moves. The batches do not depend on the threads, so neither does the result. Set by trial;
/// halved or doubled: 0 %, 0 % (matching).
const BATCHES: usize = 8;

pub(super) fn run(
    tests: &mut dyn TestSet,
    budget: &Budget,
    mut groups: GroupList,
    moves: &mut dyn Moves,
    rng: &mut Stream,
) -> GroupList {
    let rounds = budget.annealing_rounds + budget.peak_rounds;
    let stage = Stage::begin("local search", rounds as f64);
    let (mut best, mut lowest) = (None, f32::INFINITY);
    for round in 0..rounds {
        let progress = (round as f32 / (budget.annealing_rounds - 1) as f32).min(1.0);
        let [first, last] = budget.sharpness;
        let sharpness = first + progress * (last - first);
        let weigh = |scores: &ScoreTable| MultiplicativeWeights::new(scores, sharpness, budget);

        let count = groups.len().div_ceil(moves.region_size());
        let cells = tests.begin_round(round, &groups, count, &weigh, rng);
        if tests.is_below(lowest, round, &groups, &weigh, rng) {
            (best, lowest) = (Some(groups.clone()), tests.scores().max());
        }
        // Nothing would judge the moves of the last peak round, so it makes none.
        if round + 1 < rounds || budget.peak_rounds == 0 {
            let (weights, sample_size) = (weigh(tests.scores()), budget.sample_size);
            let round = Round { cells, weights, sample_size, progress };
            stage.step(1.0, || round.improve(&mut groups, tests, moves, rng));
        }
    }
    best.unwrap_or(groups)
}

/// What stays fixed during step 4.
struct Round {
    /// For each region, the indices of its groups.
    cells: GroupList,
    weights: MultiplicativeWeights,
    sample_size: usize,
    progress: f32,
}

/// A region's new groups, and the changes of the scores at these places of the test set.
struct RegionUpdate {
    groups: GroupList,
    places: Vec<u32>,
    changes: Vec<i32>,
}

impl Round {
    fn improve(
        &self,
        groups: &mut GroupList,
        tests: &mut dyn TestSet,
        moves: &mut dyn Moves,
        rng: &mut Stream,
    ) {
        let cells = &self.cells;
        let mut order: Vec<usize> = (0..cells.len()).collect();
        order.shuffle(rng);
        // If all the regions moved at once, they would all correct the same scores, and overshoot.
        let batch_size = cells.len().div_ceil(BATCHES).next_multiple_of(2).max(4);
        for batch in order.chunks(batch_size.min(cells.len().div_ceil(2))) {
            moves.prepare(groups, &batch.iter().map(|&cell| cells.get(cell)).collect::<Vec<_>>());
            let (costs, seed) = (self.weights.marginal_costs(tests.scores()), rng.random());
            let improve = |few: &[usize]| {
                let regions =
                    tests.regions(few.iter().map(|&cell| groups.select(cells.get(cell))).collect());
                let update = |(&cell, region)| {
                    checkpoint();
                    let rng = &mut random::substream(seed, "region", cell);
                    self.improve_region(region, tests, &costs, &*moves, rng)
                };
                few.iter().zip(regions).map(update).collect::<Vec<_>>()
            };
            // Most of the time is spent here, in few and uneven tasks.
            let together = (batch.len() / (4 * rayon::current_num_threads())).clamp(1, TOGETHER);
            let updates: Vec<_> =
                batch.par_chunks(together).with_max_len(1).flat_map_iter(improve).collect();
            for (&cell, update) in batch.iter().zip(updates) {
                let Some(update) = update else { continue };
                add_at(tests.crossings_mut(), &update.places, &update.changes);
                for (&group, members) in cells.get(cell).iter().zip(update.groups.iter()) {
                    groups.get_mut(group as usize).copy_from_slice(members);
                }
            }
        }
    }

    /// Turns a region into rows of bits, and runs the moves on those. `None` if no hyperplane of
    /// the test set passes it.
    fn improve_region(
        &self,
        mut region: Box<dyn Region + '_>,
        tests: &dyn TestSet,
        costs: &[f32],
        moves: &dyn Moves,
        rng: &mut Stream,
    ) -> Option<RegionUpdate> {
        if region.places().is_empty() {
            return None;
        }
        let (drawn, potential) =
            self.weights.sample(tests.scores(), costs, region.places(), self.sample_size, rng);
        let mut problem = Subproblem {
            sides: region.sample(&drawn),
            points: region.points(),
            groups: region.groups().clone(),
            potential,
            neighbour_count: region.neighbour_count(),
            centres: &|sides, groups| region.centres(sides, groups),
        };
        moves.improve(&mut problem, self.progress, rng);

        let mut groups = problem.groups;
        let changed = groups.iter().zip(region.groups().iter()).filter(|(new, old)| new != old);
        let (added, removed): (Vec<_>, Vec<_>) = changed.unzip();
        let changes = region.changes(&added, &removed);
        groups.members.iter_mut().for_each(|member| *member = region.points()[*member as usize]);
        Some(RegionUpdate { groups, places: region.places().to_vec(), changes })
    }
}
