//! Theorem 5.7: report a small output, and count a large one in the few layers that it meets.

use super::layers::{Layer, Layering};
use super::onion::Onion;
use super::partition_tree::{Division, MATOUSEK, PartitionTree};
use super::query::Query;
use super::tally::{Goal, Tally};
use super::{CountingAlgorithm, Index, first_k};
use crate::error::Result;
use crate::geometry::PointSet;
use crate::random;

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
    /// On all the points. Without it, the first layer's onion reports.
    reporting: Option<PartitionTree>,
    layers: Vec<LayerParts>,
    len: usize,
    budget: usize,
    layering_operations: u64,
}

struct LayerParts {
    /// `None` for a layer that holds every point, which the reporting tree serves.
    emptiness: Option<Emptiness>,
    /// The partition Π, with a partition tree in each class.
    counting: PartitionTree,
}

enum Emptiness {
    Tree(PartitionTree),
    Onion(Onion),
}

impl OutputSensitive {
    fn new(points: &PointSet, seed: u64) -> Result<Self> {
        let (n, d) = (points.len(), points.dimension());
        let tree =
            |members: &[usize], division| PartitionTree::new(points, members, division, seed);
        let parts = |(place, Layer { members, k }): (usize, &Layer)| {
            // A halfspace that gets past k hulls holds more than k points.
            let hulls = if place == 0 { k + 1 } else { 1 };
            let rng = &mut random::substream(seed, "onion", place);
            let emptiness = match (d == 3).then(|| Onion::new(points, members, hulls, rng)) {
                Some(Some(onion)) => Some(Emptiness::Onion(onion)),
                _ if members.len() == n => None,
                _ => Some(Emptiness::Tree(tree(members, Division::ShallowHyperplanes)?)),
            };
            let counting = tree(members, Division::ShallowPoints(CLASS_PER_K * k))?;
            Ok(LayerParts { emptiness, counting })
        };
        let Layering { layers, operations } = Layering::of(points, seed);
        let layers: Vec<LayerParts> =
            layers.iter().enumerate().map(parts).collect::<Result<_>>()?;
        let reporting = match layers[0].emptiness {
            Some(Emptiness::Onion(_)) => None,
            _ => Some(tree(&points.indices(), Division::ShallowHyperplanes)?),
        };
        let budget = BUDGET_PER_K * first_k(n, d);
        Ok(Self { reporting, layers, len: n, budget, layering_operations: operations })
    }

    fn meets(&self, layer: &LayerParts, query: &Query, tally: &mut Tally) -> bool {
        let mut own = Tally::new(Goal::Any);
        match (&layer.emptiness, &self.reporting) {
            (Some(Emptiness::Onion(onion)), _) => return onion.meets(query, &mut tally.operations),
            (Some(Emptiness::Tree(tree)), _) | (None, Some(tree)) => tree.search(query, &mut own),
            (None, None) => layer.counting.search(query, &mut own),
        }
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

    /// For a halfspace that splits only the first layer. Returns whether the budget sufficed.
    fn report_within_budget(&self, query: &Query, holds_rest: bool, tally: &mut Tally) -> bool {
        let mut own = Tally::new(tally.goal);
        let is_done = match (&self.reporting, &self.layers[0].emptiness) {
            (Some(tree), _) => tree.search_within(query, &mut own, self.budget),
            (None, Some(Emptiness::Onion(onion))) => {
                self.report_lighter(onion, query, holds_rest, &mut own)
            }
            _ => false,
        };
        tally.operations += own.operations;
        if is_done {
            (tally.count, tally.found) = (own.count, own.found);
        }
        is_done
    }

    fn report_lighter(
        &self,
        onion: &Onion,
        query: &Query,
        holds_rest: bool,
        tally: &mut Tally,
    ) -> bool {
        // With a lone layer, no later one says which side is the lighter.
        let is_lone = self.layers.len() == 1;
        if !(holds_rest || is_lone && onion.is_heavy(query, &mut tally.operations)) {
            return onion.report_within(query, tally, self.budget);
        }
        let is_done = tally.goal == Goal::Count
            && onion.report_within(&query.complement(), tally, self.budget);
        tally.count = self.len - tally.count;
        is_done
    }

    fn count(&self, query: &Query, tally: &mut Tally) {
        let (split, holds_rest) = self.split_layers(query, tally);
        // The paper's case m = 2 has no budget, yet a halfspace that misses P₂ may hold n/2 points.
        if split == 1 && self.report_within_budget(query, holds_rest, tally) {
            return;
        }
        let (outer, inner) = self.layers.split_at(split);
        outer.iter().for_each(|layer| layer.counting.search(query, tally));
        inner.iter().filter(|_| holds_rest).for_each(|layer| tally.add(layer.counting.members()));
    }

    fn trees(&self) -> impl Iterator<Item = &PartitionTree> {
        let emptiness = self.layers.iter().filter_map(|layer| match &layer.emptiness {
            Some(Emptiness::Tree(tree)) => Some(tree),
            _ => None,
        });
        self.layers.iter().map(|layer| &layer.counting).chain(emptiness).chain(&self.reporting)
    }
}

impl Index for OutputSensitive {
    fn search(&self, query: &Query, tally: &mut Tally) {
        match (tally.goal, &self.reporting) {
            (Goal::Any, _) => tally.count = usize::from(self.meets(&self.layers[0], query, tally)),
            (Goal::Report, Some(tree)) => tree.search(query, tally),
            _ => self.count(query, tally),
        }
    }

    fn bytes(&self) -> usize {
        let onions = self.layers.iter().map(|layer| match &layer.emptiness {
            Some(Emptiness::Onion(onion)) => onion.bytes(),
            _ => 0,
        });
        self.trees().map(Index::bytes).chain(onions).sum()
    }

    fn build_operations(&self) -> Option<u64> {
        self.trees().map(Index::build_operations).chain([Some(self.layering_operations)]).sum()
    }
}
