//! One run of simulated annealing. In each step the hyperplane moves within one pencil:
//!
//! 1. Take a second hyperplane through d points, all but one of them close to the present one.
//!    The two span the pencil.
//! 2. List the events in a window of random width around the present position.
//! 3. Score every stop between two events, and record the best of each band of weights.
//! 4. Move to a random stop, with odds exp(score / temperature).

use rand::RngExt;

use super::blocks::Blocks;
use super::chart::ProjectiveChart;
use super::rotation::{CLEARANCE, Rotation, SearchLoops, Stop};
use crate::geometry::{Frame, add_multiple, dot, orthonormal_to};
use crate::measure::tally::{band, band_count};
use crate::support::{Stream, checkpoint, random};

/// A round cools between these temperatures, in steps of the score.
const TEMPERATURES: (f64, f64) = (0.8, 0.2);

/// The narrowest window, in points.
const LEAST_WINDOW: usize = 24;

/// A window of more points than this is wide: it costs more than the rest of a step that reads all the points,
/// and of one that reads only some boxes.
const WIDE_WINDOW: [f64; 2] = [4096.0, 1024.0];

/// The best hyperplane that one climb passed in one band.
#[derive(Clone)]
pub(crate) struct FoundPlane {
    pub band: usize,
    /// The score, as counted in floating point.
    pub score: f64,
    /// In the frame's coordinates.
    pub plane: Vec<f64>,
}

pub(super) struct Climb<'a> {
    chart: ProjectiveChart<'a>,
    blocks: Option<&'a Blocks<'a>>,
    empty: &'a dyn SearchLoops,
    max_weight: usize,
    rng: Stream,
    plane: Vec<f64>,
    /// Points that the last step found close to the hyperplane.
    near: Vec<usize>,
    /// The best hyperplane so far in each band.
    pub finds: Vec<Option<FoundPlane>>,
}

impl<'a> Climb<'a> {
    pub fn start(
        frame: &'a Frame,
        blocks: Option<&'a Blocks<'a>>,
        empty: &'a dyn SearchLoops,
        max_weight: usize,
        mut rng: Stream,
    ) -> Self {
        let n = empty.subset().point_count();
        // On a grid, a hyperplane through d points holds many more. A slight tilt separates them.
        const TILT: f64 = 1e-6;
        let mut chart = ProjectiveChart::random(frame, &mut rng);
        chart.load_points();
        let through = plane_through(&chart, &[], n, &mut rng);
        let mut plane = turned(&through, TILT, &random::direction(through.len(), &mut rng)).0;
        let rank = if max_weight < n { max_weight } else { empty.start_weight(&mut rng) };
        chart.slide(&mut plane, rank, 1e2 * CLEARANCE);
        chart.drop_points();
        let finds = vec![None; band_count(n)];
        Self { chart, blocks, empty, max_weight, rng, plane, near: Vec::new(), finds }
    }

    pub fn anneal(&mut self, steps: usize) {
        let mut heights = Vec::new();
        self.chart.load_points();
        self.chart.heights(&self.plane, &mut heights);
        let mut tally = self.empty.below(&heights);
        let mut rotation = Rotation { heights, ..Rotation::default() };
        let own = self.blocks.and_then(|blocks| Some(blocks.with(self.chart.own_columns()?)));
        let blocks = own.as_ref().or(self.blocks);
        let (hot, cold) = TEMPERATURES;
        for step in 0..steps {
            if self.best() >= self.empty.bound_up_to_weight(usize::MAX) {
                break;
            }
            checkpoint();
            let temperature = hot + (cold - hot) * step as f64 / steps as f64;
            self.step(&mut *tally, &mut rotation, blocks, temperature);
        }
        self.chart.drop_points();
    }

    fn step(
        &mut self,
        tally: &mut dyn SearchLoops,
        rotation: &mut Rotation,
        blocks: Option<&Blocks>,
        temperature: f64,
    ) {
        let n = self.empty.subset().point_count();
        let through = plane_through(&self.chart, &self.near, n, &mut self.rng);
        // Made orthogonal to the hyperplane, so that no turn can cancel it and magnify its
        // rounding.
        let along = dot(&through, &self.plane) / dot(&self.plane, &self.plane);
        let towards = turned(&through, -along, &self.plane).0;
        if !towards.iter().all(|x| x.is_finite()) {
            return;
        }
        let (window, mut limit) = (self.window(), f64::INFINITY);
        let Rotation { points, heights, slopes, .. } = rotation;
        match blocks {
            Some(blocks) => {
                limit = blocks.near([&self.plane, &towards], window, points, [heights, slopes])
            }
            None => self.chart.heights(&towards, slopes),
        }
        let reach = rotation.collect_events(window, limit);

        let here = rotation.events.partition_point(|event| event.0 < 0.0);
        tally.pass(&rotation.events[..here]);
        let stops = tally.stops(&rotation.events, reach);
        self.record(&stops, rotation, &towards);

        let chosen = self.choose(&stops, temperature).filter(|stop| rotation.is_clear(stop.turn));
        let (passed, turn) = chosen.map_or((here, 0.0), |stop| (stop.passed, stop.turn));
        let events = &rotation.events;
        tally.pass(&events[passed..]);
        let spread = self.rng.random_range(self.chart.dimension()..=LEAST_WINDOW / 2);
        let around = passed.saturating_sub(spread)..(passed + spread).min(events.len());
        self.near = events[around].iter().map(|event| event.1).collect();
        let (plane, factor) = turned(&self.plane, turn, &towards);
        self.plane = plane;
        rotation.advance(turn, factor);
    }

    /// A random number of events, evenly on a logarithmic scale. A wide window is costly, so it is
    /// kept only with a chance in inverse proportion to its width.
    fn window(&mut self) -> usize {
        let n = self.empty.subset().point_count();
        let widest =
            (n / 2).min(8 * self.max_weight).max(LEAST_WINDOW) as f64 / LEAST_WINDOW as f64;
        let wide = WIDE_WINDOW[usize::from(self.blocks.is_some())];
        loop {
            let window = LEAST_WINDOW as f64 * libm::pow(widest, self.rng.random());
            if window <= wide || self.rng.random::<f64>() * window < wide {
                return window as usize;
            }
        }
    }

    /// Keeps the best stop of each band if it beats the best hyperplane found there.
    fn record(&mut self, stops: &[Stop], rotation: &Rotation, towards: &[f64]) {
        let mut leaders: Vec<Option<&Stop>> = vec![None; self.finds.len()];
        for stop in stops.iter().filter(|stop| stop.weight > 0) {
            let leader = &mut leaders[band(stop.weight)];
            if leader.is_none_or(|leader| stop.score > leader.score) {
                *leader = Some(stop);
            }
        }
        for &Stop { turn, score, weight, .. } in leaders.into_iter().flatten() {
            let band = band(weight);
            let rises = self.finds[band].as_ref().is_none_or(|find| score > find.score);
            if rises && rotation.is_clear(turn) {
                let plane = self.chart.in_frame(turned(&self.plane, turn, towards).0);
                self.finds[band] = Some(FoundPlane { band, score, plane });
            }
        }
    }

    /// The largest score found within the limit on weight.
    pub fn best(&self) -> f64 {
        let allowed = self.finds.iter().take(band(self.max_weight) + 1).flatten();
        allowed.map(|find| find.score).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Draws a stop that is light enough, with odds exp(score / temperature).
    fn choose(&mut self, stops: &[Stop], temperature: f64) -> Option<Stop> {
        let mut allowed = stops.iter().copied().filter(|stop| stop.weight <= self.max_weight);
        let top = allowed.clone().map(|stop| stop.score).reduce(f64::max)?;
        let odds: [f64; 8] =
            std::array::from_fn(|deficit| libm::exp(-(deficit as f64) / temperature));
        let per_step = 1.0 / self.empty.step();
        let deficit = |stop: Stop| ((top - stop.score) * per_step + 0.5) as usize;
        let odds_of = |stop: Stop| odds.get(deficit(stop)).copied().unwrap_or(0.0);
        let mut rest = self.rng.random::<f64>() * allowed.clone().map(odds_of).sum::<f64>();
        allowed.find(|&stop| {
            rest -= odds_of(stop);
            rest < 0.0
        })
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
fn plane_through(chart: &ProjectiveChart, near: &[usize], n: usize, rng: &mut Stream) -> Vec<f64> {
    let d = chart.dimension();
    let mut pivots = vec![rng.random_range(0..n)];
    if near.len() >= d {
        pivots.extend(random::distinct(near.len(), d - 1, rng).iter().map(|&at| near[at]))
    } else {
        pivots.extend((1..d).map(|_| rng.random_range(0..n)))
    }
    let mut basis = Vec::new();
    for pivot in pivots {
        let unit = orthonormal_to(&basis, chart.homogeneous(pivot));
        // A dependent pivot leaves only noise, which a second pass makes orthogonal too.
        basis.extend(unit.and_then(|unit| orthonormal_to(&basis, unit)));
    }
    let any = random::direction(d + 1, rng);
    orthonormal_to(&basis, any.clone()).unwrap_or(any)
}
