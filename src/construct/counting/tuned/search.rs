//! A query's way down the tree. Each kernel is a function of its own that writes to memory, which
//! is what the compiler vectorises reliably. Lanes are independent, so every CPU gives the same bits.

use multiversion::multiversion;
use smallvec::{SmallVec, smallvec};

use super::{BoxTree, FULL_SCALE, LEAF, Lanes, Leaf, Node, WIDTH, capacity, nearest};
use crate::construct::counting::query::Query;
use crate::construct::counting::tally::{Goal, Tally};

/// Leaves wait until there are this many, so that their loads overlap.
const BATCH: usize = 32;

/// A query as a node's boxes see it.
struct View<const D: usize> {
    heights: Lanes,
    /// The rise along each arm.
    slopes: [Lanes; D],
    /// No point of a box is further than this from its centre's height. It includes `error`.
    radii: Lanes,
    error: f64,
}

/// A query in the 16-bit coordinates of a leaf. A point is inside if its height is below `low`, and
/// outside if it is above `high`.
#[derive(Clone, Copy)]
struct Ramp<const D: usize> {
    leaf: u32,
    slopes: [i16; D],
    low: i16,
    high: i16,
}

/// Goes level by level, so that the loads of one node need not wait for the one before.
pub(super) fn descend<const D: usize>(tree: &BoxTree<D>, query: &Query, tally: &mut Tally) {
    let zeros = [0.0; WIDTH];
    let mut view = View { heights: zeros, slopes: [zeros; D], radii: zeros, error: 0.0 };
    let (mut queue, mut next): (SmallVec<[u32; 512]>, _) = (smallvec![0], 0);
    let mut ramps: SmallVec<[Ramp<D>; 2 * BATCH]> = SmallVec::new();
    for (level, nodes) in tree.levels.iter().enumerate().rev() {
        let size = capacity(level);
        for place in std::mem::replace(&mut next, queue.len())..queue.len() {
            let first = queue[place] as usize * WIDTH;
            let boxes = (tree.order.len() - first * size).div_ceil(size).min(WIDTH);
            let [inside, met] = look(&nodes[first / WIDTH], query, &mut view);
            let present = (1 << boxes) - 1;
            tally.operations += boxes;
            lanes(inside & present).for_each(|lane| tally.add(tree.members(first + lane, size)));
            for lane in lanes(met & !inside & present) {
                match level {
                    0 => ramps.push(view.ramp(lane, first + lane)),
                    _ => queue.push((first + lane) as u32),
                }
            }
            if ramps.len() >= BATCH {
                test_leaves(tree, &ramps, query, tally);
                ramps.clear();
            }
            if tally.is_settled() {
                return;
            }
        }
    }
    test_leaves(tree, &ramps, query, tally);
}

impl<const D: usize> BoxTree<D> {
    /// The points of a box on the level where a full one has `size`.
    #[inline(always)]
    fn members(&self, place: usize, size: usize) -> &[u32] {
        &self.order[place * size..self.order.len().min((place + 1) * size)]
    }
}

/// The places of the bits that are set.
#[inline(always)]
fn lanes(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lane)
    })
}

/// Fills the view. Returns a bit for each box that lies inside, and for each that is not outside.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn look<const D: usize>(node: &Node<D>, query: &Query, view: &mut View<D>) -> [u32; 2] {
    let normal = query.normal::<D>();
    let error = (0..D).fold(query.least_error(), |sum, i| sum + normal[i].abs() * node.slack[i]);
    let mut radii = [error; WIDTH];
    for arm in 0..D {
        let slopes = products(&normal, &node.arms[arm]);
        for lane in 0..WIDTH {
            radii[lane] += slopes[lane].abs();
        }
        view.slopes[arm] = slopes;
    }
    let mut heights = products(&normal, &node.centres);
    heights.iter_mut().for_each(|height| *height += query.constant);
    (view.heights, view.radii, view.error) = (heights, radii, error);
    let (mut inside, mut met) = (0, 0);
    for lane in 0..WIDTH {
        inside |= u32::from(heights[lane] < -radii[lane]) << lane;
        met |= u32::from(heights[lane] <= radii[lane]) << lane;
    }
    [inside, met]
}

#[inline(always)]
fn products<const D: usize>(normal: &[f64; D], vectors: &[Lanes; D]) -> Lanes {
    let mut sums = [-0.0; WIDTH];
    for axis in 0..D {
        for lane in 0..WIDTH {
            sums[lane] += normal[axis] * vectors[axis][lane];
        }
    }
    sums
}

impl<const D: usize> View<D> {
    /// For a leaf that the query crosses.
    #[inline(always)]
    fn ramp(&self, lane: usize, leaf: usize) -> Ramp<D> {
        // A product keeps its top 16 bits, which lowers it by 0 to 1: by 1/2, give or take 1/2.
        // Its slope's rounding adds 1/4, the points' rounding 1/4 in all, and a limit's own 1/2.
        let (drop, blur) = (0.5 * D as f64, 0.75 * D as f64 + 0.76);
        let scale = FULL_SCALE / self.radii[lane];
        let per_height = scale * (FULL_SCALE / 65536.0);
        let level = -self.heights[lane] * per_height - drop;
        let margin = self.error * per_height + blur;
        Ramp {
            leaf: leaf as u32,
            slopes: std::array::from_fn(|arm| nearest(self.slopes[arm][lane] * scale)),
            low: nearest((level - margin + 1.0).max(-FULL_SCALE)),
            high: nearest((level + margin - 1.0).min(FULL_SCALE)),
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw+popcnt", "x86_64+avx2+popcnt"))]
fn test_leaves<const D: usize>(
    tree: &BoxTree<D>,
    ramps: &[Ramp<D>],
    query: &Query,
    tally: &mut Tally,
) {
    for ramp in ramps {
        let members = tree.members(ramp.leaf as usize, LEAF);
        let heights = tree.leaves[ramp.leaf as usize].heights(ramp);
        let (mut below, mut above) = (0_u16, 0_u16);
        for height in heights {
            below = below.wrapping_add(u16::from(height < ramp.low));
            above = above.wrapping_add(u16::from(height > ramp.high));
        }
        tally.operations += members.len();
        let is_clear = usize::from(below + above) == LEAF && members.len() == LEAF;
        match is_clear && tally.goal != Goal::Report {
            true => tally.count += usize::from(below),
            false => settle(&heights, ramp, members, query, tally),
        }
    }
}

impl<const D: usize> Leaf<D> {
    #[inline(always)]
    fn heights(&self, ramp: &Ramp<D>) -> [i16; LEAF] {
        let mut heights = [0_i16; LEAF];
        for (&slope, column) in ramp.slopes.iter().zip(&self.0) {
            for (height, &place) in heights.iter_mut().zip(column) {
                *height = height.wrapping_add(((i32::from(slope) * i32::from(place)) >> 16) as i16);
            }
        }
        heights
    }
}

/// Adds the points of a leaf that is short, has some too close to call, or is to be reported.
#[inline(always)]
fn settle<const D: usize>(
    heights: &[i16; LEAF],
    ramp: &Ramp<D>,
    members: &[u32],
    query: &Query,
    tally: &mut Tally,
) {
    for (heights, members) in heights.as_chunks::<32>().0.iter().zip(members.chunks(32)) {
        let (mut sure, mut possible) = (0_u32, 0_u32);
        for (lane, &height) in heights.iter().enumerate() {
            sure |= u32::from(height < ramp.low) << lane;
            possible |= u32::from(height <= ramp.high) << lane;
        }
        let present = u32::MAX >> (32 - members.len());
        let mut inside = sure & present;
        for lane in lanes(possible & !sure & present) {
            inside |= u32::from(query.holds(members[lane])) << lane;
        }
        tally.count += inside.count_ones() as usize;
        if tally.goal == Goal::Report {
            tally.found.extend(lanes(inside).map(|lane| members[lane]));
        }
    }
}
