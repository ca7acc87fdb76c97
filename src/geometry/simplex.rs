//! Closed simplices, and whether they contain points.

use dashu_int::IBig;

use super::{ExactPlane, PointSet, exact, minors};

/// A closed simplex with d + 1 affinely independent vertices, which are binary doubles.
#[derive(Clone, Debug, PartialEq)]
pub struct Simplex {
    vertices: Vec<Vec<f64>>,
}

impl Simplex {
    /// The simplex with these vertices, if it is a proper one that contains the `members`.
    pub(crate) fn around(
        vertices: Vec<Vec<f64>>,
        points: &PointSet,
        members: &[usize],
    ) -> Option<Self> {
        if !vertices.iter().flatten().all(|value| value.is_finite()) {
            return None;
        }
        let homogeneous = |vertex: &Vec<f64>| -> Vec<IBig> {
            exact::proportional_integers(&[vertex.as_slice(), &[1.0]].concat())
        };
        let facets = minors::dual_basis(&vertices.iter().map(homogeneous).collect::<Vec<_>>())?;
        let holds_members = |facet: &Vec<IBig>| {
            let plane = ExactPlane::from_true_units(points, facet);
            members.iter().all(|&member| plane.side(points, member).is_ge())
        };
        facets.iter().all(holds_members).then_some(Self { vertices })
    }

    /// The coordinates of each vertex.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.vertices.iter().map(Vec::as_slice)
    }
}
