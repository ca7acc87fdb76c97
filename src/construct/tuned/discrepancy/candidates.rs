//! Annealing on the sum of the squared excesses, with each move priced in constant time.
//!
//! Let u be chosen, and let v replace it. Each hyperplane between them has its excess e changed by
//! ±1, so e² changes by 1 ± 2e. Summed over the test set, that is
//!
//! ```text
//! cost(v) − cost(u) + distance(u, v)
//! ```
//!
//! where a point's cost is twice the sum of the excesses of the hyperplanes above it, and the
//! distance is the number of hyperplanes between the two. Both are kept in tables. An accepted move
//! adds distance(u, w) − distance(v, w) to the cost of each w, up to a constant that cancels.

use multiversion::multiversion;
use rand::RngExt;

use crate::construct::tuned::kernels::metropolis_threshold;
use crate::support::{Stream, parallel, select_by};

/// A candidate's list of neighbours is long enough to hold about this many chosen points. Set by trial;
/// halved or doubled: +2 %, +2 % (colouring).
const CHOSEN_NEIGHBOURS: usize = 5;

pub(super) struct CandidateSet {
    /// The candidates. The other fields name them by their indices in this list.
    pub members: Vec<u32>,
    chosen: Vec<u32>,
    is_chosen: Vec<bool>,
    distances: Vec<f32>,
    costs: Vec<f32>,
    /// For each candidate, its nearest neighbours. The lists have equal lengths.
    nearest: Vec<u32>,
    /// The mean distance to those, which is the unit of a move's cost.
    spacing: f32,
}

impl CandidateSet {
    /// `None` unless some of the members are chosen and some are not. `tables` gives the members'
    /// sums of excesses, and their distances as a square table.
    pub fn new(
        members: &[u32],
        is_chosen: &[bool],
        tables: impl FnOnce() -> (Vec<f64>, Vec<f32>),
    ) -> Option<Self> {
        let is_chosen: Vec<bool> = members.iter().map(|&at| is_chosen[at as usize]).collect();
        let count = members.len();
        let chosen: Vec<u32> = (0..count as u32).filter(|&at| is_chosen[at as usize]).collect();
        if chosen.is_empty() || chosen.len() == count {
            return None;
        }
        let (costs, distances) = tables();
        let width = (CHOSEN_NEIGHBOURS * count / chosen.len()).min(count - 1);
        let nearest_to = |(candidate, row): (usize, &[f32])| {
            let key = |other: usize| u64::from(row[other].to_bits()) << 32 | other as u64;
            let mut keys: Vec<u64> =
                (0..count).filter(|&other| other != candidate).map(key).collect();
            select_by(&mut keys, width - 1, Ord::cmp);
            keys.truncate(width);
            keys.sort_unstable();
            keys.iter().map(|&key| key as u32).collect::<Vec<_>>()
        };
        let nearest = parallel::map(distances.chunks(count).enumerate(), nearest_to).concat();
        let rows = nearest.chunks(width).zip(distances.chunks(count));
        let lengths = rows.flat_map(|(near, row)| near.iter().map(|&at| row[at as usize]));
        let spacing = lengths.map(f64::from).sum::<f64>() / nearest.len() as f64;
        Some(Self {
            members: members.to_vec(),
            chosen,
            is_chosen,
            distances,
            costs: costs.iter().map(|cost| (2.0 * (cost - costs[0])) as f32).collect(),
            nearest,
            spacing: spacing.max(1.0) as f32,
        })
    }

    /// Cools linearly from the `initial` temperature to 0.
    pub fn anneal(&mut self, sweeps: usize, initial: f32, rng: &mut Stream) {
        for left in (0..sweeps).rev() {
            let temperature = initial * left as f32 / sweeps as f32;
            self.sweep(rng, |_, cost, rng| cost < metropolis_threshold(temperature, rng));
        }
    }

    /// Proposes about one move for every two candidates. `accepts` is given the chosen point, the
    /// one that would replace it, and the move's cost.
    pub fn sweep(
        &mut self,
        rng: &mut Stream,
        mut accepts: impl FnMut([usize; 2], f32, &mut Stream) -> bool,
    ) {
        let (count, width) = (self.members.len(), self.nearest.len() / self.members.len());
        for turn in (0..self.chosen.len()).cycle().take(self.chosen.len().max(count / 2)) {
            let place = &mut self.chosen[turn];
            let old = *place as usize;
            let new = self.nearest[old * width + rng.random_range(0..width as u32) as usize];
            let (new, row) = (new as usize, |at: usize| &self.distances[at * count..][..count]);
            if self.is_chosen[new] {
                continue;
            }
            let cost = self.costs[new] - self.costs[old] + row(old)[new];
            if accepts([old, new], cost / self.spacing, rng) {
                add_difference(&mut self.costs, row(old), row(new));
                (self.is_chosen[old], self.is_chosen[new], *place) = (false, true, new as u32);
            }
        }
    }

    /// The candidates that differ from `was_chosen`, which covers all points: the index of each, and
    /// whether it is chosen now.
    pub fn changes(&self, was_chosen: &[bool]) -> impl Iterator<Item = (usize, bool)> {
        let now = self.is_chosen.iter().copied().enumerate();
        now.filter(|&(at, is_chosen)| is_chosen != was_chosen[self.members[at] as usize])
    }

    /// Copies the candidates' state into `is_chosen`, which covers all points.
    pub fn write_flags(&self, is_chosen: &mut [bool]) {
        self.members.iter().zip(&self.is_chosen).for_each(|(&at, &is)| is_chosen[at as usize] = is);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn add_difference(sums: &mut [f32], added: &[f32], taken: &[f32]) {
    for ((sum, added), taken) in sums.iter_mut().zip(added).zip(taken) {
        *sum += added - taken;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construct::tuned::discrepancy::directions::Directions;
    use crate::families::{Family, Parameters};
    use crate::geometry::float::plane_sampler::PlaneSampler;

    #[test]
    fn the_costs_of_the_moves_add_up_to_the_change_in_the_squared_excesses() {
        let drawn = Family::SHEETS.generate(&Parameters::new(150, 3), 1);
        let (points, rng) =
            (drawn.unwrap().points, &mut crate::support::random::stream(1, "candidates"));
        let (all, mut is_chosen): (Vec<u32>, Vec<bool>) = (0..150).map(|at| (at, at < 50)).unzip();
        let mut directions =
            Directions::new(&points, &PlaneSampler::new(&points, rng), 32, &all[..50], 0.1, rng);
        let bins = directions.bins(&all);
        let squares = |is_chosen: &[bool]| -> f64 {
            let excess = |direction: usize, bin: u8| -> f64 {
                let below = (0..150).filter(|point| bins[32 * point + direction] <= bin);
                below.map(|point| f64::from(is_chosen[point]) - 1.0 / 3.0).sum()
            };
            (0..32)
                .flat_map(|direction| (0..255).map(move |bin| excess(direction, bin).powi(2)))
                .sum()
        };
        // The second set learns of the first one's moves from the histograms.
        for members in [&all[..100], &all[30..]] {
            let before = squares(&is_chosen);
            let bins = directions.bins(members);
            let mut candidates =
                CandidateSet::new(members, &is_chosen, || directions.tables(&bins, 1)).unwrap();
            let mut total = 0.0;
            candidates.sweep(rng, |_, cost, _| {
                total += f64::from(cost);
                true
            });
            directions.record(&bins, candidates.changes(&is_chosen));
            candidates.write_flags(&mut is_chosen);
            let change = (squares(&is_chosen) - before) / f64::from(candidates.spacing);
            assert!(change.abs() > 1.0 && (total - change).abs() < 1e-2, "{total}, {change}");
        }
    }
}
