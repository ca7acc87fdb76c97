//! Signed sums of oriented simplices, and whether they cancel as point sets.
//!
//! A simplex with k corners is a cone in a linear subspace of dimension k, its span. A sum vanishes
//! when its part in each span does. That part is a function on the span, which is constant when
//! its boundary, a sum of simplices with k − 1 corners, vanishes in turn.
//!
//! Such sums show that the simplices and gaps of a cutting tile the space, and that no gap holds any of the zone.
//!
//! Count how many pieces cover a point. The count changes across a hyperplane by the signed sum of
//! the facets in it. If that sum vanishes in every hyperplane, the count is the same almost
//! everywhere, and it is read off at infinity. The pieces need not meet face to face.
//!
//! The gaps inside the surface and those outside it are summed apart from the simplices, except in
//! the arrangement's own hyperplanes. So each cell of the arrangement is wholly inside, wholly
//! outside or wholly covered by simplices, and the cells of the zone can only be the last.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use dashu_int::IBig;

use crate::error::{Error, Result};
use crate::geometry::exact::{self, minors};
use crate::geometry::{
    Arrangement, ConvexSurface, ExactRay, Minors, Polytope, Position, Rounded, UNDERFLOW, WIDTH,
};
use crate::structure::{Cutting, Vertex};
use crate::support::{parallel, sorting};

/// A simplex, oriented by the ascending order of its corners, taken so many times.
#[derive(Clone, Copy)]
pub(super) struct Face {
    /// Indices of vertices, then zeros.
    corners: [u32; WIDTH],
    times: i64,
}

impl Face {
    /// A full-dimensional simplex with the orientation of the space, unless it is flat.
    pub fn positive(vertices: &[Vertex], indices: &[usize]) -> Option<Self> {
        // Up to 6 factors that are off by an ulp, 6 products and 21 sums: 39 roundoffs.
        const RELATIVE_ERROR: f64 = 32.0 * f64::EPSILON;
        let (k, mut corners) = (indices.len(), [0; WIDTH]);
        corners.iter_mut().zip(indices).for_each(|(corner, &index)| *corner = index as u32);
        corners[..k].sort_unstable();
        let ray = |row: usize| &vertices[corners[row] as usize].0;
        let all = (1 << k) - 1;
        let rounded = *Minors::new(k, k, |i, j| Rounded::from(ray(i).padded()[j])).minor(all);
        let error = rounded.magnitude * RELATIVE_ERROR + UNDERFLOW;
        let sign = exact::certain_sign(rounded.value, error).unwrap_or_else(|| {
            exact::sign(Minors::new(k, k, |i, j| ray(i).integers()[j].clone()).minor(all))
        });
        sign.is_ne().then_some(Self { corners, times: sign as i64 })
    }
}

/// A linear subspace by its Plücker coordinates, in lowest terms, the first nonzero one positive.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Subspace(Vec<IBig>);

impl Subspace {
    fn new(mut coordinates: Vec<IBig>) -> Self {
        exact::reduce(&mut coordinates);
        if coordinates.iter().find(|x| !x.is_zero()).is_some_and(|first| *first < IBig::ZERO) {
            coordinates.iter_mut().for_each(|x| *x = -&*x);
        }
        Self(coordinates)
    }

    /// The minors that leave out one column are the coefficients, backwards and alternating.
    pub fn of_hyperplane(plane: &ExactRay) -> Self {
        let signed = |(place, c): (usize, &IBig)| if place % 2 == 0 { c.clone() } else { -c };
        Self::new(plane.integers().iter().rev().enumerate().map(signed).collect())
    }
}

/// A sum of distinct proper simplices with k corners each.
pub(super) struct Chain<'a> {
    vertices: &'a [Vertex],
    k: usize,
    pub faces: Vec<Face>,
}

impl<'a> Chain<'a> {
    pub fn new(vertices: &'a [Vertex], k: usize, faces: impl Iterator<Item = Face>) -> Self {
        let mut faces: Vec<Face> = faces.collect();
        faces.sort_unstable_by_key(|face| face.corners);
        faces.dedup_by(|later, first| {
            let is_repeat = later.corners == first.corners;
            first.times += if is_repeat { later.times } else { 0 };
            is_repeat
        });
        faces.retain(|face| face.times != 0);
        Self { vertices, k, faces }
    }

    pub fn boundary(&self) -> Self {
        let facet = |face: &Face, omitted: usize| {
            let mut corners = face.corners;
            corners.copy_within(omitted + 1.., omitted);
            corners[WIDTH - 1] = 0;
            Face {
                corners,
                times: if omitted.is_multiple_of(2) { face.times } else { -face.times },
            }
        };
        let facets = self.faces.iter().flat_map(|face| (0..self.k).map(|at| facet(face, at)));
        Self::new(self.vertices, self.k - 1, facets)
    }

    /// The part of the chain in each span.
    pub fn by_span(&self) -> HashMap<Subspace, Self> {
        /// Spans are computed so many at a time, which bounds their memory.
        const BATCH: usize = 1 << 12;
        let mut parts = HashMap::new();
        for batch in self.faces.chunks(BATCH) {
            let span =
                |face: &Face| Subspace::new(self.minors(face).map(|minor| minor.1).collect());
            let spans =
                parallel::map(batch.chunks(64), |faces| Vec::from_iter(faces.iter().map(span)));
            for (span, &face) in spans.into_iter().flatten().zip(batch) {
                parts.entry(span).or_insert(Self { faces: Vec::new(), ..*self }).faces.push(face);
            }
        }
        parts
    }

    /// For a chain in one span, whether it is zero almost everywhere.
    pub fn flat_vanishes(&self) -> bool {
        if self.faces.is_empty() || self.k == 1 {
            return self.faces.is_empty();
        }
        // No simplex reaches the half of a span beyond infinity, so a constant there is zero.
        self.boundary().vanishes() && (!self.is_at_infinity() || self.multiplicity() == 0)
    }

    fn vanishes(&self) -> bool {
        self.by_span().values().all(Self::flat_vanishes)
    }

    /// For a chain in one span, whether that span holds only directions.
    pub fn is_at_infinity(&self) -> bool {
        self.faces.iter().take(1).flat_map(|face| self.rays(face)).all(|ray| ray.scale().is_zero())
    }

    /// For a chain in one span, its absolute value at u₁ + ε u₂ + ε² u₃ + …, where the uᵢ are the
    /// corners of its first simplex. That point is on no facet.
    pub fn multiplicity(&self) -> u64 {
        let Some(first) = self.faces.first() else { return 0 };
        // On these axes the span projects one to one.
        let axes = self.minors(first).find(|minor| !minor.1.is_zero()).map_or(0, |minor| minor.0);
        let projected = |face: &Face| -> Vec<Vec<IBig>> {
            let on_axes = |ray: &ExactRay| {
                let kept = ray.integers().iter().enumerate().filter(|x| axes >> x.0 & 1 == 1);
                kept.map(|x| x.1.clone()).collect()
            };
            self.rays(face).map(on_axes).collect()
        };
        let point = projected(first);
        let value = |face: &Face| {
            let corners = projected(face);
            let mut orientation = Ordering::Equal;
            for corner in 0..self.k {
                let others = corners.iter().enumerate().filter(|other| other.0 != corner);
                let wall = minors::orthogonal(&others.map(|o| o.1.as_slice()).collect::<Vec<_>>());
                // With the last corner last, this is the simplex's determinant.
                orientation = exact::sign(&exact::dot(&wall, &corners[corner]));
                let mut sides = point.iter().map(|u| exact::sign(&exact::dot(&wall, u)));
                if sides.find(|side| side.is_ne()) != Some(orientation) {
                    return 0;
                }
            }
            face.times * orientation as i64
        };
        self.faces.iter().map(value).sum::<i64>().unsigned_abs()
    }

    fn rays(&self, face: &Face) -> impl Iterator<Item = &'a ExactRay> {
        face.corners[..self.k].iter().map(|&corner| &self.vertices[corner as usize].0)
    }

    /// Each set of k axes, as a mask, with the determinant of the corners on them.
    fn minors(&self, face: &Face) -> impl Iterator<Item = (usize, IBig)> {
        let rows: Vec<&[IBig]> = self.rays(face).map(ExactRay::integers).collect();
        let columns = rows[0].len();
        let table = Minors::new(self.k, columns, |row, column| rows[row][column].clone());
        let masks = (0..1_usize << columns).filter(|mask| mask.count_ones() as usize == self.k);
        masks.map(move |mask| (mask, table.minor(mask).clone()))
    }
}

/// The pieces that one thread classifies at a time.
const CHUNK: usize = 64;

pub(super) fn check(
    arrangement: &Arrangement,
    zone_of: Option<&ConvexSurface>,
    cutting: &Cutting,
) -> Result<()> {
    if u32::try_from(cutting.vertices().len()).is_err() {
        let (most, found) = (u32::MAX as usize, cutting.vertices().len());
        return Err(Error::too_many(found, "vertices", most));
    }
    let mut pieces = vec![None; cutting.pieces().len()];
    parallel::for_each(pieces.chunks_mut(CHUNK).enumerate(), |(chunk, pieces)| {
        for (piece, at) in pieces.iter_mut().zip(chunk * CHUNK..) {
            *piece = classified(zone_of, cutting, at).ok();
        }
    });
    if let Some(first) = pieces.iter().position(Option::is_none) {
        classified(zone_of, cutting, first)?;
    }

    let hyperplanes: HashSet<Subspace> =
        arrangement.rays().iter().map(Subspace::of_hyperplane).collect();
    let (vertices, d) = (cutting.vertices(), cutting.dimension());
    let (mut at_infinity, mut in_arrangement, mut is_closed) = (Vec::new(), Vec::new(), true);
    for kind in [Position::Crossed, Position::Inside, Position::Outside] {
        let of_kind = pieces.iter().flatten().filter(|piece| piece.0 == kind);
        let boundary = Chain::new(vertices, d + 1, of_kind.map(|piece| piece.1)).boundary();
        let mut elsewhere = Vec::new();
        for (span, facets) in boundary.by_span() {
            if facets.is_at_infinity() {
                at_infinity.extend(facets.faces);
            } else if hyperplanes.contains(&span) {
                in_arrangement.push((span, facets));
            } else {
                elsewhere.push(facets);
            }
        }
        is_closed = is_closed && !parallel::map(&elsewhere, Chain::flat_vanishes).contains(&false);
    }
    sorting::sort_by(&mut in_arrangement, |a, b| a.0.cmp(&b.0));
    let cancels = |kinds: &[(Subspace, Chain)]| {
        let faces = kinds.iter().flat_map(|kind| kind.1.faces.iter().copied());
        Chain::new(vertices, d, faces).flat_vanishes()
    };
    let by_hyperplane = in_arrangement.chunk_by(|a, b| a.0 == b.0);
    if !is_closed || parallel::map(by_hyperplane, cancels).contains(&false) {
        let cause = match cutting.gaps().len() {
            0 => "the simplices overlap or leave a hole",
            _ => "the simplices and gaps overlap, leave a hole or share a cell of the arrangement",
        };
        return Err(fault(None, cause));
    }
    match Chain::new(vertices, d, at_infinity.into_iter()).multiplicity() {
        1 => Ok(()),
        times => Err(fault(None, &format!("the space is covered {times} times, not once"))),
    }
}

/// A piece, oriented positively, with its kind. All the simplices count as crossed.
pub(super) fn classified(
    zone_of: Option<&ConvexSurface>,
    cutting: &Cutting,
    at: usize,
) -> Result<(Position, Face)> {
    let (name, index) = at.checked_sub(cutting.size()).map_or(("simplex", at), |gap| ("gap", gap));
    let refusal = |cause: &str| fault(Some(at), &format!("{name} {index} {cause}"));
    let face = Face::positive(cutting.vertices(), cutting.piece(at));
    let face = face.ok_or_else(|| refusal("is flat"))?;
    if at < cutting.size() {
        return Ok((Position::Crossed, face));
    }
    let surface = zone_of.ok_or_else(|| refusal("is left out of a cutting of the whole space"))?;
    match surface.locate(&Polytope::simplex(cutting.rays(at))) {
        Position::Crossed => Err(refusal("is crossed by the surface")),
        position => Ok((position, face)),
    }
}

fn fault(entry: Option<usize>, cause: &str) -> Error {
    Error::Structure { entry, cause: cause.to_owned() }
}
