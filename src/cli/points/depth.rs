//! `kshallow depth`

use std::path::PathBuf;

use crate::geometry::{depths, depths_of};
use anyhow::Result;
use clap::Args;
use serde_json::json;

use crate::cli::input::Points;
use crate::cli::output;
use crate::cli::output::Printer;

/// Print each point's exact Tukey depth; a point is k-shallow if its depth is at most k
#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    points: Points,
    /// A file of further points: print for each the fewest of POINTS in a closed halfspace that holds it
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    #[command(flatten)]
    printer: Printer,
}

impl Arguments {
    pub fn execute(self) -> Result<()> {
        self.printer
            .output
            .check(self.queries.as_deref().into_iter().chain([self.points.path()]))?;
        let points = self.points.read()?;
        let depths = match &self.queries {
            Some(path) => depths_of(&points, &self.points.read_like(path, &points)?)?,
            None => depths(&points)?,
        };
        self.printer.print(
            || json!({"depth": depths, "max_depth": depths.iter().max()}),
            || output::column("depth", &depths),
        )
    }
}
