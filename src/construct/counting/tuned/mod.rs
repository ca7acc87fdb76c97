//! The tuned counter: a wide tree of tilted boxes, whose leaves hold 16-bit coordinates.
//!
//! A box is a centre and d arms: its points are `centre + Σ uᵢ armᵢ` with each uᵢ from −1 to 1. The
//! products of a query's normal with the arms give the box's radius, and are also the query's
//! coefficients in the coordinates u. A leaf stores only those, rounded. Every rounding has a
//! proved bound, and a point within it is decided exactly.

mod build;
mod metric;
mod orientation;

use multiversion::multiversion;
use smallvec::SmallVec;

use super::query::Query;
use super::tally::Tally;
use super::{CountingAlgorithm, Index, in_dimension};

pub(super) const TUNED: CountingAlgorithm = CountingAlgorithm::in_any_dimension(
    "tuned",
    "a wide tree of tilted boxes with 16-bit leaves; the quickest",
    |points, _| Ok(in_dimension!(BoxTree::new(points))),
);

/// The boxes of a node.
const WIDTH: usize = 8;

/// The points of a leaf. Testing them takes about as long as testing a node. At most 255, since
/// they are counted in a byte.
const LEAF: usize = 128;

/// What stands for u = 1 in a leaf.
const FULL_SCALE: f64 = i16::MAX as f64;

/// One number for each box of a node.
type Lanes = [f64; WIDTH];

#[repr(align(64))]
struct Node<const D: usize> {
    centres: [Lanes; D],
    /// By arm, then by axis.
    arms: [[Lanes; D]; D],
    /// For each axis, how far a point may be from where its u puts it, with the rounding of a
    /// query's products.
    slack: [f64; D],
}

/// By arm, then by point. Zeros fill a short leaf.
#[repr(align(64))]
struct Leaf<const D: usize>([[i16; LEAF]; D]);

/// The tree is full but for its last path: box j of node i is node `WIDTH × i + j` one level down.
struct BoxTree<const D: usize> {
    /// From the leaves' parents up to the root.
    levels: Vec<Vec<Node<D>>>,
    leaves: Vec<Leaf<D>>,
    order: Vec<u32>,
}

/// The points in a full box of a node on this level.
const fn capacity(level: usize) -> usize {
    LEAF << (WIDTH.ilog2() as usize * level)
}

impl<const D: usize> Index for BoxTree<D> {
    fn search(&self, query: &Query, tally: &mut Tally) {
        descend(self, query, tally);
    }

    fn bytes(&self) -> usize {
        let nodes: usize = self.levels.iter().map(|nodes| size_of_val(&nodes[..])).sum();
        nodes + size_of_val(&self.leaves[..]) + size_of_val(&self.order[..])
    }
}

/// A query as a node's boxes see it.
struct View<const D: usize> {
    heights: Lanes,
    /// The rise along each arm.
    slopes: [Lanes; D],
    /// No point of a box is further than this from its centre's height. It includes `error`.
    radii: Lanes,
    error: f64,
}

impl<const D: usize> Node<D> {
    #[inline(always)]
    fn view(&self, query: &Query) -> View<D> {
        let normal = query.normal::<D>();
        let error =
            (0..D).fold(query.least_error(), |sum, i| sum + normal[i].abs() * self.slack[i]);
        let mut view = View {
            heights: [query.constant; WIDTH],
            slopes: [[0.0; WIDTH]; D],
            radii: [error; WIDTH],
            error,
        };
        add_products(&mut view.heights, &normal, &self.centres);
        for (slopes, arm) in view.slopes.iter_mut().zip(&self.arms) {
            add_products(slopes, &normal, arm);
            view.radii.iter_mut().zip(slopes).for_each(|(radius, slope)| *radius += slope.abs());
        }
        view
    }
}

#[inline(always)]
fn add_products<const D: usize>(sums: &mut Lanes, normal: &[f64; D], vectors: &[Lanes; D]) {
    for (factor, lanes) in normal.iter().zip(vectors) {
        sums.iter_mut().zip(lanes).for_each(|(sum, lane)| *sum += factor * lane);
    }
}

impl<const D: usize> View<D> {
    /// A bit for each box that lies inside, and for each that does not lie outside.
    #[inline(always)]
    fn masks(&self) -> (u32, u32) {
        let (mut inside, mut met) = (0, 0);
        for lane in 0..WIDTH {
            inside |= u32::from(self.heights[lane] < -self.radii[lane]) << lane;
            met |= u32::from(self.heights[lane] <= self.radii[lane]) << lane;
        }
        (inside, met)
    }

    /// The query in the 16-bit coordinates of a box that it crosses.
    #[inline(always)]
    fn ramp(&self, lane: usize) -> Ramp<D> {
        // A product keeps its top 16 bits, which lowers it by 0 to 1: by 1/2, give or take 1/2.
        // Its slope's rounding adds 1/4, the points' rounding 1/4 in all, and a limit's own 1/2.
        let (drop, blur) = (0.5 * D as f64, 0.75 * D as f64 + 0.76);
        let scale = FULL_SCALE / self.radii[lane];
        let per_height = scale * (FULL_SCALE / 65536.0);
        let (level, margin) =
            (-self.heights[lane] * per_height - drop, self.error * per_height + blur);
        Ramp {
            slopes: std::array::from_fn(|arm| nearest(self.slopes[arm][lane] * scale)),
            low: nearest((level - margin + 1.0).max(-FULL_SCALE)),
            high: nearest((level + margin - 1.0).min(FULL_SCALE)),
        }
    }
}

/// Rounds a number that fits. Adding 1.5 × 2⁵² leaves the integer in the last bits.
#[inline(always)]
fn nearest(value: f64) -> i16 {
    (value + (3_u64 << 51) as f64).to_bits() as i16
}

/// A point is inside if its height is below `low`, and outside if it is above `high`.
struct Ramp<const D: usize> {
    slopes: [i16; D],
    low: i16,
    high: i16,
}

impl<const D: usize> Leaf<D> {
    #[inline(always)]
    fn test(&self, ramp: &Ramp<D>, members: &[u32], query: &Query, tally: &mut Tally) {
        let height = |at: usize| {
            let term =
                |arm: usize| (i32::from(ramp.slopes[arm]) * i32::from(self.0[arm][at])) >> 16;
            (0..D).fold(0_i16, |sum, arm| sum.wrapping_add(term(arm) as i16))
        };
        // Both counts share one sum, a byte each, so that the lanes are added up only once.
        let mut both = 0_u16;
        for height in (0..LEAF).map(height) {
            let flags = u16::from(height < ramp.low) | u16::from(height > ramp.high) << 8;
            both = both.wrapping_add(flags);
        }
        let [below, above] = both.to_le_bytes().map(usize::from);
        let filling = if ramp.low > 0 { LEAF - members.len() } else { 0 };
        let counts = (below - filling, LEAF - below - above);
        let heights = || std::array::from_fn::<_, LEAF, _>(height);
        tally.add_leaf(query, members, heights, (ramp.low, ramp.high), counts);
    }
}

#[inline(always)]
fn lanes(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % WIDTH)?;
        mask &= mask - 1;
        Some(lane)
    })
}

/// Goes level by level, so that the loads of one node need not wait for the one before.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2+popcnt"))]
fn descend<const D: usize>(tree: &BoxTree<D>, query: &Query, tally: &mut Tally) {
    let mut queue: SmallVec<[u32; 512]> = SmallVec::new();
    queue.push(0);
    let mut next = 0;
    for (level, nodes) in tree.levels.iter().enumerate().rev() {
        let size = capacity(level);
        for place in std::mem::replace(&mut next, queue.len())..queue.len() {
            let node = queue[place] as usize;
            let all = &tree.order[node * WIDTH * size..];
            let members = |lane: usize| &all[lane * size..all.len().min((lane + 1) * size)];
            let boxes = all.len().div_ceil(size).min(WIDTH);
            let view = nodes[node].view(query);
            let (inside, met) = view.masks();
            let present = (1 << boxes) - 1;
            tally.operations += boxes;
            for lane in lanes(inside & present) {
                tally.add(members(lane));
            }
            for lane in lanes(met & !inside & present) {
                let child = node * WIDTH + lane;
                match level {
                    0 => tree.leaves[child].test(&view.ramp(lane), members(lane), query, tally),
                    _ => queue.push(child as u32),
                }
            }
            if tally.is_settled() {
                return;
            }
        }
    }
}
