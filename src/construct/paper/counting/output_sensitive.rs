//! Theorem 5.7: halfspace range counting in a time that depends on the answer w.
//!
//! The structure:
//!
//! 1. Peel the points into layers P₁, …, P_l, each about twice as deep as the one before.
//! 2. Give each layer a structure for emptiness queries.
//! 3. Give each layer the partition of Theorem 4.3, with a partition tree in each class.
//! 4. Give the whole set a structure for reporting.
//!
//! A query:
//!
//! 5. Find the first layer P_m that lies wholly on one side. So do all later ones, within its hull.
//! 6. If m = 2, the answer may be small: report the points, but give up after O(k₁) operations.
//! 7. Otherwise count in the partitions of P₁, …, P_(m−1), and add the later layers if the
//!    halfspace holds them.

use super::layers::{Layering, first_k};
use super::nested_hulls::NestedHulls;
use super::partition_tree::{PartitionRule, PartitionTree};
use crate::construct::paper::tree::Layer;
use crate::construct::shared::{Answer, BuildIndex, Index, Query, QueryKind};
use crate::error::Result;
use crate::geometry::PointSet;
use crate::support::{Stage, random};

pub(crate) const OUTPUT_SENSITIVE: BuildIndex =
    |points, seed| Ok(Box::new(OutputSensitive::new(points, seed)?));

/// The reporting tree gives up after this many times k₁ operations, a few times what a halfspace of
/// k₁ points costs. Nested hulls give up once they have found more than k₁ points.
const BUDGET_PER_K: usize = 32;

/// The paper's c′: a layer's points are typically this many times k deep.
const CLASS_PER_K: usize = 8;

struct OutputSensitive {
    /// On all the points. Without it, the first layer's nested hulls report.
    reporting: Option<PartitionTree>,
    layers: Vec<LayerParts>,
    len: usize,
    first_k: usize,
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
    Hulls(NestedHulls),
}

impl OutputSensitive {
    fn new(points: &PointSet, seed: u64) -> Result<Self> {
        let (n, d) = (points.len(), points.dimension());
        // 1. The layers.
        let Layering { layers, operations } = Layering::of(points, seed);
        let tree = |members: &[usize], rule| PartitionTree::new(points, members, rule, seed);
        let parts = |(place, Layer { members, k }): (usize, &Layer)| {
            // 2. Emptiness. A halfspace that gets past k hulls holds more than k points.
            let max_hulls = if place == 0 { k + 1 } else { 1 };
            let rng = &mut random::substream(seed, "onion", place);
            let emptiness = match NestedHulls::new(points, members, max_hulls, rng) {
                Some(hulls) => Some(Emptiness::Hulls(hulls)),
                _ if members.len() == n => None,
                _ => Some(Emptiness::Tree(tree(members, PartitionRule::ShallowHyperplanes)?)),
            };
            // 3. Counting.
            let counting = tree(members, PartitionRule::ShallowPoints(CLASS_PER_K * k))?;
            Ok(LayerParts { emptiness, counting })
        };
        let stage = Stage::begin("partitioning the layers", n as f64);
        let step = |(place, layer): (usize, &Layer)| {
            stage.step(layer.members.len() as f64, || parts((place, layer)))
        };
        let layers: Vec<LayerParts> = layers.iter().enumerate().map(step).collect::<Result<_>>()?;
        drop(stage);
        // 4. Reporting.
        let reporting = match layers[0].emptiness {
            Some(Emptiness::Hulls(_)) => None,
            _ => Some(tree(&points.indices(), PartitionRule::ShallowHyperplanes)?),
        };
        let first_k = first_k(n, d);
        Ok(Self { reporting, layers, len: n, first_k, layering_operations: operations })
    }

    /// Whether the halfspace holds a point of the layer.
    fn meets(&self, layer: &LayerParts, query: &Query, answer: &mut Answer) -> bool {
        let mut attempt = Answer::new(QueryKind::Emptiness);
        match (&layer.emptiness, &self.reporting) {
            (Some(Emptiness::Hulls(hulls)), _) => {
                return hulls.meets(query, &mut answer.operations);
            }
            (Some(Emptiness::Tree(tree)), _) | (None, Some(tree)) => {
                tree.search(query, &mut attempt)
            }
            (None, None) => layer.counting.search(query, &mut attempt),
        }
        answer.operations += attempt.operations;
        attempt.count > 0
    }

    /// The number of layers that may have points on both sides, and whether the halfspace holds the
    /// later ones. They all lie on one side, since each lies in the hull of the one before.
    fn split_layers(&self, query: &Query, answer: &mut Answer) -> (usize, bool) {
        // Testing a lone layer would only search the reporting tree twice.
        if self.layers.len() == 1 {
            return (1, false);
        }
        let complement = query.complement();
        for (place, layer) in self.layers.iter().enumerate() {
            for (side, holds_rest) in [(query, false), (&complement, true)] {
                if !self.meets(layer, side, answer) {
                    return (place, holds_rest);
                }
            }
        }
        (self.layers.len(), false)
    }

    /// Reports the points of a halfspace that splits only the first layer. Returns whether the budget sufficed.
    fn report_within_budget(&self, query: &Query, holds_rest: bool, answer: &mut Answer) -> bool {
        let mut attempt = Answer::new(answer.kind);
        let is_done = match (&self.reporting, &self.layers[0].emptiness) {
            (Some(tree), _) => tree.search_within(query, &mut attempt, BUDGET_PER_K * self.first_k),
            (None, Some(Emptiness::Hulls(hulls))) => {
                self.report_lighter(hulls, query, holds_rest, &mut attempt)
            }
            _ => false,
        };
        answer.operations += attempt.operations;
        if is_done {
            (answer.count, answer.found) = (attempt.count, attempt.found);
        }
        is_done
    }

    /// Reports the lighter side of the query from the nested hulls, and for a count subtracts it
    /// from n if that is the complement. Returns whether the budget sufficed.
    fn report_lighter(
        &self,
        hulls: &NestedHulls,
        query: &Query,
        holds_rest: bool,
        answer: &mut Answer,
    ) -> bool {
        // With a lone layer, no later one says which side is the lighter.
        let is_lone = self.layers.len() == 1;
        if !(holds_rest || is_lone && hulls.is_heavy(query, &mut answer.operations)) {
            return hulls.report_up_to(query, answer, self.first_k);
        }
        let is_done = answer.kind == QueryKind::Count
            && hulls.report_up_to(&query.complement(), answer, self.first_k);
        answer.count = self.len - answer.count;
        is_done
    }

    fn count(&self, query: &Query, answer: &mut Answer) {
        // 5. The first layer on one side; `split` is m − 1.
        let (split, holds_rest) = self.split_layers(query, answer);
        // 6. The paper's case m = 2 has no budget, yet a halfspace that misses P₂ may hold n/2
        // points: see the test below.
        if split == 1 && self.report_within_budget(query, holds_rest, answer) {
            return;
        }
        // 7. Counting.
        let (outer, inner) = self.layers.split_at(split);
        outer.iter().for_each(|layer| layer.counting.search(query, answer));
        inner.iter().filter(|_| holds_rest).for_each(|layer| answer.add(layer.counting.members()));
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
    fn search(&self, query: &Query, answer: &mut Answer) {
        match (answer.kind, &self.reporting) {
            (QueryKind::Emptiness, _) => {
                answer.count = usize::from(self.meets(&self.layers[0], query, answer))
            }
            (QueryKind::Report, Some(tree)) => tree.search(query, answer),
            _ => self.count(query, answer),
        }
    }

    fn bytes(&self) -> usize {
        let hulls = self.layers.iter().map(|layer| match &layer.emptiness {
            Some(Emptiness::Hulls(hulls)) => hulls.bytes(),
            _ => 0,
        });
        self.trees().map(Index::bytes).chain(hulls).sum()
    }

    fn build_operations(&self) -> Option<u64> {
        self.trees().map(Index::build_operations).chain([Some(self.layering_operations)]).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::construct::shared::query::Units;
    use crate::families::{Family, Parameters};
    use crate::geometry::Hyperplane;

    /// The proof takes a halfspace with m = 2 to hold O(k₁) points, and reports them all.
    #[test]
    fn a_halfspace_that_misses_the_second_layer_may_hold_half_of_the_points() {
        let n = 2000;
        let sphere = Family::SPHERE.generate(&Parameters::new(n, 3), 1);
        let sphere = sphere.unwrap().points;
        let with_centre = sphere.iter().flatten().copied().chain([0.0; 3]).collect();
        let points = PointSet::new(3, with_centre).unwrap();
        let structure = OutputSensitive::new(&points, 1).unwrap();
        assert_eq!(structure.layers.len(), 2);
        assert_eq!(structure.layers[1].counting.members(), [n as u32]);

        let boundary = Hyperplane::new(vec![1.0, 0.0, 0.0], -1e-9).unwrap();
        let query = Query::new(
            &points,
            &Units::of(&points),
            crate::construct::shared::Boundary::Halfspace(&boundary),
        );
        assert_eq!(structure.split_layers(&query, &mut Answer::new(QueryKind::Count)), (1, false));
        let mut answer = Answer::new(QueryKind::Count);
        structure.search(&query, &mut answer);
        assert_eq!(answer.count, sphere.iter().filter(|point| point[0] <= -1e-9).count());
        assert!(answer.count > 9 * n / 20 && answer.count > 100 * structure.first_k);
        // Reporting to the end would take an operation for each point at least.
        assert!(answer.operations < answer.count, "{}", answer.operations);
    }
}
