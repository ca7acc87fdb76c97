//! The Euclidean minimum spanning tree, by Borůvka's method on a kd-tree. Lengths are compared as
//! rounded doubles. Until one component is left:
//!
//! 1. Mark each box of the kd-tree whose points all lie in one component.
//! 2. Find each component's shortest edge to another. The search skips the component's own boxes, and
//!    the points that an earlier round showed to be further from all other components.
//! 3. Add those edges.

use crate::construct::shared::{EdgeList, KdBoxes, Shortest, SpanningForest, on_sites};
use crate::error::Result;
use crate::geometry::PointSet;
use crate::support::{Stage, checkpoint};

pub(crate) fn minimum_spanning_tree(points: &PointSet) -> Result<EdgeList> {
    on_sites(points, &mut |sites| Ok(minimum_tree(&KdBoxes::of(sites))))
}

fn minimum_tree(boxes: &KdBoxes) -> EdgeList {
    let mut forest = SpanningForest::new(boxes.order.len());
    // Each round at least halves the number of components.
    let halvings_left = |forest: &SpanningForest| libm::log2(forest.component_count() as f64);
    let stage = Stage::begin("joining components", halvings_left(&forest));
    // For each point, a length that no edge to another component is below, and the far end if one has just that length.
    let mut known: Vec<(f64, Option<usize>)> = vec![(0.0, None); boxes.order.len()];
    while forest.component_count() > 1 {
        let before = halvings_left(&forest);
        let roots = forest.roots();
        // 1. A box comes before its halves, so going backwards marks the halves first.
        let mut owners = vec![None; boxes.node_count()];
        for node in (0..owners.len()).rev() {
            owners[node] = match boxes.halves(node) {
                Some([low, high]) => owners[low].filter(|_| owners[low] == owners[high]),
                None => Some(roots[boxes.members(node)[0]]),
            };
        }
        // 2. Each component's shortest edge is kept at its root.
        let mut shortest: Vec<Shortest> = vec![(f64::INFINITY, [0, 0]); roots.len()];
        for &point in &boxes.order {
            let ((length, end), best) = (&mut known[point], &mut shortest[roots[point]]);
            *end = end.filter(|&end| roots[end] != roots[point]);
            end.filter(|_| *length < best.0)
                .into_iter()
                .for_each(|end| *best = (*length, [point, end]));
        }
        for &point in &boxes.order {
            let best = &mut shortest[roots[point]];
            if known[point].0 < best.0 {
                checkpoint();
                let is_in_component = |node: usize| owners[node] == Some(roots[point]);
                boxes.offer_nearest(0, point, &is_in_component, best);
                known[point] = (best.0, Some(best.1[1]).filter(|_| best.1[0] == point));
            }
        }
        // 3. A cycle among these has edges of one length, so any of them may be dropped.
        shortest.into_iter().for_each(|found| forest.join(found.1));
        stage.advance(before - halvings_left(&forest));
    }
    forest.edges
}
