//! Files of classes, of their simplices, and of edges.

use std::path::Path;

use super::number;
use super::table::Table;
use crate::error::{Error, Result};
use crate::geometry::{PointSet, Simplex};
use crate::structure::{Edges, Partition};

/// Doubles hold every whole number up to this.
const MAX_WHOLE: f64 = (1_u64 << 53) as f64;

/// Reads a label for each of so many points: whole numbers, or names.
pub fn read_classes(path: &Path, point_count: usize) -> Result<Partition> {
    let mut table = Table::read(path)?;
    // Above names, a header looks like any other row.
    let is_named_class =
        |column: usize| table.cell(table.rows.start, column).eq_ignore_ascii_case("class");
    if !table.has_header() && !table.rows.is_empty() && (0..table.width()).any(is_named_class) {
        table.take_header();
    }
    let partition = match columns(&table, &["class"], table.data_columns())?[..] {
        [column] if table.is_numeric(column) => {
            Partition::from_labels(&whole_numbers(&table, &[column])?)
        }
        [column] => Partition::from_labels(&names(&table, column)?),
        _ => Partition::from_labels::<usize>(&[]),
    };
    partition.validate(point_count).map_err(|fault| locate(&table, fault))?;
    Ok(partition)
}

/// Reads pairs of indices, counted from 0, among so many points.
pub fn read_edges(path: &Path, point_count: usize) -> Result<Edges> {
    let table = Table::read(path)?;
    let columns = columns(&table, &["u", "v"], table.data_columns())?;
    let ends = whole_numbers(&table, &columns)?;
    if let Some(place) = ends.iter().position(|&end| end < 0) {
        return Err(table.bad_cell(
            table.rows.start + place / 2,
            columns[place % 2],
            "is negative",
        ));
    }
    let pairs = ends.chunks(2).map(|pair| [pair[0] as usize, pair[1] as usize]).collect();
    let edges = Edges::new(pairs).and_then(|edges| edges.validate(point_count).map(|()| edges));
    edges.map_err(|fault| locate(&table, fault))
}

/// Reads rows `class,x1,…,xd`: the d + 1 vertices of each class's simplex. Each simplex is
/// checked exactly to contain its class.
pub fn read_simplices(
    path: &Path,
    points: &PointSet,
    partition: &Partition,
) -> Result<Vec<Simplex>> {
    partition.validate(points.len())?;
    let (table, d) = (Table::read(path)?, points.dimension());
    let (columns, classes) = (table.data_columns(), partition.classes());
    let rows = classes.len() * (d + 1);
    if columns.len() != d + 1 || table.rows.len() != rows {
        let cause = format!(
            "expected {rows} rows, {} for each class, of a class and {d} coordinates",
            d + 1
        );
        return Err(table.fault(None, cause));
    }
    let (labels, coordinates) =
        (whole_numbers(&table, &columns[..1])?, table.numbers(&columns[1..])?);
    let mut order: Vec<usize> = (0..rows).collect();
    order.sort_by_key(|&row| labels[row]);
    let simplex = |(rows, members): (&[usize], &Vec<usize>)| {
        let vertices = rows.iter().map(|row| coordinates[row * d..][..d].to_vec()).collect();
        let is_one_class = rows.iter().all(|&row| labels[row] == labels[rows[0]]);
        Simplex::around(vertices, points, members).filter(|_| is_one_class).ok_or_else(|| {
            let cause =
                format!("class {} lacks a proper simplex that contains it", labels[rows[0]]);
            table.fault(Some(table.rows.start + rows[0]), cause)
        })
    };
    order.chunks(d + 1).zip(&classes).map(simplex).collect()
}

/// The columns with these names, or else the only ones that there are.
fn columns(table: &Table, names: &[&str], present: Vec<usize>) -> Result<Vec<usize>> {
    let named: Option<Vec<usize>> = names.iter().map(|name| table.named(name)).collect();
    let fits = present.len() == names.len() || table.rows.is_empty();
    named.or_else(|| fits.then(|| present.clone())).ok_or_else(|| {
        let (found, wanted, names) = (present.len(), names.len(), names.join(","));
        let cause = format!("{found} columns; expected {wanted}, or a header with `{names}`");
        table.fault(Some(table.rows.start), cause)
    })
}

fn whole_numbers(table: &Table, columns: &[usize]) -> Result<Vec<i64>> {
    let whole = |(place, value): (usize, f64)| {
        if value.fract() == 0.0 && value.abs() < MAX_WHOLE {
            return Ok(value as i64);
        }
        let (row, column) =
            (table.rows.start + place / columns.len(), columns[place % columns.len()]);
        Err(table.bad_cell(row, column, "is not a whole number below 2^53"))
    };
    table.numbers(columns)?.into_iter().enumerate().map(whole).collect()
}

fn names(table: &Table, column: usize) -> Result<Vec<&str>> {
    let name = |row: usize| match table.cell(row, column) {
        cell if number::is_missing(cell) => Err(table.bad_cell(row, column, "is a missing label")),
        cell => Ok(cell),
    };
    table.rows.clone().map(name).collect()
}

/// Turns the entry at fault into a line of the file.
fn locate(table: &Table, fault: Error) -> Error {
    match fault {
        Error::Structure { entry, cause } => {
            table.fault(entry.map(|entry| table.rows.start + entry), cause)
        }
        other => other,
    }
}
