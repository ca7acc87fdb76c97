//! Theorem 5.7: report a small output, and count a large one in the few layers that it meets.

use super::layers::{Layer, Layering};
use super::partition_tree::{Division, MATOUSEK, PartitionTree};
use super::query::Query;
use super::tally::{Goal, Tally};
use super::{CountingAlgorithm, Index, first_k};
use crate::error::Result;
use crate::geometry::PointSet;

pub(super) const PAPER: CountingAlgorithm = CountingAlgorithm {
    name: "paper",
    summary: "Theorem 5.7: layers of shallow points, each with its partition; output-sensitive",
    build: |points, seed| Ok(Box::new(OutputSensitive::new(points, seed)?)),
    ..MATOUSEK
};

/// Reporting gives up after this many times k₁ operations, which is about what counting in the
/// first layer then costs.
const BUDGET_PER_K: usize = 128;

/// The paper's c′: a layer's points are typically this many times k deep.
const CLASS_PER_K: usize = 8;

struct OutputSensitive {
    reporting: PartitionTree,
    layers: Vec<LayerTrees>,
    budget: usize,
    layering_operations: u64,
}

struct LayerTrees {
    /// `None` for a layer that holds every point, which the reporting tree serves.
    emptiness: Option<PartitionTree>,
    /// The partition Π, with a partition tree in each class.
    counting: PartitionTree,
}

impl OutputSensitive {
    fn new(points: &PointSet, seed: u64) -> Result<Self> {
        let (n, d) = (points.len(), points.dimension());
        let tree =
            |members: &[usize], division| PartitionTree::new(points, members, division, seed);
        let trees = |Layer { members, k }: &Layer| {
            let emptiness =
                (members.len() < n).then(|| tree(members, Division::ShallowHyperplanes));
            let counting = tree(members, Division::ShallowPoints(CLASS_PER_K * k))?;
            Ok(LayerTrees { emptiness: emptiness.transpose()?, counting })
        };
        let Layering { layers, operations } = Layering::of(points, seed);
        Ok(Self {
            reporting: tree(&points.indices(), Division::ShallowHyperplanes)?,
            layers: layers.iter().map(trees).collect::<Result<_>>()?,
            budget: BUDGET_PER_K * first_k(n, d),
            layering_operations: operations,
        })
    }

    fn meets(&self, layer: &LayerTrees, query: &Query, tally: &mut Tally) -> bool {
        let mut own = Tally::new(Goal::Any);
        layer.emptiness.as_ref().unwrap_or(&self.reporting).search(query, &mut own);
        tally.operations += own.operations;
        own.count > 0
    }

    /// The number of layers that may have points on both sides, and whether the halfspace holds the later
    /// ones. They all lie on one side, since each lies in the hull of the one before.
    fn split_layers(&self, query: &Query, tally: &mut Tally) -> (usize, bool) {
        // Testing a lone layer would only search the reporting tree twice.
        if self.layers.len() == 1 {
            return (1, false);
        }
        let complement = query.complement();
        for (place, layer) in self.layers.iter().enumerate() {
            for (side, holds_rest) in [(query, false), (&complement, true)] {
                if !self.meets(layer, side, tally) {
                    return (place, holds_rest);
                }
            }
        }
        (self.layers.len(), false)
    }

    fn count(&self, query: &Query, tally: &mut Tally) {
        let (split, holds_rest) = self.split_layers(query, tally);
        // The paper's case m = 2 has no budget, yet a halfspace that misses P₂ may hold n/2 points.
        if split == 1 {
            let mut own = Tally::new(Goal::Count);
            let is_done = self.reporting.search_within(query, &mut own, self.budget);
            tally.operations += own.operations;
            if is_done {
                tally.count = own.count;
                return;
            }
        }
        let (outer, inner) = self.layers.split_at(split);
        outer.iter().for_each(|layer| layer.counting.search(query, tally));
        inner.iter().filter(|_| holds_rest).for_each(|layer| tally.add(layer.counting.members()));
    }

    fn trees(&self) -> impl Iterator<Item = &PartitionTree> {
        let own = self.layers.iter().flat_map(|own| own.emptiness.iter().chain([&own.counting]));
        own.chain([&self.reporting])
    }
}

impl Index for OutputSensitive {
    fn search(&self, query: &Query, tally: &mut Tally) {
        match tally.goal {
            Goal::Count => self.count(query, tally),
            Goal::Report => self.reporting.search(query, tally),
            Goal::Any => tally.count = usize::from(self.meets(&self.layers[0], query, tally)),
        }
    }

    fn bytes(&self) -> usize {
        self.trees().map(Index::bytes).sum()
    }

    fn build_operations(&self) -> Option<u64> {
        self.trees().map(Index::build_operations).chain([Some(self.layering_operations)]).sum()
    }
}
