//! Section 5.1: spanning trees of which a hyperplane crosses few edges, and what is made from them.
//!
//! | The paper | File |
//! | --- | --- |
//! | Theorem 5.1: Chazelle and Welzl's tree of any set | `welzl.rs` |
//! | Corollary 4.6: the matching of points in convex position | `shallow.rs` |
//! | Lemma 5.2: the tree of a k-shallow set | `shallow.rs` |
//! | Theorem 5.3: the tree with small relative crossing number | `relative.rs`, with `layers.rs` |
//! | Lemma 5.4 and Theorem 5.6: the matching, the colouring and the sample | `halving.rs` |
//! | Lemma 5.8: the region K of deep points, which counting uses too | `region.rs` |
//!
//! # Deviations
//!
//! `docs/algorithms.md` has those of large inputs.
//!
//! | The source | Here | Effect |
//! | --- | --- | --- |
//! | Theorem 5.1 weighs all hyperplanes | 32 for each point; 8 in a class of Lemma 5.2; 64 beside far points | the bound holds for the others too, up to a constant. On a lid of 4,096 points, light hyperplanes cross 102 edges of the guarded tree, and 225 of the first |
//! | it takes the edge that the least weight crosses | the lightest of 8 candidates | the share O(m^(−1/d)) that the proof needs still holds |
//! | layer i gets Lemma 5.2 with k = 2^i | a sampled layer gets k = d·2^i, which is nearer to its depth | with 2^i, crossing at w = n^(2/3) is 9 to 19 % higher (cube, d = 3, n = 1,024 to 16,384) |
//! | the partition's last, arbitrary classes share one tree | ours has no such classes | a lower constant |
//! | the picked points are assumed to have many hull vertices | each round matches as many as there are | more rounds at worst |
//! | Theorem 5.6 halves by any colouring | experiments take the first; `approx` the best of 8 | a lower constant |
//! | samples have n/2^i points | for another size, a first step takes points at even intervals along the path | |
//!
//! Two constructions also run where the paper proves nothing. Corollary 4.6's matching serves a set in convex
//! position with up to n/16 far points, and colourings and halving accept the plane.

mod construction;
mod halving;
mod layers;
mod region;
mod relative;
mod shallow;
pub(crate) mod welzl;

pub(crate) use self::construction::Construction;
pub use self::construction::Provenance;
pub(crate) use self::halving::Chain;
pub(super) use self::layers::Layer;
pub(super) use self::region::DeepRegion;
pub(crate) use self::relative::RELATIVE;
