//! What constructions return and the referee scores: plain data that validates itself.

mod edges;
mod partition;

pub use edges::Edges;
pub use partition::Partition;
