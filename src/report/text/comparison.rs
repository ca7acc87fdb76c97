//! What changed between two runs, for a terminal.

use std::collections::BTreeMap;

use super::listing::{Listing, Notes, printed, size, two_decimals};
use crate::claims::{Direction, FigureChange, Statistic};
use crate::report::comparison::RunComparison;
use crate::report::page::document::Cell;
use crate::rows::{Dimension, Key};
use crate::support::sorting;

/// A summary has at most so many figures, and so many lines in each other list.
const MAX_FIGURES: usize = 24;
const MAX_LISTED: usize = 6;

const READING: [&str; 2] = [
    "A and B are means at the largest size; B / A is over all shared sizes. Intervals are 95 %, over the seeds.",
    "`lower` and `higher` allow for the number of comparisons, so a ratio can exclude 1 and be `unclear`.",
];

const TIMES: &str = "Times are not judged: a machine's load moves all the jobs of a run at once.";

impl RunComparison {
    /// For people: the figures that moved, and as many others as fit on a screen or two.
    pub fn summary(&self) -> String {
        self.text(false)
    }

    /// For people: every figure, with those along profiles.
    pub fn details(&self) -> String {
        self.text(true)
    }

    fn text(&self, is_whole: bool) -> String {
        let shown = if is_whole { self.figures.iter().collect() } else { featured(&self.figures) };
        let (mut lines, mut notes) = (self.notes.clone(), Notes::default());
        for changes in shown.chunk_by(|a, b| a.quantity == b.quantity) {
            lines.extend(listing(changes, &mut notes).lines());
        }
        if !shown.is_empty() {
            lines.extend([""].into_iter().chain(READING).map(str::to_owned));
            let has_times = shown.iter().any(|row| row.change == Direction::NotJudged);
            lines.extend(has_times.then(|| TIMES.to_owned()));
            lines.extend(notes.lines().into_iter().chain([String::new()]));
        }
        let verdicts = (self.verdicts.iter())
            .map(|row| format!("{}, {}: {} → {}", row.claim, row.case, row.a, row.b));
        let failed = |jobs: &[crate::rows::Failure]| -> Vec<String> {
            jobs.iter().map(|row| format!("{}: {}", row.job, row.cause)).collect()
        };
        for (title, count, entries) in [
            ("Verdicts that differ", self.verdicts.len(), verdicts.collect()),
            ("Jobs only in A", self.only_in_a.len(), grouped(&self.only_in_a)),
            ("Jobs only in B", self.only_in_b.len(), grouped(&self.only_in_b)),
            ("Jobs that failed in A", self.failed_in_a.len(), failed(&self.failed_in_a)),
            ("Jobs that failed in B", self.failed_in_b.len(), failed(&self.failed_in_b)),
        ] {
            let room = if is_whole { usize::MAX } else { MAX_LISTED };
            lines.extend((count > 0).then(|| format!("{title}: {count}")));
            lines.extend(entries.iter().take(room).map(|entry| format!("  {entry}")));
            lines.extend((entries.len() > room).then(|| "  …; --verbose gives all".to_owned()));
        }
        lines.push(self.tally(shown.len()));
        printed(&lines)
    }

    fn tally(&self, shown: usize) -> String {
        if self.figures.is_empty() {
            return "Nothing to compare: no algorithm ran on the same input and size in both."
                .into();
        }
        let count = |wanted| self.figures.iter().filter(|row| row.change == wanted).count();
        use Direction::*;
        let kinds = [Lower, Higher, Unclear, Identical].into_iter();
        let kinds = kinds.chain((count(NotComparable) > 0).then_some(NotComparable));
        let counts: Vec<String> =
            kinds.map(|kind| format!("{} {}", count(kind), word(kind))).collect();
        let moved = |row: &&FigureChange| matches!(row.exponent_change, Some(Lower | Higher));
        let left_out = match self.figures.len() - shown {
            0 => String::new(),
            count => format!(" Not shown: {count}; --verbose gives all."),
        };
        let exponents = self.figures.iter().filter(moved).count();
        format!("Figures in B: {}. Exponents that moved: {exponents}.{left_out}", counts.join(", "))
    }
}

/// The figures to show: those that moved, then the other figures that may have, then the identical ones, then times.
fn featured(all: &[FigureChange]) -> Vec<&FigureChange> {
    let mut places: Vec<usize> =
        (0..all.len()).filter(|&place| !all[place].is_detail || all[place].has_moved()).collect();
    sorting::sort_by_key(&mut places, |&place| {
        let row = &all[place];
        let [is_time, is_identical] =
            [Direction::NotJudged, Direction::Identical].map(|kind| row.change == kind);
        (!row.has_moved(), row.is_detail, is_time, is_identical)
    });
    places.truncate(MAX_FIGURES);
    sorting::sort_by_key(&mut places, |&place| (all[place].change == Direction::NotJudged, place));
    places.into_iter().map(|place| &all[place]).collect()
}

fn word(direction: Direction) -> &'static str {
    match direction {
        Direction::Identical => "identical",
        Direction::Lower => "lower",
        Direction::Higher => "higher",
        Direction::Unclear => "unclear",
        Direction::NotJudged => "not judged",
        Direction::NotComparable => "not comparable",
    }
}

fn listing(changes: &[&FigureChange], notes: &mut Notes) -> Listing {
    let row = |row: &&FigureChange| {
        let mut algorithm = row.algorithm.clone();
        if row.algorithm_in_b != row.algorithm {
            algorithm += &format!(" → {}", row.algorithm_in_b);
        }
        let [in_a, in_b] = row.jobs;
        let jobs = if row.paired { format!("{in_a} paired") } else { format!("{in_a} and {in_b}") };

        let differing =
            |figure: Option<Statistic>| figure.filter(|_| row.change != Direction::Identical);
        let exponents = row
            .exponent_a
            .zip(row.exponent_b)
            .map(|(a, b)| format!("{} → {}", two_decimals(a.estimate), two_decimals(b.estimate)));
        let mut change = word(row.change).to_owned();
        if let Some(moved @ (Direction::Lower | Direction::Higher)) = row.exponent_change {
            change += &format!(", exponent {}", word(moved));
        }
        vec![
            Cell::Text(algorithm),
            Cell::Text(jobs),
            Cell::Text(row.sizes.last().map(|&last| size(last)).unwrap_or_default()),
            notes.bare(Some(row.a)),
            notes.bare(Some(row.b)),
            notes.figure(differing(row.ratio)),
            notes.figure(differing(row.difference)),
            Cell::Text(exponents.unwrap_or_default()),
            notes.exponent(differing(row.exponent_difference)),
            Cell::Text(change),
            notes.refer(&row.remarks),
        ]
    };
    let quantity = &changes[0].quantity;
    let size = quantity.size_variable;
    let header = [
        "Algorithm",
        "Jobs",
        size,
        "A",
        "B",
        "B / A",
        "B − A",
        "Exponent",
        "Its change",
        "B is",
        "Notes",
    ];
    Listing::new(quantity.to_string(), &header, changes.iter().map(row).collect())
}

/// A line for each algorithm and input.
fn grouped(jobs: &[Key]) -> Vec<String> {
    let mut groups: BTreeMap<String, Vec<&Key>> = BTreeMap::new();
    for job @ Key { task, algorithm, family, d, .. } in jobs {
        let name = format!("{task} by `{algorithm}` on {family}, {}", Dimension(*d));
        groups.entry(name).or_default().push(job);
    }
    let line = |(name, jobs): (String, Vec<&Key>)| {
        let values =
            |of: fn(&Key) -> u64| match &sorting::distinct(jobs.iter().map(|job| of(job)))[..] {
                [first, _, _, .., last] => format!("{first} to {last}"),
                few => few.iter().map(u64::to_string).collect::<Vec<_>>().join(", "),
            };
        let (n, k) = (values(|job| job.n as u64), values(|job| job.k as u64));
        format!("{name}; n = {n}; k = {k}; seeds {}; jobs: {}", values(|job| job.seed), jobs.len())
    };
    groups.into_iter().map(line).collect()
}
