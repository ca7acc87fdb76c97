//! Chan's optimal partition tree (*Optimal Partition Trees*, Discrete & Computational Geometry 47,
//! 2012): nested, disjoint cells, of which a hyperplane crosses O(n^(1−1/d)) on all levels together.
//!
//! Matoušek's tree partitions each node by itself, and so loses a constant factor on every level.
//! Chan's refines all the cells of a level against the same weights, so a hyperplane that has fared
//! badly in some cells is spared in the others.
//!
//! | Step | File |
//! | --- | --- |
//! | The levels and the weights; start here | `hierarchy.rs` |
//! | One cell: its cutting, and the split to equal counts | `subdivision.rs` |
//! | Cells, and the hyperplanes that cross them | `convex_cell.rs` |
//! | Queries, and the bound on rounding that makes them exact | `counter.rs`, `bound.rs` |
//!
//! # Deviations
//!
//! The code has not been compared with that paper's text: the left column is its algorithm as recalled. The effects
//! are on the operations of a query that holds half of 32,768 points, on cubes and spheres in d = 2 to 4.
//!
//! | Chan | Here | Effect |
//! | --- | --- | --- |
//! | cells are simplices | convex polytopes of at most 8·2^d vertices, each one operation | triangulating costs 25 to 140 % more |
//! | the degree b is a large constant | b = 8 | 64 costs 14 % more |
//! | a cutting whose subcells are all light | the heaviest subcell is cut until there are enough, by weights from 128 draws | no bound on one subcell's weight |
//! | random cuts | the best of 8, moved to leave whole classes on each side | 8 % fewer |
//! | subcells cover their cell | walls move inwards to the points, and up to two more cuts drop empty parts | 10 % and 5 % fewer |
//! | the next cell is one with few vertices of the arrangement | random order, unchecked | not measured |
//! | a test set that stands for every hyperplane | 256 r^(1/d) near random points, half of them shallow | four times as many gain nothing; a rare kind may go untested |
//! | leaves of constant size | 8 to 15 points | 32 cost half as much again |
//! | real arithmetic | floating point; cells are padded by 4·10⁻¹² of the set | cells may overlap, and clusters below 10⁻¹⁰ of the set are not optimised |
//!
//! On such even sets the weights lower the worst query by only 3 %. They matter when a few hyperplanes are unlike
//! the rest. The build runs on one thread, since each cell needs the weights that the last one left.

mod bound;
mod convex_cell;
mod counter;
mod hierarchy;
mod subdivision;

use self::bound::CellBound;
use self::convex_cell::Homogeneous;
pub(crate) use self::counter::CHAN;
use self::hierarchy::{Hierarchy, HierarchyNode, WEIGHT_GROWTH};
use crate::construct::shared::classes_in_pieces;
use crate::error::Result;
use crate::geometry::{Frame, PlaneSampler, PointSet, Resolution, dot};
use crate::structure::Partition;
use crate::support::Stream;

/// The test set for r classes has this many times r^(1/d) hyperplanes. A class is crossed by a share
/// of about r^(−1/d), so a hundred or more cross each cell that is still to be divided.
const TEST_SET_FACTOR: f64 = 256.0;

/// The leaves of the tree: ⌊n/k⌋ classes of k to 2k − 1 points. For 1 ≤ k ≤ n.
pub(crate) fn partition(points: &PointSet, k: usize, rng: &mut Stream) -> Result<Partition> {
    let mut of_piece = |piece: &PointSet| leaves(piece, k, rng);
    let pieced = classes_in_pieces(points, Resolution::CUTTINGS, k, &mut of_piece)?;
    Ok(Partition::from_classes(&pieced.map_or_else(|| of_piece(points), Ok)?, None))
}

fn leaves(points: &PointSet, k: usize, rng: &mut Stream) -> Result<Vec<Vec<usize>>> {
    let (round, classes) = (round_copy(&Frame::of(points), points.len())?, points.len() / k);
    let test_set = test_set(&round, classes, rng);
    let tree = Hierarchy::new(&round, classes, &test_set, WEIGHT_GROWTH, rng, &mut |_, _| {});
    let leaves = tree.nodes.iter().filter(|node| node.children.is_empty());
    let members = |leaf: &HierarchyNode| -> Vec<usize> {
        tree.order[leaf.span.clone()].iter().map(|&point| point as usize).collect()
    };
    Ok(leaves.map(members).collect())
}

/// The tree whose leaves have k to 2k − 1 points, and the bound of each node. For 1 ≤ k ≤ n.
fn tree(points: &PointSet, k: usize, rng: &mut Stream) -> Result<(Hierarchy, Vec<CellBound>)> {
    // This frame draws no point in, so that each lies in its cell.
    let frame = Frame::plain(points);
    let (round, classes) = (round_copy(&frame, points.len())?, points.len() / k);
    let to_scaled = |vertex: &Homogeneous| {
        let in_frame: Vec<f64> =
            (0..frame.dimension()).map(|axis| round.unscale(axis, vertex.values[axis])).collect();
        frame.axes().iter().map(move |(origin, factors)| origin + dot(factors, &in_frame))
    };
    let (test_set, mut bounds) = (test_set(&round, classes, rng), Vec::new());
    let tree =
        Hierarchy::new(&round, classes, &test_set, WEIGHT_GROWTH, rng, &mut |cell, members| {
            let vertices = cell.vertices().iter().flat_map(to_scaled).collect();
            bounds.push(CellBound::new(cell, vertices, members, points));
        });
    Ok((tree, bounds))
}

/// The n points in the frame's coordinates, with zeros added if there are fewer than two. The
/// construction runs on the scaled coordinates of this copy.
fn round_copy(frame: &Frame, n: usize) -> Result<PointSet> {
    let d = frame.dimension().max(2);
    let of_point = |point: usize| {
        (0..d).map(move |axis| frame.columns().get(axis).map_or(0.0, |column| column[point]))
    };
    PointSet::from_binary(d, (0..n).flat_map(of_point).collect())
}

/// Hyperplanes close to d random points. Those seldom cut off only a few classes, so every second one
/// is moved outwards, to cut off a share between a quarter of a class and half of the set.
fn test_set(points: &PointSet, classes: usize, rng: &mut Stream) -> Vec<Homogeneous> {
    let (d, sampler) = (points.dimension(), PlaneSampler::new(points, rng));
    let size = (TEST_SET_FACTOR * libm::pow(classes as f64, 1.0 / d as f64)) as usize;
    let draw = |index: usize| {
        let plane = sampler.for_share(1.0 / classes as f64, index, rng);
        Homogeneous::new(&plane[..d], plane[d])
    };
    (0..size).map(draw).collect()
}
