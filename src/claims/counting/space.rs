//! Theorem 5.7: the structure's storage, and the work of building it.

use libm::log2;

use super::{CASE, COST, for_growth};
use crate::claims::envelope::{Bound, Envelope, Parameter};
use crate::claims::figure::{Axis, Figure, Role};
use crate::claims::fit::Slope;
use crate::claims::growth::Formula;
use crate::claims::series::{Series, describe};
use crate::claims::{Claim, Findings};
use crate::geometry::linear::extent;
use crate::rows::{Record, group_by};

pub(in crate::claims) const SPACE: Claim = Claim {
    id: "counting-space",
    source: "Theorem 5.7",
    summary: "the counting structure takes nearly linear space",
    statement: "The structure takes O(n log log n) storage. Up to logarithms it is built in linear time for d = 3, and in O(n^(14/11)) for d = 4.",
    method: "The structure's bytes are added up and fitted in n. The control is the size of a multilevel structure with a kd-tree for each level of a kd-tree, n log n, worked out from one such tree. The operations to build are shown and not judged: each partition is built directly, and not by the recursion on which the paper's time rests.",
    judge,
};

fn judge(records: &[&Record], findings: &mut Findings) {
    let bounds = |d: usize| {
        let bound = |text: &str, formula| Bound { text: text.to_owned(), d: d as f64, formula };
        vec![bound("n log log n", |_, n, _| n * log2(log2(n))), bound("n", |_, n, _| n)]
    };
    let (metric, value_label, parameter) = ("bytes", "bytes", Parameter::None);
    let envelope =
        Envelope { control: "multilevel", metric, value_label, parameter, bounds, ..COST };
    envelope.assess(&for_growth(records), findings);

    let cases = records.iter().copied().filter(|run| run.key.algorithm == CASE);
    for (d, runs) in group_by(cases, |run| run.key.d) {
        let per_point = runs.iter().filter_map(|run| Some(run.value(metric)? / run.key.n as f64));
        let (least, most) = extent(per_point);
        if least <= most {
            findings
                .notes
                .push(format!("In d = {d} it takes {least:.0} to {most:.0} bytes a point."));
        }
        show_building(d, for_growth(&runs), findings);
    }
}

fn show_building(d: usize, runs: Vec<&Record>, findings: &mut Findings) {
    let series = |(family, runs): (String, Vec<&Record>)| {
        Series::of(&format!("{CASE}, {family}"), &runs, "build-operations", COST.size)
    };
    let all: Vec<Series> =
        group_by(runs, |run| describe(&run.key)).into_iter().map(series).collect();
    let exponents = Slope::exponents(&all);
    if exponents.is_empty() {
        return;
    }
    let exponents = exponents.join(", ");
    findings
        .notes
        .push(format!("In d = {d} the operations to build have the exponents {exponents}."));
    let mut figure = Figure {
        title: format!("d = {d}: building"),
        caption: "Geometric means with 95 % intervals over the seeds. They are not judged."
            .to_owned(),
        x: Axis::log("n"),
        y: Axis::log("operations to build"),
        curves: all.iter().map(|series| series.curve(Role::Case)).collect(),
    };
    if d >= 3 {
        let (excess, below) = ((d - 2 - d % 2) * (d - 1), 2 * (d * (d - 1) - 1));
        Formula::power("n", (below + excess, below), (0, 1)).draw(&mut figure, "power alone", &all);
    }
    findings.figures.push(figure);
}
