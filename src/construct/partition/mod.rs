//! Partitions into ⌊n/k⌋ classes of k to 2k points.

mod baselines;
mod occupied;
mod paper;
mod reweighting;
mod test_set;
mod weights;

use std::ops::RangeInclusive;

use crate::error::{Error, Result, check_dimension, lookup};
use crate::geometry::{DIMENSIONS, MAX_POINTS, PointSet};
use crate::random::{self, Stream};
use crate::structure::Partition;

/// A way to partition points.
#[derive(Debug)]
pub struct PartitionAlgorithm {
    name: &'static str,
    summary: &'static str,
    dimensions: RangeInclusive<usize>,
    max_classes: usize,
    build: fn(&PointSet, usize, &mut Stream) -> Result<Partition>,
}

static ALGORITHMS: [PartitionAlgorithm; 3] = [paper::PAPER, baselines::KD, baselines::RANDOM];

impl PartitionAlgorithm {
    /// Every algorithm.
    pub fn all() -> &'static [Self] {
        &ALGORITHMS
    }

    /// The algorithm with this name, such as `paper`, `kd` or `random`.
    pub fn named(name: &str) -> Result<&'static Self> {
        lookup("partition algorithm", name, &ALGORITHMS, |algorithm| algorithm.name)
    }

    /// Its name on the command line and in experiment files.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// One line on what it does.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The dimensions in which it works.
    pub fn dimensions(&self) -> RangeInclusive<usize> {
        self.dimensions.clone()
    }

    pub(crate) fn check(&self, n: usize, d: usize, k: usize) -> Result<()> {
        let Self { name, max_classes, .. } = self;
        check_dimension(&format!("the `{name}` partition"), d, &self.dimensions)?;
        if k == 0 || k > n {
            let cause = format!("k must be from 1 to the number of points, {n}, not {k}");
            return Err(Error::Argument(cause));
        }
        if n / k > *max_classes {
            return Err(Error::Limit(format!(
                "`{name}` makes at most {max_classes} classes, not {}; raise k, or use `kd`",
                n / k
            )));
        }
        Ok(())
    }

    const fn baseline(
        name: &'static str,
        summary: &'static str,
        build: fn(&PointSet, usize, &mut Stream) -> Result<Partition>,
    ) -> Self {
        Self { name, summary, dimensions: DIMENSIONS, max_classes: MAX_POINTS, build }
    }
}

/// Partitions the points into ⌊n/k⌋ classes of k to 2k − 1 points.
///
/// ```
/// use kshallow::construct::{PartitionAlgorithm, partition};
/// use kshallow::families::{Family, Parameters};
///
/// let points = Family::named("sphere")?.generate(&Parameters::new(512, 3), 1)?.points;
/// let classes = partition(&points, 16, PartitionAlgorithm::named("paper")?, 1)?;
/// assert_eq!(classes.simplices().map(<[_]>::len), Some(32));
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn partition(
    points: &PointSet,
    k: usize,
    algorithm: &PartitionAlgorithm,
    seed: u64,
) -> Result<Partition> {
    algorithm.check(points.len(), points.dimension(), k)?;
    (algorithm.build)(points, k, &mut random::substream(seed, "partition", points.len()))
}
