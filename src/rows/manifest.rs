//! `manifest.json`: what a run's folder holds, what made it, and the shards into which its jobs are dealt.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Key, relative, without_folder};
use crate::error::{Error, Result};
use crate::io;

/// The version of the manifest and of the files beside it.
pub(crate) const FORMAT: u32 = 1;

pub(crate) const FILE_NAME: &str = "manifest.json";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format: u32,
    /// The version of kshallow.
    pub version: String,
    /// A hash of the executable that made the rows.
    #[serde(default)]
    pub build: String,
    /// The version of the referee, which is 1 in a manifest that names none.
    #[serde(default = "first_referee")]
    pub referee: u32,
    /// The user's point files and generators, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub families: BTreeMap<String, Fingerprint>,
    /// The user's algorithms, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub algorithms: BTreeMap<String, Fingerprint>,
    /// How often the run was restarted. No job is taken over from before the last time.
    #[serde(default)]
    pub restarts: u64,
    /// How often the rows were moved aside because a user's code gave another result than before.
    #[serde(default)]
    pub revisions: u64,
    /// In a second batch, the families and algorithms whose code the first batch has seen change.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub outdated: BTreeSet<String>,
    pub name: String,
    pub profile: String,
    /// The user's experiment file. Absent for `reproduce`.
    pub experiment_file: Option<String>,
    /// The `[[claim]]` tables of that file, as TOML, so that the folder can be judged without it.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub claims: String,
    /// The batch of seeds that `--seed` chose; 0 is the experiment's own.
    #[serde(default)]
    pub batch: u64,
    /// A hash of the keys and the claims of all the jobs.
    pub fingerprint: String,
    pub jobs: usize,
    pub shards: usize,
    pub seeds: Vec<u64>,
    pub machine: Machine,
}

fn first_referee() -> u32 {
    1
}

/// What tells one version of a user's input or algorithm from another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    /// A hash of a file's points, a program's command or a builder's version, if it has one.
    pub hash: Option<String>,
    /// A hash of the points or ranges in a file, whatever else it holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub points: Option<String>,
    /// A hash of each of a program's files.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, String>,
    /// The files that the program was seen to write. Their content does not count.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub writes: BTreeSet<String>,
}

impl Fingerprint {
    pub fn new(hash: Option<String>) -> Self {
        Self { hash, points: None, files: BTreeMap::new(), writes: BTreeSet::new() }
    }

    /// A file that has changed, appeared or gone since this fingerprint was taken.
    pub fn changed_file<'a>(&'a self, now: &'a Self) -> Option<&'a String> {
        let mut names = self.files.keys().chain(now.files.keys());
        names.find(|&name| {
            !self.writes.contains(name) && self.files.get(name) != now.files.get(name)
        })
    }

    /// `None` stands for one of this crate's families or algorithms.
    pub fn agree(then: Option<&Self>, now: Option<&Self>) -> bool {
        match (then, now) {
            (Some(then), Some(now)) => then.hash == now.hash && then.changed_file(now).is_none(),
            _ => then.is_none() && now.is_none(),
        }
    }
}

/// The machine that started the run. It bears on the timings only.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub os: String,
    pub architecture: String,
    pub processor: Option<String>,
    pub threads: usize,
}

impl Machine {
    pub fn this() -> Self {
        let details = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = details.lines().find(|line| line.starts_with("model name"));
        Self {
            os: std::env::consts::OS.to_owned(),
            architecture: std::env::consts::ARCH.to_owned(),
            processor: model.and_then(|line| Some(line.split_once(':')?.1.trim().to_owned())),
            threads: rayon::current_num_threads(),
        }
    }
}

impl Manifest {
    pub fn has_build_of(&self, now: &Self) -> bool {
        self.build == now.build && self.version == now.version
    }

    /// Whether the build, and every input and algorithm of the user's, are still the same.
    pub(super) fn has_code_of(&self, now: &Self) -> bool {
        let agree = |then: &BTreeMap<String, Fingerprint>, now: &BTreeMap<String, Fingerprint>| {
            then.keys()
                .chain(now.keys())
                .all(|name| Fingerprint::agree(then.get(name), now.get(name)))
        };
        self.has_build_of(now)
            && self.outdated.is_empty()
            && agree(&self.families, &now.families)
            && agree(&self.algorithms, &now.algorithms)
    }

    /// Whether this version's rows of a job hold for a later version too, as far as fingerprints can tell.
    pub(super) fn vouches_for(&self, key: &Key, now: &Self) -> bool {
        self.has_build_of(now) && self.restarts == now.restarts && self.has_stamps_of(key, now)
    }

    /// Whether both have the same fingerprints for a job's family and algorithm.
    pub(super) fn has_stamps_of(&self, key: &Key, now: &Self) -> bool {
        Fingerprint::agree(self.families.get(&*key.family), now.families.get(&*key.family))
            && Fingerprint::agree(
                self.algorithms.get(&*key.algorithm),
                now.algorithms.get(&*key.algorithm),
            )
    }

    /// Takes over what only the folder's earlier runs can tell.
    pub(super) fn inherit(&mut self, present: &Self) {
        (self.restarts, self.revisions) = (present.restarts, present.revisions);
        let families =
            self.families.iter_mut().map(|entry| (present.families.get(entry.0), entry.1));
        let algorithms =
            self.algorithms.iter_mut().map(|entry| (present.algorithms.get(entry.0), entry.1));
        for (then, now) in families.chain(algorithms) {
            // A program that has changed may now read what it used to write.
            if let Some(then) = then.filter(|then| Fingerprint::agree(Some(then), Some(now))) {
                now.writes = then.writes.clone();
            }
        }
    }

    pub fn read(folder: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        if folder.is_file() {
            return Err(Error::content(
                &folder.display().to_string(),
                None,
                "this is a file; give the folder of the run",
            ));
        }
        let path = folder.join(FILE_NAME);
        let file = path.display().to_string();
        let text = io::read_text(&path)?;
        let malformed = |cause: serde_json::Error| Error::content(&file, Some(cause.line()), cause);
        let Versioned { format } = serde_json::from_str(&text).map_err(malformed)?;
        if format != FORMAT {
            let cause = format!("the run has format {format}; this kshallow reads format {FORMAT}");
            return Err(Error::content(&file, None, cause));
        }
        let manifest: Self = serde_json::from_str(&text).map_err(malformed)?;
        // Release 0.1.0 stored absolute paths.
        let named =
            |(name, fingerprint): (String, Fingerprint)| (without_folder(&name), fingerprint);
        let short = |file: String| relative(file.as_ref(), Path::new("")).display().to_string();
        Ok(Self {
            families: manifest.families.into_iter().map(named).collect(),
            experiment_file: manifest.experiment_file.map(short),
            ..manifest
        })
    }

    pub(super) fn write(&self, folder: &Path) -> Result<()> {
        io::write_json(&folder.join(FILE_NAME), self)
    }

    /// Of several processes that start at once, one has its way.
    pub(super) fn write_unless_present(&self, folder: &Path) -> Result<()> {
        io::create_json(&folder.join(FILE_NAME), self)
    }
}

/// The most shards of a run; each is a file, and a report names every missing one.
pub(super) const MAX_SHARDS: usize = 10_000;

/// One of the parts into which a run's jobs are dealt, written `I/N` with I counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The whole run, `0/1`.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub(super) fn all(count: usize) -> impl Iterator<Item = Self> {
        (0..count.min(MAX_SHARDS)).map(move |index| Self { index, count })
    }

    pub(crate) fn count(self) -> usize {
        self.count
    }

    pub(crate) fn holds(self, job: usize) -> bool {
        job % self.count == self.index
    }

    /// How many of so many jobs it holds.
    pub(crate) fn share_of(self, jobs: usize) -> usize {
        jobs.saturating_sub(self.index).div_ceil(self.count)
    }

    /// This shard's own version of a file such as `rows.csv`.
    pub(super) fn path(self, folder: &Path, file: &str) -> PathBuf {
        folder.join(match self.count {
            1 => file.to_owned(),
            count => file.replacen('.', &format!("-{}-of-{count}.", self.index), 1),
        })
    }

    /// The path of a shard's file, or of what `gzip` has left in its place.
    pub(super) fn stored(self, folder: &Path, file: &str) -> PathBuf {
        let plain = self.path(folder, file);
        let packed = plain.with_added_extension("gz");
        if !plain.exists() && packed.exists() { packed } else { plain }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parse = |(index, count): (&str, &str)| {
            Some(Self { index: index.parse().ok()?, count: count.parse().ok()? })
        };
        let is_valid = |shard: &Self| shard.index < shard.count && shard.count <= MAX_SHARDS;
        text.split_once('/').and_then(parse).filter(is_valid).ok_or_else(|| {
            Error::argument(format!("a shard is I/N with 0 ≤ I < N ≤ {MAX_SHARDS}, not `{text}`"))
        })
    }
}
