//! The vertices of the convex hull: the 1-shallow points.
//!
//! The points are first projected into their affine hull. Up to d = 4 [`quickhull`] builds the
//! hull. Beyond that, or if there are too many facets, each point is tested against the others by
//! `separator.rs`. What that cannot prove, `membership.rs` decides.

use super::membership::{encloses, walk};
use super::quickhull;
use super::separator::{Finding, Separator};
use crate::geometry::affine_hull::AffineHull;
use crate::geometry::{Frame, PointSet, orientation};
use crate::support::parallel;

/// The indices of the hull's vertices, ascending. Of a repeated vertex the first copy is named.
/// A point inside an edge or a facet is not a vertex.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::{PointSet, hull_vertices};
///
/// let triangle_and_midpoint = PointSet::new(2, vec![0., 0., 1., 0., 2., 0., 0., 2.])?;
/// assert_eq!(hull_vertices(&triangle_and_midpoint), [0, 2, 3]);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn hull_vertices(points: &PointSet) -> Vec<usize> {
    let AffineHull { basis, axes } = AffineHull::of(points, 0..points.len());
    let projection =
        (axes.len() < points.dimension()).then(|| points.project(&points.indices(), &axes));
    let points = &projection.unwrap_or_else(|| points.clone()).conditioned_on(points.len());
    // Beyond d = 4 a hull has far more facets than vertices, so it is cheaper not to build it.
    let vertices = match points.dimension() {
        0 => return basis,
        1 => Some(ends(points)),
        2 => quickhull::vertices::<2>(points, &basis),
        3 => quickhull::vertices::<3>(points, &basis),
        4 => quickhull::vertices::<4>(points, &basis),
        _ => None,
    };
    let mut vertices = vertices.unwrap_or_else(|| by_membership(points, &basis));
    vertices.sort_unstable();
    vertices
}

/// The edges of the triangulated hull of points in convex position in d = 3 or 4, in both directions and
/// ascending. `None` in other dimensions, or if the points lie in a hyperplane, or have too many facets.
pub(crate) fn hull_edges(points: &PointSet) -> Option<Vec<[u32; 2]>> {
    let hull = (points.len() > 3).then(|| AffineHull::of(points, 0..points.len()))?;
    let mut edges = match (points.dimension(), hull.axes.len()) {
        (3, 3) => quickhull::edges::<3>(points, &hull.basis),
        (4, 4) => quickhull::edges::<4>(points, &hull.basis),
        _ => None,
    }?;
    edges.sort_unstable();
    edges.dedup();
    Some(edges)
}

fn ends(line: &PointSet) -> Vec<usize> {
    let low = (0..line.len()).min_by(|&a, &b| line.compare(a, b));
    let high = (0..line.len()).min_by(|&a, &b| line.compare(b, a));
    low.into_iter().chain(high).collect()
}

/// Tests each point against the rest, after dropping those that earlier points enclose.
fn by_membership(points: &PointSet, simplex: &[usize]) -> Vec<usize> {
    let (mut candidates, frame) = (simplex.to_vec(), Frame::plain(points));
    let rest: Vec<usize> =
        points.sites().into_iter().filter(|site| !simplex.contains(site)).collect();
    // Those of the tested points that are outside the hull of the others, which include the simplex.
    let outside = |others: &[usize], tested: &[usize]| -> Vec<usize> {
        let quick = Separator::new(points, &frame, others);
        let is_enclosed = |point: usize| match quick.locate(point) {
            Finding::Outside => false,
            Finding::Within(corners)
                if orientation(points, &corners).is_ok_and(|side| side.is_ne()) =>
            {
                walk(points, corners, others, point)
            }
            _ if simplex.contains(&point) => encloses(
                points,
                &Vec::from_iter(others.iter().copied().filter(|&it| it != point)),
                point,
            ),
            _ => walk(points, simplex.to_vec(), others, point),
        };
        parallel::map(tested, |&point| (!is_enclosed(point)).then_some(point))
            .into_iter()
            .flatten()
            .collect()
    };
    let mut untested = rest.as_slice();
    while !untested.is_empty() {
        let (batch, later) = untested.split_at(candidates.len().min(untested.len()));
        candidates.extend(outside(&candidates, batch));
        untested = later;
    }
    outside(&candidates, &candidates)
}
