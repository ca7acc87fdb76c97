//! The trees and matchings that any method has to beat.

use super::euclidean::Boxes;
use super::{Method, Pairs, TreeAlgorithm, chain, on_sites, pair_off};
use crate::construct::{PartitionAlgorithm, partition};
use crate::geometry::{DIMENSIONS, MAX_POINTS};
use crate::random;

pub(super) const KD: TreeAlgorithm = TreeAlgorithm {
    name: "kd",
    summary: "a kd-tree whose halves are joined by near points; its leaves are the matching",
    dimensions: DIMENSIONS,
    max_points: MAX_POINTS,
    method: Method::Chain {
        tree: |points, _| on_sites(points, |sites| Ok(join_halves(&Boxes::of(sites)))),
        matching: |points, _| {
            let leaves = partition(points, 2, PartitionAlgorithm::named("kd")?, 0)?;
            Ok(Some(pair_off(&leaves.classes())))
        },
    },
};

pub(super) const RANDOM: TreeAlgorithm = TreeAlgorithm {
    name: "random",
    summary: "a path through the points in random order",
    dimensions: DIMENSIONS,
    max_points: MAX_POINTS,
    method: Method::Chain {
        tree: |points, run| Ok(chain(&random::distinct(points.len(), points.len(), &mut run.rng))),
        matching: |_, _| Ok(None),
    },
};

/// Joins the halves of each box by the closest pair across them.
fn join_halves(boxes: &Boxes) -> Pairs {
    let closest = |[low, high]: [usize; 2]| {
        let mut best = (f64::INFINITY, [0, 0]);
        for &point in boxes.members(low) {
            boxes.offer_nearest(high, point, &|_| false, &mut best);
        }
        best.1
    };
    boxes.all_halves().map(closest).collect()
}
