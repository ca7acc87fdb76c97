//! Measuring structures, whoever built them. Nothing here uses the code of the builders.
//!
//! | To find | Use |
//! | --- | --- |
//! | The worst halfspace for classes, edges, a colouring or a sample | [`Referee`] |
//! | A simplex in which a sample's error is large (Proposition 2.3) | `worst_simplex` |
//! | A crossing number that no tree, matching or partition can beat | [`RangeSpace::best_like_edges`](crate::structure::RangeSpace::best_like_edges), [`RangeSpace::best_like_classes`](crate::structure::RangeSpace::best_like_classes) |
//! | Whether simplices are a cutting | [`verify_cutting`] |
//! | The hull vertices of random samples (Proposition 2.1) | [`hull_sample()`] |
//! | The tail sum of Proposition 2.2 | [`binomial_tail()`] |
//!
//! In the source, start at `referee`. It maximises a `tally` over all halfspaces: exactly by
//! `sweep`, or else from below by `annealing`, and from both sides in `cells`. On large sets `boxes` may bound it better.

mod annealing;
mod boxes;
mod cells;
mod cutting;
mod hull_sample;
mod interval;
mod optimum;
mod queries;
mod referee;
mod shallow;
mod sweep;
pub(super) mod tally;
mod worst_simplex;

pub(crate) use self::cutting::verify_simplices;
pub use self::cutting::{VerifiedCutting, verify_cutting};
pub(crate) use self::hull_sample::{HullSample, check_hull_sample, log_tail_bound};
#[doc(hidden)]
pub use self::hull_sample::{MAX_TRIALS, PAPER_THRESHOLD, binomial_tail, hull_sample};
pub(crate) use self::interval::Interval;
pub use self::optimum::Optimum;
pub(crate) use self::queries::{Probe, QueryBand, nudged, probe_queries, query_frame};
pub(crate) use self::referee::Draws;
#[doc(hidden)]
pub use self::referee::Method;
pub use self::referee::{
    Band, Criterion, Crossing, Deviation, Discrepancy, DiscrepancyBand, Referee, Witness,
    WitnessBall,
};
pub(crate) use self::shallow::{shallow_crossing, simplices_crossed};
pub(crate) use self::worst_simplex::worst_simplex;
