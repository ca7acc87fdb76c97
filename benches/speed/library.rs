//! The jobs of the table of cliffs, as calls of the library. `package.py` has them in Python.

use std::hint::black_box;
use std::time::Instant;

use kshallow::approximate::{Target, approximate};
use kshallow::claims::HullFindings;
use kshallow::construct::{
    self, CountingAlgorithm, PartitionAlgorithm, RangeCounter, TreeAlgorithm,
};
use kshallow::geometry::{RangeShape, depths, depths_of};
use kshallow::io::Reader;
use kshallow::measure::{Criterion, Referee};
use kshallow::report::{Overlay, draw};
use kshallow::structure::Structure;

/// With this and a job as its arguments, the benchmark does only that job, on the files of its folder.
pub const CALL: &str = "call";

pub fn time(job: &str) {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    std::fs::write("seconds", seconds(job).unwrap().to_string()).unwrap();
}

fn seconds(job: &str) -> kshallow::Result<f64> {
    let mut reader = Reader::default();
    let (points, new) = (reader.points("p.csv".as_ref())?, reader.points("new.csv".as_ref())?);
    let shape = if job.starts_with("ball") { RangeShape::Ball } else { RangeShape::Halfspace };
    let queries = reader.queries_of_shape(
        format!("{}s.csv", shape.name()).as_ref(),
        points.dimension(),
        shape,
    )?;
    let classes = construct::partition(&points, 16, PartitionAlgorithm::KD, 1)?;
    let (mut referee, tuned) = (Referee::default(), TreeAlgorithm::TUNED);
    if matches!(job, "sample" | "search") {
        (referee.sweep_steps, referee.proof_steps) = (0.0, 0.0);
    }
    let target = match job {
        "sample" => Target::Size { size: 32, criterion: Criterion::Additive },
        _ => Target::Error { p: 0.25, epsilon: 0.6 },
    };
    fn keep<T>(result: kshallow::Result<T>) -> kshallow::Result<()> {
        black_box(result).map(drop)
    }
    let start = Instant::now();
    let points = shape.prepare(points)?;
    match job {
        "partition" | "ball-partition" => {
            keep(construct::partition(&points, 16, PartitionAlgorithm::TUNED, 1))
        }
        "tree" => keep(construct::spanning_tree(&points, tuned, 1)),
        "matching" => keep(construct::matching(&points, tuned, 1)),
        "color" => keep(construct::coloring(&points, tuned, 1)),
        "sample" | "approx" => keep(approximate(&points, target, tuned, &referee, 1)),
        "search" | "measure" => keep(referee.classes(&points, &classes)),
        "depth" => keep(depths(&points)),
        "new-depth" => keep(depths_of(&points, &new)),
        "hull-sample" => keep(HullFindings::of(&points, 16, 20, 0.125, 1.0, 1)),
        "count" | "ball-count" => {
            keep(RangeCounter::new(points, CountingAlgorithm::TUNED, 1)?.count_all(&queries))
        }
        _ => keep(draw(&points, Overlay::Structure(&Structure::Classes(classes)))),
    }?;
    Ok(start.elapsed().as_secs_f64())
}
