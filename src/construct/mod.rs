//! The algorithms that build structures on points.

mod cutting;
mod partition;
mod sampling;

pub(crate) use cutting::cutting_sample_size;
pub use cutting::{cutting, zone_cutting};
pub use partition::{PartitionAlgorithm, partition};
pub(crate) use partition::{Traced, traceable, traced_partition};
pub(crate) use sampling::unit_sample_size;
pub use sampling::{Guarantee, random_sample};
