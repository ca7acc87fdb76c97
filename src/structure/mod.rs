//! What constructions return and the referee scores: plain data that validates itself.

mod coloring;
mod components;
mod cutting;
mod edges;
mod partition;
mod sample;

pub use coloring::Coloring;
pub(crate) use components::Components;
pub use cutting::{Cutting, Vertex};
pub use edges::Edges;
pub use partition::Partition;
pub use sample::Sample;

use crate::error::{Error, Result};

fn check_one_for_each(noun: &str, found: usize, point_count: usize) -> Result<()> {
    if found == point_count {
        return Ok(());
    }
    let entry = (found > point_count).then_some(point_count);
    Err(Error::Structure { entry, cause: format!("{found} {noun} for {point_count} points") })
}
