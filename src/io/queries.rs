//! Files of halfspaces and of balls.

use std::path::Path;

use super::points::may_start_with_header;
use super::{Medium, Reader, Row, Table, Wanted, coordinates, names};
use crate::error::Result;
use crate::geometry::{Hyperplane, QueryRange, RangeShape};

impl Reader {
    /// Reads rows `a1,…,ad,b`: the closed halfspaces a·x ≤ b in this dimension. A header with those
    /// names chooses the columns. Otherwise they are the columns of numbers, in order.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is malformed, ambiguous or empty, or is past a limit.
    pub fn queries(&mut self, path: &Path, dimension: usize) -> Result<Vec<Hyperplane>> {
        let all = self.queries_of_shape(path, dimension, RangeShape::Halfspace)?;
        Ok(all.into_iter().filter_map(QueryRange::into_halfspace).collect())
    }

    /// A ball is a row `c1,…,cd,radius`.
    #[doc(hidden)]
    pub fn queries_of_shape(
        &mut self,
        path: &Path,
        dimension: usize,
        shape: RangeShape,
    ) -> Result<Vec<QueryRange>> {
        let mut table = self.table(path, Wanted::QUERIES)?;
        let queries = match (table.head.is_empty(), table.has_header()) {
            (false, _) => read(&table, dimension, shape, &self.axes)?,
            // A header alone lists no queries. A file without even that is more likely a mishap.
            (true, false) => return Err(table.fault("it is empty")),
            (true, true) => {
                table.warning = Some("there are no queries below the header".to_owned());
                Vec::new()
            }
        };
        table.report_to(self);
        Ok(queries)
    }
}

fn read(
    table: &Table,
    dimension: usize,
    shape: RangeShape,
    axes: &[String],
) -> Result<Vec<QueryRange>> {
    let radius = radius(table, axes);
    check_header(table, shape, radius.is_some())?;
    let (vector, last) = if shape == RangeShape::Ball {
        centre_columns(table).map(|centre| (centre, radius))
    } else {
        halfspace_columns(table)
    }?;
    let vector = coordinates::named_like(table, axes)
        .filter(|alike| last.map_or(vector.len() <= dimension, |last| !alike.contains(&last)))
        .unwrap_or(vector);
    if shape == RangeShape::Ball && vector.len() > dimension {
        return Err(table.fault(format!(
            "it names {} coordinates of a centre, where the points have {dimension}",
            vector.len()
        )));
    }
    let (columns, wanted) = (completed(table, vector, last), dimension.saturating_add(1));
    if columns.len() < wanted && table.data_columns().len() == wanted {
        // A column may have been dropped for a mistyped number. Reading it reports that cell.
        table.numbers(&table.data_columns(), |_| Ok(()))?;
    }
    if columns.len() != wanted {
        let (found, rule) = (columns.len(), shape.layout());
        let query = format!("a query on points in dimension {dimension}");
        return Err(
            table.fault_at(0, &format!("{found} numbers, but {query} has {wanted}: {rule}"))
        );
    }
    let is_from_zero = table.layout.medium != Medium::Array && table.head[0].get(columns[0]) == "0";
    if is_from_zero && may_start_with_header(table, &columns) {
        let (letter, last) = shape.column_names();
        let cause = format!(
            "this may be a query, or a header of numbers; give the file the header {letter}1,…,{last}"
        );
        return Err(table.fault_at(0, &cause));
    }
    // A column of signs would be passed over as text, and some halfspaces silently reversed.
    let is_another_sign = |cell: &str| ["<", ">", ">=", "≥", "=", "==", "=>"].contains(&cell);
    let why = match shape {
        RangeShape::Halfspace => "cannot be honoured: a query is a·x ≤ b; for ≥, negate a and b",
        RangeShape::Ball => "cannot be honoured: a query is a closed ball",
    };
    let check =
        |row: &Row| row.cells().position(is_another_sign).map(|at| table.bad_cell(row, at, why));
    let numbers = table.numbers(&columns, |row| check(row).map_or(Ok(()), Err))?;
    let query = |place: usize| {
        QueryRange::from_numbers(shape, numbers.part(place * wanted..(place + 1) * wanted))
            .map_err(|cause| table.fault_at(place, &cause.to_string()))
    };
    (0..numbers.doubles.len() / wanted).map(query).collect()
}

/// Refuses a header that is of the other shape, since both have d + 1 numbers.
fn check_header(table: &Table, shape: RangeShape, is_of_balls: bool) -> Result<()> {
    let has = |names: &[&str]| Ok::<_, crate::Error>(first_named(table, names)?.is_some());
    let is_of_halfspaces = has(&["a1"])?;
    let cause = match shape {
        RangeShape::Halfspace if is_of_balls && !is_of_halfspaces => {
            "its header is that of balls; count them with `--shape ball`"
        }
        RangeShape::Ball if is_of_halfspaces && !is_of_balls => {
            "its header is that of halfspaces; that of balls is c1,…,cd,radius"
        }
        RangeShape::Ball if has(&["diameter"])? && !is_of_balls => {
            "it has diameters, where a ball has a `radius`"
        }
        _ => return Ok(()),
    };
    Err(table.fault(cause))
}

/// A column `radius` goes before an `r`, which may be a colour. Either may be one of the points' `axes` instead.
fn radius(table: &Table, axes: &[String]) -> Option<usize> {
    let named = (0..table.width).filter(|&at| names::is_radius(table.name(at)));
    named
        .filter(|&at| !axes.iter().any(|axis| axis.eq_ignore_ascii_case(table.name(at))))
        .min_by_key(|&at| table.name(at).len() == 1)
}

fn first_named(table: &Table, names: &[&str]) -> Result<Option<usize>> {
    names.iter().find_map(|name| table.named(name).transpose()).transpose()
}

/// The columns named by this letter and a number, from 0 or from 1.
fn numbered(table: &Table, letter: char) -> Result<Vec<usize>> {
    let first = usize::from(table.named(&format!("{letter}0"))?.is_none());
    (first..).map_while(|axis| table.named(&format!("{letter}{axis}")).transpose()).collect()
}

/// The columns that the header names: those of the normal, and that of the offset.
fn halfspace_columns(table: &Table) -> Result<(Vec<usize>, Option<usize>)> {
    // In the header `a,b,c` of a line in the plane, b is a part of the normal.
    let names = &["offset", "rhs", "b"][..if table.named("a")?.is_some() { 2 } else { 3 }];
    Ok((numbered(table, 'a')?, first_named(table, names)?))
}

fn centre_columns(table: &Table) -> Result<Vec<usize>> {
    let mut centre = numbered(table, 'c')?;
    for prefix in ["c", ""].into_iter().filter(|_| table.has_header()) {
        let axes = ["x", "y", "z"]
            .into_iter()
            .map_while(|axis| table.named(&format!("{prefix}{axis}")).transpose());
        centre = if centre.is_empty() { axes.collect::<Result<_>>()? } else { centre };
    }
    Ok(centre)
}

/// The columns of a vector and of a last number. Unless the header names both, the other columns of numbers join them.
fn completed(table: &Table, mut vector: Vec<usize>, last: Option<usize>) -> Vec<usize> {
    let mut others = table.numeric_columns();
    others.retain(|&column| !vector.contains(&column) && Some(column) != last);
    if vector.is_empty() || last.is_none() {
        vector.extend(others);
    }
    vector.into_iter().chain(last).collect()
}
