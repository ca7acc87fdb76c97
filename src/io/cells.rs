//! Cutting text into rows of cells, at whichever separator it uses.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::number;

/// In order of preference. A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', b' '];

/// The separator is chosen on this many lines.
const SAMPLE_LINES: usize = 200;

/// The rows that hold something, with their cells trimmed.
#[derive(Default)]
pub(super) struct Cells {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<usize>,
    /// Each row's line, from 1, and where its cells end in `ends`.
    rows: Vec<(usize, usize)>,
    pub separator: u8,
    /// The lines that were skipped as comments, each with its number of cells.
    pub comments: Vec<(usize, usize)>,
    /// The line of a quote that is never closed.
    pub open_quote: Option<usize>,
}

impl Cells {
    pub fn of(text: &str) -> Self {
        let content = text.lines().filter(|line| !line.trim().is_empty() && !is_comment(line));
        let sample = content.take(SAMPLE_LINES).collect::<Vec<_>>().join("\n");
        let fitness = |separator: &&u8| Self::split(&sample, **separator).fitness();
        Self::split(text, *SEPARATORS.iter().rev().max_by_key(fitness).unwrap_or(&b','))
    }

    fn split(text: &str, separator: u8) -> Self {
        let mut cells = Self { separator, ..Self::default() };
        // Every line is kept and ends in a cell, so that the reader's line numbers are the file's.
        let mut plain = String::with_capacity(text.len());
        for (place, line) in text.lines().enumerate() {
            if is_comment(line) {
                cells.comments.push((place + 1, line.split(char::from(separator)).count()));
            } else if separator == b' ' {
                plain.push_str(&line.split_whitespace().collect::<Vec<_>>().join(" "));
            } else {
                plain.push_str(line);
            }
            plain.push_str(if plain.is_empty() || plain.ends_with('\n') { "\"\"\n" } else { "\n" });
        }
        // Only a quote that is left open can swallow this empty last row.
        plain.push_str("\"\"\n");
        let mut builder = csv::ReaderBuilder::new();
        builder.delimiter(separator).has_headers(false).flexible(true);
        let (mut reader, mut row) =
            (builder.from_reader(plain.as_bytes()), csv::StringRecord::new());
        // Flexible rows of valid text in memory cannot fail to be read.
        while reader.read_record(&mut row).unwrap_or(false) {
            let is_filled = row.iter().any(|cell| !cell.trim().is_empty());
            cells.open_quote =
                row.position().map(|start| start.line() as usize).filter(|_| is_filled);
            if let Some(line) = cells.open_quote {
                cells.push(line, &row);
            }
        }
        cells
    }

    fn push(&mut self, line: usize, row: &csv::StringRecord) {
        for cell in row {
            let cell = cell.trim();
            // The reader leaves the quotes on a cell that starts with a blank.
            let unquoted = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            self.text.push_str(unquoted.unwrap_or(cell));
            self.ends.push(self.text.len());
        }
        self.rows.push((line, self.ends.len()));
    }

    /// The right separator yields the most numbers and the least else, in rows of one width.
    fn fitness(&self) -> (usize, Reverse<usize>) {
        let width = self.usual_width();
        let regular = (0..self.len()).filter(|&row| self.width(row) == width);
        let numbers = regular.map(|row| self.numbers_in(row)).sum();
        (numbers, Reverse(self.ends.len() - numbers))
    }

    /// The commonest width among the first rows with a number; the earliest, if there is a tie.
    pub fn usual_width(&self) -> usize {
        let mut counts: BTreeMap<usize, (usize, Reverse<usize>)> = BTreeMap::new();
        for row in (0..self.len().min(SAMPLE_LINES)).filter(|&row| self.numbers_in(row) > 0) {
            counts.entry(self.width(row)).or_insert((0, Reverse(row))).0 += 1;
        }
        let commonest = counts.into_iter().max_by_key(|entry| entry.1).map(|entry| entry.0);
        commonest.unwrap_or_else(|| self.len().checked_sub(1).map_or(0, |last| self.width(last)))
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0
    }

    pub fn width(&self, row: usize) -> usize {
        self.rows[row].1 - self.first_cell(row)
    }

    pub fn get(&self, row: usize, column: usize) -> &str {
        let cell = self.first_cell(row) + column;
        &self.text[cell.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[cell]]
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.get(row, column))
    }

    pub fn numbers_in(&self, row: usize) -> usize {
        self.row(row).filter_map(number::parse).count()
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1)
    }
}

/// A line that starts with `#`, other than with a spreadsheet's `#N/A`; Excel's `sep=;`; or
/// the fence of a block copied from Markdown.
fn is_comment(line: &str) -> bool {
    let line = line.trim();
    let first_cell = || line.split(|letter| SEPARATORS.map(char::from).contains(&letter)).next();
    (line.starts_with('#') && !first_cell().is_some_and(number::is_missing))
        || line.starts_with("```")
        || (line.starts_with("sep=") && line.len() <= 5)
}
