//! Sets that need no search: on a line or a convex curve in a plane, a hyperplane parts the
//! points' order in two places at most.

use crate::geometry::frame::Frame;
use crate::geometry::{PointSet, hull_vertices};

/// The points in their order along such a curve, if they lie on one.
pub(super) fn order(points: &PointSet, frame: &Frame) -> Option<Vec<u32>> {
    let positions = match frame.dimension() {
        0 => vec![0.0; points.len()],
        1 => frame.coordinates(),
        2 if hull_vertices(points).len() == points.sites().len() => angles(&frame.coordinates()),
        _ => return None,
    };
    let mut order: Vec<u32> = (0..points.len() as u32).collect();
    order.sort_by(|&a, &b| positions[a as usize].total_cmp(&positions[b as usize]));
    Some(order)
}

/// Of planar points, about the frame's origin, which is their centroid.
fn angles(coordinates: &[f64]) -> Vec<f64> {
    coordinates.as_chunks().0.iter().map(|&[x, y]| libm::atan2(y, x)).collect()
}
