//! Lemma 4.5's inequality: the crossing of a small test set bounds that of all hyperplanes.

use crate::claims::series::{DataPoint, Series, describe};
use crate::claims::{Axis, Figure, Findings, Outcome, Role, Verdict};
use crate::geometry::extent;
use crate::rows::{AlgorithmName, Metric, Record, group_by};

/// The control of the test set's size, which is a growth rate and not judged here.
const STEEPER: AlgorithmName = AlgorithmName::new("steeper");

/// The algorithm that is the inequality's control.
const PARALLEL: AlgorithmName = AlgorithmName::new("parallel");

/// One partition, by the two sides of the inequality.
struct Instance {
    crossing: DataPoint,
    kappa: f64,
    bound: f64,
}

impl Instance {
    fn of(record: &Record) -> Option<Self> {
        let (found, key) = (record.measurement(Metric::SimplexCrossing)?, &record.key);
        let crossing = DataPoint::new(key.r(), found.value, key.seed, found.evidence);
        let kappa = record.value(Metric::TestSetCrossing)?;
        let bound = (key.d + 1) as f64 * kappa + key.r() / record.value(Metric::TestSetT)?;
        Some(Self { crossing, kappa, bound })
    }

    fn share(&self) -> DataPoint {
        DataPoint { value: self.crossing.value / self.bound, ..self.crossing }
    }
}

pub(super) fn judge(records: &[&Record], findings: &mut Findings) {
    let served = records.iter().copied().filter(|run| run.key.algorithm != STEEPER);
    for ((d, k), runs) in group_by(served, |run| (run.key.d, run.key.k)) {
        inequality(&format!("d = {d}, k = {k}"), runs, findings);
    }
}

fn inequality(setting: &str, records: Vec<&Record>, findings: &mut Findings) {
    let mut judged = Vec::new();
    let entry = |run: &Record| (run.key.algorithm.clone(), describe(&run.key));
    for ((algorithm, family), runs) in group_by(records, entry) {
        let instances: Vec<Instance> = runs.into_iter().filter_map(Instance::of).collect();
        if instances.is_empty() {
            continue;
        }
        let label = format!("{algorithm}, {family}");
        let verdict = verdict(format!("{label}, {setting}, inequality"), &instances);
        let role = if algorithm == PARALLEL { Role::Control } else { Role::Case };
        judged.push((
            verdict,
            Series::new(&label, instances.iter().map(Instance::share)).curve(role),
        ));
    }
    let caption = "Each set is judged alone.";
    let (x, y) = (Axis::log("r = n/k"), Axis::log("crossing / ((d + 1)κ₀ + r/t)"));
    if judged.iter().any(|(_, curve)| curve.role == Role::Case) {
        findings.add_setting(
            judged,
            Figure::new(format!("{setting}: the inequality"), caption, x, y),
            ("1", 1.0),
        );
    }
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
                let crossing = DataPoint::new(100.0, value, 1, Evidence::Exact);
                Instance { crossing, kappa: 5.0, bound }
            };
            verdict(String::new(), &pairs.iter().map(instance).collect::<Vec<_>>()).verdict
        };
        assert_eq!(outcome(&[(40.0, 40.0), (90.0, 120.0)]), Outcome::Consistent);
        assert_eq!(outcome(&[(10.0, 40.0), (41.0, 40.0)]), Outcome::Inconsistent);
        assert_eq!(outcome(&[(10.0, 100.0)]), Outcome::Inconclusive);
    }
}
