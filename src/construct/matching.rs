//! Matchings with the crossing number of a tree: tree to path to every other edge (section 5.1.1).

use super::tree::{Built, Run, TreeAlgorithm, path};
use crate::error::Result;
use crate::geometry::PointSet;
use crate::structure::Edges;

/// ⌊n/2⌋ disjoint pairs; an odd n leaves one point over.
///
/// They are every other edge of a path along the algorithm's tree. `kd` pairs its leaves instead,
/// and `paper` takes the pairs of Corollary 4.6 if the points are in convex position.
pub fn matching(points: &PointSet, algorithm: &TreeAlgorithm, seed: u64) -> Result<Built<Edges>> {
    Run::build(points, algorithm, seed, Run::matching)
}

impl Run {
    pub(crate) fn matching(
        &mut self,
        points: &PointSet,
        algorithm: &TreeAlgorithm,
    ) -> Result<Edges> {
        if points.len() < 2 {
            return Edges::new(Vec::new());
        }
        Edges::new(match (algorithm.matching)(points, self)? {
            Some(pairs) => pairs,
            None => path(self.tree(points, algorithm)?.pairs()).as_chunks().0.to_vec(),
        })
    }
}
