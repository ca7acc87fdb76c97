//! The choices that settle an ambiguous file.

use std::path::Path;
use std::str::FromStr;

use super::source::FileSource;
use crate::error::{Error, Result, lookup};

/// Reads points, queries, structures and set systems. Its fields settle an ambiguous file, and
/// collect what the user should hear of the files.
///
/// # Examples
///
/// ```
/// let mut reader = kshallow::io::Reader::default();
/// reader.columns = vec!["latitude".to_owned(), "longitude".to_owned()];
/// assert_eq!(reader.points("data/airports.csv".as_ref())?.len(), 3376);
/// assert!(reader.notes.is_empty());
/// # Ok::<(), kshallow::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reader {
    /// The columns that hold the points' coordinates: names, or positions from 1.
    pub columns: Vec<String>,
    /// The array that holds the points, in a `.npz` or JSON file of several.
    pub array: Option<String>,
    /// The format of the points or the set system, if their content leaves it open.
    pub format: Option<Format>,
    /// The decimal mark of every table, if its numbers leave it open.
    pub decimal: Option<DecimalMark>,
    /// What the user should hear of the files read so far, such as the columns used.
    pub notes: Vec<String>,
    /// What is valid in those files but probably a mishap, such as a list of edges without any.
    pub warnings: Vec<String>,
    /// Bytes to read in place of the next file, whose path then only names them in messages.
    pub content: Option<Vec<u8>>,
    /// The names of the coordinates of the last points that were read. Queries that have these columns are read by them.
    #[doc(hidden)]
    pub axes: Vec<String>,
    /// The points' dimension, if the caller knows it and will check their number too. That settles
    /// an ambiguous file.
    pub(crate) dimension: Option<usize>,
}

impl Reader {
    pub(super) fn open(&mut self, path: &Path) -> Result<FileSource> {
        match self.content.take() {
            Some(bytes) => Ok(FileSource::piped(path, Box::new(std::io::Cursor::new(bytes)))),
            None => FileSource::open(path),
        }
    }
}

/// Respells the flags that an error advises as the keys of an experiment file, which are Python's
/// keywords too: `--columns 1,2` becomes `columns=["1", "2"]`.
pub fn flags_as_keys(mut error: Error) -> Error {
    let respell = |quoted: &str| match quoted.strip_prefix("--").map(|flag| flag.split_once(' ')) {
        Some(Some(("columns", list))) => format!("columns={:?}", Vec::from_iter(list.split(','))),
        Some(Some((key @ ("format" | "decimal" | "array" | "shape"), value))) => {
            format!("{key}={value:?}")
        }
        _ if ["--columns", "--array", "--format"].contains(&quoted) => quoted[2..].to_owned(),
        _ => quoted.to_owned(),
    };
    if let Error::Content { cause, .. } = &mut error {
        *cause = cause.split('`').map(respell).collect::<Vec<_>>().join("`");
    }
    error
}

/// The formats whose first line may look like a point or a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Rows of cells, as in CSV, of which every row of numbers is a point.
    Table,
    /// A table whose first row is its header, even if it holds numbers.
    Headed,
    /// Qhull's dimension and count, then the coordinates.
    Qhull,
    /// Geomview's Object File Format.
    Off,
    /// Atoms, or a point cloud whose first three columns are the coordinates.
    Xyz,
    /// A laser scanner's count, then x, y, z and perhaps an intensity and a colour.
    Pts,
    /// The `.node` files of TetGen and Triangle.
    Node,
    /// A set system with the indices of one range on each line.
    Lists,
    /// A set system as a hypergraph of hMETIS.
    Hmetis,
}

/// The sign between a number's whole part and its fraction. The other one may group digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        use Format::{Headed, Hmetis, Lists, Node, Off, Pts, Qhull, Table, Xyz};
        let all = [Table, Headed, Qhull, Off, Xyz, Pts, Node, Lists, Hmetis];
        let all = all.map(|format| (format!("{format:?}").to_lowercase(), format));
        lookup("format", &name.to_lowercase(), &all, |entry| &entry.0).map(|entry| entry.1)
    }
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::unknown("decimal mark", name, ["point", "comma"])),
        }
    }
}
