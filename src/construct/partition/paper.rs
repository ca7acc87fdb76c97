//! Theorem 4.3, the partition of a k-shallow set: the test set of Lemma 4.5, then the
//! reweighting of Lemma 4.4. `docs/algorithms.md` lists the deviations.

use rayon::prelude::*;

use super::reweighting::{self, Class};
use super::{PartitionAlgorithm, test_set};
use crate::error::{Error, Result};
use crate::geometry::PointSet;
use crate::geometry::frame::Frame;
use crate::geometry::ray::FloatRay;
use crate::random::Stream;
use crate::structure::Partition;

pub(super) const PAPER: PartitionAlgorithm = PartitionAlgorithm {
    name: "paper",
    summary: "Theorem 4.3: simplices of weighted cuttings, chosen against a test set",
    dimensions: 2..=5,
    // Each class is weighed against the whole test set; this many take several minutes.
    max_classes: 1 << 16,
    build,
};

fn build(points: &PointSet, k: usize, rng: &mut Stream) -> Result<Partition> {
    let frame = Frame::of(points);
    let n = points.len();
    let classes = match frame.dimension() {
        0 => coincident(n, k),
        1 => in_dimension::<2>(&frame, n, k, rng),
        2 => in_dimension::<3>(&frame, n, k, rng),
        3 => in_dimension::<4>(&frame, n, k, rng),
        4 => in_dimension::<5>(&frame, n, k, rng),
        _ => in_dimension::<6>(&frame, n, k, rng),
    };
    let enclose = |class: &Class| frame.enclosing_simplex(&class.corners, &class.members, 1e-9);
    let simplices = classes.par_iter().map(enclose).collect::<Option<_>>().ok_or_else(|| {
        let cause = "the simplices would reach past the largest double; scale the points down";
        Error::Limit(cause.to_owned())
    })?;
    let members: Vec<Vec<usize>> = classes.into_iter().map(|class| class.members).collect();
    Ok(Partition::from_classes(&members, Some(simplices)))
}

/// N is the dimension plus one.
fn in_dimension<const N: usize>(frame: &Frame, n: usize, k: usize, rng: &mut Stream) -> Vec<Class> {
    let points: Vec<FloatRay<N>> = (0..n).map(|at| FloatRay::new(&frame.homogeneous(at))).collect();
    let test_set = test_set::for_shallow_points(&points, n / k, rng);
    reweighting::partition(&points, k, test_set, rng)
}

/// Copies of one point, which any division serves.
fn coincident(n: usize, k: usize) -> Vec<Class> {
    let class = |first: usize| Class {
        members: (first..n).step_by(n / k).collect(),
        corners: vec![Vec::new()],
    };
    (0..n / k).map(class).collect()
}
