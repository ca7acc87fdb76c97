//! What the paper's algorithms, their rivals and ours all build on.

mod graph;
mod index;
mod kd_boxes;
mod pieces;
pub(crate) mod query;

pub(crate) use self::graph::{
    EdgeList, SpanningForest, chain, on_members, on_sites, pair_off, path, path_from,
};
pub(crate) use self::index::{Answer, BuildIndex, Index, LEAF_POINTS, QueryKind, in_dimension};
pub(crate) use self::kd_boxes::{KdBoxes, Shortest, kd_order};
pub(crate) use self::pieces::{classes_in_pieces, tree_in_pieces};
pub(crate) use self::query::{Boundary, MAX_DIMENSION, Query, ROUNDING, Units};
