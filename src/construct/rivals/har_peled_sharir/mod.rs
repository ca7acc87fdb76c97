//! Har-Peled and Sharir's partition of a k-shallow planar set into disjoint triangles, of which
//! a line crosses O(log(n/k)). It is from *Relative (p,ε)-Approximations in Geometry*,
//! arXiv:0909.0717, and section 1 of the paper states the result.
//!
//! 1. Find the *core*, a convex polygon with no k-shallow point in it (`core.rs`).
//! 2. Fill the plane around the core with triangles, in O(log(n/k)) rounds (`hierarchy.rs`).
//! 3. Halve each triangle that has more than 2k points, and shrink all of them (`triangle.rs`).
//! 4. Check exactly that the triangles are disjoint.
//!
//! In step 2 a triangle goes around the core, and three wedges around that. Round by round, each corner is cut
//! off along an edge of the core. A corner lies in one of the core's halfplanes, so it holds at most 2k points,
//! and a line meets two corners of a round at most. Each cut halves the points between its corner and the core,
//! so there are log r rounds and O(r) cells.
//!
//! Classes have 1 to 2k points, and number about 0.75 r on a circle. They come without triangles if points are too
//! close for disjoint triangles of doubles, or one is about 10¹¹ times as far out as the rest are wide.

mod core;
mod hierarchy;
mod triangle;

use rand::RngExt;

use self::triangle::{Point2, ascending};
use crate::construct::paper::partition::{Class, enclose};
use crate::error::Result;
use crate::geometry::{Bulk, Frame, PointSet, Simplex, extent, orientation};
use crate::structure::Partition;
use crate::support::{Stream, sorting};

/// A side may pass so near a point that the rounded triangles touch. The construction is then
/// repeated at a new angle. If all attempts fail, the classes come without triangles.
const ATTEMPTS: usize = 4;

pub(crate) fn partition(points: &PointSet, k: usize, rng: &mut Stream) -> Result<Partition> {
    /// Triangles up to 2^36 times as wide as the bulk can still separate its points in doubles.
    const MAX_OCTAVES: i32 = 36;
    let (frame, bulk) = (Frame::of(points), Bulk::of(points));
    // `Frame::of` moves far points inwards. Triangles that are disjoint there may overlap once they
    // hold the true points, so a frame that moves nothing is tried first.
    if frame.has_moved_points() && bulk.octaves <= MAX_OCTAVES {
        let built = in_frame(points, &Frame::about(points, bulk.centre), k, rng);
        if built.as_ref().is_ok_and(|built| built.simplices().is_some()) {
            return built;
        }
    }
    in_frame(points, &frame, k, rng)
}

fn in_frame(points: &PointSet, frame: &Frame, k: usize, rng: &mut Stream) -> Result<Partition> {
    let coordinate = |at: usize, axis: usize| frame.homogeneous(at).get(axis).copied();
    let positions: Vec<Point2> = (0..points.len())
        .map(|at| [0, 1].map(|axis| coordinate(at, axis).unwrap_or(1.0)))
        .collect();
    let mut members = Vec::new();
    for _ in 0..ATTEMPTS {
        let classes = match frame.dimension() {
            0 => vec![Class { members: points.indices(), corners: vec![Vec::new()] }],
            1 => intervals(&positions, k),
            _ => hierarchy::classes(&positions, k, rng.random::<f64>() * std::f64::consts::TAU),
        };
        // 4. Disjointness, of the rounded triangles in the user's coordinates.
        let triangles = enclose(frame, &classes, f64::EPSILON)?;
        members = classes.into_iter().map(|class| class.members).collect();
        if let Some(triangles) = triangles
            && are_disjoint(&triangles)?
        {
            return Ok(Partition::from_classes(&members, Some(triangles)));
        }
    }
    Ok(Partition::from_classes(&members, None))
}

/// Intervals of points on a line.
fn intervals(positions: &[Point2], k: usize) -> Vec<Class> {
    let order = ascending(positions.iter().map(|position| position[0]).zip(0..).collect());
    let (mut pending, mut classes) = (vec![(order[0].0 - 1.0, order.as_slice())], Vec::new());
    let mut end = order[order.len() - 1].0 + 1.0;
    // The higher part is taken first, so each interval ends where the last began.
    while let Some((start, interval)) = pending.pop() {
        match triangle::middle_gap(interval).filter(|_| interval.len() > 2 * k) {
            Some((place, cut)) => {
                pending.extend([(start, &interval[..place]), (cut, &interval[place..])])
            }
            None => {
                let ends =
                    [start.midpoint(interval[0].0), end.midpoint(interval[interval.len() - 1].0)];
                let members = interval.iter().map(|position| position.1).collect();
                classes.push(Class { members, corners: ends.map(|x| vec![x]).to_vec() });
                end = start;
            }
        }
    }
    classes
}

fn are_disjoint(triangles: &[Simplex]) -> Result<bool> {
    let vertices = Simplex::all_vertices(2, triangles)?;
    let bounds = |triangle: &Simplex| {
        [0, 1].map(|axis| extent(triangle.vertices().map(|vertex| vertex[axis])))
    };
    let mut boxes: Vec<_> = triangles.iter().map(bounds).zip(0..).collect();
    sorting::sort_by(&mut boxes, |a, b| a.0[0].0.total_cmp(&b.0[0].0));
    // Only triangles whose bounding boxes overlap need the exact test.
    for (place, &([across, up], first)) in boxes.iter().enumerate() {
        let later = boxes[place + 1..].iter().take_while(|other| other.0[0].0 <= across.1);
        for &(_, second) in later.filter(|other| other.0[1].0 <= up.1 && up.0 <= other.0[1].1) {
            if !is_beyond_a_side(&vertices, first, second)?
                && !is_beyond_a_side(&vertices, second, first)?
            {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Two triangles are disjoint exactly when one is strictly beyond a side of the other.
fn is_beyond_a_side(vertices: &PointSet, triangle: usize, other: usize) -> Result<bool> {
    let outward =
        orientation(vertices, &[3 * triangle, 3 * triangle + 1, 3 * triangle + 2])?.reverse();
    'sides: for side in 0..3 {
        let [from, to] = [side, (side + 1) % 3].map(|corner| 3 * triangle + corner);
        for vertex in 3 * other..3 * other + 3 {
            if orientation(vertices, &[from, to, vertex])? != outward {
                continue 'sides;
            }
        }
        return Ok(true);
    }
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn triangles_that_touch_cross_or_nest_are_not_disjoint() {
        let nothing = PointSet::new(2, vec![0.0, 0.0]).unwrap();
        let triangle = |corners: [[f64; 2]; 3]| {
            Simplex::around(corners.map(Vec::from).to_vec(), &nothing, &[]).unwrap()
        };
        let with =
            |other| are_disjoint(&[triangle([[0., 0.], [4., 0.], [0., 4.]]), triangle(other)]);
        assert!(with([[2.0, 2.0_f64.next_up()], [5., 2.], [2., 5.]]).unwrap());
        assert!(!with([[2., 2.], [5., 2.], [2., 5.]]).unwrap());
        assert!(!with([[1., 1.], [2., 1.], [1., 2.]]).unwrap());
        assert!(!with([[-1., 3.], [3., 3.], [3., -1.]]).unwrap());
    }
}
