//! The exact maximum score over all halfspaces.
//!
//! The copies of a point move together, as one *site*.
//!
//! 1. Rotate a hyperplane about each *axis*, a flat through d − 1 of the points.
//! 2. Update the score as each other point enters or leaves the halfspace.
//! 3. Between two such events, try each way to put the points of the axis inside or outside. Skip
//!    this if it cannot beat the maximum so far.

use super::objective::{Objective, is_crossed};
use crate::construct::tuned::group_list::GroupList;
use crate::geometry::{Pencil, Pencils, PointSet, separable_subsets};
use crate::support::sorting;

/// The steps that a sweep may take at unit effort: 2,000 points in the plane, or 200 in d = 3. It is set by
/// the time that a sweep takes.
pub(super) const STEPS: f64 = 4e6;

/// Whether a sweep takes at most so many steps. The points must span their space.
pub(super) fn is_affordable(points: &PointSet, steps: f64) -> bool {
    let n = points.len() as f64;
    let subsets = f64::from(1 << points.dimension().saturating_sub(3));
    n * n <= steps && Pencils::of(points).cost(points) * subsets <= steps
}

/// The points within their affine hull, if they are a *small* set: one on which structures are
/// compared exactly. On copies of one point there is nothing to compare.
pub(crate) fn small(points: &PointSet) -> Option<PointSet> {
    let is_few = points.len() as f64 <= STEPS.sqrt();
    let flattened = is_few.then(|| points.conditioned());
    flattened.filter(|points| points.dimension() > 0 && is_affordable(points, STEPS))
}

/// The index of the structure with the lowest maximum score; a tie goes to the earlier.
pub(crate) fn lowest(structures: &[Objective], points: &PointSet) -> usize {
    lowest_given(None, structures, points).0
}

/// The same with that score, if that of the first structure may be known. The one that leads is swept a batch further,
/// so a poor one costs only a small part of a sweep. The points must span their space.
pub(super) fn lowest_given(
    first: Option<f64>,
    structures: &[Objective],
    points: &PointSet,
) -> (usize, f64) {
    let order = points.sorted();
    let copies = Vec::from_iter(order.chunk_by(|&a, &b| points.compare(a, b).is_eq()));
    let sites = points.select(&Vec::from_iter(copies.iter().map(|copies| copies[0])));
    let pencils = Pencils::of(&sites);
    let mut halfspaces =
        Vec::from_iter(structures.iter().map(|it| SweptHalfspace::empty(it, &copies)));
    let mut swept = vec![(0.0_f64, 0); structures.len()];
    swept[0] = first.map_or(swept[0], |score| (score, Pencils::BATCHES));
    loop {
        let leader = (0..swept.len()).min_by(|&a, &b| swept[a].0.total_cmp(&swept[b].0));
        let leader = leader.unwrap_or(0);
        let (highest, batch) = &mut swept[leader];
        if *batch == Pencils::BATCHES {
            return (leader, *highest);
        }
        pencils.sweep_batch(&sites, *batch, |pencil| {
            halfspaces[leader].raise(highest, &sites, pencil)
        });
        *batch += 1;
    }
}

/// The sites in a halfspace, as they enter and leave it.
struct SweptHalfspace<'a> {
    objective: &'a Objective<'a>,
    /// For each site, its points and its chosen points.
    weights: Vec<[u32; 2]>,
    /// For each site, its groups.
    memberships: GroupList,
    /// For each group, its sites, and those of them inside.
    by_group: Vec<[u32; 2]>,
    is_inside: Vec<bool>,
    len: u32,
    /// The groups that are crossed, or the chosen points inside.
    count: u32,
    /// The numbers of all points and all chosen points, if a halfspace and its complement differ in their scores.
    unbalanced: Option<[u32; 2]>,
}

impl<'a> SweptHalfspace<'a> {
    /// `copies` has the points of each site.
    fn empty(objective: &'a Objective, copies: &[&[usize]]) -> Self {
        let (mut weights, mut groups) = (Vec::new(), vec![Vec::new(); copies.len()]);
        for (points, own) in copies.iter().zip(&mut groups) {
            let mut chosen = 0;
            for &point in *points {
                match objective {
                    Objective::Crossing { memberships, .. } => own.extend(memberships.get(point)),
                    Objective::Discrepancy { is_chosen, .. } => {
                        chosen += u32::from(is_chosen[point])
                    }
                }
            }
            weights.push([points.len() as u32, chosen]);
        }
        let memberships = GroupList::collect(groups.into_iter().map(sorting::distinct));
        let mut by_group = vec![[0; 2]; objective.group_count()];
        memberships.members.iter().for_each(|&group| by_group[group as usize][0] += 1);
        let totals = [0, 1].map(|at| weights.iter().map(|weight| weight[at]).sum::<u32>());
        let is_halved = matches!(objective, Objective::Discrepancy { share: 0.5, .. });
        let unbalanced = (is_halved && totals[0] % 2 == 1).then_some(totals);
        let is_inside = vec![false; copies.len()];
        Self { objective, weights, memberships, by_group, is_inside, len: 0, count: 0, unbalanced }
    }

    /// Raises `highest` to the maximum score in one pencil.
    fn raise(&mut self, highest: &mut f64, sites: &PointSet, pencil: &Pencil) {
        let axis = &pencil.axis;
        axis.iter().for_each(|&site| self.set(site, false));
        pencil.events.iter().for_each(|event| self.set(event.point(), event.starts_inside()));
        let slack: f64 = axis.iter().map(|&site| self.max_change(site)).sum();
        let mut degenerate = None;
        for event in &pencil.events {
            self.set(event.point(), !event.starts_inside());
            if !event.opens_gap() || self.score() + slack <= *highest {
                continue;
            }
            if axis.len() < sites.dimension() {
                // In Gray's order, each subset differs from the last in one site. The last one is empty again.
                for step in 1_usize..=1 << axis.len() {
                    *highest = highest.max(self.score());
                    if let Some(&site) = axis.get(step.trailing_zeros() as usize).or(axis.last()) {
                        self.set(site, !self.is_inside[site]);
                    }
                }
                continue;
            }
            for choice in &*degenerate.get_or_insert_with(|| separable_subsets(sites, axis)) {
                axis.iter().zip(choice).for_each(|(&site, &is)| self.set(site, is));
                *highest = highest.max(self.score());
            }
            axis.iter().for_each(|&site| self.set(site, false));
        }
    }

    /// A bound on what one site can add to a score.
    fn max_change(&self, site: usize) -> f64 {
        const ROUNDING: f64 = 1e-9;
        let [points, chosen] = self.weights[site];
        match self.objective {
            Objective::Crossing { .. } => self.memberships.get(site).len() as f64,
            Objective::Discrepancy { p: 0.5, .. } => {
                self.objective.score(points, chosen) + ROUNDING
            }
            // For each point, one through the excess, and less than one through its factor.
            Objective::Discrepancy { .. } => 2.0 * f64::from(points),
        }
    }

    #[inline]
    fn set(&mut self, site: usize, is_inside: bool) {
        let was_inside = std::mem::replace(&mut self.is_inside[site], is_inside);
        let moved =
            |count: u32, by: u32| count + by * u32::from(is_inside) - by * u32::from(was_inside);
        let [points, chosen] = self.weights[site];
        (self.len, self.count) = (moved(self.len, points), moved(self.count, chosen));
        for &group in self.memberships.get(site) {
            let [size, inside] = &mut self.by_group[group as usize];
            let before = u32::from(is_crossed(*inside, *size));
            *inside = moved(*inside, 1);
            self.count = self.count + u32::from(is_crossed(*inside, *size)) - before;
        }
    }

    #[inline]
    fn score(&self) -> f64 {
        let inside = self.objective.score(self.len, self.count);
        self.unbalanced.map_or(inside, |[points, chosen]| {
            inside.max(self.objective.score(points - self.len, chosen - self.count))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::{Family, Parameters};
    use crate::measure::{Criterion, Referee};
    use crate::structure::{Coloring, Partition, Sample};

    #[test]
    fn the_highest_score_is_the_referees() {
        let max_score =
            |objective: Objective, points: &PointSet| lowest_given(None, &[objective], points).1;
        let families =
            [("cube", 90, 2), ("grid", 60, 2), ("grid", 27, 3), ("ball", 21, 4), ("cube", 15, 5)];
        for ((family, n, d), has_copies) in
            families.into_iter().flat_map(|case| [(case, false), (case, true)])
        {
            let drawn = Family::named(family).unwrap().generate(&Parameters::new(n, d), 1);
            let source = |at: usize| if has_copies && at % 4 < 2 { at % 3 } else { at };
            let points =
                drawn.unwrap().points.select(&Vec::from_iter((0..n).map(source))).conditioned();
            let referee = Referee::default();
            let groups = GroupList::even((0..n as u32).collect(), n / 3);
            let classes = Partition::from_labels(&(0..n).map(|at| at / 3).collect::<Vec<_>>());
            let crossing = referee.classes(&points, &classes).unwrap().lower as f64;
            assert_eq!(max_score(Objective::of_groups(&groups, n), &points), crossing, "{family}");

            let is_chosen: Vec<bool> = (0..n).map(|point| point < n / 3).collect();
            let sample = Sample::new((0..n / 3).collect()).unwrap();
            for (p, criterion, unit) in
                [(0.2, Criterion::Relative { p: 0.2 }, 0.2), (0.5, Criterion::Additive, 1.0)]
            {
                let error = referee.sample(&points, &sample, criterion).unwrap();
                let score = max_score(Objective::of_sample(&is_chosen, p), &points)
                    / (unit * (n / 3) as f64);
                assert!((score - error.lower).abs() < 1e-9, "{family}: {score}, {error:?}");
            }
            if n % 2 == 1 {
                let colors =
                    Coloring::new(is_chosen.iter().map(|&is| if is { 1 } else { -1 }).collect())
                        .unwrap();
                let discrepancy = referee.colors(&points, &colors).unwrap().lower as f64;
                assert_eq!(
                    2.0 * max_score(Objective::of_coloring(&is_chosen), &points),
                    discrepancy,
                    "{family}"
                );
            }
        }
    }
}
