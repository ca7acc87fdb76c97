//! Cuttings of weighted hyperplanes (section 3).

mod conflicts;
mod exact;
mod limits;
mod two_level;

pub use exact::{cutting, zone_cutting};
pub(crate) use limits::sample_size as cutting_sample_size;
pub(super) use two_level::two_level;
