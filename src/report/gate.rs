//! The gate's findings, for a terminal and in the forms that CI services show.

use super::markup::escape_html;
use super::page::document::{Block, Cell, Document, Tone};
use super::page::markdown;
use super::text::listing::aligned;
use crate::runner::gate::{Baseline, Change, Comparison, Power, Rate, Sensitivity, Status};

const MAX_LISTED_NEW_JOBS: usize = 50;

/// A page of Markdown for a CI summary: each group, and the cases that moved.
pub fn gate_markdown(comparison: &Comparison) -> String {
    let has_moved = |change: &Change| matches!(change.status, Status::Regressed | Status::Improved);
    let row = |change: &Change| {
        let [figures @ .., status] = change.cells();
        let tone = if has_moved(change) { Tone::Unexpected } else { Tone::Expected };
        let names = [change.group.as_str(), case(change)].map(|name| Cell::Text(name.to_owned()));
        let cells = names.into_iter().chain(figures.map(Cell::Figures));
        cells.chain([Cell::Outcomes(vec![(tone, status)])]).collect()
    };
    let shown =
        comparison.changes.iter().filter(|change| change.case.is_none() || has_moved(change));
    let header = Vec::from_iter(["figure", "case"].into_iter().chain(Change::COLUMNS));
    let mut blocks =
        vec![Block::Callout(comparison.summary()), Block::table(&header, shown.map(row).collect())];
    blocks.extend(crate::report::sections::table(&comparison.failures));
    if !comparison.new_jobs.is_empty() {
        let listed = comparison.new_jobs.iter().take(MAX_LISTED_NEW_JOBS);
        let rows = listed.map(|job| vec![Cell::Text(job.clone())]).collect();
        blocks.push(Block::table(&["New job, which --bless-new records"], rows));
    }
    markdown::page(&Document { title: format!("kshallow check: {}", comparison.suite), blocks })
}

/// JUnit XML, with a test for each change, each failed job and each new job.
pub fn gate_junit(comparison: &Comparison) -> String {
    let test = |class: &str, name: &str, fault: Option<(&str, &str)>| {
        let start =
            format!(r#"<testcase classname="{}" name="{}""#, escape_html(class), escape_html(name));
        match fault {
            Some((tag, message)) => {
                format!("    {start}><{tag} message=\"{}\"/></testcase>\n", escape_html(message))
            }
            None => format!("    {start}/>\n"),
        }
    };
    let Comparison { suite, changes, failures, new_jobs, .. } = comparison;
    let is_regressed = |change: &Change| change.status == Status::Regressed;
    let of_changes = changes.iter().map(|row| {
        let [_, baseline, now, change, limit, _] = row.cells();
        let message = format!("from {baseline} to {now}: {change}, where the limit is {limit}");
        test(&row.group, case(row), is_regressed(row).then_some(("failure", &message)))
    });
    let of_failures = failures
        .iter()
        .map(|failure| test("failed jobs", &failure.job, Some(("error", &failure.cause))));
    let unjudged = Some(("error", "the baseline lacks this job; --bless-new records it"));
    let of_new_jobs = new_jobs.iter().map(|job| test("new jobs", job, unjudged));
    let errors = failures.len() + new_jobs.len();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  \
         <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"{}\">\n{}  </testsuite>\n\
         </testsuites>\n",
        escape_html(suite),
        changes.len() + errors,
        changes.iter().filter(|change| is_regressed(change)).count(),
        errors,
        of_changes.chain(of_failures).chain(of_new_jobs).collect::<String>(),
    )
}

fn case(change: &Change) -> &str {
    change.case.as_deref().unwrap_or("all cases")
}

/// For a terminal: every group and case.
pub fn gate_table(comparison: &Comparison) -> String {
    let row = |name: String, [a, b, c, d, e, f]: [String; 6]| [name, a, b, c, d, e, f];
    let rows = comparison.changes.iter().map(|change| {
        row(
            change.case.as_ref().map_or(change.group.clone(), |case| format!("  {case}")),
            change.cells(),
        )
    });
    let header = row(String::new(), Change::COLUMNS.map(str::to_owned));
    let rows: Vec<_> = std::iter::once(header).chain(rows).collect();
    format!("{}\n{}\n", aligned(&rows), comparison.summary())
}

fn percent(share: f64) -> String {
    format!("{:.1} %", 100.0 * share)
}

/// For a terminal: the rises that a baseline would catch.
pub fn gate_sensitivity(baseline: &Baseline) -> String {
    let row = |Sensitivity { group, rise, seeds, .. }| match (rise, seeds) {
        (Some(rise), Some(seeds)) => [group, percent(rise), seeds.to_string()],
        (Some(rise), None) => [group, percent(rise), "over 10,000".to_owned()],
        (None, _) => [group, "unknown".to_owned(), "bless 4 or more to tell".to_owned()],
    };
    let header = ["", "rise caught", "seeds to catch 10 %"].map(str::to_owned);
    let rows: Vec<_> =
        [header].into_iter().chain(baseline.sensitivity().into_iter().map(row)).collect();
    format!(
        "{}\nA rise of that much in all of a group's figures fails the gate 95 times in 100. The seeds are for each case.\n",
        aligned(&rows)
    )
}

/// For a terminal: the rates of error.
pub(crate) fn gate_rates(power: &Power) -> String {
    let row = |name: String, rate: &Rate| [name, percent(rate.stored), percent(rate.any)];
    let mut rows = vec![
        ["", "this baseline", "any baseline"].map(str::to_owned),
        row("false alarms".to_owned(), &power.false_alarms),
    ];
    for (fault, rates) in [("at +10 %", &power.caught), ("one job doubled", &power.broken_job)] {
        rows.extend(
            rates.iter().map(|(group, rate)| row(format!("caught {fault}: {group}"), rate)),
        );
    }
    let Power { runs, runs_failed, trials, .. } = power;
    format!(
        "{}\nThe rates are of {trials} trials, resampled from {runs} real runs, of which the gate failed {runs_failed}.\n",
        aligned(&rows)
    )
}
