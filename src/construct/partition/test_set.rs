//! Lemma 4.5: the hyperplanes dual to the vertices of a cutting of the dual arrangement.

use crate::construct::cutting;
use crate::geometry::ray::{FloatRay, Ray};
use crate::random::{self, Stream};

/// The cutting is built for a random sample of the points, with this many for each unit of t.
/// A simplex's share of the sample is then within about a tenth of its true share.
const SAMPLE_PER_T: f64 = 128.0;

/// For d = 1 to 5, the constant in t = Θ(r^(1/(d−1))). These give some 30,000 hyperplanes at
/// r = 1,024; twice as many lower the crossing by only 2 or 3 %.
const T_FACTOR: [f64; 5] = [1.0 / 16.0, 1.0 / 16.0, 1.0 / 6.0, 1.0 / 5.0, 1.0 / 5.0];

/// For d = 1 to 5, the t at which the test set nears a million hyperplanes.
const MAX_T: [f64; 5] = [1024.0, 257.0, 17.0, 5.6, 2.8];

/// The test set for r classes, from a (1/t)-cutting with t = Θ(r^(1/(d−1))).
pub(super) fn for_shallow_points<const N: usize>(
    points: &[FloatRay<N>],
    r: usize,
    rng: &mut Stream,
) -> Vec<FloatRay<N>> {
    let d = N - 1;
    let scale = libm::pow(r as f64, 1.0 / (d.max(2) - 1) as f64);
    from_dual_cutting(points, (0.5 + T_FACTOR[d - 1] * scale).min(MAX_T[d - 1]), rng)
}

fn from_dual_cutting<const N: usize>(
    points: &[FloatRay<N>],
    t: f64,
    rng: &mut Stream,
) -> Vec<FloatRay<N>> {
    let size = ((SAMPLE_PER_T * t.max(1.0)) as usize).min(points.len());
    let duals: Vec<FloatRay<N>> =
        random::distinct(points.len(), size, rng).into_iter().map(|at| points[at]).collect();
    let mut vertices = cutting::two_level(N - 1, &duals, &vec![1.0; size], t, rng, |cell, kept| {
        kept.extend(cell.vertices().iter().map(|vertex| (identity(vertex), *vertex)));
        // Each vertex turns up in some 2^d cells, so repeats are dropped along the way.
        if kept.len() + 256 > kept.capacity() && kept.len() > 1 << 16 {
            drop_repeats(kept);
            kept.reserve(kept.len());
        }
    });
    drop_repeats(&mut vertices);
    vertices.into_iter().map(|vertex| vertex.1).collect()
}

fn drop_repeats<T>(vertices: &mut Vec<(u64, T)>) {
    vertices.sort_by_key(|vertex| vertex.0);
    vertices.dedup_by_key(|vertex| vertex.0);
}

/// Equal for copies of a vertex that neighbouring cells computed with different rounding.
fn identity<const N: usize>(vertex: &FloatRay<N>) -> u64 {
    let steps = vertex.rounded().iter().map(|x| (x * 1e9).round() as i64);
    let sign = steps.clone().find(|&step| step != 0).map_or(1, i64::signum);
    steps.fold(0, |hash: u64, step| {
        (hash.rotate_left(29) ^ (step * sign) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}
