//! The words and lists around the table of a reproduction, which a reader needs who has not seen the paper.

use std::path::Path;

use crate::claims::{Outcome, Verdict};
use crate::families::{Family, HyperplaneFamily};
use crate::report::page::document::{Block, Cell};
use crate::report::text;
use crate::rows::Record;
use crate::support::sorting;

const PAPER: &str = "https://arxiv.org/abs/1312.6305";

/// The page of the manual that sums up the published run.
const FINDINGS: &str = "docs/findings.md";

pub(in crate::report) const NOTATION: &str = "There are n points in d dimensions, and d = 3 unless a row says otherwise. They are k-shallow if a halfspace can cut off each with at most k − 1 others; r = n/k. A hyperplane has w points on its lighter side. A family is a kind of input, and an exponent is a slope on logarithmic axes, with its 95 % interval. A factor × is a rival's count over the paper's at the largest size, across the families; below 1 the rival is ahead.";

pub(in crate::report) const TERMS: &str = "A bound holds, and a case is consistent, if the measurements grow no faster than it does, over the measured sizes. That proves nothing about larger sizes or other inputs. It is proved for these instances if upper bounds that hold for every hyperplane say so too; a search alone gives only lower bounds. An algorithm is better than a rival, on the same points, if the rival clearly outgrows it and is above it at the largest size. A lead is confirmed if it is over every rival, and the algorithm also keeps to its bound without the logarithms and grows more slowly than the earlier bound.";

pub(in crate::report) const QUICK: &str =
    "This quick run's sizes are too small to confirm most, and it proves few upper bounds.";

pub(in crate::report) const FULL: &str =
    "The sizes were fixed before the run, a few of them after a trial.";

pub(in crate::report) const ALGORITHMS: &str = "The algorithm paper is the paper's; matousek, welzl and chan are the earlier ones, and whole is the cutting of all space. kd is a kd-tree, and pca a tree that halves each cell across its principal axis. reporting lists a halfspace's points. tuned is our own heuristic.";

/// To the paper, and to the findings if the run lies within a checkout.
pub(in crate::report) fn links(folder: &Path) -> Block {
    let folder = folder.canonicalize().unwrap_or_default();
    let steps = folder.ancestors().position(|above| above.join(FINDINGS).is_file());
    let findings = steps.map(|steps| ("Our findings, in prose", "../".repeat(steps) + FINDINGS));
    Block::Links([("The paper", PAPER.to_owned())].into_iter().chain(findings).collect())
}

/// What each family of these jobs is.
pub(in crate::report) fn families(records: &[Record]) -> Block {
    let points = Family::all().iter().map(|family| [family.name(), family.summary()]);
    let planes = HyperplaneFamily::all().iter().map(|family| [family.name(), family.summary()]);
    let is_used = |row: &[&str; 2]| records.iter().any(|record| *record.key.family == *row[0]);
    let cells = |row: [&str; 2]| row.map(|text| Cell::Text(text.to_owned())).into();
    Block::table(
        &["Family", "Its points or hyperplanes"],
        points.chain(planes).filter(is_used).map(cells).collect(),
    )
}

/// All the cases of the run counted, with the claims of those that did not pass.
pub(in crate::report) fn census(verdicts: &[&Verdict]) -> String {
    let (controls, cases): (Vec<&Verdict>, Vec<&Verdict>) =
        verdicts.iter().partition(|verdict| verdict.control);
    let claims = |outcome: Outcome| {
        let name = |case: &&Verdict| match outcome {
            Outcome::Inconsistent => format!("{} ({})", case.claim, case.case),
            _ => case.claim.clone(),
        };
        let ids = cases.iter().filter(|case| case.verdict == outcome).map(name);
        let ids = sorting::distinct(ids).join(", ");
        (!ids.is_empty()).then(|| format!(" These have {outcome} cases: {ids}."))
    };
    format!(
        "A case is one algorithm on one family in one dimension, and the run has {}. {}{} Of the {} controls, which break \
         a claim's assumptions and so must fail, {} do.",
        cases.len(),
        text::verdicts::tallies(&cases).join(" "),
        String::from_iter(
            [Outcome::Inconsistent, Outcome::Inconclusive].into_iter().filter_map(claims)
        ),
        controls.len(),
        controls.iter().filter(|control| control.verdict == Outcome::Inconsistent).count(),
    )
}
