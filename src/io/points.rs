//! Files of points.

use std::collections::BTreeMap;
use std::path::Path;

use super::{Format, Medium, Reader, Row, Table, Wanted, coordinates, names, number, quoted};
use crate::error::Result;
use crate::geometry::PointSet;

/// How spreadsheets label a row that sums up others.
const SUMMARIES: [&str; 7] = ["total", "totals", "subtotal", "sum", "mean", "average", "median"];

/// In a smaller set one point may well be the sum of the others, as in the unit square.
const LEAST_SUMMED_ROWS: usize = 5;

/// A spreadsheet sums its exact values, and saves them rounded.
const SUM_TOLERANCE: f64 = 1e-4;

const REMEDY: &str = "delete it, or keep it as a point with `--format table`";

impl Reader {
    /// Reads one point from each row. Unless columns are chosen, the coordinates are those that the
    /// format or the header names, or else every column of numbers that is no index, normal, colour
    /// or intensity. The format is known by the content, and so is gzip.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is malformed or ambiguous, holds no points, or is past a limit.
    pub fn points(&mut self, path: &Path) -> Result<PointSet> {
        let table = self.table(path, Wanted::POINTS)?;
        self.points_of(table, None)
    }

    /// Reads further points after those of another file, in its dimension. The choices were made for that file. Its
    /// [`Self::axes`] or columns hold here too, unless this file has no others and names them differently.
    #[doc(hidden)]
    pub fn points_like(&mut self, path: &Path, dimension: usize) -> Result<PointSet> {
        self.format = self.format.filter(|&format| format == Format::Table);
        (self.array, self.dimension) = (None, Some(dimension));
        let table = self.table(path, Wanted::POINTS)?;
        if self.format.is_none() && may_start_with_header(&table, &table.numeric_columns()) {
            return Err(table.fault_at(
                0,
                "this may be a point, or a header of numbers; give the file a header of names",
            ));
        }
        if table.width == dimension
            && !self.columns.iter().all(|name| matches!(table.named(name), Ok(Some(_))))
        {
            let is_position =
                |name: &String| name.parse().is_ok_and(|position: usize| position <= dimension);
            self.columns.truncate(if self.columns.iter().all(is_position) { dimension } else { 0 });
        }
        let alike = coordinates::named_like(&table, &self.axes);
        let (file, points) = (table.source.name().to_string(), self.points_of(table, alike)?);
        let cause = format!(
            "its points have {} coordinates, where the others have {dimension}",
            points.dimension()
        );
        if points.dimension() == dimension {
            Ok(points)
        } else {
            Err(crate::Error::content(&file, None, cause))
        }
    }

    fn points_of(&mut self, mut table: Table, known: Option<Vec<usize>>) -> Result<PointSet> {
        if table.head.is_empty() {
            return Err(table.fault("there are no points"));
        }
        let chosen = known.map_or_else(|| coordinates::choose(&mut table, self), Ok)?;
        self.axes = chosen.iter().map(|&column| table.name(column).to_owned()).collect();
        let points = self.points_in(&table, &chosen)?;
        table.warning =
            doubt_of_shape(&points).filter(|_| !table.has_header() && self.dimension.is_none());
        if let Some(all) = table.layout.announced.filter(|&all| all > points.len()) {
            let note = format!("{} of {all} points are NaN", all - points.len());
            table.layout.notes.push(note + ", and are left out; indices count the rest");
        }
        table.report_to(self);
        Ok(points)
    }

    /// The points in the chosen columns, unless a row may be a header or a total.
    fn points_in(&self, table: &Table, chosen: &[usize]) -> Result<PointSet> {
        let is_settled = self.format == Some(Format::Table) || self.dimension.is_some();
        let is_open = matches!(table.layout.medium, Medium::Table(_)) && !is_settled;
        if is_open && may_start_with_header(table, chosen) {
            let flags = "say which with `--format table` or `--format headed`";
            return Err(table.fault_at(0, &format!("this may be a point, or a header; {flags}")));
        }
        let skipped = (0..table.width).filter(|column| !chosen.contains(column));
        // A column that starts empty would be a coordinate, were it to hold numbers later.
        let is_named = names::name_coordinates(table.layout.names.iter().map(String::as_str));
        let is_chosen = !self.columns.is_empty() || !table.layout.readings.is_empty();
        let may_join = |at: usize| !is_chosen && (!is_named || names::may_be_axis(table.name(at)));
        let is_empty = |&at: &usize| may_join(at) && table.cells(at).all(number::is_missing);
        let empty: Vec<usize> = skipped.clone().filter(is_empty).collect();
        let texts: Vec<usize> = skipped.filter(|&at| is_open && !table.is_numeric(at)).collect();
        // A word that labels several rows is a category, such as the rating "average".
        let mut summaries: BTreeMap<String, Option<usize>> = BTreeMap::new();
        let numbers = table.numbers(chosen, |row| {
            for label in texts.iter().map(|&at| row.get(at)).filter(|cell| is_summary(cell)) {
                let line = (!summaries.contains_key(label)).then_some(row.line);
                summaries.insert(label.to_owned(), line);
            }
            let why = || format!("follows rows without a value; {}", coordinates::FLAG);
            let late = empty.iter().find(|&&column| number::is_number(row.get(column)));
            late.map_or(Ok(()), |&column| Err(table.bad_cell(row, column, &why())))
        })?;
        if let Some((label, &line)) = summaries.iter().find(|entry| entry.1.is_some()) {
            let cause = format!("the row {} seems to sum up others; {REMEDY}", quoted(label));
            return Err(table.source.fault(line, cause));
        }
        if is_open && ends_in_sums(&numbers.doubles, chosen.len()) {
            let cause = format!("this row is the total of those above it; {REMEDY}");
            return Err(table.fault_at(numbers.doubles.len() / chosen.len() - 1, &cause));
        }
        PointSet::from_numbers(chosen.len(), numbers).map_err(|cause| table.fault(cause))
    }
}

/// A warning if there are so few points that their coordinates may have been meant for the rows.
pub fn doubt_of_shape(points: &PointSet) -> Option<String> {
    let (n, d) = (points.len(), points.dimension());
    let doubt =
        format!("there are {d} coordinates and only {n} rows; each row is read as one point");
    (n < d && d > 3).then_some(doubt)
}

/// Whether there is no header, yet the first row counts up in these columns as one might: from 0 as
/// pandas names them, in years, or unlike the next rows, which all have fractions.
pub(super) fn may_start_with_header(table: &Table, columns: &[usize]) -> bool {
    let [first, later @ ..] = &table.head[..] else { return false };
    let Some(start) =
        columns.first().and_then(|&at| first.get(at).parse::<u16>().ok()).map(u32::from)
    else {
        return false;
    };
    let has_fractions = |row: &Row| columns.iter().all(|&at| row.get(at).contains(['.', ',']));
    let stands_out = later.len() > 2 && later.iter().all(has_fractions);
    !table.has_header()
        && !later.is_empty()
        && columns.iter().zip(start..).all(|(&at, next)| first.get(at).parse() == Ok(next))
        && (start == 0 || (1900..2100).contains(&start) || stands_out)
}

/// Whether a label ends in one of the [`SUMMARIES`], as "Grand Total:" does.
fn is_summary(label: &str) -> bool {
    let last = label.trim_end_matches(':').rsplit(' ').next().unwrap_or(label);
    SUMMARIES.iter().any(|word| word.eq_ignore_ascii_case(last))
}

/// Whether the last point is the sum of the others. The origin may be that by symmetry, and a far
/// point, such as a fill value, because a copy of it stands above.
fn ends_in_sums(coordinates: &[f64], d: usize) -> bool {
    let (others, last) = coordinates.split_at(coordinates.len() - d);
    let sum = |axis: usize| others.iter().skip(axis).step_by(d).sum::<f64>();
    others.len() >= LEAST_SUMMED_ROWS * d
        && (0..d).all(|axis| (sum(axis) - last[axis]).abs() <= SUM_TOLERANCE * last[axis].abs())
        && last.iter().any(|&x| x != 0.0)
        && others.chunks(d).all(|other| other != last)
}
