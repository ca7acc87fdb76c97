//! Far points get an index of their own. In one index with the rest, they would set the scale of
//! the rounding errors, and every other point would need exact arithmetic.
//!
//! The set is split into *scale groups*: the bulk, then the bulk of the points that are far from
//! it, and so on. A query is put to each group in turn.
//!
//! A point with many copies is set apart too, and tested once. No box can part the copies, so a boundary through them
//! would have each tested exactly.

use super::rivals;
use super::shared::{Answer, BuildIndex, Index, Query, Units};
use crate::error::Result;
use crate::geometry::{Bulk, PointSet};
use crate::support::{random, sorting};

/// Each group adds a little to the time of every query.
const MAX_GROUPS: usize = 8;

/// A group with at most this many points is scanned.
const FEW: usize = rivals::WIDE_LEAF;

/// Some of the points, at their own scale.
struct ScaleGroup {
    members: Vec<u32>,
    points: PointSet,
    units: Units,
    index: Box<dyn Index>,
}

struct ScaleGroups {
    groups: Vec<ScaleGroup>,
    /// The copies of each point that has many.
    heaps: Vec<Vec<u32>>,
}

/// What `build` makes of a set without far points and heaps of copies, and otherwise one such index for each group.
pub(super) fn index(points: &PointSet, build: BuildIndex, seed: u64) -> Result<Box<dyn Index>> {
    let (heaps, rest) = split_off_heaps(points);
    let groups = split_by_scale(points, rest);
    if groups.len() < 2 && heaps.is_empty() {
        return build(points, seed);
    }
    let group = |members: Vec<usize>| {
        let points = points.rescaled(&members);
        let build = if members.len() <= FEW { rivals::SCAN } else { build };
        let members = members.into_iter().map(|member| member as u32).collect();
        Ok(ScaleGroup { members, units: Units::of(&points), index: build(&points, seed)?, points })
    };
    Ok(Box::new(ScaleGroups {
        groups: groups.into_iter().map(group).collect::<Result<_>>()?,
        heaps,
    }))
}

/// The copies of each point that is at least about one in 256 and has so many, and all the other points.
fn split_off_heaps(points: &PointSet) -> (Vec<Vec<u32>>, Vec<usize>) {
    const SAMPLE: usize = 1024;
    const LEAST_COPIES: usize = 256;
    let (n, mut rest) = (points.len(), points.indices());
    let mut sample = random::distinct(n, n.min(SAMPLE), &mut random::stream(0, "heaps"));
    sorting::sort_by(&mut sample, |&a, &b| points.compare(a, b));
    let is_heap = |copies: &&[usize]| {
        copies.len() * LEAST_COPIES >= sample.len()
            && copies.len() * n >= LEAST_COPIES * sample.len()
    };
    let copies = sample.chunk_by(|&a, &b| points.compare(a, b).is_eq());
    let sites = Vec::from_iter(copies.filter(is_heap).map(|copies| copies[0]));
    let mut heaps = vec![Vec::new(); sites.len()];
    rest.retain(|&point| {
        let heap = sites.binary_search_by(|&site| points.compare(site, point));
        heap.map(|heap| heaps[heap].push(point as u32)).is_err()
    });
    (heaps, rest)
}

/// The bulk of some points, then the bulk of those that are far from it, and so on.
fn split_by_scale(points: &PointSet, mut rest: Vec<usize>) -> Vec<Vec<usize>> {
    /// A scan takes points of any size, unless their scaled coordinates come close to underflow.
    const NEAR_UNDERFLOW: f64 = 1e-200;
    let mut groups = Vec::new();
    while rest.len() > FEW && groups.len() + 2 < MAX_GROUPS {
        let selected = (rest.len() < points.len()).then(|| points.select(&rest));
        let left = selected.as_ref().unwrap_or(points);
        let mut is_apart = Bulk::of(left).is_apart(left).into_iter();
        groups.push(rest.extract_if(.., |_| is_apart.next() == Some(false)).collect());
    }
    let is_near_underflow =
        |&point: &usize| points.scaled(point).iter().all(|x| x.abs() < NEAR_UNDERFLOW);
    groups.extend(<[Vec<usize>; 2]>::from(rest.into_iter().partition(is_near_underflow)));
    groups.retain(|group| !group.is_empty());
    groups
}

impl Index for ScaleGroups {
    fn search(&self, query: &Query, answer: &mut Answer) {
        answer.operations += self.heaps.len();
        self.heaps.iter().filter(|heap| query.holds(heap[0])).for_each(|heap| answer.add(heap));
        for ScaleGroup { members, points, units, index } in &self.groups {
            let mut part = Answer::new(answer.kind);
            index.search(&Query::new(points, units, query.boundary), &mut part);
            answer.count += part.count;
            answer.operations += part.operations;
            answer.found.extend(part.found.into_iter().map(|place| members[place as usize]));
            if answer.is_settled() {
                return;
            }
        }
    }

    fn bytes(&self) -> usize {
        let of_group = |group: &ScaleGroup| {
            // A point set holds its coordinates as given and as scaled.
            let copy = 2 * size_of_val(group.points.all_scaled());
            group.index.bytes() + size_of_val(&group.members[..]) + copy
        };
        self.groups
            .iter()
            .map(of_group)
            .chain(self.heaps.iter().map(|heap| size_of_val(&heap[..])))
            .sum()
    }

    fn build_operations(&self) -> Option<u64> {
        self.groups.iter().filter_map(|group| group.index.build_operations()).reduce(|a, b| a + b)
    }
}
