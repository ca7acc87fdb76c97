//! `kshallow check`

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::report::{gate_rates, gate_sensitivity, gate_table};
use crate::runner::gate::{Baseline, Change, Comparison, Gate, Power, Status};
use crate::runner::{Plan, Shard};

const OWN_BASELINE: &str = "results/baseline.csv";
const BUILT_IN_BASELINE: &str = include_str!("../../results/baseline.csv");

/// The gate promises to catch a rise of this much.
const PROMISED: f64 = 0.1;

/// What the command and the package each do in their own way.
pub trait Frontend {
    /// Passes on a line for the user, which begins with `note:` or `warning:` unless it only tells what was done.
    fn note(&self, line: String);

    /// Does work on so many of the plan's jobs, which calls its argument after each.
    fn follow<T>(
        &self,
        plan: &Plan,
        jobs: usize,
        work: impl FnOnce(&(dyn Fn() + Sync)) -> Result<T>,
    ) -> Result<T>;
}

/// A suite, and the file of its baseline.
pub struct Check<F> {
    pub gate: Gate,
    pub baseline: PathBuf,
    /// Whether the copy in this build stands in for a file that is missing.
    has_copy: bool,
    frontend: F,
}

pub struct Checked {
    pub comparison: Comparison,
    /// The comparison, for people.
    pub table: String,
    /// What to say after it, each line as for [`Frontend::note`].
    pub notes: Vec<String>,
    /// Why the gate has no verdict on the suite as a whole, though it compared what it could.
    pub error: Option<Error>,
}

impl<F: Frontend> Check<F> {
    /// Without a suite, which comes with the path of its file, the built-in one is checked.
    pub fn new(
        suite: Option<(&Path, Plan)>,
        baseline: Option<PathBuf>,
        frontend: F,
    ) -> Result<Self> {
        let named = baseline.or(suite.as_ref().map(|suite| suite.0.with_extension("baseline.csv")));
        let gate = suite.map_or_else(Gate::builtin, |suite| Gate::new(suite.1))?;
        gate.plan().notes().iter().for_each(|text| frontend.note(format!("note: {text}")));
        Ok(Self {
            gate,
            has_copy: named.is_none(),
            baseline: named.unwrap_or(OWN_BASELINE.into()),
            frontend,
        })
    }

    /// Writes the baseline, or with `only_new` adds to it. Returns a table of the rises that it would catch.
    pub fn bless(&self, only_new: bool) -> Result<String> {
        let Self { gate, baseline: path, frontend, .. } = self;
        if only_new && self.has_copy && !path.exists() {
            // The copy was the baseline so far, and its figures must stay.
            path.parent().map(std::fs::create_dir_all).transpose().map_err(Error::io(path))?;
            crate::io::write_file(path, BUILT_IN_BASELINE.as_bytes())?;
        }
        if only_new && path.exists() {
            let baseline = Baseline::read(path)?;
            let gate = &gate.as_stored(&baseline);
            let jobs = gate.new_jobs(&baseline).len() + gate.jobs_without_bands(&baseline);
            frontend.follow(gate.plan(), jobs, |tick| gate.bless_new(path, tick))?;
            frontend.note(format!("Baseline: {}; jobs added: {jobs}", path.display()));
            if let Err(misfit) = gate.check_jobs(&Baseline::read(path)?) {
                frontend.note(format!("warning: {misfit}"));
            }
        } else {
            frontend.follow(gate.plan(), gate.plan().job_count(Shard::WHOLE), |tick| {
                gate.bless(path, tick)
            })?;
            frontend.note(format!("Baseline: {}", path.display()));
        }
        Ok(gate_sensitivity(&Baseline::read(path)?))
    }

    pub fn compare(&self, stream: u32) -> Result<Checked> {
        let (gate, baseline) = self.stored()?;
        let old_jobs = gate.plan().job_count(Shard::WHOLE) - gate.new_jobs(&baseline).len();
        let comparison = self
            .frontend
            .follow(gate.plan(), old_jobs, |tick| gate.check(&baseline, stream, tick))?;
        let has = |status| comparison.changes.iter().any(|change| change.status == status);
        let noisy = comparison
            .changes
            .iter()
            .filter(|change| change.case.is_none() && change.limit > PROMISED);
        let warning = |Change { group, .. }: &Change| {
            format!("warning: {group} is too noisy to show a rise of 10 %; add seeds")
        };
        let mut notes = Vec::from_iter(noisy.map(warning));
        if comparison.passed && has(Status::Improved) {
            notes.push("note: --bless makes the improvement the new baseline".to_owned());
        }
        // New jobs are an error, whatever became of the old ones.
        let (mut error, lacking) =
            (gate.check_jobs(&baseline).err(), gate.jobs_without_bands(&baseline));
        let advice = format!(
            "{}: it has no bands of weights for {lacking} jobs with `by_weight`; --bless-new adds them",
            self.baseline.display()
        );
        if error.is_none()
            && !comparison.passed
            && comparison.failures.is_empty()
            && !has(Status::Regressed)
        {
            let cause = format!(
                "{advice}. Their figures have changed, so do that with the code that was blessed"
            );
            error = Some(Error::argument(cause));
        } else if error.is_none() && lacking > 0 {
            notes.push(format!("note: {advice}"));
        }
        Ok(Checked { table: gate_table(&comparison), comparison, notes, error })
    }

    /// The gate's rates of error, and a table of them.
    pub(crate) fn power(&self, runs: u32) -> Result<(String, Power)> {
        let (gate, baseline) = self.stored()?;
        let jobs = gate.plan().job_count(Shard::WHOLE).saturating_mul(runs as usize);
        let power =
            self.frontend.follow(gate.plan(), jobs, |tick| gate.power(&baseline, runs, tick))?;
        Ok((gate_rates(&power), power))
    }

    /// The suite as it was when the baseline was stored, and the baseline.
    fn stored(&self) -> Result<(Gate, Baseline)> {
        let Self { gate, baseline: path, frontend, .. } = self;
        let baseline = if path.exists() {
            Baseline::read(path)?
        } else if self.has_copy {
            frontend.note(format!(
                "note: there is no {OWN_BASELINE} here; using the copy in this binary"
            ));
            Baseline::parse("the built-in baseline", BUILT_IN_BASELINE)?
        } else {
            return Err(Error::argument(format!(
                "{}: there is no baseline; --bless writes one",
                path.display()
            )));
        };
        let gate = gate.earlier_suite(&baseline).map_or(gate.as_stored(&baseline), |earlier| {
            let line = "note: the baseline lacks the suite's newer jobs, which are left out; --bless-new adds them";
            frontend.note(line.to_owned());
            earlier
        });
        Ok((gate, baseline))
    }
}
