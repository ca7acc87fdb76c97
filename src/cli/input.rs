//! The arguments that name what a command reads.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::geometry::{PointSet, RangeShape};
use crate::io::{DecimalMark, Format, Reader};
use crate::structure::{Kind, RangeSpace, SetSystem, Structure};
use anyhow::Result;
use clap::Args;

use super::output::note;

#[derive(Args)]
pub struct Points {
    /// A file with one point in each row (CSV or the like, JSON, GeoJSON, .npy, .npz, PLY, OBJ, OFF, PCD, PTS, XYZ, Qhull, TSPLIB, .node), or - for standard input
    #[arg(value_name = "POINTS", required = true)]
    path: Option<PathBuf>,
    /// The columns that hold the coordinates: names, or positions from 1 [default: those that the format or the header names, or all numeric ones]
    #[arg(long, value_delimiter = ',', value_name = "A,B,C")]
    columns: Vec<String>,
    /// The array that holds the points, in a .npz or JSON file of several
    #[arg(long, value_name = "NAME")]
    array: Option<String>,
    /// The format, if the content leaves it open: table, headed, qhull, off, xyz, pts or node; of a set system, lists or hmetis
    #[arg(long, value_name = "F")]
    format: Option<Format>,
    /// The decimal mark of every table, if its numbers leave it open: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The names of the points' coordinates, once they are read.
    #[arg(skip)]
    axes: OnceLock<Vec<String>>,
}

impl Points {
    /// Empty only where `--ranges` stands in for the points.
    pub fn path(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new(""))
    }

    pub fn read(&self) -> Result<PointSet> {
        Ok(self.with_reader(|reader| reader.points(self.path()))?)
    }

    /// Reads further points, in the dimension of the first.
    pub fn read_like(&self, path: &Path, points: &PointSet) -> Result<PointSet> {
        Ok(self.with_reader(|reader| reader.points_like(path, points.dimension()))?)
    }

    /// Reads any file with these flags, and prints what the reader has to say of it.
    pub fn with_reader<T>(
        &self,
        read: impl FnOnce(&mut Reader) -> crate::Result<T>,
    ) -> crate::Result<T> {
        let mut reader = Reader::default();
        (reader.columns, reader.array) = (self.columns.clone(), self.array.clone());
        (reader.format, reader.decimal) = (self.format, self.decimal);
        reader.axes = self.axes.get().cloned().unwrap_or_default();
        let read = read(&mut reader)?;
        self.axes.get_or_init(|| reader.axes);
        reader.notes.iter().for_each(|text| note(format!("note: {text}")));
        reader.warnings.iter().for_each(|text| note(format!("warning: {text}")));
        Ok(read)
    }
}

#[derive(Args)]
pub struct Shape {
    /// The ranges: halfspace, or ball for the closed balls and their outsides
    #[arg(long, default_value = "halfspace", value_name = "S")]
    pub shape: RangeShape,
}

#[derive(Args)]
#[command(mut_arg("path", |path| path.required(false).required_unless_present("ranges")))]
pub struct PointsOrRanges {
    #[command(flatten)]
    pub points: Points,
    #[command(flatten)]
    pub shape: Shape,
    /// A set system instead of points: on each line, the indices of one range's elements, from 0; or JSON lists, or hMETIS
    #[arg(long, value_name = "FILE", conflicts_with_all = ["path", "columns", "array", "shape"])]
    ranges: Option<PathBuf>,
    /// The number of elements of --ranges [default: the largest index plus one]
    #[arg(short, requires = "ranges", conflicts_with = "path")]
    n: Option<usize>,
}

pub enum Input {
    Points(PointSet),
    Ranges(SetSystem),
}

impl PointsOrRanges {
    pub fn path(&self) -> &Path {
        self.ranges.as_deref().unwrap_or(self.points.path())
    }

    pub fn read(&self) -> Result<Input> {
        Ok(match &self.ranges {
            Some(path) => Input::Ranges(self.points.with_reader(|from| from.ranges(path, self.n))?),
            None => Input::Points(self.shape.shape.prepare(self.points.read()?)?),
        })
    }
}

impl Input {
    pub fn space(&self) -> RangeSpace<'_> {
        match self {
            Self::Points(points) => RangeSpace::Points(points),
            Self::Ranges(system) => RangeSpace::Ranges(system),
        }
    }
}

#[derive(Args)]
pub struct Seed {
    /// The seed of every random choice
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
}

#[derive(Args)]
#[group(id = "structure", multiple = false)]
pub struct StructureFile {
    /// A partition: one label for each point
    #[arg(long, value_name = "FILE")]
    classes: Option<PathBuf>,
    /// Edges: rows u,v of point indices, from 0
    #[arg(long, value_name = "FILE")]
    edges: Option<PathBuf>,
    /// Edges that must be a spanning tree
    #[arg(long, value_name = "FILE")]
    tree: Option<PathBuf>,
    /// Edges that must match every point, but for one if they are odd in number
    #[arg(long, value_name = "FILE")]
    matching: Option<PathBuf>,
    /// A colouring: 1 or -1 for each point
    #[arg(long, value_name = "FILE")]
    colors: Option<PathBuf>,
    /// A sample: point indices, from 0
    #[arg(long, value_name = "FILE")]
    sample: Option<PathBuf>,
}

impl StructureFile {
    fn named(&self) -> Option<(&Path, Kind)> {
        let paths =
            [&self.classes, &self.edges, &self.tree, &self.matching, &self.colors, &self.sample];
        let kinds =
            [Kind::Classes, Kind::Edges, Kind::Tree, Kind::Matching, Kind::Colors, Kind::Sample];
        paths.into_iter().zip(kinds).find_map(|(path, kind)| Some((path.as_deref()?, kind)))
    }

    pub fn path(&self) -> Option<&Path> {
        self.named().map(|named| named.0)
    }

    /// Reads the structure on so many points, if one is named.
    pub fn read(&self, points: &Points, n: usize) -> Result<Option<Structure>> {
        let read = |(path, kind)| points.with_reader(|from| from.structure(kind, path, n));
        Ok(self.named().map(read).transpose()?)
    }
}
