//! How each structure starts, and how much refinement it gets.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::bisection::Bisection;
use super::choices::Choices;
use super::exchanges::Exchanges;
use super::groups::Groups;
use super::pairs::Pairs;
use super::pool::Goal;
use super::refinement::{Refined, Refinement};
use super::swaps::Swaps;
use crate::error::Result;
use crate::geometry::PointSet;
use crate::geometry::anchors::Anchors;
use crate::geometry::frame::Frame;
use crate::random::Stream;

/// The work for `USUAL_SIZE` points at unit effort. Twice as much gains about one per cent.
struct Budget {
    pool: usize,
    /// As in [`Refinement`].
    rounds: [f64; 2],
    climbs: usize,
    sharpness: [f32; 2],
}

const USUAL_SIZE: usize = 4096;

const CLASSES: Budget =
    Budget { pool: 16_384, rounds: [22.0, 12.0], climbs: 160, sharpness: [1.2, 2.5] };

/// Many trees are nearly as good, and telling them apart takes a larger pool.
const TREE: Budget = Budget { pool: 32_768, rounds: [18.0, 6.0], ..CLASSES };

/// The classes from which a sample starts.
const ROUGH_CLASSES: Budget = Budget { rounds: [12.0, 0.0], ..CLASSES };

/// The weights are flat, since the heaviest hyperplanes of a balance are heavy by chance.
const SAMPLE: Budget =
    Budget { pool: 32_768, rounds: [16.0, 24.0], climbs: 256, sharpness: [0.5, 0.6] };

pub(super) struct Builder {
    space: Space,
    len: usize,
    effort: f64,
}

enum Space {
    /// The points' order along their line, which no other order beats.
    Line(Vec<u32>),
    /// The points in whitened coordinates.
    Full(PointSet, Anchors),
}

impl Builder {
    /// For points that are not none.
    pub fn new(points: &PointSet, effort: f64, rng: &mut Stream) -> Result<Self> {
        let frame = Frame::of(points);
        let coordinates = frame.coordinates();
        let space = if frame.dimension() < 2 {
            let mut order: Vec<u32> = (0..points.len() as u32).collect();
            let along = |point: &u32| coordinates.get(*point as usize).copied().unwrap_or(0.0);
            order.sort_by(|a, b| along(a).total_cmp(&along(b)));
            Space::Line(order)
        } else {
            let whitened = PointSet::from_binary(frame.dimension(), coordinates)?;
            let anchors = Anchors::new(&whitened, rng);
            Space::Full(whitened, anchors)
        };
        Ok(Self { space, len: points.len(), effort })
    }

    pub fn classes(&self, count: usize, rng: &mut Stream) -> Refined {
        self.classes_on(&CLASSES, count, rng)
    }

    /// Starts as the path through the cells of one point each.
    pub fn tree(&self, rng: &mut Stream) -> Groups {
        let path = Groups::collect(self.cells(self.len, rng).members.windows(2));
        let Some(refinement) = self.refinement(&TREE, path.len()) else { return path };
        let goal = Goal::Profile { cells: &self.singletons(rng) };
        Refinement { goal, ..refinement }.run(path, &mut Exchanges::default(), rng).groups
    }

    /// So many points, at most half. They start as a random point of each of as many classes.
    pub fn sample(&self, count: usize, p: f64, rng: &mut Stream) -> Vec<u32> {
        /// A class offers this many of its points. More would add little choice.
        const CANDIDATES: usize = 32;
        let Refined { groups: mut classes, hard_planes } =
            self.classes_on(&ROUGH_CLASSES, count, rng);
        let Some(refinement) = self.refinement(&SAMPLE, self.len.min(CANDIDATES * count)) else {
            return classes.iter().map(|class| class[class.len() / 2]).collect();
        };
        (0..count).for_each(|class| classes.get_mut(class).shuffle(rng));
        let others = classes.iter().flat_map(|all| all[1..all.len().min(CANDIDATES)].chunks(1));
        let mut offers = Groups::collect(classes.iter().map(|all| &all[..1]).chain(others));
        offers.counted = count;
        // An error varies most where many classes are crossed.
        let parents = hard_planes.into_iter().cycle().take(refinement.pool_size / 2).collect();
        let goal = Goal::Balance { p, cells: &self.singletons(rng) };
        let refined = Refinement { goal, parents, ..refinement }.run(offers, &mut Choices, rng);
        refined.groups.members[..count].to_vec()
    }

    fn classes_on(&self, budget: &Budget, count: usize, rng: &mut Stream) -> Refined {
        let mut classes = self.cells(count, rng);
        let Some(refinement) = self.refinement(budget, count).filter(|_| self.len > count) else {
            return Refined { groups: classes, hard_planes: Vec::new() };
        };
        if self.len / 2 != count {
            return refinement.run(classes, &mut Swaps, rng);
        }
        // The last class may have a third point. It waits, then joins the pair of its neighbour.
        let spare = classes.members.split_off(2 * count);
        let neighbour = classes.members[2 * count - 1];
        let refined = refinement.run(Groups::even(classes.members, count), &mut Pairs, rng);
        let with_spare =
            |pair: &[u32]| [pair, if pair.contains(&neighbour) { &spare } else { &[] }].concat();
        Refined { groups: Groups::collect(refined.groups.iter().map(with_spare)), ..refined }
    }

    fn cells(&self, count: usize, rng: &mut Stream) -> Groups {
        match &self.space {
            Space::Line(order) => Groups::even(order.clone(), count),
            Space::Full(points, anchors) => {
                let positions = points.all_scaled();
                let planes: Vec<_> =
                    (0..self.len.clamp(256, 8192)).map(|_| anchors.fresh(rng)).collect();
                let (d, seed) = (points.dimension(), rng.random());
                Bisection { d, positions, planes: &planes, is_loose: false, seed }
                    .cells(count)
            }
        }
    }

    /// Each point as a group of its own, in cells within which a hyperplane's weight is counted.
    fn singletons(&self, rng: &mut Stream) -> Vec<Groups> {
        const CELL: usize = 256;
        let singly = |cell: &[u32]| Groups::even(cell.to_vec(), cell.len());
        self.cells(self.len.div_ceil(CELL), rng).iter().map(singly).collect()
    }

    /// `None` if there is nothing to improve.
    fn refinement(&self, budget: &Budget, groups: usize) -> Option<Refinement<'_>> {
        const LEAST_POOL: usize = 1024;
        /// More than this for each group tell nothing new.
        const PLANES_PER_GROUP: usize = 64;
        /// Fewer climbs than this would not find the peaks.
        const LEAST_CLIMBS: usize = 16;
        let Space::Full(points, anchors) = &self.space else { return None };
        // Effort goes into the pool and the rounds alike, as far as the pool can take it.
        let breadth = self.effort.sqrt().clamp(0.25, 8.0);
        let pool = (PLANES_PER_GROUP * groups).clamp(LEAST_POOL, budget.pool);
        let pool_size = ((pool as f64 * breadth) as usize).max(LEAST_POOL);
        // A climb looks at every point. Large sets get less work for each point, and so do tiny ones.
        let climbs = (budget.climbs * pool_size / budget.pool * USUAL_SIZE
            / self.len.max(USUAL_SIZE))
        .min(self.len);
        let scale = libm::pow(USUAL_SIZE as f64 / self.len as f64, 0.3)
            .min(1.0)
            .min(0.1 + self.len as f64 / 256.0);
        let [annealing, flattening] =
            budget.rounds.map(|usual| (usual * scale * self.effort / breadth).ceil() as usize);
        (groups > 1).then_some(Refinement {
            points,
            anchors,
            goal: Goal::Crossing,
            pool_size,
            parents: Vec::new(),
            rounds: [annealing.max(2), if climbs < LEAST_CLIMBS { 0 } else { flattening }],
            climbs,
            sharpness: budget.sharpness,
        })
    }
}
