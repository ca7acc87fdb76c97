//! Files of points.

use std::path::Path;

use super::table::Table;
use crate::error::Result;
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
/// column of numbers is a coordinate, except an unnamed index.
pub fn read_points(path: &Path, columns: &[String]) -> Result<PointsFile> {
    let table = Table::read(path)?;
    if table.rows.is_empty() {
        return Err(table.fault(None, "there are no points"));
    }
    let mut notes = Vec::new();
    let chosen = match columns.is_empty() {
        true => default_columns(&table, &mut notes)?,
        false => columns.iter().map(|wanted| table.column(wanted.trim())).collect::<Result<_>>()?,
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

fn default_columns(table: &Table, notes: &mut Vec<String>) -> Result<Vec<usize>> {
    let chosen = table.numeric_columns();
    let text = table.data_columns().into_iter().find(|&column| !table.is_numeric(column));
    if let Some(column) = text.filter(|_| chosen.len() < *DIMENSIONS.start()) {
        // Too few columns are left, so this one was meant for numbers: say what is wrong with it.
        table.numbers(&[column])?;
    }
    let list = |columns: &[usize]| {
        columns.iter().map(|&column| table.label(column)).collect::<Vec<_>>().join(", ")
    };
    let skipped: Vec<usize> =
        (0..table.width()).filter(|column| !chosen.contains(column)).collect();
    if !skipped.is_empty() {
        let (chosen, skipped) = (list(&chosen), list(&skipped));
        notes.push(table.note(&format!(
            "using columns {chosen}; skipping {skipped} (text, empty or an index)"
        )));
    }
    let may_be_index = chosen.len() > *DIMENSIONS.start() && table.rows.len() >= LEAST_INDEX_ROWS;
    if may_be_index && table.counts(table.rows.clone(), chosen[0]) {
        let label = table.label(chosen[0]);
        notes.push(table.note(&format!(
            "column {label} counts the rows, yet is read as a coordinate; if it is an index, choose the columns"
        )));
    }
    Ok(chosen)
}
