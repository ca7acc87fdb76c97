//! The top of a report, which answers before anything is explained.

pub(super) mod answers;
mod headline;
pub(super) mod legend;

pub(super) use self::headline::{HEADER, Headline};
