//! A row and a plot for each of the paper's main results, or for each case of a
//! user's own claims.

use crate::claims::{Definition, Figure, Findings, Origin, Outcome, Rival, Verdict, with_interval};
use crate::report::page::document::{Cell, Tone, Value};
use crate::report::text::listing::two_decimals;
use crate::support::sorting;

/// The columns for a user's claims.
pub(in crate::report) const HEADER: [&str; 8] = [
    "Result",
    "It says that",
    "Earlier bound",
    "Its bound",
    "Measured",
    "Does it hold?",
    "Proved?",
    "Better than its rivals?",
];

pub(in crate::report) struct Headline<'a> {
    pub claim: &'a Definition,
    findings: &'a Findings,
    /// The cases that the row speaks of.
    pub cases: Vec<&'a Verdict>,
    /// The one of them that fares worst.
    pub case: &'a Verdict,
    /// The claim's cases that some batch of seeds found inconsistent, in any of its parts. The row's own are left out
    /// if that is their verdict.
    pub failures: Vec<String>,
}

impl<'a> Headline<'a> {
    /// A built-in claim says beforehand which cases its row speaks of. In a run without those, its
    /// cases in d = 3 stand in, or else all.
    pub fn all(claims: &[(&'a Definition, &'a Findings)], is_reproduction: bool) -> Vec<Self> {
        let mut all = Vec::new();
        for &(claim, findings) in claims {
            let cases = || findings.verdicts.iter().filter(|verdict| !verdict.control);
            let headline = |cases: Vec<&'a Verdict>| {
                let case = *cases.iter().min_by(|a, b| a.worse_first(b))?;
                let failures =
                    findings.verdicts.iter().filter_map(|it| failure(it, &cases)).collect();
                Some(Self { claim, findings, cases, case, failures })
            };
            match &claim.lead {
                _ if !is_reproduction => all.extend(cases().filter_map(|one| headline(vec![one]))),
                Some(lead) => {
                    let rank = |case: &Verdict| {
                        let has = |part: &str| case.case.split(", ").any(|own| own == part);
                        let is_named = lead.case.split(", ").all(has);
                        (case.origin != Origin::New, !is_named, !is_named && !has("d = 3"))
                    };
                    let best = cases().map(rank).min();
                    all.extend(headline(cases().filter(|it| Some(rank(it)) == best).collect()));
                }
                None => {}
            }
        }
        sorting::sort_by_key(&mut all, |one| one.claim.lead.as_ref().map(|lead| lead.place));
        all
    }

    /// The row of a user's claim.
    pub fn row(&self) -> Vec<Cell> {
        let Self { claim, case, .. } = self;
        let verdict = Cell::Outcomes(vec![(Tone::of(case), case.verdict.to_string())]);
        let rival = |rival: &Rival| {
            let [factor, exponent] =
                [rival.ratio, rival.exponent].map(|it| two_decimals(it.estimate));
            format!("{}: × {factor}, exponent {exponent}", rival.name)
        };
        let comparison = match (case.confirmed, case.rivals.is_empty()) {
            (true, _) => Cell::Outcomes(vec![(Tone::of(case), case.word())]),
            (false, is_alone) => Cell::Text(if is_alone { "" } else { "not confirmed" }.to_owned()),
        };
        let remarks = case.remarks().into_iter().filter(|&remark| remark != "not confirmed");
        vec![
            Cell::Link(claim.id.clone(), claim.id.clone()),
            Cell::Text(self.words()),
            Cell::Figures(case.earlier_bound.clone().unwrap_or_else(|| "none".to_owned())),
            Cell::Figures(self.bound()),
            noted(self.measured(), [&case.case]),
            noted(verdict, remarks.chain(self.provenance())),
            noted(Cell::Text(if case.proved { "yes" } else { "no" }.to_owned()), [&case.basis]),
            noted(comparison, case.rivals.iter().map(rival)),
        ]
    }

    pub fn bound(&self) -> String {
        let tested = self.case.tests.first().map(|test| test.bound.clone());
        tested.or_else(|| self.claim.lead.as_ref()?.bound.clone()).unwrap_or_default()
    }

    /// Whose result it is, unless it is the paper's or the user's.
    pub fn provenance(&self) -> Option<&'static str> {
        match self.case.origin {
            Origin::Known => Some("an older result"),
            Origin::Added => Some("not in the paper"),
            Origin::New | Origin::Own => None,
        }
    }

    pub fn words(&self) -> String {
        match &self.claim.lead {
            Some(lead) => lead.words.clone(),
            None if self.claim.summary.is_empty() => self.claim.statement_or_formulas(),
            None => self.claim.summary.clone(),
        }
    }

    /// The worst case's exponent, or else the start of its reason.
    pub fn figure_in_words(&self) -> String {
        match self.case.exponent {
            Some(exponent) => format!("exponent {}", with_interval(exponent, 2)),
            None => self.case.reason.split("; ").next().unwrap_or_default().to_owned(),
        }
    }

    fn measured(&self) -> Cell {
        let words = self.figure_in_words();
        let cell = Cell::Text(words.clone());
        match self.case.exponent {
            Some(exponent) => cell.with(Cell::exponent(exponent)),
            None => cell.with([("in words", Value::Text(words))]),
        }
    }

    /// The worst case beside its rivals and the bounds. A claim that is no growth rate has no such plot,
    /// and gives that of the case's setting, or else its first.
    pub fn figure(&self) -> Option<&'a Figure> {
        let (Findings { figures, case_plots, .. }, case) = (self.findings, &self.case.case);
        let of_setting = |figure: &&Figure| case.ends_with(&format!(", {}", figure.title));
        case_plots
            .iter()
            .find(|figure| figure.title == *case)
            .or_else(|| figures.iter().find(of_setting))
            .or(figures.first().filter(|_| self.claim.parts.is_empty()))
    }
}

fn failure(case: &Verdict, of_row: &[&Verdict]) -> Option<String> {
    match (case.verdict, case.repeated) {
        _ if case.control => None,
        (Outcome::Inconsistent, _) if !of_row.contains(&case) => Some(case.case.clone()),
        (Outcome::Inconclusive, Some(false)) => {
            Some(format!("{} (on one batch of seeds of two)", case.case))
        }
        _ => None,
    }
}

/// The cell with these notes below it, if there are any.
pub(super) fn noted(cell: Cell, notes: impl IntoIterator<Item = impl ToString>) -> Cell {
    match Vec::from_iter(notes.into_iter().map(|note| note.to_string())).join("; ") {
        notes if notes.is_empty() => cell,
        notes => Cell::Noted(Box::new(cell), notes),
    }
}
