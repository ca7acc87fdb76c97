//! The vertices of the convex hull: the 1-shallow points.

use rayon::prelude::*;

use super::flat::AffineHull;
use super::{PointSet, enclosure, quickhull};

/// The indices of the hull's vertices, ascending. Of a repeated vertex the first copy is named.
/// A point inside an edge or a facet is not a vertex.
///
/// ```
/// use kshallow::geometry::{PointSet, hull_vertices};
///
/// let triangle_and_midpoint = PointSet::new(2, vec![0., 0., 1., 0., 2., 0., 0., 2.])?;
/// assert_eq!(hull_vertices(&triangle_and_midpoint), [0, 2, 3]);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn hull_vertices(points: &PointSet) -> Vec<usize> {
    let sites = points.sites();
    let distinct = points.flattened(&sites);
    let all = distinct.indices();
    let simplex = AffineHull::of(&distinct, 0..distinct.len()).basis;
    // Beyond d = 4 a hull has far more facets than vertices, so it is cheaper not to build it.
    let vertices = match distinct.dimension() {
        0 => Some(all.clone()),
        2 => quickhull::vertices::<2>(&distinct, &simplex),
        3 => quickhull::vertices::<3>(&distinct, &simplex),
        4 => quickhull::vertices::<4>(&distinct, &simplex),
        _ => None,
    };
    let mut vertices = vertices.unwrap_or_else(|| by_enclosure(&distinct, &simplex));
    vertices.sort_unstable();
    vertices.into_iter().map(|vertex| sites[vertex]).collect()
}

/// Tests each point against the rest, after dropping those that earlier points enclose.
fn by_enclosure(points: &PointSet, simplex: &[usize]) -> Vec<usize> {
    let mut candidates = simplex.to_vec();
    let rest: Vec<usize> = (0..points.len()).filter(|point| !simplex.contains(point)).collect();
    let mut untested = rest.as_slice();
    while !untested.is_empty() {
        let (batch, later) = untested.split_at(candidates.len().min(untested.len()));
        let is_outside =
            |&point: &usize| !enclosure::walk(points, simplex.to_vec(), &candidates, point);
        let outside: Vec<usize> = batch.par_iter().copied().filter(is_outside).collect();
        candidates.extend(outside);
        untested = later;
    }
    let is_vertex = |&point: &usize| {
        if simplex.contains(&point) {
            let others: Vec<usize> = candidates.iter().copied().filter(|&c| c != point).collect();
            !enclosure::encloses(points, &others, point)
        } else {
            !enclosure::walk(points, simplex.to_vec(), &candidates, point)
        }
    };
    candidates.par_iter().copied().filter(is_vertex).collect()
}
