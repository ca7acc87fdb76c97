//! Random streams that give the same bytes on every platform.

use rand::{RngExt, SeedableRng};
use rand_distr::UnitDisc;

pub(crate) type Stream = rand_chacha::ChaCha8Rng;

/// The stream for one purpose. Streams of different purposes are independent, so a builder and
/// the referee may be handed the same seed.
pub(crate) fn stream(seed: u64, purpose: &str) -> Stream {
    substream(seed, purpose, 0)
}

/// One of many streams for the same purpose, so that parallel work ignores the schedule.
pub(crate) fn substream(seed: u64, purpose: &str, index: usize) -> Stream {
    let mut key = [0; 32];
    let words = [seed, fingerprint(purpose.as_bytes()), index as u64];
    for (bytes, word) in key.chunks_exact_mut(8).zip(words) {
        bytes.copy_from_slice(&word.to_le_bytes());
    }
    Stream::from_seed(key)
}

/// FNV-1a. The standard library's hashers may change between releases.
pub(crate) fn fingerprint(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

/// A standard normal variate by the polar method. `rand_distr`'s own sampler may call the
/// platform's logarithm, whose last bit varies.
pub(crate) fn normal(rng: &mut Stream) -> f64 {
    loop {
        let [x, y]: [f64; 2] = rng.sample(UnitDisc);
        let square = x * x + y * y;
        if square > 0.0 && square < 1.0 {
            return x * (-2.0 * libm::log(square) / square).sqrt();
        }
    }
}

/// A uniformly random unit vector.
pub(crate) fn direction(dimension: usize, rng: &mut Stream) -> Vec<f64> {
    let vector: Vec<f64> = (0..dimension).map(|_| normal(rng)).collect();
    let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    if length > 0.0 {
        vector.iter().map(|x| x / length).collect()
    } else {
        direction(dimension, rng)
    }
}

/// `count` distinct indices below `length`, in random order.
pub(crate) fn distinct(length: usize, count: usize, rng: &mut Stream) -> Vec<usize> {
    rand::seq::index::sample(rng, length, count).into_vec()
}

/// Systematic resampling: `count` indices in ascending order, each as often as its share of the
/// weights says, to within one.
pub(crate) fn systematic(
    weights: impl Iterator<Item = f64> + Clone,
    count: usize,
    rng: &mut Stream,
) -> Vec<u32> {
    let scale = count as f64 / weights.clone().sum::<f64>();
    // Each index marks the first draw that may be its own. A later one overwrites it if it has none.
    let (mut drawn, mut reached) = (vec![0; count + 1], rng.random::<f64>());
    for (weight, index) in weights.zip(0..) {
        drawn[(reached as u32 as usize).min(count)] = index;
        reached += weight * scale;
    }
    drawn.truncate(count);
    (1..count).for_each(|at| drawn[at] = drawn[at].max(drawn[at - 1]));
    drawn
}
