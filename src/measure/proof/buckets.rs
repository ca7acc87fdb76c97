//! A range of offsets in even buckets, with the parts whose spans begin and end in each.
//!
//! One rising function gives the bucket of an offset and of a span's end. So a part that ends in an
//! earlier bucket than an offset is below it, however that function rounds.

use super::heights::Span;
use crate::measure::tally::Mass;

/// Enough that a run of a few buckets is a small share of the range.
const LEAST_BUCKETS: usize = 16;

/// Far below any rounding error, and its inverse is still finite.
const LEAST_WIDTH: f64 = 1e-100;

#[derive(Default)]
pub(super) struct Buckets {
    range: Span,
    width: f64,
    /// The mass that begins and that ends in each bucket. The first and the last lie outside the range.
    events: Vec<[Mass; 2]>,
    /// The first and the last bucket of each span.
    ranges: Vec<[u32; 2]>,
}

impl Buckets {
    pub fn fill(
        &mut self,
        range: Span,
        count: usize,
        spans: &[Span],
        masses: impl Iterator<Item = Mass>,
    ) {
        let count = count.max(LEAST_BUCKETS);
        // The half keeps the range's end inside the last bucket.
        (self.range, self.width) =
            (range, ((range[1] - range[0]) / (count as f64 - 0.5)).max(LEAST_WIDTH));
        self.events.clear();
        self.events.resize(count + 2, Default::default());
        self.ranges.resize(spans.len(), [0; 2]);
        let scale = 1.0 / self.width;
        place(self.ranges.as_flattened_mut(), spans.as_flattened(), range[0], scale, count);
        for (&[first, last], mass) in self.ranges.iter().zip(masses) {
            self.events[first as usize][0] = self.events[first as usize][0] + mass;
            self.events[last as usize][1] = self.events[last as usize][1] + mass;
        }
    }

    /// The buckets within the range are 1 to this.
    pub fn len(&self) -> u32 {
        self.events.len() as u32 - 2
    }

    pub fn width(&self) -> f64 {
        self.width
    }

    pub fn ranges(&self) -> &[[u32; 2]] {
        &self.ranges
    }

    /// For each bucket, the mass that has ended before it and by its end, and the mass that has
    /// begun by its end.
    #[inline]
    pub fn scan(&self, base: Mass) -> impl Iterator<Item = (u32, [Mass; 2], Mass)> {
        let [mut begun, mut ended] = self.events[0].map(|mass| base + mass);
        (1..=self.len()).zip(&self.events[1..]).map(move |(bucket, &[begins, ends])| {
            let before = ended;
            (begun, ended) = (begun + begins, ended + ends);
            (bucket, [before, ended], begun)
        })
    }

    /// A range that holds every offset of these buckets.
    pub fn offsets(&self, first: u32, last: u32) -> Span {
        let [least, most] = self.range;
        // Placing an offset and finding a bucket's edge take seven roundings between them.
        let margin = 8.0 * f64::EPSILON * (least.abs() + most.abs());
        let edge = |before: u32| least + f64::from(before) * self.width;
        [(edge(first - 1) - margin).max(least), (edge(last) + margin).min(most)]
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+avx512bw", "x86_64+avx2"))]
fn place(buckets: &mut [u32], heights: &[f64], origin: f64, scale: f64, count: usize) {
    /// Adding this leaves a small number's nearest integer in the low bits. Unlike a cast, that
    /// runs on vectors.
    const SHIFT: f64 = (1_u64 << 52) as f64;
    let top = (count + 1) as f64;
    for (bucket, height) in buckets.iter_mut().zip(heights) {
        // Just over a half, so that the origin itself rounds up into bucket 1.
        let place = (height - origin) * scale + 0.5_f64.next_up();
        let place = if place > 0.0 { place } else { 0.0 };
        let place = if place < top { place } else { top };
        *bucket = (place + SHIFT).to_bits() as u32;
    }
}
