//! The regression gate: run a suite, and compare its figures with a stored baseline.
//!
//! ```no_run
//! use kshallow::runner::gate::{Baseline, Gate};
//! use kshallow::runner::{Plan, Profile};
//!
//! let gate = Gate::new(Plan::from_file("suite.toml".as_ref(), Profile::Quick)?)?;
//! let baseline = Baseline::read("suite.baseline.csv".as_ref())?;
//! assert!(gate.check(&baseline, 0, || {})?.passed);
//! # Ok::<(), kshallow::Error>(())
//! ```
//!
//! `docs/reports.md` gives the rule and its power.

mod baseline;
mod comparison;
mod figures;
mod power;
mod rule;

use std::path::Path;

pub use self::baseline::Baseline;
pub use self::comparison::{Change, Comparison, Status};
use self::figures::Figures;
pub(super) use self::figures::geometric_mean;
pub(crate) use self::power::{Power, Rate, Sensitivity};
use super::job::Job;
use super::queue::work_through;
use super::{Plan, Profile};
use crate::error::{Error, Result};
use crate::families::curves::MOMENT_CURVE;
use crate::families::deep::CONTAMINATED;
use crate::families::hard::{LID, RINGS, SKEW_LINES};
use crate::io;
use crate::rows::{Failure, Key, TaskOption};
use crate::support::sorting;

macro_rules! suite_file {
    ($path:literal) => {
        ($path, include_str!(concat!("../../../", $path)))
    };
}

/// The files of the built-in suite.
const SUITE: [(&str, &str); 6] = [
    suite_file!("experiments/gate.toml"),
    suite_file!("experiments/rectangles.txt"),
    suite_file!("recipes/hunted/flat.toml"),
    suite_file!("recipes/hunted/ribbon.toml"),
    suite_file!("recipes/hunted/masked.toml"),
    suite_file!("recipes/hunted/wedge.toml"),
];

/// The built-in suite has grown, and baselines of each edition have been stored. This is the
/// first edition that has the job.
fn edition(key: &Key) -> u8 {
    match key {
        _ if [RINGS.name, SKEW_LINES.name, LID.name].contains(&&*key.family) => 4,
        _ if key.family.starts_with("hunted-") => 4,
        Key { d: 0, .. } => 3,
        _ if key.options.get(TaskOption::BY_WEIGHT) == Some(true) => 3,
        _ if [MOMENT_CURVE.name, CONTAMINATED.name].contains(&&*key.family) => 2,
        _ => 1,
    }
}

/// A suite of jobs whose figures must not rise.
#[derive(Clone, Debug)]
pub struct Gate {
    plan: Plan,
    is_built_in: bool,
}

impl Gate {
    /// The most runs that [`Self::power`] makes.
    const MAX_RUNS: u32 = 1000;

    /// The suite that guards this crate's algorithms, `experiments/gate.toml`.
    ///
    /// # Errors
    ///
    /// If its files cannot be unpacked into a temporary folder.
    pub fn builtin() -> Result<Self> {
        let folder = tempfile::tempdir().map_err(Error::io(&std::env::temp_dir()))?;
        for (name, text) in SUITE {
            let path = folder.path().join(name);
            path.parent().map(std::fs::create_dir_all).transpose().map_err(Error::io(&path))?;
            io::write_file(&path, text.as_bytes())?;
        }
        let plan = Plan::from_file(&folder.path().join(SUITE[0].0), Profile::Quick)?;
        Ok(Self { is_built_in: true, ..Self::new(plan)? })
    }

    /// Gates the jobs that the plan's grids list, and not the rivals and controls that their claims add.
    ///
    /// # Errors
    ///
    /// If the plan has a task with no figure to gate.
    pub fn new(mut plan: Plan) -> Result<Self> {
        plan.jobs = plan.listed.clone();
        plan.jobs.iter().try_for_each(|job| figures::gated(&job.key.task).map(drop))?;
        Ok(Self { plan, is_built_in: false })
    }

    /// The suite with the options that the baseline has for its jobs. The built-in suite proves its figures, and
    /// those of baselines of the referee's version 1 were only searched.
    pub(crate) fn as_stored(&self, baseline: &Baseline) -> Self {
        let mut gate = self.clone();
        for Job { key, .. } in gate.plan.jobs.iter_mut().filter(|_| self.is_built_in) {
            let searched = Key {
                options: key.options.with(TaskOption::PROOF_STEPS.key, Some(0.0)),
                ..key.clone()
            };
            if baseline.figures.contains_key(&searched) {
                *key = searched;
            }
        }
        gate
    }

    /// The built-in suite as it was when the baseline was stored, if it has grown since.
    /// [`Self::check`] then runs only those jobs.
    pub fn earlier_suite(&self, baseline: &Baseline) -> Option<Self> {
        let stored = baseline.figures.keys().map(edition).max().filter(|_| self.is_built_in)?;
        let earlier = self.as_stored(baseline).part(|key| edition(key) <= stored);
        let has_grown = earlier.plan.jobs.len() < self.plan.jobs.len();
        (has_grown && earlier.check_jobs(baseline).is_ok()).then_some(earlier)
    }

    /// The suite's jobs.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Runs the suite, and stores its figures as the baseline.
    ///
    /// # Errors
    ///
    /// If a job fails, or the path holds some other kind of file. Nothing is written then.
    pub fn bless(&self, path: &Path, on_job_done: impl Fn() + Sync) -> Result<()> {
        baseline::check_replaceable(path)?;
        self.expect_runs(1);
        baseline::write(path, &self.plan, &self.measure_all(None, 0, &on_job_done)?, None)
    }

    /// Runs only the jobs that the baseline lacks, or whose bands it lacks, and adds those rows at its end.
    /// Every byte that it had stays. If there is no baseline yet, this is [`Self::bless`].
    ///
    /// # Errors
    ///
    /// If a job fails, or the baseline is malformed, another suite's or of other points. Nothing is
    /// written then.
    pub fn bless_new(&self, path: &Path, on_job_done: impl Fn() + Sync) -> Result<()> {
        if !path.exists() {
            return self.bless(path, on_job_done);
        }
        let baseline = Baseline::parse(&path.display().to_string(), &baseline::read_plain(path)?)?;
        baseline.check_suite(&self.plan)?;
        let new = self
            .as_stored(&baseline)
            .part(|key| !baseline.figures.contains_key(key) || baseline.lacks_bands(key));
        if new.plan.jobs.is_empty() {
            return Ok(());
        }
        new.expect_runs(1);
        let mut figures = new.measure_all(Some(&baseline), 0, &on_job_done)?;
        for (key, row) in &mut figures {
            row.retain(|name, _| {
                !baseline.figures.get(key).is_some_and(|old| old.contains_key(name))
            });
        }
        baseline::append(path, &new.plan, &figures, &baseline)
    }

    /// The number of the suite's jobs with `by_weight` whose bands the baseline lacks.
    pub(crate) fn jobs_without_bands(&self, baseline: &Baseline) -> usize {
        self.plan.jobs.iter().filter(|job| baseline.lacks_bands(&job.key)).count()
    }

    /// The suite's jobs that the baseline lacks.
    pub(crate) fn new_jobs(&self, baseline: &Baseline) -> Vec<String> {
        let keys = self.plan.jobs.iter().map(|job| &job.key);
        let new = sorting::distinct(keys.filter(|key| !baseline.figures.contains_key(key)));
        new.into_iter().map(baseline::job_name).collect()
    }

    /// Whether the baseline holds exactly the suite's jobs, with the same points.
    pub(crate) fn check_jobs(&self, baseline: &Baseline) -> Result<()> {
        baseline.check_jobs(&self.plan)
    }

    /// Runs the suite, and compares it with the baseline. Each job is measured by the version of the
    /// referee that measured it for the baseline, so a stronger search neither makes nor hides a rise.
    ///
    /// `stream` is 0 for the suite's own seeds. Any other value changes every random choice, the
    /// points included, and should pass as well.
    ///
    /// If the suite has grown, the jobs that the baseline has are judged, and the others are listed as
    /// [`Comparison::new_jobs`]. With any of those the gate does not pass.
    ///
    /// # Errors
    ///
    /// If the baseline is another suite's, or has other jobs, points or metrics. A regression or a
    /// failed job is no error: the comparison reports it.
    pub fn check(
        &self,
        baseline: &Baseline,
        stream: u32,
        on_job_done: impl Fn() + Sync,
    ) -> Result<Comparison> {
        let gate = self.earlier_suite(baseline).unwrap_or_else(|| self.as_stored(baseline));
        let old = gate.part(|key| baseline.figures.contains_key(key));
        let new_jobs = gate.new_jobs(baseline);
        match new_jobs.is_empty() || old.plan.jobs.is_empty() {
            true => baseline.check_jobs(&gate.plan)?,
            false => baseline.check_suite(&old.plan)?,
        }
        let mut comparison = old.compare(baseline, stream, &on_job_done)?;
        comparison.passed &= new_jobs.is_empty();
        comparison.new_jobs.extend(new_jobs);
        Ok(comparison)
    }

    /// Runs the suite on the streams 1 to `runs`, at least 2, and estimates from them how often
    /// [`Self::check`] raises a false alarm, and how often it catches a rise of 10 % or one broken job. The
    /// baseline must have the suite's jobs, as [`Self::as_stored`] and [`Self::earlier_suite`] give them.
    ///
    /// # Errors
    ///
    /// As [`Self::check`], and if a job fails or `runs` is not from 2 to [`Self::MAX_RUNS`].
    pub(crate) fn power(
        &self,
        baseline: &Baseline,
        runs: u32,
        on_job_done: impl Fn() + Sync,
    ) -> Result<Power> {
        if !(2..=Self::MAX_RUNS).contains(&runs) {
            return Err(Error::argument(format!(
                "the power takes 2 to {} runs, not {runs}",
                Self::MAX_RUNS
            )));
        }
        baseline.check_jobs(&self.plan)?;
        self.expect_runs(runs);
        let run = |stream: u32| {
            let figures = self.measure_all(Some(baseline), stream, &on_job_done)?;
            baseline.check_metrics(&figures).map(|()| figures)
        };
        Ok(Power::new(baseline, &(1..=runs).map(run).collect::<Result<Vec<_>>>()?))
    }

    /// The suite with only some of its jobs.
    fn part(&self, keeps: impl Fn(&Key) -> bool) -> Self {
        let mut plan = self.plan.clone();
        plan.jobs.retain(|job| keeps(&job.key));
        Self { plan, is_built_in: false }
    }

    fn expect_runs(&self, runs: u32) {
        let keys = self.plan.jobs.iter().map(|job| &job.key);
        self.plan.forecast.expect(keys, runs as usize, rayon::current_num_threads());
    }

    fn compare(
        &self,
        baseline: &Baseline,
        stream: u32,
        tick: &(impl Fn() + Sync),
    ) -> Result<Comparison> {
        self.expect_runs(1);
        let (figures, failures) = self.measure(Some(baseline), stream, tick)?;
        // Only now are a generator's points known, and only on the suite's own seeds.
        let has_run = |job: &&Job| stream == 0 && figures.contains_key(&job.key);
        baseline.check_points(self.plan.jobs.iter().filter(has_run))?;
        baseline.check_metrics(&figures)?;
        Ok(Comparison::new(&self.plan.name, baseline, &figures, failures))
    }

    /// Measures with the baseline's referees, or else the newest. The figures stand under the suite's
    /// own keys, whatever the stream and the referee.
    fn measure(
        &self,
        baseline: Option<&Baseline>,
        stream: u32,
        tick: &(impl Fn() + Sync),
    ) -> Result<(Figures, Vec<Failure>)> {
        let flip = |key: &Key, referee: Option<usize>| Key {
            seed: key.seed ^ (u64::from(stream) << 32),
            ..baseline::with_referee(key, referee)
        };
        let pinned = |job: &Job| {
            let referee = baseline.map(|baseline| baseline.referee(&job.key));
            Job { key: flip(&job.key, referee), ..job.clone() }
        };
        let jobs: Vec<Job> = self.plan.jobs.iter().map(pinned).collect();
        let results =
            work_through(&jobs.iter().collect::<Vec<_>>(), &self.plan.forecast, |_, _| {
                tick();
                Ok(())
            })?;
        let all = results
            .records
            .values()
            .map(|record| Ok((flip(&record.key, None), figures::of(record)?)));
        Ok((all.collect::<Result<_>>()?, results.failed_jobs()))
    }

    fn measure_all(
        &self,
        baseline: Option<&Baseline>,
        stream: u32,
        tick: &(impl Fn() + Sync),
    ) -> Result<Figures> {
        let (figures, failures) = self.measure(baseline, stream, tick)?;
        match failures.first() {
            Some(Failure { job, cause }) => Err(Error::argument(format!("{job} failed: {cause}"))),
            None => Ok(figures),
        }
    }
}
