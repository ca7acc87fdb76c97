//! Section 4: simplicial partitions. These are classes of about k points, each in a simplex, such that
//! no hyperplane crosses many of the simplices. Below, r = n/k.
//!
//! | The paper | File |
//! | --- | --- |
//! | Theorem 4.3, and Matoušek's Theorems 4.1 and 4.2: start here | `simplicial.rs` |
//! | Lemma 4.4: the classes, by reweighting | `reweighting/` |
//! | Lemma 4.5: the test set | `test_set.rs` |
//! | The test set of Theorem 4.2 | `shallow_cutting.rs` |
//! | The construction time of Theorem 4.3 | `recursion.rs`, counted by `operations.rs` |
//!
//! Corollary 4.6 is in `../tree/shallow.rs`.
//!
//! # Deviations
//!
//! Lemma 4.4's proof stops when B classes remain, and fills those arbitrarily. It needs B ≥ 256 and B/log² B ≥
//! c₄^−(d−1). Even with c₁ = c₃ = 1 and a VC-dimension of 7, c₂ ≥ 64 and c₄² ≤ 1/66, so B is above 12,000 in d = 3.
//! We read the step before the inequality that fixes c₄ as needing its left side to be at least 4c₂, which would
//! give B ≥ 65,536. So the constants are our own.
//!
//! Below, nᵢ points remain for class i, whose cutting is a (1/tᵢ)-cutting, and the test set Q comes from a
//! (1/t)-cutting. `docs/algorithms.md` has the deviations that can give up the bound.
//!
//! | The proof | Here | Effect |
//! | --- | --- | --- |
//! | a formula for tᵢ | cut by 256 + 8(nᵢ/k)^a hyperplanes drawn by weight, where 1/a is d − 1, d or ⌊d/2⌋ for the three theorems, and triangulate the smallest cells that still hold k points | tᵢ is as large as the points allow |
//! | the whole cutting | only cells with k points, at most 256 cuts deep and with 1,024 vertices | none: one simplex is needed |
//! | any simplex with 2k points | the simplex with k points that the least weight crosses | a lower constant |
//! | a cutting for each class | one is kept until its best simplex is crossed by twice the share of the weight that its first was, or the weight has grown 1,024-fold | that share is at most doubled |
//! | any k points of that simplex | the k nearest to one end of them | 1 to 5 % fewer simplices are crossed than with k at random (sphere, d = 3, r = 64 to 1,024) |
//! | the last B classes get all of space | the loop runs to the last class | a lower constant |
//! | Q from all points | from 128 t random points; for Theorem 4.2, from 64r if k > 96 | t holds up to sampling error |
//! | t = r in the plane | t ≈ r/16 | the term r/t is 16 instead of 1 |
//! | for Theorem 4.2, a cutting in two levels | random cuts, and bisection of complex cells, up to 131,072 cells | its size is not proved optimal, but only its logarithm counts |

mod class;
mod operations;
mod recursion;
mod reweighting;
mod shallow_cutting;
mod simplicial;
mod test_set;

pub(crate) use self::class::{Class, enclose};
pub(super) use self::reweighting::transposed_blocks;
pub(crate) use self::simplicial::{Mode, Scheme, Traced, build, partition, stream};
pub(crate) use self::test_set::{TestSetKind, general_test_set};
