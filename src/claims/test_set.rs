//! Lemma 4.5: a small set of hyperplanes stands in for all.

use super::contest::Contest;
use super::figure::{Axis, Figure, Role};
use super::growth::Formula;
use super::series::{Sample, Series, describe};
use super::verdict::{Outcome, Verdict};
use super::{Claim, Findings};
use crate::geometry::linear::extent;
use crate::rows::{Record, group_by};

pub(super) const CLAIM: Claim = Claim {
    id: "test-set",
    source: "Lemma 4.5",
    summary: "r^(d/(d−1)) hyperplanes bound the crossing of all hyperplanes",
    statement: "There is a set Q of O(r^(d/(d−1))) hyperplanes such that, if none of them crosses more than κ₀ simplices of a partition into classes of at least k points, no hyperplane crosses more than (d + 1)κ₀ + r/t, where t = Θ(r^(1/(d−1))) and r = n/k.",
    method: "The size of the paper's test set is judged by its growth; its control is the test set of a cutting whose t grows faster, by a factor of Θ(r^(1/(2d))). The inequality is checked as it stands on each of the paper's partitions, with the t that was used; its control is a Q of as many parallel hyperplanes. A bound of r or more says nothing, so a case needs a set on which it is lower. Both crossings are attained, but may be beaten.",
    judge,
};

const SIZE: Contest = Contest {
    case: ("paper", "test-set-size"),
    control: ("steeper", "test-set-size"),
    value_label: "hyperplanes in Q",
    needs_shallow: false,
    bounds: |d| vec![Formula::power("r", (d, d.max(2) - 1), (0, 1))],
};

/// The algorithm that is the inequality's control.
const PARALLEL: &str = "parallel";

/// One partition, by the two sides of the inequality.
struct Instance {
    crossing: Sample,
    kappa: f64,
    bound: f64,
}

impl Instance {
    fn of(record: &Record) -> Option<Self> {
        let (found, key) = (record.measurement("simplex-crossing")?, &record.key);
        let crossing =
            Sample { size: key.r(), value: found.value, seed: key.seed, evidence: found.evidence };
        let kappa = record.value("test-set-crossing")?;
        let bound = (key.d + 1) as f64 * kappa + key.r() / record.value("test-set-t")?;
        Some(Self { crossing, kappa, bound })
    }

    fn share(&self) -> Sample {
        Sample { value: self.crossing.value / self.bound, ..self.crossing }
    }
}

fn judge(records: &[&Record], findings: &mut Findings) {
    for ((d, k), runs) in group_by(records.iter().copied(), |run| (run.key.d, run.key.k)) {
        let by = |algorithms: [&str; 2]| -> Vec<&Record> {
            runs.iter().copied().filter(|run| algorithms.contains(&&*run.key.algorithm)).collect()
        };
        SIZE.assess(&by([SIZE.case.0, SIZE.control.0]), findings);
        inequality(&format!("d = {d}, k = {k}"), by([SIZE.case.0, PARALLEL]), findings);
    }
}

fn inequality(setting: &str, records: Vec<&Record>, findings: &mut Findings) {
    let (mut cases, mut controls, mut curves) = (Vec::new(), Vec::new(), Vec::new());
    let entry = |run: &Record| (run.key.algorithm.clone(), describe(&run.key));
    for ((algorithm, family), runs) in group_by(records, entry) {
        let instances: Vec<Instance> = runs.into_iter().filter_map(Instance::of).collect();
        if instances.is_empty() {
            continue;
        }
        let label = format!("{algorithm}, {family}");
        let verdict = verdict(format!("inequality: {label}, {setting}"), &instances);
        let role = if algorithm == PARALLEL { Role::Control } else { Role::Case };
        curves.push(Series::new(&label, instances.iter().map(Instance::share)).curve(role));
        if role == Role::Case { cases.push(verdict) } else { controls.push(verdict.into_control()) }
    }
    if cases.is_empty() {
        return;
    }
    findings.verdicts.extend(cases.into_iter().map(|case| case.given_controls(&controls)));
    findings.verdicts.extend(controls);
    let mut figure = Figure {
        title: format!("{setting}: the inequality"),
        caption: "Geometric means with 95 % intervals over the seeds. Each set is judged alone."
            .to_owned(),
        x: Axis::log("r = n/k"),
        y: Axis::log("crossing / ((d + 1)κ₀ + r/t)"),
        curves,
    };
    figure.add_bound("bound: 1", |_| 1.0);
    findings.figures.push(figure);
}

fn verdict(case: String, instances: &[Instance]) -> Verdict {
    let worst = extent(instances.iter().map(|instance| instance.share().value)).1;
    let excess = extent(instances.iter().map(|one| one.crossing.value / one.kappa.max(1.0))).1;
    let telling = instances.iter().filter(|one| one.bound < one.crossing.size).count();
    let reason = format!(
        "crossing is at most {worst:.2} of the bound and {excess:.2} κ₀; the bound is below r on \
         {telling} of {} sets",
        instances.len()
    );
    let evidence = instances.iter().map(|instance| instance.crossing.evidence);
    Verdict::new(case, Outcome::from_checks(telling > 0, worst > 1.0), reason).resting_on(evidence)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rows::Evidence;

    #[test]
    fn one_excess_fails_and_a_bound_above_r_shows_nothing() {
        let outcome = |pairs: &[(f64, f64)]| {
            let instance = |&(value, bound): &(f64, f64)| {
                let crossing = Sample { size: 100.0, value, seed: 1, evidence: Evidence::Exact };
                Instance { crossing, kappa: 5.0, bound }
            };
            verdict(String::new(), &pairs.iter().map(instance).collect::<Vec<_>>()).verdict
        };
        assert_eq!(outcome(&[(40.0, 40.0), (90.0, 120.0)]), Outcome::Consistent);
        assert_eq!(outcome(&[(10.0, 40.0), (41.0, 40.0)]), Outcome::Inconsistent);
        assert_eq!(outcome(&[(10.0, 100.0)]), Outcome::Inconclusive);
    }
}
