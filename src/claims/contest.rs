//! A growth claim in r on one algorithm, with another algorithm as its control.

use super::Findings;
use super::growth::{Formula, Growth};
use super::series::{Series, describe};
use crate::rows::{Key, Record, group_by};

/// An algorithm, and the metric on which it is judged.
pub(super) type Entrant = (&'static str, &'static str);

pub(super) struct Contest {
    pub case: Entrant,
    /// Any further algorithms are drawn beside, with this metric.
    pub control: Entrant,
    pub value_label: &'static str,
    /// Whether the claim speaks only of k-shallow sets.
    pub needs_shallow: bool,
    /// For a dimension, the bound as printed, then its power alone if that differs.
    pub bounds: fn(usize) -> Vec<Formula>,
}

impl Contest {
    pub fn assess(&self, records: &[&Record], findings: &mut Findings) {
        let setting = |record: &Record| (record.key.d, record.key.k);
        for ((d, k), records) in group_by(records.iter().copied(), setting) {
            let (mut cases, mut controls, mut beside) = (Vec::new(), Vec::new(), Vec::new());
            let entry = |record: &Record| (record.key.algorithm.clone(), describe(&record.key));
            for ((algorithm, family), runs) in group_by(records, entry) {
                let is_case = algorithm == self.case.0;
                let is_covered = !self.needs_shallow || runs.iter().all(|run| run.is_shallow());
                let (role, metric) = match is_case {
                    true if is_covered => (&mut cases, self.case.1),
                    true => (&mut beside, self.case.1),
                    false if algorithm == self.control.0 => (&mut controls, self.control.1),
                    false => (&mut beside, self.control.1),
                };
                let series = Series::of(&format!("{algorithm}, {family}"), &runs, metric, Key::r);
                role.extend((!series.samples.is_empty()).then_some(series));
            }
            let control = controls.pop();
            beside.extend(controls);
            let (setting, bounds) = (format!("d = {d}, k = {k}"), (self.bounds)(d));
            let (size_label, value_label) = ("r = n/k", self.value_label);
            Growth { setting, size_label, value_label, bounds, cases, control, beside }
                .assess(findings);
        }
    }
}
