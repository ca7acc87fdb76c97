//! Predicates, hulls, depth, the referee and the partition builders, on seeded inputs.

use std::time::Duration;

use criterion::Criterion;
use kshallow::construct::{PartitionAlgorithm, partition};
use kshallow::families::{Family, Parameters};
use kshallow::geometry::{Hyperplane, PointSet, depths, hull_vertices, orientation};
use kshallow::measure::Referee;

fn generate(family: &str, n: usize, d: usize) -> PointSet {
    Family::named(family).unwrap().generate(&Parameters::new(n, d), 1).unwrap().points
}

/// Times some work on each of these families, sizes and dimensions.
fn time<W: FnMut() -> T, T>(
    criterion: &mut Criterion,
    name: &str,
    inputs: &[(&str, usize, usize)],
    prepare: impl Fn(PointSet) -> W,
) {
    for &(family, n, d) in inputs {
        let mut work = prepare(generate(family, n, d));
        criterion.bench_function(&format!("{name}/{family}/n{n}/d{d}"), |b| b.iter(&mut work));
    }
}

fn geometry(criterion: &mut Criterion) {
    time(criterion, "orientation", &[("cube", 3, 2), ("cube", 4, 3), ("cube", 9, 8)], |points| {
        let indices: Vec<usize> = (0..points.len()).collect();
        move || orientation(&points, &indices).unwrap()
    });
    time(criterion, "sides", &[("cube", 8000, 3), ("grid", 8000, 3)], |points| {
        let plane = Hyperplane::new(vec![1.0, -1.0, 0.0], 0.0).unwrap();
        move || plane.sides(&points).unwrap()
    });
    let inputs = [("gaussian", 50_000, 3), ("sphere", 10_000, 3), ("grid", 10_000, 4)];
    time(criterion, "hull", &inputs, |points| move || hull_vertices(&points));
    let inputs = [("gaussian", 1000, 2), ("grid", 1000, 2), ("gaussian", 120, 3)];
    time(criterion, "depth", &inputs, |points| move || depths(&points).unwrap());
}

fn referee(criterion: &mut Criterion) {
    let score = |points: PointSet| {
        let classes = partition(&points, 16, PartitionAlgorithm::named("kd").unwrap(), 1).unwrap();
        move || Referee::default().classes(&points, &classes).unwrap()
    };
    time(criterion, "sweep", &[("cube", 1000, 2), ("cube", 125, 3), ("grid", 125, 3)], score);
    time(criterion, "search", &[("sphere", 4096, 3)], score);
}

fn partitions(criterion: &mut Criterion) {
    for name in ["paper", "kd", "random"] {
        let algorithm = PartitionAlgorithm::named(name).unwrap();
        let inputs = [("sphere", 2048, 2), ("sphere", 2048, 3)];
        time(criterion, &format!("partition/{name}"), &inputs, |points| {
            move || partition(&points, 16, algorithm, 1).unwrap()
        });
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    geometry(&mut criterion);
    referee(&mut criterion);
    partitions(&mut criterion);
    criterion.final_summary();
}
