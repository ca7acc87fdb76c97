//! The outline of a build where the ranges are listed: on a set system, or on so few points that
//! every subset which a halfspace cuts off can be. Every score is then exact.
//!
//! 1. Make the starting structures: one by recursive bisection, and a few greedily.
//! 2. Run the local search of `crossing/` from the best of them, with all the ranges as test set.
//!
//! A greedy start grows the classes one by one:
//!
//! 1. Begin a class with a random free element.
//! 2. Add the free element for which the ranges that would newly cross the class weigh least.
//! 3. Multiply the weights of those ranges. Go to step 2, or to step 1 once the class is full.

use rand::RngExt;

use super::bisection::by_ranges;
use super::crossing;
use super::group_list::{GroupList, Grouping, boundary};
use super::kernels::Elements;
use crate::structure::{BitMatrix, SetSystem, ones};
use crate::support::{Stream, checkpoint};

/// How often a greedy start doubles a weight for each standard deviation of a crossing. Gentle weights suit
/// geometric ranges, and steep ones the neighbourhoods of a graph. Set by trial; halved or doubled: +1 %,
/// +1 % (partition of ranges).
const DOUBLINGS: [f64; 4] = [4.0, 8.0, 12.0, 16.0];

/// The best of `starts`, of step 1, and of a search at each of the `efforts`.
pub(super) fn groups(
    system: &SetSystem,
    grouping: Grouping,
    mut starts: Vec<GroupList>,
    efforts: &[f64],
    rng: &mut Stream,
) -> GroupList {
    let elements = &Elements::of(system);
    let n = elements.len();
    let count = if let Grouping::Classes { k } = grouping { n / k } else { (n / 2).max(1) };
    let order = by_ranges::of_elements(elements, count, rng).members;
    let bisected = grouping.along(order.clone());
    if bisected.len() < 2 || bisected.len() == n || elements.range_count() == 0 {
        return bisected;
    }
    let crossing =
        |groups: &GroupList| elements.crossings(groups.iter()).into_iter().fold(0, i32::max);
    let deviation = f64::from(crossing(&bisected).max(9)).sqrt();
    for doublings in DOUBLINGS {
        let growth = libm::exp2(doublings / deviation);
        let grown = classes(system, elements, &order, count, growth, rng);
        starts.extend(grown.map(|classes| grouping.along(classes.members)));
    }
    let better = |best: GroupList, other: GroupList| {
        if crossing(&other) < crossing(&best) { other } else { best }
    };
    let start = starts.into_iter().fold(bisected, better);
    let run = |&effort: &f64| {
        crossing::search_on_ranges(elements, grouping, start.clone(), effort, &mut rng.clone())
    };
    efforts.iter().map(run).fold(start.clone(), better)
}

/// The steps that all the classes may take together. It is set by the time that they take.
const STEPS: f64 = 4e8;

/// A wider choice than this would only take longer, as with very few ranges it could.
const MAX_WINDOW: usize = 4096;

/// `count` classes, or `None` if they would take too long. A class draws on a window of `order`, in
/// which similar elements are close. A crossing multiplies a weight by `growth`.
fn classes(
    system: &SetSystem,
    elements: &Elements,
    order: &[u32],
    count: usize,
    growth: f64,
    rng: &mut Stream,
) -> Option<GroupList> {
    let n = order.len();
    let size = n.div_ceil(count);
    let steps_for = |range: usize| {
        let inside: u32 = system.incidence().row(range).iter().map(|word| word.count_ones()).sum();
        let share = f64::from(inside) / system.element_count() as f64;
        let share = share.min(1.0 - share);
        (size as f64 * share).min(1.0) * (share + 1.0 / 64.0)
    };
    let steps = size as f64 + (0..system.range_count()).map(steps_for).sum::<f64>();
    let window = (STEPS * (n as f64 / 16384.0).max(1.0) / (count as f64 * steps)) as usize;
    if window < n.min(8 * size) {
        return None;
    }
    let window = window.min(MAX_WINDOW.max(8 * size));
    let mut weights = vec![1.0; system.range_count()];
    let (mut members, mut free, mut class) = (Vec::new(), Vec::new(), 0);
    while class < count {
        let next = members.len() + free.len();
        free.extend(&order[next..n.min(members.len() + window)]);
        let is_last = members.len() + free.len() == n;
        let end = if is_last { count } else { class + free.len() / 2 / size };
        let mut pool = Pool::new(elements, free, &mut weights, growth);
        for class in class..end {
            checkpoint();
            pool.grow(boundary(n, count, class + 1) - members.len(), &mut members, rng);
        }
        (class, free) = (end, pool.into_free());
    }
    Some(GroupList::even(members, count))
}

/// Some elements to choose from.
struct Pool<'a> {
    elements: &'a Elements,
    members: Vec<u32>,
    /// For each range, a bit for each member that it holds.
    ranges: BitMatrix,
    /// A bit for each range that holds most members. Its complement is quicker to go through.
    is_large: Vec<u64>,
    /// A bit for each member that is in no class.
    free: Vec<u64>,
    weights: &'a mut [f64],
    growth: f64,
    /// For each free member, the weight of the ranges on whose smaller side it is. Else infinite.
    loads: Vec<f64>,
}

impl<'a> Pool<'a> {
    fn new(elements: &'a Elements, members: Vec<u32>, weights: &'a mut [f64], growth: f64) -> Self {
        let (ranges, size) = (elements.sides.transpose_of(&members), members.len());
        let mut is_large = vec![0; ranges.rows().div_ceil(64)];
        for range in 0..ranges.rows() {
            let inside: u32 = ranges.row(range).iter().map(|word| word.count_ones()).sum();
            is_large[range / 64] |= u64::from(2 * inside as usize > size) << (range % 64);
        }
        let mut free = Vec::new();
        (0..size).for_each(|member| crate::structure::bit_matrix::insert(&mut free, member));
        let mut pool =
            Self { elements, members, ranges, is_large, free, weights, growth, loads: Vec::new() };
        let mut loads = vec![0.0; size];
        for (range, weight) in pool.weights.iter().enumerate() {
            pool.smaller_side(range).for_each(|member| loads[member] += weight);
        }
        pool.loads = loads;
        pool
    }

    /// The free members on a range's smaller side.
    fn smaller_side(&self, range: usize) -> impl Iterator<Item = usize> {
        let flip = (self.is_large[range / 64] >> (range % 64) & 1).wrapping_neg();
        ones(
            self.ranges
                .row(range)
                .iter()
                .zip(&self.free)
                .map(move |(word, free)| (word ^ flip) & free),
        )
    }

    /// Appends a class of this size to `chosen`.
    fn grow(&mut self, size: usize, chosen: &mut Vec<u32>, rng: &mut Stream) {
        let free: Vec<usize> = ones(self.free.iter().copied()).collect();
        let mut next = free[rng.random_range(0..free.len())];
        let first = self.elements.row(self.members[next]);
        let around_first: Vec<u64> = first.iter().zip(&self.is_large).map(|(a, b)| a ^ b).collect();
        // Up to a constant, the weight of the ranges that each member would make cross the class.
        let mut loads = std::mem::take(&mut self.loads);
        let mut costs = loads.clone();
        for range in ones(around_first.iter().copied()) {
            let weight = self.weights[range];
            self.smaller_side(range).for_each(|member| costs[member] -= 2.0 * weight);
        }
        let mut crossed = vec![0; first.len()];
        for _ in 0..size {
            chosen.push(self.members[next]);
            self.free[next / 64] ^= 1 << (next % 64);
            (costs[next], loads[next]) = (f64::INFINITY, f64::INFINITY);
            let sides = self.elements.row(self.members[next]).iter().zip(first);
            let newly_crossed = sides.zip(&mut crossed).map(|((a, b), crossed)| {
                let new = (a ^ b) & !*crossed;
                *crossed |= new;
                new
            });
            for range in ones(newly_crossed) {
                let weight = self.weights[range];
                let holds_first = around_first[range / 64] >> (range % 64) & 1 == 1;
                let (change, rise) =
                    (if holds_first { weight } else { -weight }, weight * (self.growth - 1.0));
                self.smaller_side(range).for_each(|member| {
                    costs[member] += change;
                    loads[member] += rise;
                });
                self.weights[range] += rise;
            }
            let mut least = f64::INFINITY;
            for &member in &free {
                if costs[member] < least {
                    (least, next) = (costs[member], member);
                }
            }
        }
        self.loads = loads;
    }

    fn into_free(self) -> Vec<u32> {
        ones(self.free).map(|member| self.members[member]).collect()
    }
}
