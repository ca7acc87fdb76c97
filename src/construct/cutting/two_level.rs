//! The construction in the proof of Theorem 3.1: sample, triangulate, and cut again each simplex
//! whose excess is above 1.

use rand::RngExt;
use rayon::prelude::*;

use super::arrangement::{self, Conflicted};
use crate::geometry::polytope::Polytope;
use crate::geometry::ray::Ray;
use crate::random::{self, Stream};

/// The first level samples this many times r hyperplanes. A simplex of a sample of s is crossed
/// by a share of at most d(d + 1)/2s on average, so most simplices then have no excess.
fn oversampling(d: usize) -> f64 {
    (d * (d + 1) / 2) as f64
}

/// Cells with disjoint interiors that cover the space, and whose bottom-vertex triangulations
/// together are a (1/r)-cutting. `keep` sees each cell and says what to keep of it.
pub(crate) fn two_level<R: Ray, T: Send>(
    d: usize,
    planes: &[R],
    weights: &[f64],
    r: f64,
    rng: &mut Stream,
    keep: impl Fn(&Polytope<R>, &mut Vec<T>) + Sync,
) -> Vec<T> {
    let order = weighted_order(weights, rng);
    let sample = &order[..order.len().min((oversampling(d) * r).ceil() as usize)];
    let mut is_sampled = vec![false; planes.len()];
    sample.iter().for_each(|&plane| is_sampled[plane] = true);
    let second = SecondLevel { planes, weights, limit: weights.iter().sum::<f64>() / r };

    let cones = arrangement::cones(d, sample.iter().map(|&plane| &planes[plane]));
    let seed = rng.random();
    let cut_cone = |(index, cone): (usize, Polytope<R>)| {
        let mut rng = random::substream(seed, "second level", index);
        let mut kept = Vec::new();
        let start = Conflicted::new(cone, planes, &order);
        arrangement::for_each_cell(start, planes, &is_sampled, |cell| {
            second.cut_excess(cell, &mut rng, &mut |part| keep(part, &mut kept));
        });
        kept
    };
    cones.into_par_iter().enumerate().flat_map_iter(cut_cone).collect()
}

/// A random order in which every prefix is a weighted sample without replacement.
fn weighted_order(weights: &[f64], rng: &mut Stream) -> Vec<usize> {
    let waiting_time = |weight: &f64| -libm::log(1.0 - rng.random::<f64>()) / weight;
    let times: Vec<f64> = weights.iter().map(waiting_time).collect();
    let mut order: Vec<usize> = (0..weights.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    order
}

struct SecondLevel<'a, R> {
    planes: &'a [R],
    weights: &'a [f64],
    /// The most weight that may cross a simplex.
    limit: f64,
}

impl<R: Ray> SecondLevel<'_, R> {
    fn cut_excess(
        &self,
        first: Conflicted<R>,
        rng: &mut Stream,
        emit: &mut impl FnMut(&Polytope<R>),
    ) {
        if self.is_fine(&first) {
            return emit(&first.cell);
        }
        for corners in first.cell.triangulation() {
            let vertices = corners.iter().map(|&corner| first.cell.vertices()[corner].clone());
            let simplex = Polytope::simplex(vertices.collect());
            // The sample inside the simplex grows one hyperplane at a time, where it is needed.
            let mut pending = vec![Conflicted::new(simplex, self.planes, &first.conflicts)];
            while let Some(part) = pending.pop() {
                if self.is_fine(&part) {
                    emit(&part.cell);
                } else {
                    pending.extend(part.split(self.planes, self.draw(&part.conflicts, rng)));
                }
            }
        }
    }

    fn weight(&self, planes: impl Iterator<Item = usize>) -> f64 {
        planes.map(|plane| self.weights[plane]).sum()
    }

    fn draw(&self, planes: &[usize], rng: &mut Stream) -> usize {
        let mut rest = rng.random::<f64>() * self.weight(planes.iter().copied());
        let drawn = planes.iter().find(|&&plane| {
            rest -= self.weights[plane];
            rest < 0.0
        });
        *drawn.unwrap_or(&planes[0])
    }

    /// Whether no simplex of the cell's triangulation has an excess.
    fn is_fine(&self, Conflicted { cell, conflicts }: &Conflicted<R>) -> bool {
        if self.weight(conflicts.iter().copied()) <= self.limit {
            return true;
        }
        cell.triangulation().iter().all(|corners| {
            let simplex: Vec<R> = corners.iter().map(|&c| cell.vertices()[c].clone()).collect();
            let crosses = |&plane: &usize| self.planes[plane].crosses(&simplex);
            self.weight(conflicts.iter().copied().filter(crosses)) <= self.limit
        })
    }
}
