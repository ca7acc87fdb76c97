//! Section 1: Har-Peled and Sharir's set in convex position on which no partition beats √r.

use super::figure::{Axis, Figure, Role};
use super::fit::Slope;
use super::growth::{Formula, TOLERANCE};
use super::series::{Series, mean};
use super::verdict::{Outcome, Verdict, with_interval};
use super::{Claim, Findings};
use crate::rows::{Key, Record, group_by};

pub(super) const CLAIM: Claim = Claim {
    id: "convex-lower-bound",
    source: "Section 1, Har-Peled and Sharir",
    summary: "no partition of a grid lifted to the paraboloid has crossing below √r",
    statement: "There are n points in convex position in d = 3 of which any partition into classes of Θ(k) points has crossing number Ω(r^(1/2)), r = n/k.",
    method: "Each algorithm partitions a square grid lifted to the paraboloid, and the referee counts the classes that the worst plane splits. The rule for growth is turned over: a case is consistent if the slope of measured / r^(1/2) has an interval that starts at or above −0.05, and inconsistent if it ends below. This tests the algorithms at hand, not all partitions. The control is a convex curve in a plane.",
    judge,
};

const METRIC: &str = "class-crossing";

fn judge(records: &[&Record], findings: &mut Findings) {
    for (k, records) in group_by(records.iter().copied(), |record| record.key.k) {
        let series = |is_wanted: fn(&Record) -> bool| -> Vec<Series> {
            let wanted = records.iter().copied().filter(|record| is_wanted(record));
            let label = |Record { key, .. }: &Record| {
                format!("{}, {}, d = {}", key.algorithm, key.family, key.d)
            };
            let groups = group_by(wanted, label);
            groups.iter().map(|(label, runs)| Series::of(label, runs, METRIC, Key::r)).collect()
        };
        let cases = series(|run| run.key.d == 3 && run.key.family == "paraboloid-grid");
        let controls = series(|run| run.key.d == 2 && run.is_shallow());
        if cases.is_empty() {
            continue;
        }
        let failed: Vec<Verdict> =
            controls.iter().map(|control| verdict(control, k).into_control()).collect();
        findings.verdicts.extend(cases.iter().map(|case| verdict(case, k).given_controls(&failed)));
        findings.verdicts.extend(failed);

        let curves = cases.iter().map(|case| case.curve(Role::Case));
        let mut figure = Figure {
            title: format!("d = 3, k = {k}"),
            caption: "Geometric means with 95 % intervals over the seeds. The bound is scaled to start at the lowest case; only its slope matters.".to_owned(),
            x: Axis::log("r = n/k"),
            y: Axis::log("classes crossed"),
            curves: curves.chain(controls.iter().map(|own| own.curve(Role::Control))).collect(),
        };
        let total = |case: &Series| mean(case.samples.iter().map(|sample| sample.value));
        let lowest = cases.into_iter().min_by(|a, b| total(a).total_cmp(&total(b)));
        Formula::power("r", (1, 2), (0, 1)).draw(&mut figure, "lower bound", lowest.as_slice());
        findings.figures.push(figure);
    }
    findings.note_search_quality(records, METRIC);
}

fn verdict(series: &Series, k: usize) -> Verdict {
    let case = format!("{}, k = {k}", series.label);
    let verdict = match Slope::exponent(series).map(|slope| slope.interval()) {
        Ok(exponent) => {
            let least = 0.5 - TOLERANCE;
            let outcome = Outcome::from_checks(exponent.low >= least, exponent.high < least);
            let reason = format!("exponent {}, against at least 1/2", with_interval(exponent, 2));
            Verdict { exponent: Some(exponent), ..Verdict::new(case, outcome, reason) }
        }
        Err(why) => Verdict::new(case, Outcome::Inconclusive, why),
    };
    verdict.resting_on(series.evidence())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::fit::tests::noisy;

    #[test]
    fn slower_growth_fails_and_faster_growth_passes() {
        let outcome = |power: f64| verdict(&noisy("case", 0.02, |r| r.powf(power)), 8).verdict;
        use Outcome::*;
        assert_eq!(
            [0.3, 0.45, 0.5, 1.0].map(outcome),
            [Inconsistent, Inconclusive, Consistent, Consistent]
        );
    }
}
