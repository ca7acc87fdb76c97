//! The files of a run's report. The folder lists them, so that a user's file among them is never
//! moved, replaced or deleted.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::error::{Error, Result};
use crate::io;

pub(crate) const HTML: &str = "index.html";
pub(crate) const MARKDOWN: &str = "report.md";
pub(crate) const VERDICTS: &str = "verdicts.json";
pub(crate) const PLOTS: &str = "plots";
pub(crate) const TABLES: &str = "tables";

const PAGES: [&str; 3] = [HTML, MARKDOWN, VERDICTS];
const FOLDERS: [&str; 2] = [PLOTS, TABLES];

/// Has a line for each file, with its path from the run's folder.
const LIST: &str = ".report-files";

/// The names that a report takes in a run's folder.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    PAGES.into_iter().chain(FOLDERS)
}

/// Makes these files, by their paths from the run's folder, its report in place of the last one.
pub(crate) fn write(folder: &Path, files: &BTreeMap<String, Vec<u8>>) -> Result<()> {
    let old = written(folder);
    let is_foreign = |&(name, bytes): &(&String, &Vec<u8>)| {
        !old.contains(name) && std::fs::read(folder.join(name)).is_ok_and(|found| found != *bytes)
    };
    // Without a list, the files of an earlier report are not all known.
    if let Some((name, _)) = files.iter().find(is_foreign).filter(|_| folder.join(LIST).exists()) {
        let what = format!("a `{name}` that is not its report's");
        return Err(Error::folder_taken(folder, what));
    }
    remove_drafts(folder);
    // The list always covers the report, wherever the process stops.
    write_list(folder, old.iter().chain(files.keys()))?;
    create_folders(folder)?;
    files.iter().try_for_each(|(name, bytes)| io::write_file(&folder.join(name), bytes))?;
    for path in old.iter().filter(|name| !files.contains_key(*name)).map(|name| folder.join(name)) {
        std::fs::remove_file(&path).map_err(Error::io(&path))?;
    }
    write_list(folder, files.keys())
}

/// Records that a new run's folder has no report.
pub(super) fn begin(folder: &Path) -> Result<()> {
    super::lock::open(&folder.join(LIST)).map(drop)
}

/// Moves the report, if there is one, into another run's folder.
pub(super) fn move_to(folder: &Path, aside: &Path) -> Result<()> {
    let names = written(folder);
    remove_drafts(folder);
    write_list(folder, &names)?;
    write_list(aside, written(aside).iter().chain(&names))?;
    create_folders(aside)?;
    for name in &names {
        // Not renamed, since `plots` may be a link to another file system.
        let path = folder.join(name);
        let moved =
            std::fs::copy(&path, aside.join(name)).and_then(|_| std::fs::remove_file(&path));
        moved.map_err(Error::io(&path))?;
    }
    write_list(folder, [])
}

/// The files that a report wrote and that are still there.
pub(super) fn written(folder: &Path) -> BTreeSet<String> {
    let mut names = match std::fs::read_to_string(folder.join(LIST)) {
        Ok(list) => list.lines().map(str::to_owned).collect(),
        Err(_) => of_unlisted_report(folder),
    };
    // A damaged list must lead to no other place.
    let is_of_report = |name: &str| match name.split_once('/') {
        Some((place, file)) => FOLDERS.contains(&place) && !file.contains(['/', '\\']),
        None => PAGES.contains(&name),
    };
    names.retain(|name| is_of_report(name) && folder.join(name).is_file());
    names
}

/// Release 0.1.0 kept no list. Its Markdown page shows each plot, and each of its other tables has
/// a title that begins the table's LaTeX file and gives the file its name.
fn of_unlisted_report(folder: &Path) -> BTreeSet<String> {
    let read = |name: &str| std::fs::read_to_string(folder.join(name)).unwrap_or_default();
    let (page, mut names) = (read(MARKDOWN), BTreeSet::from(PAGES.map(str::to_owned)));
    let plots = page.split("](plots/").skip(1).filter_map(|rest| Some(rest.split_once(".svg)")?.0));
    let mut stems: Vec<String> = plots.map(str::to_owned).collect();
    names.extend(
        stems.iter().flat_map(|stem| ["svg", "pdf"].map(|to| format!("{PLOTS}/{stem}.{to}"))),
    );

    let letters =
        |text: &str| text.to_lowercase().replace(|c: char| !c.is_ascii_alphanumeric(), "");
    let table = |entry: std::fs::DirEntry| {
        let stem = entry.file_name().to_str()?.strip_suffix(".tex")?.to_owned();
        let text = read(&format!("{TABLES}/{stem}.tex"));
        let title = text.strip_prefix("% ")?.split_once('\n')?.0;
        (letters(title) == letters(&stem)).then_some(stem)
    };
    stems.extend(
        std::fs::read_dir(folder.join(TABLES)).into_iter().flatten().flatten().filter_map(table),
    );
    names.extend(
        stems.iter().flat_map(|stem| ["csv", "tex"].map(|to| format!("{TABLES}/{stem}.{to}"))),
    );
    names
}

fn write_list<'a>(folder: &Path, names: impl IntoIterator<Item = &'a String>) -> Result<()> {
    let lines: String = names.into_iter().map(|name| format!("{name}\n")).collect();
    io::write_file(&folder.join(LIST), lines.as_bytes())
}

fn create_folders(folder: &Path) -> Result<()> {
    let create = |path: &Path| std::fs::create_dir_all(path).map_err(Error::io(path));
    FOLDERS.iter().try_for_each(|name| create(&folder.join(name)))
}

fn remove_drafts(folder: &Path) {
    io::remove_drafts(folder, |target| target == LIST || PAGES.contains(&target));
    FOLDERS.iter().for_each(|name| io::remove_drafts(&folder.join(name), |_| true));
}
