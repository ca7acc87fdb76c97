//! Low-crossing structures on k-shallow point sets.

mod error;
pub mod families;
pub mod geometry;
mod random;

pub use error::{Error, Result};
