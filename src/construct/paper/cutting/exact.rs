//! The Cutting Lemma, Theorem 3.1 and Corollary 3.2 in exact arithmetic.
//!
//! 1. Choose the size of the sample, and refuse a cutting that would be too large.
//! 2. Round the weights to integers whose sums are exact.
//! 3. Cut the space into cells by the construction in `two_level.rs`.
//! 4. List the simplices of the cells. Those of the regions outside the zone are the *gaps*.

use dashu_int::IBig;
use smallvec::SmallVec;

use super::two_level::{TwoLevels, oversampled, weighted_order};
use crate::error::{Error, Result};
use crate::geometry::{
    Arrangement, ConvexSurface, ExactRay, Polytope, Position, WIDTH, check_r, exact, share,
};
use crate::structure::{Cutting, Vertex};
use crate::support::{Stream, random};

/// A (1/r)-cutting of the whole space, of expected size O(r^d): no simplex's interior is crossed
/// by more than 1/r of the weight. Any r ≥ 1 will do, up to the limits in `docs/algorithms.md`.
///
/// # Errors
///
/// If r is below 1 or not finite, or the cutting would be past those limits.
///
/// # Examples
///
/// ```
/// use kshallow::{construct::cutting, families::HyperplaneFamily, measure::verify_cutting};
///
/// let lines = HyperplaneFamily::named("secant")?.generate(200, 2, 1)?;
/// let triangles = cutting(&lines, 8.0, 1)?;
/// assert!(verify_cutting(&lines, None, 8.0, &triangles)?.most_crossings <= 25);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn cutting(arrangement: &Arrangement, r: f64, seed: u64) -> Result<Cutting> {
    build(arrangement, None, r, seed)
}

/// A (1/r)-cutting that covers every cell of the arrangement whose interior the surface crosses
/// (Theorem 3.1). Its expected size is O(r^(d−1) log r), and O(r α(r)) in the plane.
///
/// # Errors
///
/// As for [`cutting`], and if the surface has another dimension than the hyperplanes.
///
/// # Examples
///
/// ```
/// use kshallow::construct::{cutting, zone_cutting};
/// use kshallow::{families::HyperplaneFamily, geometry::ConvexSurface, measure::verify_cutting};
///
/// let lines = HyperplaneFamily::named("secant")?.generate(400, 2, 1)?;
/// let circle = ConvexSurface::sphere(&[0.0, 0.0], 1.0)?;
/// let zone = zone_cutting(&lines, &circle, 20.0, 1)?;
/// verify_cutting(&lines, Some(&circle), 20.0, &zone)?;
/// assert!(zone.size() < cutting(&lines, 20.0, 1)?.size() / 2);
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn zone_cutting(
    arrangement: &Arrangement,
    surface: &ConvexSurface,
    r: f64,
    seed: u64,
) -> Result<Cutting> {
    surface.check(arrangement.dimension())?;
    build(arrangement, Some(surface), r, seed)
}

fn build(
    arrangement: &Arrangement,
    surface: Option<&ConvexSurface>,
    r: f64,
    seed: u64,
) -> Result<Cutting> {
    let (planes, d) = (arrangement.rays(), arrangement.dimension());
    // 1. The size of the sample.
    let sampled = sample_size(planes.len(), d, r, surface.is_some())?;
    // 2. Integer weights.
    let (weights, limit) = whole_weights(arrangement.weights(), r);
    // 3. The cells.
    let (order, mut rng) = drawing_order(&weights, seed);
    let levels = TwoLevels { planes, weights: &weights, limit };
    let part = |cell: &Polytope<ExactRay>, is_gap| TriangulatedCell {
        vertices: cell.vertices().to_vec(),
        simplices: cell.triangulation(),
        is_gap,
    };
    let gap = |cell: &_| (surface?.locate(cell) != Position::Crossed).then(|| part(cell, true));
    let parts =
        levels.cut(d, &order, sampled, &mut rng, gap, |cell, kept| kept.push(part(cell, false)));
    // 4. Their simplices.
    let simplices = |is_gap: bool| {
        parts.iter().filter(move |part| part.is_gap == is_gap).flat_map(|part| {
            part.simplices.iter().map(|corners| -> SmallVec<[Vertex; WIDTH]> {
                corners.iter().map(|&corner| Vertex(part.vertices[corner].clone())).collect()
            })
        })
    };
    Cutting::new(d, simplices(false), simplices(true))
}

/// The order in which the first level draws the hyperplanes, and the stream that gave it.
pub(super) fn drawing_order(weights: &[f64], seed: u64) -> (Vec<usize>, Stream) {
    let mut rng = random::substream(seed, "cutting", weights.len());
    (weighted_order(weights, &mut rng), rng)
}

/// Weights and a limit that are whole numbers whose sums are exact in doubles. Weights are rounded
/// up and the limit down, by at most 2⁻⁵¹ of the total, so a simplex that passes has no excess.
pub(super) fn whole_weights(weights: &[f64], r: f64) -> (Vec<f64>, f64) {
    const BITS: usize = 52;
    let integers = exact::proportional_integers(weights);
    let total: IBig = integers.iter().sum();
    let dropped = (exact::bit_length(&total) as usize).saturating_sub(BITS);
    let rounded_up = |weight: &IBig| exact::float(&-(-weight >> dropped), 0);
    (integers.iter().map(rounded_up).collect(), exact::float(&(share(&total, r) >> dropped), 0))
}

struct TriangulatedCell {
    vertices: Vec<ExactRay>,
    simplices: Vec<SmallVec<[usize; WIDTH]>>,
    is_gap: bool,
}

/// A cutting of this size takes about 3 GB and a few minutes to build and verify.
const MAX_SIZE: f64 = 4e6;

/// For d = 2 to 5, the r at which a whole cutting of random hyperplanes nears [`MAX_SIZE`].
const MAX_WHOLE_R: [usize; 4] = [512, 28, 6, 2];

/// For d = 2 to 5, the most hyperplanes whose whole arrangement, of n^d simplices, is that small.
const MAX_WHOLE_ARRANGEMENT: [usize; 4] = [2000, 160, 46, 22];

/// For d = 3 to 5, the sample whose zone nears [`MAX_SIZE`]. In the plane the limit is the time
/// that one cell with so many sides takes.
const MAX_ZONE_SAMPLE: [usize; 4] = [6144, 384, 70, 30];

/// For d = 2 to 5, the largest sample of a cutting whose size is only estimated. The limit is the
/// time that one cell with so many facets takes.
const MAX_SAMPLE_FOR_ESTIMATE: [usize; 4] = [6144, 3072, 2560, 480];

/// The most pairs of a simplex and a hyperplane that may cross it. They take a few minutes.
const MAX_CONFLICTS: f64 = 2e10;

/// The size of the first level's sample, unless the cutting is past a limit.
///
/// A whole cutting is smallest with the paper's r hyperplanes. The second level keeps all that it
/// cuts, so a zone's cutting is smaller with a larger sample, which hugs the surface more closely.
pub(crate) fn sample_size(n: usize, d: usize, r: f64, is_zone: bool) -> Result<usize> {
    check_r(r)?;
    let (max_r, max_n) = (MAX_WHOLE_R[d - 2], MAX_WHOLE_ARRANGEMENT[d - 2]);
    let (sample, most, power) = if is_zone {
        (oversampled(n, d, r), MAX_ZONE_SAMPLE[d - 2], d - 1)
    } else if r <= (n as f64 / 2.0).min(max_r as f64) {
        (r.ceil() as usize, max_r, d)
    } else {
        (n, max_n, d)
    };
    let cutting = if is_zone { "a zone's cutting" } else { "a whole cutting" };
    if sample > most {
        let max_r = if is_zone { most / oversampled(n, d, 1.0) } else { max_r };
        return Err(Error::limit(format!(
            "in dimension {d}, {cutting} needs r at most {max_r} or at most {most} hyperplanes"
        )));
    }
    let size = MAX_SIZE * libm::pow(sample as f64 / most as f64, power as f64);
    let most_hyperplanes = (MAX_CONFLICTS * r / size) as usize;
    if sample > 0 && n > most_hyperplanes {
        return Err(Error::limit(format!(
            "in dimension {d}, {cutting} with r = {r} takes at most {most_hyperplanes} hyperplanes, not {n}"
        )));
    }
    Ok(sample)
}

/// The size of the sample for a cutting of which only some cells are made, so that it may be far larger.
pub(crate) fn sample_size_for_estimate(n: usize, d: usize, r: f64, is_zone: bool) -> Result<usize> {
    check_r(r)?;
    let sample = sample_size(n, d, r, is_zone).unwrap_or_else(|_| match is_zone {
        true => oversampled(n, d, r),
        false if r <= n as f64 / 2.0 => r.ceil() as usize,
        false => n,
    });
    let most = MAX_SAMPLE_FOR_ESTIMATE[d - 2];
    if sample > most {
        let max_r = if is_zone { most / oversampled(n, d, 1.0) } else { most };
        let cutting = if is_zone { "a sampled cutting of a zone" } else { "a sampled cutting" };
        return Err(Error::limit(format!(
            "in dimension {d}, {cutting} needs r at most {max_r} or at most {most} hyperplanes"
        )));
    }
    Ok(sample)
}
