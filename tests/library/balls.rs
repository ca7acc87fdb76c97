//! Balls as ranges, against squared distances in exact integers.

use kshallow::construct::{CountingAlgorithm, PartitionAlgorithm, RangeCounter, TreeAlgorithm};
use kshallow::construct::{partition, spanning_tree};
use kshallow::geometry::{Ball, PointSet};
use kshallow::measure::{Criterion, Referee, Witness};
use kshallow::structure::{Coloring, Partition, Sample};
use num_bigint::BigInt;
use rand::RngExt;

use crate::oracle::number::{self, Number};
use crate::oracle::{self, cases};

/// The rows (x, |x|², 1), in which x is a point times one factor. Each further number comes times that factor too.
fn lifted_rows(points: &PointSet, further: &[f64]) -> (Vec<Vec<BigInt>>, Vec<BigInt>) {
    let mut all = number::integers(&number::read(&Vec::from_iter(
        points.iter().flatten().chain(further).copied(),
    )));
    let further = all.split_off(all.len() - further.len());
    let row = |x: &[BigInt]| [x, &[x.iter().map(|x| x * x).sum(), 1.into()]].concat();
    (all.chunks(points.dimension()).map(row).collect(), further)
}

fn held(points: &PointSet, centre: &[f64], radius: f64) -> Vec<bool> {
    let (rows, ball) = lifted_rows(points, &[centre, &[radius]].concat());
    let (radius, centre) = ball.split_last().unwrap();
    let distance =
        |row: &Vec<BigInt>| centre.iter().zip(row).map(|(c, x)| (x - c) * (x - c)).sum::<BigInt>();
    rows.iter().map(|row| distance(row) <= radius * radius).collect()
}

fn attained_by(points: &PointSet, witness: &Witness) -> Vec<bool> {
    let ball = witness.ball.as_ref().unwrap();
    let inside = match &witness.integers {
        None => held(points, &ball.centre, ball.radius),
        Some(integers) => {
            let (rows, unit) = lifted_rows(points, &[1.0]);
            let all = number::integers(&Vec::from_iter(
                integers.iter().map(|text| Number::integer(text)),
            ));
            let [normal @ .., leading, offset] = all.as_slice() else { panic!() };
            assert!(*leading > 0.into());
            let linear =
                |row: &[BigInt]| normal.iter().zip(row).map(|(a, x)| a * x).sum::<BigInt>();
            let holds = |row: &Vec<BigInt>| {
                linear(row) * &unit[0] + leading * &row[normal.len()]
                    <= offset * &unit[0] * &unit[0]
            };
            rows.iter().map(holds).collect()
        }
    };
    inside.into_iter().map(|flag| flag != ball.outside).collect()
}

/// The degenerate sets that can be lifted, which nearly all can.
fn liftable(n: usize, d: usize) -> Vec<(String, PointSet, PointSet)> {
    let all = cases::all(n, d, 1).filter_map(|(name, points)| match points.lifted() {
        Ok(lifted) => Some((name, points, lifted)),
        Err(error) => {
            assert!(
                name.starts_with("MixedScales") && error.to_string().contains("10³⁰⁰"),
                "{name}: {error}"
            );
            None
        }
    });
    all.collect()
}

#[test]
fn every_counter_agrees_with_exact_distances() {
    let rng = &mut cases::rng(1);
    for (name, points, lifted) in
        [(300, 2), (40, 3), (20, 7)].into_iter().flat_map(|(n, d)| liftable(n, d))
    {
        let algorithms = CountingAlgorithm::all()
            .iter()
            .filter(|it| it.dimensions().contains(&lifted.dimension()));
        let counters =
            Vec::from_iter(algorithms.map(|it| RangeCounter::new(lifted.clone(), it, 1).unwrap()));
        for round in 0..8 {
            // The second point is on the rim, or within rounding of it.
            let [centre, other] =
                [(); 2].map(|()| points.get(rng.random_range(0..points.len())).unwrap());
            let distance =
                centre.iter().zip(other).fold(0.0, |length, (c, x)| libm::hypot(length, x - c));
            let radius = [distance, 0.0, (other[0] - centre[0]).abs(), distance / 2.0][round % 4]
                .min(f64::MAX);
            let inside = held(&points, centre, radius);
            let expected = Vec::from_iter((0..points.len()).filter(|&at| inside[at]));
            let ball = Ball::new(centre.to_vec(), radius).unwrap();
            for counter in &counters {
                assert_eq!(counter.report_in_ball(&ball).unwrap(), expected, "{name}: {ball:?}");
                assert_eq!(
                    counter.count_in_ball(&ball).unwrap(),
                    expected.len(),
                    "{name}: {ball:?}"
                );
            }
        }
    }
}

#[test]
fn a_point_on_the_rim_counts_at_any_distance_from_the_origin() {
    for offset in [0.0, 1e3, 5e6, 1e9, 1e13] {
        let tenths = |steps: i32| (10.0 * offset + f64::from(steps)) / 10.0;
        let grid = (-20..=20).flat_map(|x| (-20..=20).flat_map(move |y| [tenths(x), tenths(y)]));
        let lifted = PointSet::new(2, grid.collect()).unwrap().lifted().unwrap();
        let counter = RangeCounter::new(lifted, CountingAlgorithm::TUNED, 1).unwrap();
        let count = |radius: f64| {
            counter.count_in_ball(&Ball::new(vec![tenths(3), tenths(-1)], radius).unwrap()).unwrap()
        };
        // Gauss's circle problem, for the radii 5 and 13. Each has 12 points on its rim.
        assert_eq!(
            [0.5, 0.5_f64.next_down(), 1.3, 1.3_f64.next_down()].map(count),
            [81, 69, 529, 517],
            "{offset}"
        );
    }
}

#[test]
fn the_referee_finds_the_worst_sphere_and_its_witness_is_a_ball() {
    let mut outsides = 0;
    for (name, points, lifted) in [(9, 2), (7, 3)].into_iter().flat_map(|(n, d)| liftable(n, d)) {
        let (n, subsets) = (points.len(), oracle::separable_among(&lifted_rows(&points, &[]).0));
        let classes = Partition::from_labels(&Vec::from_iter((0..n).map(|at| at / 2)));
        let colors = Coloring::new((0..n).map(|at| [1, -1][at % 2]).collect()).unwrap();
        let sample = Sample::new(vec![0, 3, 4]).unwrap();
        let sum = |subset: &[bool]| {
            (0..n)
                .filter(|&at| subset[at])
                .map(|at| f64::from(colors.colors()[at]))
                .sum::<f64>()
                .abs()
        };
        let error = |subset: &[bool]| {
            let (x, drawn) = (
                oracle::size(subset) as f64 / n as f64,
                sample.indices().iter().filter(|&&at| subset[at]),
            );
            (x - drawn.count() as f64 / 3.0).abs() / x.max(0.25)
        };
        let check =
            |figure: f64, is_exact: bool, witness: &Witness, score: &dyn Fn(&[bool]) -> f64| {
                let worst = subsets.iter().map(|subset| score(subset)).fold(0.0, f64::max);
                assert!(
                    (score(&attained_by(&points, witness)) - figure).abs() < 1e-12,
                    "{name}: {witness:?}"
                );
                assert!(figure < worst + 1e-12 && (!is_exact || figure > worst - 1e-12), "{name}");
            };
        for sweep_steps in [1e9, 0.0] {
            let mut referee = Referee::default();
            (referee.sweep_steps, referee.effort, referee.proof_steps) = (sweep_steps, 0.02, 1e6);
            let found = referee.classes(&lifted, &classes).unwrap();
            assert!(
                (found.exact || sweep_steps == 0.0)
                    && !found.witness.ball.as_ref().unwrap().outside,
                "{name}"
            );
            check(found.lower as f64, found.exact, &found.witness, &|it| {
                oracle::crossing(&classes.classes(), it) as f64
            });
            let found = referee.colors(&lifted, &colors).unwrap();
            check(found.lower as f64, found.exact, &found.witness, &sum);
            let found = referee.sample(&lifted, &sample, Criterion::Relative { p: 0.25 }).unwrap();
            check(found.lower, found.exact, &found.witness, &error);
            outsides += usize::from(found.witness.ball.unwrap().outside);
        }
    }
    assert!(outsides > 0);
}

#[test]
fn classes_for_balls_beat_those_for_halfplanes_and_heuristics_see_the_points_as_they_were() {
    let points = oracle::generate("cube", 1024, 2, 1);
    let (lifted, mut referee) = (points.lifted().unwrap(), Referee::default());
    (referee.sweep_steps, referee.proof_steps) = (0.0, 0.0);
    let classes = |points, algorithm| partition(points, 8, algorithm, 1).unwrap();
    let crossing =
        |points, algorithm| referee.classes(&lifted, &classes(points, algorithm)).unwrap().lower;
    let tuned = crossing(&lifted, PartitionAlgorithm::TUNED);
    assert!(
        5 * tuned
            < 4 * crossing(&points, PartitionAlgorithm::TUNED)
                .min(crossing(&points, PartitionAlgorithm::KD))
    );
    assert_eq!(classes(&lifted, PartitionAlgorithm::KD), classes(&points, PartitionAlgorithm::KD));
    let edges = |points| {
        let tree = spanning_tree(points, TreeAlgorithm::MST, 1).unwrap();
        std::collections::BTreeSet::from_iter(
            tree.pairs().iter().map(|&[u, v]| [u.min(v), u.max(v)]),
        )
    };
    assert_eq!(edges(&lifted), edges(&points));
}
