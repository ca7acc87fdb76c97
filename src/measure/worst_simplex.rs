//! A search for the simplex in which a sample's relative error is largest (Proposition 2.3).
//!
//! A simplex is kept as its barycentric coordinates λ₀, …, λ_d: affine functions whose sum is 1,
//! and none of which is negative in the simplex. One climb goes like this:
//!
//! 1. Put a random simplex with about pn points around a random point, or around a draw.
//! 2. Take a facet j and a random combination g = Σ gᵢλᵢ of the others. As u varies, the facet
//!    λⱼ − u g = 0 turns about an axis. The simplex stays bounded while every 1 + u gᵢ is positive,
//!    and those are the factors that make the sum 1 again.
//! 3. Sort the values of u at which a point enters or leaves, and find the error between each two.
//! 4. Move to one of those positions, the better ones more likely. Go to step 2, at a lower
//!    temperature.
//!
//! The best simplex is then checked to be bounded, and recounted, in exact arithmetic. The result
//! is a lower bound.
//!
//! It is well short of the truth. In d = 3, eight times the climbs raise ε by 17 % for 128 draws and by 10 % for
//! 1,024, so the shortfall does not seem to grow with the sample.

use dashu_int::IBig;
use rand::RngExt;

use super::tally::draws::repeats;
use crate::error::{Error, Result};
use crate::geometry::{Frame, PointSet, add_multiple, centroid, dot, dual_basis};
use crate::support::{Stream, parallel, random, select_by, sorting};

/// How often a climb visits each facet, and how often it then turns it.
const ROUNDS: usize = 30;
const TURNS: usize = 4;

/// The first and the last temperature, in units of the error that one draw makes.
const HOT: f64 = 0.5;
const COLD: f64 = 0.1;

/// One turn changes no barycentric coordinate by more than this share.
const LARGEST_TURN: f64 = 0.75;

/// Points that enter closer together than this are not parted: rounding may have ordered them.
const NARROWEST_GAP: f64 = 1e-9;

/// The largest |x − s| / max(x, p) found in a closed simplex, where x and s are its shares of the
/// points and of the draws. About 1/p disjoint simplices hold pn points each, and the search makes
/// `climbs` climbs for each of them, so that it looks equally closely at every p.
pub(crate) fn worst_simplex(
    points: &PointSet,
    draws: &[usize],
    p: f64,
    climbs: usize,
    seed: u64,
) -> Result<f64> {
    let (frame, d) = (Frame::of(points), points.dimension());
    if frame.dimension() < d {
        let name = "for simplices, the dimension that the points span";
        return Err(Error::out_of_range(name, d.to_string(), frame.dimension()));
    }
    let search = SimplexSearch { frame, draws, repeats: repeats(points.len(), draws), p };
    let climb = |index: usize| search.climb(&mut random::substream(seed, "worst simplex", index));
    let mut peaks = parallel::map(0..(climbs as f64 / p).ceil() as usize, climb);
    sorting::sort_by(&mut peaks, |a, b| b.0.total_cmp(&a.0));
    let mut worst = 0.0;
    for (claimed, facets) in peaks {
        if claimed > worst {
            worst = search.recount(points, &facets).unwrap_or(0.0).max(worst);
        }
    }
    Ok(worst)
}

/// The barycentric coordinates of a simplex, each as a hyperplane of the frame.
type Facets = Vec<Vec<f64>>;

struct SimplexSearch<'a> {
    frame: Frame<'a>,
    draws: &'a [usize],
    /// How often each point was drawn.
    repeats: Vec<usize>,
    p: f64,
}

/// The points that all facets but one admit.
struct Admitted {
    /// For each facet, its barycentric coordinate at each of these points.
    heights: Vec<Vec<f64>>,
    repeats: Vec<f64>,
}

impl SimplexSearch<'_> {
    /// The relative error in a range with so many points and draws.
    fn error(&self, points: f64, draws: f64) -> f64 {
        let (n, m) = (self.repeats.len() as f64, self.draws.len() as f64);
        (points * m - draws * n).abs() / (m * points.max(self.p * n))
    }

    /// The exact error in a simplex. `None` if rounding has left it flat or unbounded.
    fn recount(&self, points: &PointSet, facets: &Facets) -> Option<f64> {
        let planes: Vec<_> = facets.iter().map(|facet| self.frame.exact_plane(facet)).collect();
        let rows: Vec<_> = planes.iter().map(|plane| plane.in_true_units(points)).collect();
        let is_finite = |vertex: &Vec<IBig>| vertex[points.dimension()] > IBig::ZERO;
        let holds = |&point: &usize| planes.iter().all(|plane| plane.side(points, point).is_ge());
        let inside: Vec<usize> = (0..points.len()).filter(holds).collect();
        let drawn: usize = inside.iter().map(|&point| self.repeats[point]).sum();
        let is_bounded = dual_basis(&rows)?.iter().all(is_finite);
        is_bounded.then(|| self.error(inside.len() as f64, drawn as f64))
    }

    /// The largest error on one climb, and its simplex.
    fn climb(&self, rng: &mut Stream) -> (f64, Facets) {
        let mut facets = self.start(rng);
        let (mut best, mut heights) = ((0.0, facets.clone()), Vec::new());
        // For each point, a bit for each facet that it lies outside of.
        let mut outside = vec![0_u16; self.repeats.len()];
        let mut mark = |outside: &mut [u16], facets: &Facets, facet: usize| {
            self.frame.heights(&facets[facet], &mut heights);
            for (bits, &height) in outside.iter_mut().zip(&heights) {
                *bits = *bits & !(1 << facet) | u16::from(height < 0.0) << facet;
            }
        };
        (0..facets.len()).for_each(|facet| mark(&mut outside, &facets, facet));
        let one_draw = 1.0 / (self.p * self.draws.len() as f64);
        for round in 0..ROUNDS {
            let temperature = one_draw * (HOT + (COLD - HOT) * round as f64 / ROUNDS as f64);
            for facet in 0..facets.len() {
                let mut admitted = self.admitted(&facets, &outside, facet);
                for _ in 0..TURNS {
                    let error = self.turn(&mut facets, &mut admitted, facet, temperature, rng);
                    if error > best.0 {
                        best = (error, facets.clone());
                    }
                }
                mark(&mut outside, &facets, facet);
            }
        }
        best
    }

    /// Step 1. The normals add up to zero, so the simplex is bounded.
    fn start(&self, rng: &mut Stream) -> Facets {
        let (n, d) = (self.repeats.len(), self.frame.dimension());
        let drawn = self.draws[rng.random_range(0..self.draws.len())];
        let centre =
            self.frame.homogeneous(if rng.random() { drawn } else { rng.random_range(0..n) });
        let mut facets: Facets = (0..=d).map(|_| random::direction(d, rng)).collect();
        let mean = centroid(&facets);
        // How far the facets must move out from the centre to admit each point.
        let (mut distances, mut heights) = (vec![NARROWEST_GAP; n], Vec::new());
        for facet in &mut facets {
            add_multiple(facet, -1.0, &mean);
            facet.push(-dot(facet, &centre));
            self.frame.heights(facet, &mut heights);
            distances.iter_mut().zip(&heights).for_each(|(far, height)| *far = far.max(-height));
        }
        let distance = *select_by(&mut distances, (self.p * n as f64) as usize, f64::total_cmp);
        for facet in &mut facets {
            facet[d] += distance;
            facet.iter_mut().for_each(|x| *x /= distance * (d + 1) as f64);
        }
        facets
    }

    fn admitted(&self, facets: &Facets, outside: &[u16], but: usize) -> Admitted {
        let members: Vec<usize> =
            (0..outside.len()).filter(|&at| outside[at] & !(1 << but) == 0).collect();
        let of_members = |column: &Vec<f64>| members.iter().map(|&at| column[at]).collect();
        let columns: Vec<Vec<f64>> = self.frame.columns().iter().map(of_members).collect();
        let heights = |facet: &Vec<f64>| {
            let mut heights = vec![facet[columns.len()]; members.len()];
            columns
                .iter()
                .zip(facet)
                .for_each(|(column, &x)| add_multiple(&mut heights, x, column));
            heights
        };
        let repeats = members.iter().map(|&at| self.repeats[at] as f64).collect();
        Admitted { heights: facets.iter().map(heights).collect(), repeats }
    }

    /// Steps 2 to 4. Returns the error in the new simplex.
    fn turn(
        &self,
        facets: &mut Facets,
        admitted: &mut Admitted,
        facet: usize,
        temperature: f64,
        rng: &mut Stream,
    ) -> f64 {
        // 2. The combination g, scaled so that u runs from −1 to 1.
        let factor =
            |other| if other == facet { 0.0 } else { rng.random_range(-1.0..1.0) * LARGEST_TURN };
        let factors: Vec<f64> = (0..facets.len()).map(factor).collect();
        let combination = |rows: &[Vec<f64>]| {
            let mut sum = vec![0.0; rows[0].len()];
            rows.iter().zip(&factors).for_each(|(row, &g)| add_multiple(&mut sum, g, row));
            sum
        };
        let slopes = combination(&admitted.heights);
        // 3. The points and draws inside at u = −1, and each change from there on.
        let (mut points, mut draws, mut changes) = (0.0, 0.0, vec![(1.0, 0.0, 0.0)]);
        for ((&height, &slope), &repeats) in
            admitted.heights[facet].iter().zip(&slopes).zip(&admitted.repeats)
        {
            let is_inside = f64::from(height + slope >= 0.0);
            (points, draws) = (points + is_inside, draws + is_inside * repeats);
            if height.abs() < slope.abs() {
                changes.push((height / slope, -slope.signum(), -slope.signum() * repeats));
            }
        }
        changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut positions, mut from) = (Vec::with_capacity(changes.len()), -1.0_f64);
        for (to, more_points, more_draws) in changes {
            if to - from > NARROWEST_GAP {
                positions.push((self.error(points, draws), from.midpoint(to)));
            }
            (from, points, draws) = (to, points + more_points, draws + more_draws);
        }
        // 4. The move. Each position is taken with probability in proportion to e^(error/T).
        let peak = positions.iter().fold(0.0, |peak, position| position.0.max(peak));
        positions.retain(|position| position.0 > peak - 8.0 * temperature);
        let odds: Vec<f64> =
            positions.iter().map(|at| libm::exp((at.0 - peak) / temperature)).collect();
        let mut rest = rng.random::<f64>() * odds.iter().sum::<f64>();
        let chosen = odds.iter().position(|odds| {
            rest -= odds;
            rest < 0.0
        });
        let (error, u) = positions[chosen.unwrap_or(0)];
        let g = combination(facets);
        for (rows, g) in [(facets, g), (&mut admitted.heights, slopes)] {
            add_multiple(&mut rows[facet], -u, &g);
            for (row, factor) in rows.iter_mut().zip(&factors) {
                row.iter_mut().for_each(|x| *x *= 1.0 + u * factor);
            }
        }
        error
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The subsets, as masks, that halfspaces cut from integer points in general position.
    fn halfspace_subsets(points: &[Vec<i128>]) -> Vec<usize> {
        fn determinant(rows: &[Vec<i128>]) -> i128 {
            let Some((first, rest)) = rows.split_first() else { return 1 };
            let minor = |at: usize| {
                rest.iter().map(|row| [&row[..at], &row[at + 1..]].concat()).collect::<Vec<_>>()
            };
            (0..first.len()).rev().fold(0, |sum, at| first[at] * determinant(&minor(at)) - sum)
        }
        let (n, d) = (points.len(), points[0].len());
        let row = |at: usize| [&points[at][..], &[1]].concat();
        let mut subsets = Vec::new();
        for pivots in (0..1_usize << n).filter(|mask| mask.count_ones() as usize == d) {
            let rows: Vec<_> = (0..n).filter(|at| pivots >> at & 1 == 1).map(row).collect();
            let is_above = |&at: &usize| determinant(&[&rows[..], &[row(at)]].concat()) > 0;
            let above: usize = (0..n).filter(is_above).map(|at| 1 << at).sum();
            for on in (0..=pivots).filter(|on| on & !pivots == 0) {
                subsets.extend([above | on, (1 << n) - 1 - (above | on)]);
            }
        }
        sorting::distinct(subsets)
    }

    /// Every simplex is an intersection of d + 1 halfspaces. A few of those are unbounded, so the
    /// enumeration is an upper bound, and the search is right wherever it reaches that.
    #[test]
    fn the_search_meets_the_enumeration_and_never_passes_it() {
        for (d, n) in [(2, 16), (3, 14), (4, 12)] {
            let (mut met, mut beyond_halfspaces) = (0, 0);
            for seed in 0..20 {
                let mut rng = random::substream(seed, "test", d);
                // Near a sphere for odd seeds, and inside it for even ones.
                let mut point = |_| -> Vec<i128> {
                    let radius = if seed % 2 == 1 { 1e5 } else { rng.random_range(1e4..1e5) };
                    random::direction(d, &mut rng).iter().map(|x| (x * radius) as i128).collect()
                };
                let integers: Vec<_> = (0..n).map(&mut point).collect();
                let draws: Vec<usize> = (0..n).map(|_| rng.random_range(0..n)).collect();
                let error = |&subset: &usize| {
                    let x = subset.count_ones() as f64 / n as f64;
                    let s =
                        draws.iter().filter(|&at| subset >> at & 1 == 1).count() as f64 / n as f64;
                    (x - s).abs() / x.max(0.4)
                };
                let halfspaces = halfspace_subsets(&integers);
                let mut ranges = halfspaces.clone();
                for _ in 0..d {
                    let mut is_range = vec![false; 1 << n];
                    for range in &ranges {
                        halfspaces.iter().for_each(|half| is_range[range & half] = true);
                    }
                    ranges = (0..1 << n).filter(|&subset| is_range[subset]).collect();
                }
                let [in_halfspaces, most] =
                    [halfspaces, ranges].map(|all| all.iter().map(error).fold(0.0, f64::max));
                let coordinates = integers.concat().iter().map(|&x| x as f64).collect();
                let points = PointSet::new(d, coordinates).unwrap();
                let found = worst_simplex(&points, &draws, 0.4, 40, seed).unwrap();
                assert!(found < most + 1e-12, "d = {d}, seed {seed}: {found} > {most}");
                met += usize::from(found > most - 1e-12);
                beyond_halfspaces += usize::from(found > in_halfspaces + 1e-12);
            }
            println!("d = {d}: {met} met, {beyond_halfspaces} beyond halfspaces");
            assert!(met >= 18 && beyond_halfspaces >= 5, "d = {d}: {met}, {beyond_halfspaces}");
        }
    }

    #[test]
    fn the_recount_refuses_an_unbounded_range() {
        let square = PointSet::new(2, vec![0., 0., 1., 0., 1., 1., 0., 1.]).unwrap();
        let (frame, repeats) = (Frame::of(&square), vec![1, 0, 0, 0]);
        let search = SimplexSearch { frame, draws: &[0], repeats, p: 0.5 };
        let with = |third| vec![vec![1., 0., 9.], vec![0., 1., 9.], third];
        assert_eq!(search.recount(&square, &with(vec![-1., -1., 9.])), Some(0.0));
        assert_eq!(search.recount(&square, &with(vec![1., 1., 9.])), None);
    }

    #[test]
    fn points_on_a_line_are_refused() {
        let line = PointSet::new(2, vec![0., 0., 1., 1., 2., 2., 3., 3.]).unwrap();
        assert!(worst_simplex(&line, &[0, 1], 0.5, 1, 1).is_err());
    }
}
