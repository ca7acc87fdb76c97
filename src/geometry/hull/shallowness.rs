//! Whether a set is k-shallow, at sizes where exact depth is out of reach.
//!
//! A halfspace with at most k points, a *light* one, proves all its points k-shallow at once.
//!
//! 1. If all the depths are affordable, compute them.
//! 2. Otherwise accept the hull's vertices, and take the other points from the centre outwards,
//!    since a central point is the likeliest to be deep.
//! 3. Look for a light halfspace that contains the point: first the one that faces away from the
//!    centre, then by a local search over pencils through the point.
//! 4. If none is found, compute that point's depth. If even that costs too much, try to prove it
//!    deep with k disjoint groups of points that each enclose it.
//!
//! A few points may hide many, as on Sheffer's set. So now and then the other points of a light
//! halfspace, or the furthest of one that is not light, are taken away, and the vertices of the remaining hull are accepted.

use rand::RngExt;

use super::depth::{depth_of, depths_within};
use super::membership;
use crate::geometry::{Frame, Pencil, PointSet, dot, hull_vertices, squared_distance};
use crate::support::{Stage, Stream, checkpoint, random, sorting};

/// Sweep events spent on each stage of the check: a few seconds.
const STEPS: f64 = 2e8;

/// Sweeps spent on one point, for each dimension.
const SWEEPS_PER_DIMENSION: usize = 60;

/// A hull costs about as much as so many light halfspaces. After one that proves fewer points than
/// that, the wait for the next doubles. The figure is an estimate.
const HALFSPACES_PER_HULL: usize = 16;

/// What [`shallowness`] could establish.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shallowness {
    /// Proved: every point lies in a closed halfspace with at most k points.
    Shallow,
    /// Proved: some point does not.
    Deep {
        /// The index of a point that is not shown to be shallow.
        point: usize,
        /// A lower bound on its depth, above k.
        depth: usize,
    },
    /// A search found no such halfspace for some point, but could not prove that there is none.
    Doubtful {
        /// The index of a point that is not shown to be shallow.
        point: usize,
        /// The fewest points found in a halfspace with it, above k.
        lightest: usize,
    },
    /// The most central points are k-shallow; the budget ran out before the rest.
    Unrefuted {
        /// How many points were proved k-shallow.
        proved: usize,
    },
}

/// Checks that every point has depth at most `k`: exactly for small sets, else by a bounded
/// search that starts from the most central points.
///
/// # Examples
///
/// ```
/// use kshallow::geometry::{PointSet, Shallowness, shallowness};
///
/// let square_and_centre = PointSet::new(2, vec![0., 0., 2., 0., 0., 2., 2., 2., 1., 1.])?;
/// assert_eq!(shallowness(&square_and_centre, 3), Shallowness::Shallow);
/// assert!(matches!(shallowness(&square_and_centre, 2), Shallowness::Deep { point: 4, .. }));
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn shallowness(points: &PointSet, k: usize) -> Shallowness {
    shallowness_at(points, k, 1.0)
}

/// Whether the points are k-shallow, with the steps of the search multiplied by `effort`.
pub(crate) fn shallowness_at(points: &PointSet, k: usize, effort: f64) -> Shallowness {
    let points = &points.conditioned();
    if let Some(depths) = depths_within(points, STEPS) {
        return match depths.into_iter().enumerate().max_by_key(|deepest| deepest.1) {
            Some((point, depth)) if depth > k => Shallowness::Deep { point, depth },
            _ => Shallowness::Shallow,
        };
    }
    by_search(points, k, STEPS * effort)
}

/// Steps 2 to 4, for a full-dimensional set in the plane or above.
fn by_search(points: &PointSet, k: usize, max_steps: f64) -> Shallowness {
    let frame = Frame::of(points);
    let mut proved = vec![false; points.len()];
    let copies = points.len() - points.sites().len();
    // A vertex of the others' hull shares a halfspace only with its copies and the hiding points.
    let accept_vertices = |hiding: &[usize], proved: &mut [bool]| {
        if hiding.len() + copies >= k || points.dimension() > 4 {
            return 0;
        }
        let mut others = points.indices();
        others.retain(|other| hiding.binary_search(other).is_err());
        let vertices = hull_vertices(&points.select(&others)).into_iter();
        vertices.filter(|&vertex| !std::mem::replace(&mut proved[others[vertex]], true)).count()
    };
    accept_vertices(&[], &mut proved);
    let (mut halfspaces, mut next_hull) = (0, HALFSPACES_PER_HULL);
    let remoteness: Vec<f64> = (0..points.len())
        .map(|point| dot(&frame.homogeneous(point), &frame.homogeneous(point)))
        .collect();
    let by_centrality =
        sorting::order(points.len(), &|a, b| remoteness[a].total_cmp(&remoteness[b]));

    let mut search = LightSideSearch { points, k, rng: random::stream(0, "shallowness"), steps: 0 };
    let stage = Stage::begin("checking shallowness", points.len() as f64);
    for point in by_centrality {
        stage.advance(1.0);
        if proved[point] {
            continue;
        }
        if search.steps as f64 > max_steps {
            return Shallowness::Unrefuted { proved: proved.iter().filter(|&&flag| flag).count() };
        }
        let halfspace = search.light_halfspace(&frame, point);
        if halfspace.len() <= k {
            halfspace.iter().for_each(|&member| proved[member] = true);
            halfspaces += 1;
            if halfspaces == next_hull {
                let hiding = sorting::distinct(halfspace.into_iter().filter(|&at| at != point));
                let has_paid = accept_vertices(&hiding, &mut proved) > HALFSPACES_PER_HULL;
                next_hull += if has_paid { 1 } else { next_hull };
            }
            continue;
        }
        // The search may end with a few neighbours too many beside the points that hide this one.
        let position = frame.homogeneous(point);
        let distance = |&other: &usize| squared_distance(&frame.homogeneous(other), &position);
        let mut hiding = halfspace.clone();
        sorting::sort_by(&mut hiding, |a, b| distance(b).total_cmp(&distance(a)));
        hiding.truncate(k.saturating_sub(copies + 1));
        accept_vertices(&sorting::distinct(hiding), &mut proved);
        search.steps += HALFSPACES_PER_HULL * points.len();
        if proved[point] {
            continue;
        }
        match depth_of(points, point, max_steps) {
            Some(depth) if depth <= k => {
                proved[point] = true;
                search.steps += max_steps as usize / 8;
            }
            Some(depth) => return Shallowness::Deep { point, depth },
            None if is_enclosed_k_times(points, point, k) => {
                return Shallowness::Deep { point, depth: k + 1 };
            }
            None => return Shallowness::Doubtful { point, lightest: halfspace.len() },
        }
    }
    Shallowness::Shallow
}

/// If k disjoint groups each enclose the point, every halfspace through it holds one of each.
fn is_enclosed_k_times(points: &PointSet, point: usize, k: usize) -> bool {
    let mut order = random::distinct(points.len(), points.len(), &mut random::stream(0, "groups"));
    order.retain(|&other| other != point);
    let size = (order.len() / k.max(1)).max(1);
    order.chunks(size).take(k).filter(|group| membership::encloses(points, group, point)).count()
        == k
}

struct LightSideSearch<'a> {
    points: &'a PointSet,
    k: usize,
    rng: Stream,
    steps: usize,
}

impl LightSideSearch<'_> {
    /// The members of the lightest halfspace found that contains the point.
    fn light_halfspace(&mut self, frame: &Frame, point: usize) -> Vec<usize> {
        let mut lightest = self.facing_outwards(frame, point);
        let d = self.points.dimension();
        let mut pencil = Pencil::default();
        let mut pivots = vec![point; d - 1];
        for sweep in 0..SWEEPS_PER_DIMENSION * d {
            if lightest.len() <= self.k || (d == 2 && sweep > 0) {
                break;
            }
            if sweep % (2 * d) == 0 {
                pivots[1..].fill_with(|| lightest[self.rng.random_range(0..lightest.len())]);
            }
            checkpoint();
            self.steps += self.points.len();
            if !pencil.sweep(self.points, &pivots) {
                continue;
            }
            let (count, passed) = pencil.lightest_side();
            let members = light_side(&pencil, d, count, passed, point);
            if members.len() < lightest.len() {
                lightest = members;
            }
            if d > 2 {
                let beside = (passed - self.rng.random_range(0..2)) % pencil.events.len();
                pivots[self.rng.random_range(1..d - 1)] = pencil.events[beside].point();
            }
        }
        lightest
    }

    /// The halfspace just short of the point that faces away from the centre.
    fn facing_outwards(&mut self, frame: &Frame, point: usize) -> Vec<usize> {
        // A pass without sorting costs about a quarter of a sweep.
        self.steps += self.points.len() / 4;
        let mut plane = frame.homogeneous(point);
        let d = frame.dimension();
        plane[d] = -dot(&plane[..d], &plane[..d]) * (1.0 - 1e-12);
        let sides = frame.exact_plane(&plane).sides(self.points);
        (0..sides.len()).filter(|&other| sides[point].is_lt() || sides[other].is_ge()).collect()
    }
}

/// The light side of the hyperplane after `passed` events, tilted to take in `point`.
fn light_side(pencil: &Pencil, d: usize, count: usize, passed: usize, point: usize) -> Vec<usize> {
    let side = |inside: bool| -> Vec<usize> {
        let events = pencil.events.iter().enumerate();
        let chosen =
            events.filter(|(at, event)| (event.starts_inside() == (*at >= passed)) == inside);
        chosen.map(|(_, event)| event.point()).collect()
    };
    let mut members =
        Some(side(true)).filter(|side| side.len() == count).unwrap_or_else(|| side(false));
    if pencil.axis.len() < d {
        members.push(point)
    } else {
        members.extend(&pencil.axis)
    }
    members
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::families::{Family, Parameters};
    use crate::geometry::depths;

    /// Small budgets reach every kind of answer on sets whose true depths are affordable.
    #[test]
    fn the_search_never_contradicts_exact_depth() {
        let mut kinds = std::collections::HashSet::new();
        for name in ["grid", "cube", "shell", "paraboloid-grid", "sheets"] {
            for (n, d, repeats) in [(60, 2, 0), (50, 2, 20), (40, 3, 0), (27, 3, 9), (20, 5, 2)] {
                let set = Family::named(name).unwrap().generate(&Parameters::new(n, d), 1).unwrap();
                let points = set.points.select(&(0..n).chain(0..repeats).collect::<Vec<_>>());
                let depths = depths(&points).unwrap();
                let deepest = *depths.iter().max().unwrap();
                for (k, steps) in (0..=deepest + 1).flat_map(|k| [(k, 20.0), (k, 1e3), (k, 1e6)]) {
                    let answer = by_search(&points, k, steps);
                    let holds = match answer {
                        Shallowness::Shallow => deepest <= k,
                        Shallowness::Deep { point, depth } => k < depth && depth <= depths[point],
                        Shallowness::Doubtful { point, lightest } => depths[point] <= lightest,
                        Shallowness::Unrefuted { proved } => {
                            proved <= depths.iter().filter(|&&depth| depth <= k).count()
                        }
                    };
                    assert!(holds, "{name}, n = {n}, d = {d}, k = {k}: {answer:?}");
                    kinds.insert(std::mem::discriminant(&answer));
                }
            }
        }
        assert_eq!(kinds.len(), 4);
    }
}
