//! Counting the groups that a halfspace splits, as points enter and leave it.

/// Groups of points, such as classes or edges, indexed by point.
pub(super) struct Groups {
    /// The groups of point p are `memberships[starts[p]..starts[p + 1]]`.
    starts: Vec<u32>,
    memberships: Vec<u32>,
    sizes: Vec<u32>,
    /// The groups with two points or more, which is the most that can be split.
    splittable: usize,
    /// The most groups that share a point.
    max_degree: usize,
}

impl Groups {
    pub fn new<G: AsRef<[usize]>>(point_count: usize, groups: &[G]) -> Self {
        let groups: Vec<&[usize]> =
            groups.iter().map(AsRef::as_ref).filter(|group| group.len() > 1).collect();
        let numbered = groups.iter().zip(0..);
        let mut pairs: Vec<(usize, u32)> =
            numbered.flat_map(|(group, id)| group.iter().map(move |&point| (point, id))).collect();
        pairs.sort_unstable();
        let start = |point: usize| pairs.partition_point(|pair| pair.0 < point) as u32;
        Self {
            starts: (0..=point_count).map(start).collect(),
            memberships: pairs.iter().map(|pair| pair.1).collect(),
            sizes: groups.iter().map(|group| group.len() as u32).collect(),
            splittable: groups.len(),
            max_degree: pairs.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max().unwrap_or(0),
        }
    }

    #[inline]
    pub fn of(&self, point: usize) -> &[u32] {
        &self.memberships[self.starts[point] as usize..self.starts[point + 1] as usize]
    }

    pub fn point_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The most groups that a hyperplane in this band of weights could split.
    #[inline]
    pub fn splittable_in(&self, band: usize) -> usize {
        self.splittable.min(self.max_degree.saturating_mul(1 << band))
    }

    pub fn splittable(&self) -> usize {
        self.splittable
    }
}

/// A subset of the points and the number of groups that it splits.
#[derive(Clone)]
pub(super) struct Tally<'a> {
    groups: &'a Groups,
    is_inside: Vec<bool>,
    inside_by_group: Vec<u32>,
    inside: usize,
    crossing: usize,
}

impl<'a> Tally<'a> {
    pub fn empty(groups: &'a Groups) -> Self {
        let (is_inside, inside_by_group) =
            (vec![false; groups.point_count()], vec![0; groups.sizes.len()]);
        Self { groups, is_inside, inside_by_group, inside: 0, crossing: 0 }
    }

    pub fn of(groups: &'a Groups, is_inside: impl Iterator<Item = bool>) -> Self {
        let mut tally = Self::empty(groups);
        is_inside.enumerate().for_each(|(point, flag)| tally.set(point, flag));
        tally
    }

    #[inline]
    pub fn flip(&mut self, point: usize) {
        self.set(point, !self.is_inside[point]);
    }

    // Without branches: which way a point moves is a coin toss.
    #[inline]
    pub fn set(&mut self, point: usize, is_inside: bool) {
        let was_inside = std::mem::replace(&mut self.is_inside[point], is_inside);
        self.inside = self.inside + usize::from(is_inside) - usize::from(was_inside);
        for &group in self.groups.of(point) {
            let size = self.groups.sizes[group as usize];
            let is_split = |count: u32| usize::from(count.wrapping_sub(1) < size - 1);
            let count = &mut self.inside_by_group[group as usize];
            let before = is_split(*count);
            *count = *count + u32::from(is_inside) - u32::from(was_inside);
            self.crossing = self.crossing + is_split(*count) - before;
        }
    }

    /// The most groups that can be split once these points, now outside, may each come in.
    pub fn ceiling_with(&self, free: &[usize]) -> usize {
        let groups = free.iter().flat_map(|&point| self.groups.of(point));
        self.crossing + groups.filter(|&&group| self.inside_by_group[group as usize] == 0).count()
    }

    pub fn subset(&self) -> &[bool] {
        &self.is_inside
    }

    pub fn inside(&self) -> usize {
        self.inside
    }

    pub fn crossing(&self) -> usize {
        self.crossing
    }

    /// The number of points on the lighter side.
    pub fn weight(&self) -> usize {
        self.inside.min(self.is_inside.len() - self.inside)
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

/// The best hyperplane seen in each band of weights, by its crossing and weight.
#[derive(Clone)]
pub(super) struct Peaks(pub Vec<Option<(usize, usize)>>);

impl Peaks {
    pub fn none(point_count: usize) -> Self {
        Self(vec![None; band_count(point_count)])
    }

    #[inline]
    pub fn would_rise(&self, band: usize, crossing: usize) -> bool {
        self.0[band].is_none_or(|peak| crossing > peak.0)
    }

    /// Whether this is a new peak of its band.
    #[inline]
    pub fn offer(&mut self, crossing: usize, weight: usize) -> bool {
        let rises = weight > 0 && self.would_rise(band(weight), crossing);
        if rises {
            self.0[band(weight)] = Some((crossing, weight));
        }
        rises
    }
}
