//! Cuttings of weighted hyperplanes (section 3).

mod arrangement;
mod two_level;

pub(super) use two_level::two_level;
