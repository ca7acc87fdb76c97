//! Section 3: the sizes of whole cuttings, of cuttings of a zone, and of the zone itself.

use super::growth::{Formula, Growth};
use super::series::{Series, mean};
use super::{Claim, Findings};
use crate::rows::{Key, Record, group_by};

pub(super) const CUTTING: Claim = Claim {
    id: "cutting",
    source: "Section 3",
    summary: "hyperplanes have a (1/r)-cutting of about r^(d) simplices",
    statement: "For n hyperplanes in d dimensions and r ≤ n, space can be cut into O(r^(d)) simplices, each crossed by at most n/r of the hyperplanes.",
    method: "Every cutting is verified exactly, then its simplices are counted. The control takes r^(2) hyperplanes and triangulates their whole arrangement, which is a cutting too. No excess is above r, so at small r the ratio to r^(d) is still climbing to its constant, and the rule reads that as growth; the ratios are listed below.",
    judge: |records, findings| WHOLE_CUTTING.assess(records, findings),
};

pub(super) const ZONE_CUTTING: Claim = Claim {
    id: "zone-cutting",
    source: "Theorem 3.1, Corollary 3.2",
    summary: "the zone of a convex surface has a (1/r)-cutting of about r^(d−1) simplices",
    statement: "The cells of an arrangement that a convex surface crosses can be covered by O(r^(d−1) log r) simplices for d ≥ 3, and O(r α(r)) in the plane, each crossed by at most 1/r of the hyperplanes, or of their weight.",
    method: "The surface is the unit sphere, and every hyperplane cuts it. Every cutting is verified exactly, then its simplices are counted. The inverse Ackermann function α is taken as 1. The control is the cutting of the whole space. For r below 4, as in d = 4, log r grows as fast as r, so a pass against the printed bound alone is weak evidence there.",
    judge: |records, findings| CUTTING_OF_ZONE.assess(records, findings),
};

pub(super) const ZONE_COMPLEXITY: Claim = Claim {
    id: "zone-complexity",
    source: "Theorem 3.6",
    summary: "the zone of a convex surface has about n^(d−1) vertices",
    statement: "In an arrangement of n hyperplanes, the cells that a convex surface crosses have complexity O(n^(d−1) log n) for d ≥ 3, and O(n α(n)) in the plane.",
    method: "The cells that the unit sphere crosses are triangulated and verified exactly, and their distinct vertices are counted. The inverse Ackermann function α is taken as 1. The control is the vertices of the whole arrangement. Hyperplanes that cut off shallow caps add more vertices each once the caps overlap, and the rule reads that change of constant as growth; the ratios are listed below.",
    judge: |records, findings| ZONE.assess(records, findings),
};

/// One count against one size, for each dimension.
struct Count {
    task: &'static str,
    metric: &'static str,
    algorithm: &'static str,
    /// The control's algorithm, and what it is called in the report.
    control: (&'static str, &'static str),
    size_label: &'static str,
    size: fn(&Key) -> f64,
    bounds: fn(usize) -> Vec<Formula>,
}

const WHOLE_CUTTING: Count = Count {
    task: "cutting",
    metric: "simplices",
    algorithm: "whole",
    control: ("squared", "all of r^(2) hyperplanes"),
    size_label: "r",
    size: Key::exact_r,
    bounds: |d| vec![Formula::power("r", (d, 1), (0, 1))],
};

const CUTTING_OF_ZONE: Count = Count {
    algorithm: "zone",
    control: ("whole", "whole cutting"),
    bounds: |d| zone_bounds("r", d),
    ..WHOLE_CUTTING
};

const ZONE: Count = Count {
    task: "zone",
    metric: "vertices",
    algorithm: "zone",
    control: ("whole", "whole arrangement"),
    size_label: "n",
    size: |key| key.n as f64,
    bounds: |d| zone_bounds("n", d),
};

fn zone_bounds(variable: &str, d: usize) -> Vec<Formula> {
    let log_powers = if d > 2 { &[1, 0][..] } else { &[0] };
    let bound = |&log: &usize| Formula::power(variable, (d.saturating_sub(1), 1), (log, 1));
    log_powers.iter().map(bound).collect()
}

impl Count {
    fn assess(&self, records: &[&Record], findings: &mut Findings) {
        let own = records.iter().copied().filter(|record| record.key.task == self.task);
        for ((d, k), records) in group_by(own, |record| (record.key.d, record.key.k)) {
            let setting = match self.task {
                "zone" => format!("d = {d}"),
                _ => format!("d = {d}, n = {k}r"),
            };
            let mut growth = Growth {
                setting,
                size_label: self.size_label,
                value_label: self.metric,
                bounds: (self.bounds)(d),
                cases: Vec::new(),
                control: None,
                beside: Vec::new(),
            };
            let input = |record: &Record| (record.key.algorithm.clone(), describe(&record.key));
            for ((algorithm, family), runs) in group_by(records, input) {
                let series = |label: &str| Series::of(label, &runs, self.metric, self.size);
                if algorithm == self.algorithm {
                    growth.cases.push(series(&family));
                } else if algorithm == self.control.0 && growth.control.is_none() {
                    growth.control = Some(series(&format!("{}, {family}", self.control.1)));
                } else {
                    growth.beside.push(series(&format!("{algorithm}, {family}")));
                }
            }
            growth.assess(findings);
            findings.notes.extend(self.constants(&growth));
        }
    }

    /// The ratio to the power at each size, which shows whether it levels off.
    fn constants(&self, growth: &Growth) -> Option<String> {
        let power = growth.bounds.last().filter(|_| !growth.cases.is_empty())?;
        let ratios = |series: &Series| {
            let at_sizes = series.by_size().map(|samples| {
                let ratio = mean(samples.iter().map(|own| own.value)) / power.at(samples[0].size);
                format!("{ratio:.*}", if ratio < 10.0 { 2 } else { usize::from(ratio < 100.0) })
            });
            format!("{} {}", series.label, at_sizes.collect::<Vec<_>>().join(", "))
        };
        let lists: Vec<String> = growth.cases.iter().map(ratios).collect();
        let (setting, metric) = (&growth.setting, self.metric);
        Some(format!(
            "{setting}: mean {metric} over {}, by size: {}.",
            power.text(),
            lists.join("; ")
        ))
    }
}

fn describe(key: &Key) -> String {
    match key.options.get("weight_bits").filter(|&bits| bits > 0.0) {
        Some(bits) => format!("{} (weights 1 to 2^({bits}))", key.family),
        None => key.family.clone(),
    }
}
