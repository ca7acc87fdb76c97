//! Low-crossing structures on k-shallow point sets.

mod error;
pub mod geometry;
mod random;

pub use error::{Error, Result};
