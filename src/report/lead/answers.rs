//! The three questions about each of the paper's main results, answered in plain words: does the bound hold, is that
//! proved for these instances, and is the algorithm better than what came before?

use super::headline::{Headline, noted};
use crate::claims::{Outcome, Rival, Verdict};
use crate::geometry::extent;
use crate::report::page::document::{Cell, Tone};
use crate::report::text::listing::two_decimals;
use crate::support::sorting;

pub(in crate::report) const HEADER: [&str; 7] = [
    "Result",
    "Bound",
    "Does it hold on the worst family?",
    "Proved for these instances?",
    "Better than the earlier algorithm?",
    "Than a kd-tree and a PCA tree?",
    "To repeat it",
];

/// The algorithms that have no bound of their own. Some claims have them as their `rival`, and some as `baselines`.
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

    /// That of the worst case, unless the claim has failures.
    fn outcome(&self) -> Outcome {
        if self.failures.is_empty() { self.case.verdict } else { Outcome::Inconsistent }
    }

    fn holds(&self) -> Cell {
        let (case, count, failures) = (self.case, self.cases.len(), &self.failures);
        let (tone, word) = match case.verdict {
            Outcome::Inconsistent => (Tone::Unexpected, "no"),
            _ if !failures.is_empty() => (Tone::Unexpected, "in part"),
            Outcome::Consistent => (Tone::Expected, "yes"),
            Outcome::Inconclusive => (Tone::Unclear, "cannot tell"),
        };
        let figure = self.figure_in_words();
        // Without a slope, nothing orders the cases that have one outcome.
        let rank = if case.exponent.is_some() { "the worst" } else { "one" };
        let worst = if count > 1 { format!(", {rank} of {count}") } else { String::new() };
        let is_news =
            |part: &&str| !(part.is_empty() || *part == "d = 3" || part.starts_with("k = "));
        let line = case.setting.split(", ").filter(is_news);
        let line = String::from_iter(line.map(|part| format!(", at {part}")));
        let holding = self.families(|case| case.verdict == Outcome::Consistent).len();
        let needs_logarithms = case.verdict == Outcome::Consistent
            && case.tests.last().is_some_and(|power| power.verdict != Outcome::Consistent);
        let notes = [
            Some(format!("{}{worst}: {figure}{line}", case.family())),
            (0 < holding && holding < count).then(|| format!("it holds on {holding}")),
            needs_logarithms.then(|| "shown only with the bound's logarithms".to_owned()),
            (!failures.is_empty())
                .then(|| format!("but our code fails for: {}", failures.join(" and "))),
            self.claim.lead.as_ref().and_then(|lead| lead.caveat.clone()).filter(|_| word != "yes"),
            self.provenance().map(str::to_owned),
        ];
        let answer = Cell::Outcomes(vec![(tone, word.to_owned())]);
        let values = [answer.values(), case.exponent.map(Cell::exponent).unwrap_or_default()];
        noted(answer.with(values.concat()), notes.into_iter().flatten())
    }

    fn proved(&self) -> Cell {
        let proved = self.families(|case| case.proved);
        let why = |case: &&Verdict| match &case.basis {
            basis if basis.contains("lower bound") => "a search gives only lower bounds",
            basis if basis.contains("sampled") => "estimated from random samples",
            _ if case.verdict == Outcome::Inconclusive => {
                "the counts are proved, but their trend is unclear"
            }
            _ => "the upper bounds decide nothing",
        };
        let word = match proved.len() {
            0 => "no".to_owned(),
            count if count == self.cases.len() => "yes".to_owned(),
            _ => format!("on {}", proved.join(", ")),
        };
        let unproved = self.cases.iter().filter(|case| !case.proved);
        let rest = if proved.is_empty() { "" } else { "the rest: " };
        let notes =
            sorting::distinct(unproved.map(why)).into_iter().map(|why| [rest, why].concat());
        noted(Cell::Text(word), notes)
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
            (true, false) => format!("lower on {}; growth unclear", lower.join(", ")),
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
        let also = (!beaten.is_empty() && lower.len() > beaten.len())
            .then(|| format!("lower on {} families", lower.len()));
        let factors = sorting::distinct(rivals().map(|rival| &rival.name)).into_iter().map(factor);
        noted(Cell::Text(word), confirmation.into_iter().chain(also).chain(factors))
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

/// The answers for the main results in a few sentences. A further result counts only if it beats the earlier algorithm.
pub(in crate::report) fn summary(main: &[&Headline], further: &[&Headline]) -> String {
    let which = |rows: &[&Headline], is_so: &dyn Fn(&Headline) -> bool| {
        let chosen = rows.iter().filter(|row| is_so(row));
        listed(&Vec::from_iter(chosen.map(|row| row.claim.short_source())))
    };
    let with = |outcome: Outcome| which(main, &|row| row.outcome() == outcome);
    let is_proved = |row: &Headline| {
        row.outcome() == Outcome::Consistent && row.cases.iter().all(|case| case.proved)
    };
    let is_ahead = |row: &Headline, among| !row.ahead_of(among, |it| it.beaten).is_empty();
    let ahead = [main, further].map(|rows| which(rows, &|row| is_ahead(row, EARLIER)));
    let ahead =
        Vec::from_iter(ahead.into_iter().filter(|names| !names.is_empty())).join(", and for ");
    let sentences = [
        (
            "The bound holds on every tested family, by counts that are proved for these instances, for",
            which(main, &is_proved),
        ),
        (
            "By searched or estimated counts, a bound holds for",
            which(main, &|row| row.outcome() == Outcome::Consistent && !is_proved(row)),
        ),
        ("This run cannot tell for", with(Outcome::Inconclusive)),
        (
            "On some family and batch of seeds, our code breaks the bound of",
            with(Outcome::Inconsistent),
        ),
        (
            "The paper's algorithm beats the earlier one",
            if ahead.is_empty() { "nowhere".to_owned() } else { format!("only for {ahead}") },
        ),
        (
            "On some families it beats both a kd-tree and a PCA tree for",
            which(main, &|row| is_ahead(row, HEURISTIC)),
        ),
    ];
    let said = sentences.iter().filter(|sentence| !sentence.1.is_empty());
    Vec::from_iter(said.map(|(start, names)| format!("{start} {names}."))).join(" ")
}

/// The names with commas between them, and "and" before the last.
fn listed(names: &[&str]) -> String {
    match names.split_last() {
        Some((last, first @ [_, ..])) => format!("{} and {last}", first.join(", ")),
        _ => names.concat(),
    }
}
