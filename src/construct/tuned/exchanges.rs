//! Moves on a spanning tree: add a short edge, and remove another from the cycle that it closes.
//!
//! A region may count on the edges outside its batch, since those stay. It connects the same
//! components of them afterwards as before, so the regions of a batch cannot close a cycle together.

use rand::RngExt;

use super::bits::{self, Rows};
use super::groups::Groups;
use super::neighbours::Neighbours;
use super::patch::Patch;
use super::refinement::{Moves, Scene, allowance};
use crate::random::Stream;
use crate::structure::Components;

/// A new edge joins a point to one of so many nearest.
const NEAREST: usize = 5;

/// The first temperature, as a share of the points' spacing.
const HEAT: f32 = 0.02;

/// Moves tried for each point of a region.
const SWEEPS: usize = 8;

/// An edge this much shorter than the longest of its cycle may still be the one to go.
const NOISE: f32 = 0.2;

#[derive(Default)]
pub(super) struct Exchanges {
    /// For each point, its component among the edges that stay.
    components: Vec<usize>,
}

impl Moves for Exchanges {
    fn region_size(&self) -> usize {
        96
    }

    fn prepare(&mut self, edges: &Groups, batch: &[&[u32]]) {
        let (mut stays, mut components) =
            (vec![true; edges.len()], Components::new(edges.len() + 1));
        batch.iter().copied().flatten().for_each(|&edge| stays[edge as usize] = false);
        for (edge, _) in edges.iter().zip(stays).filter(|edge| edge.1) {
            components.join(edge[0] as usize, edge[1] as usize);
        }
        self.components = (0..=edges.len()).map(|point| components.root(point)).collect();
    }

    fn improve(&self, scene: &Scene, rng: &mut Stream) -> Groups {
        let mut patch = Patch::new(scene, rng);
        let count = patch.region.points.len();
        let near = Neighbours::new(&patch.sides, count, NEAREST, usize::MAX);
        let temperature = HEAT * near.spacing() * (1.0 - scene.progress);
        let own: Vec<usize> =
            patch.region.points.iter().map(|&at| self.components[at as usize]).collect();
        let mut distinct = own.clone();
        distinct.sort_unstable();
        let nodes: Vec<usize> =
            own.iter().map(|own| distinct.partition_point(|at| at < own)).collect();
        let mut forest = Forest { parents: vec![None; count] };
        for (edge, ends) in patch.groups.iter().enumerate() {
            forest.link(nodes[ends[0] as usize], nodes[ends[1] as usize], edge);
        }

        let mut rows = Rows::new(2, patch.sides.blocks);
        for turn in 0..SWEEPS * count {
            let u = turn % count;
            let v = near.of(u, rng.random_range(0..near.width));
            forest.make_root(nodes[u]);
            let length = |edge: usize| {
                near.distance(
                    patch.groups.get(edge)[0] as usize,
                    patch.groups.get(edge)[1] as usize,
                )
            };
            let (mut node, mut longest) = (nodes[v], None);
            while let Some((parent, edge)) = forest.parents[node] {
                // Chance breaks near ties, which the potential may rank otherwise.
                let noise = rng.random::<f32>() * NOISE;
                longest =
                    longest.max(Some(((length(edge) as f32 * (1.0 + noise)) as i32, edge, node)));
                node = parent;
            }
            let Some((_, edge, child)) = longest.filter(|_| node == nodes[u]) else { continue };
            let (new, change) = ([u as u32, v as u32], near.distance(u, v) - length(edge));
            let allowance = allowance(temperature, rng);
            if change as f32 >= allowance
                || patch.groups.get(edge).iter().all(|end| new.contains(end))
            {
                continue;
            }
            for (row, ends) in [&new, patch.groups.get(edge)].into_iter().enumerate() {
                let sides = |end: usize| patch.sides.row(ends[end] as usize);
                bits::between(sides(0), sides(1), rows.row_mut(row));
            }
            if patch.potential.attempt(&[rows.row(0)], &[rows.row(1)], allowance) {
                forest.parents[child] = None;
                forest.link(nodes[v], nodes[u], edge);
                patch.groups.get_mut(edge).copy_from_slice(&new);
            }
        }
        patch.groups
    }
}

/// Rooted trees: for each node its parent, and the edge to it.
struct Forest {
    parents: Vec<Option<(usize, usize)>>,
}

impl Forest {
    fn make_root(&mut self, node: usize) {
        let (mut node, mut below) = (node, None);
        while let Some((parent, edge)) = std::mem::replace(&mut self.parents[node], below) {
            (node, below) = (parent, Some((node, edge)));
        }
    }

    fn link(&mut self, child: usize, parent: usize, edge: usize) {
        self.make_root(child);
        self.parents[child] = Some((parent, edge));
    }
}
