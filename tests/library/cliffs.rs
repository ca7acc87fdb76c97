//! The short cuts that keep awkward inputs quick change no answer.

use kshallow::construct::{CountingAlgorithm, PartitionAlgorithm, RangeCounter, partition};
use kshallow::geometry::{Hyperplane, PointSet, depths, depths_of, hull_vertices};
use kshallow::measure::Referee;
use kshallow::structure::{Coloring, Partition};
use rand::RngExt;

use crate::counting::assert_exact;
use crate::oracle::{self, cases, generate};

/// Rows that sum to 1 but for rounding, and two clusters far apart on a diagonal.
fn thin_sets(n: usize, d: usize, seed: u64) -> [PointSet; 2] {
    let rng = &mut cases::rng(seed);
    let rows = Vec::from_iter((0..n).map(|_| Vec::from_iter((0..d).map(|_| rng.random::<f64>()))));
    let shares = rows.iter().flat_map(|row| row.iter().map(|x| x / row.iter().sum::<f64>()));
    let apart = rows
        .iter()
        .zip([0.0, 1e4].iter().cycle())
        .flat_map(|(row, by)| row.iter().map(move |x| x + by));
    [shares.collect(), apart.collect()].map(|values| PointSet::new(d, values).unwrap())
}

#[test]
fn sets_that_are_thin_along_a_diagonal_agree_with_the_oracle() {
    for (n, d, seed) in [(24, 2, 1), (24, 2, 2), (18, 3, 3)] {
        for points in thin_sets(n, d, seed) {
            assert_eq!(depths(&points).unwrap(), oracle::depths(&points));
            let colors = Vec::from_iter((0..n).map(|point| if point % 3 == 0 { 1_i8 } else { -1 }));
            let sum = |inside: &Vec<bool>| {
                colors.iter().zip(inside).filter(|it| *it.1).map(|it| i32::from(*it.0)).sum::<i32>()
            };
            let worst = oracle::separable_subsets(&points)
                .iter()
                .map(|it| sum(it).unsigned_abs() as usize)
                .max();
            let found =
                Referee::default().colors(&points, &Coloring::new(colors).unwrap()).unwrap();
            assert_eq!(Some(found.lower), worst);
        }
    }
    for d in [2, 3, 5] {
        for points in thin_sets(40, d, 4) {
            assert_eq!(hull_vertices(&points), oracle::hull_vertices(&points));
        }
    }
}

#[test]
fn a_point_with_many_copies_is_counted_exactly_and_tested_once() {
    let cube = generate("cube", 3000, 3, 1);
    for every in [1, 2, 5] {
        let row = |(at, point): (usize, &[f64])| {
            if at % every == 0 { vec![(at / 1500) as f64; 3] } else { point.to_vec() }
        };
        let points = PointSet::new(3, cube.iter().enumerate().flat_map(row).collect()).unwrap();
        assert_exact("copies", points.clone(), &["tuned", "kd", "paper"], 24);
        let counter = RangeCounter::new(points, CountingAlgorithm::TUNED, 1).unwrap();
        let through_both = Hyperplane::new(vec![1.0, -1.0, 0.0], 0.0).unwrap();
        assert!(
            counter.count_with_cost(&through_both).unwrap().operations < 3000 - 3000 / every + 10
        );
    }
}

fn searcher(effort: f64) -> Referee {
    let mut referee = Referee::default();
    (referee.sweep_steps, referee.proof_steps, referee.effort, referee.profile) =
        (0.0, 0.0, effort, false);
    referee
}

/// A bisection with too little regard for the planes along the sheets is crossed twice as often as a cube's.
#[test]
fn a_low_effort_sees_thin_sheets() {
    let referee = searcher(0.05);
    let tuned = PartitionAlgorithm::TUNED.with_effort(0.02).unwrap();
    let crossing = |family: &str, seed: u64| {
        let points = generate(family, 30_000, 3, 5);
        referee.classes(&points, &partition(&points, 8, &tuned, seed).unwrap()).unwrap().lower
    };
    let (sheets, cube) = ([1, 2, 3].map(|seed| crossing("sheets", seed)), crossing("cube", 1));
    assert!(sheets.iter().all(|&sheets| 4 * sheets < 7 * cube), "{sheets:?}, {cube}");
}

/// With this seed, the few random planes that so many points afford do not tell the structures apart. Chosen by those
/// alone, the result is crossed 1,167 times.
#[test]
fn a_low_effort_chooses_by_the_planes_along_thin_sheets() {
    let (points, tuned) =
        (generate("sheets", 200_000, 3, 12), PartitionAlgorithm::TUNED.with_effort(0.05).unwrap());
    let classes = partition(&points, 16, &tuned, 6).unwrap();
    let crossing = searcher(0.02).classes(&points, &classes).unwrap().lower;
    assert!((600..1050).contains(&crossing), "{crossing}");
}

/// A third of the way to a point, the query is in line with it and with the copies but for rounding.
#[test]
fn copies_that_are_nearly_in_line_with_other_points_keep_their_depths() {
    for seed in 1..6 {
        let cube = generate("cube", 12, 2, seed);
        let row = |(at, point): (usize, &[f64])| [point[0], point[1]].map(|x| x * (at % 2) as f64);
        let rows = Vec::from_iter(cube.iter().enumerate().map(row));
        let queries = Vec::from_iter(rows.iter().map(|row| row.map(|x| x / 3.0)));
        let set = |rows: &[[f64; 2]]| PointSet::from_rows(rows).unwrap();
        let depth =
            |query: &[f64; 2]| oracle::depths(&set(&[&[*query], &rows[..]].concat()))[0] - 1;
        assert_eq!(
            depths_of(&set(&rows), &set(&queries)).unwrap(),
            Vec::from_iter(queries.iter().map(depth))
        );
        let all = set(&[rows, queries].concat());
        assert_eq!(depths(&all).unwrap(), oracle::depths(&all));
    }
}

/// Each pair lies across the line y = 10⁻⁶ x, at some scale, so that line crosses them all.
#[test]
fn the_search_of_a_large_set_with_many_scales_finds_a_planted_line() {
    let (rng, pairs) = (&mut cases::rng(1), 10_500);
    let pair = |_| {
        let x = 10_f64.powf(rng.random_range(-6.0..6.0));
        [x, 1e-6 * x * rng.random_range(0.5..0.99), x, 1e-6 * x * rng.random_range(1.01..2.0)]
    };
    let points = PointSet::new(2, (0..pairs).flat_map(pair).collect()).unwrap();
    let classes = Partition::from_labels(&Vec::from_iter((0..2 * pairs).map(|at| at / 2)));
    let referee = searcher(0.1);

    assert_eq!(referee.classes(&points, &classes).unwrap().lower, pairs);
}

/// Tight clusters, or points close to three lines.
fn clustered(n: usize, d: usize, spread: f64, is_stretched: bool) -> PointSet {
    let cube = generate("cube", n + 6, d, 7);
    let rows = Vec::from_iter(cube.iter());
    let (count, rows) = (if is_stretched { 3 } else { 6 }, &rows);
    let coordinate = |at: usize, axis: usize| {
        let along = if is_stretched { rows[at][0] * rows[n + 3 + at % 3][axis] } else { 0.0 };
        rows[n + at % count][axis] + along + spread * rows[at][axis]
    };
    PointSet::new(d, (0..n * d).map(|at| coordinate(at / d, at % d)).collect()).unwrap()
}

#[test]
fn clusters_in_many_dimensions_agree_with_the_oracle() {
    for (spread, is_stretched) in
        [1e-3, 1e-7, 1e-13].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let points = clustered(12, 5, spread, is_stretched);
        assert_eq!(depths(&points).unwrap(), oracle::depths(&points), "{spread}");
        let points = clustered(36, 5, spread, is_stretched);
        assert_eq!(hull_vertices(&points), oracle::hull_vertices(&points), "{spread}");
        // With so many points the sweeps start at a narrow tolerance. The hull is found without them.
        let points = clustered(96, 4, spread, is_stretched);
        let depths = depths(&points).unwrap();
        assert_eq!(
            hull_vertices(&points),
            Vec::from_iter((0..96).filter(|&at| depths[at] == 1)),
            "{spread}"
        );
    }
}
