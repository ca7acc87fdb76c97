//! Theorem 4.3: the crossing number of the partition of a k-shallow set.

use super::growth::{Formula, Growth};
use super::series::{Series, describe};
use super::{Claim, Findings};
use crate::rows::{Key, Record, group_by};

pub(super) const CLAIM: Claim = Claim {
    id: "shallow-partition",
    source: "Theorem 4.3",
    summary: "k-shallow points have a partition with crossing about r^(1−1/(d−1))",
    statement: "n k-shallow points in d dimensions have a partition into Θ(r) classes of k to 2k points, r = n/k, each inside a simplex, such that any hyperplane crosses O(r^(1−1/(d−1)) log^(2/(d−1)) r) simplices for d ≥ 3, and O(α(r) log^(2) r) in the plane.",
    method: "The referee counts the simplices of the paper's algorithm that the worst hyperplane crosses. The inverse Ackermann function α is constant over any feasible range and is taken as 1. The control is random classes. Crossing of classes, which is never above that of their simplices, is drawn beside.",
    judge,
};

fn judge(records: &[&Record], findings: &mut Findings) {
    let partitions = records.iter().copied().filter(|record| record.key.task == "partition");
    for ((d, k), records) in group_by(partitions, |record| (record.key.d, record.key.k)) {
        let mut growth = Growth {
            setting: format!("d = {d}, k = {k}"),
            size_label: "r = n/k",
            value_label: "crossing number",
            bounds: bounds(d),
            cases: Vec::new(),
            control: None,
            beside: Vec::new(),
        };
        let groups = group_by(records, |record| (describe(&record.key), &record.key.algorithm));
        for ((family, algorithm), runs) in &groups {
            let series = |label: &str, metric: &str| Series::of(label, runs, metric, Key::r);
            let classes = series(&format!("{algorithm} classes, {family}"), "class-crossing");
            let has_rivals = groups.keys().any(|other| other.0 == *family && other.1 != *algorithm);
            match algorithm.as_str() {
                "paper" if runs.iter().all(|run| run.is_shallow()) => {
                    growth
                        .cases
                        .push(series(&format!("paper simplices, {family}"), "simplex-crossing"));
                    growth.beside.extend(has_rivals.then_some(classes));
                }
                "paper" => growth
                    .beside
                    .push(series(&format!("{family}, not shallow"), "simplex-crossing")),
                "random" if growth.control.is_none() => growth.control = Some(classes),
                _ => growth.beside.push(classes),
            }
        }
        growth.assess(findings);
    }
    findings.note_search_quality(records, "simplex-crossing");
}

fn bounds(d: usize) -> Vec<Formula> {
    let facet_dimension = d.max(2) - 1;
    let power = (facet_dimension - 1, facet_dimension);
    vec![Formula::power("r", power, (2, facet_dimension)), Formula::power("r", power, (0, 1))]
}
