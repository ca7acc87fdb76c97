//! Builds the tree level by level, against one test set of hyperplanes.
//!
//! The cells of a level hold at most `capacity` classes each, and the capacity falls by the factor b
//! from one level to the next, down to 1. To make the next level:
//!
//! 1. Give every test hyperplane the weight 1.
//! 2. Take the cells in random order. For each, sample the hyperplanes that cross it by their
//!    weights, and divide it into subcells that few of those cross (`subdivision.rs`).
//! 3. Before the next cell, multiply each hyperplane's weight by 1 + 1/b for every subcell that it
//!    crosses.
//!
//! A hyperplane that crosses λ cells of the new level ends with the weight (1 + 1/b)^λ. Step 2 keeps
//! the total weight low, and so bounds every λ.

use std::ops::Range;

use rand::seq::SliceRandom;

use super::convex_cell::{ConvexCell, Homogeneous, IndexedPoint, PlaneList};
use super::subdivision::{LeafOrder, Subcell, Subdivider};
use crate::geometry::PointSet;
use crate::support::{Stage, Stream, random};

/// The factor b. A node has up to about 3b/2 children, and a query tests them all.
const BRANCHING: usize = 8;

pub(super) const WEIGHT_GROWTH: f64 = 1.0 + 1.0 / BRANCHING as f64;

/// The hyperplanes drawn for each cell. Twice as many lower a query's cost by about 1 %.
const SAMPLE_SIZE: usize = 128;

/// A hyperplane that is more crossings than this behind the heaviest is as good as weightless.
const MAX_LAG: usize = 512;

pub(in crate::construct) struct HierarchyNode {
    /// The places of its points in the tree's order.
    pub span: Range<usize>,
    /// Empty for a leaf.
    pub children: Range<usize>,
}

pub(in crate::construct) struct Hierarchy {
    /// The root comes first.
    pub nodes: Vec<HierarchyNode>,
    /// The points, leaf by leaf.
    pub order: Vec<u32>,
}

/// A cell of the latest level.
struct LevelCell {
    node: usize,
    subcell: Subcell,
    /// The test hyperplanes that cross it.
    conflicts: Vec<u32>,
}

/// The test set's weights during one level.
struct LevelWeights {
    /// For each hyperplane, λ so far.
    crossings: Vec<usize>,
    /// The powers of 1/growth. Weights are taken relative to the heaviest, and so never overflow.
    decay: Vec<f64>,
}

impl LevelWeights {
    fn new(planes: usize, growth: f64) -> Self {
        let powers = std::iter::successors(Some(1.0), |power| Some(power / growth));
        Self { crossings: vec![0; planes], decay: powers.take(MAX_LAG + 1).collect() }
    }

    fn add_cell(&mut self, conflicts: &[u32]) {
        conflicts.iter().for_each(|&plane| self.crossings[plane as usize] += 1);
    }

    /// Draws from these hyperplanes in proportion to their weights.
    fn sample(&self, planes: &[u32], rng: &mut Stream) -> Vec<u32> {
        let crossings = || planes.iter().map(|&plane| self.crossings[plane as usize]);
        let Some(most) = crossings().max() else { return Vec::new() };
        let weights = crossings().map(|count| self.decay[(most - count).min(MAX_LAG)]);
        let drawn = random::systematic(weights, SAMPLE_SIZE, rng);
        drawn.into_iter().map(|place| planes[place as usize]).collect()
    }
}

impl Hierarchy {
    /// The tree with `classes` leaves, from 1 to n, on the points' scaled coordinates. `growth` is
    /// the factor of step 3. `visit` is shown each node's cell and points, in the order of the nodes.
    pub(super) fn new(
        points: &PointSet,
        classes: usize,
        test_set: &[Homogeneous],
        growth: f64,
        rng: &mut Stream,
        visit: &mut dyn FnMut(&ConvexCell, &[IndexedPoint]),
    ) -> Self {
        let indexed = |index: usize| IndexedPoint {
            position: Homogeneous::new(points.scaled(index), 1.0),
            index: index as u32,
        };
        let list = |planes: &[u32]| {
            PlaneList::new(planes.iter().map(|&plane| test_set[plane as usize]).collect())
        };
        let mut order = LeafOrder { points: (0..points.len()).map(indexed).collect(), classes };
        let root = Subcell { cell: ConvexCell::bounding(&order.points), classes: 0..classes };
        visit(&root.cell, &order.points);
        let mut nodes = vec![HierarchyNode { span: 0..points.len(), children: 0..0 }];
        let conflicts = (0..test_set.len() as u32).collect();
        let mut level = vec![LevelCell { node: 0, subcell: root, conflicts }];

        let capacities = (0..).map(|power| BRANCHING.pow(power)).take_while(|&most| most < classes);
        let capacities: Vec<usize> = capacities.collect();
        let stage = Stage::begin("building Chan's tree", (capacities.len() * classes) as f64);
        for capacity in capacities.into_iter().rev() {
            let mut weights = LevelWeights::new(test_set.len(), growth);
            level.shuffle(rng);
            for parent in std::mem::take(&mut level) {
                stage.advance(parent.subcell.classes.len() as f64);
                if parent.subcell.classes.len() <= capacity {
                    weights.add_cell(&parent.conflicts);
                    level.push(parent);
                    continue;
                }
                let sample = list(&weights.sample(&parent.conflicts, rng));
                let subcells = Subdivider { order: &mut order, sample, rng }
                    .subdivide(parent.subcell, capacity);
                nodes[parent.node].children = nodes.len()..nodes.len() + subcells.len();
                let candidates = list(&parent.conflicts);
                for subcell in subcells {
                    let crossing = candidates.crossing(subcell.cell.vertices());
                    let conflicts: Vec<u32> = crossing.map(|at| parent.conflicts[at.0]).collect();
                    weights.add_cell(&conflicts);
                    visit(&subcell.cell, order.of(&subcell.classes));
                    nodes
                        .push(HierarchyNode { span: order.span(&subcell.classes), children: 0..0 });
                    if capacity > 1 {
                        level.push(LevelCell { node: nodes.len() - 1, subcell, conflicts });
                    }
                }
            }
        }
        Self { nodes, order: order.points.iter().map(|point| point.index).collect() }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::geometry::float::linear::extent;

    fn cube(n: usize, d: usize, rng: &mut Stream) -> PointSet {
        PointSet::from_binary(d, (0..n * d).map(|_| rng.random_range(-0.9..0.9)).collect()).unwrap()
    }

    /// With leaves of 4 points.
    fn build(
        points: &PointSet,
        test_set: &[Homogeneous],
        growth: f64,
        rng: &mut Stream,
    ) -> (Hierarchy, Vec<ConvexCell>) {
        let mut cells = Vec::new();
        let mut keep = |cell: &ConvexCell, _: &[IndexedPoint]| cells.push(cell.clone());
        (Hierarchy::new(points, points.len() / 4, test_set, growth, rng, &mut keep), cells)
    }

    fn heights(cell: &ConvexCell, plane: &Homogeneous) -> (f64, f64) {
        extent(cell.vertices().iter().map(|vertex| vertex.height(plane)))
    }

    /// Nearly all the lines are upright. Unweighted, they ask for upright slabs, which the few
    /// level lines then cross.
    #[test]
    fn the_weights_protect_hyperplanes_that_are_outnumbered() {
        let mut rng = random::stream(1, "outnumbered");
        let points = cube(4096, 2, &mut rng);
        let line = |place: usize| {
            let normal = if place.is_multiple_of(64) { [0.0, 1.0] } else { [1.0, 0.0] };
            Homogeneous::new(&normal, rng.random_range(-0.8..0.8))
        };
        let lines: Vec<Homogeneous> = (0..2048).map(line).collect();
        let [weighted, unweighted] = [WEIGHT_GROWTH, 1.0].map(|growth| {
            let (tree, cells) = build(&points, &lines, growth, &mut rng);
            let crossed = |line: &Homogeneous| {
                let leaves = tree.nodes.iter().zip(&cells).filter(|at| at.0.children.is_empty());
                let extents = leaves.map(|leaf| heights(leaf.1, line));
                extents.filter(|&(low, high)| low < 0.0 && 0.0 < high).count()
            };
            lines.iter().map(crossed).max().unwrap()
        });
        assert!(3 * weighted < 2 * unweighted, "{weighted} against {unweighted}");
    }

    #[test]
    fn cells_are_nested_and_hold_their_own_points_and_no_others() {
        for d in 2..=5 {
            let mut rng = random::stream(1, "nested");
            let points = cube(403, d, &mut rng);
            let plane =
                |_| Homogeneous::new(&random::direction(d, &mut rng), rng.random_range(-0.5..0.5));
            let planes: Vec<Homogeneous> = (0..512).map(plane).collect();
            let (tree, cells) = build(&points, &planes, WEIGHT_GROWTH, &mut rng);
            for (node, cell) in tree.nodes.iter().zip(&cells) {
                for (place, &point) in tree.order.iter().enumerate() {
                    let position = Homogeneous::new(points.scaled(point as usize), 1.0);
                    let is_inside = cell.walls.iter().all(|wall| position.height(wall) > 0.0);
                    assert_eq!(is_inside, node.span.contains(&place), "d = {d}");
                }
                assert!(node.children.len() <= 2 * BRANCHING);
                for child in &cells[node.children.clone()] {
                    assert!(cell.walls.iter().all(|wall| heights(child, wall).0 > -1e-11));
                }
            }
        }
    }
}
