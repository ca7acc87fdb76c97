//! A matching algorithm of one's own: refereed, plotted and gated.
//!
//! `cargo run --release --example greedy` writes a report into `runs/greedy`. It blesses a baseline
//! there the first time, and checks against it from then on.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use kshallow::geometry::PointSet;
use kshallow::runner::gate::{Baseline, Gate};
use kshallow::runner::{BuildResult, Builder, Plan, Profile, Shard};
use kshallow::structure::Edges;

/// Pairs each point with the nearest one that is still free.
struct Greedy;

impl Builder for Greedy {
    fn name(&self) -> &str {
        "greedy"
    }

    fn matching(&self, points: &PointSet, _seed: u64) -> BuildResult<Edges> {
        let mut free: Vec<(usize, &[f64])> = points.iter().enumerate().collect();
        let mut pairs = Vec::new();
        while let Some((u, from)) = free.pop() {
            let distance = |place: usize| -> f64 {
                from.iter().zip(free[place].1).map(|(a, b)| (a - b) * (a - b)).sum()
            };
            let nearest = (0..free.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            pairs.extend(nearest.map(|place| [u, free.swap_remove(place).0]));
        }
        Ok(Edges::new(pairs)?)
    }
}

/// Whether the gate passed.
fn run(folder: &Path) -> kshallow::Result<bool> {
    let experiment = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/greedy.toml");
    let plan = Plan::from_file_with(&experiment, Profile::Quick, &[Arc::new(Greedy)])?;
    plan.run(folder, Shard::WHOLE, || {})?;
    kshallow::report::write(folder)?;
    println!("Report: {}", folder.join("index.html").display());

    let (gate, baseline) = (Gate::new(plan)?, folder.join("baseline.csv"));
    if !baseline.exists() {
        gate.bless(&baseline, || {})?;
        println!("Baseline: {}", baseline.display());
        return Ok(true);
    }
    let comparison = gate.check(&Baseline::read(&baseline)?, 0, || {})?;
    println!("{}", comparison.summary());
    Ok(comparison.passed)
}

fn main() -> kshallow::Result<ExitCode> {
    Ok(if run(Path::new("runs/greedy"))? { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[test]
fn it_is_plotted_and_passes_until_it_is_worse_than_its_baseline() {
    let folder = tempfile::tempdir().unwrap();
    assert!(run(folder.path()).unwrap() && run(folder.path()).unwrap());
    let read = |file: &str| std::fs::read_to_string(folder.path().join(file)).unwrap();
    assert!(read("index.html").contains("greedy, cube"));

    let better = |line: &str| match line.split_once(",crossing,") {
        Some((job, value)) => format!("{job},crossing,{}\n", value.parse::<f64>().unwrap() * 0.8),
        None => format!("{line}\n"),
    };
    let baseline: String = read("baseline.csv").lines().map(better).collect();
    std::fs::write(folder.path().join("baseline.csv"), baseline).unwrap();
    assert!(!run(folder.path()).unwrap());
}
