//! The arguments that name what a command reads.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use kshallow::geometry::PointSet;
use kshallow::io;
use kshallow::structure::{Coloring, Edges, Partition, Sample};

use super::note;

#[derive(Args)]
pub struct Points {
    /// A file with one point in each row (CSV or the like, Qhull, OFF, XYZ, .npy), or - for standard input
    #[arg(value_name = "POINTS")]
    pub path: PathBuf,
    /// The columns that hold the coordinates: names, or positions from 1 [default: all numeric ones]
    #[arg(long, value_delimiter = ',', value_name = "A,B,C")]
    columns: Vec<String>,
}

impl Points {
    pub fn read(&self) -> Result<PointSet> {
        let file = io::read_points(&self.path, &self.columns)?;
        file.notes.iter().for_each(|text| note(format!("note: {text}")));
        Ok(file.points)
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

pub enum Structure {
    Classes(Partition),
    Edges(Edges),
    Colors(Coloring),
    Sample(Sample),
}

type Reader = fn(&Path, usize) -> kshallow::Result<Structure>;

impl StructureFile {
    fn named(&self) -> Option<(&Path, Reader)> {
        let choices: [(&Option<PathBuf>, Reader); 6] = [
            (&self.classes, |path, n| io::read_classes(path, n).map(Structure::Classes)),
            (&self.edges, |path, n| io::read_edges(path, n).map(Structure::Edges)),
            (&self.tree, |path, n| io::read_tree(path, n).map(Structure::Edges)),
            (&self.matching, |path, n| io::read_matching(path, n).map(Structure::Edges)),
            (&self.colors, |path, n| io::read_colors(path, n).map(Structure::Colors)),
            (&self.sample, |path, n| io::read_sample(path, n).map(Structure::Sample)),
        ];
        choices.into_iter().find_map(|(path, read)| Some((path.as_deref()?, read)))
    }

    pub fn path(&self) -> Option<&Path> {
        self.named().map(|named| named.0)
    }

    /// Reads the points, and the structure on them if one is named.
    pub fn read_with(&self, points: &Points) -> Result<(PointSet, Option<Structure>)> {
        if points.path == Path::new("-") && self.path() == Some(Path::new("-")) {
            bail!("only one of the points and the structure can come from standard input");
        }
        let points = points.read()?;
        let structure = self.named().map(|(path, read)| read(path, points.len())).transpose()?;
        Ok((points, structure))
    }
}
