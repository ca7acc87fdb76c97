//! Lower bounds on the weight of a spanning tree and of a matching, from each point's nearest.

use super::nearest::Nearest;
use crate::structure::Components;

pub(super) struct Lightest {
    /// No such structure weighs less.
    pub weight: u64,
    /// Edges much like those of the lightest.
    pub edges: Vec<[usize; 2]>,
}

/// Kruskal's method. An edge on no list is taken to weigh the larger of its ends' radii, so a
/// point can join the one with the least radius for the price of its own.
pub(super) fn tree(Nearest { lists, radii }: &Nearest) -> Lightest {
    let hub = (0..radii.len()).min_by_key(|&point| radii[point]).unwrap_or(0);
    let listed = lists
        .iter()
        .enumerate()
        .flat_map(|(u, list)| list.iter().map(move |&(weight, v)| (weight, false, [u, v])));
    let mut offers: Vec<_> = listed
        .chain(radii.iter().enumerate().map(|(u, &radius)| (radius, true, [u, hub])))
        .collect();
    offers.sort_unstable();
    let mut components = Components::new(radii.len());
    offers.retain(|&(.., [u, v])| components.join(u, v));
    Lightest {
        weight: offers.iter().map(|offer| u64::from(offer.0)).sum(),
        edges: offers.iter().filter(|offer| !offer.1).map(|offer| offer.2).collect(),
    }
}

/// By duality: if no edge weighs less than the shares of its ends, no matching weighs less than
/// the shares of its points. Half the distance to the nearest is one such share. Better ones come
/// from smoothing the minimum less and less.
pub(super) fn matching(Nearest { lists, radii }: &Nearest) -> Lightest {
    const SWEEPS: i32 = 40;
    /// The smoothing starts at this share of a point's radius, and shrinks by the second each sweep.
    const SMOOTHING: [f64; 2] = [0.05, 0.92];
    let mut prices: Vec<f64> = lists.iter().map(|list| f64::from(list[0].0) / 2.0).collect();
    let mut smoothing = SMOOTHING[0];
    for _ in 0..SWEEPS {
        for (u, list) in lists.iter().enumerate() {
            let (cap, width) = (f64::from(radii[u]) / 2.0, smoothing * f64::from(radii[u].max(1)));
            let slacks = || list.iter().map(|&(weight, v)| f64::from(weight) - prices[v]);
            let least = slacks().fold(cap, f64::min);
            let near = slacks().map(|slack| (least - slack) / width).filter(|&power| power > -8.0);
            prices[u] = least - width * libm::log(near.map(libm::exp).sum::<f64>().max(1.0));
        }
        smoothing *= SMOOTHING[1];
    }
    // In whole numbers from here on, and doubled, so that the bound owes nothing to rounding.
    let prices: Vec<i64> = prices
        .iter()
        .zip(radii)
        .map(|(price, &radius)| ((2.0 * price) as i64).min(radius.into()))
        .collect();
    let (mut shares, mut edges) = (Vec::new(), Vec::new());
    for (u, list) in lists.iter().enumerate() {
        let best = list.iter().map(|&(weight, v)| (2 * i64::from(weight) - prices[v], v)).min();
        shares.push(prices[u] + best.map_or(0, |best| best.0).min(radii[u].into()));
        edges.extend(best.map(|best| [u, best.1]));
    }
    let left_over = shares.iter().copied().max().filter(|_| shares.len() % 2 == 1).unwrap_or(0);
    Lightest { weight: ((shares.iter().sum::<i64>() - left_over).max(0) as u64).div_ceil(4), edges }
}
