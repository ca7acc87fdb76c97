//! The hyperplanes that a structure is improved against, with the score of each.

use std::ops::Range;

use rayon::prelude::*;

use super::bits::BLOCK;
use super::bundle::Rule;
use super::groups::Groups;
use super::region::Region;
use crate::geometry::PointSet;
use crate::geometry::anchors::Plane;

/// What is to be kept small. Where there are `cells`, they hold each point as a group of its own.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    /// The crossing number.
    Crossing,
    /// The same, and besides it the crossing in each band of weights.
    Profile { cells: &'a [Groups] },
    /// The excess of the counted points in a halfspace over their share of it, divided by the
    /// larger of p and the halfspace's share of all points.
    Balance { p: f64, cells: &'a [Groups] },
}

/// Hyperplanes are weighed against the others of their tier. Past these two come the bands.
pub(super) const ORDINARY: u8 = 0;
pub(super) const PEAK: u8 = 1;

pub(super) struct Pool<'a> {
    pub points: &'a PointSet,
    pub goal: Goal<'a>,
    /// The places of ordinary hyperplanes, of light ones, and of those that a climb has reached.
    pub sections: [Range<usize>; 3],
    /// A column for each coefficient, in whole blocks.
    pub columns: Vec<Vec<f64>>,
    pub tiers: Vec<u8>,
    counts: Vec<i32>,
    /// The score is |count − expected| × factor.
    pub expected: Vec<f32>,
    pub factors: Vec<f32>,
}

impl<'a> Pool<'a> {
    /// Room for about so many hyperplanes. An empty place holds one that meets nothing.
    pub fn new(points: &'a PointSet, goal: Goal<'a>, size: usize) -> Self {
        let (light, peaks) = match goal {
            Goal::Crossing => (0, size / 16),
            Goal::Profile { .. } => (size / 4, size / 32),
            // A peak that is forgotten comes back, since flattening it cost something.
            Goal::Balance { .. } => (0, size / 8),
        };
        let mut end = 0;
        let sections = [size, light, peaks].map(|length| {
            let start = end;
            end += length.next_multiple_of(BLOCK);
            start..end
        });
        let mut tiers = vec![ORDINARY; end];
        tiers[sections[2].clone()].fill(PEAK);
        let columns = vec![vec![0.0; end]; points.dimension() + 1];
        let (counts, expected, factors) = (vec![0; end], vec![0.0; end], vec![1.0; end]);
        Self { points, goal, sections, columns, tiers, counts, expected, factors }
    }

    /// The ordinary places that may be given to others. The first quarter always stays.
    pub fn renewable(&self) -> Range<usize> {
        self.sections[0].end / 4..self.sections[0].end
    }

    pub fn rule(&self) -> Rule {
        if let Goal::Balance { .. } = self.goal { Rule::Below } else { Rule::Crossed }
    }

    pub fn plane(&self, index: usize) -> Plane {
        std::array::from_fn(|axis| self.columns.get(axis).map_or(0.0, |column| column[index]))
    }

    #[inline]
    pub fn excess(&self, index: usize) -> f32 {
        self.counts[index] as f32 - self.expected[index]
    }

    pub fn scores(&self) -> Vec<f32> {
        let parts = self.counts.iter().zip(&self.expected).zip(&self.factors);
        parts.map(|((&count, expected), factor)| (count as f32 - expected).abs() * factor).collect()
    }

    pub fn add(&mut self, planes: &[u32], changes: &[i32]) {
        planes.iter().zip(changes).for_each(|(&at, change)| self.counts[at as usize] += change);
    }

    /// Puts hyperplanes in places, which ascend by section. `regions` hold each group once.
    pub fn replace(&mut self, places: &[usize], planes: &[Plane], regions: &[Groups]) {
        for (axis, column) in self.columns.iter_mut().enumerate() {
            places.iter().zip(planes).for_each(|(&place, plane)| column[place] = plane[axis]);
        }
        let counts = count_all(self.points, regions, planes, self.rule());
        places.iter().zip(counts).for_each(|(&place, count)| self.counts[place] = count);
        let n = self.points.len();
        match self.goal {
            Goal::Crossing => {}
            Goal::Profile { cells } => {
                let [first, last] =
                    [0, 1].map(|own| places.partition_point(|at| *at < self.sections[own].end));
                let below = count_all(self.points, cells, &planes[first..last], Rule::Below);
                for (&place, below) in places[first..last].iter().zip(below) {
                    let weight = (below as usize).min(n - below as usize);
                    let band = PEAK + 1 + weight.next_power_of_two().ilog2() as u8;
                    self.tiers[place] = if 8 * weight <= n { band } else { ORDINARY };
                }
            }
            Goal::Balance { p, cells } => {
                let chosen: usize = regions.iter().map(|own| own.counted).sum();
                for (&place, below) in
                    places.iter().zip(count_all(self.points, cells, planes, Rule::Below))
                {
                    let share = f64::from(below) / n as f64;
                    self.expected[place] = (share * chosen as f64) as f32;
                    self.factors[place] = relative_factor(p, share) as f32;
                }
            }
        }
    }
}

/// What an excess counts for in a halfspace with this share of the points.
#[inline]
pub(super) fn relative_factor(p: f64, share: f64) -> f64 {
    p / share.min(1.0 - share).max(p)
}

/// Each hyperplane's count over all the regions.
fn count_all(points: &PointSet, regions: &[Groups], planes: &[Plane], rule: Rule) -> Vec<i32> {
    let size = planes.len().next_multiple_of(BLOCK);
    let column =
        |axis: usize| (0..size).map(|at| planes.get(at).map_or(0.0, |own| own[axis])).collect();
    let columns: Vec<Vec<f64>> = (0..=points.dimension()).map(column).collect();
    let add_region = |mut totals: Vec<i32>, groups: &Groups| {
        let region = Region::new(points, groups.clone(), &columns, rule);
        let counts =
            region.count(&region.groups.iter().take(groups.counted).collect::<Vec<_>>(), &[]);
        region.planes.iter().zip(counts).for_each(|(&at, count)| totals[at as usize] += count);
        let whole = totals.iter_mut().zip(&region.is_over);
        whole.for_each(|(total, &is_over)| *total += i32::from(is_over) * groups.counted as i32);
        totals
    };
    let add = |a: Vec<i32>, b: Vec<i32>| a.into_iter().zip(b).map(|(a, b)| a + b).collect();
    let regions = regions.par_iter().filter(|_| size > 0);
    regions.fold(|| vec![0; size], add_region).reduce(|| vec![0; size], add)
}
