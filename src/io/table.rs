//! The layout of a file's cells: titles, the header, an index column, and the columns of numbers.

use std::ops::Range;
use std::path::Path;

use super::cells::Cells;
use super::{number, text};
use crate::error::{Error, Result};

/// A message quotes at most this many letters of a cell.
const QUOTED_LETTERS: usize = 40;

/// A header that is known by its name is looked for below at most this many rows.
const MAX_TITLE_ROWS: usize = 8;

pub(super) struct Table {
    file: String,
    cells: Cells,
    /// The rows of data, among the cells' rows.
    pub rows: Range<usize>,
    /// A name for each column, if there is a header. An index column's is empty.
    names: Option<Vec<String>>,
    /// For each column, whether at least half of what it holds is numbers.
    is_numeric: Vec<bool>,
}

impl Table {
    pub fn read(path: &Path) -> Result<Self> {
        Self::of(text::file_name(path), &text::read_text(path)?)
    }

    /// Reads a file of which one column is wanted. There a title, a header and a label look alike,
    /// so the header is known by that column's name.
    pub fn read_with(path: &Path, name: &str) -> Result<Self> {
        Self::new(text::file_name(path), &text::read_text(path)?, Some(name))
    }

    pub fn of(file: String, text: &str) -> Result<Self> {
        Self::new(file, text, None)
    }

    fn new(file: String, text: &str, name: Option<&str>) -> Result<Self> {
        let cells = Cells::of(text);
        let width = cells.usual_width();
        if cells.open_quote.is_some() {
            return Err(Error::content(&file, cells.open_quote, "a quote is never closed"));
        }
        let is_title = |&row: &usize| {
            let filled = cells.row(row).filter(|cell| !cell.is_empty()).count();
            let is_before_header = row + 1 < cells.len() && cells.numbers_in(row + 1) == 0;
            let is_prose = cells.width(row) != width && is_before_header;
            let is_lone =
                filled == 1 && (width > 2 || cells.width(row) < width || is_before_header);
            width > 1 && cells.numbers_in(row) == 0 && (is_lone || is_prose)
        };
        let is_named = |&row: &usize| {
            name.is_some_and(|name| cells.row(row).any(|cell| cell.eq_ignore_ascii_case(name)))
        };
        let is_text = |&row: &usize| cells.numbers_in(row) < cells.width(row);
        let header = (0..cells.len().min(MAX_TITLE_ROWS + 1)).take_while(is_text).find(is_named);
        let rows =
            header.unwrap_or_else(|| (0..cells.len()).take_while(is_title).count())..cells.len();
        let mut table = Self { file, cells, rows, names: None, is_numeric: vec![false; width] };
        table.find_columns()?;
        if header.is_some() && !table.has_header() {
            table.take_header();
        }
        Ok(table)
    }

    fn find_columns(&mut self) -> Result<()> {
        let (first, width) = (self.rows.start, self.width());
        if self.rows.is_empty() {
            return Ok(());
        }
        let ragged = |row: usize| {
            let found = self.cells.width(row);
            self.fault(Some(row), format!("{found} cells, where other rows have {width}"))
        };
        let body = if self.rows.len() > 1 { first + 1..self.rows.end } else { self.rows.clone() };
        if let Some(row) = body.clone().find(|&row| self.cells.width(row) != width) {
            return Err(ragged(row));
        }
        // R writes no name at all above its row names.
        let unnamed = width.checked_sub(self.cells.width(first)).filter(|&short| short <= 1);
        let numeric_in = |table: &Self, rows: Range<usize>| -> Vec<bool> {
            (0..width).map(|column| table.holds_numbers(rows.clone(), column)).collect()
        };
        let is_numeric = numeric_in(self, body.clone());
        let is_header = match unnamed {
            Some(0) => self.is_header(first, &is_numeric),
            Some(_)
                if self.cells.numbers_in(first) == 0
                    && (!is_numeric[0] || self.counts(body, 0)) =>
            {
                true
            }
            _ => return Err(ragged(first)),
        };
        if is_header {
            self.take_header();
            self.is_numeric = is_numeric;
        } else {
            self.is_numeric = numeric_in(self, self.rows.clone());
        }
        let is_cell =
            |comment: &&(usize, usize)| comment.1 == width && comment.0 > self.cells.line(first);
        match self.cells.comments.iter().find(is_cell).filter(|_| !self.is_numeric[0]) {
            Some(&(line, _)) => {
                let cause = "a comment, or a row whose first cell starts with `#`? Remove it or quote the cell";
                Err(Error::content(&self.file, Some(line), cause))
            }
            None => Ok(()),
        }
    }

    fn is_header(&self, row: usize, is_numeric: &[bool]) -> bool {
        let cells: Vec<&str> = self.cells.row(row).collect();
        let above_numbers =
            || cells.iter().zip(is_numeric).filter(|pair| *pair.1).map(|pair| *pair.0);
        let is_from_pandas = cells[0].is_empty()
            && is_ordinals(&cells[1..])
            && self.counts(row + 1..self.rows.end, 0);
        let names_something = above_numbers().any(|cell| !number::is_missing(cell));
        let is_all_there_is = self.rows.len() == 1 && self.cells.numbers_in(row) == 0;
        is_from_pandas
            || is_all_there_is
            || (names_something && above_numbers().all(|cell| number::parse(cell).is_none()))
    }

    /// Takes the first row for the names of the columns.
    fn take_header(&mut self) {
        let Some(row) = self.rows.next() else { return };
        let unnamed = std::iter::repeat_n("", self.width() - self.cells.width(row));
        let name = |cell: &str| {
            if cell.starts_with("Unnamed: ") { String::new() } else { cell.to_owned() }
        };
        self.names = Some(unnamed.chain(self.cells.row(row)).map(name).collect());
    }

    fn holds_numbers(&self, rows: Range<usize>, column: usize) -> bool {
        let filled =
            rows.map(|row| self.cell(row, column)).filter(|cell| !number::is_missing(cell));
        let count = |(numbers, all): (usize, usize), cell: &str| {
            (numbers + usize::from(number::parse(cell).is_some()), all + 1)
        };
        let (numbers, all) = filled.fold((0, 0), count);
        numbers > 0 && 2 * numbers >= all
    }

    /// Whether a column runs 0, 1, 2, … or 1, 2, 3, ….
    pub fn counts(&self, rows: Range<usize>, column: usize) -> bool {
        let cells = || rows.clone().map(|row| self.cell(row, column).parse::<usize>().ok());
        (0..=1).any(|from| cells().zip(from..).all(|(cell, expected)| cell == Some(expected)))
    }

    /// Whether the first row is 0, 1, 2, …, as pandas names columns, and the next is unlike it.
    pub fn may_start_with_ordinals(&self) -> bool {
        let first = self.rows.start;
        self.names.is_none()
            && self.rows.len() > 1
            && is_ordinals(&self.cells.row(first).collect::<Vec<_>>())
            && self.cells.row(first + 1).all(|cell| cell.contains('.'))
    }

    pub fn width(&self) -> usize {
        self.is_numeric.len()
    }

    pub fn has_header(&self) -> bool {
        self.names.is_some()
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.cells.get(row, column)
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.is_numeric[column]
    }

    /// The columns, less an index: one that the header leaves unnamed before any named one.
    pub fn data_columns(&self) -> Vec<usize> {
        let unnamed = self.names.iter().flatten().take_while(|name| name.is_empty()).count();
        let is_filled =
            |&column: &usize| self.rows.clone().any(|row| !self.cell(row, column).is_empty());
        (unnamed..self.width()).filter(is_filled).collect()
    }

    pub fn numeric_columns(&self) -> Vec<usize> {
        self.data_columns().into_iter().filter(|&column| self.is_numeric[column]).collect()
    }

    /// The column with this name; failing that, with this name in another case.
    pub fn named(&self, name: &str) -> Option<usize> {
        let names = self.names.as_ref()?;
        let loosely = || names.iter().position(|own| own.eq_ignore_ascii_case(name));
        names.iter().position(|own| own == name).or_else(loosely)
    }

    /// The column at a position from 1, or with a name.
    pub fn column(&self, wanted: &str) -> Result<usize> {
        let width = self.width();
        match (wanted.parse::<usize>(), &self.names) {
            (Ok(position), _) if (1..=width).contains(&position) => Ok(position - 1),
            (Ok(_), _) | (_, None) => self.named(wanted).ok_or_else(|| {
                self.fault(None, format!("no column `{wanted}`; give a position from 1 to {width}"))
            }),
            (_, Some(names)) => self.named(wanted).ok_or_else(|| {
                self.fault(None, Error::unknown("column", wanted, names.iter().map(String::as_str)))
            }),
        }
    }

    /// A column as messages name it.
    pub fn label(&self, column: usize) -> String {
        let name = self.names.as_ref().map(|names| &names[column]).filter(|name| !name.is_empty());
        name.map_or_else(|| (column + 1).to_string(), |name| quoted(name))
    }

    /// The numbers in these columns, row by row.
    pub fn numbers(&self, columns: &[usize]) -> Result<Vec<f64>> {
        let places =
            || self.rows.clone().flat_map(|row| columns.iter().map(move |&column| (row, column)));
        let read = |(row, column): (usize, usize)| {
            let cell = self.cell(row, column);
            let value =
                number::parse(cell).ok_or_else(|| self.bad_cell(row, column, "is not a number"))?;
            number::objection(cell, value)
                .map_or(Ok(value), |why| Err(self.bad_cell(row, column, why)))
        };
        let numbers = places().map(read).collect::<Result<_>>()?;
        let with = |mark: char| {
            places().filter(move |&(row, column)| self.cell(row, column).contains(mark))
        };
        let Some((row, column)) = with(',').next() else { return Ok(numbers) };
        if with('.').next().is_some() {
            return Err(self.bad_cell(
                row,
                column,
                "has a comma, and other numbers a point; use one of them",
            ));
        }
        // Semicolons are the separator of the locales that write decimal commas.
        if self.cells.separator != b';'
            && with(',').all(|(row, column)| number::may_be_thousands(self.cell(row, column)))
        {
            return Err(self.bad_cell(
                row,
                column,
                "may hold decimals or thousands; write a point, or no comma",
            ));
        }
        Ok(numbers)
    }

    pub fn bad_cell(&self, row: usize, column: usize, why: &str) -> Error {
        let (cell, label) = (self.cell(row, column), self.label(column));
        self.fault(
            Some(row),
            match cell.is_empty() {
                true => format!("the cell in column {label} is empty"),
                false => format!("{} in column {label} {why}", quoted(cell)),
            },
        )
    }

    pub fn fault(&self, row: Option<usize>, cause: impl ToString) -> Error {
        Error::content(&self.file, row.map(|row| self.cells.line(row)), cause)
    }

    pub fn note(&self, text: &str) -> String {
        format!("{}: {text}", self.file)
    }
}

fn is_ordinals(cells: &[&str]) -> bool {
    !cells.is_empty() && cells.iter().zip(0_usize..).all(|(cell, place)| *cell == place.to_string())
}

fn quoted(cell: &str) -> String {
    let shown = cell
        .chars()
        .take(QUOTED_LETTERS)
        .map(|letter| if letter.is_control() { ' ' } else { letter });
    let rest = if cell.chars().count() > QUOTED_LETTERS { "…" } else { "" };
    format!("`{}{rest}`", shown.collect::<String>())
}
