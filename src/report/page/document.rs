//! The report's content, apart from its two renderings.

use crate::claims::{Outcome, Verdict};
use crate::measure::Interval;
pub(super) use crate::rows::report_files::PLOTS;

pub(in crate::report) struct Document {
    pub title: String,
    pub blocks: Vec<Block>,
}

/// All text is plain, except that `^(…)` is a superscript.
pub(in crate::report) enum Block {
    Heading {
        anchor: String,
        text: String,
    },
    Paragraph(String),
    /// A claim's statement, or a warning.
    Callout(String),
    Table {
        header: Vec<String>,
        rows: Vec<Vec<Cell>>,
    },
    Images(Vec<Image>),
    Command(String),
    /// Some texts, each with the address that it leads to.
    Links(Vec<(&'static str, String)>),
    /// Blocks behind a line that opens them. A link to the anchor opens them too.
    Fold {
        anchor: String,
        summary: String,
        is_open: bool,
        blocks: Vec<Block>,
    },
}

#[derive(Clone)]
pub(in crate::report) enum Cell {
    Text(String),
    /// Figures that should stay on one line.
    Figures(String),
    Command(String),
    /// A text, and the anchor of a heading or a fold.
    Link(String, String),
    /// A cell, and a line of small print below it.
    Noted(Box<Cell>, String),
    /// Outcomes with their texts, each marked by whether it is what the paper would have.
    Outcomes(Vec<(Tone, String)>),
    /// A cell, and what stands for it in a CSV file: a value under each ending of its column's name.
    Valued(Box<Cell>, Vec<(&'static str, Value)>),
}

#[derive(Clone)]
pub(in crate::report) enum Value {
    Number(f64),
    Text(String),
}

impl Block {
    pub fn table(header: &[&str], rows: Vec<Vec<Cell>>) -> Self {
        Self::Table { header: header.iter().map(|&name| name.to_owned()).collect(), rows }
    }
}

#[derive(Clone, Copy)]
pub(in crate::report) enum Tone {
    Confirmed,
    Expected,
    Unclear,
    Unexpected,
}

impl Tone {
    pub fn of(verdict: &Verdict) -> Self {
        match verdict.verdict {
            _ if verdict.confirmed => Self::Confirmed,
            Outcome::Inconclusive => Self::Unclear,
            outcome if (outcome == Outcome::Inconsistent) == verdict.control => Self::Expected,
            _ => Self::Unexpected,
        }
    }
}

pub(in crate::report) struct Image {
    pub file: String,
    pub title: String,
    pub caption: String,
    pub svg: String,
}

impl Cell {
    pub fn with(self, values: impl IntoIterator<Item = (&'static str, Value)>) -> Self {
        Self::Valued(Box::new(self), values.into_iter().collect())
    }

    /// A number, which people see as this text.
    pub fn number(text: String, number: f64) -> Self {
        Self::Figures(text).with([("", Value::Number(number))])
    }

    /// An estimate with its interval.
    pub fn interval(text: String, interval: Interval) -> Self {
        Self::Figures(text).with(ends("", interval))
    }

    /// The values of an exponent with its interval, for a cell that says more than that.
    pub fn exponent(interval: Interval) -> Vec<(&'static str, Value)> {
        ends("exponent", interval).into()
    }

    /// What stands for it in a CSV file.
    pub fn values(&self) -> Vec<(&'static str, Value)> {
        match self {
            Self::Valued(_, values) => values.clone(),
            Self::Noted(cell, note) => {
                [cell.values(), vec![("note", Value::Text(note.clone()))]].concat()
            }
            _ => Vec::from_iter(
                Some(self.plain())
                    .filter(|text| !text.is_empty())
                    .map(|text| ("", Value::Text(text))),
            ),
        }
    }

    /// Its text alone.
    pub fn plain(&self) -> String {
        match self {
            Self::Text(text) | Self::Figures(text) | Self::Command(text) | Self::Link(text, _) => {
                text.clone()
            }
            Self::Valued(cell, _) => cell.plain(),
            Self::Noted(cell, note) => format!("{} ({note})", cell.plain()),
            Self::Outcomes(all) => {
                all.iter().map(|one| one.1.as_str()).collect::<Vec<_>>().join(", ")
            }
        }
    }
}

fn ends(name: &'static str, interval: Interval) -> [(&'static str, Value); 3] {
    [(name, interval.estimate), ("low", interval.low), ("high", interval.high)]
        .map(|(ending, number)| (ending, Value::Number(number)))
}
