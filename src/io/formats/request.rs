//! What a format is told: the file, what it is read for, and the user's choices.

use crate::error::Result;
use crate::geometry::MAX_POINTS;
use crate::io::{FileSource, Reader};

/// What a file is read for.
#[derive(Clone, Copy)]
pub(crate) struct Wanted {
    /// What its array or its one column may be called.
    pub names: &'static [&'static str],
    /// 1 for a column, 2 for rows, and 3 for rows that may also come as lists of lists.
    pub axes: usize,
    pub is_points: bool,
    pub max_rows: usize,
}

impl Wanted {
    const POINT_NAMES: [&str; 6] =
        ["points", "vertices", "coordinates", "coords", "positions", "xyz"];
    pub const POINTS: Self = Self { is_points: true, ..Self::new(2, &Self::POINT_NAMES) };
    pub const QUERIES: Self = Self::new(2, &["queries", "halfspaces", "balls"]);
    /// The limit is enough for a triangulation of the most points in the plane.
    pub const EDGES: Self =
        Self { max_rows: 3 * MAX_POINTS, ..Self::new(2, &["edges", "tree", "matching"]) };
    pub const SIMPLICES: Self = Self::new(3, &["simplices"]);
    pub const CLASSES: Self = Self::new(1, &["class", "classes", "labels", "label"]);
    pub const COLORS: Self = Self::new(1, &["color", "colors", "colour"]);
    pub const SAMPLE: Self = Self::new(1, &["index", "indices", "sample"]);

    const fn new(axes: usize, names: &'static [&'static str]) -> Self {
        Self { names, axes, is_points: false, max_rows: MAX_POINTS }
    }
}

/// A file, and all that is known of it from outside.
pub(crate) struct ReadRequest<'a> {
    pub source: &'a FileSource,
    pub wanted: Wanted,
    pub choices: &'a Reader,
}

impl ReadRequest<'_> {
    /// Refuses an announced number of rows that is past the limit.
    pub fn check_count(&self, line: Option<usize>, count: usize) -> Result<()> {
        let most = self.wanted.max_rows;
        let cause = format!("{count} rows are announced; the limit is {most}");
        if count > most { Err(self.source.fault(line, cause)) } else { Ok(()) }
    }

    /// The fields named x, y and perhaps z.
    pub fn spatial_columns(&self, names: &[String]) -> Result<Vec<usize>> {
        let find = |axis: &str| names.iter().position(|name| name.eq_ignore_ascii_case(axis));
        let columns: Vec<usize> = ["x", "y", "z"].into_iter().map_while(find).collect();
        if columns.len() < 2 && self.choices.columns.is_empty() {
            let known = names[..names.len().min(16)].join(", ");
            let cause =
                format!("it has no x and y; choose among its fields with `--columns`: {known}");
            return Err(self.source.fault(None, cause));
        }
        Ok(columns)
    }
}
