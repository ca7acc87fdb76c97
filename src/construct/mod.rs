//! The algorithms that build structures on points.

mod cutting;
mod partition;

pub use partition::{PartitionAlgorithm, partition};
