//! Moves on a matching: turn a short alternating cycle.

use rand::RngExt;

use super::bits::{self, Rows};
use super::groups::Groups;
use super::neighbours::Neighbours;
use super::patch::Patch;
use super::potential::MAX_ROWS;
use super::refinement::{Moves, Scene, allowance};
use crate::random::Stream;

/// A new pair joins a point to one of so many nearest.
const NEAREST: usize = 6;

/// The first temperature, as a share of the points' spacing.
const HEAT: f32 = 0.06;

/// Cycles begun at each point of a region.
const SWEEPS: usize = 32;

pub(super) struct Pairs;

impl Moves for Pairs {
    fn region_size(&self) -> usize {
        64
    }

    fn improve(&self, scene: &Scene, rng: &mut Stream) -> Groups {
        let mut patch = Patch::new(scene, rng);
        let count = patch.region.points.len();
        let near = Neighbours::new(&patch.sides, count, NEAREST, usize::MAX);
        let temperature = HEAT * near.spacing() * (1.0 - scene.progress);
        let mut mates = vec![0; count];
        for &[u, v] in patch.groups.members.as_chunks().0 {
            (mates[u as usize], mates[v as usize]) = (v as usize, u as usize);
        }
        let (mut rows, mut cycle) = (Rows::new(2 * MAX_ROWS, patch.sides.blocks), Vec::new());
        for turn in 0..SWEEPS * count {
            let (first, allowance) = (turn % count, allowance(temperature, rng));
            cycle.clear();
            cycle.extend([first, mates[first]]);
            // Any cycle that gains has a start from which each of its beginnings gains too.
            let (mut change, mut dice) = (-near.distance(first, mates[first]), rng.random::<u64>());
            while cycle.len() < 2 * MAX_ROWS {
                let last = cycle[cycle.len() - 1];
                let next = near.of(last, ((dice & 0xff) as usize * near.width) >> 8);
                dice >>= 8;
                change += near.distance(last, next);
                if change as f32 >= allowance || cycle.contains(&next) {
                    break;
                }
                cycle.extend([next, mates[next]]);
                change -= near.distance(next, mates[next]);
                let closed = change + near.distance(mates[next], first);
                if (closed as f32) < allowance
                    && turn_cycle(&mut patch, &cycle, &mut rows, allowance)
                {
                    cycle.rotate_left(1);
                    cycle.as_chunks().0.iter().for_each(|&[u, v]| (mates[u], mates[v]) = (v, u));
                    break;
                }
            }
        }
        write_back(&mates, &mut patch.groups);
        patch.groups
    }
}

/// The cycle's even edges give way to its odd ones, if the potential allows.
fn turn_cycle(patch: &mut Patch, cycle: &[usize], rows: &mut Rows, allowance: f32) -> bool {
    for (at, &point) in cycle.iter().enumerate() {
        let next = cycle.get(at + 1).unwrap_or(&cycle[0]);
        bits::between(patch.sides.row(point), patch.sides.row(*next), rows.row_mut(at));
    }
    let [removed, added] =
        [0, 1].map(|odd| std::array::from_fn::<_, MAX_ROWS, _>(|at| rows.row(2 * at + odd)));
    patch.potential.attempt(&added[..cycle.len() / 2], &removed[..cycle.len() / 2], allowance)
}

/// Pairs that survive keep their places, and so need no recount.
fn write_back(mates: &[usize], groups: &mut Groups) {
    let pairs = groups.members.as_chunks_mut::<2>().0.iter_mut();
    let broken: Vec<_> = pairs.filter(|pair| mates[pair[0] as usize] != pair[1] as usize).collect();
    let ends = broken.iter().flat_map(|pair| **pair);
    let lower: Vec<u32> = ends.filter(|&end| (end as usize) < mates[end as usize]).collect();
    for (pair, end) in broken.into_iter().zip(lower) {
        *pair = [end, mates[end as usize] as u32];
    }
}
