//! The range that attains a figure, as users get it.

use std::cmp::Ordering;

use dashu_int::IBig;
use serde::Serialize;

use crate::error::Result;
use crate::geometry::{Ball, ExactPlane, Hyperplane, Lifting, PointSet};
use crate::measure::tally::Tally;

/// A hyperplane whose halfspace `normal · x ≤ offset` attains the reported figure. For a set system it is a
/// `range` instead, and for [lifted](PointSet::lifted) points a `ball`; the normal is then empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// The hyperplane's normal.
    pub normal: Vec<f64>,
    /// Its offset.
    pub offset: f64,
    /// The number of points on its lighter side.
    pub weight: usize,
    /// Present only if the hyperplane threads a gap too narrow for doubles. It is then given
    /// exactly here, as the decimal integers a₁, …, a_d, b; `normal` and `offset` are rounded.
    /// A ball is given as a₁, …, a_d, q, b, for a·x + q|x|² ≤ b.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub integers: Option<Vec<String>>,
    /// The index of a set system's range, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<usize>,
    /// The ball, for lifted points.
    #[serde(flatten)]
    pub ball: Option<WitnessBall>,
}

/// The closed ball of a [`Witness`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WitnessBall {
    /// Its centre.
    pub centre: Vec<f64>,
    /// Its radius.
    pub radius: f64,
    /// Whether only the points outside it attain the figure. That can be so for a relative error, and for colours that
    /// do not sum to 0.
    pub outside: bool,
}

impl Witness {
    /// If there is no hyperplane, or it does not split the points, the witness holds them all. `empty` is the
    /// tally that scores it.
    pub(super) fn new(
        points: &PointSet,
        plane: Option<&ExactPlane>,
        empty: &dyn Tally,
    ) -> Result<Self> {
        let subset = plane.map_or_else(Vec::new, |plane| inside(plane.sides(points)));
        let count = subset.iter().filter(|&&flag| flag).count();
        let weight = count.min(points.len() - count);
        let Some(plane) = plane.filter(|_| weight > 0) else { return Ok(Self::around_all(points)) };
        if let Some(lifting) = points.lifting() {
            return Ok(Self { weight, ..Self::of_ball(points, lifting, plane, empty) });
        }
        let coefficients = plane.in_true_units(points);
        let rounded = Hyperplane::rounded(&coefficients)?;
        let integers = (inside(rounded.sides(points)?) != subset).then(|| texts(coefficients));
        let (normal, offset) = (rounded.normal().to_vec(), rounded.offset());
        Ok(Self { normal, offset, weight, integers, ..Self::default() })
    }

    /// Only a hyperplane that faces up has a ball below it. Any other is tilted until it does, or else turned over.
    fn of_ball(
        points: &PointSet,
        lifting: &Lifting,
        plane: &ExactPlane,
        empty: &dyn Tally,
    ) -> Self {
        let mut plane = plane.clear_of(points, !plane.faces_up());
        let mut outside = false;
        if !plane.faces_up() {
            plane.negate();
            plane = plane.clear_of(points, !plane.faces_up());
            outside = empty.on_or_below(&plane.sides(points)).prefers_complement();
        }
        let halfspace = plane.in_true_units(points);
        let rounded = lifting.ball(&halfspace);
        let survives =
            |ball: &Ball| inside(lifting.sides(points, ball)) == inside(plane.sides(points));
        let integers =
            (!rounded.as_ref().is_some_and(survives)).then(|| texts(lifting.quadric(&halfspace)));
        let (centre, radius) = match rounded {
            Some(ball) => (ball.centre().to_vec(), ball.radius()),
            None => (vec![0.0; points.dimension() - 1], f64::MAX),
        };
        Self { integers, ball: Some(WitnessBall { centre, radius, outside }), ..Self::default() }
    }

    pub(super) fn of_range(range: Option<usize>, weight: usize) -> Self {
        Self { weight, range, ..Self::default() }
    }

    fn around_all(points: &PointSet) -> Self {
        let mut zeros = vec![0.0; points.unlifted().dimension()];
        if points.lifting().is_some() {
            let largest = points.unlifted().iter().flatten().fold(1.0, |top, x| x.abs().max(top));
            let ball = WitnessBall {
                centre: zeros,
                radius: (4.0 * largest).min(f64::MAX),
                outside: false,
            };
            return Self { ball: Some(ball), ..Self::default() };
        }
        zeros[0] = 0.5;
        let offset = points.iter().fold(1.0, |top, point| point[0].max(top));
        Self { normal: zeros, offset, ..Self::default() }
    }
}

fn inside(sides: Vec<Ordering>) -> Vec<bool> {
    sides.into_iter().map(Ordering::is_le).collect()
}

/// The coefficients of `c · (…, 1) ≤ 0`, with the constant moved to the right side.
fn texts(mut coefficients: Vec<IBig>) -> Vec<String> {
    if let Some(constant) = coefficients.last_mut() {
        *constant *= -1;
    }
    coefficients.iter().map(IBig::to_string).collect()
}
