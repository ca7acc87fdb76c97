//! Theorem 5.3: a tree of Lemma 5.2 on each layer of 2^i-shallow points. A hyperplane of weight w
//! meets only the first log w layers.

use super::shallow::convex_matching;
use super::{
    Method, Pairs, Run, TreeAlgorithm, chain, layers, on_members, on_sites, shallow, welzl,
};
use crate::error::Result;
use crate::geometry::{PointSet, hull_vertices};

pub(super) const PAPER: TreeAlgorithm = TreeAlgorithm {
    name: "paper",
    summary: "Theorem 5.3: a tree on each layer of 2^i-shallow points; Corollary 4.6's matching",
    method: Method::Chain {
        tree: |points, run| on_sites(points, |sites| tree(sites, run)),
        matching: |points, run| {
            let is_convex = hull_vertices(points).len() == points.len();
            is_convex.then(|| convex_matching(points, run)).transpose()
        },
    },
    ..welzl::WELZL
};

fn tree(points: &PointSet, run: &mut Run) -> Result<Pairs> {
    let layers = layers::peel(points, run);
    let mut edges = chain(&layers.iter().map(|layer| layer.members[0]).collect::<Vec<_>>());
    for layer in layers {
        edges.extend(on_members(points, &layer.members, |own| shallow::tree(own, layer.k, run))?);
    }
    Ok(edges)
}
