//! The counting algorithms by name, and the counter that each of them builds.

use std::fmt;
use std::sync::Arc;

use super::listing::{ANY, Limits, Listing, algorithm_table};
use super::paper::counting::{OUTPUT_SENSITIVE, partition_tree};
use super::shared::{Answer, Boundary, BuildIndex, Index, Query, QueryKind, Units};
use super::{far_points, rivals, tuned};
use crate::error::{Error, Result, check_dimension};
use crate::geometry::{Ball, Hyperplane, PointSet, QueryRange};

/// A way to build a [`RangeCounter`]. All give the same answers.
#[derive(Debug)]
pub struct CountingAlgorithm {
    listing: Listing,
    method: BuildIndex,
}

/// The paper's structure takes some minutes for this many points in d = 3.
const PARTITION_TREES: Limits = (2, 5, 2_000_000);

algorithm_table! {
    CountingAlgorithm, "counting algorithm",
    TUNED: "tuned", "a wide tree of tilted boxes with 16-bit leaves; the quickest",
        ANY, tuned::COUNTER;
    PAPER: "paper", "Theorem 5.7: layers of shallow points, each with its partition; output-sensitive",
        PARTITION_TREES, OUTPUT_SENSITIVE;
    MATOUSEK: "matousek", "Matoušek's partition tree, whose cost does not depend on the output",
        PARTITION_TREES, partition_tree::MATOUSEK;
    CHAN: "chan", "Chan's optimal partition tree, of nested and disjoint cells",
        PARTITION_TREES, rivals::chan::CHAN;
    KD: "kd", "a kd-tree with tight boxes, subtree counts and vectorised leaves",
        ANY, rivals::KD;
    PCA: "pca", "a tree that halves principal axes, with tight tilted boxes",
        PARTITION_TREES, partition_tree::PCA;
    SCAN: "scan", "a vectorised test of every point",
        ANY, rivals::SCAN;
}

impl CountingAlgorithm {
    /// Theorem 5.7's rival for light queries, which only experiments name. It counts by listing the points.
    pub(crate) const REPORTING: &'static Self = &Self {
        listing: Listing::new("reporting", "", PARTITION_TREES),
        method: rivals::REPORTING_ALONE,
    };

    /// `tuned` with the leaves of the others, so that its operations can be compared. Only experiments name it.
    pub(crate) const TUNED_SMALL_LEAVES: &'static Self = &Self {
        listing: Listing::new("tuned-small-leaves", "", PARTITION_TREES),
        method: tuned::COUNTER_WITH_SMALL_LEAVES,
    };

    /// The quickest kd-tree, which the benchmarks time.
    #[doc(hidden)]
    pub const KD_WIDE_LEAVES: &'static Self =
        &Self { listing: Listing::new("kd", "", ANY), method: rivals::KD_WIDE_LEAVES };

    pub(crate) fn check(&self, n: usize, d: usize) -> Result<()> {
        self.listing.check_dimension(&format!("counting by `{}`", self.name()), d)?;
        self.listing.check_points(n, "tuned")
    }
}

/// Counts the points in halfspaces or balls, exactly. Build it once, then query it from any thread.
///
/// A query is the closed halfspace `normal · x ≤ offset` of a [`Hyperplane`]. On [lifted](PointSet::lifted) points it is a [`Ball`].
///
/// # Examples
///
/// ```
/// use kshallow::construct::{CountingAlgorithm, RangeCounter};
/// use kshallow::geometry::{Hyperplane, PointSet};
///
/// let points = PointSet::from_rows(&[[0.1, 0.2], [0.3, 0.3], [0.0, 0.1]])?;
/// let counter = RangeCounter::new(points, CountingAlgorithm::TUNED, 1)?;
/// let halfspace = Hyperplane::new(vec![1.0, 1.0], 0.3)?;
/// assert_eq!(counter.count(&halfspace)?, 2);
/// assert_eq!(counter.report(&halfspace)?, [0, 2]);
/// assert!(!counter.is_empty(&halfspace)?);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub struct RangeCounter {
    points: Arc<PointSet>,
    units: Units,
    index: Box<dyn Index>,
}

/// A count, and what it cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counted {
    /// The points in the halfspace.
    pub count: usize,
    /// The cells and points that were tested against it. It is the same on every machine.
    pub operations: usize,
}

impl RangeCounter {
    /// Takes the points, or shares them through an [`Arc`]. The seed changes only the cost of
    /// `paper`, `matousek` and `chan`, never an answer.
    ///
    /// # Errors
    ///
    /// If the algorithm does not take the points' dimension, or so many of them.
    pub fn new(
        points: impl Into<Arc<PointSet>>,
        algorithm: &CountingAlgorithm,
        seed: u64,
    ) -> Result<Self> {
        Self::build(points.into(), algorithm, seed)
    }

    /// Not generic, so that the caller's crate does not compile the scan again.
    fn build(points: Arc<PointSet>, algorithm: &CountingAlgorithm, seed: u64) -> Result<Self> {
        algorithm
            .check(points.len(), points.dimension())
            .map_err(|cause| points.shape().restate(cause))?;
        let build = if points.is_empty() { rivals::SCAN } else { algorithm.method };
        Ok(Self {
            units: Units::of(&points),
            index: far_points::index(&points, build, seed)?,
            points,
        })
    }

    /// The number of points in the halfspace, copies included.
    ///
    /// # Errors
    ///
    /// If the halfspace has another dimension than the points.
    pub fn count(&self, halfspace: &Hyperplane) -> Result<usize> {
        Ok(self.count_with_cost(halfspace)?.count)
    }

    /// The number of points in the closed ball, copies included.
    ///
    /// # Errors
    ///
    /// Unless the points are [lifted](PointSet::lifted) from the ball's dimension.
    pub fn count_in_ball(&self, ball: &Ball) -> Result<usize> {
        Ok(self.search(self.ball(ball)?, QueryKind::Count).count)
    }

    /// The indices of the points in the closed ball, ascending.
    ///
    /// # Errors
    ///
    /// As [`Self::count_in_ball`].
    pub fn report_in_ball(&self, ball: &Ball) -> Result<Vec<usize>> {
        Ok(self.listed(self.ball(ball)?))
    }

    /// The number of points in the halfspace, with the operations that it took.
    #[doc(hidden)]
    pub fn count_with_cost(&self, halfspace: &Hyperplane) -> Result<Counted> {
        Ok(self.counted(self.halfspace(halfspace)?))
    }

    /// The number of points in the range, with the operations that it took.
    #[doc(hidden)]
    pub fn count_one(&self, range: &QueryRange) -> Result<Counted> {
        Ok(self.counted(match range {
            QueryRange::Halfspace(halfspace) => self.halfspace(halfspace)?,
            QueryRange::Ball(ball) => self.ball(ball)?,
        }))
    }

    /// Counts in many ranges, on all threads.
    #[doc(hidden)]
    pub fn count_all(&self, ranges: &[QueryRange]) -> Result<Vec<Counted>> {
        /// So many queries take far longer than it takes to hand them to a thread.
        const BATCH: usize = 64;
        let count =
            |batch: &[QueryRange]| Vec::from_iter(batch.iter().map(|range| self.count_one(range)));
        let batches = crate::support::parallel::staged("counting", ranges.chunks(BATCH), count);
        batches.into_iter().flatten().collect()
    }

    /// The indices of the points in the halfspace, ascending.
    ///
    /// # Errors
    ///
    /// If the halfspace has another dimension than the points.
    pub fn report(&self, halfspace: &Hyperplane) -> Result<Vec<usize>> {
        Ok(self.listed(self.halfspace(halfspace)?))
    }

    /// Whether the halfspace holds no point. The search stops at the first that it finds.
    ///
    /// # Errors
    ///
    /// If the halfspace has another dimension than the points.
    pub fn is_empty(&self, halfspace: &Hyperplane) -> Result<bool> {
        Ok(self.search(self.halfspace(halfspace)?, QueryKind::Emptiness).count == 0)
    }

    /// The memory of the structure, without the [`PointSet`] on which it was built.
    pub fn bytes(&self) -> usize {
        self.index.bytes()
    }

    pub(crate) fn build_operations(&self) -> Option<u64> {
        self.index.build_operations()
    }

    fn halfspace<'a>(&self, halfspace: &'a Hyperplane) -> Result<Boundary<'a>> {
        let d = self.points.dimension();
        check_dimension("a query", halfspace.normal().len(), &(d..=d))
            .map(|()| Boundary::Halfspace(halfspace))
    }

    fn ball<'a>(&'a self, ball: &'a Ball) -> Result<Boundary<'a>> {
        let lifting = self.points.lifting().ok_or_else(|| {
            Error::argument("to count in balls, build the counter on `points.lifted()`")
        })?;
        let d = self.points.dimension() - 1;
        check_dimension("a query", ball.centre().len(), &(d..=d))
            .map(|()| Boundary::Ball(ball, lifting))
    }

    fn counted(&self, boundary: Boundary) -> Counted {
        let Answer { count, operations, .. } = self.search(boundary, QueryKind::Count);
        Counted { count, operations }
    }

    fn listed(&self, boundary: Boundary) -> Vec<usize> {
        let mut found = self.search(boundary, QueryKind::Report).found;
        found.sort_unstable();
        found.into_iter().map(|point| point as usize).collect()
    }

    fn search(&self, boundary: Boundary, kind: QueryKind) -> Answer {
        let mut answer = Answer::new(kind);
        self.index.search(&Query::new(&self.points, &self.units, boundary), &mut answer);
        answer
    }
}

impl fmt::Debug for RangeCounter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("RangeCounter");
        fields.field("points", &self.points.len()).finish_non_exhaustive()
    }
}
