//! The tree algorithms by name. Each also gives a matching, a colouring and a sample.

use rand::RngExt;

use super::listing::{ANY, Limits, Listing, algorithm_table};
use super::paper::tree::{Chain, Construction, RELATIVE, welzl};
use super::shared::{chain, on_sites, pair_off};
use super::tuned::{self, Grouping};
use super::{on_ranges, rivals};
use crate::error::{Error, Result};
use crate::structure::RangeSpace::{self, Points, Ranges};
use crate::structure::{Coloring, Edges};
use crate::support::random;

/// A way to build a spanning tree, and so a matching, a colouring and a sample.
#[derive(Clone, Debug)]
pub struct TreeAlgorithm {
    listing: Listing,
    method: Method,
}

#[derive(Clone, Copy, Debug)]
enum Method {
    /// Tree to matching to colouring to sample, as in section 5.1.1.
    Chain(Chain),
    /// Local search, which optimises each structure directly.
    Tuned { effort: f64 },
}

/// The memory of Theorem 5.1's tree leaves this many points a test set of 64,000 hyperplanes.
const REWEIGHTING: Limits = (2, 5, 200_000);

algorithm_table! {
    TreeAlgorithm, "tree algorithm",
    TUNED: "tuned", "the lowest crossing or error that we can reach, by local search against many hyperplanes",
        ANY, Method::Tuned { effort: 1.0 };
    PAPER: "paper", "Theorem 5.3: a tree on each layer of 2^i-shallow points; Corollary 4.6's matching",
        REWEIGHTING, Method::Chain(RELATIVE);
    WELZL: "welzl", "Theorem 5.1: Chazelle and Welzl's tree, by reweighting a test set",
        REWEIGHTING, Method::Chain(WELZL);
    MST: "mst", "the Euclidean minimum spanning tree",
        ANY, Method::Chain(MST);
    KD: "kd", "a kd-tree whose halves are joined by near points; its leaves are the matching",
        ANY, Method::Chain(KD);
    PCA: "pca", "the same from a tree that halves the principal axis",
        ANY, Method::Chain(PCA);
    RANDOM: "random", "a path through the points in random order",
        ANY, Method::Chain(RANDOM);
}

/// The search for the hyperplanes that its tree is worst on is that of `tuned`.
const WELZL: Chain = Chain::of(|points, construction| {
    let rng = &mut construction.rng;
    on_sites(points, &mut |sites| welzl::guarded_tree(sites, tuned::worst_hyperplanes, rng))
});

const MST: Chain = Chain::of(|points, _| rivals::minimum_spanning_tree(points));

const KD: Chain = Chain {
    tree: |points, _| rivals::kd_tree(points),
    pairs: |points, _| Ok(Some(rivals::kd_matching(points))),
};

const PCA: Chain = Chain {
    tree: |points, _| rivals::pca_tree(points),
    pairs: |points, _| Ok(Some(rivals::pca_matching(points))),
};

const RANDOM: Chain = Chain::of(|points, construction| {
    Ok(chain(&random::distinct(points.len(), points.len(), &mut construction.rng)))
});

/// On a small set `tuned` also weighs what these would build from the same seed, so it never loses to them.
const RIVALS_OF_TUNED: [Chain; 2] = [KD, MST];

/// A spanning tree of points, or of the elements of a set system.
///
/// # Errors
///
/// If there are no points, or the algorithm does not take their dimension or so many of them. A set
/// system takes only `tuned` and `random`.
///
/// # Examples
///
/// ```
/// use kshallow::construct::{TreeAlgorithm, spanning_tree};
/// use kshallow::families::{Family, Parameters};
///
/// let points = Family::CUBE.generate(&Parameters::new(101, 2), 1)?.points;
/// assert_eq!(spanning_tree(&points, TreeAlgorithm::PAPER, 1)?.pairs().len(), 100);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn spanning_tree<'a>(
    space: impl Into<RangeSpace<'a>>,
    algorithm: &TreeAlgorithm,
    seed: u64,
) -> Result<Edges> {
    let space = space.into();
    algorithm.tree(space, &mut Construction::new(space, seed))
}

/// ⌊n/2⌋ disjoint pairs; an odd n leaves one point over.
///
/// `tuned` optimises them directly. For the others they are every other edge of a path along the
/// algorithm's tree, with two exceptions: `kd` and `pca` pair their leaves, and `paper` takes the pairs of
/// Corollary 4.6 if the points are in convex position, or all but a few far ones are.
///
/// # Errors
///
/// If there are no points, or the algorithm does not take their dimension or so many of them. A set
/// system takes only `tuned` and `random`.
///
/// # Examples
///
/// ```
/// use kshallow::construct::{TreeAlgorithm, matching};
/// use kshallow::families::{Family, Parameters};
///
/// let points = Family::CUBE.generate(&Parameters::new(101, 2), 1)?.points;
/// assert_eq!(matching(&points, TreeAlgorithm::WELZL, 1)?.pairs().len(), 50);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn matching<'a>(
    space: impl Into<RangeSpace<'a>>,
    algorithm: &TreeAlgorithm,
    seed: u64,
) -> Result<Edges> {
    let space = space.into();
    algorithm.matching(space, &mut Construction::new(space, seed))
}

/// A balanced colouring. `tuned` optimises it directly. The others give opposite colours to each
/// pair of their [`matching`] with the same seed. Over the seeds, each point is as likely to get one
/// colour as the other, also the one that an odd n leaves over.
///
/// # Errors
///
/// If there are no points, or the algorithm does not take their dimension or so many of them. A set
/// system takes only `tuned` and `random`.
///
/// # Examples
///
/// ```
/// use kshallow::construct::{TreeAlgorithm, coloring};
/// use kshallow::families::{Family, Parameters};
///
/// let points = Family::CUBE.generate(&Parameters::new(101, 2), 1)?.points;
/// let colored = coloring(&points, TreeAlgorithm::WELZL, 1)?;
/// assert_eq!(colored.colors().iter().sum::<i8>().abs(), 1);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn coloring<'a>(
    space: impl Into<RangeSpace<'a>>,
    algorithm: &TreeAlgorithm,
    seed: u64,
) -> Result<Coloring> {
    let space = space.into();
    algorithm.coloring(space, &mut Construction::new(space, seed))
}

impl TreeAlgorithm {
    /// Colourings tried for one matching, where the best sample is wanted. Each costs a search, and the
    /// best of more gains little.
    pub(crate) const TRIES: usize = 8;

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

    /// The effort of `tuned`; `None` for the others.
    pub(crate) fn effort(&self) -> Option<f64> {
        if let Method::Tuned { effort } = self.method { Some(effort) } else { None }
    }

    /// The chain of every algorithm but `tuned`.
    pub(crate) fn chain(&self) -> Option<Chain> {
        if let Method::Chain(chain) = self.method { Some(chain) } else { None }
    }

    pub(crate) fn check(&self, n: usize, d: usize) -> Result<()> {
        self.listing.check_dimension(&format!("the algorithm `{}`", self.name()), d)?;
        if n == 0 {
            return Err(Error::argument("there are no points"));
        }
        self.listing.check_points(n, "kd")
    }

    pub(crate) fn check_space(&self, space: RangeSpace) -> Result<()> {
        self.check(space.element_count(), space.dimension())
            .map_err(|cause| space.shape().restate(cause))
    }

    fn method_for(&self, space: RangeSpace) -> Result<Method> {
        self.check_space(space).map(|()| self.method)
    }

    pub(super) fn tree(&self, space: RangeSpace, construction: &mut Construction) -> Result<Edges> {
        let rng = &mut construction.rng;
        Edges::new(match (space, self.method_for(space)?) {
            (Ranges(system), _) => {
                pair_off(&on_ranges::groups(system, Grouping::Tree, self.effort(), rng))
            }
            (Points(points), Method::Chain(chain)) => (chain.tree)(points, construction)?,
            (Points(points), Method::Tuned { effort }) => on_sites(points, &mut |sites| {
                Ok(pair_off(&tuned::groups(sites, Grouping::Tree, effort, rng)?))
            })?,
        })
    }

    pub(super) fn matching(
        &self,
        space: RangeSpace,
        construction: &mut Construction,
    ) -> Result<Edges> {
        let (grouping, rng) = (Grouping::Matching, &mut construction.rng);
        Edges::new(pair_off(&match (space, self.method_for(space)?) {
            (Ranges(system), _) => on_ranges::groups(system, grouping, self.effort(), rng),
            (Points(points), Method::Chain(chain)) => return chain.matching(points, construction),
            (Points(points), _) if points.len() < 2 => Vec::new(),
            (Points(points), Method::Tuned { effort }) => {
                tuned::groups(points, grouping, effort, rng)?
            }
        }))
    }

    pub(super) fn coloring(
        &self,
        space: RangeSpace,
        construction: &mut Construction,
    ) -> Result<Coloring> {
        let (start, mut rng) = (construction.clone(), construction.rng.clone());
        // A coin says which colour the chosen half gets, so that no point leans to either.
        let coin: bool = rng.random();
        let is_chosen = match (space, self.method_for(space)?) {
            (Ranges(system), _) => {
                on_ranges::sample(system, system.element_count() / 2, 1.0, self.effort(), &mut rng)
            }
            (Points(points), Method::Chain(chain)) => return chain.coloring(points, construction),
            (Points(points), Method::Tuned { effort }) => {
                let of_rival = |rival: Chain| {
                    let colored = rival.coloring(points, &mut start.clone())?;
                    Ok(colored.colors().iter().map(|&color| color == 1).collect())
                };
                let rivals = || RIVALS_OF_TUNED.into_iter().map(of_rival).collect();
                tuned::coloring(points, effort, &rivals, &mut rng)?
            }
        };
        Coloring::new(is_chosen.into_iter().map(|flag| if flag == coin { 1 } else { -1 }).collect())
    }

    /// Up to `count` ascending samples of one size. `tuned` makes just one, with a small relative error
    /// for the share p; for p = 1, with a small additive one.
    pub(crate) fn samples(
        &self,
        space: RangeSpace,
        size: usize,
        p: f64,
        count: usize,
        construction: &mut Construction,
    ) -> Result<Vec<Vec<usize>>> {
        let (method, n, start) =
            (self.method_for(space)?, space.element_count(), construction.clone());
        if !(1..=n).contains(&size) {
            return Err(Error::not_among_points("the size", size, n));
        }
        let is_kept = match (space, method) {
            (Ranges(system), _) => {
                on_ranges::sample(system, size, p, self.effort(), &mut construction.rng)
            }
            (Points(points), Method::Chain(chain)) => {
                return chain.samples(points, size, count, construction);
            }
            (Points(points), Method::Tuned { effort }) => {
                let flags =
                    |kept: &Vec<usize>| (0..n).map(|at| kept.binary_search(&at).is_ok()).collect();
                let rivals = || {
                    let samples = RIVALS_OF_TUNED
                        .map(|rival| rival.samples(points, size, Self::TRIES, &mut start.clone()));
                    Ok(samples
                        .into_iter()
                        .collect::<Result<Vec<_>>>()?
                        .iter()
                        .flatten()
                        .map(flags)
                        .collect())
                };
                tuned::sample(points, size, p, effort, &rivals, &mut construction.rng)?
            }
        };
        Ok(vec![(0..n).filter(|&point| is_kept[point]).collect()])
    }
}
