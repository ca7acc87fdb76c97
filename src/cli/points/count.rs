//! `kshallow count`

use std::path::PathBuf;

use crate::construct::{CountingAlgorithm, RangeCounter};
use anyhow::Result;
use clap::Args;

use crate::cli::input::{Points, Seed, Shape};
use crate::cli::output;
use crate::cli::output::Printer;

/// Count the points in each of some halfspaces or balls, exactly
#[derive(Args)]
#[command(mut_arg("json", |flag| flag.help("Print JSON, with the operations that each query took")))]
pub struct Arguments {
    #[command(flatten)]
    points: Points,
    #[command(flatten)]
    shape: Shape,
    /// A CSV file with a row a1,…,ad,b for each closed halfspace a·x ≤ b, or c1,…,cd,radius for each closed ball; or - for standard input
    #[arg(long, value_name = "FILE")]
    queries: PathBuf,
    /// The algorithm; `kshallow list` names them. All give the same counts
    #[arg(long, default_value = "tuned", value_name = "A")]
    algorithm: String,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    printer: Printer,
}

impl Arguments {
    pub fn execute(self) -> Result<()> {
        let inputs = [self.points.path(), &self.queries];
        self.printer.output.check(inputs)?;
        let algorithm = CountingAlgorithm::named(&self.algorithm)?;
        let (points, shape) = (self.points.read()?, self.shape.shape);
        let queries = self
            .points
            .with_reader(|from| from.queries_of_shape(&self.queries, points.dimension(), shape))?;
        let counter = RangeCounter::new(shape.prepare(points)?, algorithm, self.seed.seed)?;
        let answers = counter.count_all(&queries)?;
        let counts: Vec<usize> = answers.iter().map(|answer| answer.count).collect();
        let operations = || Vec::from_iter(answers.iter().map(|answer| answer.operations));
        let object = || serde_json::json!({"count": counts, "operations": operations(), "bytes": counter.bytes()});
        self.printer.print(object, || output::column("count", &counts))
    }
}
