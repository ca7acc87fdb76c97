//! `kshallow check`

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;

use super::report::name_failures;
use super::run::{LOG_LINES, with_bar};
use crate::cli::output::{self, Printer, note};
use crate::commands::{Check, Checked, Frontend};
use crate::io::Destination;
use crate::report::{gate_junit, gate_markdown};
use crate::runner::{Plan, Profile};

struct Terminal;

impl Frontend for Terminal {
    fn note(&self, line: String) {
        note(line);
    }

    fn follow<T>(
        &self,
        plan: &Plan,
        jobs: usize,
        work: impl FnOnce(&(dyn Fn() + Sync)) -> crate::Result<T>,
    ) -> crate::Result<T> {
        with_bar(plan, 0, jobs, LOG_LINES, work)
    }
}

/// Run the regression suite against its baseline, and exit with 1 if a figure has got worse
#[derive(Args)]
pub struct Arguments {
    /// Gate this experiment instead of the built-in suite
    #[arg(long, value_name = "FILE")]
    suite: Option<PathBuf>,
    /// The suite's profile, quick or full
    #[arg(long, default_value = "quick", requires = "suite")]
    profile: Profile,
    /// [default: SUITE.baseline.csv; for the built-in suite results/baseline.csv, or else the copy in this binary]
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write the baseline from this run, instead of comparing with it
    #[arg(long, conflicts_with_all = ["markdown", "junit", "stream", "power", "json", "output"])]
    bless: bool,
    /// Add the jobs that the baseline lacks to it, and leave its other rows as they are
    #[arg(long, conflicts_with_all = ["bless", "markdown", "junit", "stream", "power", "json", "output"])]
    bless_new: bool,
    /// Also add a summary in Markdown to this file
    #[arg(long, value_name = "FILE")]
    markdown: Option<PathBuf>,
    /// Also write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Draw the points and all random choices from other streams, which should pass too
    #[arg(long, default_value_t = 0, value_name = "N")]
    stream: u32,
    /// Run the suite on so many other streams, and estimate the gate's rates of error
    #[arg(long, value_name = "RUNS", conflicts_with_all = ["markdown", "junit", "stream"])]
    power: Option<u32>,
    #[command(flatten)]
    printer: Printer,
}

impl Arguments {
    /// Whether the gate passed.
    pub fn execute(self) -> Result<bool> {
        let suite = self
            .suite
            .as_deref()
            .map(|file| Plan::from_file(file, self.profile).map(|plan| (file, plan)));
        let check = Check::new(suite.transpose()?, self.baseline.clone(), Terminal)?;
        self.check_targets(check.gate.plan(), &check.baseline)?;
        if self.bless || self.bless_new {
            return self.printer.output.write(&check.bless(self.bless_new)?).map(|()| true);
        }
        if let Some(runs) = self.power {
            let (table, power) = check.power(runs)?;
            return self.printer.print(|| power, || table).map(|()| true);
        }
        let Checked { comparison, table, notes, error } = check.compare(self.stream)?;
        if let Some(path) = &self.markdown {
            add_summary(path, &gate_markdown(&comparison)).context(path.display().to_string())?;
        }
        if let Some(path) = &self.junit {
            output::write(path, &gate_junit(&comparison))?;
        }
        self.printer.print(|| &comparison, || table)?;
        name_failures(&comparison.failures);
        notes.iter().for_each(note);
        error.map_or(Ok(comparison.passed), |error| Err(error.into()))
    }

    fn check_targets(&self, plan: &Plan, baseline: &Path) -> Result<()> {
        // An empty file has nothing to lose, and `> log` makes one in a folder that `depends` lists.
        let has_content =
            |file: &&Path| *file == "-" || file.metadata().is_ok_and(|file| file.len() > 0);
        let inputs = plan.files().filter(has_content).chain([baseline]);
        self.printer.output.check_with([self.markdown.as_deref(), self.junit.as_deref()], inputs)
    }
}

/// Keeps what others wrote in the file. An earlier summary is replaced, except in the file that
/// collects all the summaries of a step on GitHub.
fn add_summary(path: &Path, summary: &str) -> Result<()> {
    let is_file = matches!(Destination::of(path)?, Destination::Path(_)) && path.is_file();
    let present = if is_file && path != "-" { std::fs::read(path)? } else { Vec::new() };
    let is_of_step = std::env::var_os("GITHUB_STEP_SUMMARY")
        .is_some_and(|of_step| is_file && same_file::is_same_file(path, of_step).unwrap_or(false));
    if is_of_step || !(present.is_empty() || present.starts_with(b"# kshallow check: ")) {
        let gap = if present.is_empty() { "" } else { "\n\n" };
        Ok(File::options()
            .append(true)
            .open(path)?
            .write_all([gap, summary].concat().as_bytes())?)
    } else {
        output::write(path, summary)
    }
}
