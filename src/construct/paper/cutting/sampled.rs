//! A random sample of a cutting's simplices, which estimates the size of a cutting that is too
//! large to build.
//!
//! The construction in `two_level.rs` is a tree: a region's children are its halves, or its
//! simplices. This file takes the same steps, but follows only some of the children. A region that
//! is followed with probability p stands for 1/p times as many as its parent did, so the weighted
//! count of the simplices at the leaves is unbiased (the Horvitz–Thompson estimator).
//!
//! 1. Descend the first level one depth at a time, and keep about `cells` regions at each depth.
//! 2. Triangulate the cells that were reached, and descend the second level in the same way.
//!
//! A region with excess t ends in about t^d simplices, or t^(d−1) in the first level of a zone.
//! Regions are kept in proportion to that, since the few with a large excess hold most of the
//! cutting. A poor guess widens the interval, and adds no bias.
//!
//! ```text
//!            1               the number of regions that each stands for
//!         /     \
//!        1       1
//!       / \     / \
//!      2   ×   1   ×         ×: not followed
//! ```
//!
//! The task `cutting` takes the mean of 10 such trials, with Student's interval. On 128 cuttings in d = 2 to 4 that
//! were also built in full, with `cells` = 64, the mean estimate of each kind was within 1.5 % of the size, and 91
//! % of the 95 % intervals held it. Their coverage is not measured for n/r below 2d. Verdicts do not use them.

use rand::RngExt;
use smallvec::SmallVec;

use super::exact::{drawing_order, sample_size_for_estimate, whole_weights};
use super::two_level::{Conflicted, FirstLevel, TwoLevels};
use crate::error::Result;
use crate::geometry::{Arrangement, ConvexSurface, ExactRay, Position, WIDTH};
use crate::structure::{Cutting, Vertex};
use crate::support::{Stream, parallel, random};

/// The outcome of one trial.
pub(crate) struct CuttingSample {
    /// The simplices of each final cell that was reached. They do not cover the space.
    pub cells: Vec<Cutting>,
    /// The number of simplices that they stand for.
    pub estimated_size: f64,
}

/// Independent samples of a (1/r)-cutting. Its first level is the one that `cutting` or
/// `zone_cutting` makes from this seed; each trial draws the second level afresh.
pub(crate) fn sampled_cutting(
    arrangement: &Arrangement,
    surface: Option<&ConvexSurface>,
    r: f64,
    seed: u64,
    cells: usize,
    trials: usize,
) -> Result<Vec<CuttingSample>> {
    let (planes, d) = (arrangement.rays(), arrangement.dimension());
    let sampled = sample_size_for_estimate(planes.len(), d, r, surface.is_some())?;
    let (weights, limit) = whole_weights(arrangement.weights(), r);
    let (order, _) = drawing_order(&weights, seed);
    let levels = TwoLevels { planes, weights: &weights, limit };
    let first = FirstLevel::new(d, planes, &order[..sampled]);
    let surface = surface.filter(|_| first.may_set_aside);

    let trial = |trial: usize| {
        let mut rng = random::substream(seed, &format!("cutting's trial {trial}"), planes.len());
        // 1. The first level.
        let cones = first.cones.iter().map(|cone| Conflicted::new(cone.clone(), planes, &order));
        let thinning =
            Thinning { levels: &levels, cells, power: d - usize::from(surface.is_some()) };
        let reached =
            thinning.descend(cones.map(|cone| (cone, 1.0)).collect(), &mut rng, &|region, _| {
                if surface.is_some_and(|surface| surface.locate(&region.cell) != Position::Crossed)
                {
                    return Some(Vec::new());
                }
                first.split(planes, region).map(Vec::from)
            });
        // 2. The second level.
        let (mut leaves, mut to_refine) = (Vec::new(), Vec::new());
        for (cell, count) in reached {
            match levels.simplices_to_refine(&cell).map(Vec::from_iter) {
                Some(simplices) => to_refine.extend(simplices.into_iter().map(|one| (one, count))),
                None => leaves.push((cell, count)),
            }
        }
        let refine = |part: &Region, rng: &mut Stream| levels.refine(part, rng).map(Vec::from);
        leaves.extend(Thinning { power: d, ..thinning }.descend(to_refine, &mut rng, &refine));
        triangulated(d, &leaves)
    };
    parallel::map(0..trials, trial).into_iter().collect()
}

type Region = Conflicted<ExactRay>;

/// A region, and the number of regions that it stands for.
type Counted = (Region, f64);

/// A region's children; `None` for a leaf.
type Children<'a> = dyn Fn(&Region, &mut Stream) -> Option<Vec<Region>> + 'a;

/// The rule by which one level's regions are kept.
struct Thinning<'a> {
    levels: &'a TwoLevels<'a, ExactRay>,
    cells: usize,
    /// The power of its excess with which a region's simplices grow.
    power: usize,
}

impl Thinning<'_> {
    /// The leaves that are reached from these regions.
    fn descend(
        &self,
        mut regions: Vec<Counted>,
        rng: &mut Stream,
        children: &Children,
    ) -> Vec<Counted> {
        // A region that only a few hyperplanes cross has many more simplices than a power of their
        // number says. So the unit of excess is at least twice as many hyperplanes as that power.
        let weights = self.levels.weights;
        let mean_weight = weights.iter().sum::<f64>() / weights.len().max(1) as f64;
        let floor = self.levels.limit.max(2.0 * self.power as f64 * mean_weight).max(1.0);
        let guess = |(region, count): &Counted| {
            let excess = self.levels.weight(region.conflicts.iter().copied()) / floor;
            count * libm::pow(1.0 + excess, self.power as f64)
        };
        let (mut leaves, mut in_leaves) = (Vec::new(), 0.0);
        while !regions.is_empty() {
            let guesses: Vec<f64> = regions.iter().map(guess).collect();
            let share = (in_leaves + guesses.iter().sum::<f64>()) / self.cells as f64;
            // Systematic sampling: neighbours in the list are neighbours in space, so the regions
            // that are kept are spread out.
            let mut reached = rng.random::<f64>();
            for ((region, count), guess) in std::mem::take(&mut regions).into_iter().zip(guesses) {
                let chance = (guess / share).min(1.0);
                reached += chance;
                if reached < 1.0 {
                    continue;
                }
                reached -= 1.0;
                match children(&region, rng) {
                    Some(parts) => {
                        regions.extend(parts.into_iter().map(|part| (part, count / chance)))
                    }
                    None => {
                        leaves.push((region, count / chance));
                        in_leaves += guess / chance;
                    }
                }
            }
        }
        leaves
    }
}

fn triangulated(d: usize, leaves: &[Counted]) -> Result<CuttingSample> {
    let mut sample = CuttingSample { cells: Vec::new(), estimated_size: 0.0 };
    for (Conflicted { cell, .. }, count) in leaves {
        let simplices =
            cell.triangulation().into_iter().map(|corners| -> SmallVec<[Vertex; WIDTH]> {
                corners.iter().map(|&corner| Vertex(cell.vertices()[corner].clone())).collect()
            });
        let simplices = Cutting::new(d, simplices, [])?;
        sample.estimated_size += count * simplices.size() as f64;
        sample.cells.push(simplices);
    }
    Ok(sample)
}
