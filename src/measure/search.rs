//! A lower bound on the crossing number: annealed climbs from pencil to pencil.
//!
//! A step turns the hyperplane about points close to it, counts the crossing at every position
//! within a window, and moves to one of the best. The search runs in floating point; the caller
//! recounts what it finds exactly.

use rand::RngExt;
use rayon::prelude::*;

use super::tally::{Groups, Peaks, Tally, band, band_count};
use crate::geometry::frame::Frame;
use crate::geometry::linear::{add_multiple, dot, orthonormal_to};
use crate::random::{self, Stream};

/// Many short climbs find the broad hills; the best of them go on for longer. Each round is the
/// number of climbs and the steps of each, at unit effort.
const ROUNDS: [(usize, usize); 3] = [(48, 20), (12, 80), (4, 240)];

/// The same for each band of weights, whose climbs may not get heavier than the band.
const BAND_ROUNDS: [(usize, usize); 2] = [(6, 16), (2, 64)];

/// A round cools between these temperatures, in crossings.
const TEMPERATURES: (f64, f64) = (0.8, 0.2);

/// The narrowest window, in points.
const LEAST_WINDOW: usize = 24;

/// Two events closer than this may be one in exact arithmetic, so no climb stops between them.
const LEAST_GAP: f64 = 1e-11;

/// The best hyperplanes that the climbs passed in each band, in the frame's coordinates.
pub(super) fn search(
    frame: &Frame,
    groups: &Groups,
    effort: f64,
    with_profile: bool,
    seed: u64,
) -> Vec<Vec<f64>> {
    let n = groups.point_count();
    // More groups and more dimensions make more hills.
    let growth =
        libm::log2(groups.splittable().max(16) as f64) / 8.0 * frame.dimension() as f64 / 3.0;
    let campaign = |max_weight: usize, rounds: &[(usize, usize)]| {
        let start = |index: usize| {
            let rng = random::substream(seed, &format!("referee {max_weight}"), index);
            Climb::start(frame, groups, max_weight, rng)
        };
        let breadth = (effort * growth).sqrt();
        let scaled = |count: usize| (count as f64 * breadth).ceil() as usize;
        let mut climbs: Vec<Climb> = (0..scaled(rounds[0].0)).into_par_iter().map(start).collect();
        let mut finds = Vec::new();
        for &(count, steps) in rounds {
            climbs.sort_by_key(|climb| std::cmp::Reverse(climb.best));
            finds.extend(climbs.drain(scaled(count)..).map(|climb| (climb.peaks, climb.planes)));
            climbs.par_iter_mut().for_each(|climb| climb.anneal(scaled(steps)));
        }
        finds.extend(climbs.into_iter().map(|climb| (climb.peaks, climb.planes)));
        finds
    };
    let mut finds = campaign(n, &ROUNDS);
    if with_profile {
        finds.extend((0..band_count(n) - 1).flat_map(|band| campaign(1 << band, &BAND_ROUNDS)));
    }
    let best_of_band = |band: usize| {
        let found =
            finds.iter().filter_map(|(peaks, planes)| Some((peaks.0[band]?.0, &planes[band])));
        found.max_by_key(|found| found.0).map(|best| best.1.clone())
    };
    (0..band_count(n)).filter_map(best_of_band).collect()
}

struct Climb<'a> {
    frame: &'a Frame<'a>,
    groups: &'a Groups,
    max_weight: usize,
    rng: Stream,
    plane: Vec<f64>,
    /// Points that the last step found close to the hyperplane.
    near: Vec<usize>,
    best: usize,
    peaks: Peaks,
    /// The hyperplane of each peak.
    planes: Vec<Vec<f64>>,
}

/// The state of a climb that grows with n. Only running climbs hold one.
struct Footing<'a> {
    tally: Tally<'a>,
    heights: Vec<f64>,
    slopes: Vec<f64>,
    /// The turns at which points change sides, with the points.
    events: Vec<(f64, usize)>,
}

/// A place to stop: the number of events before it, its turn, and the crossing there.
type Stop = (usize, f64, usize);

impl<'a> Climb<'a> {
    fn start(frame: &'a Frame, groups: &'a Groups, max_weight: usize, mut rng: Stream) -> Self {
        let n = groups.point_count();
        let mut plane = plane_through(frame, &[], n, &mut rng);
        let mut heights = Vec::new();
        frame.heights(&plane, &mut heights);
        // Just past a point, or just short of one if the weight is limited.
        let rank = if max_weight < n { max_weight } else { rng.random_range(0..n) };
        let level = *heights.select_nth_unstable_by(rank, f64::total_cmp).1;
        plane[frame.dimension()] -= level - 1e3 * LEAST_GAP;
        let (peaks, planes) = (Peaks::none(n), vec![Vec::new(); band_count(n)]);
        Self { frame, groups, max_weight, rng, plane, near: Vec::new(), best: 0, peaks, planes }
    }

    fn anneal(&mut self, steps: usize) {
        let mut heights = Vec::new();
        self.frame.heights(&self.plane, &mut heights);
        let tally = Tally::of(self.groups, heights.iter().map(|&height| height < 0.0));
        let mut footing = Footing { tally, heights, slopes: Vec::new(), events: Vec::new() };
        let (hot, cold) = TEMPERATURES;
        for step in 0..steps {
            if self.best == self.groups.splittable() {
                return;
            }
            self.step(&mut footing, hot + (cold - hot) * step as f64 / steps as f64);
        }
    }

    fn step(&mut self, footing: &mut Footing, temperature: f64) {
        let n = self.groups.point_count();
        let towards = plane_through(self.frame, &self.near, n, &mut self.rng);
        self.frame.heights(&towards, &mut footing.slopes);
        let widest =
            (n / 2).min(8 * self.max_weight).max(LEAST_WINDOW) as f64 / LEAST_WINDOW as f64;
        let window = LEAST_WINDOW as f64 * libm::pow(widest, self.rng.random());
        let reach = footing.collect_events(window as usize);

        let Footing { tally, events, .. } = footing;
        let here = events.partition_point(|event| event.0 < 0.0);
        events[..here].iter().for_each(|event| tally.flip(event.1));
        let mut stops: Vec<Stop> = Vec::with_capacity(events.len() + 1);
        let mut last = -reach;
        for (passed, &(next, point)) in events.iter().chain([&(reach, n)]).enumerate() {
            if next - last > LEAST_GAP * (1.0 + last.abs()) {
                let turn = (last + next) / 2.0;
                if self.peaks.offer(tally.crossing(), tally.weight()) {
                    self.planes[band(tally.weight())] = turned(&self.plane, turn, &towards).0;
                }
                if tally.weight() <= self.max_weight {
                    stops.push((passed, turn, tally.crossing()));
                }
            }
            if point < n {
                tally.flip(point);
            }
            last = next;
        }

        let (passed, turn, _) = self.choose(&stops, temperature).unwrap_or((here, 0.0, 0));
        events[passed..].iter().for_each(|event| tally.flip(event.1));
        let spread = self.rng.random_range(self.frame.dimension()..=LEAST_WINDOW / 2);
        let around = passed.saturating_sub(spread)..(passed + spread).min(events.len());
        self.near = events[around].iter().map(|event| event.1).collect();
        let (plane, factor) = turned(&self.plane, turn, &towards);
        self.plane = plane;
        for (height, slope) in footing.heights.iter_mut().zip(&footing.slopes) {
            *height = (*height + turn * slope) * factor;
        }
    }

    /// Draws a stop with odds exp(crossing / temperature).
    fn choose(&mut self, stops: &[Stop], temperature: f64) -> Option<Stop> {
        let top = stops.iter().map(|stop| stop.2).max()?;
        self.best = self.best.max(top);
        let odds: [f64; 8] =
            std::array::from_fn(|deficit| libm::exp(-(deficit as f64) / temperature));
        let odds_of = |stop: &Stop| odds.get(top - stop.2).copied().unwrap_or(0.0);
        let mut rest = self.rng.random::<f64>() * stops.iter().map(odds_of).sum::<f64>();
        stops.iter().copied().find(|stop| {
            rest -= odds_of(stop);
            rest < 0.0
        })
    }
}

impl Footing<'_> {
    /// Lists in order the events nearest to the present position, about `window` of them, and
    /// returns the turn up to which the list is complete.
    fn collect_events(&mut self, window: usize) -> f64 {
        /// The reach is this order statistic of a sparse sample of the turns.
        const RANK: usize = 6;
        /// A turn this long has all but reached the other hyperplane.
        const MAX_REACH: f64 = 1e4;
        let pairs = self.heights.iter().zip(&self.slopes);
        let sparse = pairs.clone().step_by(window / RANK);
        let mut sample: Vec<f64> = sparse.map(|(height, slope)| (height / slope).abs()).collect();
        let reach = match sample.len() > RANK {
            true => sample.select_nth_unstable_by(RANK, f64::total_cmp).1.min(MAX_REACH),
            false => MAX_REACH,
        };
        self.events.clear();
        for (point, (height, slope)) in pairs.enumerate() {
            if height.abs() < reach * slope.abs() {
                self.events.push((-height / slope, point));
            }
        }
        self.events.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        reach
    }
}

/// `plane + turn × towards` at unit length, and the factor that made it so.
fn turned(plane: &[f64], turn: f64, towards: &[f64]) -> (Vec<f64>, f64) {
    let mut sum = plane.to_vec();
    add_multiple(&mut sum, turn, towards);
    let factor = 1.0 / dot(&sum, &sum).sqrt();
    (sum.iter().map(|x| x * factor).collect(), factor)
}

/// A hyperplane through d random points, all but one of them from `near` if it has any.
fn plane_through(frame: &Frame, near: &[usize], n: usize, rng: &mut Stream) -> Vec<f64> {
    let d = frame.dimension();
    let mut pivots = vec![rng.random_range(0..n)];
    match near.len() >= d {
        true => pivots.extend(random::distinct(near.len(), d - 1, rng).iter().map(|&at| near[at])),
        false => pivots.extend((1..d).map(|_| rng.random_range(0..n))),
    }
    let mut basis = Vec::new();
    for pivot in pivots {
        let unit = orthonormal_to(&basis, frame.homogeneous(pivot));
        // A dependent pivot leaves only noise, which a second pass makes orthogonal too.
        basis.extend(unit.and_then(|unit| orthonormal_to(&basis, unit)));
    }
    let any = random::direction(d + 1, rng);
    orthonormal_to(&basis, any.clone()).unwrap_or(any)
}
