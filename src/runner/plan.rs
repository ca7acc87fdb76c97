//! The checked jobs of a run, and running them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::experiment::{Experiment, Profile};
use super::job::Job;
use super::toml_tree::Source;
use super::{Progress, Shard, builtin};
use crate::claims::Claim;
use crate::error::{Error, Result};
use crate::geometry::PointSet;
use crate::rows::{self, Failure, Journal, Key, Machine, Manifest};
use crate::{io, random};

/// The most jobs in a run. A report holds all their rows in memory.
pub const MAX_JOBS: usize = 100_000;

/// The jobs of one run. Each has been checked, so a mistake shows before any work is done.
#[derive(Clone, Debug)]
pub struct Plan {
    name: String,
    profile: Profile,
    experiment_file: Option<String>,
    /// The dearest first, so that threads and shards finish together.
    jobs: Vec<Job>,
    notes: Vec<String>,
}

impl Plan {
    /// The experiments behind the claims with these ids; behind all claims if there are none.
    pub fn reproduce(profile: Profile, only: &[String]) -> Result<Self> {
        only.iter().try_for_each(|id| Claim::named(id).map(drop))?;
        let mut jobs = Vec::new();
        for &(file, text) in builtin::EXPERIMENTS {
            jobs.extend(Experiment::parse(Source { file, text }, Path::new(""), profile)?.jobs);
        }
        for job in jobs.iter_mut().filter(|_| !only.is_empty()) {
            job.claims.retain(|claim| only.contains(claim));
        }
        jobs.retain(|job| !job.claims.is_empty());
        let (name, jobs) = ("reproduce".to_owned(), merged(jobs)?);
        Ok(Self { name, profile, experiment_file: None, jobs, notes: Vec::new() })
    }

    /// The experiment in a TOML file. Point files are found relative to it.
    pub fn from_file(path: &Path, profile: Profile) -> Result<Self> {
        let (file, text) = (path.display().to_string(), io::read_text(path)?);
        let folder = path.parent().unwrap_or(Path::new(""));
        let Experiment { name, jobs, notes } =
            Experiment::parse(Source { file: &file, text: &text }, folder, profile)?;
        let jobs = merged(jobs).map_err(|cause| Error::content(&file, None, cause))?;
        let name =
            name.unwrap_or_else(|| path.file_stem().unwrap_or_default().display().to_string());
        Ok(Self { name, profile, experiment_file: Some(file), jobs, notes })
    }

    /// What the reader of the experiment's point files had to say.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The number of jobs in a shard.
    pub fn job_count(&self, shard: Shard) -> usize {
        (0..self.jobs.len()).filter(|&job| shard.holds(job)).count()
    }

    /// Locks a shard of `folder`, and finds the jobs that earlier runs of this plan finished there.
    /// A folder that holds a different run is refused, and so is a shard that is being run.
    pub fn start(&self, folder: &Path, shard: Shard) -> Result<Progress<'_>> {
        rows::prepare(folder, &self.manifest(shard))?;
        let numbered = self.jobs.iter().enumerate();
        let jobs = numbered.filter(|job| shard.holds(job.0)).map(|job| job.1).collect();
        Progress::recover(jobs, Journal::lock(folder, shard)?)
    }

    /// [`Self::start`], then [`Progress::finish`].
    pub fn run(
        &self,
        folder: &Path,
        shard: Shard,
        on_job_done: impl Fn() + Sync,
    ) -> Result<Vec<Failure>> {
        self.start(folder, shard)?.finish(on_job_done)
    }

    fn manifest(&self, shard: Shard) -> Manifest {
        let mut files: BTreeMap<&str, u64> = BTreeMap::new();
        let mut listing = String::new();
        for job in &self.jobs {
            let Key { task, family, d, k, options, algorithm, n, seed } = &job.key;
            let file = job
                .file
                .as_ref()
                .map_or(0, |points| *files.entry(family).or_insert_with(|| fingerprint(points)));
            let (options, claims) = (options.as_str(), job.claims.join(" "));
            listing += &format!(
                "{claims},{task},{family},{file},{d},{n},{k},{options},{algorithm},{seed}\n"
            );
        }
        let seeds: BTreeSet<u64> = self.jobs.iter().map(|job| job.key.seed).collect();
        Manifest {
            format: rows::FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            name: self.name.clone(),
            profile: self.profile.name().to_owned(),
            experiment_file: self.experiment_file.clone(),
            fingerprint: format!("{:016x}", random::fingerprint(listing.as_bytes())),
            jobs: self.jobs.len(),
            shards: shard.count(),
            seeds: seeds.into_iter().collect(),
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
        let is_same =
            match (&*inputs.entry(family.clone()).or_insert_with(|| job.file.clone()), &job.file) {
                (Some(first), Some(this)) => {
                    std::sync::Arc::ptr_eq(first, this) || first.iter().eq(this.iter())
                }
                (first, this) => first.is_none() && this.is_none(),
            };
        if !is_same {
            return Err(Error::Argument(format!(
                "two different inputs are called `{family}`; give each file a `name`"
            )));
        }
        let claims = &mut distinct.entry(job.key.clone()).or_insert_with(|| job.clone()).claims;
        claims.extend(job.claims);
        claims.sort();
        claims.dedup();
    }
    if distinct.is_empty() {
        return Err(Error::Argument("this profile has no jobs".to_owned()));
    }
    let mut jobs: Vec<Job> = distinct.into_values().collect();
    jobs.sort_by_key(|job| std::cmp::Reverse((job.key.d, job.key.n)));
    Ok(jobs)
}

fn fingerprint(points: &PointSet) -> u64 {
    random::fingerprint(&points.iter().flatten().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>())
}
