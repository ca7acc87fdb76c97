//! The arguments that name what a command reads.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use kshallow::geometry::PointSet;
use kshallow::io;
use kshallow::structure::{Edges, Partition};

use super::note;

#[derive(Args)]
pub struct Points {
    /// A CSV file with one point in each row, or - for standard input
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
}

pub enum Structure {
    Classes(Partition),
    Edges(Edges),
}

impl StructureFile {
    pub fn path(&self) -> Option<&Path> {
        self.classes.as_deref().or(self.edges.as_deref())
    }

    /// Reads the points, and the structure on them if one is named.
    pub fn read_with(&self, points: &Points) -> Result<(PointSet, Option<Structure>)> {
        if points.path == Path::new("-") && self.path() == Some(Path::new("-")) {
            bail!("only one of the points and the structure can come from standard input");
        }
        let points = points.read()?;
        let structure = match (&self.classes, &self.edges) {
            (Some(path), _) => Some(Structure::Classes(io::read_classes(path, points.len())?)),
            (_, Some(path)) => Some(Structure::Edges(io::read_edges(path, points.len())?)),
            (None, None) => None,
        };
        Ok((points, structure))
    }
}
