//! The trait through which Rust code joins an experiment.

use crate::geometry::{Ball, Hyperplane, PointSet};
use crate::structure::{Coloring, Edges, Goal, Partition, RangeSpace, Sample, Structure};

/// What a [`Builder`] returns. An error becomes the cause of a failed job.
pub type BuildResult<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// An algorithm of your own, for [`Plan::from_file_with`](crate::runner::Plan::from_file_with).
///
/// Implement the methods of the tasks that it serves. What they return is validated, refereed,
/// plotted and gated like this crate's structures. An error, a panic or an invalid structure fails
/// that job alone. Jobs run on several threads at once.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::PointSet;
/// use kshallow::runner::{BuildResult, Builder};
/// use kshallow::structure::Edges;
///
/// struct InputOrder;
///
/// impl Builder for InputOrder {
///     fn name(&self) -> &str {
///         "input-order"
///     }
///
///     fn tree(&self, points: &PointSet, _seed: u64) -> BuildResult<Edges> {
///         Ok(Edges::new((1..points.len()).map(|point| [point - 1, point]).collect())?)
///     }
/// }
/// ```
#[expect(clippy::missing_errors_doc, reason = "the implementer decides when a method fails")]
pub trait Builder: Send + Sync {
    /// Its name among a grid's `algorithms`.
    fn name(&self) -> &str;

    /// Any text that changes whenever its results may: a hash of its source and its settings, say.
    ///
    /// A run's folder keeps this builder's jobs while the executable and this text stay the same.
    /// Without a version, every run calls the builder again.
    fn version(&self) -> Option<String> {
        None
    }

    /// For the task `partition`: ⌊n/k⌋ classes of k to 2k points.
    fn partition(&self, _points: &PointSet, _k: usize, _seed: u64) -> BuildResult<Partition> {
        Err("it builds no partitions".into())
    }

    /// For the task `tree`: a spanning tree.
    fn tree(&self, _points: &PointSet, _seed: u64) -> BuildResult<Edges> {
        Err("it builds no trees".into())
    }

    /// For the task `matching`: pairs that leave out at most one point.
    fn matching(&self, _points: &PointSet, _seed: u64) -> BuildResult<Edges> {
        Err("it builds no matchings".into())
    }

    /// For the task `coloring`: a colour for each point.
    fn coloring(&self, _points: &PointSet, _seed: u64) -> BuildResult<Coloring> {
        Err("it builds no colourings".into())
    }

    /// For the task `approximation`: exactly `size` of the points.
    fn sample(&self, _points: &PointSet, _size: usize, _seed: u64) -> BuildResult<Sample> {
        Err("it builds no samples".into())
    }

    /// For the task `count`: the number of points in each closed halfspace `normal · x ≤ offset`.
    fn count(
        &self,
        _points: &PointSet,
        _queries: &[Hyperplane],
        _seed: u64,
    ) -> BuildResult<Vec<usize>> {
        Err("it does not count".into())
    }

    /// For the task `count` with `shape = "ball"`: the number of points in each closed ball.
    fn count_in_balls(
        &self,
        _points: &PointSet,
        _queries: &[Ball],
        _seed: u64,
    ) -> BuildResult<Vec<usize>> {
        Err("it does not count in balls".into())
    }

    /// What the runner calls for any structure. It calls the method of the goal's task. Implement this
    /// one instead to serve set systems too, or to get the [lifted](PointSet::lifted) points where the ranges are balls.
    fn build(&self, space: RangeSpace, goal: Goal, seed: u64) -> BuildResult<Structure> {
        let RangeSpace::Points(points) = space else {
            return Err("it takes no set systems".into());
        };
        let points = points.unlifted();
        match goal {
            Goal::Partition { k } => self.partition(points, k, seed).map(Structure::Classes),
            Goal::Tree => self.tree(points, seed).map(Structure::Edges),
            Goal::Matching => self.matching(points, seed).map(Structure::Edges),
            Goal::Coloring => self.coloring(points, seed).map(Structure::Colors),
            Goal::Sample { size, .. } => self.sample(points, size, seed).map(Structure::Sample),
        }
    }
}
