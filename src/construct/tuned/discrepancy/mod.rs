//! Local search for a sample with a small error in every halfspace. A colouring is a sample of half
//! the points.
//!
//! The *excess* of a halfspace is the number of its chosen points minus the expected number. If a
//! quarter of the points are chosen, a halfspace with 40 points and 13 chosen ones has excess 3.
//! A move replaces a chosen point by an unchosen neighbour.
//!
//! 1. Choose a random point of each cell of a bisection. A few more of each cell are *candidates*,
//!    which a move may choose instead.
//! 2. Draw a test set of about half a million hyperplanes (`directions.rs`).
//! 3. Anneal, to lower the sum of the squared excesses over the test set (`candidates.rs`).
//! 4. For some rounds, find peaks by hill climbing and lower them (`peaks.rs`). Return the sample
//!    of the round whose highest peak was lowest.
//!
//! With too many candidates for one table of distances, step 3 runs in parts and step 4 is skipped.
//! `ranges.rs` takes the same steps on a set system.

mod candidates;
mod directions;
mod peaks;
pub(super) mod ranges;

use rand::seq::SliceRandom;

use self::candidates::CandidateSet;
use self::directions::{Directions, MAX_DIRECTIONS};
use self::peaks::PeakList;
use super::bisection::{self, Cuts};
use super::evaluation::SEARCHES;
use super::group_list::GroupList;
use super::space::{REFERENCE_SIZE, SearchSpace};
use crate::support::Stream;

/// The most candidates in one [`CandidateSet`], whose distances then take 150 MB.
const MAX_CANDIDATES: usize = 6144;

/// Up to unit effort, a small sample has half the points as its candidates, but at least this many. Set by trial: for 256 of
/// 4,096 points, taking them all is over twice as slow and lowers the error by 2 %.
const CANDIDATES: usize = 2048;

/// The directions of the test set, for [`REFERENCE_SIZE`] candidates at unit effort. Set by trial; halved
/// or doubled: +1 %, +1 % (colouring).
const DIRECTIONS: f64 = 2048.0;
/// The passes of the annealing over the chosen points, at unit effort. Set by trial; halved or doubled:
/// −1 %, −1 % (colouring).
const SWEEPS: f64 = 1500.0;
/// The rounds that lower peaks, at unit effort. Set by trial; halved or doubled: +2 %, −1 % (colouring).
const PEAK_ROUNDS: f64 = 24.0;
/// The hill climbs in each search for peaks, at unit effort. Set by trial; halved or doubled: +4 %, −2 %
/// (colouring).
const CLIMBS: f64 = 400.0;

/// The first temperature, as a share of the mean distance from a candidate to its neighbours. Set by trial;
/// halved or doubled: −1 %, +1 % (colouring).
const INITIAL_TEMPERATURE: f32 = 0.1;

/// For each point, whether it is chosen. As many are chosen as there are cells.
pub(super) fn search(
    space: &SearchSpace,
    mut cells: GroupList,
    p: f64,
    effort: f64,
    rng: &mut Stream,
) -> Vec<bool> {
    let wanted = CANDIDATES.max(space.points.len() / 2) as f64 * effort.sqrt().max(1.0);
    let (members, mut is_chosen) =
        first_choice(&mut cells, MAX_CANDIDATES.min(wanted as usize), rng);
    let chosen: Vec<u32> = cells.iter().map(|cell| cell[0]).collect();

    // Few candidates need fewer hyperplanes, and settle sooner.
    let scale = (members.len() as f64 / REFERENCE_SIZE as f64).sqrt().min(1.0);
    let count = (DIRECTIONS * scale * effort.sqrt().clamp(0.25, MAX_DIRECTIONS as f64 / DIRECTIONS))
        .ceil() as usize;
    let (points, sampler) = (&space.points, &space.sampler);
    let mut directions =
        Directions::new(points, sampler, count.next_multiple_of(32), &chosen, p, rng);

    let sweeps = SWEEPS * scale * effort;
    if members.len() > MAX_CANDIDATES {
        anneal_in_parts(space, &members, sweeps, &mut directions, &mut is_chosen, rng);
        return is_chosen;
    }
    let tables = || directions.tables(&directions.bins(&members), 1);
    let Some(mut candidates) = CandidateSet::new(&members, &is_chosen, tables) else {
        return is_chosen;
    };
    candidates.anneal(sweeps.ceil() as usize, INITIAL_TEMPERATURE, rng);
    candidates.write_flags(&mut is_chosen);

    // Each climb starts with a pass over all the points, so large sets get fewer.
    let affordable = (2.0 * REFERENCE_SIZE as f64 / points.len() as f64).min(1.0);
    let climbs = (CLIMBS * scale * affordable * effort.sqrt().min(1.0)).ceil() as usize;
    let rounds = PEAK_ROUNDS * scale * effort.max(effort.sqrt());
    let (mut peaks, mut best) = (PeakList::new(space, p), (f32::INFINITY, is_chosen.clone()));
    for round in 0..rounds.round() as usize {
        let searches = (0..SEARCHES).map(|_| peaks.search(&is_chosen, climbs, rng));
        if let Some(highest) = searches.take_while(|&highest| highest <= best.0).nth(SEARCHES - 1) {
            best = (highest, is_chosen.clone());
        }
        peaks.lower(&mut candidates, round as f32 / rounds as f32, rng);
        candidates.write_flags(&mut is_chosen);
    }
    best.1
}

/// Step 1: the candidates, and for each point whether it is chosen. The chosen are the first of
/// their cells. Where the cells are few enough, there are at most `most` candidates.
fn first_choice(cells: &mut GroupList, most: usize, rng: &mut Stream) -> (Vec<u32>, Vec<bool>) {
    (0..cells.len()).for_each(|cell| cells.get_mut(cell).shuffle(rng));
    // More than 32 of a cell would add little choice.
    let per_cell = (most / cells.len()).clamp(8, 32);
    let mut is_chosen = vec![false; cells.members.len()];
    cells.iter().for_each(|cell| is_chosen[cell[0] as usize] = true);
    (cells.iter().flat_map(|cell| cell.iter().take(per_cell)).copied().collect(), is_chosen)
}

/// Step 3 in a few passes, each of which cuts the candidates into parts anew. The more candidates,
/// the smaller the parts, which bounds the total size of their tables.
fn anneal_in_parts(
    space: &SearchSpace,
    candidates: &[u32],
    sweeps: f64,
    directions: &mut Directions,
    is_chosen: &mut [bool],
    rng: &mut Stream,
) {
    /// The fewest candidates that are annealed together. Set by trial; its effect is unmeasured.
    const MIN_PART: usize = 512;
    /// How often the candidates are cut into parts anew. Set by trial; its effect is unmeasured.
    const PASSES: usize = 3;
    /// A part's distances take most of the time. All passes but the last estimate them from one direction in so many. If the last
    /// did too, a colouring of 50,000 points in a cube would be a tenth worse.
    const THINNING: usize = 4;
    let size = (MAX_CANDIDATES * MAX_CANDIDATES / (2 * candidates.len())).max(MIN_PART);
    let sweeps = (sweeps * size as f64 / MAX_CANDIDATES as f64).ceil() as usize;
    let position = |&point: &u32| space.points.scaled(point as usize);
    let positions: Vec<f64> = candidates.iter().flat_map(position).copied().collect();
    let (planes, count) = (space.random_planes(2048, rng), candidates.len().div_ceil(size));
    for left in (1..=PASSES).rev() {
        for cell in
            bisection::cells(space, &positions, &planes, count, Cuts::Randomised, rng).iter()
        {
            let members: Vec<u32> = cell.iter().map(|&at| candidates[at as usize]).collect();
            let bins = directions.bins(&members);
            let part = CandidateSet::new(&members, is_chosen, || {
                directions.tables(&bins, if left > 1 { THINNING } else { 1 })
            });
            if let Some(mut part) = part {
                part.anneal(sweeps, INITIAL_TEMPERATURE * left as f32 / PASSES as f32, rng);
                directions.record(&bins, part.changes(is_chosen));
                part.write_flags(is_chosen);
            }
        }
    }
}
