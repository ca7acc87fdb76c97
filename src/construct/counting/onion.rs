//! Emptiness and reporting in d = 3, on nested convex hulls.
//!
//! A halfspace that meets a hull holds its lowest vertex, and its vertices there are connected
//! along edges. If it misses a hull, it misses all that lie inside.

use std::collections::HashSet;

use rand::seq::{IndexedRandom, SliceRandom};

use super::query::Query;
use super::tally::Tally;
use crate::geometry::{PointSet, hull_edges, hull_vertices};
use crate::random::Stream;

/// Each level of a hull has this many times the vertices of the one before.
const RATIO: usize = 4;

/// Most of so many points fall in a halfspace with a hundredth of all once in 10¹² times.
const VOTERS: usize = 15;

/// The edges of a hull: vertex v's neighbours are `neighbours[starts[v]..starts[v + 1]]`.
struct Graph {
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Graph {
    /// For points in convex position. `None` if they lie in a plane.
    fn of(points: &PointSet) -> Option<Self> {
        let edges = hull_edges(points)?;
        let start = |vertex: usize| edges.partition_point(|edge| edge[0] < vertex) as u32;
        let neighbours = edges.iter().map(|edge| edge[1] as u32).collect();
        Some(Self { starts: (0..=points.len()).map(start).collect(), neighbours })
    }

    fn around(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let span = self.starts[vertex] as usize..self.starts[vertex + 1] as usize;
        self.neighbours[span].iter().map(|&other| other as usize)
    }
}

struct Hull {
    /// In random order.
    vertices: Vec<u32>,
    /// The hulls of all of them, of the first quarter, and so on.
    levels: Vec<Graph>,
}

impl Hull {
    fn new(points: &PointSet, mut vertices: Vec<usize>, rng: &mut Stream) -> Option<Self> {
        vertices.shuffle(rng);
        let sizes = std::iter::successors(Some(vertices.len()), |size| Some(size / RATIO));
        let levels: Vec<Graph> =
            sizes.map_while(|size| Graph::of(&points.select(&vertices[..size]))).collect();
        let vertices = vertices.into_iter().map(|vertex| vertex as u32).collect();
        (!levels.is_empty()).then_some(Self { vertices, levels })
    }

    /// A vertex in the halfspace. The lowest vertex of one level has, on average, only `RATIO` of
    /// the next below it, so the descent takes O(log n) steps.
    fn vertex_in(&self, query: &Query, operations: &mut usize) -> Option<usize> {
        let mut lowest = 0;
        for level in self.levels.iter().rev() {
            loop {
                *operations += 1;
                if query.holds(self.vertices[lowest]) {
                    return Some(lowest);
                }
                let is_lower = |&other: &usize| {
                    *operations += 1;
                    query.is_lower(self.vertices[other], self.vertices[lowest])
                };
                let Some(lower) = level.around(lowest).find(is_lower) else { break };
                lowest = lower;
            }
        }
        None
    }
}

pub(super) struct Onion {
    /// The outermost first. There is at least one.
    hulls: Vec<Hull>,
    /// The points inside the last hull.
    core: Vec<u32>,
    /// A few random points, which tell the lighter side of a query.
    voters: Vec<u32>,
}

impl Onion {
    /// Peels up to so many hulls off the members. `None` if they lie in a plane.
    pub fn new(
        points: &PointSet,
        members: &[usize],
        most: usize,
        rng: &mut Stream,
    ) -> Option<Self> {
        let (mut hulls, mut rest) = (Vec::new(), members.to_vec());
        while hulls.len() < most && !rest.is_empty() {
            let places = hull_vertices(&points.select(&rest));
            let vertices = places.iter().map(|&place| rest[place]).collect();
            let Some(hull) = Hull::new(points, vertices, rng) else { break };
            hulls.push(hull);
            let inner = (0..rest.len()).filter(|place| places.binary_search(place).is_err());
            rest = inner.map(|place| rest[place]).collect();
        }
        let core = rest.into_iter().map(|point| point as u32).collect();
        let voters = members.sample(rng, VOTERS).map(|&point| point as u32).collect();
        (!hulls.is_empty()).then_some(Self { hulls, core, voters })
    }

    pub fn meets(&self, query: &Query, operations: &mut usize) -> bool {
        self.hulls[0].vertex_in(query, operations).is_some()
    }

    /// Whether the halfspace seems to hold most of the points.
    pub fn is_heavy(&self, query: &Query, operations: &mut usize) -> bool {
        *operations += self.voters.len();
        2 * self.voters.iter().filter(|&&voter| query.holds(voter)).count() > self.voters.len()
    }

    /// Gives up once the tally has more than `budget` operations. Returns whether it finished.
    pub fn report_within(&self, query: &Query, tally: &mut Tally, budget: usize) -> bool {
        for hull in &self.hulls {
            let Some(first) = hull.vertex_in(query, &mut tally.operations) else { return true };
            let (mut tested, mut pending) = (HashSet::from([first]), vec![first]);
            while let Some(vertex) = pending.pop() {
                tally.add(&[hull.vertices[vertex]]);
                for other in hull.levels[0].around(vertex) {
                    tally.operations += 1;
                    if tally.operations > budget {
                        return false;
                    }
                    if tested.insert(other) && query.holds(hull.vertices[other]) {
                        pending.push(other);
                    }
                }
            }
        }
        if tally.operations + self.core.len() > budget {
            return false;
        }
        tally.operations += self.core.len();
        self.core.iter().filter(|&&point| query.holds(point)).for_each(|&own| tally.add(&[own]));
        true
    }

    pub fn bytes(&self) -> usize {
        let words = |hull: &Hull| {
            let levels = hull.levels.iter().map(|own| own.starts.len() + own.neighbours.len());
            hull.vertices.len() + levels.sum::<usize>()
        };
        size_of::<u32>() * (self.core.len() + self.hulls.iter().map(words).sum::<usize>())
    }
}
