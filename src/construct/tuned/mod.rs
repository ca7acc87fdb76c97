//! The `tuned` builders: local search for a partition, a matching or a spanning tree with a low
//! crossing number, and for a sample or a colouring with a low discrepancy.
//!
//! They have no proved bound. From the paper they borrow two ideas: a finite *test set* of
//! hyperplanes stands in for all hyperplanes (Lemma 4.5), and a hyperplane's weight grows
//! exponentially with the number of classes that it crosses (the *multiplicative weights* of
//! Lemma 4.4). `docs/algorithms.md` is the user's account.
//!
//! # Terms
//!
//! - A *group* is a class of a partition, a pair of a matching or an edge of a tree.
//! - The *score* of a hyperplane is the number of groups that it crosses, or the error of a sample
//!   in the halfspace below it. The aim is a low maximum score.
//! - A *peak* is a hyperplane whose score is a local maximum.
//! - A *move* is a small change to a structure, such as a swap of two points between classes.
//!
//! # Method
//!
//! `build.rs` takes these steps.
//!
//! 1. If the points lie on a line or a convex plane curve, follow their order and stop
//!    (`build.rs`).
//! 2. Whiten the points, and prepare to draw random hyperplanes through them (`space.rs`).
//! 3. Make the starting structures: one by recursive bisection (`bisection/`), and those of the
//!    baselines `kd` and `mst` (`group_list.rs`).
//! 4. Run the local search: simulated annealing against a test set, then rounds that lower the
//!    peaks found by hill climbing (`evaluation/hill_climbing.rs`). `crossing/` does this for
//!    groups, and `discrepancy/` for samples.
//! 5. Keep whichever of the result and the starting structures has the lowest maximum score, on
//!    hyperplanes that none of them was fitted to (`evaluation/selection.rs`).
//! 6. Repeat steps 4 and 5 with more effort, until the effort asked for is reached.
//!
//! A set with parts too thin for floating point takes these steps in each of its [pieces](crate::geometry::Piece).
//!
//! A set system has neither coordinates nor unknown peaks, and neither need a point set so small that
//! its halfspaces can be listed. `listed.rs` outlines their build, whose step 4 is the same code.
//!
//! The inner loops of step 4 are in `kernels/`. They see a point as a row of bits, one for its side
//! of each hyperplane, so the distance between two points is the number of hyperplanes that
//! separate them. No move uses Euclidean distance.
//!
//! # Constants
//!
//! No theory fixes most of them. Those marked *set by trial* were chosen on this crate's families, and most
//! say what halving and doubling them does to the figure of one structure. That is the mean of 8 seeds on
//! 1,024 points of a cube in d = 3 (`contaminated` for far points; classes of 8), or on 512 elements with 1,024
//! random rectangles as ranges. Changes within 2 % are noise, or within 4 % for a colouring, so nearly all lie on a plateau.

mod bisection;
mod build;
mod counter;
mod crossing;
mod discrepancy;
mod evaluation;
mod group_list;
mod kernels;
mod listed;
mod sample;
mod space;

pub(crate) use self::counter::{COUNTER, COUNTER_WITH_SMALL_LEAVES};
pub(super) use self::evaluation::worst_hyperplanes;
pub(super) use self::group_list::Grouping;
pub(crate) use self::sample::stand_ins;
pub(super) use self::sample::{coloring, sample, sample_on_ranges};
use crate::error::{Error, Result};
use crate::geometry::PointSet;
use crate::structure::SetSystem;
use crate::support::Stream;

/// At this effort 4,096 points take about half an hour.
const MAX_EFFORT: f64 = 1e3;

/// Returns `effort` if the named algorithm accepts it. All but `tuned` accept only 1.
pub(super) fn checked_effort(name: &'static str, is_tuned: bool, effort: f64) -> Result<f64> {
    if !(effort > 0.0 && effort <= MAX_EFFORT) {
        let allowed = format!("above 0 and at most {MAX_EFFORT}");
        return Err(Error::out_of_range("the effort", allowed, effort));
    }
    if !is_tuned && effort != 1.0 {
        return Err(Error::argument(format!("`{name}` takes no effort; only `tuned` does")));
    }
    Ok(effort)
}

/// The points of each class, pair or edge. `points` must not be empty.
pub(super) fn groups(
    points: &PointSet,
    grouping: Grouping,
    effort: f64,
    rng: &mut Stream,
) -> Result<Vec<Vec<usize>>> {
    Ok(build::groups(points, grouping, effort, rng)?.to_lists())
}

/// The elements of each class, pair or edge.
pub(super) fn groups_on_ranges(
    system: &SetSystem,
    grouping: Grouping,
    effort: f64,
    rng: &mut Stream,
) -> Vec<Vec<usize>> {
    listed::groups(system, grouping, Vec::new(), &build::efforts(effort, false), rng).to_lists()
}
