//! The tables of verdicts: one for all the claims of a run, and one for the cases of each.

use super::page::document::{Cell, Tone, Value};
use crate::claims::{Definition, Findings, Outcome, Verdict, three_digits, with_interval};
use crate::support::sorting;

/// The header and the rows.
pub(super) type Table = (Vec<&'static str>, Vec<Vec<Cell>>);

pub(super) fn overview(findings: &[(&Definition, &Findings)]) -> Table {
    let row = |(claim, found): &(&Definition, &Findings)| {
        let tally = |is_control: bool| {
            let count = |(outcome, is_confirmed): (Outcome, bool)| {
                let wanted = (is_control, outcome, is_confirmed);
                let all = found.verdicts.iter();
                let matching: Vec<_> = all
                    .filter(|verdict| {
                        (verdict.control, verdict.verdict, verdict.confirmed) == wanted
                    })
                    .collect();
                let word = if is_confirmed { "confirmed" } else { outcome.name() };
                let shown = matching
                    .first()
                    .map(|first| (Tone::of(first), format!("{} {word}", matching.len())));
                (shown, (word, Value::Number(matching.len() as f64)))
            };
            let outcomes = [Outcome::Consistent, Outcome::Inconclusive, Outcome::Inconsistent];
            let kinds = [(Outcome::Consistent, true)]
                .into_iter()
                .chain(outcomes.map(|outcome| (outcome, false)));
            let (shown, counts): (Vec<_>, Vec<_>) =
                kinds.skip(usize::from(is_control)).map(count).unzip();
            Cell::Outcomes(shown.into_iter().flatten().collect()).with(counts)
        };
        let (source, summary) =
            (Cell::Text(claim.source.to_owned()), Cell::Text(claim.summary.clone()));
        let cases = found.verdicts.iter().filter(|verdict| !verdict.control);
        let origins = sorting::distinct(cases.clone().map(|case| case.origin));
        let origins = Cell::Text(
            origins.into_iter().map(|origin| origin.name()).collect::<Vec<_>>().join(", "),
        );
        let kinds = sorting::distinct(cases.flat_map(|case| case.basis.split_terminator(", ")));
        let basis = Cell::Text(kinds.into_iter().collect::<Vec<_>>().join(", "));
        vec![
            Cell::Link(claim.id.clone(), claim.id.clone()),
            source,
            origins,
            summary,
            tally(false),
            tally(true),
            basis,
        ]
    };
    let header = vec![
        "Claim",
        "Source",
        "Origin",
        "It says that",
        "Verdicts",
        "Controls (must fail)",
        "Basis",
    ];
    (header, findings.iter().map(row).collect())
}

pub(super) fn details(verdicts: &[Verdict]) -> Table {
    let slopes = verdicts.iter().map(|verdict| verdict.tests.len()).max().unwrap_or(0).min(2);
    let mut header = vec!["Case", "Verdict", "Why"];
    header.extend(
        ["Constant", "Slope against the bound", "Slope against its power"]
            .iter()
            .take(slopes + slopes.min(1)),
    );
    header.push("Basis");
    let row = |verdict: &Verdict| {
        let case = verdict.name();
        let outcome = (Tone::of(verdict), verdict.word());
        let constant =
            (slopes > 0).then(|| verdict.constant.map(|it| Cell::number(three_digits(it), it)));
        let slope = |place: usize| {
            verdict
                .tests
                .get(place)
                .map(|test| Cell::interval(with_interval(test.slope, 2), test.slope))
        };
        let figures = constant.into_iter().chain((0..slopes).map(slope));
        let words =
            [Cell::Text(case), Cell::Outcomes(vec![outcome]), Cell::Text(verdict.reason.clone())];
        let cells =
            words.into_iter().chain(figures.map(|cell| cell.unwrap_or(Cell::Text(String::new()))));
        let proved = if verdict.proved { "proved: " } else { "" };
        cells.chain([Cell::Text(format!("{proved}{}", verdict.basis))]).collect()
    };
    (header, verdicts.iter().map(row).collect())
}
