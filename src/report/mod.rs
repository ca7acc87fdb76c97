//! Plots and pages, from stored rows alone, and pictures of structures.

mod canvas;
mod compact;
mod cuttings;
mod document;
mod drawing;
mod failures;
mod gallery;
mod gate;
mod html;
mod markdown;
mod markup;
mod picture;
mod plot;
mod scale;
mod sections;
mod tradeoff;
mod unclaimed;

use std::path::Path;

pub use drawing::{MAX_DRAWN_POINTS, Overlay, draw};
pub use gate::{gate_junit, gate_markdown};

use crate::claims::{Claim, Findings, Verdict};
use crate::error::{Error, Result};
use crate::io;
use crate::rows::{Failure, Stored};

/// What [`write()`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The content of `verdicts.json`.
    pub verdicts: Vec<Verdict>,
    /// The shards whose rows are not in the folder. The report lacks their jobs.
    pub missing_shards: Vec<usize>,
    /// The jobs that gave no rows. The report lacks them too.
    pub failures: Vec<Failure>,
}

/// Judges the rows in a run's folder, and writes `index.html`, `report.md`, `plots/*.svg` and
/// `verdicts.json` beside them.
pub fn write(folder: &Path) -> Result<Report> {
    let run = Stored::open(folder)?;
    let assess = |claim: &'static Claim| Some((claim, claim.assess(&run.records)?));
    let findings: Vec<(&Claim, Findings)> = Claim::all().iter().filter_map(assess).collect();
    let document = sections::document(&run, &findings)?;
    let verdicts: Vec<Verdict> = findings.into_iter().flat_map(|found| found.1.verdicts).collect();

    let plots = folder.join(document::PLOTS);
    std::fs::create_dir_all(&plots).map_err(Error::io(&plots))?;
    for image in document.images() {
        io::write_file(&plots.join(&image.file), image.svg.as_bytes())?;
    }
    io::write_json(&folder.join("verdicts.json"), &verdicts)?;
    io::write_file(&folder.join("report.md"), markdown::page(&document).as_bytes())?;
    io::write_file(&folder.join("index.html"), html::page(&document).as_bytes())?;
    Ok(Report { verdicts, missing_shards: run.missing_shards, failures: run.failures })
}
