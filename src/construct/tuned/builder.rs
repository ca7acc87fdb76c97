//! How each structure starts, and how much refinement it gets.

use rand::RngExt;

use super::balance::Balance;
use super::bisection::Bisection;
use super::curve;
use super::exchanges::Exchanges;
use super::groups::Groups;
use super::pairs::Pairs;
use super::patch::MAX_POOL;
use super::pool::Goal;
use super::refinement::Refinement;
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
}

const USUAL_SIZE: usize = 4096;

const CLASSES: Budget = Budget { pool: 16_384, rounds: [22.0, 12.0], climbs: 160 };

/// Past d = 3 most hyperplanes pass each region, so a round is dearer, and the last gain less.
const HIGH_CLASSES: Budget = Budget { rounds: [16.0, 8.0], ..CLASSES };

/// Many trees are nearly as good, and telling them apart takes a larger pool.
const TREE: Budget = Budget { pool: 32_768, rounds: [18.0, 6.0], ..CLASSES };

/// Reached at a million points.
const MAX_GROWTH: f64 = 16.0;

pub(super) struct Builder {
    space: Space,
    len: usize,
    effort: f64,
}

enum Space {
    /// The points' order along their line or convex curve, which no other order beats.
    Curve(Vec<u32>),
    /// The points in whitened coordinates.
    Full(PointSet, Anchors),
}

impl Builder {
    /// For points that are not none.
    pub fn new(points: &PointSet, effort: f64, rng: &mut Stream) -> Result<Self> {
        let frame = Frame::of(points);
        let space = if let Some(order) = curve::order(points, &frame) {
            Space::Curve(order)
        } else {
            let whitened = PointSet::from_binary(frame.dimension(), frame.coordinates())?;
            let anchors = Anchors::new(&whitened, rng);
            Space::Full(whitened, anchors)
        };
        Ok(Self { space, len: points.len(), effort })
    }

    pub fn classes(&self, count: usize, rng: &mut Stream) -> Groups {
        let mut classes = self.cells(count, rng);
        let is_high = matches!(&self.space, Space::Full(points, _) if points.dimension() > 3);
        let budget = if is_high { &HIGH_CLASSES } else { &CLASSES };
        let Some(refinement) = self.refinement(budget, count).filter(|_| self.len > count) else {
            return classes;
        };
        if self.len / 2 != count {
            return refinement.run(classes, &mut Swaps, rng);
        }
        // The last class may have a third point. It waits, then joins the pair of its neighbour.
        let spare = classes.members.split_off(2 * count);
        let neighbour = classes.members[2 * count - 1];
        let pairs = refinement.run(Groups::even(classes.members, count), &mut Pairs, rng);
        let with_spare =
            |pair: &[u32]| [pair, if pair.contains(&neighbour) { &spare } else { &[] }].concat();
        Groups::collect(pairs.iter().map(with_spare))
    }

    /// Starts as the path through the cells of one point each.
    pub fn tree(&self, rng: &mut Stream) -> Groups {
        let path = Groups::collect(self.cells(self.len, rng).members.windows(2));
        let Some(refinement) = self.refinement(&TREE, path.len()) else { return path };
        // The more points, the fewer hyperplanes pass an edge, and the fewer of them are light.
        let growth = (self.len as f64 / USUAL_SIZE as f64).sqrt().clamp(1.0, MAX_GROWTH);
        let pool_size = ((refinement.pool_size as f64 * growth.sqrt()) as usize).min(MAX_POOL);
        let goal = Goal::Profile { cells: &self.singletons(rng), emphasis: growth as f32 };
        Refinement { goal, pool_size, ..refinement }.run(path, &mut Exchanges::default(), rng)
    }

    /// Flags so many points, at most half.
    pub fn sample(&self, count: usize, p: f64, rng: &mut Stream) -> Vec<bool> {
        let cells = self.cells(count, rng);
        if let Space::Full(points, anchors) = &self.space {
            return Balance { points, anchors, p, effort: self.effort }.choose(cells, rng);
        }
        let mut is_chosen = vec![false; self.len];
        cells.iter().for_each(|cell| is_chosen[cell[cell.len() / 2] as usize] = true);
        is_chosen
    }

    fn cells(&self, count: usize, rng: &mut Stream) -> Groups {
        match &self.space {
            Space::Curve(order) => Groups::even(order.clone(), count),
            Space::Full(points, anchors) => {
                let positions = points.all_scaled();
                let planes: Vec<_> =
                    (0..self.len.clamp(256, 8192)).map(|_| anchors.fresh(rng)).collect();
                let (d, seed) = (points.dimension(), rng.random());
                Bisection { d, positions, planes: &planes, is_loose: false, seed }.cells(count)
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
            rounds: [annealing.max(2), if climbs < LEAST_CLIMBS { 0 } else { flattening }],
            climbs,
        })
    }
}
