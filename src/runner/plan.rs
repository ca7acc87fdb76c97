//! The checked jobs of a run, and running them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::experiment::{Experiment, Profile, claims_text};
use super::external::UserAlgorithm;
use super::forecast::Forecast;
use super::job::Job;
use super::{Builder, Progress, Shard, fingerprint};
use crate::claims::builtin;
use crate::error::{Error, Result, lookup};
use crate::io;
use crate::measure::Referee;
use crate::rows::{self, Failure, Key, Machine, Manifest};
use crate::support::sorting;
use crate::support::toml_tree::Source;

/// The jobs of one run. Each has been checked, so a mistake shows before any work is done.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub(super) name: String,
    profile: Profile,
    experiment_file: Option<String>,
    files: Vec<PathBuf>,

    /// The dearest first, so that threads and shards finish together.
    pub(super) jobs: Vec<Job>,
    /// The jobs without what the claims add. The gate runs these, since it judges no claim.
    pub(super) listed: Vec<Job>,
    /// The user's own `[[claim]]` tables.
    claims: String,
    batch: u64,
    notes: Vec<String>,
    pub(super) forecast: Arc<Forecast>,
}

impl Plan {
    /// The experiments behind the claims with these ids; behind all claims if there are none.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownName`] if an id is none that `kshallow list` prints.
    ///
    /// # Examples
    ///
    /// ```
    /// use kshallow::runner::{Plan, Profile, Shard};
    ///
    /// let plan = Plan::reproduce(Profile::Quick, &["sheffer".to_owned()])?;
    /// assert!(plan.job_count(Shard::WHOLE) > 0);
    /// # Ok::<(), kshallow::Error>(())
    /// ```
    pub fn reproduce(profile: Profile, only: &[String]) -> Result<Self> {
        only.iter().try_for_each(|id| {
            lookup("claim", id, builtin::definitions(), |claim| &claim.id).map(drop)
        })?;
        let (mut listed, mut jobs, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for &source in builtin::EXPERIMENTS {
            let experiment = Experiment::parse(source, Path::new(""), profile, Vec::new(), true)?;
            listed.extend(experiment.listed);
            jobs.extend(experiment.jobs);
            notes.extend(experiment.notes);
        }
        let [listed, jobs] = [listed, jobs].map(|mut jobs: Vec<Job>| {
            jobs.retain_mut(|job| {
                job.claims.retain(|claim| only.is_empty() || only.contains(claim));
                only.is_empty() || !job.claims.is_empty()
            });
            merged(jobs)
        });
        let (name, claims, listed, jobs) = ("reproduce".to_owned(), String::new(), listed?, jobs?);
        Ok(Self { name, profile, jobs, listed, claims, notes, ..Self::default() })
    }

    /// The experiment in a TOML file. Point files and programs are found relative to it.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if the file cannot be read. [`Error::Content`], with the line, if it is malformed,
    /// lists a job that cannot run, or states a claim that its jobs cannot decide.
    pub fn from_file(path: &Path, profile: Profile) -> Result<Self> {
        Self::from_file_with(path, profile, &[])
    }

    /// The experiment in a TOML file whose grids also name these algorithms.
    ///
    /// # Errors
    ///
    /// As [`Self::from_file`], and [`Error::Argument`] if a builder's name is empty or taken.
    pub fn from_file_with(
        path: &Path,
        profile: Profile,
        builders: &[Arc<dyn Builder>],
    ) -> Result<Self> {
        let mut user_algorithms = Vec::new();
        builders.iter().try_for_each(|builder| {
            UserAlgorithm::Rust(builder.clone()).join(&mut user_algorithms)
        })?;
        let mut plan = Self::parse(path, &io::read_text(path)?, profile, user_algorithms)?;
        plan.files.push(path.to_owned());
        Ok(plan)
    }

    pub(super) fn parse(
        path: &Path,
        text: &str,
        profile: Profile,
        user_algorithms: Vec<UserAlgorithm>,
    ) -> Result<Self> {
        let (file, folder) = (path.display().to_string(), path.parent().unwrap_or(Path::new("")));
        let Experiment { name, listed, jobs, notes, files } = Experiment::parse(
            Source { file: &file, text },
            folder,
            profile,
            user_algorithms,
            false,
        )?;
        let merge = |jobs| merged(jobs).map_err(|cause| Error::content(&file, None, cause));
        let (listed, jobs, claims) = (merge(listed)?, merge(jobs)?, claims_text(text));
        let here = std::env::current_dir().unwrap_or_default();
        let name =
            name.unwrap_or_else(|| path.file_stem().unwrap_or_default().display().to_string());
        Ok(Self {
            name,
            profile,
            experiment_file: Some(rows::relative(path, &here).display().to_string()),
            files,
            jobs,
            listed,
            claims,
            notes,
            ..Self::default()
        })
    }

    /// The same jobs with another batch of seeds. Batch 0 is the experiment's own seeds, and no two
    /// batches share one: batch S adds S times 1,000, or times the least power of ten above every seed.
    ///
    /// # Errors
    ///
    /// If a seed would exceed 2⁶⁴ − 1, or the plan already has another batch than 0.
    pub fn with_batch(mut self, batch: u64) -> Result<Self> {
        if batch == 0 {
            return Ok(self);
        }
        let greatest = self.jobs.iter().map(|job| job.key.seed).max().unwrap_or(0);
        let stride = 10_u64.checked_pow(greatest.max(999).ilog10() + 1);
        let shift = stride.and_then(|stride| stride.checked_mul(batch));
        let shift = shift.filter(|shift| self.batch == 0 && shift.checked_add(greatest).is_some());
        let shift =
            shift.ok_or(Error::limit(format!("seeds up to {greatest} have no batch {batch}")))?;
        self.jobs.iter_mut().chain(&mut self.listed).for_each(|job| job.key.seed += shift);
        Ok(Self { batch, ..self })
    }

    /// What the reader of the experiment's point files had to say, and why one of the paper's claims
    /// will get no verdict.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The experiment's file, its files of points and ranges in either profile, and the files that
    /// its programs' commands and `depends` name.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(PathBuf::as_path)
    }

    /// The number of jobs in a shard.
    pub fn job_count(&self, shard: Shard) -> usize {
        shard.share_of(self.jobs.len())
    }

    /// While another thread runs this plan or a clone of it, an estimate of the time that it still
    /// needs. It comes from the times of similar jobs, so it is `None` until one is known.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.forecast.time_left()
    }

    /// Whether `folder` can take this run. Nothing is written.
    ///
    /// # Errors
    ///
    /// [`Error::Argument`] if the folder holds a different experiment, or a file that the run would
    /// replace and did not write.
    pub(crate) fn check_folder(&self, folder: &Path, shard: Shard) -> Result<()> {
        let keys = self.jobs.iter().map(|job| &job.key).collect();
        rows::check_claim(folder, &self.manifest(shard), &keys, self.files())
    }

    /// Locks a shard of `folder`, and finds the jobs that earlier runs finished there.
    ///
    /// # Errors
    ///
    /// As [`Self::run`].
    #[doc(hidden)]
    pub fn start(&self, folder: &Path, shard: Shard) -> Result<Progress<'_>> {
        let (keys, manifest) =
            (self.jobs.iter().map(|job| &job.key).collect(), self.manifest(shard));
        rows::check_claim(folder, &manifest, &keys, self.files())?;
        let (journal, replaced) = rows::claim(folder, shard, manifest, &keys)?;
        let numbered = self.jobs.iter().enumerate();
        let jobs = numbered.filter(|job| shard.holds(job.0)).map(|job| job.1).collect();
        Progress::recover(folder, jobs, journal, replaced, &self.forecast)
    }

    /// Runs a shard's jobs on rayon's threads, and stores their rows in `folder`. It returns the jobs in
    /// which the user's own code failed.
    ///
    /// The jobs that earlier runs finished there are kept if the executable, their algorithm and their input
    /// are unchanged. A program without `depends` and a [`Builder`] without a version are called again to
    /// find out. An earlier version of the experiment moves to `earlier/N` inside the folder.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, holds another experiment or a file that the run would replace, or is
    /// in use by another process. Also, after all jobs have run, if one of this crate's algorithms failed.
    pub fn run(
        &self,
        folder: &Path,
        shard: Shard,
        on_job_done: impl Fn() + Sync,
    ) -> Result<Vec<Failure>> {
        self.start(folder, shard)?.finish(on_job_done)
    }

    fn manifest(&self, shard: Shard) -> Manifest {
        let (mut inputs, mut algorithms, mut listing) =
            (BTreeMap::new(), BTreeMap::new(), String::new());
        for Job { key, input, claims, user_algorithm, .. } in &self.jobs {
            inputs.entry(&key.family).or_insert(input);
            algorithms.extend(user_algorithm.as_ref().map(|entry| (&key.algorithm, entry)));
            listing += &format!("{key},{},{}\n", key.options.as_str(), claims.join(" "));
        }
        let families =
            inputs.iter().filter_map(|entry| Some((entry.0.to_string(), entry.1.version()?)));
        let seeds = sorting::distinct(self.jobs.iter().map(|job| job.key.seed));
        Manifest {
            format: rows::FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            build: fingerprint::of_build(),
            referee: Referee::VERSION,
            families: families.collect(),
            algorithms: algorithms
                .iter()
                .map(|entry| (entry.0.to_string(), entry.1.version()))
                .collect(),
            restarts: 0,
            revisions: 0,
            outdated: BTreeSet::new(),
            name: self.name.clone(),
            profile: self.profile.name().to_owned(),
            experiment_file: self.experiment_file.clone(),
            claims: self.claims.clone(),
            batch: self.batch,
            fingerprint: fingerprint::of_text(&listing),
            jobs: self.jobs.len(),
            shards: shard.count(),
            seeds,
            machine: Machine::this(),
        }
    }
}

/// Runs a job once, however many grids ask for it.
fn merged(jobs: Vec<Job>) -> Result<Vec<Job>> {
    let mut inputs = BTreeMap::new();
    let mut distinct: BTreeMap<Key, Job> = BTreeMap::new();
    for job in jobs {
        let family = &job.key.family;
        if !inputs.entry(family.clone()).or_insert_with(|| job.input.clone()).is_same_as(&job.input)
        {
            return Err(Error::argument(format!(
                "two different inputs are called `{family}`; give each file a `name`"
            )));
        }
        let claims = &mut distinct.entry(job.key.clone()).or_insert_with(|| job.clone()).claims;
        claims.extend(job.claims);
        *claims = sorting::distinct(claims.drain(..));
    }
    if distinct.is_empty() {
        return Err(Error::argument("this profile has no jobs"));
    }
    let mut jobs: Vec<Job> = distinct.into_values().collect();
    sorting::sort_by_key(&mut jobs, |job| std::cmp::Reverse((job.key.d, job.key.n)));
    Ok(jobs)
}
