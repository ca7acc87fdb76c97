//! All the pencils of a point set: how many there are, what they cost, and sweeping each once.

use crate::geometry::{Bulk, Pencil, PointSet};
use crate::support::{checkpoint, random};

/// The choices of pivots whose pencils together reach every separable subset.
pub(crate) struct Pencils {
    /// The first point at each position.
    sites: Vec<usize>,
    pivot_count: usize,
    point_count: usize,
}

impl Pencils {
    /// The pencils are dealt into this many batches whatever the number of threads, so that work
    /// done batch by batch gives the same result on every machine.
    pub const BATCHES: usize = 32;

    /// For a full-dimensional set of dimension 1 or more.
    pub fn of(points: &PointSet) -> Self {
        Self {
            sites: points.sites(),
            pivot_count: points.dimension() - 1,
            point_count: points.len(),
        }
    }

    pub fn count(&self) -> f64 {
        binomial(self.sites.len(), self.pivot_count)
    }

    /// The most ways in which a hyperplane can split the points in two (Cover, 1965). Points in
    /// general position have just so many.
    pub fn subset_bound(&self) -> f64 {
        (1..=self.pivot_count + 1).map(|k| binomial(self.sites.len() - 1, k).round()).sum()
    }

    /// The events of all the sweeps together: about n^d / (d − 1)!.
    pub fn steps(&self) -> f64 {
        self.count() * self.point_count as f64
    }

    /// The time of all the sweeps, in ordinary steps. Far points can leave most events to big
    /// integers, so for a set that has any, a few pencils are tried first.
    pub fn cost(&self, points: &PointSet) -> f64 {
        const TRIALS: usize = 4;
        /// An event that needs big integers takes as long as this many ordinary ones.
        const HARD_EVENT: f64 = 64.0;
        if self.pivot_count == 0 || !Bulk::of(points).has_far_points {
            return self.steps();
        }
        let (mut pencil, mut rng) = (Pencil::default(), random::stream(0, "pencils"));
        let hard_events = |_| {
            let chosen = random::distinct(self.sites.len(), self.pivot_count, &mut rng);
            pencil.hard_events = 0;
            pencil.sweep(points, &chosen.iter().map(|&at| self.sites[at]).collect::<Vec<_>>());
            pencil.hard_events
        };
        let fewest = (0..TRIALS).map(hard_events).min().unwrap_or(0);
        self.steps() * (1.0 + HARD_EVENT * (fewest as f64 / self.point_count as f64).min(1.0))
    }

    /// Sweeps each pencil of one batch.
    pub fn sweep_batch(&self, points: &PointSet, batch: usize, mut visit: impl FnMut(&Pencil)) {
        self.sweep_batch_dyn(points, batch, &mut visit);
    }

    /// Sweeps one batch. It is compiled once for all callers.
    fn sweep_batch_dyn(&self, points: &PointSet, batch: usize, visit: &mut dyn FnMut(&Pencil)) {
        let mut pencil = Pencil::default();
        self.pivots_of_batch(batch, &mut |pivots| {
            if pencil.sweep_once(points, pivots) {
                visit(&pencil);
            }
        });
    }

    /// Visits the choices of pivots in one batch.
    pub fn pivots_of_batch(&self, batch: usize, visit: &mut dyn FnMut(&[usize])) {
        let mut turns = 0..;
        for_each_choice(&self.sites, self.pivot_count, &mut Vec::new(), &mut |pivots| {
            if turns.next().is_some_and(|turn| turn % Self::BATCHES == batch) {
                visit(pivots);
                checkpoint();
            }
        });
    }

    /// Sweeps every pencil on this thread.
    pub fn sweep_all(&self, points: &PointSet, mut visit: impl FnMut(&Pencil)) {
        (0..Self::BATCHES).for_each(|batch| self.sweep_batch_dyn(points, batch, &mut visit));
    }
}

pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).map(|i| n.saturating_sub(i) as f64 / (i + 1) as f64).product()
}

/// Visits `chosen` extended by each ascending choice of `count` items.
pub(crate) fn for_each_choice(
    items: &[usize],
    count: usize,
    chosen: &mut Vec<usize>,
    visit: &mut impl FnMut(&[usize]),
) {
    if count == 0 {
        return visit(chosen);
    }
    for (place, &item) in items.iter().enumerate() {
        chosen.push(item);
        for_each_choice(&items[place + 1..], count - 1, chosen, visit);
        chosen.pop();
    }
}
