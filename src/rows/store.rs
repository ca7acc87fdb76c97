//! A run's folder: the manifest, and the rows and timings of each shard.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Evidence, Key, Manifest, Measurement, Options, Record, manifest};
use crate::error::{Error, Result};
use crate::io;

/// The most shards of a run; each is a file, and a report names every missing one.
const MAX_SHARDS: usize = 10_000;

/// What a run writes, and so would overwrite in a folder that is not a run's.
const RUN_FILES: [&str; 6] =
    ["rows.csv", "timings.csv", "index.html", "report.md", "verdicts.json", "plots"];

/// One of the parts into which a run's jobs are dealt, written `I/N` with I counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// The whole run, `0/1`.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    pub(crate) fn count(self) -> usize {
        self.count
    }

    pub(crate) fn holds(self, job: usize) -> bool {
        job % self.count == self.index
    }

    fn path(self, folder: &Path, stem: &str) -> PathBuf {
        folder.join(match self.count {
            1 => format!("{stem}.csv"),
            count => format!("{stem}-{}-of-{count}.csv", self.index),
        })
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
            Error::Argument(format!("a shard is I/N with 0 ≤ I < N ≤ {MAX_SHARDS}, not `{text}`"))
        })
    }
}

/// A line of the CSV file.
#[derive(Serialize, Deserialize)]
struct Row {
    claims: String,
    task: String,
    family: String,
    d: usize,
    n: usize,
    k: usize,
    options: Options,
    algorithm: String,
    seed: u64,
    metric: String,
    at: Option<f64>,
    value: f64,
    evidence: Evidence,
}

impl Row {
    fn new(record: &Record, measurement: &Measurement) -> Self {
        let Key { task, family, d, k, options, algorithm, n, seed } = record.key.clone();
        let Measurement { metric, at, value, evidence } = measurement.clone();
        let (claims, family) = (record.claims.join(" "), io::text_cell(&family));
        Self {
            claims,
            task,
            family,
            d,
            n,
            k,
            options,
            algorithm,
            seed,
            metric,
            at,
            value,
            evidence,
        }
    }

    fn add_to(self, records: &mut BTreeMap<Key, Record>) {
        let Self { task, d, n, k, options, algorithm, seed, metric, at, value, evidence, .. } =
            self;
        let family = io::cell_text(&self.family).to_owned();
        let key = Key { task, family, d, k, options, algorithm, n, seed };
        let record = records.entry(key).or_insert_with_key(|key| Record {
            key: key.clone(),
            claims: self.claims.split_whitespace().map(str::to_owned).collect(),
            measurements: Vec::new(),
        });
        record.measurements.push(Measurement { metric, at, value, evidence });
    }
}

/// Makes the folder the home of this run, unless it holds something else.
pub(crate) fn prepare(folder: &Path, manifest: &Manifest) -> Result<()> {
    let refuse = |what: String| {
        let folder = folder.display();
        Err(Error::Argument(format!("{folder} holds {what}; remove it or choose another folder")))
    };
    // Looked for first: a shard that starts alongside writes its manifest before any of these.
    let stranger = RUN_FILES.iter().find(|name| folder.join(name).exists());
    if folder.join(manifest::FILE_NAME).exists() {
        let present = Manifest::read(folder)?;
        if present.fingerprint != manifest.fingerprint || present.version != manifest.version {
            return refuse(format!(
                "a different run (`{}`, kshallow {})",
                present.name, present.version
            ));
        }
        if present.shards != manifest.shards {
            return refuse(format!(
                "this run in {} shards, not {}",
                present.shards, manifest.shards
            ));
        }
    } else if let Some(name) = stranger {
        return refuse(format!("a `{name}` that is not a run's"));
    }
    std::fs::create_dir_all(folder).map_err(Error::io(folder))?;
    manifest.write(folder)
}

pub(crate) fn write_shard(folder: &Path, shard: Shard, records: &[Record]) -> Result<()> {
    // The rows go last, since they mark the shard as done.
    for (stem, is_timing) in [("timings", true), ("rows", false)] {
        let path = shard.path(folder, stem);
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in records {
            let belongs = |found: &&Measurement| (found.evidence == Evidence::Timing) == is_timing;
            for measurement in record.measurements.iter().filter(belongs) {
                let written = writer.serialize(Row::new(record, measurement));
                written.map_err(|cause| Error::io(&path)(cause.into()))?;
            }
        }
        let bytes = writer.into_inner().map_err(|cause| Error::io(&path)(cause.into_error()))?;
        io::write_file(&path, &bytes)?;
    }
    Ok(())
}

/// A run, as read back from its folder.
pub(crate) struct Stored {
    pub manifest: Manifest,
    /// In the order of their keys, whatever the shards.
    pub records: Vec<Record>,
    pub missing_shards: Vec<usize>,
}

impl Stored {
    pub fn open(folder: &Path) -> Result<Self> {
        let manifest = Manifest::read(folder)?;
        let (mut records, mut missing_shards) = (BTreeMap::new(), Vec::new());
        let count = manifest.shards.min(MAX_SHARDS);
        for index in 0..count {
            let path = Shard { index, count }.path(folder, "rows");
            match path.exists() {
                true => read_rows(&path, &mut records)?,
                false => missing_shards.push(index),
            }
        }
        let fault = |cause: String| Err(Error::content(&folder.display().to_string(), None, cause));
        if missing_shards.len() == count {
            return fault("there are no rows; the run has not finished".to_owned());
        }
        if missing_shards.is_empty() && records.len() != manifest.jobs {
            let (found, expected) = (records.len(), manifest.jobs);
            return fault(format!("the rows hold {found} jobs, but the manifest lists {expected}"));
        }
        Ok(Self { manifest, records: records.into_values().collect(), missing_shards })
    }
}

fn read_rows(path: &Path, records: &mut BTreeMap<Key, Record>) -> Result<()> {
    let (file, text) = (path.display().to_string(), io::read_text(path)?);
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    for (place, row) in reader.deserialize::<Row>().enumerate() {
        let fault = |cause: String| Error::content(&file, Some(place + 2), cause);
        let row = row.map_err(|error| match error.kind() {
            csv::ErrorKind::Deserialize { err, .. } => fault(err.to_string()),
            csv::ErrorKind::UnequalLengths { expected_len, len, .. } => {
                fault(format!("{len} cells where the header has {expected_len}"))
            }
            _ => fault(error.to_string()),
        })?;
        if !row.value.is_finite() || !row.at.is_none_or(f64::is_finite) {
            return Err(fault("a value is not a finite number".to_owned()));
        }
        if row.k == 0 || row.d == 0 || row.n == 0 {
            return Err(fault("d, n and k must be at least 1".to_owned()));
        }
        row.add_to(records);
    }
    Ok(())
}
