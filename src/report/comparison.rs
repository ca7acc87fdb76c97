//! Two stored runs, side by side.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Serialize;

use crate::claims::{Assessment, FigureChange, Verdict, comparison};
use crate::error::Result;
use crate::rows::{
    Failure, FamilyName, Fingerprint, Key, Machine, OptionKey, OptionScope, Record, Stored,
};
use crate::support::sorting;

/// What changed from run A to run B. As JSON, it is what `kshallow compare --json` prints.
#[derive(Clone, Debug, Serialize)]
pub struct RunComparison {
    /// Each algorithm and quantity that both runs have at some size.
    pub figures: Vec<FigureChange>,
    /// The cases that both runs judge, where the verdicts differ.
    pub verdicts: Vec<VerdictChange>,
    /// The jobs that have rows in A alone.
    pub(super) only_in_a: Vec<Key>,
    /// The jobs that have rows in B alone.
    pub(super) only_in_b: Vec<Key>,
    /// The jobs that failed in A.
    pub failed_in_a: Vec<Failure>,
    /// The jobs that failed in B.
    pub failed_in_b: Vec<Failure>,
    /// Sentences on how the runs differ in their points, their referee and their options, and on
    /// what could not be compared.
    pub notes: Vec<String>,
}

/// A case with its two verdicts, each `confirmed` or an [`Outcome`](crate::claims::Outcome).
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct VerdictChange {
    /// The claim's id.
    pub claim: String,
    /// The algorithm, the input and its parameters.
    pub case: String,
    /// The verdict in A.
    pub a: String,
    /// The verdict in B.
    pub b: String,
}

/// Compares the runs in two folders, and writes nothing.
///
/// # Errors
///
/// [`Error::Content`](crate::Error::Content) if a folder holds no finished run, or a damaged one.
/// [`Error::Io`](crate::Error::Io) if a file cannot be read.
pub fn compare(folder_a: &Path, folder_b: &Path) -> Result<RunComparison> {
    let (mut a, mut b) = (Stored::open(folder_a)?, Stored::open(folder_b)?);
    let verdicts = verdict_changes(&verdicts(&a, folder_a)?, &verdicts(&b, folder_b)?);
    let Differences { other_points, mut notes } = Differences::of([&a, &b]);
    for (name, run) in [("A", &a), ("B", &b)] {
        let missing = &run.missing_shards;
        notes
            .extend((!missing.is_empty()).then(|| format!("{name} lacks the shards {missing:?}.")));
    }
    match (&a.manifest.machine, &b.manifest.machine) {
        _ if a.timings.is_empty() || b.timings.is_empty() => {
            notes.push("Times are not compared: a run has no timings.".to_owned());
        }
        (of_a, of_b) if of_a != of_b => notes.push(format!(
            "Times are not compared: A ran on {}, and B on {}.",
            describe(of_a),
            describe(of_b)
        )),
        _ => [&mut a, &mut b].into_iter().for_each(add_timings),
    }
    Ok(RunComparison {
        figures: comparison::changes([&a, &b], &other_points),
        verdicts,
        only_in_a: unshared(&a, &b),
        only_in_b: unshared(&b, &a),
        failed_in_a: a.failures,
        failed_in_b: b.failures,
        notes,
    })
}

fn verdicts(run: &Stored, folder: &Path) -> Result<Vec<Verdict>> {
    Ok(Assessment::of(run, folder)?.verdicts().cloned().collect())
}

fn verdict_changes(of_a: &[Verdict], of_b: &[Verdict]) -> Vec<VerdictChange> {
    let change = |a: &Verdict| {
        let b = of_b.iter().find(|b| b.is_same_case(a))?;
        let (claim, case) = (a.claim.clone(), a.name());
        Some(VerdictChange { claim, case, a: a.word(), b: b.word() })
            .filter(|change| change.a != change.b)
    };
    of_a.iter().filter_map(change).collect()
}

fn describe(Machine { os, architecture, processor, threads }: &Machine) -> String {
    format!("{} ({os}, threads: {threads})", processor.as_ref().unwrap_or(architecture))
}

fn add_timings(run: &mut Stored) {
    for timed in std::mem::take(&mut run.timings) {
        if let Ok(place) = run.records.binary_search_by(|record| record.key.cmp(&timed.key)) {
            run.records[place].measurements.extend(timed.measurements);
        }
    }
}

fn unshared(run: &Stored, other: &Stored) -> Vec<Key> {
    // A later version spells out options that an earlier one did not have, with their defaults.
    let identity = |key: &Key| {
        use OptionScope::*;
        let options =
            [Input, Algorithm, Problem, Measuring].map(|scope| key.options.changes(scope));
        (Key { options: Default::default(), ..key.clone() }, options)
    };
    let theirs: BTreeSet<_> = other.records.iter().map(|record| identity(&record.key)).collect();
    let keys = run.records.iter().map(|record| &record.key);
    keys.filter(|key| !theirs.contains(&identity(key))).cloned().collect()
}

struct Differences {
    /// The families of both runs whose points are not known to be the same.
    pub other_points: BTreeSet<FamilyName>,
    pub notes: Vec<String>,
}

impl Differences {
    pub fn of(runs: [&Stored; 2]) -> Self {
        let [in_a, in_b] = runs
            .map(|run| BTreeSet::from_iter(run.records.iter().map(|record| &record.key.family)));
        let (mut other_points, mut notes) = (BTreeSet::new(), Vec::new());
        for &family in in_a.intersection(&in_b) {
            notes.push(match has_same_points(runs, family) {
                Some(true) => continue,
                Some(false) => {
                    format!("The points differ: `{family}` is not the same input in A and B.")
                }
                None => format!(
                    "The points may differ: the file or the generator `{family}` has changed."
                ),
            });
            other_points.insert(family.clone());
        }
        let [a, b] = runs.map(|run| run.manifest.referee);
        notes.extend((a != b).then(|| {
            format!("The referee differs: version {a} measured A, and version {b} measured B.")
        }));
        notes.extend(other_options(runs));
        Self { other_points, notes }
    }
}

/// `None` if the family's source has changed, and the runs hold no hashes of its points to compare.
fn has_same_points(runs: [&Stored; 2], family: &FamilyName) -> Option<bool> {
    let fingerprints = runs.map(|run| run.manifest.families.get(&**family));
    let [in_a, in_b] = runs.map(|run| {
        let jobs = run.records.iter().filter(|record| record.key.family == *family);
        let generated = jobs.filter_map(|Record { key, hashes, .. }| {
            Some(((key.d, key.n, key.k, key.seed), hashes.points.as_ref()?))
        });
        BTreeMap::from_iter(generated)
    });
    let agreements = in_a.iter().filter_map(|(job, hash)| Some(in_b.get(job)? == hash));
    match fingerprints.map(|fingerprint| fingerprint?.points.as_ref()) {
        [Some(a), Some(b)] => Some(a == b),
        _ => agreements
            .min()
            .or(Fingerprint::agree(fingerprints[0], fingerprints[1]).then_some(true)),
    }
}

/// A sentence for each option that has other values in B, for some task, input and algorithm of both.
fn other_options(runs: [&Stored; 2]) -> Vec<String> {
    let [in_a, in_b] = runs.map(|run| {
        let mut all: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for Record { key: Key { task, family, algorithm, options, .. }, .. } in &run.records {
            all.entry((task, family, algorithm)).or_default().insert(options);
        }
        all
    });
    let mut sentences = Vec::new();
    for (of_a, of_b) in in_a.iter().filter_map(|(jobs, of_a)| Some((of_a, in_b.get(jobs)?))) {
        for &option in OptionKey::ALL {
            let [a, b] = [of_a, of_b].map(|all| {
                let values = all.iter().map(|options| options.number(option).or(option.default));
                let text =
                    |value: Option<f64>| value.map_or("not set".to_owned(), |x| option.text(x));
                sorting::distinct(values.map(text)).join(" or ")
            });
            sentences.extend(
                (a != b)
                    .then(|| format!("The options differ: `{option}` is {a} in A, and {b} in B.")),
            );
        }
    }
    sorting::distinct(sentences)
}
