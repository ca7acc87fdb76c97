//! The gate, with Python functions among its algorithms.

use std::path::PathBuf;

use kshallow::commands::{Check, Checked, Frontend};
use kshallow::runner::Plan;
use kshallow::{Error, Result};
use pyo3::prelude::*;
use serde_json::json;

use crate::errors::as_keywords;
use crate::experiments::builders;
use crate::threads::{Caller, watched};

impl Frontend for &Caller {
    fn note(&self, line: String) {
        let text = line.strip_prefix("note: ").or(line.strip_prefix("warning: "));
        text.into_iter().for_each(|text| self.warn(as_keywords(text)));
    }

    fn follow<T>(
        &self,
        _: &Plan,
        _: usize,
        work: impl FnOnce(&(dyn Fn() + Sync)) -> Result<T>,
    ) -> Result<T> {
        work(&|| self.checkpoint())
    }
}

/// The flags of `kshallow check`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    suite: Option<PathBuf>,
    profile: String,
    baseline: Option<PathBuf>,
    bless: bool,
    bless_new: bool,
    stream: u32,
}

#[pyfunction]
pub fn check(
    py: Python,
    options: Options,
    functions: Vec<(String, Py<PyAny>)>,
) -> PyResult<String> {
    let Options { suite, profile, baseline, bless, bless_new, stream } = options;
    watched(py, |caller| {
        let builders = builders(functions, caller);
        let plan =
            |file| Ok::<_, Error>((file, Plan::from_file_with(file, profile.parse()?, &builders)?));
        let check = Check::new(suite.as_deref().map(plan).transpose()?, baseline, caller)?;
        if bless || bless_new {
            return Ok(json!({"passed": true, "summary": check.bless(bless_new)?}).to_string());
        }
        let Checked { comparison, table, notes, error } = check.compare(stream)?;
        let failures =
            comparison.failures.iter().map(|it| format!("failed: {}: {}", it.job, it.cause));
        let lines =
            failures.chain(notes.iter().map(|line| as_keywords(line))).map(|line| line + "\n");
        let mut found = json!(comparison);
        found["summary"] = (table + &String::from_iter(lines)).into();
        error.map_or(Ok(found.to_string()), Err)
    })
}
