//! Moves on a sample: a chosen point gives way to one of its nearest that is not chosen.

use rand::RngExt;

use super::groups::Groups;
use super::imbalance::Imbalance;
use super::neighbours::Neighbours;
use super::refinement::{Moves, Scene, allowance};
use crate::random::Stream;

/// About this many points that are not chosen may take a chosen one's place.
const NEAREST: usize = 7;

/// So many blocks of hyperplanes suffice to tell which those are.
const RANKING_BLOCKS: usize = 4;

/// The first temperature, as a share of the potential's stiffness.
const HEAT: f32 = 0.004;

/// Moves tried for each point of a region.
const SWEEPS: usize = 3;

/// Each group is one point, and those that count are the chosen ones.
pub(super) struct Choices;

impl Moves for Choices {
    fn region_size(&self) -> usize {
        128
    }

    fn improve(&self, scene: &Scene, rng: &mut Stream) -> Groups {
        let Scene { region, pool, progress, .. } = *scene;
        let mut groups = region.groups.clone();
        let (count, chosen) = (groups.len(), groups.counted);
        if chosen == 0 || chosen == count {
            return groups;
        }
        let sides = region.bundle.sides(&region.coordinates);
        let near =
            Neighbours::new(&sides, count, NEAREST * count / (count - chosen), RANKING_BLOCKS);
        let mut imbalance =
            Imbalance::new(region.planes.iter().map(|&at| scene.weighing.terms(pool, at as usize)));
        let temperature = HEAT * imbalance.stiffness() * (1.0 - progress);
        let mut places = vec![0; count];
        groups
            .members
            .iter()
            .enumerate()
            .for_each(|(place, &point)| places[point as usize] = place);
        for turn in 0..SWEEPS * count {
            let old = groups.members[turn % chosen] as usize;
            let new = near.of(old, rng.random_range(0..near.width));
            if places[new] >= chosen
                && imbalance.attempt(sides.row(new), sides.row(old), allowance(temperature, rng))
            {
                groups.members.swap(places[old], places[new]);
                places.swap(old, new);
            }
        }
        groups
    }
}
