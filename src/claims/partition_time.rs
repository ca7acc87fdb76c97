//! Theorem 4.3: the operations that its partition takes to build.

use super::contest::Contest;
use super::figure::{Axis, Figure, Role};
use super::fit::Slope;
use super::growth::Formula;
use super::series::{Series, describe};
use super::{Claim, Findings};
use crate::rows::{Key, Record, group_by};

pub(super) const CLAIM: Claim = Claim {
    id: "partition-time",
    source: "Theorem 4.3",
    summary: "the recursive partition takes near-linear time, at a cost in crossing",
    statement: "The partition of Theorem 4.3 can be built in time O(n^(1+δ)) for any δ > 0, and in O(n log r) if k ≥ n^(γ), r = n/k.",
    method: "The recursive construction's operations (tests of a point or a vertex against a hyperplane, and visits to entries of lists) are counted at fixed k, where n is in proportion to r, and set against n log r. The control is the construction without recursion. The verdict is on time alone: the recursion multiplies the levels' crossing numbers, logarithms included, so the theorem's bound on crossing is proved only for the control. The second plot of each pair shows what is lost.",
    judge,
};

const CONTEST: Contest = Contest {
    case: ("paper-recursive", "operations"),
    control: ("paper", "operations"),
    value_label: "operations",
    needs_shallow: true,
    bounds: |_| vec![Formula::power("r", (1, 1), (1, 1)), Formula::power("r", (1, 1), (0, 1))],
};

fn judge(records: &[&Record], findings: &mut Findings) {
    for ((d, k), runs) in group_by(records.iter().copied(), |run| (run.key.d, run.key.k)) {
        CONTEST.assess(&runs, findings);
        show_crossing(&format!("d = {d}, k = {k}"), runs, findings);
    }
}

fn show_crossing(setting: &str, records: Vec<&Record>, findings: &mut Findings) {
    let label = |run: &Record| format!("{}, {}", run.key.algorithm, describe(&run.key));
    let crossing = |(label, runs): (String, Vec<&Record>)| {
        Series::of(&label, &runs, "simplex-crossing", Key::r)
    };
    let all: Vec<Series> = group_by(records, label).into_iter().map(crossing).collect();
    let exponents = Slope::exponents(&all);
    if exponents.is_empty() {
        return;
    }
    let exponents = exponents.join(" and ");
    findings.notes.push(format!("With {setting}, crossing has the exponents {exponents}."));
    let role = |series: &Series| match series.label.starts_with(CONTEST.case.0) {
        true => Role::Case,
        false => Role::Beside,
    };
    findings.figures.push(Figure {
        title: format!("{setting}: the cost in crossing"),
        caption: "Geometric means with 95 % intervals over the seeds. They are not judged here."
            .to_owned(),
        x: Axis::log("r = n/k"),
        y: Axis::log("simplices crossed"),
        curves: all.iter().map(|series| series.curve(role(series))).collect(),
    });
}
