//! Files of structures: classes and their simplices, edges, colours and samples.

use std::path::Path;

use super::number;
use super::table::Table;
use crate::error::{Error, Result};
use crate::geometry::{PointSet, Simplex};
use crate::structure::{Coloring, Edges, Partition, Sample};

/// Doubles hold every whole number up to this.
const MAX_WHOLE: f64 = (1_u64 << 53) as f64;

/// Reads a label for each of so many points: whole numbers, or names.
pub fn read_classes(path: &Path, point_count: usize) -> Result<Partition> {
    let table = Table::read_with(path, "class")?;
    let partition = match columns(&table, &["class"])?[..] {
        [column] if table.is_numeric(column) => {
            Partition::from_labels(&whole_numbers(&table, &[column])?)
        }
        [column] => Partition::from_labels(&names(&table, column)?),
        _ => Partition::from_labels::<usize>(&[]),
    };
    checked(&table, Ok(partition), |partition| partition.validate(point_count))
}

/// Reads a colour, 1 or -1, for each of so many points.
pub fn read_colors(path: &Path, point_count: usize) -> Result<Coloring> {
    let table = Table::read_with(path, "color")?;
    let values = whole_numbers(&table, &columns(&table, &["color"])?)?;
    let coloring =
        Coloring::new(values.into_iter().map(|value| i8::try_from(value).unwrap_or(0)).collect());
    checked(&table, coloring, |coloring| coloring.validate(point_count))
}

/// Reads the indices, counted from 0, of a sample of so many points.
pub fn read_sample(path: &Path, point_count: usize) -> Result<Sample> {
    let table = Table::read_with(path, "index")?;
    checked(&table, Sample::new(indices(&table, &["index"])?), |sample| {
        sample.validate(point_count)
    })
}

/// Reads pairs of indices, counted from 0, among so many points.
pub fn read_edges(path: &Path, point_count: usize) -> Result<Edges> {
    read_graph(path, |edges| edges.validate(point_count))
}

/// Like [`read_edges`], for edges that must be a spanning tree.
pub fn read_tree(path: &Path, point_count: usize) -> Result<Edges> {
    read_graph(path, |edges| edges.validate_tree(point_count))
}

/// Like [`read_edges`], for edges that must be a matching of all points but at most one.
pub fn read_matching(path: &Path, point_count: usize) -> Result<Edges> {
    read_graph(path, |edges| edges.validate_matching(point_count))
}

fn read_graph(path: &Path, validate: impl Fn(&Edges) -> Result<()>) -> Result<Edges> {
    let table = Table::read(path)?;
    let pairs = indices(&table, &["u", "v"])?.chunks(2).map(|pair| [pair[0], pair[1]]).collect();
    checked(&table, Edges::new(pairs), validate)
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
fn columns(table: &Table, names: &[&str]) -> Result<Vec<usize>> {
    let present = table.data_columns();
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

fn indices(table: &Table, names: &[&str]) -> Result<Vec<usize>> {
    let columns = columns(table, names)?;
    let index = |(place, value): (usize, i64)| {
        let (row, column) =
            (table.rows.start + place / columns.len(), columns[place % columns.len()]);
        usize::try_from(value).map_err(|_| table.bad_cell(row, column, "is negative"))
    };
    whole_numbers(table, &columns)?.into_iter().enumerate().map(index).collect()
}

/// Validates a structure, and turns the entry at fault into a line of the file.
fn checked<T>(
    table: &Table,
    structure: Result<T>,
    validate: impl Fn(&T) -> Result<()>,
) -> Result<T> {
    structure.and_then(|structure| validate(&structure).map(|()| structure)).map_err(|fault| {
        match fault {
            Error::Structure { entry, cause } => {
                table.fault(entry.map(|entry| table.rows.start + entry), cause)
            }
            other => other,
        }
    })
}
