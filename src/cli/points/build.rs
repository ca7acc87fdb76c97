//! `kshallow partition`, `tree`, `matching`, `color` and `approx`

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use serde_json::{Value, json};

use super::measure::Bounds;
use crate::cli::input::{Input, PointsOrRanges, Seed};
use crate::cli::output::{self, Printer, note};
use crate::commands::{self, Approx, Approximated, Built};
use crate::construct::{BuildOrder, Provenance};
use crate::geometry::{RangeShape, Simplex};
use crate::structure::{Goal, Structure};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    input: PointsOrRanges,
    /// The algorithm; `kshallow list` names them
    #[arg(long, default_value = "tuned", value_name = "A")]
    algorithm: String,
    /// Multiplies the work of `tuned`, by up to 1,000
    #[arg(long, default_value_t = 1.0)]
    effort: f64,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    printer: Printer,
}

#[derive(Args)]
#[command(mut_arg("json", |flag| flag.help("Print JSON, with the simplices if the algorithm makes any")))]
pub struct PartitionArguments {
    /// The least size of a class
    #[arg(short)]
    k: usize,
    #[command(flatten)]
    common: Arguments,
    /// Also write the vertices of each class's simplex, for `measure --simplices`; `paper` makes simplices, and `tuned` does not
    #[arg(long, value_name = "FILE", conflicts_with = "ranges")]
    simplices: Option<PathBuf>,
}

#[derive(Args)]
#[command(mut_arg("effort", |flag| flag.help("Multiplies the work of `tuned` and of the searches for errors. Above 1 it multiplies that of the proof too")))]
pub struct ApproxArguments {
    #[command(flatten)]
    common: Arguments,
    /// The share of the points from which the error is relative [default with --size: the error is additive]
    #[arg(short, allow_negative_numbers = true)]
    p: Option<f64>,
    /// Shrink the sample for as long as its relative error is proved to be at most this; needs -p
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    eps: Option<f64>,
    /// Give the best sample found of exactly this many points
    #[arg(long, value_name = "M")]
    size: Option<usize>,
    /// Only search for errors, and prove nothing: quicker, but the true error may be above --eps
    #[arg(long)]
    search: bool,
}

impl Arguments {
    pub fn execute(&self, goal: Goal) -> Result<()> {
        self.write(&self.build(goal, None)?, &[])
    }

    /// Checks the outputs and the algorithm before it reads the input, which may take long.
    fn read(&self, goal: Goal, effort: f64, further_output: Option<&Path>) -> Result<Input> {
        self.printer.output.check_with([further_output], [self.input.path()])?;
        BuildOrder::new(goal, &self.algorithm, effort)?;
        self.input.read()
    }

    fn build(&self, goal: Goal, further_output: Option<&Path>) -> Result<Built> {
        let input = self.read(goal, self.effort, further_output)?;
        Ok(commands::build(input.space(), goal, &self.algorithm, self.effort, self.seed.seed)?)
    }

    /// Prints the structure, as CSV or as JSON with these further keys.
    fn write(&self, built: &Built, further: &[(&str, Value)]) -> Result<()> {
        let Provenance { exact_layers, sampled_layers, .. } = built.provenance;
        if exact_layers + sampled_layers > 0 {
            note(format!("note: layers: {exact_layers} exact, {sampled_layers} from a sample"));
        }
        built.notes.iter().for_each(|text| note(format!("note: {text}")));
        let text = || match &built.structure {
            Structure::Classes(partition) => output::column("class", partition.labels()),
            Structure::Edges(edges) => output::column(
                "u,v",
                &Vec::from_iter(edges.pairs().iter().map(|[u, v]| format!("{u},{v}"))),
            ),
            Structure::Colors(coloring) => output::column("color", coloring.colors()),
            Structure::Sample(sample) => output::column("index", sample.indices()),
        };
        let provenance = built.provenance;
        let object = || {
            let mut object = match &built.structure {
                Structure::Classes(all) => {
                    let vertices = |simplex: &Simplex| json!(Vec::from_iter(simplex.vertices()));
                    let simplices =
                        all.simplices().map(|all| Vec::from_iter(all.iter().map(vertices)));
                    json!({"class": all.labels(), "classes": all.class_count(), "simplices": simplices})
                }
                Structure::Edges(edges) => {
                    json!({"edges": edges.pairs(), "provenance": provenance})
                }
                Structure::Colors(coloring) => {
                    json!({"color": coloring.colors(), "provenance": provenance})
                }
                Structure::Sample(sample) => {
                    json!({"index": sample.indices(), "provenance": provenance})
                }
            };
            further.iter().for_each(|(key, value)| object[key] = value.clone());
            object
        };
        self.printer.print(object, text)
    }
}

impl PartitionArguments {
    pub fn execute(self) -> Result<()> {
        let Self { k, common, simplices: path } = self;
        if path.as_ref().is_some_and(|path| path == "-") {
            bail!("--simplices takes a file; `--json` prints them with the classes");
        }
        if path.is_some() && common.input.shape.shape == RangeShape::Ball {
            bail!("balls take no --simplices");
        }
        let built = common.build(Goal::Partition { k }, path.as_deref())?;
        let simplices =
            if let Structure::Classes(all) = &built.structure { all.simplices() } else { None };
        if let Some(path) = &path {
            let name = &common.algorithm;
            let all = simplices.with_context(|| {
                format!("`{name}` makes no simplices; `--algorithm paper` does")
            })?;
            crate::io::write_file(path, simplices_csv(all).as_bytes())?;
        }
        common.write(&built, &[])
    }
}

impl ApproxArguments {
    pub fn execute(self) -> Result<()> {
        let Self { common, p, eps, size, search } = self;
        let request = Approx { p, eps, size, search };
        let input = request
            .target()
            .map_err(Into::into)
            .and_then(|_| common.read(Goal::Tree, 1.0, None))?;
        let Approximated { built, size, error, is_proved, warning } =
            request.run(input.space(), &common.algorithm, common.effort, common.seed.seed)?;
        let name = p.map_or("additive error".to_owned(), |p| format!("smallest ε for p = {p}"));
        let (n, figure) = (input.space().element_count(), Bounds::of_error(&error).text(""));
        note(format!("note: {size} of {n} points; {name}: {figure}"));
        warning.into_iter().for_each(|text| note(format!("warning: {text}")));
        common.write(
            &built,
            &[
                ("size", json!(size)),
                ("p", json!(p)),
                ("error", json!(error)),
                ("proved", json!(is_proved)),
            ],
        )
    }
}

fn simplices_csv(simplices: &[Simplex]) -> String {
    let d = simplices.first().map_or(0, |simplex| simplex.vertices().len() - 1);
    let rows = simplices.iter().enumerate().flat_map(|(class, simplex)| {
        simplex.vertices().map(move |vertex| format!("{class},{}", output::coordinates(vertex)))
    });
    output::column(&format!("class,{}", output::coordinate_names(d)), &rows.collect::<Vec<_>>())
}
