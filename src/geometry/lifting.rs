//! Lifting points onto a paraboloid, where balls become halfspaces. It is exact, and happens only here.
//!
//! A point x becomes (x, z), with z = |x − o|² / 10^t. Since |x − c|² = 10^t z − 2(c − o)·x + |c|² − |o|², it lies in a
//! ball just if its image lies below a hyperplane. The halfspaces above hyperplanes are the outsides of balls.
//!
//! Neither o nor t changes an answer. The *apex* o is a point amid the others, so that the doubles of z stay apart far from
//! the origin. The power of ten makes the paraboloid so flat that an algorithm which goes by distances or widths, as `kd` and
//! `mst` do, sees the points as they were.

use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::{SquareRoot, UnsignedAbs};

use super::{Lifting, PointSet};
use crate::error::{Error, Result};
use crate::geometry::ball::check_ball_dimension;
use crate::geometry::exact::{self, ExactValue, Number};
use crate::geometry::{Ball, Bulk, ExactPlane, MAX_DIMENSION, RangeShape, extent};
use crate::support::parallel;

/// The paraboloid is 10 to this power times as wide as it is high.
const FLATNESS: f64 = 4.0;

/// Every z but 0 lies within so many powers of ten from 1, where a double has its full precision.
const MAX_DECADES: f64 = 300.0;

/// The points that one thread lifts at a time.
const CHUNK: usize = 1024;

impl PointSet {
    /// The points on a paraboloid, one dimension up. Build, measure and count on them to have balls as the ranges.
    ///
    /// The two sides of a hyperplane are then the inside and the outside of a ball. Lifted points are in convex position,
    /// so the paper's Theorem 4.3 applies to any data. No digit is lost, however far the points are from the origin.
    ///
    /// # Errors
    ///
    /// If the points have 8 coordinates, or if their distances differ by a factor of more than 10³⁰⁰.
    ///
    /// # Examples
    ///
    /// ```
    /// use kshallow::construct::{CountingAlgorithm, RangeCounter, TreeAlgorithm, matching};
    /// use kshallow::geometry::{Ball, PointSet};
    /// use kshallow::measure::Referee;
    ///
    /// let lifted = PointSet::from_rows(&[[0.0, 0.0], [0.3, 0.4], [1.0, 1.0], [2.0, 0.0]])?.lifted()?;
    /// let pairs = matching(&lifted, TreeAlgorithm::TUNED, 1)?;
    /// assert!(Referee::default().edges(&lifted, &pairs)?.witness.ball.is_some());
    ///
    /// let counter = RangeCounter::new(lifted, CountingAlgorithm::TUNED, 1)?;
    /// assert_eq!(counter.count_in_ball(&Ball::new(vec![0.0, 0.0], 0.5)?)?, 2);
    /// # Ok::<(), kshallow::Error>(())
    /// ```
    pub fn lifted(&self) -> Result<Self> {
        let d = self.dimension();
        check_ball_dimension(d)?;
        let numbers = |point: usize| self.given.part(point * d..(point + 1) * d);
        let apex =
            if self.is_empty() { vec![0.0; d].into() } else { numbers(Bulk::of(self).centre) };
        let (from, indices) = (apex.values(), self.indices());
        let square = |&point: &usize| -> ExactValue {
            let offsets = (0..d).map(|axis| self.given.value(point * d + axis).minus(&from[axis]));
            offsets.map(|offset| offset.times(&offset)).sum()
        };
        let squares =
            parallel::map(indices.chunks(CHUNK), |some| Vec::from_iter(some.iter().map(square)));
        let (low, high) = extent(squares.iter().flatten().filter_map(ExactValue::decades));
        if high - low > 2.0 * MAX_DECADES {
            return Err(Error::limit(
                "for balls, the distances may differ by a factor of at most 10³⁰⁰",
            ));
        }
        let ten = match low <= high {
            true => (high / 2.0 + FLATNESS).min(low + MAX_DECADES).max(high - MAX_DECADES) as i32,
            false => 0,
        };
        let unit = ExactValue::power_of_ten(-ten);
        let heights = parallel::map(&squares, |some| {
            Vec::from_iter(some.iter().map(|it| Number::of(it.times(&unit))))
        });
        let row = |(point, z)| (0..d).map(move |axis| self.given.get(point * d + axis)).chain([z]);
        let mut lifted = Self::from_numbers(
            d + 1,
            heights.into_iter().flatten().enumerate().flat_map(row).collect(),
        )?;
        lifted.lifting = Some(Arc::new(Lifting { base: self.clone(), apex, ten }));
        Ok(lifted)
    }

    /// The points from which these were [lifted](Self::lifted); these themselves if they were not.
    pub fn unlifted(&self) -> &Self {
        self.lifting().map_or(self, |lifting| &lifting.base)
    }

    /// The ranges for which the halfspaces of these points stand.
    #[doc(hidden)]
    pub fn shape(&self) -> RangeShape {
        self.lifting().map_or(RangeShape::Halfspace, |_| RangeShape::Ball)
    }

    pub(crate) fn lifting(&self) -> Option<&Lifting> {
        self.lifting.as_deref()
    }
}

impl Lifting {
    /// The ball as the halfspace `c · (x, z, 1) ≤ 0`.
    pub fn halfspace(&self, ball: &Ball) -> Vec<IBig> {
        let (mut centre, apex) = (ball.numbers.values(), self.apex.values());
        let radius = centre.split_off(apex.len());
        let squared = |vector: &[ExactValue]| vector.iter().map(|x| x.times(x)).sum::<ExactValue>();
        let constant = squared(&centre).minus(&squared(&apex)).minus(&squared(&radius));
        let normal = apex.iter().zip(&centre).map(|(o, c)| o.minus(c).times(&ExactValue::of(2.0)));
        let all = normal.chain([ExactValue::power_of_ten(self.ten), constant]);
        ExactValue::proportional_integers(&Vec::from_iter(all))
    }

    /// The same in doubles, for the scaled coordinates of some lifted points, of which `unit` gives each axis's.
    ///
    /// Returns the coefficients, each off by 3 epsilons of itself, and a bound on the further error of any point's height.
    /// `None` if doubles cannot hold them.
    pub fn rounded_halfspace(
        &self,
        ball: &Ball,
        points: &PointSet,
        unit: impl Fn(usize) -> f64,
    ) -> Option<([f64; MAX_DIMENSION + 1], f64)> {
        const EPSILON: f64 = f64::EPSILON;
        let (d, steepness) = (self.base.dimension(), libm::exp10(f64::from(self.ten)));
        let (mut plane, mut error) = ([0.0; MAX_DIMENSION + 1], 0.0);
        let (raised, square) = (steepness * points.origin(d), ball.radius() * ball.radius());
        let (mut constant, mut terms) = (raised - square, raised.abs() + square);
        for (axis, (c, o)) in ball.centre().iter().zip(&self.apex.doubles).enumerate() {
            // The centre and the origin of the scaled axis, both seen from the apex.
            let origin = points.origin(axis);
            let [(centre, its_error), (start, start_error)] =
                [*c, origin].map(|x| (x - o, 2.0 * EPSILON * (x.abs() + o.abs())));
            plane[axis] = -2.0 * centre * unit(axis);
            constant += centre * (centre - 2.0 * start);
            terms += centre.abs() * (centre.abs() + 2.0 * start.abs());
            error += 2.0 * (centre.abs() + its_error) * (its_error + start_error);
            error += 2.0 * its_error * (unit(axis) + start.abs());
        }
        (plane[d], plane[d + 1]) = (steepness * unit(d), constant);
        let size = plane.iter().map(|c| c.abs()).sum::<f64>() + error + terms;
        let is_held = steepness.is_normal() && (0..=d).all(|axis| unit(axis).is_normal());
        (is_held && plane[d] > 1e-200 && size < 1e200)
            .then(|| (plane.map(|c| c / size), (error + 16.0 * EPSILON * terms) / size))
    }

    /// The halfspace `c · (x, z, 1) ≤ 0` as `c′ · (x, |x|², 1) ≤ 0`.
    pub fn quadric(&self, halfspace: &[IBig]) -> Vec<IBig> {
        let (apex, mut all) =
            (self.apex.values(), Vec::from_iter(halfspace.iter().cloned().map(ExactValue::whole)));
        let (d, leading) =
            (apex.len(), all[apex.len()].times(&ExactValue::power_of_ten(-self.ten)));
        for (axis, o) in apex.iter().enumerate() {
            let term = leading.times(o);
            all[axis] = all[axis].minus(&term).minus(&term);
            all[d + 1] = [all[d + 1].clone(), term.times(o)].into_iter().sum();
        }
        all[d] = leading;
        ExactValue::proportional_integers(&all)
    }

    /// The ball `c · (x, z, 1) ≤ 0`, rounded. `None` if that is no ball, or one that doubles cannot hold.
    pub fn ball(&self, halfspace: &[IBig]) -> Option<Ball> {
        let quadric = self.quadric(halfspace);
        let [normal @ .., leading, constant] = quadric.as_slice() else { return None };
        let discriminant = exact::dot(normal, normal) - ((leading * constant) << 2);
        (*leading > IBig::ZERO && discriminant >= IBig::ZERO).then_some(())?;
        let centre = normal.iter().map(|a| exact::ratio(&-a, &(leading << 1), 0)).collect();
        let root = IBig::from((discriminant.unsigned_abs() << 128).sqrt());
        Ball::new(centre, exact::ratio(&root, leading, -65)).ok()
    }

    /// The side of each of the lifted points: `Less` within the ball, and `Equal` on its rim.
    pub fn sides(&self, lifted: &PointSet, ball: &Ball) -> Vec<std::cmp::Ordering> {
        ExactPlane::from_true_units(lifted, &self.halfspace(ball)).sides(lifted)
    }
}
