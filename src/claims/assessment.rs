//! All that the rows of a run say: about each claim that they serve, and about how the algorithms stand.

use std::path::Path;

use super::{Definition, Findings, Standing, Verdict, builtin, comparison};
use crate::error::{Error, Result};
use crate::rows::{MANIFEST, Manifest, REPEAT, Record, Stored, TaskName};
use crate::support::toml_tree::Source;

pub(crate) struct Assessment {
    /// The claims of the run's experiment file.
    own: Vec<Definition>,
    /// For each of those and then for each built-in claim; `None` if no job serves it.
    findings: Vec<Option<Findings>>,
    /// The manifest of the second batch, if the run has one.
    pub repeat: Option<Manifest>,
}

impl Assessment {
    /// `folder` is the run's.
    pub fn of(run: &Stored, folder: &Path) -> Result<Self> {
        let file = format!("the claims in {}", folder.join(MANIFEST).display());
        let source = Source { file: &file, text: &run.manifest.claims };
        let own = Definition::all_in(source, Some(builtin::definitions()))?;
        let (mut findings, repeat) = (assess(&own, run), second_batch(run, &folder.join(REPEAT))?);
        if let Some(repeat) = &repeat {
            let second = assess(&own, repeat);
            let second: Vec<_> =
                second.iter().flatten().flat_map(|found| &found.verdicts).collect();
            let first = findings.iter_mut().flatten().flat_map(|found| &mut found.verdicts);
            first.for_each(|verdict| verdict.repeat(&second));
        }
        Ok(Self { findings, own, repeat: repeat.map(|repeat| repeat.manifest) })
    }

    pub fn claims(&self) -> impl Iterator<Item = (&Definition, &Findings)> {
        let all = self.own.iter().chain(builtin::definitions()).zip(&self.findings);
        all.filter_map(|(claim, findings)| Some((claim, findings.as_ref()?)))
    }

    pub fn verdicts(&self) -> impl Iterator<Item = &Verdict> {
        self.findings.iter().flatten().flat_map(|findings| &findings.verdicts)
    }

    /// The jobs whose algorithms are set beside each other: those that serve no claim, and in a user's experiment all
    /// that build a structure or count.
    pub fn compared<'a>(&self, run: &'a Stored) -> Vec<&'a Record> {
        let is_unclaimed =
            |record: &&Record| !self.claims().any(|(claim, _)| record.is_for(&claim.id));
        let is_open = |record: &&Record| {
            run.manifest.experiment_file.is_some() && TaskName::OPEN.contains(&&*record.key.task)
        };
        run.records.iter().filter(|record| is_open(record) || is_unclaimed(record)).collect()
    }

    pub fn standings(&self, run: &Stored) -> Vec<Standing> {
        comparison::standings(&self.compared(run), &run.failed_keys, &run.timings)
    }
}

fn assess(own: &[Definition], run: &Stored) -> Vec<Option<Findings>> {
    let is_reproduction = run.manifest.experiment_file.is_none();
    let built_in = builtin::definitions().iter().map(|claim| claim.assess(run, is_reproduction));
    own.iter().map(|claim| claim.assess(run, true)).chain(built_in).collect()
}

/// The run in this folder, if there is one. It must be whole, and repeat jobs of the first on new seeds.
fn second_batch(first: &Stored, folder: &Path) -> Result<Option<Stored>> {
    if !folder.join(MANIFEST).exists() {
        return Ok(None);
    }
    let second = Stored::open(folder)?.without_outdated_jobs(&first.manifest);
    let (then, now) = (&first.manifest, &second.manifest);
    let cause = match now.seeds.iter().find(|seed| then.seeds.contains(seed)) {
        Some(seed) => format!("it shares the seed {seed} with the first; give it another --seed"),
        None if then.profile != now.profile && !second.records.is_empty() => {
            "its profile is not that of the first".to_owned()
        }
        None if !second.missing_shards.is_empty() => "some of its shards are missing".to_owned(),
        None => return Ok(Some(second)),
    };
    Err(Error::content(
        &folder.display().to_string(),
        None,
        format!("this is no second batch: {cause}"),
    ))
}
