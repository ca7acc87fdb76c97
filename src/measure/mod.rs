//! The referee. It scores any structure in the same way, and shares nothing with the builders.

mod crossing;
mod hull_sample;
mod interval;
mod search;
mod sweep;
mod tally;
mod witness;

pub use crossing::{Band, Crossing, Method, Referee};
pub(crate) use hull_sample::check_hull_sample;
pub use hull_sample::{HullSample, MAX_TRIALS, hull_sample};
pub use interval::Interval;
pub use witness::Witness;
