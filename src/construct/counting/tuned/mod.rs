//! The tuned counter: a wide tree of tilted boxes, whose leaves hold 16-bit coordinates.
//!
//! A box is a centre and d arms: its points are `centre + Σ uᵢ armᵢ` with each uᵢ from −1 to 1. The
//! products of a query's normal with the arms give the box's radius, and are also the query's
//! coefficients in the coordinates u. A leaf stores only those, rounded. Every rounding has a
//! proved bound, and a point within it is decided exactly.

mod build;
mod metric;
mod orientation;
mod search;

use super::query::Query;
use super::tally::Tally;
use super::{CountingAlgorithm, Index, in_dimension};

pub(super) const TUNED: CountingAlgorithm = CountingAlgorithm::in_any_dimension(
    "tuned",
    "a wide tree of tilted boxes with 16-bit leaves; the quickest",
    |points, _| Ok(in_dimension!(BoxTree::new(points))),
);

/// The boxes of a node.
const WIDTH: usize = 8;

/// The points of a leaf. Testing them takes about as long as testing a node.
const LEAF: usize = 128;

/// What stands for u = 1 in a leaf.
const FULL_SCALE: f64 = i16::MAX as f64;

/// One number for each box of a node.
type Lanes = [f64; WIDTH];

#[repr(align(64))]
struct Node<const D: usize> {
    centres: [Lanes; D],
    /// By arm, then by axis.
    arms: [[Lanes; D]; D],
    /// For each axis, how far a point may be from where its u puts it, with the rounding of a
    /// query's products.
    slack: [f64; D],
}

/// By arm, then by point. Zeros fill a short leaf.
#[repr(align(64))]
struct Leaf<const D: usize>([[i16; LEAF]; D]);

/// The tree is full but for its last path: box j of node i is node `WIDTH × i + j` one level down.
struct BoxTree<const D: usize> {
    /// From the leaves' parents up to the root.
    levels: Vec<Vec<Node<D>>>,
    leaves: Vec<Leaf<D>>,
    order: Vec<u32>,
}

/// The points in a full box of a node on this level.
const fn capacity(level: usize) -> usize {
    LEAF << (WIDTH.ilog2() as usize * level)
}

/// Rounds a number that fits. Adding 1.5 × 2⁵² leaves the integer in the last bits.
#[inline(always)]
fn nearest(value: f64) -> i16 {
    (value + (3_u64 << 51) as f64).to_bits() as i16
}

impl<const D: usize> Index for BoxTree<D> {
    fn search(&self, query: &Query, tally: &mut Tally) {
        search::descend(self, query, tally);
    }

    fn bytes(&self) -> usize {
        let nodes: usize = self.levels.iter().map(|nodes| size_of_val(&nodes[..])).sum();
        nodes + size_of_val(&self.leaves[..]) + size_of_val(&self.order[..])
    }
}
