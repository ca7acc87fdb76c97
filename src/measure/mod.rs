//! The referee. It scores any structure in the same way, and shares nothing with the builders.

mod binomial_tail;
mod crossing;
mod cutting;
mod deviation;
mod discrepancy;
mod draws;
mod groups;
mod hull_sample;
mod interval;
mod optimum;
mod proof;
mod referee;
mod search;
mod shallow;
mod sweep;
mod tally;
mod witness;

pub(crate) use binomial_tail::log_tail_bound;
pub use binomial_tail::{BinomialTail, binomial_tail};
pub use crossing::{Band, Crossing};
pub use cutting::{VerifiedCutting, verify_cutting};
pub use deviation::{Criterion, Deviation};
pub use discrepancy::{Discrepancy, DiscrepancyBand};
pub(crate) use hull_sample::check_hull_sample;
pub use hull_sample::{HullSample, MAX_TRIALS, hull_sample};
pub use interval::Interval;
pub use optimum::Optimum;
pub use referee::{Method, Referee};
pub(crate) use shallow::{shallow_crossing, simplices_crossed};
pub use witness::Witness;
