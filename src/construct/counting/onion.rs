//! Emptiness and reporting in d = 3, on nested convex hulls.
//!
//! A halfspace that meets a hull holds its lowest vertex, and its vertices there are connected
//! along edges. If it misses a hull, it misses all that lie inside.

use std::collections::HashSet;

use rand::seq::SliceRandom;

use super::query::Query;
use crate::geometry::{PointSet, hull_edges, hull_vertices};
use crate::random::Stream;

/// Each level of a hull has this many times the vertices of the one before.
const RATIO: usize = 4;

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
        (!hulls.is_empty()).then_some(Self { hulls, core })
    }

    pub fn meets(&self, query: &Query, operations: &mut usize) -> bool {
        self.hulls[0].vertex_in(query, operations).is_some()
    }

    /// Reports the halfspaces side by side until one is done, and returns its place and its points.
    /// Gives up after about `budget` operations.
    pub fn report_first(
        &self,
        queries: &[&Query],
        budget: usize,
        operations: &mut usize,
    ) -> Option<(usize, Vec<u32>)> {
        let mut walks: Vec<Walk> = queries.iter().map(|_| Walk::default()).collect();
        let limit = operations.saturating_add(budget);
        while *operations <= limit {
            for (place, (walk, query)) in walks.iter_mut().zip(queries).enumerate() {
                if !walk.advance(self, query, operations) {
                    return Some((place, std::mem::take(&mut walk.found)));
                }
            }
        }
        None
    }

    pub fn bytes(&self) -> usize {
        let words = |hull: &Hull| {
            let levels = hull.levels.iter().map(|own| own.starts.len() + own.neighbours.len());
            hull.vertices.len() + levels.sum::<usize>()
        };
        size_of::<u32>() * (self.core.len() + self.hulls.iter().map(words).sum::<usize>())
    }
}

/// A report under way.
#[derive(Default)]
struct Walk {
    found: Vec<u32>,
    /// The hulls that it has entered, and after them the points of the core that it has tested.
    entered: usize,
    /// Vertices of the last hull: those tested, and those found whose neighbours are not yet.
    tested: HashSet<usize>,
    pending: Vec<usize>,
}

impl Walk {
    /// Takes one step, unless all points are found.
    fn advance(&mut self, onion: &Onion, query: &Query, operations: &mut usize) -> bool {
        if let Some(vertex) = self.pending.pop() {
            let Hull { vertices, levels } = &onion.hulls[self.entered - 1];
            self.found.push(vertices[vertex]);
            for other in levels[0].around(vertex) {
                *operations += 1;
                if self.tested.insert(other) && query.holds(vertices[other]) {
                    self.pending.push(other);
                }
            }
            return true;
        }
        self.entered += 1;
        if let Some(hull) = onion.hulls.get(self.entered - 1) {
            self.pending.extend(hull.vertex_in(query, operations));
            self.tested = self.pending.iter().copied().collect();
            return !self.pending.is_empty();
        }
        let Some(&point) = onion.core.get(self.entered - 1 - onion.hulls.len()) else {
            return false;
        };
        *operations += 1;
        self.found.extend(query.holds(point).then_some(point));
        true
    }
}
