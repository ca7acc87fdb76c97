//! Cuttings of weighted hyperplanes (section 3). A (1/r)-cutting is a set of simplices with
//! disjoint interiors, each crossed by at most 1/r of the hyperplanes' weight.
//!
//! | The paper | File |
//! | --- | --- |
//! | The Cutting Lemma, Theorem 3.1, Corollary 3.2: the entry points, in exact arithmetic | `exact.rs` |
//! | The construction in the proof of Theorem 3.1, in any arithmetic | `two_level.rs` |
//! | A random sample of that cutting's simplices, which estimates its size | `sampled.rs` |
//!
//! # Deviations
//!
//! | The paper | Here |
//! | --- | --- |
//! | Draws each hyperplane with probability r/n | Draws a fixed number: ⌈r⌉ for the whole space, and d(d+1)/2 times r for a zone or a test set. That leaves a zone's cutting a third of the size (d = 2, r = 128 and d = 3, r = 8) |
//! | Reduces weights to copies of hyperplanes | Draws in proportion to weight |
//! | Clips any (1/t)-cutting of size O(t^d) to a simplex with excess t | Splits it by random hyperplanes that cross it. That gives O((t log t)^d) simplices, which Lemma 3.5 absorbs as well |
//! | Assumes that cells have vertices | Adds coordinate hyperplanes if the sample's normals do not span the space, and then keeps all cells |
//! | Uses the whole arrangement for r > n/2 | Also when r is past its limit and n is within it |

mod exact;
mod sampled;
mod two_level;

pub use self::exact::{cutting, zone_cutting};
pub(crate) use self::exact::{sample_size as cutting_sample_size, sample_size_for_estimate};
pub(crate) use self::sampled::sampled_cutting;
pub(super) use self::two_level::two_level;
