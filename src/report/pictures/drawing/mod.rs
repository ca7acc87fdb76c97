//! Pictures of a point set and a structure on it.

mod axis;

use plotters::style::{Color, RGBColor};

pub(super) use self::axis::DrawnAxis;
use crate::construct::{CountingAlgorithm, RangeCounter};
use crate::error::{Error, Result, check_range};
use crate::geometry::{PointSet, QueryRange, centroid, extent, hull_vertices, squared_distance};
use crate::report::graphics::{GREY, INK, Kind, Mark, PALETTE, Picture, Point, VERMILION, svg};
use crate::structure::Structure;
use crate::support::sorting;

/// The most points that [`draw`] takes. Their SVG is some 20 MB, which a browser still opens.
pub const MAX_DRAWN_POINTS: usize = 200_000;

/// An axis this many times shorter than the longest would show as a line, so it is stretched.
const MAX_ASPECT: f64 = 20.0;

/// The view of three dimensions: turned about the third axis, then tilted, in radians.
const VIEW: (f64, f64) = (0.5, 0.45);

/// A class's colour is kept apart from those of this many classes before it.
const COLOUR_MEMORY: usize = 2048;

/// What [`draw`] shows on top of the points.
#[derive(Clone, Copy, Debug)]
pub enum Overlay<'a> {
    /// Nothing.
    None,
    /// The convex hull of each class, a segment for each edge, a colour for each sign, or a larger dot
    /// for each point of a sample.
    Structure(&'a Structure),
    /// A colour for each band of [depths](crate::geometry::depths), which has one for each point.
    Depths(&'a [usize]),
}

/// An SVG picture. From d = 3 up it is a rotated view of the first three coordinates, in which
/// the points at the back are pale.
///
/// Points far from the rest stand at the edge, and an axis whose values span many orders of
/// magnitude is logarithmic. The title says so.
///
/// # Errors
///
/// If there are more than 200,000 points, or the overlay belongs to other points.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::PointSet;
/// use kshallow::report::{Overlay, draw};
///
/// let triangle = PointSet::new(2, vec![0.0, 0.0, 1.0, 0.0, 0.0, 1.0])?;
/// assert!(draw(&triangle, Overlay::None)?.contains("<svg"));
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn draw(points: &PointSet, overlay: Overlay) -> Result<String> {
    Ok(svg::image(&picture(points, overlay)?.canvas()))
}

/// As [`draw`], with a range shaded. The points must be in the plane, and none may be far from the rest.
pub(crate) fn draw_with_range(
    points: &PointSet,
    overlay: Overlay,
    range: &QueryRange,
) -> Result<String> {
    let (mut picture, view, shape) =
        (picture(points, overlay)?, Projection::of(points), range.shape().name());
    let is_true = points.dimension() == 2 && !view.is_logarithmic && view.at_edge == 0;
    let Some(corners) = is_true.then(|| axis::clipped(points, &view.positions, range)).flatten()
    else {
        return Err(Error::argument(format!(
            "a {shape} is drawn only for points in the plane, on axes that are not distorted"
        )));
    };
    let scan =
        RangeCounter::new(range.shape().prepare(points.clone())?, CountingAlgorithm::SCAN, 0)?;
    picture.title += &format!(", {} in the shaded {shape}", scan.count_one(range)?.count);
    picture.shapes.insert(0, Mark::new(Kind::Polygon, corners, GREY));
    Ok(svg::image(&picture.canvas()))
}

pub(in crate::report) fn picture(points: &PointSet, overlay: Overlay) -> Result<Picture> {
    let (n, d) = (points.len(), points.dimension());
    if n > MAX_DRAWN_POINTS {
        return Err(Error::limit(format!(
            "a picture takes at most {MAX_DRAWN_POINTS} points, not {n}"
        )));
    }
    let view = Projection::of(points);
    let radius = (60.0 / (n as f64).sqrt()).clamp(0.6, 3.0);
    let dots = Kind::Dots(radius);
    let plain_dots = || (0..n).map(|point| view.shape(dots, &[point], INK));
    let (mut title, mut legend) = (vec![format!("{n} points")], Vec::new());
    let mut layers: Vec<(f64, Mark)> = Vec::new();
    match overlay {
        Overlay::None => layers.extend(plain_dots()),
        Overlay::Structure(Structure::Edges(edges)) => {
            edges.validate(n)?;
            title.push(format!("{} edges", edges.pairs().len()));
            layers.extend(
                edges
                    .pairs()
                    .iter()
                    .map(|ends| view.shape(Kind::Path, ends, PALETTE[0]))
                    .chain(plain_dots()),
            );
        }
        Overlay::Structure(Structure::Colors(coloring)) => {
            coloring.validate(n)?;
            legend = vec![(PALETTE[0], "1".to_owned()), (PALETTE[2], "−1".to_owned())];
            let colour = |point: usize| legend[usize::from(coloring.colors()[point] < 0)].0;
            layers.extend((0..n).map(|point| view.shape(dots, &[point], colour(point))));
        }
        Overlay::Structure(Structure::Sample(sample)) => {
            sample.validate(n)?;
            title.push(format!("{} sampled", sample.indices().len()));
            let marked = |&point: &usize| view.shape(Kind::Dots(radius + 1.5), &[point], VERMILION);
            layers.extend(plain_dots().chain(sample.indices().iter().map(marked)));
        }
        Overlay::Depths(depths) => {
            check_range("the number of depths", depths.len(), n..=n)?;
            let band =
                |depth: usize| (depth.next_power_of_two().ilog2() as usize).min(PALETTE.len() - 1);
            let bands: Vec<usize> = depths.iter().map(|&depth| band(depth.min(n))).collect();
            for band in sorting::distinct(bands.iter().copied()) {
                let members: Vec<usize> = (0..n).filter(|&point| bands[point] == band).collect();
                let (least, most) = extent(members.iter().map(|&point| depths[point] as f64));
                let upto = if least < most { format!(" to {most}") } else { String::new() };
                legend.push((PALETTE[band], format!("depth {least}{upto}")));
                let dot =
                    |&point: &usize| view.shape(Kind::Dots(1.5 * radius), &[point], PALETTE[band]);
                layers.extend(members.iter().map(dot));
            }
        }
        Overlay::Structure(Structure::Classes(partition)) => {
            partition.validate(n)?;
            title.push(format!("{} classes", partition.class_count()));
            let classes = partition.classes();
            for (class, colour) in classes.iter().zip(view.colours(&classes)) {
                let (nearness, mut hull) = view.shape(Kind::Polygon, class, colour);
                hull.points = outline(&hull.points)?;
                layers.extend([(nearness, hull), view.shape(dots, class, colour)]);
            }
        }
    }
    sorting::sort_by(&mut layers, |a, b| a.0.total_cmp(&b.0));
    title.extend(
        (d > 2).then(|| {
            if d == 3 { "rotated view".to_owned() } else { format!("3 of {d} coordinates") }
        }),
    );
    title.extend(view.is_stretched.then(|| "axes stretched".to_owned()));
    title.extend(view.is_logarithmic.then(|| "logarithmic scale".to_owned()));
    title.extend((view.at_edge > 0).then(|| format!("{} far, drawn at the edge", view.at_edge)));
    let shapes = layers.into_iter().map(|layer| layer.1).collect();
    Ok(Picture { title: title.join(", "), shapes, legend, caption: String::new() })
}

/// The corners of the points' convex hull, in order around it.
pub(in crate::report) fn outline(points: &[Point]) -> Result<Vec<Point>> {
    let vertices = hull_vertices(&PointSet::from_binary(2, points.concat())?);
    let mut corners: Vec<Point> = vertices.into_iter().map(|vertex| points[vertex]).collect();
    let centre = centroid(&corners);
    let angle = |[x, y]: &Point| libm::atan2(y - centre[1], x - centre[0]);
    sorting::sort_by(&mut corners, |a, b| angle(a).total_cmp(&angle(b)));
    Ok(corners)
}

pub(super) struct Projection {
    /// For each point: right, up, and towards the viewer, each within about ±1.
    pub positions: Vec<[f64; 3]>,
    /// The least and the greatest nearness.
    depth: (f64, f64),
    pub is_stretched: bool,
    pub is_logarithmic: bool,
    /// The number of far points.
    pub at_edge: usize,
}

impl Projection {
    pub fn of(points: &PointSet) -> Self {
        let axes = points.dimension().min(3);
        // Shrunk where that is needed to keep sums of differences finite.
        let shrink =
            if points.iter().flatten().any(|x| x.abs() > f64::MAX / 4.0) { 0.25 } else { 1.0 };
        let along = |axis: usize| points.iter().map(|point| point[axis] * shrink).collect();
        let drawn = DrawnAxis::all((0..axes).map(along).collect());
        let ends: Vec<(f64, f64)> =
            drawn.iter().map(|axis| extent(axis.positions.iter().copied())).collect();
        let (shortest, longest) =
            extent(ends.iter().map(|(low, high)| high - low).filter(|&length| length > 0.0));
        let is_stretched = longest / shortest > MAX_ASPECT;
        let place = |point: usize| {
            let [x, y, z] = std::array::from_fn(|axis| match ends.get(axis) {
                Some(&(low, high)) if high > low => {
                    (drawn[axis].positions[point] - low)
                        / if is_stretched { high - low } else { longest }
                }
                _ => 0.0,
            });
            let ((turn_sin, turn_cos), (tilt_sin, tilt_cos)) =
                (libm::sincos(VIEW.0), libm::sincos(VIEW.1));
            let (right, ahead) = (y * turn_cos - x * turn_sin, x * turn_cos + y * turn_sin);
            if axes == 2 {
                [x, y, 0.0]
            } else {
                [right, z * tilt_cos - ahead * tilt_sin, ahead * tilt_cos + z * tilt_sin]
            }
        };
        let positions: Vec<[f64; 3]> = (0..points.len()).map(place).collect();
        let is_at_edge = |point: &usize| drawn.iter().any(|axis| axis.is_at_edge[*point]);
        Self {
            depth: extent(positions.iter().map(|position| position[2])),
            positions,
            is_stretched,
            is_logarithmic: drawn.iter().any(|axis| axis.is_logarithmic),
            at_edge: (0..points.len()).filter(is_at_edge).count(),
        }
    }

    fn centre(&self, members: &[usize]) -> Vec<f64> {
        centroid(&members.iter().map(|&member| self.positions[member]).collect::<Vec<_>>())
    }

    /// A shape through some points, and how near it is, from 0 to 1.
    fn shape(&self, kind: Kind, members: &[usize], colour: RGBColor) -> (f64, Mark) {
        let (far, near) = self.depth;
        let nearness =
            if near > far { (self.centre(members)[2] - far) / (near - far) } else { 1.0 };
        // The far half recedes, so that it does not muddle the near one.
        let opacity = ((0.1 + 3.0 * (nearness - 0.35)).clamp(0.1, 1.0) * 100.0).round() / 100.0;
        let points =
            members.iter().map(|&member| [self.positions[member][0], self.positions[member][1]]);
        (nearness, Mark::new(kind, points.collect(), colour.mix(opacity)))
    }

    /// Gives each class the colour whose nearest earlier class is furthest away.
    fn colours(&self, classes: &[Vec<usize>]) -> Vec<RGBColor> {
        let choices: Vec<RGBColor> = PALETTE.into_iter().chain([VERMILION]).collect();
        let mut chosen: Vec<(Vec<f64>, usize)> = Vec::new();
        for centre in classes.iter().map(|class| self.centre(class)) {
            let mut nearest = vec![f64::INFINITY; choices.len()];
            for (other, choice) in chosen.iter().rev().take(COLOUR_MEMORY) {
                nearest[*choice] = nearest[*choice].min(squared_distance(&centre, other));
            }
            let furthest =
                (0..choices.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]));
            chosen.push((centre, furthest.unwrap_or(0)));
        }
        chosen.into_iter().map(|(_, choice)| choices[choice]).collect()
    }
}
