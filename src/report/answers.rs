//! The three questions about each of the paper's main results, answered in plain words: does the bound hold, is that
//! proved for these instances, and is the algorithm better than what came before?

use super::lead::{Headline, noted};
use super::page::document::{Cell, Tone};
use super::text::listing::two_decimals;
use crate::claims::{Outcome, Rival, Verdict, with_interval};
use crate::geometry::extent;
use crate::support::sorting;

pub(super) const HEADER: [&str; 7] = [
    "Result",
    "Bound",
    "Does it hold on the worst family?",
    "Proved for these instances?",
    "Better than the earlier algorithm?",
    "Than a kd-tree and a PCA tree?",
    "To repeat it",
];

/// The rivals that have no bound of their own.
const HEURISTICS: [&str; 2] = ["kd", "pca"];

/// Chooses the rivals of one column.
type Among = fn(&Rival) -> bool;

const EARLIER: Among = |rival| !HEURISTICS.contains(&rival.name.as_str());
const HEURISTIC: Among = |rival| !EARLIER(rival);

impl Headline<'_> {
    /// `command` repeats the claim, and its jobs took so many seconds in all.
    pub fn answers(&self, command: String, seconds: f64) -> Vec<Cell> {
        let Self { claim, case, .. } = self;
        let result = Cell::Link(claim.short_source().to_owned(), claim.id.clone());
        let earlier = case.earlier_bound.iter().map(|bound| format!("earlier: {bound}"));
        let cost = match (seconds / 60.0).round() {
            _ if seconds == 0.0 => None,
            ..2.0 => Some("a CPU-minute or less".to_owned()),
            minutes => Some(format!("{minutes} CPU-minutes")),
        };
        let has_earlier = case.rivals.iter().any(EARLIER);
        vec![
            noted(result, [self.words()]),
            noted(Cell::Text(self.bound()), earlier),
            self.holds(),
            self.proved(),
            self.comparison(EARLIER, has_earlier),
            self.comparison(HEURISTIC, !has_earlier),
            noted(Cell::Command(command), cost),
        ]
    }

    fn holds(&self) -> Cell {
        let (case, count) = (self.case, self.cases.len());
        let word = match case.verdict {
            Outcome::Consistent => "yes",
            Outcome::Inconclusive => "cannot tell",
            Outcome::Inconsistent => "no",
        };
        let figure = match case.exponent {
            Some(exponent) => format!("exponent {}", with_interval(exponent, 2)),
            None => case.reason.split("; ").next().unwrap_or_default().to_owned(),
        };
        let worst = if count > 1 { format!(", the worst of {count}") } else { String::new() };
        let holding = self.families(|case| case.verdict == Outcome::Consistent).len();
        let notes = [
            Some(format!("{}{worst}: {figure}", case.family())),
            (0 < holding && holding < count).then(|| format!("it holds on {holding}")),
            case.needs_logarithms().then(|| "only with the bound's logarithms".to_owned()),
            self.provenance().map(str::to_owned),
        ];
        let tone = Tone::of(&Verdict { confirmed: false, ..case.clone() });
        let answer = Cell::Outcomes(vec![(tone, word.to_owned())]);
        let values = [answer.values(), case.exponent.map(Cell::exponent).unwrap_or_default()];
        noted(answer.with(values.concat()), notes.into_iter().flatten())
    }

    fn proved(&self) -> Cell {
        let (proved, count) = (self.families(|case| case.proved).len(), self.cases.len());
        let why = |case: &&Verdict| match &case.basis {
            basis if basis.contains("lower bound") => "a search gives only lower bounds",
            basis if basis.contains("sampled") => "estimated from random samples",
            _ if case.verdict == Outcome::Inconclusive => "the rest decide nothing",
            _ => "the upper bounds decide nothing",
        };
        let word = match proved {
            0 => "no".to_owned(),
            _ if proved == count => "yes".to_owned(),
            _ => format!("on {proved} of {count}"),
        };
        let unproved = self.cases.iter().filter(|case| !case.proved);
        noted(Cell::Text(word), sorting::distinct(unproved.map(why)))
    }

    /// The answer for some of the rivals. One of a row's two such cells also says what is confirmed.
    fn comparison(&self, among: Among, has_confirmation: bool) -> Cell {
        let rivals = || self.cases.iter().flat_map(|case| &case.rivals).filter(|it| among(it));
        if rivals().next().is_none() {
            return Cell::Text(String::new());
        }
        let beaten = self.ahead_of(among, |rival| rival.beaten);
        let lower = self.ahead_of(among, |rival| rival.ratio.low > 1.0);
        let word = match (beaten.is_empty(), lower.is_empty()) {
            (false, _) if beaten.len() == self.cases.len() => "yes".to_owned(),
            (false, _) => format!("on {}", beaten.join(", ")),
            (true, false) => format!("only in its constant, on {}", lower.join(", ")),
            (true, true) => "no".to_owned(),
        };
        let factor = |name: &String| {
            let ratios = rivals().filter(|it| it.name == *name).map(|it| it.ratio.estimate);
            let mut ends = Vec::from(<[f64; 2]>::from(extent(ratios)).map(two_decimals));
            ends.dedup();
            format!("{name}: × {}", ends.join(" to "))
        };
        let confirmation = match self.families(|case| case.confirmed) {
            _ if !has_confirmation || beaten.is_empty() => None,
            none if none.is_empty() => Some("not confirmed".to_owned()),
            some => Some(format!("confirmed on {}", some.join(", "))),
        };
        let factors = sorting::distinct(rivals().map(|rival| &rival.name)).into_iter().map(factor);
        noted(Cell::Text(word), confirmation.into_iter().chain(factors))
    }

    fn families(&self, is_wanted: impl Fn(&Verdict) -> bool) -> Vec<&str> {
        self.cases.iter().filter(|case| is_wanted(case)).map(|case| case.family()).collect()
    }

    /// The families on which some of these rivals ran, and each of them is behind.
    fn ahead_of(&self, among: Among, is_behind: fn(&Rival) -> bool) -> Vec<&str> {
        self.families(|case| {
            let rivals = || case.rivals.iter().filter(|rival| among(rival));
            rivals().next().is_some() && rivals().all(is_behind)
        })
    }
}

/// The answers of these rows in a few sentences.
pub(super) fn summary(rows: &[&Headline]) -> String {
    let which = |is_so: &dyn Fn(&Headline) -> bool| {
        let names = |wanted: bool| {
            let chosen = rows.iter().filter(|row| is_so(row) == wanted);
            Vec::from_iter(chosen.map(|row| row.claim.short_source()))
        };
        match (names(true), names(false)) {
            (some, _) if some.is_empty() => "none".to_owned(),
            (_, others) if others.is_empty() => "all".to_owned(),
            (some, others) if some.len() <= others.len() => some.join(", "),
            (_, others) => format!("all but {}", others.join(", ")),
        }
    };
    let holds = |row: &Headline| row.case.verdict == Outcome::Consistent;
    let ahead = |among: Among| which(&|row| !row.ahead_of(among, |it| it.beaten).is_empty());
    format!(
        "Of the results below, the bound holds on every family for {}. That is proved for {}. On some family, the paper's \
         algorithm is better than the earlier one for {}; and than both a kd-tree and a PCA tree for {}.",
        which(&holds),
        which(&|row| holds(row) && row.cases.iter().all(|case| case.proved)),
        ahead(EARLIER),
        ahead(HEURISTIC),
    )
}
