//! Plots and pages, from stored rows alone, and pictures of structures.

mod comparison;
mod exports;
mod gate;
mod graphics;
mod hunt;
mod lead;
mod markup;
mod page;
mod pictures;
mod sections;
mod text;
mod tradeoff;
mod verdict_tables;

use std::path::Path;

#[doc(hidden)]
pub use self::comparison::compare;
pub(crate) use self::gate::{gate_junit, gate_markdown, gate_rates, gate_sensitivity, gate_table};
#[doc(hidden)]
pub use self::graphics::histogram::hull_histogram;
pub use self::hunt::write_hunt;
use self::page::{html, markdown};
pub(crate) use self::pictures::drawing::draw_with_range;
#[doc(hidden)]
pub use self::pictures::drawing::{Overlay, draw};
pub(crate) use self::text::listing::aligned;
use crate::claims::{Assessment, Standing, Verdict};
use crate::error::{Error, Result};
use crate::io;
use crate::rows::report_files::{self, HTML, MARKDOWN, VERDICTS};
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
    /// How the algorithms stand. A reproduction has only the jobs that no claim judges.
    pub standings: Vec<Standing>,
    is_reproduction: bool,
}

impl Report {
    /// For people: the verdicts in at most 24 lines, and then, for a user's own experiment, the first
    /// tables of the standings.
    pub fn summary(&self) -> String {
        const STANDINGS_LINES: usize = 40;
        let standings = if self.is_reproduction { &[][..] } else { &self.standings };
        text::verdicts::text(&self.verdicts) + &text::standings::text(standings, STANDINGS_LINES)
    }

    /// For people: every table of the standings.
    pub fn all_standings(&self) -> String {
        text::standings::text(&self.standings, usize::MAX)
    }
}

/// Judges the rows in a run's folder, and writes `index.html`, `report.md` and `verdicts.json`
/// beside them. `plots/` gets each plot as SVG and PDF, and `tables/` each table as CSV and LaTeX.
///
/// If the folder has a subfolder `repeat`, that is a second run on other seeds. A case is then
/// confirmed, or inconsistent, only if it is so in both.
///
/// # Errors
///
/// [`Error::Content`] if the folder holds no finished run, or a damaged one. [`Error::Argument`] if
/// someone else's file has the name of one of the report's. [`Error::Io`] if a file cannot be read
/// or written.
///
/// # Examples
///
/// ```
/// use kshallow::runner::{Plan, Profile, Shard};
///
/// let folder = tempfile::tempdir()?;
/// let plan = Plan::reproduce(Profile::Quick, &["binomial-tail".to_owned()])?;
/// plan.run(folder.path(), Shard::WHOLE, || {})?;
/// let report = kshallow::report::write(folder.path())?;
/// assert!(!report.verdicts.is_empty() && folder.path().join("index.html").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(folder: &Path) -> Result<Report> {
    let run = Stored::open(folder)?;
    let assessment = Assessment::of(&run, folder)?;
    let standings = assessment.standings(&run);
    let (document, exports) = sections::document(&run, &assessment, &standings, folder)?;
    let verdicts: Vec<Verdict> = assessment.verdicts().cloned().collect();

    let mut files = exports.files;
    files.insert(VERDICTS.to_owned(), io::json(&verdicts).map_err(Error::io(folder))?);
    files.insert(MARKDOWN.to_owned(), markdown::page(&document).into());
    files.insert(HTML.to_owned(), html::page(&document).into());
    report_files::write(folder, &files)?;
    let is_reproduction = run.manifest.experiment_file.is_none();
    let Stored { missing_shards, failures, .. } = run;
    Ok(Report { verdicts, missing_shards, failures, standings, is_reproduction })
}
