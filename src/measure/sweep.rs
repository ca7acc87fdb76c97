//! The exact worst halfspace, by visiting every subset that a hyperplane can cut off.
//!
//! A hyperplane can be moved until it touches d − 1 points without passing any. It then belongs to
//! the *pencil* of all hyperplanes through their flat, the pencil's *axis*.
//!
//! ```text
//!        b       a          The line turns anticlockwise about the axis, the point o,
//!                           and passes c, a and b. Between two such events it cuts
//!     -------o-------       off one subset, with o or without it.
//!   c
//! ```
//!
//! 1. Restrict the points to their affine hull, so that they have full dimension.
//! 2. For each axis, turn the hyperplane half round. Each point that it passes updates the tally.
//! 3. Between two events, bound what the points on the axis could add. Only if that might raise
//!    the profile, try each subset of them that a slight tilt can cut off.
//!
//! That takes about n^d / (d − 1)! steps. [`crate::geometry::pencil`] orders the events exactly.

use super::tally::{Tally, WeightProfile, band};
use crate::geometry::{Pencil, Pencils, PointSet, all_subsets, binomial, separable_subsets};
use crate::support::parallel;

/// What the pencils swept so far have shown.
pub(super) struct Swept {
    pub profile: WeightProfile,
    score: f64,
    /// A separable subset with the highest score.
    pub subset: Vec<bool>,
}

/// A sweep that has not begun.
pub(super) struct Sweep {
    points: PointSet,
    /// `None` if the points all coincide.
    pencils: Option<Pencils>,
    pub steps: f64,
    /// Whether it would be past the limit if no points were copies of others.
    pub needs_copies: bool,
}

impl Sweep {
    /// `None` if it takes more than `max_steps`.
    pub fn within(points: &PointSet, max_steps: f64) -> Option<Self> {
        let points = points.flattened(&points.indices());
        let (n, d) = (points.len(), points.dimension());
        if d == 0 {
            return Some(Self { points, pencils: None, steps: 0.0, needs_copies: false });
        }
        // Near a peak each step tries the 2^(d−1) subsets of the axis, which matters from d = 4 up.
        let (pencils, factor) = (Pencils::of(&points), f64::from(1 << d.saturating_sub(3)));
        let steps =
            (factor * pencils.steps() <= max_steps).then(|| factor * pencils.cost(&points))?;
        let needs_copies = factor * binomial(n, d - 1) * n as f64 > max_steps;
        (steps <= max_steps).then(|| Self {
            points: points.conditioned_on(n),
            pencils: Some(pencils),
            steps,
            needs_copies,
        })
    }

    pub fn run(&self, empty: &dyn SweepLoop) -> Swept {
        let points = &self.points;
        let nothing = || Swept {
            profile: WeightProfile::empty(points.len()),
            score: empty.score(),
            subset: vec![false; points.len()],
        };
        let Some(pencils) = &self.pencils else { return nothing() };
        let usual_subsets = all_subsets(points.dimension() - 1);
        let of_batch = |batch: usize| {
            let (mut swept, mut tally) = (nothing(), empty.for_sweep());
            pencils.sweep_batch(points, batch, |pencil| {
                tally.turn(points, pencil, &usual_subsets, &mut swept)
            });
            swept
        };
        parallel::map(0..Pencils::BATCHES, of_batch)
            .into_iter()
            .reduce(Swept::merge)
            .unwrap_or_else(nothing)
    }
}

/// The part of the sweep that is compiled for each tally.
pub(super) trait SweepLoop: Tally {
    fn for_sweep(&self) -> Box<dyn SweepLoop + '_>;

    /// Steps 2 and 3 for one pencil. `usual_subsets` are those of an axis of just d − 1 points.
    fn turn(
        &mut self,
        points: &PointSet,
        pencil: &Pencil,
        usual_subsets: &[Vec<bool>],
        swept: &mut Swept,
    );
}

impl<T: Tally + Clone> SweepLoop for T {
    fn for_sweep(&self) -> Box<dyn SweepLoop + '_> {
        Box::new(self.clone())
    }

    fn turn(
        &mut self,
        points: &PointSet,
        pencil: &Pencil,
        usual_subsets: &[Vec<bool>],
        swept: &mut Swept,
    ) {
        let Pencil { axis, events, .. } = pencil;
        axis.iter().for_each(|&point| self.set(point, false));
        events.iter().for_each(|event| self.set(event.point(), event.starts_inside()));
        let (max_gain, half) = (self.max_gain(axis), self.subset().point_count() / 2);
        let mut degenerate_subsets = None;
        for event in events {
            self.set(event.point(), !event.starts_inside());
            let lightest = self.subset().len().min(events.len() - self.subset().len());
            let bands = band(lightest)..band((lightest + axis.len()).min(half)) + 1;
            let may_rise = |bound: f64| {
                let in_band = |band: usize| bound.min(self.bound_up_to_weight(1 << band));
                bands.clone().any(|band| swept.profile.would_rise(band, in_band(band)))
            };
            if may_rise(self.score() + max_gain)
                && event.opens_gap()
                && may_rise(self.bound_with(axis))
            {
                let subsets = if axis.len() < points.dimension() {
                    usual_subsets
                } else {
                    degenerate_subsets.get_or_insert_with(|| separable_subsets(points, axis))
                };
                swept.try_axis(axis, subsets, self);
            }
        }
    }
}

impl Swept {
    /// Scores the tally with each of these subsets of the axis, and leaves the axis outside.
    fn try_axis(&mut self, axis: &[usize], subsets: &[Vec<bool>], tally: &mut impl Tally) {
        for subset in subsets {
            for (&point, &is_inside) in axis.iter().zip(subset) {
                if tally.subset().flags()[point] != is_inside {
                    tally.flip(point);
                }
            }
            if self.profile.offer(tally.score(), tally.subset().weight())
                && tally.score() > self.score
            {
                self.score = tally.score();
                self.subset.copy_from_slice(tally.subset().flags());
            }
        }
        axis.iter().for_each(|&point| tally.set(point, false));
    }

    /// Ties go to the earlier batch, so the result does not depend on the threads.
    fn merge(mut self, later: Self) -> Self {
        for (score, weight) in later.profile.peaks() {
            self.profile.offer(score, weight);
        }
        if later.score > self.score {
            (self.score, self.subset) = (later.score, later.subset);
        }
        self
    }
}
