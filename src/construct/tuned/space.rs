//! The points as the search sees them.

use rand::RngExt;

use super::group_list::GroupList;
use crate::error::Result;
use crate::geometry::{Frame, Plane, PlaneSampler, PointSet, dot, squared_distance, unit_across};
use crate::support::Stream;

/// The size for which the budgets are stated. Larger sets get less work for each point. It is the size of
/// the inputs in `docs/performance.md`.
pub(super) const REFERENCE_SIZE: usize = 4096;

/// No effort affords a sweep of more points.
const MAX_EXACT: usize = 1 << 17;

pub(crate) struct SearchSpace {
    /// The user's points within their affine hull, for exact sweeps. A piece has none, since only the whole set's figure counts.
    pub exact: Option<PointSet>,
    /// The whitened points. Every hyperplane of the search is in their scaled coordinates.
    pub points: PointSet,
    /// The whitened coordinates, axis by axis.
    pub columns: Vec<Vec<f64>>,
    pub sampler: PlaneSampler,
}

impl SearchSpace {
    pub fn new(given: Option<&PointSet>, frame: &Frame, rng: &mut Stream) -> Result<Self> {
        let points = PointSet::from_binary(frame.dimension(), frame.coordinates())?;
        let mut sampler = PlaneSampler::new(&points, rng);
        sampler.has_tails = frame.is_of_bulk();
        let column = |axis: usize| (0..points.len()).map(|at| points.scaled(at)[axis]).collect();
        let columns = (0..points.dimension()).map(column).collect();
        Ok(Self {
            exact: given.filter(|given| given.len() <= MAX_EXACT).map(PointSet::conditioned),
            points,
            columns,
            sampler,
        })
    }

    /// Whether some points are orders of magnitude further out than most.
    pub fn has_tails(&self) -> bool {
        self.sampler.has_tails
    }

    /// Hyperplanes that each pass close to d random points.
    pub fn random_planes(&self, count: usize, rng: &mut Stream) -> Vec<Plane> {
        (0..count).map(|_| self.sampler.fresh(rng)).collect()
    }

    /// Hyperplanes that each pass through the middles of d short groups. Random ones seldom cross such groups, so
    /// nothing else would show that many of them lie across one thin gap.
    pub fn planes_through_short(
        &self,
        groups: &GroupList,
        count: usize,
        rng: &mut Stream,
    ) -> Vec<Plane> {
        let (d, centroids) = (self.points.dimension(), groups.centroids(&self.points));
        let with_length = |(group, middle): (&[u32], &'_ [f64])| {
            squared_distance(self.points.scaled(group[0] as usize), middle).to_bits()
        };
        let lengths = groups.iter().zip(centroids.chunks(d)).map(with_length);
        let mut order: Vec<(u64, usize)> = lengths.zip(0..).filter(|entry| entry.0 > 0).collect();
        if order.len() < 2 * d {
            return self.random_planes(count, rng);
        }
        order.sort_unstable();
        let least = (2 * d) as f64;
        let plane = |_| {
            // How many groups lie across the gap is unknown, so each order of magnitude is as likely.
            let shortest = (least * libm::pow(order.len() as f64 / least, rng.random())) as usize;
            let mut middle = || -> Plane {
                let centroid = &centroids[d * order[rng.random_range(0..shortest)].1..][..d];
                std::array::from_fn(|axis| centroid.get(axis).copied().unwrap_or(0.0))
            };
            let (origin, mut basis) = (middle(), Vec::new());
            for _ in 1..d {
                let corner = middle();
                let edge = std::array::from_fn(|axis| corner[axis] - origin[axis]);
                basis.push(unit_across(&basis, edge, d));
            }
            let any = |axis| if axis < d { rng.random_range(-1.0..1.0) } else { 0.0 };
            let mut plane = unit_across(&basis, std::array::from_fn(any), d);
            plane[d] = -dot(&plane, &origin);
            plane
        };
        (0..count).map(plane).collect()
    }
}
