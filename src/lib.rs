//! Low-crossing structures on k-shallow point sets.

pub mod construct;
mod error;
pub mod families;
pub mod geometry;
pub mod measure;
mod random;
pub mod structure;

pub use error::{Error, Result};
