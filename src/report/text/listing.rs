//! A table of text with numbered notes, and how figures are written in it.

use crate::claims::{Basis, Statistic, three_digits};
use crate::report::markup::printable;
use crate::report::page::document::{Cell, Value};

pub(in crate::report) struct Listing {
    pub title: String,
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<Cell>>,
}

impl Listing {
    /// Without the columns that are empty.
    pub fn new(title: String, header: &[&'static str], mut rows: Vec<Vec<Cell>>) -> Self {
        let mut header = header.to_vec();
        for column in (0..header.len()).rev() {
            if rows.iter().all(|row| row[column].plain().is_empty()) {
                header.remove(column);
                rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        Self { title, header, rows }
    }

    /// The header and the rows, aligned. If there is a title, they are indented below it.
    pub fn lines(&self) -> Vec<String> {
        let header: Vec<String> = self.header.iter().map(|&name| name.to_owned()).collect();
        let rows =
            Vec::from_iter(self.rows.iter().map(|row| Vec::from_iter(row.iter().map(Cell::plain))));
        let table = if rows.is_empty() { rows } else { [vec![header], rows].concat() };
        let title = Some(self.title.clone()).filter(|title| !title.is_empty());
        let indent = if title.is_some() { "  " } else { "" };
        title.into_iter().chain(padded(&table).map(|line| format!("{indent}{line}"))).collect()
    }
}

/// Lines for a terminal, on which a user's text can do no harm.
pub(in crate::report) fn printed(lines: &[String]) -> String {
    lines.iter().map(|line| printable(line) + "\n").collect()
}

/// Writes the cells of some tables, and keeps what must be explained below them.
#[derive(Default)]
pub(in crate::report) struct Notes {
    remarks: Vec<String>,
    marks: Vec<Basis>,
}

pub(in crate::report) const LOWER_BOUND: &str =
    "marks a lower bound: a search found the figure, and the true one may be higher.";

/// Each basis with its mark, and what that means.
const MARKS: [(Basis, &str, &str); 3] = [
    (Basis::LowerBound, "≥", LOWER_BOUND),
    (Basis::UpperBound, "≤", "marks an upper bound: an exact figure set against a lower bound."),
    (
        Basis::Searched,
        "≈",
        "marks no bound: it compares what searches found, and is right only if they fall equally short.",
    ),
];

impl Notes {
    /// A mean or a ratio, to three digits.
    pub fn figure(&mut self, statistic: Option<Statistic>) -> Cell {
        self.cell(statistic, significant)
    }

    /// The same without its interval.
    pub fn bare(&mut self, statistic: Option<Statistic>) -> Cell {
        self.figure(statistic.map(|figure| Statistic { low: None, high: None, ..figure }))
    }

    pub fn exponent(&mut self, statistic: Option<Statistic>) -> Cell {
        self.cell(statistic, two_decimals)
    }

    fn cell(&mut self, statistic: Option<Statistic>, number: fn(f64) -> String) -> Cell {
        let Some(Statistic { estimate, low, high, basis }) = statistic else {
            return Cell::Text(String::new());
        };
        self.marks.push(basis);
        let mark = MARKS.iter().find(|mark| mark.0 == basis).map(|mark| format!("{} ", mark.1));
        let interval =
            low.zip(high).map(|(low, high)| format!(" [{}, {}]", number(low), number(high)));
        let parts = [mark, Some(number(estimate)), interval];
        let value = |number: Option<f64>| number.map_or(Value::Text(String::new()), Value::Number);
        Cell::Figures(parts.into_iter().flatten().collect::<String>().replace('-', "−")).with([
            ("", Value::Number(estimate)),
            ("low", value(low)),
            ("high", value(high)),
            ("basis", Value::Text(basis.name().to_owned())),
        ])
    }

    /// The numbers of a row's remarks.
    pub fn refer(&mut self, remarks: &[String]) -> Cell {
        let number = |remark: &String| {
            let place = self.remarks.iter().position(|known| known == remark);
            self.remarks.extend(place.is_none().then(|| remark.clone()));
            format!("({})", place.map_or(self.remarks.len(), |place| place + 1))
        };
        Cell::Figures(remarks.iter().map(number).collect::<Vec<_>>().join(" "))
            .with([("", Value::Text(remarks.join(" ")))])
    }

    /// Those of the [`Self::lines`] that explain a mark in these rows.
    pub fn legend(&self, rows: &[Vec<Cell>]) -> Vec<String> {
        let cells = Vec::from_iter(rows.iter().flatten().map(Cell::plain));
        let is_used = |line: &String| {
            line.split_once(' ')
                .is_some_and(|(mark, _)| cells.iter().any(|cell| cell.contains(mark)))
        };
        self.lines().into_iter().filter(is_used).collect()
    }

    pub fn lines(&self) -> Vec<String> {
        let marks = MARKS.iter().filter(|mark| self.marks.contains(&mark.0));
        let remarks = (1..).zip(&self.remarks).map(|(number, text)| format!("({number}) {text}"));
        marks.map(|(_, mark, meaning)| format!("{mark} {meaning}")).chain(remarks).collect()
    }
}

/// To three digits.
pub(in crate::report) fn significant(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        size if !(1e-6..1e9).contains(&size) => format!("{value:.2e}"),
        size => format!("{}{}", if value < 0.0 { "-" } else { "" }, three_digits(size)),
    }
}

pub(in crate::report) fn two_decimals(value: f64) -> String {
    // Adding zero turns −0 into 0.
    format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0).replace('-', "−")
}

/// A size, which need not be whole if it is r.
pub(in crate::report) fn size(value: f64) -> String {
    ((value * 100.0).round() / 100.0).to_string()
}

/// Rows of one length as lines, with every column but the last padded.
fn padded(rows: &[impl AsRef<[String]>]) -> impl Iterator<Item = String> {
    let cells = || rows.iter().map(AsRef::as_ref);
    let width = |column: usize| cells().map(|row| row[column].chars().count()).max();
    let widths = Vec::from_iter((0..cells().next().map_or(0, <[_]>::len)).filter_map(width));
    rows.iter().map(move |row| {
        let cells =
            row.as_ref().iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  "));
        String::from_iter(cells).trim_end().to_owned()
    })
}

/// The rows as a text, with their columns aligned.
pub(crate) fn aligned<const N: usize>(rows: &[[String; N]]) -> String {
    padded(rows).map(|line| line + "\n").collect()
}
