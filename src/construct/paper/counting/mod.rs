//! Section 5.2: halfspace range counting.
//!
//! | The paper | File |
//! | --- | --- |
//! | Theorem 5.7: the structure and its queries; start here | `output_sensitive.rs` |
//! | Lemmas 5.8 and 5.9: its layers | `layers.rs`, with `../tree/region.rs` |
//! | Matoušek's structures for counting, emptiness and reporting, which it cites | `partition_tree.rs`, with `boxes.rs` |
//! | Emptiness and reporting in d = 3 and 4 | `nested_hulls.rs` |
//!
//! # Deviations
//!
//! These are choices that the paper leaves open, or that keep its bounds. `docs/algorithms.md` has the others.
//!
//! | The paper | Here | Effect |
//! | --- | --- | --- |
//! | reporting runs to its end | it gives up after k₁ points or 32·k₁ operations, and counts | mends the proof |
//! | k₁ has an open constant, and d ≥ 3 | the constant is 1/16; in the plane k₁ = √n / 16 | no claim is judged in the plane |
//! | a layer's classes have a multiple of k points | 8·k; a layer of under 16·k points gets one partition tree | |
//! | the region K has open constants | a region within K, made as for 4·k | thicker layers. With k itself, Lemma 5.9 fails in the corners of a cube |
//! | K holds no shallow point, with high probability | the exact hull's vertices join the layer | answers are exact for every sample |
//! | the lighter side is reported, point by point | a class inside the halfspace is added in one step; fifteen random points decide which side the hulls report | fewer operations |
//! | partitions go down to constant size | classes have at least 128 points, and small nodes are divided at medians down to leaves of 8 | most operations fall in those nodes, for `paper` and `matousek` alike |
//! | a query tests a class's simplex | a tight box first, then the simplex, shrunk to its points; each is an operation | with the small nodes, a seventh to a third of the operations |
//! | reporting by Theorem 4.2's partitions | so it is in d = 5 and on flat layers | such a tree gains only from about 40 classes in a node, which takes 2·10⁶ points in d = 4 |

mod boxes;
mod layers;
pub(crate) mod nested_hulls;
mod output_sensitive;
pub(crate) mod partition_tree;

pub(crate) use self::layers::Layering;
pub(crate) use self::output_sensitive::OUTPUT_SENSITIVE;
