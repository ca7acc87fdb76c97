//! `kshallow measure`

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::Args;
use kshallow::geometry::MAX_DEPTH_STEPS;
use kshallow::measure::{Band, Crossing, Method, Referee};
use serde::Serialize;

use super::input::{Points, Seed, Structure, StructureFile};
use super::output::{self, Output};

/// Find the most classes or edges that any hyperplane crosses, with a witness
#[derive(Args)]
#[command(mut_group("structure", |group| group.required(true)))]
pub struct Arguments {
    #[command(flatten)]
    points: Points,
    #[command(flatten)]
    structure: StructureFile,
    /// The classes' simplices, from `partition --simplices`; their crossing is reported as well
    #[arg(long, value_name = "FILE", requires = "classes", conflicts_with = "edges")]
    simplices: Option<PathBuf>,
    /// Sweep exactly even if that takes minutes, and refuse if it would take longer
    #[arg(long, conflicts_with = "search")]
    exact: bool,
    /// Search for a lower bound even if an exact sweep is affordable
    #[arg(long)]
    search: bool,
    /// Multiplies the steps of a search
    #[arg(long, default_value_t = 1.0)]
    effort: f64,
    #[command(flatten)]
    seed: Seed,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Findings {
    #[serde(flatten)]
    crossing: Crossing,
    #[serde(skip_serializing_if = "Option::is_none")]
    simplices: Option<Crossing>,
}

impl Arguments {
    pub fn execute(self) -> Result<()> {
        let inputs =
            [Some(self.points.path.as_path()), self.structure.path(), self.simplices.as_deref()];
        self.output.check(inputs.into_iter().flatten())?;
        let mut referee = Referee::default();
        (referee.effort, referee.seed) = (self.effort, self.seed.seed);
        if self.exact || self.search {
            referee.sweep_steps = if self.exact { MAX_DEPTH_STEPS } else { 0.0 };
            referee.may_search = self.search;
        }
        let (points, structure) = self.structure.read_with(&self.points)?;
        let (crossing, simplices, count, noun) = match structure {
            Some(Structure::Classes(partition)) => {
                let read = |path: &PathBuf| kshallow::io::read_simplices(path, &points, &partition);
                let simplices = self.simplices.as_ref().map(read).transpose()?;
                (
                    referee.classes(&points, &partition)?,
                    simplices,
                    partition.class_count(),
                    "classes",
                )
            }
            Some(Structure::Edges(edges)) => {
                (referee.edges(&points, &edges)?, None, edges.pairs().len(), "edges")
            }
            None => bail!("name a structure with --classes or --edges"),
        };
        let findings = Findings {
            crossing,
            simplices: simplices.map(|all| referee.simplices(&all)).transpose()?,
        };
        if self.json {
            return self.output.write(&output::json(&findings)?);
        }
        let of_simplices = findings
            .simplices
            .map(|crossing| format!("\n{}", headline(&crossing, count, "simplices")));
        let (top, profile) =
            (headline(&findings.crossing, count, noun), profile(&findings.crossing));
        self.output.write(&format!("{top}\n{profile}{}", of_simplices.unwrap_or_default()))
    }
}

fn headline(crossing: &Crossing, count: usize, noun: &str) -> String {
    let Crossing { lower, witness, .. } = crossing;
    let figure = match crossing.exact {
        true => format!("{lower} of {count} {noun} (exact)"),
        false => format!("at least {lower} of {count} {noun} (a lower bound, from a search)"),
    };
    let (normal, offset) =
        (output::coordinates(&witness.normal), output::coordinates(&[witness.offset]));
    let rounding =
        if witness.integers.is_some() { ", rounded; --json gives it exactly" } else { "" };
    format!("crossing: {figure}\nwitness:  ({normal})·x ≤ {offset}{rounding}\n")
}

fn profile(crossing: &Crossing) -> String {
    let row = |band: &Band| {
        let Band { min_weight, max_weight, .. } = band;
        let weights = if min_weight == max_weight {
            min_weight.to_string()
        } else {
            format!("{min_weight} to {max_weight}")
        };
        [weights, band.crossing.to_string()]
    };
    let heading = if crossing.method == Method::Sweep { "crossing" } else { "crossing, at least" };
    let header = ["weight", heading].map(str::to_owned);
    output::aligned(
        &std::iter::once(header).chain(crossing.profile.iter().map(row)).collect::<Vec<_>>(),
    )
}
