//! The worst halfspace or ball of any structure, for a picture.

use super::{Criterion, Referee, Witness};
use crate::error::Result;
use crate::geometry::{Hyperplane, PointSet, decimal};
use crate::structure::Structure;

impl Referee {
    /// For a sample it is the worst by the additive error.
    pub(crate) fn witness(&self, points: &PointSet, structure: &Structure) -> Result<Witness> {
        Ok(match structure {
            Structure::Classes(partition) => self.classes(points, partition)?.witness,
            Structure::Edges(edges) => self.edges(points, edges)?.witness,
            Structure::Colors(coloring) => self.colors(points, coloring)?.witness,
            Structure::Sample(sample) => self.sample(points, sample, Criterion::Additive)?.witness,
        })
    }

    /// For classes and edges it is the lighter side.
    pub(crate) fn halfspace_to_draw(
        &self,
        points: &PointSet,
        structure: &Structure,
    ) -> Result<Hyperplane> {
        let witness = self.witness(points, structure)?;
        let rounded =
            || witness.normal.iter().chain([&witness.offset]).copied().map(decimal).collect();
        let coefficients: Vec<String> = witness.integers.clone().unwrap_or_else(rounded);
        let halfspace = Hyperplane::from_decimals(&coefficients)?;
        let inside = halfspace.sides(points)?.into_iter().filter(|side| side.is_le()).count();
        // Both sides cross the same groups, and shading the lighter hides less.
        if inside > witness.weight
            && matches!(structure, Structure::Classes(_) | Structure::Edges(_))
        {
            let negated = |x: &String| x.strip_prefix('-').map_or(format!("-{x}"), str::to_owned);
            return Hyperplane::from_decimals(
                &coefficients.iter().map(negated).collect::<Vec<_>>(),
            );
        }
        Ok(halfspace)
    }
}
