//! Lemma 3.5: simplices with a large excess are exponentially rare.

use super::figure::{Axis, Figure, Role};
use super::growth::{Formula, Growth};
use super::series::{Sample, Series};
use super::{Claim, Findings};
use crate::rows::{Evidence, Record, group_by};

pub(super) const CLAIM: Claim = Claim {
    id: "exponential-decay",
    source: "Lemma 3.5",
    summary: "simplices of a sample's zone with excess t are as rare as 2^(−t)",
    statement: "Draw each of n hyperplanes with probability p = r/n ≤ 1/2, and triangulate the zone of a convex surface among them. Let n(p, t) be the expected number of simplices that at least tn/r hyperplanes cross. Then n(p, t) = O(2^(−t) n(p/t, 1)) for t > 1.",
    method: "Both sides are estimated from verified triangulations of the zone of the unit sphere. The bound has two parameters, so the largest ratio over t is taken at each r, and it must not grow with r. The control is a sample that is not random: the hyperplanes whose normals are nearest to one axis. No excess is above r, so the largest ratio keeps rising with r until r is well past the t at which it peaks. The plots against t show whether it is.",
    judge,
};

const RATIO_LABEL: &str = "n(p, t) / (2^(−t) n(p/t, 1))";

fn judge(records: &[&Record], findings: &mut Findings) {
    let own = records.iter().copied().filter(|record| record.key.task == "excess");
    for ((d, k), records) in group_by(own, |record| (record.key.d, record.key.k)) {
        let mut growth = Growth {
            setting: format!("d = {d}, p = 1/{k}"),
            size_label: "r",
            value_label: "largest ratio over t",
            bounds: vec![Formula::new("a constant", |_| 1.0)],
            cases: Vec::new(),
            control: None,
            beside: Vec::new(),
        };
        let mut profiles = Vec::new();
        let groups = group_by(records, |record| (&record.key.algorithm, &record.key.family));
        for ((algorithm, family), runs) in groups {
            let series =
                |label: &str| Series::new(label, runs.iter().filter_map(|run| largest(run)));
            if algorithm == "paper" {
                growth.cases.push(series(family));
                profiles.extend(extreme_profiles(family, &runs));
            } else if growth.control.is_none() {
                growth.control = Some(series(&format!("{algorithm} sample, {family}")));
            }
        }
        growth.assess(findings);
        if profiles.iter().all(|profile| profile.samples.is_empty()) {
            continue;
        }
        // The usual proof gives t^D e^(1−t) for the paper's O(2^−t), where D hyperplanes define a
        // simplex. Against 2^−t, that rises until t = D/(1 − ln 2).
        let turn = d as f64 * (d as f64 + 3.0) / 2.0 / (1.0 - std::f64::consts::LN_2);
        findings.figures.push(Figure {
            title: format!("{}: the ratio against t", growth.setting),
            caption: format!(
                "At the least and the greatest r, for each t that every seed reached. The lemma says that these curves stay below one constant. Its usual proof lets them rise until t ≈ {turn:.0}, and no excess is above r, so a small r cuts the rise short."
            ),
            x: Axis::linear("excess t"),
            y: Axis::log(RATIO_LABEL),
            curves: profiles.iter().map(|profile| profile.curve(Role::Case)).collect(),
        });
    }
}

/// The ratio of the lemma's two sides, with t as the size.
fn ratios(record: &Record) -> impl Iterator<Item = Sample> {
    let sides = record.profile("with-excess").into_iter().zip(record.profile("thinned-simplices"));
    sides.map(|((t, with_excess), (_, thinned))| Sample {
        size: t,
        value: with_excess / thinned * libm::exp2(t),
        seed: record.key.seed,
        evidence: Evidence::Sampled,
    })
}

fn largest(record: &Record) -> Option<Sample> {
    let worst = ratios(record).max_by(|a, b| a.value.total_cmp(&b.value))?;
    Some(Sample { size: record.key.exact_r(), ..worst })
}

fn extreme_profiles(family: &str, runs: &[&Record]) -> Vec<Series> {
    let mut by_size = group_by(runs.iter().copied(), |run| run.key.n).into_values();
    let profile = |runs: Vec<&Record>| {
        let reach = runs.iter().map(|run| ratios(run).count()).min().unwrap_or(0);
        let label = format!("{family}, r = {}", runs[0].key.exact_r());
        Series::new(&label, runs.iter().flat_map(|run| ratios(run).take(reach)))
    };
    [by_size.next(), by_size.next_back()].into_iter().flatten().map(profile).collect()
}
