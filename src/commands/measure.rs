//! `kshallow measure` and `kshallow draw`

use serde::Serialize;

use crate::error::{Error, Result};
use crate::geometry::{Ball, MAX_DEPTH_STEPS, PointSet, QueryRange, RangeShape, Simplex};
use crate::measure::{Criterion, Crossing, Deviation, Discrepancy, Optimum, Referee};
use crate::report::{Overlay, draw_with_range};
use crate::structure::{Partition, RangeSpace, Structure};

/// The bound on the optimum takes a few seconds for this many points.
const MAX_UNASKED_OPTIMUM: usize = 5000;

/// The bound for classes is looser, and so worth less time.
const MAX_UNASKED_FOR_CLASSES: usize = 1000;

/// `kshallow measure`.
pub struct Measure {
    pub p: Option<f64>,
    pub exact: bool,
    pub search: bool,
    pub prove: bool,
    /// `None` bounds the optimum where that is quick.
    pub optimum: Option<bool>,
    pub effort: f64,
    pub seed: u64,
}

/// What `kshallow measure --json` prints.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Measured {
    Groups {
        #[serde(flatten)]
        crossing: Crossing,
        #[serde(skip_serializing_if = "Option::is_none")]
        simplices: Option<Crossing>,
        #[serde(skip_serializing_if = "Option::is_none")]
        optimum: Option<Optimum>,
        /// Whether the proved upper bound meets the bound on the optimum.
        #[serde(skip_serializing_if = "Option::is_none")]
        optimal: Option<bool>,
    },
    Colors(Discrepancy),
    Sample {
        #[serde(flatten)]
        relative: Deviation,
        p: f64,
        size: usize,
        additive: Deviation,
    },
}

impl Measure {
    /// `simplices` reads the simplices around a partition's classes, if the user gave any.
    pub fn run(
        &self,
        space: RangeSpace,
        structure: &Structure,
        simplices: Option<impl FnOnce(&Partition) -> Result<Vec<Simplex>>>,
    ) -> Result<Measured> {
        let referee = &self.referee();
        if simplices.is_some() && space.shape() == RangeShape::Ball {
            return Err(Error::argument("balls take no --simplices"));
        }
        let simplices = match (structure, simplices, self.p.is_some()) {
            (Structure::Classes(partition), Some(read), false) => Some(read(partition)?),
            (_, None, has_p) if has_p == matches!(structure, Structure::Sample(_)) => None,
            (_, Some(_), false) => return Err(Error::argument("--simplices goes with --classes")),
            _ => return Err(Error::argument("--sample and -p go together")),
        };
        let optimum = self.optimum(space, structure, referee)?;
        let crossing = match structure {
            Structure::Classes(partition) => referee.classes(space, partition)?,
            Structure::Edges(edges) => referee.edges(space, edges)?,
            Structure::Colors(coloring) => {
                return referee.colors(space, coloring).map(Measured::Colors);
            }
            Structure::Sample(sample) => {
                let (p, size) = (self.p.unwrap_or_default(), sample.indices().len());
                let relative = referee.sample(space, sample, Criterion::Relative { p })?;
                let additive = referee.sample(space, sample, Criterion::Additive)?;
                return Ok(Measured::Sample { relative, p, size, additive });
            }
        };
        let simplices = simplices.map(|all| referee.simplices(&all)).transpose()?;
        let optimal = optimum.map(|best| crossing.upper == Some(best.at_least));
        Ok(Measured::Groups { crossing, simplices, optimum, optimal })
    }

    fn referee(&self) -> Referee {
        let mut referee = Referee { effort: self.effort, seed: self.seed, ..Referee::default() };
        referee.proof_steps *= if self.search { 0.0 } else { self.effort.max(0.0) };
        if self.exact || self.search || self.prove {
            referee.sweep_steps = if self.exact { MAX_DEPTH_STEPS } else { 0.0 };
            referee.may_search = !self.exact;
        }
        referee
    }

    fn optimum(
        &self,
        space: RangeSpace,
        structure: &Structure,
        referee: &Referee,
    ) -> Result<Option<Optimum>> {
        let is_wanted =
            |most: usize| self.optimum.unwrap_or(!self.search && space.element_count() <= most);
        let optimum = match structure {
            Structure::Classes(partition) if is_wanted(MAX_UNASKED_FOR_CLASSES) => {
                Some(space.best_like_classes(referee, partition)?)
            }
            Structure::Edges(edges) if is_wanted(MAX_UNASKED_OPTIMUM) => {
                space.best_like_edges(referee, edges)?
            }
            _ => None,
        };
        if optimum.is_none() && self.optimum == Some(true) {
            return Err(Error::argument(
                "--optimum needs classes, a spanning tree, or a matching of all points but at most one",
            ));
        }
        Ok(optimum)
    }
}

/// `kshallow draw --worst`
pub fn draw_worst(points: &PointSet, structure: &Structure, shape: RangeShape) -> Result<String> {
    if points.dimension() != 2 {
        return Err(Error::argument("--worst needs points in the plane"));
    }
    let (referee, prepared) = (Referee::default(), shape.prepare(points.clone())?);
    let ball =
        (shape == RangeShape::Ball).then(|| referee.witness(&prepared, structure)).transpose()?;
    let range = match ball.and_then(|witness| witness.ball) {
        Some(ball) => QueryRange::Ball(Ball::new(ball.centre, ball.radius)?),
        None => QueryRange::Halfspace(referee.halfspace_to_draw(points, structure)?),
    };
    draw_with_range(points, Overlay::Structure(structure), &range)
}
