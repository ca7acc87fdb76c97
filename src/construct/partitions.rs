//! The partition algorithms by name.

use rand::seq::SliceRandom;

use super::listing::{ANY, Limits, Listing, algorithm_table};
use super::paper::partition::{self as simplicial, Mode, Scheme, TestSetKind, Traced};
use super::tuned::{self, Grouping};
use super::{Construction, on_ranges, rivals};
use crate::error::{Error, Result, check_range, lookup};
use crate::geometry::PointSet;
use crate::structure::{Partition, RangeSpace};
use crate::support::Stream;

/// A way to partition points.
#[derive(Clone, Debug)]
pub struct PartitionAlgorithm {
    listing: Listing,
    method: Method,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    /// Any function of the points and k, where 1 ≤ k ≤ n.
    Plain(fn(&PointSet, usize, &mut Stream) -> Result<Partition>),
    /// Reweighting against a test set.
    Simplicial(Scheme),
    /// Local search.
    Tuned { effort: f64 },
}

/// Each class is weighed against the whole test set; this many classes take several minutes.
const ONE_TEST_SET: Limits = (2, 5, 1 << 16);

algorithm_table! {
    PartitionAlgorithm, "partition algorithm",
    TUNED: "tuned", "the lowest crossing that we can reach, by local search against many hyperplanes",
        ANY, Method::Tuned { effort: 1.0 };
    PAPER: "paper", "Theorem 4.3: simplices of weighted cuttings, chosen against a test set",
        ONE_TEST_SET, Method::Simplicial(Scheme::THEOREM_4_3);
    // This many classes take about half an hour of one core in d = 3.
    PAPER_RECURSIVE: "paper-recursive", "Theorem 4.3 in two levels: much quicker, with the same exponent and higher crossing",
        (2, 5, 1 << 20), Method::Simplicial(Scheme::THEOREM_4_3_IN_TWO_LEVELS);
    MATOUSEK: "matousek", "Theorem 4.1: Matoušek's partition of any set",
        ONE_TEST_SET, Method::Simplicial(Scheme::THEOREM_4_1);
    // Its cuttings are finer and serve fewer classes; this many take several minutes in d = 3.
    MATOUSEK_SHALLOW: "matousek-shallow", "Theorem 4.2: Matoušek's partition for k-shallow hyperplanes only",
        (2, 5, 1 << 13), Method::Simplicial(Scheme::THEOREM_4_2);
    CHAN: "chan", "the leaves of Chan's optimal partition tree, for any set",
        (2, 5, 1 << 18), Method::Plain(rivals::chan::partition);
    // The check of disjointness is quadratic at worst; this many classes then take a minute.
    HAR_PELED_SHARIR: "har-peled-sharir", "disjoint triangles around a planar k-shallow set, each with at most 2k points",
        (2, 2, 1 << 16), Method::Plain(rivals::har_peled_sharir::partition);
    KD: "kd", "the leaves of a kd-tree that halves the widest coordinate",
        ANY, Method::Plain(|points, k, _| Ok(rivals::kd_partition(points, k)));
    PCA: "pca", "the leaves of a tree that halves the principal axis",
        ANY, Method::Plain(|points, k, _| Ok(rivals::pca_partition(points, k)));
    RANDOM: "random", "classes drawn at random",
        ANY, Method::Plain(random);
}

fn random(points: &PointSet, k: usize, rng: &mut Stream) -> Result<Partition> {
    let mut labels: Vec<usize> = (0..points.len()).map(|at| at % (points.len() / k)).collect();
    labels.shuffle(rng);
    Ok(Partition::from_labels(&labels))
}

/// Partitions points, or the elements of a set system, into ⌊n/k⌋ classes of k to 2k − 1.
///
/// `har-peled-sharir` alone makes as many classes as its triangles give, of 1 to 2k points; it
/// never parts copies of a point, even if there are more.
///
/// # Errors
///
/// If k is not from 1 to n, the algorithm does not take this dimension or so many classes, or a
/// simplex would reach past the largest double. A set system takes only `tuned` and `random`.
///
/// # Examples
///
/// ```
/// use kshallow::construct::{PartitionAlgorithm, partition};
/// use kshallow::families::{Family, Parameters};
///
/// let points = Family::SPHERE.generate(&Parameters::new(512, 3), 1)?.points;
/// let classes = partition(&points, 16, PartitionAlgorithm::PAPER, 1)?;
/// assert_eq!(classes.simplices().map(<[_]>::len), Some(32));
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn partition<'a>(
    space: impl Into<RangeSpace<'a>>,
    k: usize,
    algorithm: &PartitionAlgorithm,
    seed: u64,
) -> Result<Partition> {
    algorithm.build(space.into(), k, seed)
}

impl PartitionAlgorithm {
    /// The algorithm with its work multiplied by `effort`.
    ///
    /// # Errors
    ///
    /// If the effort is not above 0 and at most 1,000, or is not 1 for another algorithm than `tuned`.
    pub fn with_effort(&self, effort: f64) -> Result<Self> {
        let effort = tuned::checked_effort(self.name(), self.effort().is_some(), effort)?;
        let method = self.effort().map_or(self.method, |_| Method::Tuned { effort });
        Ok(Self { method, ..self.clone() })
    }

    fn effort(&self) -> Option<f64> {
        if let Method::Tuned { effort } = self.method { Some(effort) } else { None }
    }

    pub(crate) fn check(&self, n: usize, d: usize, k: usize) -> Result<()> {
        let Listing { name, limit, .. } = self.listing;
        self.listing.check_dimension(&format!("the `{name}` partition"), d)?;
        if k == 0 || k > n {
            return Err(Error::not_among_points("k", k, n));
        }
        if n / k > limit {
            return Err(Error::limit(format!(
                "`{name}` makes at most {limit} classes, not {}; raise k, or use `kd`",
                n / k
            )));
        }
        Ok(())
    }

    fn build(&self, space: RangeSpace, k: usize, seed: u64) -> Result<Partition> {
        self.check(space.element_count(), space.dimension(), k)
            .map_err(|cause| space.shape().restate(cause))?;
        let classes = match (space, self.method) {
            (RangeSpace::Ranges(system), _) => {
                let rng = &mut Construction::new(space, seed).rng;
                on_ranges::groups(system, Grouping::Classes { k }, self.effort(), rng)
            }
            (RangeSpace::Points(points), Method::Tuned { effort }) => tuned::groups(
                points,
                Grouping::Classes { k },
                effort,
                &mut simplicial::stream(points, seed),
            )?,
            (RangeSpace::Points(points), Method::Plain(build)) => {
                return build(points, k, &mut simplicial::stream(points, seed));
            }
            (RangeSpace::Points(points), Method::Simplicial(scheme)) => {
                return simplicial::partition(points, k, scheme, seed);
            }
        };
        Ok(Partition::from_classes(&classes, None))
    }

    /// One of the algorithms that reweight a test set, or of the two controls of Lemma 4.5, which only
    /// experiments name. `levels` sets the depth of `paper-recursive`: more are quicker, and cross more.
    pub(crate) fn traceable(name: &str, levels: Option<usize>) -> Result<Self> {
        /// With more, some level would make a single class of the most that are allowed.
        const MAX_LEVELS: usize = 20;
        let controls = [("parallel", TestSetKind::Parallel), ("steeper", TestSetKind::Steeper)];
        let controls = controls.map(|(name, test_set)| Self {
            listing: Listing::new(name, "", ONE_TEST_SET),
            method: Method::Simplicial(Scheme::direct(test_set)),
        });
        let all = Self::all().iter().copied().chain(&controls);
        let all = Vec::from_iter(all.filter(|found| matches!(found.method, Method::Simplicial(_))));
        let mut found =
            Self::clone(lookup("algorithm with a test set", name, &all, |it| it.name())?);
        match (&mut found.method, levels) {
            (_, None) => {}
            (Method::Simplicial(scheme), Some(levels)) if scheme.levels > 1 => {
                scheme.levels = check_range("`levels`", levels, 2..=MAX_LEVELS)?;
            }
            _ => {
                return Err(Error::argument(format!(
                    "`{}` takes no `levels`; only `paper-recursive` does",
                    found.name()
                )));
            }
        }
        Ok(found)
    }

    /// The partition of an algorithm that reweights a test set, and how it was reached.
    pub(crate) fn trace(&self, points: &PointSet, k: usize, seed: u64) -> Result<Traced> {
        self.check(points.len(), points.dimension(), k)?;
        match self.method {
            Method::Simplicial(scheme) => simplicial::build(points, k, scheme, Mode::Traced, seed),
            _ => Err(Error::argument(format!(
                "`{}` builds no simplices against a test set",
                self.name()
            ))),
        }
    }
}
