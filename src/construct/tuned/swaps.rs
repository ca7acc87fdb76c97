//! Moves on a partition: neighbouring classes first share their points out by distance, which
//! makes them round, and then swap one point at a time.

use multiversion::multiversion;
use rand::RngExt;

use super::bits::{self, Block, Rows, block};
use super::groups::Groups;
use super::neighbours::Neighbours;
use super::patch::Patch;
use super::refinement::{Moves, Scene, allowance};
use crate::random::Stream;

/// How often each two neighbours share their points out in one round.
const SHARINGS: usize = 4;

/// Swaps tried for each class in one round.
const SWAPS: usize = 32;

/// The first temperature, as a share of the classes' spacing over their size.
const HEAT: f32 = 0.4;

/// A point whose move costs this many temperatures more than the best may still be picked.
const NOISE: f32 = 8.0;

pub(super) struct Swaps;

impl Moves for Swaps {
    fn region_size(&self) -> usize {
        16
    }

    fn improve(&self, scene: &Scene, rng: &mut Stream) -> Groups {
        let mut patch = Patch::new(scene, rng);
        let count = patch.groups.len();
        if count < 2 {
            return patch.groups;
        }
        let near =
            Neighbours::new(&centres(&patch, 0..count), count, patch.region.d + 2, usize::MAX);
        let ranks = (0..near.width).flat_map(|rank| (0..count).map(move |class| (class, rank)));
        let pairs: Vec<[usize; 2]> =
            ranks.map(|(class, rank)| [class, near.of(class, rank)]).collect();
        // The larger the classes, the less a swap can do and the smaller its cost.
        let size = patch.region.points.len() as f32 / count as f32;
        let rounding = (1.0 - 3.0 / size.sqrt()).clamp(0.25, 0.9);
        if scene.progress < rounding {
            let mut shared = pairs.clone();
            shared.retain(|&[a, b]| a < b || !pairs.contains(&[b, a]));
            shared
                .iter()
                .cycle()
                .take(SHARINGS * shared.len())
                .for_each(|&pair| share_out(&mut patch, pair));
            return patch.groups;
        }
        let cooling = (1.0 - scene.progress) / (1.0 - rounding);
        let temperature = HEAT * near.spacing() * cooling / size;
        let mut census = Census::new(&patch);
        for &pair in pairs.iter().cycle().take(SWAPS * count) {
            census.swap(&mut patch, pair, temperature, rng);
        }
        patch.groups
    }
}

/// The sides of these classes' centroids.
fn centres(patch: &Patch, classes: impl IntoIterator<Item = usize>) -> Rows {
    let mut centroids = Vec::new();
    for members in classes.into_iter().map(|class| patch.groups.get(class)) {
        let sum =
            |axis: usize| members.iter().map(|&at| patch.region.position(at)[axis]).sum::<f32>();
        centroids.extend((0..patch.region.d).map(|axis| sum(axis) / members.len() as f32));
    }
    patch.sample.sides(&centroids)
}

/// A step of k-means that keeps both sizes.
fn share_out(patch: &mut Patch, [a, b]: [usize; 2]) {
    let members = [patch.groups.get(a), patch.groups.get(b)].concat();
    let centres = centres(patch, [a, b]);
    let [to_a, to_b] = [0, 1].map(|class| {
        let opposite: Vec<Block> =
            centres.row(class).iter().map(|own| block(|w| !own[w])).collect();
        let mut distances = Vec::new();
        bits::count_by_side(
            &patch.sides,
            &members,
            [&opposite, centres.row(class)],
            &mut distances,
        );
        distances
    });
    let leanings = to_a.into_iter().zip(to_b).map(|(to_a, to_b)| to_a * to_a - to_b * to_b);
    let mut ranked: Vec<(i32, usize)> = leanings.zip(0..).collect();
    let size = patch.groups.get(a).len();
    ranked.select_nth_unstable(size);
    let leaving = ranked[size..].iter().filter(|own| own.1 < size);
    for (from_b, from_a) in ranked[..size].iter().filter(|own| own.1 >= size).zip(leaving) {
        patch.groups.get_mut(a)[from_a.1] = members[from_b.1];
        patch.groups.get_mut(b)[from_b.1 - size] = members[from_a.1];
    }
}

/// The rows that describe a class: the hyperplanes that cross it, those with none of its points
/// below or above them, and those with just one.
const CROSSED: usize = 0;
const NONE: [usize; 2] = [1, 2];
const ONE: [usize; 2] = [3, 4];

struct Census {
    classes: Vec<Rows>,
    /// For each member of each class, the hyperplanes that cross the class only for its sake.
    burdens: Vec<Vec<i32>>,
    scratch: Rows,
    counts: [Vec<i32>; 2],
}

impl Census {
    fn new(patch: &Patch) -> Self {
        let (count, rows) = (patch.groups.len(), Rows::new(5, patch.sides.blocks));
        let (classes, burdens) = (vec![rows.clone(); count], vec![Vec::new(); count]);
        let mut census = Self { classes, burdens, scratch: rows, counts: Default::default() };
        (0..count).for_each(|class| census.update(patch, class));
        census
    }

    fn update(&mut self, patch: &Patch, class: usize) {
        let (members, rows) = (patch.groups.get(class), &mut self.classes[class]);
        describe(&patch.sides, members, rows);
        bits::count_by_side(
            &patch.sides,
            members,
            ONE.map(|at| rows.row(at)),
            &mut self.burdens[class],
        );
    }

    /// Picks a point of the first class that suits the second, then the best to send back.
    fn swap(&mut self, patch: &mut Patch, [a, b]: [usize; 2], temperature: f32, rng: &mut Stream) {
        let Self { classes, burdens, scratch, counts: [costs, reliefs] } = self;
        let (sides, own, other) = (&patch.sides, patch.groups.get(a), patch.groups.get(b));
        let mut choose = |costs: &[i32], reliefs: &[i32]| {
            // A multiplicative generator is noise enough, and far quicker than the stream.
            let (mut dice, width) = (rng.random::<u32>() | 1, (temperature * NOISE * 16.0) as i32);
            let mut best = (i32::MAX, 0);
            for (place, (cost, relief)) in costs.iter().zip(reliefs).enumerate() {
                dice = dice.wrapping_mul(0x9e37_79b5);
                let noisy = 16 * (cost - relief) + (((dice >> 24) as i32 * width) >> 8);
                best = if noisy < best.0 { (noisy, place) } else { best };
            }
            best.1
        };
        bits::count_by_side(sides, own, NONE.map(|at| classes[b].row(at)), costs);
        let place_a = choose(costs, &burdens[a]);
        let (point_a, change) = (own[place_a], costs[place_a] - burdens[a][place_a]);

        after_move(&classes[a], &classes[b], sides.row(point_a as usize), scratch);
        bits::count_by_side(sides, other, NONE.map(|at| scratch.row(at)), costs);
        bits::count_by_side(sides, other, ONE.map(|at| scratch.row(at)), reliefs);
        let place_b = choose(costs, reliefs);
        let (point_b, change) = (other[place_b], change + costs[place_b] - reliefs[place_b]);

        let allowance = allowance(temperature, rng);
        if change as f32 >= allowance {
            return;
        }
        let [sides_a, sides_b] = [point_a, point_b].map(|at| patch.sides.row(at as usize));
        crossing_after(&classes[a], sides_a, sides_b, scratch.row_mut(0));
        crossing_after(&classes[b], sides_b, sides_a, scratch.row_mut(1));
        let removed = [a, b].map(|class| classes[class].row(CROSSED));
        if patch.potential.attempt(&[scratch.row(0), scratch.row(1)], &removed, allowance) {
            (patch.groups.get_mut(a)[place_a], patch.groups.get_mut(b)[place_b]) =
                (point_b, point_a);
            self.update(patch, a);
            self.update(patch, b);
        }
    }
}

/// What turns the hyperplanes that a point is below into those that it is on this side of.
const FLIPS: [u64; 2] = [0, u64::MAX];

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn describe(sides: &Rows, members: &[u32], rows: &mut Rows) {
    for at in 0..sides.blocks {
        let (mut some, mut several) = ([[0; 4]; 2], [[0; 4]; 2]);
        for &member in members {
            let below = &sides.row(member as usize)[at];
            for side in 0..2 {
                let own = block(|w| below[w] ^ FLIPS[side]);
                several[side] = block(|w| several[side][w] | some[side][w] & own[w]);
                some[side] = block(|w| some[side][w] | own[w]);
            }
        }
        rows.row_mut(CROSSED)[at] = block(|w| some[0][w] & some[1][w]);
        for side in 0..2 {
            rows.row_mut(NONE[side])[at] = block(|w| !some[side][w]);
            rows.row_mut(ONE[side])[at] = block(|w| some[side][w] & !several[side][w]);
        }
    }
}

/// The hyperplanes with none of the class on this side, once the point has left it.
#[inline(always)]
fn none_without(class: &Rows, point: &[Block], side: usize, at: usize) -> Block {
    let (none, one) = (&class.row(NONE[side])[at], &class.row(ONE[side])[at]);
    block(|w| none[w] | one[w] & (point[at][w] ^ FLIPS[side]))
}

/// Once the point has left `from` for `to`: the `NONE` rows of the first, and the hyperplanes on
/// whose side an old member of the second is still alone.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn after_move(from: &Rows, to: &Rows, point: &[Block], rows: &mut Rows) {
    for side in 0..2 {
        for (at, one) in to.row(ONE[side]).iter().enumerate() {
            rows.row_mut(NONE[side])[at] = none_without(from, point, side, at);
            rows.row_mut(ONE[side])[at] = block(|w| one[w] & !(point[at][w] ^ FLIPS[side]));
        }
    }
}

/// The hyperplanes that cross a class once one point has replaced another.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn crossing_after(class: &Rows, gone: &[Block], come: &[Block], crossed: &mut [Block]) {
    for (at, crossed) in crossed.iter_mut().enumerate() {
        let none = [none_without(class, gone, 0, at), none_without(class, gone, 1, at)];
        *crossed = block(|w| (!none[0][w] | come[at][w]) & (!none[1][w] | !come[at][w]));
    }
}
