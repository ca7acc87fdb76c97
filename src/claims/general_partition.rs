//! Theorem 4.1: the crossing number of Matoušek's partition of any set.

use super::Claim;
use super::contest::Contest;
use super::growth::Formula;

pub(super) const CLAIM: Claim = Claim {
    id: "general-partition",
    source: "Theorem 4.1",
    summary: "any points have a partition with crossing r^(1−1/d)",
    statement: "Any n points in d dimensions have a partition into O(r) classes of k to 2k points, r = n/k, each inside a simplex, such that any hyperplane crosses O(r^(1−1/d)) simplices.",
    method: "The referee counts the simplices of Matoušek's algorithm that the worst hyperplane crosses, on sets that are not shallow. The control is random classes.",
    judge: |records, findings| {
        CONTEST.assess(records, findings);
        findings.note_search_quality(records, CONTEST.case.1);
    },
};

const CONTEST: Contest = Contest {
    case: ("matousek", "simplex-crossing"),
    control: ("random", "class-crossing"),
    value_label: "crossing number",
    needs_shallow: false,
    bounds: |d| vec![Formula::power("r", (d.max(1) - 1, d.max(1)), (0, 1))],
};
