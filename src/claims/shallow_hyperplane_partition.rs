//! Theorem 4.2: the crossing of Matoušek's partition by k-shallow hyperplanes.

use super::Claim;
use super::contest::Contest;
use super::growth::Formula;

pub(super) const CLAIM: Claim = Claim {
    id: "shallow-hyperplane-partition",
    source: "Theorem 4.2",
    summary: "any points have a partition that k-shallow hyperplanes cross r^(1−1/⌊d/2⌋) times",
    statement: "Any n points in d dimensions have a partition into O(r) classes of k to 2k points, r = n/k, each inside a simplex, such that a hyperplane with at most k points on one side crosses O(r^(1−1/⌊d/2⌋)) simplices for d ≥ 4, and O(log r) for d = 2 and 3.",
    method: "A search over directions finds a k-shallow hyperplane that crosses many simplices of Matoušek's algorithm, and they are counted exactly. Random classes cannot be the control, since k points lie in at most k classes of any partition. The control is the same reweighting against parallel hyperplanes.",
    judge: |records, findings| CONTEST.assess(records, findings),
};

const CONTEST: Contest = Contest {
    case: ("matousek-shallow", "shallow-crossing"),
    control: ("parallel", "shallow-crossing"),
    value_label: "simplices crossed by a k-shallow hyperplane",
    needs_shallow: false,
    bounds: |d| match d / 2 {
        0 | 1 => vec![Formula::power("r", (0, 1), (1, 1)), Formula::power("r", (0, 1), (0, 1))],
        half => vec![Formula::power("r", (half - 1, half), (0, 1))],
    },
};
