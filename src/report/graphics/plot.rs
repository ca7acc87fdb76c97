//! Draws a claim's figure.

use plotters::style::RGBColor;

use super::canvas::{
    self, Canvas, GREY, INK, Marker, PALETTE, Pen, Pixel, Stroke, Style, UNIT, VERMILION,
};
use super::frame::Frame;
use super::scale::Scale;
use crate::claims::{Curve, Figure, Role, three_digits};
use crate::error::Result;
use crate::geometry::extent;
use crate::measure::Interval;
use crate::support::sorting;

/// Our own algorithm keeps this colour in every plot, whatever its role.
const TUNED: RGBColor = RGBColor(170, 51, 119);

const RIVALS: [RGBColor; 3] = [RGBColor(120, 40, 10), RGBColor(90, 60, 170), RGBColor(30, 30, 30)];

/// For the other comparisons: duller than the cases, but unlike each other.
const MUTED: [RGBColor; 4] =
    [GREY, RGBColor(150, 110, 60), RGBColor(70, 130, 140), RGBColor(70, 70, 110)];

/// A control may add this share of the others' height to a logarithmic axis. Beyond that it stands at the edge.
const ROOM_FOR_CONTROLS: f64 = 0.4;

/// The others count as spanning at least this factor.
const LEAST_SPAN: f64 = 2.0;

/// Cases with one of the `steady` words in their labels keep their colour and marker from plot to plot.
pub(in crate::report) fn canvas(title: &str, figure: &Figure, steady: &[&str]) -> Result<Canvas> {
    let mut curves: Vec<&Curve> = figure.curves.iter().collect();
    sorting::sort_by_key(&mut curves, |curve| curve.role);
    let pens = pens(&curves, steady);
    let shown = shown_heights(figure);
    let name = |curve: &&Curve| {
        let (low, high) = extent(curve.points.iter().map(|point| point.1.estimate));
        let note = match curve.role == Role::Control && figure.y.is_log {
            true if high > shown.1 => format!(" (off the scale, up to {})", three_digits(high)),
            true if low < shown.0 && low > 0.0 => {
                format!(" (off the scale, down to {})", three_digits(low))
            }
            _ => String::new(),
        };
        curve.name() + &note
    };
    let mut legend: Vec<_> = pens.iter().copied().zip(curves.iter().map(name)).collect();
    if curves.iter().any(|curve| !curve.lower_bounds.is_empty()) {
        let pen = Pen { colour: INK, line: Stroke::None, marker: Marker::Caret };
        legend.push((pen, "only a lower bound".to_owned()));
    }
    let mut canvas = Canvas::new(title);
    paint(&mut canvas, figure, &curves, &pens)?;
    canvas::legend(&mut canvas, &legend);
    Ok(canvas)
}

/// The heights within which a control is drawn in its place.
fn shown_heights(figure: &Figure) -> (f64, f64) {
    let others = figure.curves.iter().filter(|curve| curve.role != Role::Control);
    let has_measured = others.clone().any(|curve| curve.role != Role::Bound);
    let heights =
        others.flat_map(|curve| &curve.points).flat_map(|(_, y)| [y.estimate, y.low, y.high]);
    let (low, high) = extent(heights.filter(|y| y.is_finite() && *y > 0.0));
    if !(figure.y.is_log && has_measured && low <= high) {
        return (f64::NEG_INFINITY, f64::INFINITY);
    }
    let room = libm::pow((high / low).max(LEAST_SPAN), ROOM_FOR_CONTROLS);
    (low / room, high * room)
}

/// Cases are solid and coloured, rivals dark and hollow, other comparisons dull, controls vermilion and floors and formulas black.
fn pens(curves: &[&Curve], steady: &[&str]) -> Vec<Pen> {
    const FORMULAS: [Stroke; 5] = [
        Stroke::Dashed(9, 4),
        Stroke::Dashed(2, 3),
        Stroke::Dashed(18, 5),
        Stroke::Dashed(5, 7),
        Stroke::Solid,
    ];
    let steady_look = |curve: &&Curve| {
        let is_named = |name: &&str| curve.label.split([' ', ',']).any(|word| word == *name);
        steady.iter().position(is_named).filter(|_| curve.role == Role::Case)
    };
    let reserved: Vec<usize> = curves.iter().filter_map(steady_look).collect();
    let mut looks: Vec<usize> = Vec::new();
    let pen = |(place, curve): (usize, &&Curve)| {
        let rank = curves[..place].iter().filter(|earlier| earlier.role == curve.role).count();
        // A user's experiment may have many curves of `tuned`, which must differ.
        let is_tuned = |curve: &&Curve| curve.label.split([' ', ',']).next() == Some("tuned");
        let is_first_tuned = curves.iter().position(is_tuned) == Some(place);
        let (colour, line, marker) = match curve.role {
            Role::Case if is_first_tuned => (TUNED, Stroke::Solid, Marker::Filled(rank)),
            Role::Beside if is_first_tuned => (TUNED, Stroke::Solid, Marker::Hollow(rank)),
            Role::Case => {
                let free = (0..).filter(|look| !reserved.contains(look));
                let mut choices = steady_look(curve).into_iter().chain(free);
                let look = choices.find(|look| !looks.contains(look)).unwrap_or(rank);
                looks.push(look);
                (PALETTE[look % PALETTE.len()], Stroke::Solid, Marker::Filled(look))
            }
            Role::Rival => (RIVALS[rank % RIVALS.len()], Stroke::Solid, Marker::Hollow(rank + 1)),
            Role::Beside => (MUTED[rank % MUTED.len()], Stroke::Solid, Marker::Hollow(rank)),
            Role::Control => (VERMILION, Stroke::Dashed(5, 3), Marker::Hollow(rank + 3)),
            Role::Floor => (INK, Stroke::Solid, Marker::Filled(rank + 1)),
            Role::Bound => (INK, FORMULAS[rank % FORMULAS.len()], Marker::None),
        };
        Pen { colour, line, marker }
    };
    curves.iter().enumerate().map(pen).collect()
}

fn paint(canvas: &mut Canvas, figure: &Figure, curves: &[&Curve], pens: &[Pen]) -> Result<()> {
    let is_shown = |(x, y): &&(f64, Interval)| {
        [(&figure.x, *x), (&figure.y, y.estimate)]
            .iter()
            .all(|(axis, at)| at.is_finite() && (*at > 0.0 || !axis.is_log))
    };
    let points = || figure.curves.iter().flat_map(|curve| &curve.points).filter(is_shown);
    let measured = figure.curves.iter().filter(|curve| curve.role != Role::Bound);
    let mut sizes: Vec<f64> =
        measured.flat_map(|curve| &curve.points).map(|point| point.0).collect();
    sorting::sort_by(&mut sizes, f64::total_cmp);
    sizes.dedup();
    let x = Scale::new(figure.x.is_log, points().map(|point| point.0), &sizes);
    // A linear axis reaches zero, which has no place on a logarithmic one.
    let heights = points().flat_map(|(_, y)| [y.estimate, y.low, y.high]).chain([0.0]);
    let (least, most) = shown_heights(figure);
    let y = Scale::new(
        figure.y.is_log,
        heights.map(|y| if y > 0.0 { y.clamp(least, most) } else { y }),
        &[],
    );
    let frame = Frame::draw(canvas, (x, &figure.x.label), (y, &figure.y.label))?;

    // In reverse, so that the cases lie on top.
    for (curve, pen) in curves.iter().zip(pens).rev() {
        let all = Vec::from_iter(curve.points.iter().filter(is_shown));
        let is_within = |point: &(f64, Interval)| (least..=most).contains(&point.1.estimate);
        let shown = || all.iter().filter(|point| is_within(point));
        let centres: Vec<Pixel> = shown().map(|(x, y)| frame.pixel(*x, y.estimate)).collect();
        // A curve that leaves the scale ends where it crosses the edge, and its points beyond are pale marks on that.
        for run in all.chunk_by(|a, b| is_within(a) || is_within(b)) {
            let end = |place: usize| {
                let (x, y) = (run[place].0, run[place].1.estimate);
                let inner = [place.wrapping_sub(1), place + 1]
                    .into_iter()
                    .find_map(|at| run.get(at).filter(|point| is_within(point)));
                let (at, edge) = (frame.pixel(x, y.clamp(least, most)), y.clamp(least, most));
                inner.filter(|_| edge != y).map_or(at, |(inner_x, inner_y)| {
                    let share =
                        libm::log(edge / inner_y.estimate) / libm::log(y / inner_y.estimate);
                    let from = frame.pixel(*inner_x, edge).0;
                    (from + (share * f64::from(at.0 - from)) as i32, at.1)
                })
            };
            pen.stroke(canvas, (0..run.len()).map(end).collect());
        }
        for (x, y) in all.iter().filter(|point| !is_within(point)) {
            Pen { colour: pale(pen.colour), ..*pen }
                .mark(canvas, frame.pixel(*x, if y.estimate > most { f64::MAX } else { 0.0 }));
        }
        for (x, y) in shown().filter(|_| curve.role != Role::Bound) {
            let low = if figure.y.is_log { y.low.max(f64::MIN_POSITIVE) } else { y.low };
            error_bar(canvas, pen.colour, frame.pixel(*x, low), frame.pixel(*x, y.high));
        }
        for (x, y) in shown().filter(|point| curve.lower_bounds.contains(&point.0)) {
            let (x, y) = frame.pixel(*x, y.estimate);
            Pen { marker: Marker::Caret, ..*pen }.mark(canvas, (x, y - 11 * UNIT));
        }
        centres.into_iter().for_each(|at| pen.mark(canvas, at));
    }
    Ok(())
}

fn pale(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    RGBColor(red.midpoint(u8::MAX), green.midpoint(u8::MAX), blue.midpoint(u8::MAX))
}

/// One that the marker would hide is left out.
fn error_bar(canvas: &mut Canvas, colour: RGBColor, (x, low): Pixel, (_, high): Pixel) {
    if low - high > 3 * UNIT {
        let (left, right) = (x - 4 * UNIT, x + 4 * UNIT);
        let path = [(left, low), (right, low), (x, low), (x, high), (left, high), (right, high)];
        canvas.path(path.into(), Style::line(colour, UNIT));
    }
}
