//! The sites as exact vectors.
//!
//! A site x is the vector (x, 1). Its side of the hyperplane through d sites is the sign of the determinant of all
//! d + 1 vectors. Big integers give that sign wherever [`vectors`](super::vectors) cannot.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::OnceLock;

use dashu_int::IBig;

use crate::geometry::exact::{self, minors};
use crate::geometry::{AffineHull, ExactPlane, PointSet, squared_distance};
use crate::support::{random, sorting};

/// What a cell can be split by.
#[derive(Clone, Copy)]
pub(in crate::measure) enum Site {
    /// The position of some points, by its number.
    Real(u32),
    /// The sum of two such vectors, or their difference. It counts for nothing, and only cuts up a cell that has
    /// too many facets.
    Steiner { of: [u32; 2], is_sum: bool },
}

impl Site {
    #[inline(always)]
    pub fn number(self) -> Option<u32> {
        if let Self::Real(number) = self { Some(number) } else { None }
    }
}

/// The distinct positions of some points, within their affine hull.
pub(super) struct Sites<'a> {
    points: &'a PointSet,
    /// The coordinates onto which the affine hull projects one to one.
    axes: Vec<usize>,
    /// The site of each point.
    pub of_point: Vec<u32>,
    /// A point at each site.
    firsts: Vec<usize>,
    integers: Vec<OnceLock<Vec<IBig>>>,
    /// d + 1 sites whose determinant is positive.
    pub basis: Vec<Site>,
}

impl<'a> Sites<'a> {
    /// The sites are numbered as the `preferred` points reach them, and then as the others do.
    pub fn of(points: &'a PointSet, preferred: impl Iterator<Item = usize>) -> Self {
        let n = points.len();
        let mut first_copy = vec![0; n];
        let sorted = sorting::order(n, &|a, b| points.compare(a, b));
        for copies in sorted.chunk_by(|&a, &b| points.compare(a, b).is_eq()) {
            copies.iter().for_each(|&point| first_copy[point] = copies[0]);
        }
        let (mut numbers, mut firsts) = (vec![u32::MAX; n], Vec::new());
        for first in preferred.chain(0..n).map(|point| first_copy[point]) {
            if numbers[first] == u32::MAX {
                numbers[first] = firsts.len() as u32;
                firsts.push(first);
            }
        }
        let of_point: Vec<u32> = first_copy.iter().map(|&first| numbers[first]).collect();
        // Random sites make a better basis than the first ones, which may be neighbours.
        let shuffled =
            random::distinct(firsts.len(), firsts.len(), &mut random::stream(0, "basis"));
        let AffineHull { basis, axes } =
            AffineHull::of(points, shuffled.iter().map(|&at| firsts[at]));
        let basis = basis.iter().map(|&point| Site::Real(of_point[point])).collect();
        let mut sites = Self {
            points,
            axes,
            of_point,
            integers: vec![OnceLock::new(); firsts.len()],
            firsts,
            basis,
        };
        sites.basis = sites.oriented(sites.basis.clone());
        sites
    }

    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    /// d + 1, where d is the dimension of the affine hull.
    pub fn width(&self) -> usize {
        self.axes.len() + 1
    }

    /// Whether doubles hold every determinant of vectors without rounding, as they do on a grid. A Steiner site
    /// adds a bit to each coordinate, and the sum of the terms adds at most three.
    pub fn has_exact_determinants(&self) -> bool {
        let bits: Option<i32> = self.axes.iter().map(|&axis| self.points.grid_bits(axis)).sum();
        bits.is_some_and(|bits| bits + 4 * self.width() as i32 <= f64::MANTISSA_DIGITS as i32)
    }

    /// A real site's vector in the points' scaled coordinates, which are the exact ones over [`Self::scale`].
    pub fn rounded(&self, site: u32) -> impl Iterator<Item = f64> {
        let scaled = self.points.scaled(self.firsts[site as usize]);
        self.axes.iter().map(|&axis| scaled[axis]).chain([1.0])
    }

    pub fn scale(&self) -> IBig {
        self.points.scale()
    }

    pub fn vector(&self, site: Site) -> Cow<'_, [IBig]> {
        let real = |number: u32| {
            self.integers[number as usize].get_or_init(|| {
                let all = self.points.exact(self.firsts[number as usize]);
                self.axes.iter().map(|&axis| all[axis].clone()).chain([IBig::ONE]).collect()
            })
        };
        match site {
            Site::Real(number) => Cow::Borrowed(real(number)),
            Site::Steiner { of: [a, b], is_sum } => real(a)
                .iter()
                .zip(real(b))
                .map(|(a, b)| if is_sum { a + b } else { a - b })
                .collect(),
        }
    }

    /// The hyperplane through d sites. Its product with a vector is the determinant that has this vector last.
    pub fn through(&self, sites: &[Site]) -> Vec<IBig> {
        let rows = Vec::from_iter(sites.iter().map(|&site| self.vector(site)));
        minors::orthogonal(&Vec::from_iter(rows.iter().map(|row| &**row)))
    }

    pub fn side(&self, plane: &[IBig], site: Site) -> Ordering {
        exact::dot_sign(plane, &self.vector(site))
    }

    /// d + 1 independent sites, in an order that makes their determinant positive.
    pub fn oriented(&self, mut basis: Vec<Site>) -> Vec<Site> {
        let d = basis.len() - 1;
        if self.side(&self.through(&basis[..d]), basis[d]).is_lt() {
            basis.swap(d - 1, d);
        }
        basis
    }

    /// For each site, whether a hyperplane parts it from the first site of the basis, which is above every cell.
    pub fn below(&self, plane: ExactPlane) -> impl Iterator<Item = bool> {
        let first = self.basis[0].number().unwrap_or(0) as usize;
        let is_above = move |point: usize| plane.side(self.points, point).is_gt();
        let is_first_above = is_above(self.firsts[first]);
        self.firsts.iter().map(move |&point| is_above(point) != is_first_above)
    }

    /// The square of two sites' distance, with each axis in units of its largest coordinate.
    pub fn squared_distance(&self, sites: [u32; 2]) -> f64 {
        let [a, b] = sites.map(|site| self.points.scaled(self.firsts[site as usize]));
        squared_distance(a, b)
    }

    /// A hyperplane of the affine hull, as one of the whole space.
    pub fn lifted(&self, plane: Vec<IBig>) -> ExactPlane {
        let d = self.points.dimension();
        let mut coefficients = vec![IBig::ZERO; d + 1];
        self.axes
            .iter()
            .chain([&d])
            .zip(plane)
            .for_each(|(&axis, value)| coefficients[axis] = value);
        ExactPlane::new(self.points, coefficients)
    }
}
