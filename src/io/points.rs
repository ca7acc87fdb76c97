//! Files of points.

use std::path::Path;

use super::preamble::{self, Preamble};
use super::table::Table;
use super::text;
use crate::error::{Error, Result};
use crate::geometry::{DIMENSIONS, PointSet};

/// A shorter column may run 0, 1, 2, … by chance.
const LEAST_INDEX_ROWS: usize = 5;

/// How spreadsheets label a summary below the data.
const TOTAL_LABELS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];

/// The points of a file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointsFile {
    /// One point for each row of data.
    pub points: PointSet,
    /// Choices that the reader made and the user should hear of, such as the columns used.
    pub notes: Vec<String>,
}

/// Reads one point from each row. `columns` are names, or positions from 1; without any, every
/// column of numbers is a coordinate, except an unnamed index. Qhull's format, OFF, XYZ and
/// NumPy's `.npy` are known by their content, and so is gzip.
///
/// ```
/// let columns = ["1".to_owned(), "2".to_owned()];
/// let file = kshallow::io::read_points("data/iris.csv".as_ref(), &columns)?;
/// assert_eq!((file.points.len(), file.points.dimension()), (150, 2));
/// # Ok::<(), kshallow::Error>(())
/// ```
pub fn read_points(path: &Path, columns: &[String]) -> Result<PointsFile> {
    let mut notes = Vec::new();
    let (table, preamble) = read_table(path, &mut notes)?;
    if table.rows.is_empty() {
        return Err(table.fault(None, "there are no points"));
    }
    let chosen = match (columns, preamble) {
        ([], Some(preamble)) => announced_columns(&table, preamble, &mut notes)?,
        ([], None) => {
            let is_cloud = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("xyz"));
            default_columns(&table, is_cloud, &mut notes)?
        }
        _ => columns.iter().map(|wanted| table.column(wanted.trim())).collect::<Result<_>>()?,
    };
    if let Some(place) = (1..chosen.len()).find(|&place| chosen[..place].contains(&chosen[place])) {
        return Err(
            table.fault(None, format!("column {} is chosen twice", table.label(chosen[place])))
        );
    }
    if table.may_start_with_ordinals() {
        notes.push(
            table.note("the first row, 0, 1, …, is read as a point; remove it if it is a header"),
        );
    }
    let is_total = |column: usize| {
        let label = table.cell(table.rows.end - 1, column).trim_end_matches(':');
        TOTAL_LABELS.iter().any(|total| total.eq_ignore_ascii_case(label))
    };
    if (0..table.width()).any(is_total) {
        notes.push(table.note("the last row looks like a total, yet is read as a point"));
    }
    let coordinates = table.numbers(&chosen)?;
    if !DIMENSIONS.contains(&chosen.len()) {
        let (least, most, found) = (DIMENSIONS.start(), DIMENSIONS.end(), chosen.len());
        let cause =
            format!("a point has {least} to {most} coordinates, not {found}; choose the columns");
        return Err(table.fault(None, cause));
    }
    let points =
        PointSet::new(chosen.len(), coordinates).map_err(|cause| table.fault(None, cause))?;
    if let Some((point, axis)) = points.strays().next() {
        let (count, example) =
            (points.strays().count(), table.cell(table.rows.start + point, chosen[axis]));
        notes.push(table.note(&format!(
            "{count} values such as {example} are one bit off a short decimal, and are read as that decimal"
        )));
    }
    Ok(PointsFile { points, notes })
}

fn read_table(path: &Path, notes: &mut Vec<String>) -> Result<(Table, Option<Preamble>)> {
    let (file, text) = (text::file_name(path), text::read_text(path)?);
    let Some(preamble) = Preamble::of(&text) else {
        let table = Table::of(file, &text)?;
        if preamble::may_be_planar_qhull(&text) {
            notes.push(table.note(
                "the first row is read as a point; if it is Qhull's dimension and count, put them on two lines",
            ));
        }
        return Ok((table, None));
    };
    let table = Table::of(file.clone(), &preamble.body(&text))?;
    let Preamble { format, line, count, .. } = preamble;
    if table.rows.len() != count {
        let cause =
            format!("as {format}, this announces {count} points, but {} follow", table.rows.len());
        return Err(Error::content(&file, Some(line), cause));
    }
    Ok((table, Some(preamble)))
}

fn announced_columns(
    table: &Table,
    preamble: Preamble,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let Preamble { format, coordinates, has_extras, .. } = preamble;
    let (width, first, last) = (table.width(), coordinates.start + 1, coordinates.end);
    if width < last || (width > last && !has_extras) {
        let cause = format!("{width} cells, where this {format} file's points have {last}");
        return Err(table.fault(Some(table.rows.start), cause));
    }
    if coordinates.len() < width {
        notes.push(
            table.note(&format!("read as {format}; using columns {first} to {last} of {width}")),
        );
    }
    Ok(coordinates.collect())
}

/// The columns of a point cloud after the third are colours or normals.
fn default_columns(table: &Table, is_cloud: bool, notes: &mut Vec<String>) -> Result<Vec<usize>> {
    let mut chosen = table.numeric_columns();
    let mut kinds = "text, empty or an index";
    if is_cloud && chosen.len() > 3 {
        chosen.truncate(3);
        kinds = "an XYZ file has three coordinates";
    }
    let texts = table.data_columns().into_iter().filter(|&column| !table.is_numeric(column));
    let digits = |&column: &usize| {
        let letters = table.rows.clone().flat_map(|row| table.cell(row, column).chars());
        letters
            .map(|letter| i64::from(letter.is_numeric()) - i64::from(letter.is_alphabetic()))
            .sum::<i64>()
    };
    if chosen.len() < *DIMENSIONS.start()
        && let Some(column) = texts.max_by_key(digits)
    {
        // Too few columns are left, so the one richest in digits was meant for numbers: say what is wrong with it.
        table.numbers(&[column])?;
    }
    let list = |columns: &[usize]| {
        columns.iter().map(|&column| table.label(column)).collect::<Vec<_>>().join(", ")
    };
    let skipped: Vec<usize> =
        (0..table.width()).filter(|column| !chosen.contains(column)).collect();
    if !skipped.is_empty() {
        let (chosen, skipped) = (list(&chosen), list(&skipped));
        notes.push(table.note(&format!("using columns {chosen}; skipping {skipped} ({kinds})")));
    }
    if let Some(sign) = sign_of_an_index(table, &chosen) {
        let label = table.label(chosen[0]);
        notes.push(table.note(&format!(
            "column {label} {sign}, yet is read as a coordinate; if it is an index, choose the columns"
        )));
    }
    Ok(chosen)
}

/// An index that is named, or that stands in a file without a header, can only be suspected.
fn sign_of_an_index(table: &Table, chosen: &[usize]) -> Option<&'static str> {
    let (&first, others) =
        chosen.split_first().filter(|parts| parts.1.len() >= *DIMENSIONS.start())?;
    let cells = |column: usize| table.rows.clone().map(move |row| table.cell(row, column));
    let mut labels: Vec<u64> = cells(first).map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
    let has_fractions = |&column: &usize| cells(column).any(|cell| cell.contains(['.', ',']));
    let stands_out = others.iter().all(has_fractions);
    if (stands_out || labels.len() >= LEAST_INDEX_ROWS) && table.counts(table.rows.clone(), first) {
        return Some("counts the rows");
    }
    // What is left of an index after the rows were filtered or shuffled.
    labels.sort_unstable();
    (stands_out && labels.is_sorted_by(|a, b| a < b))
        .then_some("holds a different whole number in each row")
}
