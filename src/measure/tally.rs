//! What the referee maximises over halfspaces, kept up to date as points enter and leave one.

use crate::geometry::PointSet;
use crate::random::Stream;

/// A subset of the points and its score. A subset and its complement score the same.
pub(super) trait Tally: Clone + Send + Sync {
    fn subset(&self) -> &Subset;

    fn set(&mut self, point: usize, is_inside: bool);

    fn score(&self) -> f64;

    /// A bound on the score once these points, now outside, may each come in.
    fn ceiling_with(&self, free: &[usize]) -> f64;

    /// A bound on what these points can add to the score of any subset.
    fn slack(&self, _free: &[usize]) -> f64 {
        f64::INFINITY
    }

    /// A bound on the score of any hyperplane up to this weight.
    fn cap(&self, _weight: usize) -> f64 {
        f64::INFINITY
    }

    /// Whether the score is that of the complement, which a witness must then hold.
    fn prefers_complement(&self) -> bool {
        false
    }

    /// How many things shape the score. More of them make more hills for a search.
    fn features(&self) -> usize;

    /// A typical small change of the score: the unit of a search's temperature.
    fn step(&self) -> f64;

    /// How many points a climb starts with.
    fn start_weight(&self, rng: &mut Stream) -> usize;

    /// The parts that a proof places below a hyperplane, across it or above it. `None` if the
    /// score does not follow from those.
    fn parts(&self, points: &PointSet) -> Option<Vec<Part>>;

    /// A bound on the score of a hyperplane that has at least the first mass wholly below it, and
    /// no more than the second even partly.
    fn ceiling_between(&self, below: Mass, reached: Mass) -> f64;

    #[inline]
    fn flip(&mut self, point: usize) {
        self.set(point, !self.subset().flags()[point]);
    }

    /// The tally of another subset.
    fn with(&self, is_inside: impl Iterator<Item = bool>) -> Self {
        let mut tally = self.clone();
        is_inside.enumerate().for_each(|(point, flag)| tally.set(point, flag));
        tally
    }
}

/// Points that count together.
pub(super) struct Part {
    pub members: Vec<usize>,
    pub mass: Mass,
}

/// A number of plain parts and a number of drawn ones, in one word so that they add as one.
#[derive(Clone, Copy, Default)]
pub(super) struct Mass(u64);

impl Mass {
    pub const PLAIN: Self = Self(1);
    pub const DRAWN: Self = Self(1 << 32);

    #[inline]
    pub fn plain(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub fn drawn(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline]
    pub fn total(self) -> u32 {
        self.plain() + self.drawn()
    }

    /// This mass or none.
    #[inline]
    pub fn when(self, condition: bool) -> Self {
        Self(self.0 * u64::from(condition))
    }
}

impl std::ops::Add for Mass {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

#[derive(Clone)]
pub(super) struct Subset {
    flags: Vec<bool>,
    len: usize,
}

impl Subset {
    pub fn empty(point_count: usize) -> Self {
        Self { flags: vec![false; point_count], len: 0 }
    }

    /// Returns whether the point was inside before.
    #[inline]
    pub fn set(&mut self, point: usize, is_inside: bool) -> bool {
        let was_inside = std::mem::replace(&mut self.flags[point], is_inside);
        self.len = self.len + usize::from(is_inside) - usize::from(was_inside);
        was_inside
    }

    pub fn flags(&self) -> &[bool] {
        &self.flags
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn point_count(&self) -> usize {
        self.flags.len()
    }

    /// The number of points on the lighter side.
    pub fn weight(&self) -> usize {
        self.len.min(self.flags.len() - self.len)
    }
}

/// Weights fall into the bands 1, 2, 3–4, 5–8, …; this is the band's number.
#[inline]
pub(super) fn band(weight: usize) -> usize {
    (usize::BITS - weight.saturating_sub(1).leading_zeros()) as usize
}

pub(super) fn band_count(point_count: usize) -> usize {
    band(point_count / 2) + 1
}

/// The best hyperplane seen in each band of weights, by its score and weight.
#[derive(Clone)]
pub(super) struct Peaks(pub Vec<Option<(f64, usize)>>);

impl Peaks {
    /// Each band's least and greatest weight, with its peak and that peak's weight.
    pub fn bands(&self, point_count: usize) -> impl Iterator<Item = ([usize; 2], f64, usize)> {
        self.0.iter().enumerate().filter_map(move |(band, peak)| {
            let (score, weight) = (*peak)?;
            Some(([(1 << band) / 2 + 1, (point_count / 2).min(1 << band)], score, weight))
        })
    }

    pub fn none(point_count: usize) -> Self {
        Self(vec![None; band_count(point_count)])
    }

    #[inline]
    pub fn would_rise(&self, band: usize, score: f64) -> bool {
        self.0[band].is_none_or(|peak| score > peak.0)
    }

    /// Whether this is a new peak of its band.
    #[inline]
    pub fn offer(&mut self, score: f64, weight: usize) -> bool {
        let rises = weight > 0 && self.would_rise(band(weight), score);
        if rises {
            self.0[band(weight)] = Some((score, weight));
        }
        rises
    }
}
