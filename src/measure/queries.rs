//! Queries of each output size, to find what a counter costs: on average, and at worst.
//!
//! 1. Draw random directions. In each, ask for the lowest w points, for w = 1, 2, 4, … and n/2.
//! 2. Ask the same along each axis.
//! 3. Climb: nudge the direction of each band's costliest query, and ask again.

use crate::error::{Error, Result};
use crate::geometry::{Frame, Hyperplane, PointSet, add_multiple, extent, orthonormal_to};
use crate::support::{Stream, random, select_by};

/// The frame in which directions are drawn, so that flattening a set does not change its queries.
pub(crate) fn query_frame(points: &PointSet) -> Result<Frame<'_>> {
    let frame = Some(Frame::of(points)).filter(|frame| frame.dimension() > 0);
    frame.ok_or_else(|| Error::argument("no halfspace divides the points"))
}

/// A random direction near another, at an angle of about 1/2, 1/4, 1/8 or 1/16 in turn.
pub(crate) fn nudged(direction: &[f64], round: usize, rng: &mut Stream) -> Vec<f64> {
    let (mut moved, size) = (direction.to_vec(), 0.5 / f64::from(1 << (round % 4)));
    add_multiple(&mut moved, size, &random::direction(direction.len(), rng));
    orthonormal_to(&[], moved).unwrap_or_else(|| direction.to_vec())
}

pub(crate) struct Probe {
    direction: Vec<f64>,
    pub halfspace: Hyperplane,
    pub count: usize,
    pub operations: usize,
}

/// The queries whose weight is at most this one's and above that of the band before. Without ties
/// among the points they have just this weight.
#[derive(Default)]
pub(crate) struct QueryBand {
    pub weight: usize,
    pub random: Vec<Hyperplane>,
    pub random_operations: usize,
    pub worst: Option<Probe>,
}

/// Answers a query with its count, and the operations that it took.
type Counter<'a> = &'a dyn Fn(&Hyperplane) -> Result<(usize, usize)>;

/// Asks the queries of so many random directions, and with `climbs` searches as long again for the worst.
/// Every counter gets the same random queries.
pub(crate) fn probe_queries(
    points: &PointSet,
    counter: Counter,
    directions: usize,
    climbs: bool,
    seed: u64,
) -> Result<Vec<QueryBand>> {
    let half = points.len() / 2;
    let weights = (0..).map(|power| 1 << power).take_while(|&weight| weight < half).chain([half]);
    let bands = weights.map(|weight| QueryBand { weight, ..QueryBand::default() }).collect();
    let mut prober =
        Prober { points, frame: query_frame(points)?, counter, bands, heights: Vec::new() };
    let (d, mut rng) = (prober.frame.dimension(), random::substream(seed, "queries", points.len()));
    for _ in 0..directions {
        prober.probe(&random::direction(d, &mut rng), true)?;
    }
    // A hyperplane along a flat side of the set is costly, and a climb is slow to find it: the
    // angle that it may be off by shrinks as n grows. Such sides often face an axis.
    for (axis, sign) in (0..d).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]).filter(|_| climbs) {
        prober
            .probe(&Vec::from_iter((0..d).map(|at| if at == axis { sign } else { 0.0 })), false)?;
    }
    for step in (0..directions).filter(|_| climbs) {
        let count = prober.bands.len();
        if let Some(worst) = &prober.bands[step % count].worst {
            prober.probe(&nudged(&worst.direction, step / count, &mut rng), false)?;
        }
    }
    Ok(prober.bands)
}

struct Prober<'a> {
    points: &'a PointSet,
    frame: Frame<'a>,
    counter: Counter<'a>,
    bands: Vec<QueryBand>,
    heights: Vec<f64>,
}

impl Prober<'_> {
    /// Asks for the lowest w points in this direction, for each weight w.
    fn probe(&mut self, direction: &[f64], is_random: bool) -> Result<()> {
        let mut upward = direction.to_vec();
        // Only below a hyperplane do lifted points make a ball.
        if let Some(last) = upward.last_mut().filter(|_| self.points.lifting().is_some()) {
            *last = last.abs();
        }
        let direction = upward.as_slice();
        self.frame.heights(&[direction, &[0.0]].concat(), &mut self.heights);
        let mut lower = &mut self.heights[..];
        for place in (0..self.bands.len()).rev() {
            let weight = self.bands[place].weight;
            let next = *select_by(lower, weight, f64::total_cmp);
            lower = &mut lower[..weight];
            let level = extent(lower.iter().copied()).1.midpoint(next);
            let plane = self.frame.exact_plane(&[direction, &[-level]].concat());
            let halfspace = Hyperplane::rounded(&plane.in_true_units(self.points))?;
            let (count, operations) = (self.counter)(&halfspace)?;

            let lighter = count.min(self.points.len() - count);
            let place = self.bands.partition_point(|band| band.weight < lighter);
            let band = &mut self.bands[place];
            if is_random {
                band.random.push(halfspace.clone());
                band.random_operations += operations;
            }
            if band.worst.as_ref().is_none_or(|worst| worst.operations < operations) {
                let direction = direction.to_vec();
                band.worst = Some(Probe { direction, halfspace, count, operations });
            }
        }
        Ok(())
    }
}
