//! Making parts visible that are too thin for floating point.
//!
//! Let many points lie within 10⁻¹² of a hyperplane, or on it but for rounding. A hyperplane that is tilted against it by
//! as little can cut them as if they filled space. A search in floating point never sees that cut, and so makes groups
//! of which it crosses nearly all. Such a set is built on in *pieces*, each in coordinates of its own.
//!
//! 1. Find a hyperplane to which a share of the points is very close, without being on it.
//! 2. If that share is large, make the exact height over the hyperplane one of the coordinates. A double then holds it to
//!    full precision, and the other points are merely [far](super::bulk) along that axis. Go back to step 1.
//! 3. Otherwise the close points are one piece and the rest another, and each starts anew.
//!
//! Step 2 is an affine map, which changes no crossing number. With c pieces, the crossing number is at most the sum of
//! theirs, which is about c^(1/d) times that of one.

use dashu_int::IBig;

use super::bulk::Bulk;
use super::near_flats::{FlatSearch, NearFlat};
use crate::geometry::{PointSet, exact};
use crate::support::random;

const SAMPLE: usize = 256;

/// At most so many hyperplanes are checked exactly. They fail where points lie exactly on one.
const MAX_CHECKS: usize = 16;

/// No piece is split after so many splits above it.
const MAX_DEPTH: usize = 8;

/// A piece takes the points whose height is below this share of their size. That is most of a part that spans many scales,
/// which would otherwise leave a piece for each.
const MARGIN: f64 = 3e-3;

/// With further points than 2 to this power widths, products of coordinates would overflow.
const MAX_OCTAVES: i32 = 200;

/// What a builder can see by itself.
#[derive(Clone, Copy)]
pub(crate) struct Resolution {
    /// The least thickness of a part, as a share of its size.
    thickness: f64,
    /// The number of axes along which other points may be far from a thin part.
    far_axes: usize,
}

impl Resolution {
    /// That of `tuned`, whose regions are in single precision, but whose hyperplanes follow each axis's scale.
    pub const LOCAL_SEARCH: Self = Self { thickness: 1e-7, far_axes: usize::MAX };
    /// That of the constructions in double precision, whose tolerance is the same for all axes.
    pub const CUTTINGS: Self = Self { thickness: 1e-9, far_axes: 1 };
}

/// Some of a set's points, under an affine map.
pub(crate) struct Piece {
    pub members: Vec<usize>,
    pub points: PointSet,
}

impl PointSet {
    /// `None` if no part is too thin. The size of each piece is a multiple of `unit`, but for one that is no smaller.
    pub(crate) fn pieces(&self, resolution: Resolution, unit: usize) -> Option<Vec<Piece>> {
        let (mut pieces, mut rest) = (Vec::new(), Vec::new());
        if self.has_exact_determinants(self.dimension())
            || !resolve(self, self.indices(), resolution, 0, &mut pieces)
        {
            return None;
        }
        let odd = |piece: &Piece| piece.members.len() % unit;
        let mut lacks = pieces.len() > 1 && (1..unit).contains(&pieces.iter().map(odd).sum());
        for piece in pieces.iter_mut().filter(|piece| piece.members.len() < self.len()) {
            let mut kept = piece.members.len() - odd(piece);
            if lacks && kept > 0 {
                (kept, lacks) = (kept - unit, false);
            }
            rest.extend(piece.members.drain(kept..));
            piece.points = piece.points.select(&Vec::from_iter(0..kept));
        }
        pieces.push(Piece { points: self.select(&rest), members: rest });
        pieces.retain(|piece| !piece.members.is_empty());
        Some(pieces)
    }
}

/// Adds the pieces of these members, and returns whether any step applied. At depth 0 it adds nothing otherwise.
fn resolve(
    all: &PointSet,
    members: Vec<usize>,
    resolution: Resolution,
    depth: usize,
    pieces: &mut Vec<Piece>,
) -> bool {
    let (n, flattened) = (members.len(), all.flattened(&members));
    let d = flattened.dimension();
    let mut axes = Axes { points: &flattened, replaced: Vec::new() };
    let (mut mapped, rng) = (None, &mut random::stream(0, "pieces"));
    let sample = random::distinct(n, n.min(SAMPLE), rng);
    // Each round but the last replaces an axis. In so few points, some would be close by chance.
    for _ in 0..if d >= 2 && n >= 4 * (d + 1) { d + 1 } else { 0 } {
        let seen = mapped.as_ref().unwrap_or(&flattened);
        let bulk = Some(Bulk::of(seen)).filter(|bulk| bulk.octaves <= MAX_OCTAVES);
        let Some(bulk) = bulk else { break };
        let row = |at: usize| Vec::from_iter(bulk.offsets(seen, at).map(|offset| offset.value()));
        let rows = Vec::from_iter(sample.iter().map(|&at| row(at)));
        let flats = FlatSearch::new(&rows, n, resolution.thickness, rng).flats();
        let Some((flat, plane)) = axes.first_inexact(&flats, &sample) else { break };
        let is_close = |at: usize| flat.share(&row(at)) < MARGIN;
        let close = sample.iter().filter(|&&at| is_close(at)).count() as f64 / sample.len() as f64;
        // The bulk of an axis is a quarter of its values.
        let is_large = close > if axes.replaced.len() < resolution.far_axes { 0.3 } else { 0.97 };
        let is_free = |axis: usize| axes.replaced.iter().all(|step| step.0 != axis);
        if let Some(axis) = flat.steepest_axis(&rows, &is_free).filter(|_| is_large) {
            axes.replaced.push((axis, plane));
            mapped = axes.rounded(bulk.centre);
        } else if close < 1.0 && depth < MAX_DEPTH {
            let halves: (Vec<usize>, Vec<usize>) = (0..n).partition(|&at| is_close(at));
            for half in <[_; 2]>::from(halves) {
                resolve(
                    all,
                    half.iter().map(|&at| members[at]).collect(),
                    resolution,
                    depth + 1,
                    pieces,
                );
            }
            return true;
        } else {
            break;
        }
    }
    let is_new = depth > 0 || mapped.is_some();
    if is_new {
        pieces.push(Piece { points: mapped.unwrap_or_else(|| all.select(&members)), members });
    }
    is_new
}

/// The exact coordinates after step 2.
struct Axes<'a> {
    points: &'a PointSet,
    /// Each axis that is now a height, with its hyperplane in the points' own exact coordinates.
    replaced: Vec<(usize, Vec<IBig>)>,
}

impl Axes<'_> {
    /// The first flat that has a [plane](Self::plane_of). A hyperplane that holds many points exactly is found again and again,
    /// and is checked once, or it would hide all the others.
    fn first_inexact<'f>(
        &self,
        flats: &'f [NearFlat],
        sample: &[usize],
    ) -> Option<(&'f NearFlat, Vec<IBig>)> {
        let mut failed: Vec<&NearFlat> = Vec::new();
        for flat in flats {
            let holds_corners = |other: &&NearFlat| {
                flat.corners.iter().all(|corner| other.members.contains(corner))
            };
            if failed.len() < MAX_CHECKS && !failed.iter().any(holds_corners) {
                match self.plane_of(flat, sample) {
                    Some(plane) => return Some((flat, plane)),
                    None => failed.push(flat),
                }
            }
        }
        None
    }

    /// The exact hyperplane through the flat's corners, unless nearly all its close points are on it.
    fn plane_of(&self, flat: &NearFlat, sample: &[usize]) -> Option<Vec<IBig>> {
        let row = |&at: &usize| self.points.homogeneous(sample[at]);
        let corners = Vec::from_iter(flat.corners.iter().map(row));
        let plane = exact::orthogonal(&Vec::from_iter(corners.iter().map(Vec::as_slice)));
        let mut off = flat.members.iter().map(row).filter(|row| !exact::dot(&plane, row).is_zero());
        off.nth(FlatSearch::least_members(sample.len()) / 2)?;
        Some(plane)
    }

    /// Each axis below 1 in size. Those that are no height start at this point.
    fn rounded(&self, centre: usize) -> Option<PointSet> {
        let (d, origin) = (self.points.dimension(), self.points.exact(centre));
        let mut numbers = Vec::new();
        for row in (0..self.points.len()).map(|point| self.points.homogeneous(point)) {
            numbers.extend((0..d).map(|axis| {
                let value = match self.replaced.iter().find(|step| step.0 == axis) {
                    Some((_, plane)) => exact::dot(plane, &row),
                    None => &row[axis] - &origin[axis],
                };
                let bits = exact::bit_length(&value);
                (exact::float(&value, -bits), bits)
            }));
        }
        let top = |axis| numbers.iter().skip(axis).step_by(d).map(|number| number.1).max();
        let tops = Vec::from_iter((0..d).filter_map(top));
        let scaled = |((x, bits), top): (&(f64, i32), &i32)| libm::scalbn(*x, bits - top);
        PointSet::from_binary(d, numbers.iter().zip(tops.iter().cycle()).map(scaled).collect()).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::{Family, Parameters, Recipe};
    use crate::geometry::{Frame, orientation};

    fn rotated(parts: &str, n: usize, d: usize) -> PointSet {
        let recipe = Recipe::parse("thin", &format!("rotate = true\npart = [{parts}]")).unwrap();
        recipe.generate(&Parameters::new(n, d), 1).unwrap().points
    }

    #[test]
    fn a_set_that_is_flat_but_for_rounding_gets_its_dimension_and_keeps_its_orientations() {
        for (width, d) in [("[1, 0]", 2), ("[1, 1, 0]", 3), ("[1, 0, 0]", 3)] {
            let points = rotated(&format!("{{ width = {width} }}"), 200, d);
            let pieces = points.pieces(Resolution::CUTTINGS, 7).unwrap();
            let [Piece { points: mapped, .. }] = pieces.as_slice() else { panic!("{width}") };
            assert!(Frame::of(&points).dimension() < d && Frame::of(mapped).dimension() == d);
            let sign = |set, first| orientation(set, &Vec::from_iter(first..=first + d)).unwrap();
            let kept = (0..190).filter(|&at| sign(&points, at) == sign(mapped, at)).count();
            assert!(kept == 0 || kept == 190, "{width}: {kept}");
        }
    }

    #[test]
    fn the_pieces_hold_each_point_once_and_make_whole_classes() {
        let sheet = |height: f64| format!("{{ width = [1, 0], centre = [0, {height}] }}");
        let sheets = [0.0, 0.3, 0.7, 1.0].map(sheet).join(", ");
        for (n, unit) in [(400, 1), (401, 2), (400, 4), (403, 5), (400, 150), (400, 400)] {
            let pieces = rotated(&sheets, n, 2).pieces(Resolution::LOCAL_SEARCH, unit).unwrap();
            let mut members = Vec::from_iter(pieces.iter().flat_map(|piece| piece.members.clone()));
            members.sort_unstable();
            assert_eq!(members, Vec::from_iter(0..n));
            let sizes = Vec::from_iter(pieces.iter().map(|piece| piece.points.len()));
            assert!(sizes.iter().all(|&size| size >= unit) && (unit > 100 || sizes.len() >= 4));
            assert_eq!(sizes.iter().map(|size| size / unit).sum::<usize>(), n / unit);
        }
    }

    #[test]
    fn ordinary_and_exactly_flat_sets_are_left_alone() {
        for family in [Family::CUBE, Family::SPHERE, Family::GRID, Family::SHEETS, Family::LID] {
            let points = family.generate(&Parameters::new(1000, 3), 1).unwrap().points;
            assert!(points.pieces(Resolution::LOCAL_SEARCH, 1).is_none(), "{}", family.name());
        }
        let height = |at: i32| if at % 2 == 0 { 0.3 } else { f64::from(at).sin() };
        let half_flat =
            (0..300).flat_map(|at| [f64::from(at).sqrt(), f64::from(at).cos(), height(at)]);
        let points = PointSet::new(3, half_flat.collect()).unwrap();
        assert!(points.pieces(Resolution::LOCAL_SEARCH, 1).is_none());
    }
}
