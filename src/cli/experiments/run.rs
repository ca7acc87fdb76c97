//! `kshallow run` and `kshallow reproduce`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use super::report;
use crate::cli::output::note;
use crate::runner::{Plan, Profile, Shard};

/// A log shows no bar, so it gets this many lines of progress.
pub const LOG_LINES: usize = 10;

const REDRAW: Duration = Duration::from_millis(500);

/// Run an experiment file, and write its rows and its report
#[derive(Args)]
pub struct Arguments {
    /// The experiment, a TOML file
    experiment: PathBuf,
    /// The folder for the rows and the report
    #[arg(short, long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Args)]
pub struct Settings {
    /// quick, or full for more sizes and seeds
    #[arg(long, default_value = "quick")]
    pub profile: Profile,
    /// The batch of seeds; 0 is the experiment's own, and no two batches share a seed
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Run only every N-th job, starting from the I-th, counted from 0; then use `report`
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Run every job again, instead of resuming from those that the folder holds
    #[arg(long)]
    restart: bool,
    /// Check the experiment, the options and the folder, and neither run nor write anything
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    detail: report::Detail,
}

impl Arguments {
    pub fn execute(self) -> Result<()> {
        let plan = Plan::from_file(&self.experiment, self.settings.profile)?;
        self.settings.carry_out(plan, &self.out, LOG_LINES)
    }
}

impl Settings {
    pub fn carry_out(&self, plan: Plan, folder: &Path, log_lines: usize) -> Result<()> {
        let plan = plan.with_batch(self.seed)?;
        plan.notes().iter().for_each(|text| note(format!("note: {text}")));
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        if self.dry_run {
            plan.check_folder(folder, shard)?;
            note(format!("The run can start. Its jobs: {}.", plan.job_count(Shard::WHOLE)));
            return Ok(());
        }
        let (jobs, mut progress) = (plan.job_count(shard), plan.start(folder, shard)?);
        if self.restart {
            progress.restart()?;
        }
        let done = progress.jobs_done();
        progress.notes().iter().for_each(|text| note(format!("note: {text}")));
        if done > 0 {
            note(format!(
                "note: resuming; {done} of {jobs} jobs are already done (--restart runs them again)"
            ));
        }
        let failures = with_bar(&plan, done, jobs, log_lines, |tick| progress.finish(tick))?;
        if shard == Shard::WHOLE {
            return report::write(folder, &self.detail);
        }
        report::warn_of(&failures);
        note(format!(
            "This shard is done. When all are, run `kshallow report` on {}.",
            folder.display()
        ));
        Ok(())
    }
}

/// Shows the progress of work on the plan's jobs, which calls its argument after each.
pub fn with_bar<T>(
    plan: &Plan,
    done: usize,
    jobs: usize,
    log_lines: usize,
    work: impl FnOnce(&(dyn Fn() + Sync)) -> crate::Result<T>,
) -> crate::Result<T> {
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} jobs, {elapsed}{msg}")
        .map_err(crate::Error::argument)?;
    let bar = ProgressBar::new(jobs as u64).with_style(style).with_position(done as u64);
    bar.tick();
    let done = AtomicUsize::new(done);
    let tick = || {
        bar.inc(1);
        let done = done.fetch_add(1, Ordering::Relaxed) + 1;
        if !std::io::stderr().is_terminal()
            && done * log_lines / jobs > (done - 1) * log_lines / jobs
        {
            note(format!("{done}/{jobs} jobs"));
        }
    };
    let outcome = std::thread::scope(|scope| {
        // The clock and the estimate move on during a long job too, until the sender is dropped.
        let ((_working, work_ends), bar) = (mpsc::channel::<()>(), &bar);
        scope.spawn(move || {
            while !bar.is_hidden()
                && work_ends.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout)
            {
                bar.set_message(plan.time_left().map(time_left).unwrap_or_default());
            }
        });
        work(&tick)
    });
    bar.finish_and_clear();
    outcome
}

/// No more digits than an estimate deserves.
fn time_left(time: Duration) -> String {
    match time.as_secs_f64() {
        seconds @ ..100.0 => format!(", about {:.0} s left", seconds.ceil()),
        seconds @ ..6000.0 => format!(", about {:.0} min left", seconds / 60.0),
        seconds => format!(", about {:.1} h left", seconds / 3600.0),
    }
}

/// Test the paper's claims, and write a report with plots and verdicts
#[derive(Args)]
pub struct ReproduceArguments {
    /// The folder for the rows and the report [default: runs/PROFILE, followed by any --seed and --only]
    #[arg(short, long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Test only these claims; `kshallow list` names them
    #[arg(long, value_delimiter = ',', value_name = "CLAIM,...")]
    only: Vec<String>,
    #[command(flatten)]
    settings: Settings,
}

impl ReproduceArguments {
    pub fn execute(self) -> Result<()> {
        /// Keeps the default folder's name within any file system's limit.
        const MAX_NAME: usize = 200;
        /// Fewer than for other runs, so that progress and summary fit on one screen.
        const LOG_LINES: usize = 4;
        let plan = Plan::reproduce(self.settings.profile, &self.only)?;
        let seed = (self.settings.seed != 0).then(|| format!("seed-{}", self.settings.seed));
        let words = seed.iter().chain(&self.only);
        let name =
            words.fold(self.settings.profile.name().to_owned(), |name, word| name + "-" + word);
        let default = || Path::new("runs").join(name.chars().take(MAX_NAME).collect::<String>());
        self.settings.carry_out(plan, &self.out.unwrap_or_else(default), LOG_LINES)
    }
}
