//! The cells of an arrangement, each with the hyperplanes that cross it.

use crate::geometry::linear::dot;
use crate::geometry::polytope::Polytope;
use crate::geometry::ray::Ray;

/// A cell and its conflict list H_Δ, as indices of hyperplanes.
pub(super) struct Conflicted<R> {
    pub cell: Polytope<R>,
    pub conflicts: Vec<usize>,
}

impl<R: Ray> Conflicted<R> {
    pub fn new(cell: Polytope<R>, planes: &[R], candidates: &[usize]) -> Self {
        let crosses = |&plane: &usize| planes[plane].crosses(cell.vertices());
        Self { conflicts: candidates.iter().copied().filter(crosses).collect(), cell }
    }

    pub fn split(&self, planes: &[R], by: usize) -> [Self; 2] {
        let others: Vec<usize> = self.conflicts.iter().copied().filter(|&p| p != by).collect();
        self.cell.split(&planes[by]).map(|part| Self::new(part, planes, &others))
    }
}

/// Visits the cells into which the sampled hyperplanes cut `start`. They come first among its
/// conflicts.
pub(super) fn for_each_cell<R: Ray>(
    start: Conflicted<R>,
    planes: &[R],
    is_sampled: &[bool],
    mut visit: impl FnMut(Conflicted<R>),
) {
    let mut pending = vec![start];
    while let Some(next) = pending.pop() {
        match next.conflicts.first() {
            Some(&first) if is_sampled[first] => pending.extend(next.split(planes, first)),
            _ => visit(next),
        }
    }
}

/// The 2^d cones into which the first d independent hyperplanes cut the space. Coordinate
/// hyperplanes make up the number, so that no cell contains a whole line.
pub(super) fn cones<'a, R: Ray + 'a>(
    d: usize,
    planes: impl Iterator<Item = &'a R>,
) -> Vec<Polytope<R>> {
    let units: Vec<R> = (0..d).map(|axis| R::unit(d, axis)).collect();
    // The directions that lie in every hyperplane so far; the apex, then the cones' edges.
    let mut lines = units.clone();
    let mut generators = vec![R::unit(d, d)];
    for plane in planes.cloned().chain(units) {
        let slope = |line: &R| dot(line.rounded(), plane.rounded()).abs();
        let leaving = (0..lines.len()).filter(|&line| lines[line].side(&plane).is_ne());
        let Some(steepest) = leaving.max_by(|&a, &b| slope(&lines[a]).total_cmp(&slope(&lines[b])))
        else {
            continue;
        };
        let edge = lines.swap_remove(steepest);
        for vector in lines.iter_mut().chain(&mut generators) {
            let side = vector.side(&plane);
            if side.is_ne() {
                let back = if side == edge.side(&plane) { edge.negated() } else { edge.clone() };
                *vector = vector.meet(&back, &plane);
            }
        }
        generators.push(edge);
    }
    let cone = |signs: usize| {
        let signed = |(place, vector): (usize, &R)| match signs << 1 >> place & 1 {
            0 => vector.clone(),
            _ => vector.negated(),
        };
        Polytope::simplex(generators.iter().enumerate().map(signed).collect())
    };
    (0..1 << d).map(cone).collect()
}
