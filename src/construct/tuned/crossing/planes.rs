//! The test set of points: the hyperplanes that a structure is improved against.
//!
//! The paper's test set (Lemma 4.5) is fixed, and provably stands for all hyperplanes. This one is
//! random, and `halfspaces.rs` keeps moving it to where the structure is weak.

use super::budget::Budget;
use super::region::LocalRegion;
use super::scores::{ScoreTable, add_at};
use super::sieve::{Sieve, TOGETHER};
use crate::construct::tuned::bisection;
use crate::construct::tuned::group_list::GroupList;
use crate::construct::tuned::kernels::{BLOCK, CountRule};
use crate::construct::tuned::space::SearchSpace;
use crate::geometry::Plane;
use crate::support::{Stream, checkpoint, parallel};

pub(super) struct TestPlanes<'a> {
    pub space: &'a SearchSpace,
    /// A column for each coefficient, with an entry for each place of `scores`.
    pub columns: Vec<Vec<f64>>,
    pub scores: ScoreTable,
    /// The structure that is scored, with each group in one region. Every round cuts it anew.
    pub regions: Vec<GroupList>,
    /// Regions in which each point is a group, for counting the points below a shallow hyperplane.
    point_regions: Vec<GroupList>,
}

impl<'a> TestPlanes<'a> {
    /// Every place starts with the zero hyperplane, which crosses nothing.
    pub fn new(space: &'a SearchSpace, budget: &Budget, rng: &mut Stream) -> Self {
        /// The points in each of the cells that serve to count the points below a hyperplane. Set by trial; its effect
        /// is unmeasured.
        const REGION_SIZE: usize = 256;
        let mut point_regions = Vec::new();
        if budget.shallow > 0 {
            let cells =
                bisection::of_points(space, space.points.len().div_ceil(REGION_SIZE), 1.0, rng);
            point_regions.extend(cells.iter().map(|cell| GroupList::collect(cell.chunks(1))));
        }
        let scores = ScoreTable::new(budget);
        let columns = vec![vec![0.0; scores.peaks.end]; space.points.dimension() + 1];
        Self { space, columns, scores, regions: Vec::new(), point_regions }
    }

    pub fn plane(&self, place: usize) -> Plane {
        std::array::from_fn(|axis| self.columns.get(axis).map_or(0.0, |column| column[place]))
    }

    /// Puts hyperplanes in these places, which ascend, and scores them.
    pub fn replace(&mut self, places: &[usize], planes: &[Plane]) {
        for (axis, column) in self.columns.iter_mut().enumerate() {
            places.iter().zip(planes).for_each(|(&place, plane)| column[place] = plane[axis]);
        }
        let counts = self.count(&self.regions, planes, CountRule::Crossed);
        places.iter().zip(counts).for_each(|(&place, count)| self.scores.crossings[place] = count);
        let [first, last] = [self.scores.shallow.start, self.scores.shallow.end]
            .map(|border| places.partition_point(|&place| place < border));
        let below = self.count(&self.point_regions, &planes[first..last], CountRule::Below);
        for (&place, below) in places[first..last].iter().zip(below) {
            self.scores.set_band(place, below as usize, self.space.points.len());
        }
    }

    /// Each hyperplane's count over the groups of all the regions.
    fn count(&self, regions: &[GroupList], planes: &[Plane], rule: CountRule) -> Vec<i32> {
        if planes.is_empty() {
            return Vec::new();
        }
        let size = planes.len().next_multiple_of(BLOCK);
        let column = |axis: usize| {
            (0..size).map(|at| planes.get(at).map_or(0.0, |plane| plane[axis])).collect()
        };
        let columns: Vec<Vec<f64>> = (0..self.columns.len()).map(column).collect();
        let sieve = (rule == CountRule::Crossed).then(|| Sieve::new(&columns));
        // The sums are of integers, so they do not depend on how the regions are shared out.
        let chunks = regions.chunks(regions.len().div_ceil(4 * rayon::current_num_threads()));
        let subtotals = parallel::map(chunks, |regions| {
            let mut totals = vec![0; size];
            let local = |regions: &[GroupList]| {
                checkpoint();
                let whole = |groups: &GroupList| {
                    LocalRegion::new(self.space, groups.clone(), &columns, rule)
                };
                match &sieve {
                    Some(sieve) => sieve.regions(self.space, regions.to_vec(), &columns),
                    None => regions.iter().map(whole).collect(),
                }
            };
            for region in regions.chunks(TOGETHER).flat_map(local) {
                let counts = region.count(&region.groups.iter().collect::<Vec<_>>(), &[]);
                add_at(&mut totals, &region.places, &counts);
                for (total, &is_above) in totals.iter_mut().zip(&region.passes_above) {
                    *total += i32::from(is_above) * region.groups.len() as i32;
                }
            }
            totals
        });
        let mut totals = vec![0; size];
        for subtotal in subtotals {
            totals.iter_mut().zip(subtotal).for_each(|(total, count)| *total += count);
        }
        totals
    }
}
