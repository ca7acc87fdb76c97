//! Corollary 4.6 and section 5.1: the crossing numbers of matchings and trees, and discrepancy.

use libm::{log2, pow};

use super::Claim;
use super::envelope::{Bound, Envelope, Parameter};
use super::growth::raised;

pub(super) const CONVEX_MATCHING: Claim = Claim {
    id: "convex-matching",
    source: "Corollary 4.6",
    summary: "points in convex position have a matching with crossing about n^(1−1/(d−1))",
    statement: "n 1-shallow points in d dimensions can be paired so that any hyperplane crosses O(n^(1−1/(d−1)) log^(2/(d−1)) n) pairs for d ≥ 3, and O(α(n) log^(2) n) in the plane.",
    method: "The referee counts the pairs that the worst hyperplane separates. α is taken as 1. The control is a random matching.",
    judge: |records, findings| {
        let bounds = |d: usize| {
            let power = [("n", (d - 2, d - 1))];
            let logged = |d, n, _| facet_power(d, n) * pow(log2(n), 2.0 / (d - 1.0));
            vec![
                bound(d, &power, ((2, d - 1), "n"), logged),
                bound(d, &power, NO_LOG, |d, n, _| facet_power(d, n)),
            ]
        };
        let covers = |run: &crate::rows::Record| run.is_shallow() && run.key.k == 1;
        Envelope { covers, bounds, ..CROSSING }.assess(records, findings);
    },
};

pub(super) const WELZL_TREE: Claim = Claim {
    id: "welzl-tree",
    source: "Theorem 5.1",
    summary: "any points have a spanning tree with crossing n^(1−1/d)",
    statement: "Any n points in d dimensions have a spanning tree of which any hyperplane crosses O(n^(1−1/d)) edges.",
    method: "The referee counts the edges of Chazelle and Welzl's tree that the worst hyperplane crosses. The control is a path in random order.",
    judge: |records, findings| Envelope { case: "welzl", ..CROSSING }.assess(records, findings),
};

pub(super) const SHALLOW_TREE: Claim = Claim {
    id: "shallow-tree",
    source: "Lemma 5.2",
    summary: "k-shallow points have a tree with crossing about n^(1−1/(d−1)) k^(1/d(d−1))",
    statement: "n k-shallow points have a spanning tree of which any hyperplane crosses O(n^(1−1/(d−1)) k^(1/d(d−1)) log^(2/(d−1))(n/k)) edges for d ≥ 3, and O(α(n/k) log^(2)(n/k) (√k + log(n/k))) in the plane.",
    method: "At each n the largest measured / bound over k is taken, and that is fitted in n. α is taken as 1. The control is a path in random order.",
    judge: |records, findings| {
        let bounds = |d: usize| {
            let planar = |_, n: f64, k: f64| log_ratio(n, k).powi(2) * (k.sqrt() + log_ratio(n, k));
            tree_bounds(d, "k", "log^(2)(n/k) (k^(1/2) + log(n/k))", planar)
        };
        let (case, parameter) = ("paper-shallow", Parameter::K);
        Envelope { case, covers: |run| run.is_shallow(), parameter, bounds, ..CROSSING }
            .assess(records, findings);
    },
};

pub(super) const RELATIVE_TREE: Claim = Claim {
    id: "relative-tree",
    source: "Theorem 5.3",
    summary: "any points have a tree that light hyperplanes cross less",
    statement: "Any n points have a spanning tree of which a hyperplane of weight w crosses O(n^(1−1/(d−1)) w^(1/d(d−1)) log^(2/(d−1))(n/w)) edges for d ≥ 3, and O(√w α(n/w) log^(2)(n/w) + α(n) log^(4) n) in the plane.",
    method: "The referee finds the worst hyperplane in each band of weights. At each n the largest measured / bound over w is taken, and that is fitted in n. α is taken as 1. The control is a star. Chazelle and Welzl's tree is drawn beside.",
    judge: |records, findings| {
        let bounds = |d: usize| {
            let planar = |_, n: f64, w: f64| w.sqrt() * log_ratio(n, w).powi(2) + log2(n).powi(4);
            tree_bounds(d, "w", "w^(1/2) log^(2)(n/w) + log^(4) n", planar)
        };
        Envelope { control: "star", parameter: Parameter::At("weight w"), bounds, ..CROSSING }
            .assess(records, findings);
    },
};

pub(super) const DISCREPANCY: Claim = Claim {
    id: "discrepancy",
    source: "Lemma 5.4",
    summary: "a balanced colouring has low discrepancy, and lower in small halfspaces",
    statement: "Any n points in d ≥ 3 dimensions have a balanced colouring whose sum over a halfspace with w of the points is O(n^((d−2)/2(d−1)) w^(1/2d(d−1)) log^((d+1)/2(d−1)) n).",
    method: "The referee finds the worst halfspace in each band of w. At each n the largest measured / bound over w is taken, and that is fitted in n. The control is a random balanced colouring. At feasible sizes its √n grows no faster than the bound with its logarithm, so only the test against the power alone tells them apart.",
    judge: |records, findings| {
        let bounds = |d: usize| {
            let powers = [("n", (d - 2, 2 * (d - 1))), ("w", (1, 2 * d * (d - 1)))];
            let logged = |d, n, w| tree_power(d, n, w).sqrt() * pow(log2(n), halving_log_power(d));
            vec![
                bound(d, &powers, ((d + 1, 2 * (d - 1)), "n"), logged),
                bound(d, &powers, NO_LOG, |d, n, w| tree_power(d, n, w).sqrt()),
            ]
        };
        let envelope = Envelope {
            covers: |run| run.key.d >= 3,
            metric: "discrepancy",
            value_label: "discrepancy",
            parameter: Parameter::At("points in the halfspace, w"),
            bounds,
            ..CROSSING
        };
        envelope.assess(records, findings);
    },
};

/// What the claims share, with Theorem 5.1's bound.
const CROSSING: Envelope = Envelope {
    case: "paper",
    control: "random",
    covers: |_| true,
    metric: "crossing",
    value_label: "crossing number",
    size_label: "n",
    size: |key| key.n as f64,
    parameter: Parameter::None,
    bounds: |d| vec![bound(d, &[("n", (d - 1, d))], NO_LOG, |d, n, _| pow(n, 1.0 - 1.0 / d))],
};

type Fraction = (usize, usize);

pub(super) const NO_LOG: (Fraction, &str) = ((0, 1), "");

/// Writes a product of powers and one power of a logarithm.
pub(super) fn bound(
    d: usize,
    powers: &[(&str, Fraction)],
    (log_power, of): (Fraction, &str),
    formula: fn(f64, f64, f64) -> f64,
) -> Bound {
    let factors = powers.iter().filter_map(|&(base, power)| raised(base, power));
    let log = raised("log", log_power).map(|log| format!("{log} {of}"));
    let text = factors.chain(log).reduce(|a, b| format!("{a} {b}"));
    Bound { text: text.unwrap_or_else(|| "1".to_owned()), d: d as f64, formula }
}

/// Lemma 5.2 and Theorem 5.3 differ only in the parameter's name and in the plane.
fn tree_bounds(d: usize, name: &str, text: &str, planar: fn(f64, f64, f64) -> f64) -> Vec<Bound> {
    let powers = [("n", (d - 2, d - 1)), (name, (1, d * (d - 1)))];
    let printed = match d {
        2 => Bound { text: text.to_owned(), d: 2.0, formula: planar },
        _ => bound(d, &powers, ((2, d - 1), &format!("(n/{name})")), |d, n, w| {
            tree_power(d, n, w) * pow(log_ratio(n, w), 2.0 / (d - 1.0))
        }),
    };
    vec![printed, bound(d, &powers, NO_LOG, tree_power)]
}

fn facet_power(d: f64, n: f64) -> f64 {
    pow(n, 1.0 - 1.0 / (d - 1.0))
}

pub(super) fn tree_power(d: f64, n: f64, w: f64) -> f64 {
    facet_power(d, n) * pow(w, 1.0 / (d * (d - 1.0)))
}

/// The power of the logarithm in Lemma 5.4, and so in each halving.
pub(super) fn halving_log_power(d: f64) -> f64 {
    (d + 1.0) / (2.0 * (d - 1.0))
}

/// As usual in such bounds, a logarithm below 1 counts as 1.
fn log_ratio(n: f64, w: f64) -> f64 {
    log2(n / w).max(1.0)
}
