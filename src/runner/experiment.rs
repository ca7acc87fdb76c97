//! An experiment file: a name and some grids. `docs/experiments.md` describes the format.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use super::grid::Grid;
use super::job::Job;
use super::outside::{Outsider, Program};
use super::toml_tree::{Node, Source};
use crate::error::{Error, Result, lookup};

/// The version of the format; a file without `format` has the first.
const FORMAT: u64 = 1;

/// How much of an experiment to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// The grids as written.
    Quick,
    /// Each grid with the values of its `[grid.full]` table.
    Full,
}

impl Profile {
    /// `quick` or `full`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Full => "full",
        }
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        lookup("profile", name, &[Self::Quick, Self::Full], |profile| profile.name()).copied()
    }
}

pub(super) struct Experiment {
    pub name: Option<String>,
    pub jobs: Vec<Job>,
    /// The caller's algorithms, and the file's programs.
    pub outsiders: Vec<Outsider>,
    /// What the readers of its point files had to say.
    pub notes: Vec<String>,
}

impl Experiment {
    /// Point files and programs are found relative to `folder`.
    pub fn parse(
        source: Source,
        folder: &Path,
        profile: Profile,
        mut outsiders: Vec<Outsider>,
    ) -> Result<Self> {
        let tree = source.parse()?;
        let root = Node { source, key: "the file", value: &tree };
        if let Some(format) = root.get("format") {
            let found: u64 = format.whole()?;
            if found != FORMAT {
                return Err(format.fault(format!(
                    "the file has format {found}; this kshallow reads format {FORMAT}"
                )));
            }
        }
        root.check_keys(&["format", "name", "program", "grid"])?;
        let name = root.get("name").map(Node::text).transpose()?.map(str::to_owned);
        let declare = |node: Node| {
            let program = Outsider::Program(Arc::new(Program::parse(node, folder)?));
            program.join(&mut outsiders).map_err(|cause| node.fault(cause))
        };
        root.get("program").map(|programs| programs.each(declare)).transpose()?;
        let mut experiment = Self { name, jobs: Vec::new(), outsiders, notes: Vec::new() };
        root.require("grid")?
            .each(|node| Grid::new(node, profile)?.expand(folder, &mut experiment))?;
        Ok(experiment)
    }
}
