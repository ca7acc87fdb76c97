//! Theorem 5.7: the cost of a query, for small outputs and for large ones.

use libm::{log2, pow};

use super::{COST, for_growth, profile};
use crate::claims::envelope::{Bound, Envelope};
use crate::claims::trees::{NO_LOG, bound, tree_power};
use crate::claims::{Claim, Findings};
use crate::construct::first_k;
use crate::rows::{Record, group_by};

pub(in crate::claims) const QUERY: Claim = Claim {
    id: "counting-query",
    source: "Theorem 5.7",
    summary: "a halfspace with few points is counted more quickly",
    statement: "In d ≥ 3 dimensions the w points of a halfspace can be counted in time O(n^(1−1/⌊d/2⌋) log^(O(1)) n + w), which for d = 3 is O(log n + w), if w ≤ k₁ = c n^(1−(d−1)/(d(d−1)−1)), and otherwise in O(n^(1−1/(d−1)) w^(1/d(d−1)) log^(O(1)) n). The paper prints the first exponent as 1 − ⌊d/2⌋; its proof has the one here.",
    method: "A search finds the query that tests the most cells and points, for each w. Small w, up to k₁, and large w are judged apart. At each n the largest measured / bound over w is taken, and that is fitted in n. The paper leaves the powers of log n open: a partition tree is allowed one, and Theorem 4.3's partition its 2/(d−1). The control is a scan. A query may spend a budget of order k₁ on reporting before it counts, which lowers the fitted exponent at small n. In d = 3 small outputs are reported from nested convex hulls, in place of the structure that the paper cites. In d = 4 they come from Matoušek's partition tree, whose nodes have too few classes at these sizes for Theorem 4.2 to gain anything.",
    judge,
};

/// The outputs for which one of the theorem's two bounds holds.
pub(super) struct Regime {
    pub name: &'static str,
    pub holds: fn(w: f64, first_k: f64) -> bool,
    /// For a dimension, the bound as printed, then its power alone if that differs.
    pub bounds: fn(usize) -> Vec<Bound>,
}

pub(super) const REGIMES: [Regime; 2] = [
    Regime { name: "small w", holds: |w, first_k| w <= first_k, bounds: small_output_bounds },
    Regime { name: "large w", holds: |w, first_k| w > first_k, bounds: large_output_bounds },
];

fn small_output_bounds(d: usize) -> Vec<Bound> {
    // Against n a bound is drawn at the greatest w that was measured, which is no more than k₁.
    fn output(d: f64, n: f64, w: f64) -> f64 {
        w.min(first_k(n as usize, d as usize) as f64)
    }
    fn power(d: f64, n: f64) -> f64 {
        pow(n, 1.0 - 1.0 / (d / 2.0).floor())
    }
    let powers = [("n", (d / 2 - 1, d / 2))];
    let bounds = [
        bound(d, &powers, ((1, 1), "n"), |d, n, w| power(d, n) * log2(n) + output(d, n, w)),
        bound(d, &powers, NO_LOG, |d, n, w| power(d, n) + output(d, n, w)),
    ];
    let with_output = |own: Bound| Bound { text: format!("{} + w", own.text), ..own };
    bounds.into_iter().take(if d < 4 { 1 } else { 2 }).map(with_output).collect()
}

fn large_output_bounds(d: usize) -> Vec<Bound> {
    let powers = [("n", (d - 2, d - 1)), ("w", (1, d * (d - 1)))];
    let logged = |d, n, w| tree_power(d, n, w) * pow(log2(n), (d + 1.0) / (d - 1.0));
    vec![bound(d, &powers, ((d + 1, d - 1), "n"), logged), bound(d, &powers, NO_LOG, tree_power)]
}

fn judge(records: &[&Record], findings: &mut Findings) {
    for (d, records) in group_by(records.iter().copied(), |run| run.key.d) {
        let fitted = for_growth(&records);
        REGIMES.iter().for_each(|regime| regime.assess(d, &fitted, findings));
        profile::show(&records, findings);
    }
}

impl Regime {
    fn assess(&self, d: usize, records: &[&Record], findings: &mut Findings) {
        let part = |&record: &&Record| {
            let (mut part, first_k) = (record.clone(), first_k(record.key.n, d) as f64);
            part.measurements.retain(|found| found.at.is_some_and(|w| (self.holds)(w, first_k)));
            part
        };
        let parts: Vec<Record> = records.iter().map(part).collect();
        let envelope = Envelope { bounds: self.bounds, ..COST };
        let entrants = envelope.entrants(&parts.iter().collect::<Vec<_>>());
        envelope.assess_growth(d, &format!("d = {d}, {}", self.name), &entrants, findings);
    }
}
