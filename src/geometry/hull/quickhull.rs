//! Quickhull with exact predicates, for d ≤ 4, where hulls have few facets.
//!
//! It follows Barber, Dobkin and Huhdanpaa, *The Quickhull algorithm for convex hulls*, ACM
//! Transactions on Mathematical Software 22(4), 1996.
//!
//! 1. Start from a simplex. Put each point in the *outside set* of one facet that it lies beyond.
//! 2. Take the furthest point of some outside set as the *apex*, and find the facets that it sees.
//!    The ridges between those and the other facets are the *horizon*.
//! 3. Replace the visible facets by a cone from the apex to the horizon, and share out their
//!    outside sets among the new facets. Repeat from step 2 until all outside sets are empty.
//! 4. All facets are simplices, so coplanar points can leave a corner inside a face of the true
//!    hull. Drop those corners.
//!
//! ```text
//!           apex
//!          ╱    ╲        The apex sees ab and bc. The horizon is {a, c},
//!         ╱  b   ╲       and the two new facets join it to the apex.
//!        ╱ ⋰   ⋱  ╲
//!       a          c
//! ```

use std::cell::OnceCell;
use std::cmp::Ordering;

use dashu_int::IBig;

use super::membership;
use crate::geometry::determinant::{LinearForm, SpannedPlane, close_side};
use crate::geometry::{PointSet, exact};
use crate::support::checkpoint;

/// A sphere in d = 4 makes about 30 facets for each point. Curves make quadratically many, and
/// past this many for each point the caller's other method is the quicker.
const MAX_FACETS_PER_POINT: usize = 100;

struct Facet<const D: usize> {
    /// Ordered so that the outside is the `Greater` side.
    corners: [usize; D],
    /// The facet across the ridge opposite each corner.
    neighbours: [usize; D],
    form: LinearForm<D>,
    exact: OnceCell<Vec<IBig>>,
    outside: Vec<usize>,
    /// The last apex tested against this facet, and its side.
    tested: (usize, Ordering),
    is_live: bool,
}

struct Quickhull<'a, const D: usize> {
    points: &'a PointSet,
    facets: Vec<Facet<D>>,
    /// The places in `facets` that are free for reuse.
    vacant: Vec<usize>,
    /// Corners that may lie inside a face, because they met a coplanar facet.
    may_be_flat: Vec<bool>,
}

/// The hull's vertices, ascending, or `None` if it has too many facets. `simplex` is
/// full-dimensional, and each of its corners is the first copy of its point.
pub(super) fn vertices<const D: usize>(points: &PointSet, simplex: &[usize]) -> Option<Vec<usize>> {
    let hull = Quickhull::<D>::of(points, simplex)?;
    let mut facets =
        hull.facets.iter().filter(|facet| facet.is_live).map(|facet| &facet.corners[..]);
    Some(extreme_corners(points, &mut facets, &hull.may_be_flat))
}

/// The edges of the triangulated boundary, in both directions and with repeats.
pub(super) fn edges<const D: usize>(points: &PointSet, simplex: &[usize]) -> Option<Vec<[u32; 2]>> {
    let facets =
        Quickhull::<D>::of(points, simplex)?.facets.into_iter().filter(|facet| facet.is_live);
    let pairs = |corners: [u32; D]| corners.into_iter().flat_map(move |a| corners.map(|b| [a, b]));
    let all = facets.flat_map(|facet| pairs(facet.corners.map(|corner| corner as u32)));
    Some(all.filter(|[a, b]| a != b).collect())
}

impl<'a, const D: usize> Quickhull<'a, D> {
    fn of(points: &'a PointSet, simplex: &[usize]) -> Option<Self> {
        let may_be_flat = vec![false; points.len()];
        let mut hull = Self { points, facets: Vec::new(), vacant: Vec::new(), may_be_flat };
        let mut pending = hull.start(simplex);
        let mut budget = MAX_FACETS_PER_POINT * points.len();
        while let Some(facet) = pending.pop() {
            checkpoint();
            if let Some(apex) = hull.furthest_outside(facet) {
                let cone = hull.insert(apex, facet);
                budget = budget.checked_sub(cone.len())?;
                pending.extend(cone.iter().filter(|&&new| !hull.facets[new].outside.is_empty()));
            }
        }
        Some(hull)
    }

    fn start(&mut self, simplex: &[usize]) -> Vec<usize> {
        for opposite in 0..=D {
            let mut others: [usize; D] = std::array::from_fn(|i| i + usize::from(i >= opposite));
            let corners = others.map(|other| simplex[other]);
            if SpannedPlane::new(self.points, &corners).side(simplex[opposite]).is_gt() {
                others.swap(0, 1);
            }
            self.add(others.map(|other| simplex[other]), others);
        }
        let facets: Vec<usize> = (0..=D).collect();
        self.distribute(0..self.points.len(), &facets);
        facets
    }

    fn add(&mut self, corners: [usize; D], neighbours: [usize; D]) -> usize {
        let form = LinearForm::through(self.points, &corners, D);
        let (outside, tested) = (Vec::new(), (usize::MAX, Ordering::Less));
        let facet = Facet {
            corners,
            neighbours,
            form,
            exact: OnceCell::new(),
            outside,
            tested,
            is_live: true,
        };
        match self.vacant.pop() {
            Some(slot) => {
                self.facets[slot] = facet;
                slot
            }
            None => {
                self.facets.push(facet);
                self.facets.len() - 1
            }
        }
    }

    #[inline]
    fn height(&self, facet: usize, point: usize) -> (f64, f64) {
        let Facet { corners, form, .. } = &self.facets[facet];
        form.at(&self.points.scaled(corners[0])[..D], &self.points.scaled(point)[..D])
    }

    #[inline]
    fn side(&self, facet: usize, point: usize) -> Ordering {
        let (height, error) = self.height(facet, point);
        exact::certain_sign(height, error).unwrap_or_else(|| {
            let Facet { corners, exact, .. } = &self.facets[facet];
            close_side(self.points, corners, exact, point, height)
        })
    }

    /// Hands each point to the first of the facets that it lies strictly outside.
    fn distribute(&mut self, points: impl Iterator<Item = usize>, facets: &[usize]) {
        for point in points {
            if let Some(&facet) = facets.iter().find(|&&facet| self.side(facet, point).is_gt()) {
                self.facets[facet].outside.push(point);
            }
        }
    }

    fn furthest_outside(&self, facet: usize) -> Option<usize> {
        let heights = self.facets[facet].outside.iter().map(|&p| (p, self.height(facet, p).0));
        // Copies of a point stay together and in order, so this takes the first.
        heights.rev().max_by(|a, b| a.1.total_cmp(&b.1)).map(|furthest| furthest.0)
    }

    /// Replaces the facets that `apex` sees by a cone over their horizon, and returns the cone.
    fn insert(&mut self, apex: usize, first_visible: usize) -> Vec<usize> {
        self.facets[first_visible].tested = (apex, Ordering::Greater);
        let mut visible = vec![first_visible];
        let mut cone = Vec::new();
        let mut searched = 0;
        while let Some(&facet) = visible.get(searched) {
            searched += 1;
            for (slot, neighbour) in self.facets[facet].neighbours.into_iter().enumerate() {
                if self.facets[neighbour].tested.0 != apex {
                    let side = self.side(neighbour, apex);
                    self.facets[neighbour].tested = (apex, side);
                    visible.extend(side.is_gt().then_some(neighbour));
                }
                if self.facets[neighbour].tested.1.is_le() {
                    cone.push(self.join_to_apex(facet, slot, apex));
                }
            }
        }
        self.link(&cone, apex);
        for facet in visible {
            let orphans = std::mem::take(&mut self.facets[facet].outside);
            self.distribute(orphans.into_iter().filter(|&orphan| orphan != apex), &cone);
            self.facets[facet].is_live = false;
            self.vacant.push(facet);
        }
        cone
    }

    /// Joins the ridge opposite one corner of a visible facet to the apex.
    fn join_to_apex(&mut self, visible: usize, slot: usize, apex: usize) -> usize {
        let Facet { mut corners, neighbours, .. } = self.facets[visible];
        let hidden = neighbours[slot];
        corners[slot] = apex;
        let new = self.add(corners, neighbours);
        let links = self.facets[hidden].neighbours.iter_mut();
        links.filter(|link| **link == visible).for_each(|link| *link = new);
        if self.facets[hidden].tested.1.is_eq() {
            corners.iter().for_each(|&corner| self.may_be_flat[corner] = true);
        }
        new
    }

    /// Makes neighbours of the cone's facets. Each ridge through the apex is in two of them.
    fn link(&mut self, cone: &[usize], apex: usize) {
        let mut ridges: Vec<(u128, usize, usize)> = Vec::with_capacity(cone.len() * D);
        for &facet in cone {
            let corners = self.facets[facet].corners;
            let mut sorted = corners;
            sorted.sort_unstable();
            for slot in (0..D).filter(|&slot| corners[slot] != apex) {
                let ridge = sorted.iter().filter(|&&corner| corner != corners[slot]);
                ridges.push((
                    ridge.fold(0, |key, &corner| key << 32 | corner as u128),
                    facet,
                    slot,
                ));
            }
        }
        sort_ridges(&mut ridges);
        for pair in ridges.chunks_exact(2) {
            self.facets[pair[0].1].neighbours[pair[0].2] = pair[1].1;
            self.facets[pair[1].1].neighbours[pair[1].2] = pair[0].1;
        }
    }
}

/// Sorts (ridge, facet, slot) by the ridge. It stands apart so that it is compiled once.
fn sort_ridges(ridges: &mut [(u128, usize, usize)]) {
    ridges.sort_unstable_by_key(|ridge| ridge.0);
}

/// Step 4: the corners of the facets, less those that the others enclose.
fn extreme_corners(
    points: &PointSet,
    facets: &mut dyn Iterator<Item = &[usize]>,
    may_be_flat: &[bool],
) -> Vec<usize> {
    let mut is_corner = vec![false; points.len()];
    let mut links: Vec<Vec<usize>> = vec![Vec::new(); points.len()];
    for corners in facets {
        for &corner in corners {
            is_corner[corner] = true;
            if may_be_flat[corner] {
                links[corner].extend(corners.iter().filter(|&&other| other != corner));
            }
        }
    }
    let is_extreme = |&corner: &usize| {
        let mut local = std::mem::take(&mut links[corner]);
        if local.is_empty() {
            return true;
        }
        // A corner inside a face is in the hull of the corners joined to it.
        local.sort_unstable();
        local.dedup();
        let others: Vec<usize> = (0..local.len()).collect();
        local.push(corner);
        !membership::encloses(&points.flattened(&local), &others, others.len())
    };
    (0..points.len()).filter(|&point| is_corner[point]).filter(is_extreme).collect()
}
