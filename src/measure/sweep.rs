//! The exact crossing number: every separable subset, by rotational sweeps.

use rayon::prelude::*;

use super::tally::{Groups, Peaks, Tally, band};
use crate::geometry::PointSet;
use crate::geometry::pencil::{Pencil, Pencils};
use crate::geometry::separation::{all_subsets, separable_subsets};

pub(super) struct Swept {
    pub peaks: Peaks,
    pub crossing: usize,
    /// A separable subset that splits that many groups.
    pub subset: Vec<bool>,
}

/// Sweeps all pencils, unless that takes more than `max_steps`.
pub(super) fn sweep(points: &PointSet, groups: &Groups, max_steps: f64) -> Option<Swept> {
    let points = points.flattened(&points.indices());
    let d = points.dimension();
    let nothing = || Swept {
        peaks: Peaks::none(points.len()),
        crossing: 0,
        subset: vec![false; points.len()],
    };
    if d == 0 {
        return Some(nothing());
    }
    let pencils = Pencils::of(&points);
    // Near a peak each step tries the 2^(d−1) subsets of the pivots; that tells from d = 4 up.
    if pencils.steps() * f64::from(1 << d.saturating_sub(3)) > max_steps {
        return None;
    }
    let generic_subsets = all_subsets(d - 1);
    let of_batch = |batch: usize| {
        let (mut swept, mut tally) = (nothing(), Tally::empty(groups));
        pencils.sweep_batch(&points, batch, |pencil| {
            let mut special_subsets = None;
            swept.turn(pencil, groups, &mut tally, |swept, tally| {
                let subsets = match pencil.axis.len() < d {
                    true => &generic_subsets,
                    false => special_subsets
                        .get_or_insert_with(|| separable_subsets(&points, &pencil.axis)),
                };
                swept.try_axis(&pencil.axis, subsets, tally);
            });
        });
        swept
    };
    (0..Pencils::BATCHES).into_par_iter().map(of_batch).reduce_with(Swept::merge)
}

impl Swept {
    /// Turns through the pencil with its axis outside, and calls `inspect` wherever the points
    /// on the axis might lift the crossing to a new peak.
    fn turn<'a>(
        &mut self,
        pencil: &Pencil,
        groups: &Groups,
        tally: &mut Tally<'a>,
        mut inspect: impl FnMut(&mut Self, &mut Tally<'a>),
    ) {
        pencil.axis.iter().for_each(|&point| tally.set(point, false));
        pencil.events.iter().for_each(|event| tally.set(event.point(), event.starts_inside()));
        let slack: usize = pencil.axis.iter().map(|&point| groups.of(point).len()).sum();
        let (off_axis, half) = (pencil.events.len(), groups.point_count() / 2);
        for event in &pencil.events {
            tally.set(event.point(), !event.starts_inside());
            let lightest = tally.inside().min(off_axis - tally.inside());
            let bands = band(lightest)..band((lightest + pencil.axis.len()).min(half)) + 1;
            let may_rise = |ceiling: usize| {
                let capped = |band: usize| ceiling.min(groups.splittable_in(band));
                bands.clone().any(|band| self.peaks.would_rise(band, capped(band)))
            };
            if may_rise(tally.crossing() + slack)
                && event.opens_gap()
                && may_rise(tally.ceiling_with(&pencil.axis))
            {
                inspect(self, tally);
            }
        }
    }

    fn try_axis(&mut self, axis: &[usize], subsets: &[Vec<bool>], tally: &mut Tally) {
        for subset in subsets {
            for (&point, &is_inside) in axis.iter().zip(subset) {
                if tally.subset()[point] != is_inside {
                    tally.flip(point);
                }
            }
            if self.peaks.offer(tally.crossing(), tally.weight())
                && tally.crossing() > self.crossing
            {
                self.crossing = tally.crossing();
                self.subset.copy_from_slice(tally.subset());
            }
        }
        axis.iter().for_each(|&point| tally.set(point, false));
    }

    /// Ties go to the earlier batch, so the result ignores the schedule.
    fn merge(mut self, later: Self) -> Self {
        for &(crossing, weight) in later.peaks.0.iter().flatten() {
            self.peaks.offer(crossing, weight);
        }
        if later.crossing > self.crossing {
            (self.crossing, self.subset) = (later.crossing, later.subset);
        }
        self
    }
}
