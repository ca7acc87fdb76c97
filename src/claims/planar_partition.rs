//! Section 1: the crossing number of Har-Peled and Sharir's planar partition.

use super::contest::Contest;
use super::growth::Formula;
use super::{Claim, Findings};
use crate::geometry::linear::extent;
use crate::rows::Record;

pub(super) const CLAIM: Claim = Claim {
    id: "planar-partition",
    source: "Section 1, Har-Peled and Sharir",
    summary: "k-shallow points in the plane fit in disjoint triangles with crossing log r",
    statement: "n k-shallow points in the plane have a partition into O(r) classes of O(k) points, r = n/k, inside pairwise disjoint triangles, such that any line crosses O(log r) triangles.",
    method: "The referee counts the triangles that the worst line crosses. They are checked exactly to be disjoint and to contain their classes. The control is random classes.",
    judge,
};

const CONTEST: Contest = Contest {
    case: ("har-peled-sharir", "simplex-crossing"),
    control: ("random", "class-crossing"),
    value_label: "crossing number",
    needs_shallow: true,
    bounds: |_| vec![Formula::power("r", (0, 1), (1, 1)), Formula::power("r", (0, 1), (0, 1))],
};

fn judge(records: &[&Record], findings: &mut Findings) {
    CONTEST.assess(records, findings);
    let own = records.iter().filter(|record| record.key.algorithm == CONTEST.case.0);
    let (fewest, most) = extent(own.filter_map(|run| Some(run.value("classes")? / run.key.r())));
    if fewest <= most {
        findings.notes.push(format!("The classes number from {fewest:.2} r to {most:.2} r."));
    }
    findings.note_search_quality(records, CONTEST.case.1);
}
