//! The top of a report: a row and a plot for each of the paper's main results, or for each case of a
//! user's own claims.

use super::page::document::{Cell, Tone, Value};
use super::text::listing::two_decimals;
use crate::claims::{Definition, Figure, Findings, Origin, Rival, Verdict, with_interval};

pub(super) struct Headline<'a> {
    pub claim: &'a Definition,
    findings: &'a Findings,
    case: &'a Verdict,
}

impl<'a> Headline<'a> {
    /// A built-in claim says beforehand among which cases the worst is shown. In a run without those, its
    /// cases in d = 3 stand in, or else all.
    pub fn all(claims: &[(&'a Definition, &'a Findings)], is_reproduction: bool) -> Vec<Self> {
        let mut all = Vec::new();
        for &(claim, findings) in claims {
            let cases = || findings.verdicts.iter().filter(|verdict| !verdict.control);
            let headline = |case| Self { claim, findings, case };
            match &claim.lead {
                _ if !is_reproduction => all.extend(cases().map(headline)),
                Some(lead) => {
                    let rank = |case: &&Verdict| {
                        let has = |part: &str| case.case.split(", ").any(|own| own == part);
                        let is_named = lead.case.split(", ").all(has);
                        (case.origin != Origin::New, !is_named, !case.case.contains("d = 3"))
                    };
                    all.extend(
                        cases()
                            .min_by(|a, b| rank(a).cmp(&rank(b)).then(a.worse_first(b)))
                            .map(headline),
                    );
                }
                None => {}
            }
        }
        crate::support::sorting::sort_by_key(&mut all, |one| {
            one.claim.lead.as_ref().map(|lead| lead.place)
        });
        all
    }

    pub fn header(is_reproduction: bool) -> Vec<&'static str> {
        let bound = if is_reproduction { "The paper's" } else { "Its bound" };
        vec![
            "Result",
            "It says that",
            "Earlier bound",
            bound,
            "Measured",
            "Does it hold?",
            "Proved?",
            "Better than its rivals?",
        ]
    }

    pub fn row(&self, is_reproduction: bool) -> Vec<Cell> {
        let Self { claim, case, .. } = self;
        let lead = claim.lead.as_ref();
        let bound = case.tests.first().map(|test| test.bound.clone());
        let noted = |cell: Cell, notes: String| match notes.is_empty() {
            true => cell,
            false => Cell::Noted(Box::new(cell), notes),
        };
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
        vec![
            Cell::Link(
                if is_reproduction { claim.short_source() } else { &claim.id }.to_owned(),
                claim.id.clone(),
            ),
            Cell::Text(self.words()),
            Cell::Figures(case.earlier_bound.clone().unwrap_or_else(|| "none".to_owned())),
            Cell::Figures(bound.or_else(|| lead?.bound.clone()).unwrap_or_default()),
            Cell::Noted(Box::new(self.measured()), case.case.clone()),
            noted(verdict, self.notes().join("; ")),
            noted(
                Cell::Text(if case.proved { "yes" } else { "no" }.to_owned()),
                case.basis.clone(),
            ),
            noted(comparison, case.rivals.iter().map(rival).collect::<Vec<_>>().join("; ")),
        ]
    }

    fn notes(&self) -> Vec<&'static str> {
        let origin = match self.case.origin {
            Origin::Known => Some("an older result"),
            Origin::Added => Some("not in the paper"),
            Origin::New | Origin::Own => None,
        };
        let remarks = self.case.remarks().into_iter().filter(|&remark| remark != "not confirmed");
        remarks.chain(origin).collect()
    }

    fn words(&self) -> String {
        match &self.claim.lead {
            Some(lead) => lead.words.clone(),
            None if self.claim.summary.is_empty() => self.claim.statement_or_formulas(),
            None => self.claim.summary.clone(),
        }
    }

    fn measured(&self) -> Cell {
        let Some(exponent) = self.case.exponent else {
            let words = self.case.reason.split("; ").next().unwrap_or_default().to_owned();
            return Cell::Text(words.clone()).with([("in words", Value::Text(words))]);
        };
        let ends =
            [("exponent", exponent.estimate), ("low", exponent.low), ("high", exponent.high)];
        Cell::Text(format!("exponent {}", with_interval(exponent, 2)))
            .with(ends.map(|(ending, x)| (ending, Value::Number(x))))
    }

    /// The case beside its rivals and the bounds. A claim that is no growth rate has no such plot,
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
