//! Theorems 1.1, 1.3 and 1.4, Proposition 2.3 and Lemma 5.8: what random samples guarantee.

use super::growth::{Formula, Growth};
use super::series::{Series, describe};
use super::{Claim, Findings};
use crate::construct::unit_sample_size;
use crate::rows::{Key, Options, Record, group_by};

pub(super) const SAMPLE_APPROXIMATION: Claim = Claim {
    id: "sample-approximation",
    source: "Theorems 1.1 and 1.3, Proposition 2.3",
    summary: "random samples of the stated sizes approximate every halfspace",
    statement: "With probability 1 − q, a random sample of c(δ log 1/ν + log 1/q)/(α^(2)ν) points is a (ν,α)-sample, and one of c₁(δ log 1/p + log 1/q)/(ε^(2)p) points is a relative (p,ε)-approximation. So a sample of m points has ε = O(1) for p = (c₂/m) log(m/c₂).",
    method: "The referee finds the smallest α and ε that m random draws achieve over all halfspaces, for which δ = d + 1. The bounds are the theorems solved for α and ε with q = 1/2 and a constant of 1, so the square of a fitted constant estimates the theorem's. A fixed p tests the dependence on ε, and Proposition 2.3's shrinking p the dependence on p. The control draws only from the points furthest to one side.",
    judge: approximation,
};

pub(super) const SHALLOW_NET: Claim = Claim {
    id: "shallow-net",
    source: "Theorem 1.4, Lemma 5.8",
    summary: "r log r random points tell the light halfspaces and the shallow points from the rest",
    statement: "Let r = n/k, and let R be r log r random points of P. (i) A halfspace with t log r points of R has O((t + 1)k) of P, and (ii) one with tk points of P has O((t + 1) log r) of R. Let K be the points in no halfspace with at most c₃ log r of R. Then (K i) a halfspace with k points of P has O(log r) of R, (K ii) one with c₃ log r + d of R has O(k) of P, (K iii) the points outside K are O(k)-shallow, and (K iv) the k-shallow points lie outside K once c₃ is large enough.",
    method: "Each property's smallest constant is measured, and must not grow with r. For (K i) and (K iv) it is the c₃ that they need. (K iii) and (K iv) take exact depths, so they are measured in the plane; they follow from (K ii) and (K i) in any dimension. The control draws only from the k points furthest to one side.",
    judge: net,
};

/// The failure probability of the bounds: a typical sample is judged.
const MEDIAN: f64 = 0.5;

/// A metric, what it is called, and its bound given the dimension and the options.
type Quantity = (&'static str, &'static str, &'static str, fn(usize, &Options) -> Option<Formula>);

fn approximation(records: &[&Record], findings: &mut Findings) {
    let quantities: [Quantity; 3] = [
        ("alpha", "Theorem 1.1", "smallest α", at_fixed_p),
        ("epsilon", "Theorem 1.3", "smallest ε", at_fixed_p),
        ("epsilon-at-shrinking-p", "Proposition 2.3", "smallest ε", at_shrinking_p),
    ];
    assess(records, "sample size m", &quantities, findings);
    findings.note_search_quality(records, "epsilon");
}

fn at_fixed_p(d: usize, options: &Options) -> Option<Formula> {
    let unit = unit_sample_size(d, options.get("p")?, MEDIAN);
    Some(Formula::new("m^(−1/2)", move |m| (unit / m).sqrt()))
}

/// It tends to a constant, as the proposition says, but only as fast as log log m / log m.
fn at_shrinking_p(d: usize, options: &Options) -> Option<Formula> {
    let c2 = options.get("c2")?;
    Some(Formula::new("(log(1/p) / mp)^(1/2)", move |m| {
        (unit_sample_size(d, libm::log2(m / c2) / (m / c2), MEDIAN) / m).sqrt()
    }))
}

fn net(records: &[&Record], findings: &mut Findings) {
    let constant = |_, _: &Options| Some(Formula::new("a constant", |_| 1.0));
    let quantities: [Quantity; 6] = [
        ("covering", "(i)", "smallest c", constant),
        ("sparsity", "(ii)", "smallest c", constant),
        ("draws-in-light-halfspace", "(K i)", "most draws / log r", constant),
        ("points-in-sparse-halfspace", "(K ii)", "most points / k", constant),
        ("depth-outside-region", "(K iii)", "greatest depth outside K / k", constant),
        ("draws-with-shallow-point", "(K iv)", "smallest c₃", constant),
    ];
    assess(records, "r = n/k", &quantities, findings);
    findings.note_search_quality(records, "covering");
}

/// One plot for each quantity, with a case for each family and dimension.
fn assess(
    records: &[&Record],
    size_label: &'static str,
    quantities: &[Quantity],
    findings: &mut Findings,
) {
    for &(metric, name, value_label, bound) in quantities {
        let measured = records.iter().copied().filter(|record| record.value(metric).is_some());
        let parameters = |record: &Record| {
            ["p", "c2", "c3"].map(|name| record.key.options.get(name).map(f64::to_bits))
        };
        for ((d, k, _), records) in
            group_by(measured, |record| (record.key.d, record.key.k, parameters(record)))
        {
            let bounds = bound(d, &records[0].key.options).into_iter().collect();
            let setting = format!("{name}, d = {d}, k = {k}");
            let mut growth = Growth {
                setting,
                size_label,
                value_label,
                bounds,
                cases: Vec::new(),
                control: None,
                beside: Vec::new(),
            };
            for ((family, algorithm), runs) in
                group_by(records, |record| (describe(&record.key), &record.key.algorithm))
            {
                match algorithm.as_str() {
                    "random" => growth.cases.push(Series::of(&family, &runs, metric, Key::r)),
                    _ => {
                        growth.control = Some(Series::of(
                            &format!("{algorithm}, {family}"),
                            &runs,
                            metric,
                            Key::r,
                        ))
                    }
                }
            }
            growth.assess(findings);
        }
    }
}
