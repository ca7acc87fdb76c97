//! A lower bound on the worst score, by simulated annealing over hyperplanes.
//!
//! 1. Start many *climbs*, each at a random hyperplane.
//! 2. In each round, keep the best climbs and let them take more steps. [`climb`] describes a step.
//! 3. For a profile, do the same for each band of weights, with climbs that may not exceed it.
//!
//! The climbs run in floating point, on the whitened points, and what they find is recounted exactly. On a large
//! set a step reads only the [`blocks`] of points that lie near its hyperplanes.

mod blocks;
mod chart;
mod climb;
mod recount;
mod rotation;

use self::blocks::Blocks;
use self::climb::Climb;
use self::recount::recount;
pub(super) use self::rotation::SearchLoops;
use super::tally::{WeightProfile, band, band_count};
use crate::geometry::{ExactPlane, Frame, PointSet};
use crate::support::{parallel, random, sorting};

/// Many short climbs find the promising regions; the best of them go on for longer. Each round is
/// the number of climbs and the steps of each, at unit effort.
const ROUNDS: [(usize, usize); 3] = [(48, 20), (12, 80), (4, 240)];

/// The rounds of the search in each band of weights, whose climbs may not get heavier than the band.
const BAND_ROUNDS: [(usize, usize); 2] = [(6, 16), (2, 64)];

/// A set with far points may have local maxima at each of its scales, and gets this many times the
/// steps. It gets the second figure if it is in blocks, which save less on it than on other sets. There half the steps
/// found the same score in 4 of 6 trials, and at worst 5 % less.
const FAR_GROWTH: [f64; 2] = [4.0, 3.0];

/// For fewer points, boxes save no time. Most of them meet any hyperplane.
const LEAST_FOR_BLOCKS: usize = 20_000;

/// The peak of each band and the worst hyperplane, unless none scores more than one that misses the points.
pub(super) fn search(
    points: &PointSet,
    empty: &dyn SearchLoops,
    effort: f64,
    (max_weight, with_profile): (usize, bool),
    seed: u64,
    may_use_blocks: bool,
) -> (WeightProfile, Option<ExactPlane>) {
    let frame = &Frame::of(points);
    let n = empty.subset().point_count();
    // More dimensions make more local maxima too. The growth is 1 for 256 features in the plane.
    let d = frame.dimension() as f64;
    let growth = libm::log2(empty.features().max(16) as f64) / 8.0 * d * d / 4.0;

    let order = (n >= LEAST_FOR_BLOCKS && may_use_blocks).then(|| blocks::leaf_order(frame));
    let blocks = order.as_ref().map(|order| Blocks::new(order, frame.columns()));
    let far_growth = FAR_GROWTH[usize::from(blocks.is_some())];
    let growth = if frame.is_of_bulk() { far_growth * growth } else { growth };
    let climb_up_to = |max_weight: usize, rounds: &[(usize, usize)]| {
        let start = |index: usize| {
            let rng = random::substream(seed, &format!("referee {max_weight}"), index);
            Climb::start(frame, blocks.as_ref(), empty, max_weight, rng)
        };
        let breadth = (effort * growth).sqrt();
        let scaled = |count: usize| (count as f64 * breadth).ceil() as usize;
        let mut climbs: Vec<Climb> = parallel::map(0..scaled(rounds[0].0), start);
        let mut finds = Vec::new();
        for &(count, steps) in rounds {
            sorting::sort_by(&mut climbs, |a, b| b.best().total_cmp(&a.best()));
            finds.extend(climbs.drain(scaled(count)..).flat_map(|climb| climb.finds).flatten());
            parallel::for_each(&mut climbs, |climb| climb.anneal(scaled(steps)));
        }
        finds.extend(climbs.into_iter().flat_map(|climb| climb.finds).flatten());
        finds
    };
    let mut finds = climb_up_to(n.min(max_weight), &ROUNDS);
    finds.retain(|find| find.band <= band(n.min(max_weight)));
    if with_profile {
        finds.extend((0..band_count(n) - 1).flat_map(|band| climb_up_to(1 << band, &BAND_ROUNDS)));
    }
    sorting::sort_by(&mut finds, |a, b| b.score.total_cmp(&a.score));
    recount(points, frame, empty, finds)
}
