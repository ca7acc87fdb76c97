//! Balls, and the choice between them and halfspaces as the ranges of a point set.

use std::str::FromStr;

use super::exact::Numbers;
use super::{Hyperplane, MAX_DIMENSION, PointSet};
use crate::error::{Error, Result, check_dimension, lookup};

/// The closed ball `|x − centre| ≤ radius`. Each number means what it would in a [`PointSet`].
///
/// [`PointSet::lifted`] prepares points for balls, and has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    /// The centre, then the radius.
    pub(super) numbers: Numbers,
}

impl Ball {
    /// The ball with this centre and radius.
    ///
    /// # Errors
    ///
    /// If the centre does not have 2 to 7 coordinates, the radius is negative, or a number is not finite.
    pub fn new(mut centre: Vec<f64>, radius: f64) -> Result<Self> {
        centre.push(radius);
        Self::from_numbers(centre.into())
    }

    fn from_numbers(numbers: Numbers) -> Result<Self> {
        check_ball_dimension(numbers.doubles.len().saturating_sub(1))?;
        let ball = Self { numbers };
        if !ball.numbers.doubles.iter().all(|value| value.is_finite()) {
            return Err(Error::argument("a ball's centre and radius must be finite"));
        }
        if ball.radius() < 0.0 {
            return Err(Error::out_of_range("the radius", "0 or more", ball.radius()));
        }
        Ok(ball)
    }

    /// Its centre.
    pub fn centre(&self) -> &[f64] {
        &self.numbers.doubles[..self.numbers.doubles.len() - 1]
    }

    /// Its radius.
    pub fn radius(&self) -> f64 {
        self.numbers.doubles[self.centre().len()]
    }
}

/// Lifting adds a coordinate.
pub(super) fn check_ball_dimension(d: usize) -> Result<()> {
    check_dimension("balls", d, &(2..=MAX_DIMENSION - 1))
}

/// What the ranges of a point set are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub enum RangeShape {
    #[default]
    Halfspace,
    Ball,
}

#[doc(hidden)]
impl RangeShape {
    pub const ALL: [Self; 2] = [Self::Halfspace, Self::Ball];

    pub fn name(self) -> &'static str {
        match self {
            Self::Halfspace => "halfspace",
            Self::Ball => "ball",
        }
    }

    /// The points whose halfspaces are these points' ranges of this shape.
    pub fn prepare(self, points: PointSet) -> Result<PointSet> {
        match self {
            Self::Halfspace => Ok(points),
            Self::Ball => points.lifted(),
        }
    }

    /// How the numbers of a query are laid out, for messages.
    pub fn layout(self) -> &'static str {
        match self {
            Self::Halfspace => "a, then b, for the halfspace a·x ≤ b",
            Self::Ball => "the centre, then the radius",
        }
    }

    /// The letter that names a query's first d columns, and the name of its last.
    pub(crate) fn column_names(self) -> (char, &'static str) {
        match self {
            Self::Halfspace => ('a', "b"),
            Self::Ball => ('c', "radius"),
        }
    }

    /// Restates an algorithm's refusal of the prepared points in the user's dimension.
    pub(crate) fn restate(self, error: Error) -> Error {
        match error {
            Error::Dimension { subject, most: ..=2, .. } if self == Self::Ball => {
                Error::argument(format!("{subject} takes no balls"))
            }
            Error::Dimension { subject, found, most, .. } if self == Self::Ball => {
                let subject = format!("{subject}, for balls");
                Error::Dimension { subject, found: found - 1, least: 2, most: most - 1 }
            }
            other => other,
        }
    }
}

impl FromStr for RangeShape {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        lookup("shape", name, &Self::ALL, |shape| shape.name()).copied()
    }
}

/// A query of either shape, which d + 1 numbers describe.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum QueryRange {
    Halfspace(Hyperplane),
    Ball(Ball),
}

#[doc(hidden)]
impl QueryRange {
    pub fn new(shape: RangeShape, numbers: &[f64]) -> Result<Self> {
        Self::from_numbers(shape, numbers.to_vec().into())
    }

    pub fn from_decimals(shape: RangeShape, texts: &[String]) -> Result<Self> {
        Self::from_numbers(shape, Numbers::parse(texts))
    }

    pub(crate) fn from_numbers(shape: RangeShape, numbers: Numbers) -> Result<Self> {
        match shape {
            RangeShape::Halfspace => Hyperplane::from_numbers(numbers).map(Self::Halfspace),
            RangeShape::Ball => Ball::from_numbers(numbers).map(Self::Ball),
        }
    }

    pub fn numbers(&self) -> Vec<f64> {
        match self {
            Self::Halfspace(plane) => [plane.normal(), &[plane.offset()]].concat(),
            Self::Ball(ball) => ball.numbers.doubles.clone(),
        }
    }

    pub fn shape(&self) -> RangeShape {
        match self {
            Self::Halfspace(_) => RangeShape::Halfspace,
            Self::Ball(_) => RangeShape::Ball,
        }
    }

    pub fn into_halfspace(self) -> Option<Hyperplane> {
        if let Self::Halfspace(plane) = self { Some(plane) } else { None }
    }

    pub fn into_ball(self) -> Option<Ball> {
        if let Self::Ball(ball) = self { Some(ball) } else { None }
    }
}

impl std::fmt::Display for QueryRange {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Halfspace(it) => {
                write!(formatter, "the halfspace {:?}·x ≤ {:?}", it.normal(), it.offset())
            }
            Self::Ball(it) => {
                write!(formatter, "the ball |x − {:?}| ≤ {:?}", it.centre(), it.radius())
            }
        }
    }
}
