//! Proved upper bounds on the worst score, overall and in each band of weights, by branch and bound.
//!
//! A proof is the cheaper, the further its limits are above the best scores known. That distance is its
//! *slack*, and comes in *rungs*. On rung 0 there is none, and the figures are exact.
//!
//! 1. Cut the space of hyperplanes into cells of like size, the *tiles*, and shuffle them.
//! 2. Find the lowest rung that a few tiles can afford with their share of the steps. If the bands are what
//!    keeps it high, give the overall score a lower rung of its own.
//!    If that is high too, let a coarser proof try for a better overall bound, with most of the steps.
//! 3. Descend into one batch of tiles after another, as [`descent`](super::descent) describes. Whenever those so
//!    far show that the steps will not suffice, go up a rung.
//! 4. With the steps that are left, bring the worst tiles down, one rung at a time.
//!
//! A hyperplane that passes a limit is found on the way, and raises the best score known.

use super::aim::{Aim, Budget, Findings};
use super::cell::Cell;
use super::subdivision::Subdivision;
use crate::support::{Stage, parallel};

/// A step is this many ticks.
const TICKS_PER_STEP: f64 = 4.0;

/// There are up to this many tiles. They differ in cost a hundredfold, so it takes many to predict the total.
const TILES: f64 = 4096.0;

/// Each tile starts with a pass over all the sites. There are fewer tiles unless each gets this many ticks for
/// each site, of which that pass takes about a twentieth.
const TICKS_PER_SITE: f64 = 400.0;

/// The tiles are taken in this many batches. It does not depend on the threads, and so neither does the result.
const BATCHES: usize = 64;

/// Step 2 lets its tiles take this many times their share. Step 3 can mend a rung that is too low at little
/// cost, but not one that is too high.
const OPTIMISM: f64 = 1.3;

/// The overall score gets a rung of its own if it can afford that with this share of the steps.
const OVERALL_SHARE: f64 = 0.9;

/// Step 3 may overrun the steps by this share of them, so as not to go up a rung just before its end.
const OVERRUN: f64 = 0.1;

/// On this rung the slack is 10 % overall, and 25 % + 3 in each band.
const TARGET_RUNG: usize = 3;

/// Past that rung the bands keep their slack for this many more, since they mostly cost less.
const BAND_LAG: usize = 2;

/// From there the slack doubles in this many rungs. In d = 3, each saves up to 40 % of the steps.
const RUNGS_PER_OCTAVE: f64 = 4.0;

/// On this rung the slack is above any score.
const TOP_RUNG: usize = 112;

/// Past this rung, whose slack is 20 %, the coarser proof is tried. It gets this share of the steps.
const COARSE: (usize, f64) = (7, 0.7);

/// A proof that cannot afford this rung, whose limits are 2.6 times the scores, says little with any number of
/// steps. It then takes only this share of them.
const LOOSE: (usize, f64) = (19, 0.5);

/// Past this rung the limits are over ten times the scores, and of no use. That share is then taken twice over.
const USELESS: usize = 29;

/// Where the coarser proof has succeeded, and is not that loose, the bands get this share of the steps.
const BAND_SHARE: f64 = 0.15;

/// From the best score known, a multiple of it to stay below and a number of steps, an overall bound.
pub(in crate::measure) type CoarseProof<'a> = &'a dyn Fn(f64, f64, f64) -> Option<f64>;

pub(in crate::measure) struct Proof<'a> {
    cells: &'a Subdivision<'a>,
    goal: Option<f64>,
    /// The overall score is this many rungs below the bands.
    lead: usize,
    found: &'a mut Findings,
    /// Each tile, and what is proved for it in each band, if anything is.
    tiles: Vec<(Cell, Option<Vec<f64>>)>,
    ticks_left: f64,
}

impl<'a> Proof<'a> {
    /// A bound for each band; `None` if the steps do not suffice for any. A `goal` is the only limit, and no
    /// higher bound is given.
    pub fn bounds(
        cells: &'a Subdivision,
        found: &'a mut Findings,
        goal: Option<f64>,
        steps: f64,
        coarse: CoarseProof,
    ) -> Option<Vec<f64>> {
        let (ticks, sites) = (steps * TICKS_PER_STEP, cells.site_count() as f64);
        let budget = Budget::of(ticks);
        let tiles = cells.tiles(TILES.min(ticks / (TICKS_PER_SITE * sites)), 0, &budget)?;
        let tiles = tiles.into_iter().map(|tile| (tile, None)).collect();
        let mut proof =
            Self { cells, goal, lead: 0, found, tiles, ticks_left: ticks - budget.spent() };
        let overall = match goal {
            Some(goal) => proof.pass(0, OVERRUN * ticks).then_some(goal)?,
            None => proof.climb(coarse),
        };
        let of_band = |band: usize| {
            let of_tiles = proof
                .tiles
                .iter()
                .map(|tile| tile.1.as_ref().map_or(f64::INFINITY, |bounds| bounds[band]));
            of_tiles.fold(proof.found.lower[band], f64::max).min(overall)
        };
        let bounds = Vec::from_iter((0..cells.ceilings.len()).map(of_band));
        let capped = bounds.iter().zip(&cells.ceilings).map(|(bound, &ceiling)| bound.min(ceiling));
        bounds.iter().all(|&bound| bound < f64::INFINITY).then(|| capped.collect())
    }

    /// Steps 2 to 4. Returns the coarser proof's bound, or ∞.
    fn climb(&mut self, coarse: CoarseProof) -> f64 {
        let mut rung = self.affordable_rung(OPTIMISM, 0);
        if rung > TARGET_RUNG + BAND_LAG && self.cells.ceilings.len() > 1 {
            self.lead = TOP_RUNG;
            let alone = self.affordable_rung(OVERALL_SHARE, TOP_RUNG).min(rung);
            // The bands leave it that share.
            rung += BAND_LAG * usize::from(alone < rung);
            self.lead = rung - alone;
        }
        let (own, mut overall) = (rung - self.lead, f64::INFINITY);
        let mut share: f64 =
            [LOOSE.0, USELESS].map(|rung| if own > rung { LOOSE.1 } else { 1.0 }).iter().product();
        let best = self.found.lower.iter().copied().fold(0.0, f64::max);
        if own > COARSE.0 && best > 0.0 {
            let steps = share * COARSE.1 * self.ticks_left / TICKS_PER_STEP;
            let factor = 1.0 + 0.1 * growth(own);
            overall = coarse(best, factor, steps).unwrap_or(overall);
            match overall < factor * best {
                true if own > LOOSE.0 => return overall,
                true => share = BAND_SHARE,
                false => {}
            }
        }
        // Half the steps take about two rungs more.
        (self.ticks_left, rung) =
            (share * self.ticks_left, rung + (-2.0 * libm::log2(share)) as usize);
        let overrun = OVERRUN * self.ticks_left;
        let mut stride = 1;
        while !self.pass(rung, overrun) {
            if rung >= TOP_RUNG {
                return overall;
            }
            // Once the steps are used up, the rungs are climbed in ever longer strides.
            stride *= if self.ticks_left > 0.0 { 1 } else { 2 };
            (rung, self.ticks_left) = (rung + stride, self.ticks_left.max(0.0));
        }
        while rung > 0 && self.pass(rung - 1, 0.0) {
            rung -= 1;
        }
        overall
    }

    /// Step 2, by bisection. It leans to the low rungs, and tries rung 0 first, since most inputs afford those.
    /// The rungs that it tries are `lift` higher than the one that it returns.
    fn affordable_rung(&mut self, shares: f64, lift: usize) -> usize {
        let batch = Vec::from_iter(0..self.tiles.len().div_ceil(BATCHES));
        let share = shares * batch.len() as f64 / self.tiles.len() as f64;
        let (mut low, mut high) = (0, TOP_RUNG);
        while low < high {
            let rung = ((low + high) / 2).min(3 * low);
            match self.settle(&batch, rung + lift, share * self.ticks_left) {
                true => high = rung,
                false => low = rung + 1,
            }
        }
        low
    }

    /// Brings the tiles down to a rung. It gives up once those so far show that the steps will not suffice, with
    /// an `overrun` that it earns as it goes.
    fn pass(&mut self, rung: usize, overrun: f64) -> bool {
        /// One batch may take this many times its share.
        const MAX_SHARES: f64 = 16.0;
        let limits = self.limits(&self.found.lower, rung);
        let is_above =
            |bounds: &Vec<f64>| bounds.iter().zip(&limits).any(|(bound, limit)| bound > limit);
        let pending =
            (0..self.tiles.len()).filter(|&at| self.tiles[at].1.as_ref().is_none_or(is_above));
        let (pending, at_start, mut done) = (Vec::from_iter(pending), self.ticks_left, 0.0);
        let stage = Stage::begin("proving an upper bound", pending.len() as f64);
        let misses_goal = |proof: &Self| proof.goal.is_some_and(|goal| proof.found.lower[0] > goal);
        for batch in pending.chunks(self.tiles.len().div_ceil(BATCHES)) {
            let (size, later) = (batch.len() as f64, pending.len() as f64 - done);
            // The first batches are a small sample, and get the benefit of the doubt.
            let forecast = (at_start - self.ticks_left) * later / (done + size);
            let is_late =
                forecast > self.ticks_left.max(0.0) + overrun * (done + size) / (done + later);
            let allowed = (self.ticks_left + overrun) * (MAX_SHARES * size / later).min(1.0);
            if misses_goal(self) || is_late || !self.settle(batch, rung, allowed) {
                return false;
            }
            done += size;
            stage.advance(size);
        }
        !misses_goal(self)
    }

    /// Brings some tiles down to a rung. Whether they overrun depends on their total alone, not on the
    /// schedule; if they do, nothing that they found is kept.
    fn settle(&mut self, batch: &[usize], rung: usize, allowed: f64) -> bool {
        let (limits, budget) = (|lower: &[f64]| self.limits(lower, rung), Budget::of(allowed));
        let aim = Aim { limits: &limits, hunch: None, tile_size: None };
        let descend = |&at: &usize| {
            self.cells.descend(&self.tiles[at].0, &aim, &self.found.lower, &budget, at as u64)
        };
        let settled = parallel::map(batch, descend);
        if settled.iter().any(|tile| !tile.is_complete) {
            self.ticks_left -= allowed.max(0.0);
            return false;
        }
        self.ticks_left -= budget.spent();
        for (&at, mut tile) in batch.iter().zip(settled) {
            self.found.learn(&mut tile);
            let known = self.tiles[at].1.get_or_insert_with(|| self.cells.ceilings.clone());
            known.iter_mut().zip(tile.upper).for_each(|(known, new)| *known = known.min(new));
        }
        true
    }

    /// The limit of each band on a rung. The bands get their slack first, so that the overall figure stays exact
    /// on rung 1.
    fn limits(&self, lower: &[f64], rung: usize) -> Vec<f64> {
        let best = lower.iter().copied().fold(0.0, f64::max);
        if let Some(goal) = self.goal {
            // A worse hyperplane has ended the proof.
            return vec![if best > goal { f64::INFINITY } else { goal }];
        }
        let in_band = growth(rung.saturating_sub(BAND_LAG).max(TARGET_RUNG));
        let own = rung.saturating_sub(self.lead);
        let overall = [0.0, 0.0, 0.5].get(own).copied().unwrap_or(growth(own));
        // A count gains nothing from a slack below 1.
        let least = if self.cells.step() == 1.0 { 10.0 } else { self.cells.step() };
        let top = best + overall * 0.1 * best.max(least);
        // A band of which no hyperplane is known may be empty, which only rung 0 takes the trouble to prove.
        let of_band = |&score: &f64| match rung {
            0 => score,
            _ => score.max(0.0) + in_band * 0.25 * score.max(1.0) + 3.0,
        };
        // Without a profile, the one band is the whole.
        lower
            .iter()
            .map(|score| if lower.len() > 1 { top.min(of_band(score)) } else { top })
            .collect()
    }
}

/// The slack on a rung from the target up, as a multiple of the target's.
fn growth(rung: usize) -> f64 {
    libm::exp2((rung as f64 - TARGET_RUNG as f64) / RUNGS_PER_OCTAVE)
}
