//! Theorem 4.3 against Theorem 4.1: shallowness lowers the exponent of the crossing number.

use super::figure::{Axis, Figure, Role};
use super::fit::Slope;
use super::growth::{Formula, TOLERANCE};
use super::series::{Sample, Series, describe};
use super::verdict::{Outcome, Verdict, with_interval};
use super::{Claim, Findings};
use crate::rows::{Key, Record, group_by};

pub(super) const CLAIM: Claim = Claim {
    id: "separation",
    source: "Theorem 4.3 against 4.1",
    summary: "the same algorithm's exponent is lower on shallow sets than on a cube",
    statement: "Crossing grows like r^(1−1/(d−1)), up to logarithms, on k-shallow points, and like r^(1−1/d) on points that fill a cube. The exponents differ by 1/(d(d − 1)).",
    method: "The paper's algorithm runs on both, and the gap is the cube's fitted exponent less the shallow set's. A case is consistent if the gap's interval starts above 0.05, and inconsistent if it ends below 0.05 and reaches down to 0. The control sets half of the cube's seeds against the other half.",
    judge,
};

const METRIC: &str = "simplex-crossing";

fn judge(records: &[&Record], findings: &mut Findings) {
    let is_paper =
        |record: &&Record| record.key.task == "partition" && record.key.algorithm == "paper";
    for ((d, k), records) in
        group_by(records.iter().copied().filter(is_paper), |record| (record.key.d, record.key.k))
    {
        let setting = format!("d = {d}, k = {k}");
        let (cube, others): (Vec<&Record>, Vec<&Record>) =
            records.iter().partition(|record| record.key.family == "cube");
        let families = group_by(others, |record| describe(&record.key));
        let shallow = families.iter().filter(|family| family.1.iter().all(|run| run.is_shallow()));
        let cases: Vec<Series> =
            shallow.map(|(family, runs)| Series::of(family, runs, METRIC, Key::r)).collect();
        let cube = Series::of("cube", &cube, METRIC, Key::r);
        if cases.is_empty() || cube.samples.is_empty() {
            continue;
        }
        let halves = halves(&cube);
        let control =
            [gap(&halves[0], &halves[1], format!("cube against cube, {setting}")).into_control()];
        for case in &cases {
            let verdict = gap(case, &cube, format!("{} against cube, {setting}", case.label));
            findings.verdicts.push(verdict.given_controls(&control));
        }
        findings.verdicts.extend(control);
        findings.figures.push(figure(setting, d, &cases, &halves));
    }
    findings.note_search_quality(records, METRIC);
}

/// Deals the seeds at each size alternately into two series.
fn halves(cube: &Series) -> [Series; 2] {
    [(0, "cube, half of the seeds"), (1, "cube, the other half")].map(|(first, label)| {
        let half = |samples: &[Sample]| {
            let mut by_seed = samples.to_vec();
            by_seed.sort_by_key(|sample| sample.seed);
            by_seed.into_iter().skip(first).step_by(2)
        };
        Series::new(label, cube.by_size().flat_map(half))
    })
}

fn gap(shallow: &Series, cube: &Series, case: String) -> Verdict {
    // Exponents drift with r, so only the same sizes can be compared.
    let shared = |series: &Series, other: &Series| {
        let is_shared = |size: f64| other.samples.iter().any(|sample| sample.size == size);
        Series::new(
            &series.label,
            series.samples.iter().copied().filter(|sample| is_shared(sample.size)),
        )
    };
    let verdict =
        match (Slope::exponent(&shared(shallow, cube)), Slope::exponent(&shared(cube, shallow))) {
            (Ok(low), Ok(high)) => {
                let (gap, exponent) = (high.minus(&low).interval(), low.interval());
                let outcome = Outcome::from_checks(
                    gap.low > TOLERANCE,
                    gap.high < TOLERANCE && gap.low <= 0.0,
                );
                let (own, others) = (exponent.estimate, high.interval().estimate);
                let reason =
                    format!("exponent {own:.2} against {others:.2}; gap {}", with_interval(gap, 2));
                Verdict { exponent: Some(exponent), ..Verdict::new(case, outcome, reason) }
            }
            (Err(why), _) | (_, Err(why)) => Verdict::new(case, Outcome::Inconclusive, why),
        };
    verdict.resting_on(shallow.evidence().chain(cube.evidence()))
}

fn figure(title: String, d: usize, cases: &[Series], halves: &[Series; 2]) -> Figure {
    let curves = cases
        .iter()
        .map(|case| case.curve(Role::Case))
        .chain(halves.iter().map(|half| half.curve(Role::Control)));
    let mut figure = Figure {
        title,
        caption: "Geometric means with 95 % intervals over the seeds. Each power is scaled to start at a measured curve.".to_owned(),
        x: Axis::log("r = n/k"),
        y: Axis::log("simplices crossed"),
        curves: curves.collect(),
    };
    for (source, series, dimension) in [("4.3", &cases[0], d.max(2) - 1), ("4.1", &halves[0], d)] {
        let power = Formula::power("r", (dimension - 1, dimension), (0, 1));
        power.draw(
            &mut figure,
            &format!("power of Theorem {source}"),
            std::slice::from_ref(series),
        );
    }
    figure
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::fit::tests::noisy;

    #[test]
    fn a_gap_must_be_clear_of_the_tolerance() {
        let cube = noisy("cube", 0.005, |r| r.powf(0.67));
        let outcome = |exponent: f64| {
            gap(&noisy("case", 0.005, |r| r.powf(exponent)), &cube, String::new()).verdict
        };
        assert_eq!(outcome(0.5), Outcome::Consistent);
        assert_eq!(outcome(0.64), Outcome::Inconclusive);
        assert_eq!(outcome(0.67), Outcome::Inconsistent);
        assert_eq!(outcome(0.8), Outcome::Inconsistent);
    }
}
