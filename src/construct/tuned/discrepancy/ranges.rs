//! The search for a sample of a set system. All the ranges are known, so it needs no climbs.
//!
//! Each pass cuts the candidates into parts of similar elements, and takes two steps in each.
//!
//! 1. Anneal on the squared excesses of some of the ranges that cross the part.
//! 2. For some rounds, anneal on Σ cosh(λ × error) over those that err most.
//!
//! The sample with the least error after any round is the result.

use super::candidates::CandidateSet;
use super::{INITIAL_TEMPERATURE, MAX_CANDIDATES, first_choice};
use crate::construct::tuned::bisection::{Cuts, by_ranges};
use crate::construct::tuned::kernels::{
    BLOCK, CoshPotential, Elements, bits, metropolis_threshold,
};
use crate::structure::ones;
use crate::support::{Stage, Stream, checkpoint, random, sorting};

/// The most ranges that a step sees. Set by trial; its effect is unmeasured.
const SEEN: usize = 4096;

/// The most candidates in a part. The more there are in all, the smaller the parts. Set by trial; its effect
/// is unmeasured.
const MAX_PART: usize = 4096;

/// The passes of the annealing, at unit effort. Set by trial; halved or doubled: 0 %, +3 % (colouring of
/// ranges).
const SWEEPS: f64 = 300.0;
/// The rounds on the ranges that err most, at unit effort. Set by trial; halved or doubled: 0 %, −3 %
/// (colouring of ranges).
const ROUNDS: f64 = 12.0;

/// For each element, whether it is one of the `count` chosen, and their error. `count` is from 1
/// to n/2.
pub(crate) fn search(
    elements: &Elements,
    count: usize,
    p: f64,
    effort: f64,
    rng: &mut Stream,
) -> (Vec<bool>, f64) {
    let mut cells = by_ranges::of_elements(elements, count, rng);
    let (members, is_chosen) = first_choice(&mut cells, MAX_CANDIDATES, rng);
    let mut state = State::new(elements, is_chosen, p);
    let size = (MAX_PART * MAX_CANDIDATES / members.len().max(MAX_CANDIDATES)).max(MAX_PART / 8);
    let parts = members.len().div_ceil(size);
    let passes = if parts == 1 { 1 } else { 3 };
    // Many candidates get less work for each.
    let work = effort * (MAX_CANDIDATES as f64 / members.len() as f64).min(1.0) / passes as f64;
    let stage = Stage::begin("local search", (passes * parts) as f64);
    for left in (1..=passes).rev() {
        let guides = elements.some_ranges(2 * BLOCK, rng);
        for cell in
            by_ranges::cells(elements, &members, &guides, parts, Cuts::Randomised, rng).iter()
        {
            let part: Vec<u32> = cell.iter().map(|&at| members[at as usize]).collect();
            stage.step(1.0, || state.improve(&part, left as f32 / passes as f32, work, rng));
        }
    }
    state.best
}

struct State<'a> {
    elements: &'a Elements,
    is_chosen: Vec<bool>,
    /// For each range, its chosen elements minus the expected number.
    excesses: Vec<f64>,
    /// What turns each excess into an error, up to a common factor.
    factors: Vec<f64>,
    best: (Vec<bool>, f64),
}

impl<'a> State<'a> {
    fn new(elements: &'a Elements, is_chosen: Vec<bool>, p: f64) -> Self {
        let mut counts = vec![[0_u32; 2]; elements.range_count()];
        for (element, &flag) in (0..).zip(&is_chosen) {
            checkpoint();
            let ranges = ones(elements.row(element).iter().copied());
            ranges.for_each(|range| counts[range][usize::from(flag)] += 1);
        }
        let (n, size) = (is_chosen.len() as f64, is_chosen.iter().filter(|&&flag| flag).count());
        let of_range = |&[others, chosen]: &[u32; 2]| {
            let share = f64::from(others + chosen) / n;
            (f64::from(chosen) - share * size as f64, p / share.max(p))
        };
        let (excesses, factors) = counts.iter().map(of_range).unzip();
        let best = (Vec::new(), f64::INFINITY);
        let mut state = Self { elements, is_chosen, excesses, factors, best };
        state.remember();
        state
    }

    /// With its sign.
    fn error(&self, range: usize) -> f64 {
        self.excesses[range] * self.factors[range]
    }

    fn remember(&mut self) {
        let error = (0..self.factors.len()).map(|at| self.error(at).abs()).fold(0.0, f64::max);
        if error < self.best.1 {
            self.best = (self.is_chosen.clone(), error);
        }
    }

    fn adopt(&mut self, candidates: &CandidateSet) {
        for (at, is_chosen) in candidates.changes(&self.is_chosen) {
            let ranges = ones(self.elements.row(candidates.members[at]).iter().copied());
            ranges.for_each(|range| self.excesses[range] += if is_chosen { 1.0 } else { -1.0 });
        }
        candidates.write_flags(&mut self.is_chosen);
        self.remember();
    }

    /// Both steps. `heat` is a share of the initial temperature.
    fn improve(&mut self, part: &[u32], heat: f32, work: f64, rng: &mut Stream) {
        let mut crossing = Vec::new();
        self.elements.crossing(part.iter().copied(), &mut crossing);
        let passing: Vec<usize> = ones(crossing).collect();
        if passing.is_empty() {
            return;
        }
        let tables = || self.tables(part, &passing, rng);
        let Some(mut candidates) = CandidateSet::new(part, &self.is_chosen, tables) else { return };
        candidates.anneal((SWEEPS * work).ceil() as usize, INITIAL_TEMPERATURE * heat, rng);
        self.adopt(&candidates);
        let rounds = (ROUNDS * work).ceil() as usize;
        for left in (0..rounds).rev() {
            checkpoint();
            self.lower_peaks(&mut candidates, &passing, heat * left as f32 / rounds as f32, rng);
            self.adopt(&candidates);
        }
    }

    /// The tables of a [`CandidateSet`], on ranges drawn in proportion to their squared factors.
    fn tables(&self, part: &[u32], passing: &[usize], rng: &mut Stream) -> (Vec<f64>, Vec<f32>) {
        let weights = passing.iter().map(|&range| self.factors[range] * self.factors[range]);
        let count = (4 * passing.len()).min(SEEN);
        let drawn = random::systematic(weights, count, rng);
        let ranges: Vec<u32> = drawn.iter().map(|&at| passing[at as usize] as u32).collect();
        let sides = self.elements.select(part, &ranges);
        let cost = |at: usize| -> f64 {
            let holding = ones(sides.row(at).as_flattened().iter().copied());
            holding.map(|place| self.excesses[ranges[place] as usize]).sum()
        };
        let distances = bits::distances(&sides, part.len()).into_iter().map(f32::from);
        ((0..part.len()).map(cost).collect(), distances.collect())
    }

    /// One round of step 2.
    fn lower_peaks(
        &self,
        candidates: &mut CandidateSet,
        passing: &[usize],
        heat: f32,
        rng: &mut Stream,
    ) {
        /// λ × the greatest error. Set by trial; halved or doubled: +19 %, −3 % (colouring of ranges).
        const SHARPNESS: f32 = 6.0;
        /// A greater λ might overflow.
        const MAX_RATE: f32 = 4.0;
        /// The temperature, as a share of what one more chosen element costs in the worst range. Set by
        /// trial; halved or doubled: 0 %, −3 % (colouring of ranges).
        const TEMPERATURE: f32 = 0.02;
        /// The passes over the chosen elements in one round. Set by trial; halved or doubled: 0 %, −3 %
        /// (colouring of ranges).
        const SWEEPS_PER_ROUND: usize = 20;
        let size = |at: usize| self.error(passing[at]).abs();
        let mut order = sorting::order(passing.len(), &|a, b| size(b).total_cmp(&size(a)));
        let top = size(order[0]) as f32;
        order.truncate(SEEN);
        let peaks = sorting::distinct(order.into_iter().map(|at| passing[at]));
        let rate = (SHARPNESS / top).min(MAX_RATE);
        let weight = |error: f32| libm::expf((rate * (error - top)).max(-40.0));
        // The potential's order of a block is not that of `select`.
        let terms = |at: usize| match peaks.get(at / BLOCK * BLOCK + at % 8 * 32 + at % BLOCK / 8) {
            Some(&range) => {
                let error = self.error(range) as f32;
                [weight(error), weight(-error), libm::expf(rate * self.factors[range] as f32)]
            }
            None => [0.0, 0.0, 1.0],
        };
        let mut potential = CoshPotential::new((0..peaks.len().next_multiple_of(BLOCK)).map(terms));
        let ranges: Vec<u32> = peaks.iter().map(|&range| range as u32).collect();
        let sides = self.elements.select(&candidates.members, &ranges);
        let temperature = TEMPERATURE * heat * rate;
        for _ in 0..SWEEPS_PER_ROUND {
            candidates.sweep(rng, |[old, new], _, rng| {
                potential.attempt(
                    sides.row(new),
                    sides.row(old),
                    metropolis_threshold(temperature, rng),
                )
            });
        }
    }
}
