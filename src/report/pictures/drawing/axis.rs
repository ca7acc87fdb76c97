//! The axes of a picture, and the part of it that a halfspace or a ball covers.

use crate::geometry::{Ball, PointSet, QueryRange, dot, extent};
use crate::report::graphics::Point;
use crate::support::sorting;

/// An axis is drawn as it is unless some value is far from the median: by the first figure times
/// the largest median deviation of any axis, or by the second times the axis's own.
const FAR: [f64; 2] = [32.0, 1024.0];

/// An axis with far values shows the values within this many of its own median deviations.
const SHOWN: f64 = 8.0;

/// If more than one value in so many would be left out, and more than a few, the scale becomes
/// logarithmic first.
const VALUES_PER_FAR: usize = 8;
const FEW: usize = 8;

/// The others stand outside the values that are shown, by this share of their range.
const MARGIN: f64 = 0.08;

pub(in crate::report::pictures) struct DrawnAxis {
    /// Each point's place on the axis. Their differences are finite.
    pub positions: Vec<f64>,
    /// For each point, whether it stands at the edge instead of in its place.
    pub is_at_edge: Vec<bool>,
    pub is_logarithmic: bool,
}

impl DrawnAxis {
    /// An axis for each column of values, whose differences are finite.
    pub fn all(columns: Vec<Vec<f64>>) -> Vec<Self> {
        let typical = columns.iter().filter_map(|column| deviations(&distinct(column)));
        let widest = typical.map(|[_, typical, _]| typical).fold(0.0, f64::max);
        columns.into_iter().map(|column| Self::of(column, widest)).collect()
    }

    /// `widest` is the largest median deviation of any axis that is drawn to the same scale.
    pub fn of(mut positions: Vec<f64>, mut widest: f64) -> Self {
        let mut sorted = distinct(&positions);
        let outside =
            |(low, high): (f64, f64)| sorted.iter().filter(|&&x| x < low || x > high).count();
        let left_out = shown(&sorted, widest).map_or(0, outside);
        let is_logarithmic = left_out > FEW.max(sorted.len() / VALUES_PER_FAR);
        if is_logarithmic {
            // The scale is linear within the closest values, and logarithmic on either side.
            let run = sorted.len().div_ceil(32);
            let closest =
                sorted.windows(run + 1).map(|window| (window[run] - window[0], window[run / 2]));
            let (unit, centre) = closest.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((1.0, 0.0));
            let size = |offset: f64| libm::log(offset.abs() + unit) - libm::log(unit);
            positions.iter_mut().for_each(|x| *x = size(*x - centre).copysign(*x - centre));
            (sorted, widest) = (distinct(&positions), 0.0);
        }
        let (low, high) = shown(&sorted, widest).unwrap_or(extent(sorted));
        let is_at_edge = positions.iter().map(|&x| x < low || x > high).collect();
        let margin = MARGIN * (high - low);
        for x in positions.iter_mut().filter(|x| **x < low || **x > high) {
            *x = if *x < low { low - margin } else { high + margin };
        }
        Self { positions, is_at_edge, is_logarithmic }
    }
}

/// A repeated value, such as a fill value, counts once.
fn distinct(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorting::sort_by(&mut sorted, f64::total_cmp);
    sorted.dedup();
    sorted
}

/// The median, the median deviation from it, and the largest.
fn deviations(sorted: &[f64]) -> Option<[f64; 3]> {
    let median = *sorted.get(sorted.len() / 2)?;
    let mut deviations: Vec<f64> = sorted.iter().map(|x| (x - median).abs()).collect();
    sorting::sort_by(&mut deviations, f64::total_cmp);
    Some([median, deviations[sorted.len() / 2], deviations[sorted.len() - 1]])
}

/// The least and the greatest value of the bulk, if some value is far from it.
fn shown(sorted: &[f64], widest: f64) -> Option<(f64, f64)> {
    let [median, typical, furthest] = deviations(sorted)?;
    let near = sorted.iter().copied().filter(|x| (x - median).abs() / SHOWN <= typical);
    (furthest / FAR[0] > widest.max(typical) || furthest / FAR[1] > typical).then(|| extent(near))
}

/// The box around the points is this share wider on each side.
const OVERHANG: f64 = 0.04;

/// A circle is drawn as a polygon with so many sides.
const SIDES: usize = 180;

/// The corners of that box's part in the range. Along each axis the drawn `positions` must be a
/// linear function of the coordinates. `None` if a height overflows.
pub(super) fn clipped(
    points: &PointSet,
    positions: &[[f64; 3]],
    range: &QueryRange,
) -> Option<Vec<Point>> {
    let given = [0, 1].map(|axis| extent(points.iter().map(|point| point[axis])));
    let drawn = [0, 1].map(|axis| extent(positions.iter().map(|position| position[axis])));
    let corner = |ends: [(f64, f64); 2], shares: Point| -> Point {
        [0, 1].map(|axis| ends[axis].0 + shares[axis] * (ends[axis].1 - ends[axis].0))
    };
    let (low, high) = (-OVERHANG, 1.0 + OVERHANG);
    let around = [[low, low], [high, low], [high, high], [low, high]];
    let halfplanes = match range {
        QueryRange::Halfspace(plane) => {
            vec![([plane.normal()[0], plane.normal()[1]], plane.offset())]
        }
        QueryRange::Ball(ball) => tangents(ball, around.map(|shares| corner(given, shares))),
    };
    let mut polygon = around.to_vec();
    for (normal, offset) in halfplanes {
        let height = |&shares: &Point| (shares, dot(&normal, &corner(given, shares)) - offset);
        let heights = Vec::from_iter(polygon.iter().chain(polygon.first()).map(height));
        heights.iter().all(|corner| corner.1.is_finite()).then_some(())?;
        polygon.clear();
        for &[(from, start), (to, end)] in heights.array_windows() {
            polygon.extend((start <= 0.0).then_some(from));
            if (start <= 0.0) != (end <= 0.0) {
                polygon.push(
                    [0, 1].map(|axis| from[axis] + start / (start - end) * (to[axis] - from[axis])),
                );
            }
        }
    }
    Some(polygon.into_iter().map(|shares| corner(drawn, shares)).collect())
}

/// Halfplanes that touch the disc where it faces a box with these corners, each as a normal and an offset.
fn tangents(ball: &Ball, corners: [Point; 4]) -> Vec<(Point, f64)> {
    use std::f64::consts::{PI, TAU};
    let centre = ball.centre();
    let angles = corners.map(|[x, y]| libm::atan2(y - centre[1], x - centre[0]));
    let (least, most) = extent(angles.map(|angle| (angle - angles[0] + PI).rem_euclid(TAU) - PI));
    let span = if most - least < PI / 2.0 { most - least } else { TAU };
    let tangent = |side: usize| {
        let (sin, cos) = libm::sincos(angles[0] + least + span * side as f64 / SIDES as f64);
        ([cos, sin], dot(&[cos, sin], centre) + ball.radius())
    };
    (0..=SIDES).map(tangent).collect()
}
