//! Set systems: elements, and a list of subsets of them that are called ranges.

use std::collections::HashSet;

use super::bit_matrix::{BitMatrix, insert, ones};
use crate::error::{Error, Result};
use crate::geometry::{MAX_POINTS, Pencils, PointSet, RangeShape, separable_subsets};
use crate::support::{parallel, sorting};

/// The elements 0 to n − 1, and some subsets of them: the *ranges*.
///
/// Ranges play the part of halfspaces. A range *crosses* a class or an edge if it holds some of its
/// elements but not all. [`RangeSpace`](super::RangeSpace) builds and measures structures.
///
/// # Examples
///
/// ```
/// // Each vertex of a path, with its neighbours.
/// let system = kshallow::structure::SetSystem::new(3, [&[0, 1][..], &[0, 1, 2], &[1, 2]])?;
/// assert_eq!(system.range(2), Some(vec![1, 2]));
/// # Ok::<(), kshallow::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SetSystem {
    /// A row for each range, and a column for each element.
    incidence: BitMatrix,
}

impl SetSystem {
    /// The most ranges.
    pub const MAX_RANGES: usize = 1_000_000;

    /// The limit on elements × ranges. Each pair takes one bit, so this is 512 MiB.
    pub const MAX_BITS: u64 = 1 << 32;

    /// Takes each range as the indices of its elements, in any order. A range may be empty, and
    /// ranges may repeat.
    ///
    /// # Errors
    ///
    /// If there are no elements, if an index is `element_count` or more or stands twice in a range, or past
    /// [`MAX_POINTS`] elements, [`Self::MAX_RANGES`] or [`Self::MAX_BITS`].
    pub fn new(
        element_count: usize,
        ranges: impl IntoIterator<Item = impl AsRef<[usize]>>,
    ) -> Result<Self> {
        let mut list = RangeList::new(Some(element_count))?;
        ranges.into_iter().try_for_each(|range| list.push(range.as_ref()))?;
        list.finish()
    }

    /// The number of elements.
    pub fn element_count(&self) -> usize {
        self.incidence.columns()
    }

    /// The number of ranges.
    pub fn range_count(&self) -> usize {
        self.incidence.rows()
    }

    /// The elements of a range in ascending order, or `None` past the last range.
    pub fn range(&self, index: usize) -> Option<Vec<usize>> {
        (index < self.range_count()).then(|| ones(self.incidence.row(index).to_vec()).collect())
    }

    /// The system on only these elements, which are numbered anew in this order.
    pub(crate) fn on(&self, elements: &[usize]) -> Self {
        let ranges: Vec<u32> = (0..self.range_count() as u32).collect();
        let kept: Vec<u32> = elements.iter().map(|&element| element as u32).collect();
        Self { incidence: self.incidence.transpose_of(&ranges).transpose_of(&kept) }
    }

    pub(crate) fn incidence(&self) -> &BitMatrix {
        &self.incidence
    }

    /// [`Self::of_halfspaces`], if listing them is quick: for up to 362 points in the plane, 58 in
    /// d = 3 and 25 in d = 4.
    pub(crate) fn of_few_halfspaces(points: &PointSet) -> Option<Self> {
        // The listing meets each subset about 2^d times, and stores a bit for each point.
        Self::of_halfspaces(points, (1 << (18 - points.dimension())).min((1 << 25) / points.len()))
    }

    /// The subsets that halfspaces cut off. A subset and its complement cross the same groups, so
    /// only the one without point 0 is listed, and the empty one is not.
    ///
    /// `None` if there could be more than `max_ranges`. For n points in general position in d
    /// dimensions there are C(n − 1, 1) + … + C(n − 1, d).
    fn of_halfspaces(points: &PointSet, max_ranges: usize) -> Option<Self> {
        let points = &points.conditioned();
        let (n, d) = (points.len(), points.dimension());
        let pencils = (d > 0).then(|| Pencils::of(points));
        if pencils.as_ref().is_some_and(|pencils| pencils.subset_bound() > max_ranges as f64) {
            return None;
        }
        // Each subset is met in many batches, so a thread keeps one list for all of its own.
        let threads = rayon::current_num_threads();
        let of_share = |first: usize| {
            let mut found = HashSet::new();
            for batch in (first..Pencils::BATCHES).step_by(threads) {
                pencils.iter().for_each(|all| cut_off(points, all, batch, &mut found));
            }
            found
        };
        let found: Vec<HashSet<Vec<u64>>> = parallel::map(0..threads, of_share);
        let mut rows = sorting::distinct(found.into_iter().flatten());
        rows.retain(|row| row.iter().any(|&word| word != 0));
        Some(Self { incidence: BitMatrix::from_rows(n, rows) })
    }
}

/// Adds the subsets without point 0 that the hyperplanes of one batch of pencils cut off.
fn cut_off(points: &PointSet, pencils: &Pencils, batch: usize, found: &mut HashSet<Vec<u64>>) {
    let mut everything = Vec::new();
    (0..points.len()).for_each(|point| insert(&mut everything, point));
    let mut subset = everything.clone();
    pencils.sweep_batch(points, batch, |pencil| {
        let on_axis = separable_subsets(points, &pencil.axis);
        let mut inside = vec![0; everything.len()];
        let starting = pencil.events.iter().filter(|event| event.starts_inside());
        starting.for_each(|event| insert(&mut inside, event.point()));
        for event in &pencil.events {
            inside[event.point() / 64] ^= 1 << (event.point() % 64);
            for choice in on_axis.iter().filter(|_| event.opens_gap()) {
                subset.copy_from_slice(&inside);
                let chosen = pencil.axis.iter().zip(choice).filter(|pair| *pair.1);
                chosen.for_each(|(&point, _)| insert(&mut subset, point));
                if subset[0] & 1 == 1 {
                    subset.iter_mut().zip(&everything).for_each(|(word, all)| *word ^= all);
                }
                if !found.contains(&subset) {
                    found.insert(subset.clone());
                }
            }
        }
    });
}

/// A set system whose ranges are still being added. It refuses the first that passes a limit.
pub(crate) struct RangeList {
    /// The number of elements, if it is known beforehand.
    stated: Option<usize>,
    element_count: usize,
    rows: Vec<Vec<u64>>,
}

impl RangeList {
    pub fn new(stated: Option<usize>) -> Result<Self> {
        let element_count = stated.unwrap_or(0);
        if element_count > MAX_POINTS {
            let (most, found) = (MAX_POINTS, element_count);
            return Err(Error::too_many(found, "elements", most));
        }
        Ok(Self { stated, element_count, rows: Vec::new() })
    }

    pub fn push(&mut self, range: &[usize]) -> Result<()> {
        let (ranges, last) = (self.rows.len() + 1, range.iter().copied().max());
        if let Some(index) = last.filter(|&last| last >= self.stated.unwrap_or(MAX_POINTS)) {
            let reason = match self.stated {
                Some(count) => format!("there are {count} elements, counted from 0"),
                None => format!("the limit is {MAX_POINTS} elements"),
            };
            let cause = format!("the index {index} is out of range: {reason}");
            return Err(Error::Structure { entry: Some(ranges - 1), cause });
        }
        if ranges > SetSystem::MAX_RANGES {
            let most = SetSystem::MAX_RANGES;
            return Err(Error::too_many(ranges, "ranges", most));
        }
        let own_count = last.map_or(0, |last| last + 1);
        let (elements, most) = (self.element_count.max(own_count), SetSystem::MAX_BITS);
        if elements as u64 * ranges as u64 > most {
            return Err(Error::limit(format!(
                "{elements} elements × {ranges} ranges; the limit on that product is {most}"
            )));
        }
        let mut row = vec![0; own_count.div_ceil(64)];
        range.iter().for_each(|&element| insert(&mut row, element));
        if row.iter().map(|word| word.count_ones() as usize).sum::<usize>() < range.len() {
            let cause = match last {
                Some(0 | 1) => "the range has only 0 and 1, as in a matrix; list its indices",
                _ => "the range lists an index twice",
            };
            return Err(Error::Structure { entry: Some(ranges - 1), cause: cause.to_owned() });
        }
        self.element_count = elements;
        self.rows.push(row);
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn finish(self) -> Result<SetSystem> {
        if self.element_count == 0 {
            return Err(Error::argument("there are no elements"));
        }
        Ok(SetSystem { incidence: BitMatrix::from_rows(self.element_count, self.rows) })
    }
}

/// What a structure is built on and measured against: points with all halfspaces, or a set system.
///
/// The builders of [`construct`](crate::construct) and the [`Referee`](crate::measure::Referee) take
/// this, or a reference to either kind. On a set system the referee is always
/// exact, and the algorithms are `tuned` and `random`, since the others need coordinates.
///
/// # Examples
///
/// ```
/// use kshallow::construct::{TreeAlgorithm, matching};
/// use kshallow::measure::Referee;
/// use kshallow::structure::SetSystem;
///
/// let system = SetSystem::new(4, [[0, 2], [1, 3]])?;
/// let pairs = matching(&system, TreeAlgorithm::TUNED, 1)?;
/// assert_eq!(Referee::default().edges(&system, &pairs)?.lower, 0);
/// # Ok::<(), kshallow::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum RangeSpace<'a> {
    /// Points, whose ranges are the closed halfspaces. For balls, [lift](PointSet::lifted) them.
    Points(&'a PointSet),
    /// Elements with a list of ranges.
    Ranges(&'a SetSystem),
}

impl<'a> From<&'a PointSet> for RangeSpace<'a> {
    fn from(points: &'a PointSet) -> Self {
        Self::Points(points)
    }
}

impl<'a> From<&'a SetSystem> for RangeSpace<'a> {
    fn from(system: &'a SetSystem) -> Self {
        Self::Ranges(system)
    }
}

impl RangeSpace<'_> {
    /// The dimension of the points; 0 for a set system.
    pub(crate) fn dimension(self) -> usize {
        if let Self::Points(points) = self { points.dimension() } else { 0 }
    }

    /// That of the points; halfspaces for a set system.
    #[doc(hidden)]
    pub fn shape(self) -> RangeShape {
        if let Self::Points(points) = self { points.shape() } else { RangeShape::default() }
    }

    /// The number of points or elements.
    pub fn element_count(self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Ranges(system) => system.element_count(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halfspaces_cut_off_as_many_subsets_as_cover_counted() {
        let curve = |d: u32| (0..9_i32).flat_map(move |t| (1..=d).map(move |e| t.pow(e).into()));
        for (d, expected) in [(2, 8 + 28), (3, 8 + 28 + 56), (4, 8 + 28 + 56 + 70)] {
            let points = PointSet::new(d as usize, curve(d).collect()).unwrap();
            assert_eq!(
                SetSystem::of_halfspaces(&points, expected).unwrap().range_count(),
                expected
            );
            assert_eq!(SetSystem::of_halfspaces(&points, expected - 1), None);
        }
    }

    #[test]
    fn points_on_a_line_with_copies_have_only_their_ends_cut_off() {
        let points = PointSet::new(2, vec![1., 1., 0., 0., 2., 2., 2., 2.]).unwrap();
        let system = SetSystem::of_halfspaces(&points, 100).unwrap();
        assert_eq!(system, SetSystem::new(4, [&[1][..], &[2, 3]]).unwrap());
        let one_place = PointSet::new(2, vec![1.; 6]).unwrap();
        assert_eq!(SetSystem::of_halfspaces(&one_place, 100).unwrap().range_count(), 0);
    }
}
