//! The exact maximum score over all halfspaces.
//!
//! 1. Rotate a hyperplane about each *axis*, a flat through d − 1 of the points.
//! 2. Update the score as each other point enters or leaves the halfspace.
//! 3. Between two such events, try each way to put the points of the axis inside or outside. Skip
//!    this if it cannot beat the maximum so far.

use super::objective::{Objective, is_crossed};
use crate::geometry::{Pencils, PointSet, all_subsets, separable_subsets};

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

/// The index of the structure with the lowest maximum score; a tie goes to the earlier. The one that
/// leads is swept a batch further, so a poor one costs only a small part of a sweep.
pub(crate) fn lowest(structures: &[Objective], points: &PointSet) -> usize {
    let (pencils, mut swept) = (Pencils::of(points), vec![(0.0_f64, 0); structures.len()]);
    loop {
        let leader = (0..swept.len()).min_by(|&a, &b| swept[a].0.total_cmp(&swept[b].0));
        let leader = leader.unwrap_or(0);
        let (highest, batch) = swept[leader];
        if batch == Pencils::BATCHES {
            return leader;
        }
        swept[leader] = (raise(highest, &structures[leader], points, &pencils, batch), batch + 1);
    }
}

/// The points must span their space.
pub(super) fn max_score(objective: &Objective, points: &PointSet) -> f64 {
    let pencils = Pencils::of(points);
    (0..Pencils::BATCHES).fold(0.0, |highest, at| raise(highest, objective, points, &pencils, at))
}

/// The greater of `highest` and the maximum score in one batch of the pencils.
fn raise(
    mut highest: f64,
    objective: &Objective,
    points: &PointSet,
    pencils: &Pencils,
    batch: usize,
) -> f64 {
    let (mut halfspace, generic) =
        (SweptHalfspace::empty(objective, points.len()), all_subsets(points.dimension() - 1));
    pencils.sweep_batch(points, batch, |pencil| {
        pencil.axis.iter().for_each(|&point| halfspace.set(point, false));
        pencil.events.iter().for_each(|event| halfspace.set(event.point(), event.starts_inside()));
        let slack: f64 = pencil.axis.iter().map(|&point| max_change(objective, point)).sum();
        let mut degenerate = None;
        for event in &pencil.events {
            halfspace.set(event.point(), !event.starts_inside());
            if !event.opens_gap() || halfspace.score() + slack <= highest {
                continue;
            }
            let choices = if pencil.axis.len() < points.dimension() {
                &generic
            } else {
                &*degenerate.get_or_insert_with(|| separable_subsets(points, &pencil.axis))
            };
            for choice in choices {
                pencil.axis.iter().zip(choice).for_each(|(&point, &is)| halfspace.set(point, is));
                highest = highest.max(halfspace.score());
            }
            pencil.axis.iter().for_each(|&point| halfspace.set(point, false));
        }
    });
    highest
}

/// A bound on what one point can add to a score.
fn max_change(objective: &Objective, point: usize) -> f64 {
    match objective {
        Objective::Crossing { memberships, .. } => memberships.get(point).len() as f64,
        // One through the excess, and less than one through its factor.
        Objective::Discrepancy { .. } => 2.0,
    }
}

/// The points in a halfspace, as they enter and leave it.
struct SweptHalfspace<'a> {
    objective: &'a Objective<'a>,
    is_inside: Vec<bool>,
    /// For each group, its points inside.
    by_group: Vec<u32>,
    len: u32,
    /// The groups that are crossed, or the chosen points inside.
    count: u32,
    /// The number of all chosen points, if a halfspace and its complement differ in their scores.
    unbalanced: Option<u32>,
}

impl<'a> SweptHalfspace<'a> {
    fn empty(objective: &'a Objective, n: usize) -> Self {
        let unbalanced = match objective {
            Objective::Discrepancy { is_chosen, share: 0.5, .. } if n % 2 == 1 => {
                Some(is_chosen.iter().filter(|&&is| is).count() as u32)
            }
            _ => None,
        };
        let (is_inside, by_group) = (vec![false; n], vec![0; objective.group_count()]);
        Self { objective, is_inside, by_group, len: 0, count: 0, unbalanced }
    }

    #[inline]
    fn set(&mut self, point: usize, is_inside: bool) {
        let was_inside = std::mem::replace(&mut self.is_inside[point], is_inside);
        let moved = |count: u32| count + u32::from(is_inside) - u32::from(was_inside);
        self.len = moved(self.len);
        match self.objective {
            Objective::Discrepancy { is_chosen, .. } if is_chosen[point] => {
                self.count = moved(self.count)
            }
            Objective::Discrepancy { .. } => {}
            Objective::Crossing { groups, memberships } => {
                for group in memberships.get(point).iter().map(|&group| group as usize) {
                    let (size, before) = (groups.get(group).len() as u32, self.by_group[group]);
                    let crossed = |inside: u32| u32::from(is_crossed(inside, size));
                    self.by_group[group] = moved(before);
                    self.count = self.count + crossed(moved(before)) - crossed(before);
                }
            }
        }
    }

    #[inline]
    fn score(&self) -> f64 {
        let inside = self.objective.score(self.len, self.count);
        self.unbalanced.map_or(inside, |chosen| {
            let outside = self.is_inside.len() as u32 - self.len;
            inside.max(self.objective.score(outside, chosen - self.count))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construct::tuned::group_list::GroupList;
    use crate::families::{Family, Parameters};
    use crate::measure::{Criterion, Referee};
    use crate::structure::{Partition, Sample};

    #[test]
    fn the_highest_score_is_the_referees() {
        for (family, n, d) in [("cube", 90, 2), ("grid", 60, 2), ("grid", 27, 3), ("ball", 21, 4)] {
            let drawn = Family::named(family).unwrap().generate(&Parameters::new(n, d), 1);
            let (points, referee) = (drawn.unwrap().points, Referee::default());
            let groups = GroupList::even((0..n as u32).collect(), n / 3);
            let classes = Partition::from_labels(&(0..n).map(|at| at / 3).collect::<Vec<_>>());
            let crossing = referee.classes(&points, &classes).unwrap().lower as f64;
            assert_eq!(max_score(&Objective::of_groups(&groups, n), &points), crossing, "{family}");

            let is_chosen: Vec<bool> = (0..n).map(|point| point < n / 3).collect();
            let sample = Sample::new((0..n / 3).collect()).unwrap();
            let error = referee.sample(&points, &sample, Criterion::Relative { p: 0.2 }).unwrap();
            let score =
                max_score(&Objective::of_sample(&is_chosen, 0.2), &points) / (0.2 * (n / 3) as f64);
            assert!((score - error.lower).abs() < 1e-9, "{family}: {score}, {error:?}");
        }
    }
}
