//! Scores that depend only on how many points, and how many draws of them, a halfspace holds.

use rand::RngExt;

use super::Referee;
use super::referee::Worst;
use super::tally::{Mass, Part, Subset, Tally};
use crate::error::Result;
use crate::geometry::PointSet;
use crate::random::Stream;

/// Which of a hyperplane's two halfspaces count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Either,
    Lighter,
}

impl Referee {
    /// The largest `value(points in H, draws in H)`. Along either argument, and along both at once,
    /// the value must have no peak between two troughs. It is expected to be largest near the share `focus` of the points.
    pub(super) fn worst_for_draws(
        &self,
        points: &PointSet,
        draws: &[usize],
        focus: f64,
        side: Side,
        value: impl Fn(f64, f64) -> f64 + Sync,
    ) -> Result<Worst> {
        let mut repeats = vec![0; points.len()];
        draws.iter().for_each(|&point| repeats[point] += 1);
        let (subset, repeats, value) = (Subset::empty(points.len()), &repeats, &value);
        self.worst(
            points,
            &DrawTally { subset, repeats, draws: draws.len(), drawn_inside: 0, focus, side, value },
        )
    }
}

/// A subset of the points and the draws that fall in it.
#[derive(Clone)]
struct DrawTally<'a, F> {
    subset: Subset,
    /// How often each point was drawn.
    repeats: &'a [usize],
    draws: usize,
    drawn_inside: usize,
    focus: f64,
    side: Side,
    value: F,
}

impl<F: Fn(f64, f64) -> f64> DrawTally<'_, F> {
    /// The worse of a subset and its complement, since the referee visits only one of the two.
    #[inline]
    fn either_side(&self, inside: usize, drawn: usize) -> f64 {
        let (outside, undrawn) = (self.repeats.len() - inside, self.draws - drawn);
        (self.value)(inside as f64, drawn as f64).max((self.value)(outside as f64, undrawn as f64))
    }
}

impl<F: Fn(f64, f64) -> f64 + Clone + Send + Sync> Tally for DrawTally<'_, F> {
    #[inline]
    fn subset(&self) -> &Subset {
        &self.subset
    }

    #[inline]
    fn set(&mut self, point: usize, is_inside: bool) {
        let (was_inside, repeats) = (self.subset.set(point, is_inside), self.repeats[point]);
        self.drawn_inside = self.drawn_inside + repeats * usize::from(is_inside)
            - repeats * usize::from(was_inside);
    }

    #[inline]
    fn score(&self) -> f64 {
        let (inside, drawn) = (self.subset.len(), self.drawn_inside);
        let outside = self.repeats.len() - inside;
        match self.side {
            Side::Lighter if inside < outside => (self.value)(inside as f64, drawn as f64),
            Side::Lighter if outside < inside => {
                (self.value)(outside as f64, (self.draws - drawn) as f64)
            }
            _ => self.either_side(inside, drawn),
        }
    }

    /// The value is largest at a corner of the box of counts that the free points span.
    #[inline]
    fn ceiling_with(&self, free: &[usize]) -> f64 {
        let (inside, drawn) = (self.subset.len(), self.drawn_inside);
        let more: usize = free.iter().map(|&point| self.repeats[point]).sum();
        let at = |inside: usize| {
            self.either_side(inside, drawn).max(self.either_side(inside, drawn + more))
        };
        at(inside).max(at(inside + free.len()))
    }

    fn prefers_complement(&self) -> bool {
        (self.value)(self.subset.len() as f64, self.drawn_inside as f64) < self.score()
    }

    fn parts(&self, _: &PointSet) -> Option<Vec<Part>> {
        let part = |(point, &repeats): (usize, &usize)| {
            let mass = *[Mass::PLAIN, Mass::DRAWN].get(repeats)?;
            (self.side == Side::Either).then(|| Part { members: vec![point], mass })
        };
        self.repeats.iter().enumerate().map(part).collect()
    }

    /// The value is largest at a corner of the box of counts.
    #[inline]
    fn ceiling_between(&self, below: Mass, reached: Mass) -> f64 {
        let at = |plain: Mass, drawn: Mass| {
            self.either_side((plain.plain() + drawn.drawn()) as usize, drawn.drawn() as usize)
        };
        at(below, below).max(at(below, reached)).max(at(reached, below)).max(at(reached, reached))
    }

    fn features(&self) -> usize {
        self.draws
    }

    /// The change that one draw makes at the focus, or else one point.
    fn step(&self) -> f64 {
        let (x, s) = (self.focus * self.repeats.len() as f64, self.focus * self.draws as f64);
        let change = |dx: f64, ds: f64| ((self.value)(x + dx, s + ds) - (self.value)(x, s)).abs();
        Some(change(0.0, 1.0)).filter(|&step| step > 0.0).unwrap_or_else(|| change(1.0, 0.0))
    }

    /// From half the focus up, evenly on a logarithmic scale.
    fn start_weight(&self, rng: &mut Stream) -> usize {
        (self.repeats.len() as f64 / 2.0 * libm::pow(self.focus, rng.random())) as usize
    }
}
