//! Hunts on a `Builder`, and the faults that hunts have found in our own algorithms.

use std::sync::Arc;

use kshallow::construct::{
    PartitionAlgorithm, TreeAlgorithm, coloring, matching, partition, spanning_tree,
};
use kshallow::families::{Parameters, Recipe};
use kshallow::geometry::{Hyperplane, PointSet};
use kshallow::measure::Referee;
use kshallow::runner::{BuildResult, Builder, Hunt};
use kshallow::structure::Partition;

/// It is `chan`, unless all points lie to the right of a line or above one. Its counter rounds to single precision.
struct Fragile;

impl Builder for Fragile {
    fn name(&self) -> &str {
        "fragile"
    }

    fn partition(&self, points: &PointSet, k: usize, seed: u64) -> BuildResult<Partition> {
        let lowest = |axis: usize| points.iter().map(|x| x[axis]).fold(f64::MAX, f64::min);
        assert!(lowest(1) < 0.1, "a set above the line");
        let algorithm =
            if lowest(0) > 0.1 { PartitionAlgorithm::RANDOM } else { PartitionAlgorithm::CHAN };
        Ok(partition(points, k, algorithm, seed)?)
    }

    fn count(&self, points: &PointSet, queries: &[Hyperplane], _: u64) -> BuildResult<Vec<usize>> {
        let height = |query: &Hyperplane, x: &[f64]| {
            query.normal().iter().zip(x).map(|(a, x)| (a * x) as f32).sum::<f32>()
        };
        let count = |query: &Hyperplane| {
            points.iter().filter(|x| height(query, x) <= query.offset() as f32).count()
        };
        Ok(queries.iter().map(count).collect())
    }
}

#[test]
fn a_hunt_finds_the_weakness_that_was_planted_in_a_builder() {
    let folder = tempfile::tempdir().unwrap();
    let mut hunt = Hunt::new("partition", "fragile");
    (hunt.d, hunt.n, hunt.trials) = (2, Some(64), Some(800));
    hunt.builders.push(Arc::new(Fragile));
    // A search may settle on a lesser weakness of `chan` instead, so no one seed decides.
    let mut found = Vec::new();
    for seed in 1..=6 {
        hunt.seed = seed;
        let hunted = hunt.run(&folder.path().join(format!("r{seed}.toml")), |_| ()).unwrap();
        let figure = hunted.scores[0].figure.estimate;
        println!("seed {seed}: {figure}");
        found.extend((hunted.beats_stock && figure > 200.0).then_some(hunted));
    }
    assert!(found.len() >= 3);
    let hunted = &found[0];
    let [failure] = hunted.failures.as_slice() else { panic!("{:?}", hunted.failures) };
    assert_eq!(failure.cause, "panicked: a set above the line");
    let text = std::fs::read_to_string(failure.recipe.as_ref().unwrap()).unwrap();
    assert!(text.matches("[[part]]").count() == 1 && text.contains("centre"), "{text}");

    (hunt.task, hunt.trials) = ("count".to_owned(), Some(16));
    let hunted = hunt.run(&folder.path().join("counter.toml"), |_| ()).unwrap();
    assert!(hunted.recipe.is_none() && hunted.failures[0].cause.contains("points, not"));
}

fn drawn(text: &str, n: usize) -> PointSet {
    Recipe::parse("hunted", text).unwrap().generate(&Parameters::new(n, 3), 5).unwrap().points
}

/// On a cube of 1,024 points the four partitions are crossed 39 to 65 times. Without pieces, all had about 230 on the flat sets.
#[test]
fn parts_too_thin_for_floating_point_are_built_on_as_well_as_a_cube() {
    let mut referee = Referee::default();
    (referee.sweep_steps, referee.effort, referee.proof_steps, referee.profile) =
        (0.0, 0.3, 0.0, false);
    for text in [
        include_str!("../../recipes/hunted/flat.toml"),
        include_str!("../../recipes/hunted/ribbon.toml"),
        include_str!("../../recipes/hunted/masked.toml"),
        include_str!("../../recipes/hunted/wedge.toml"),
        "rotate = true\npart = [{ width = [1, 0, 0] }]",
    ] {
        let points = drawn(text, 1023);
        for (name, most) in [("tuned", 50), ("paper", 110), ("matousek", 110), ("chan", 110)] {
            let classes =
                partition(&points, 4, PartitionAlgorithm::named(name).unwrap(), 1).unwrap();
            assert!(
                classes.class_count() == 255 && classes.classes().iter().all(|it| it.len() >= 4)
            );
            assert_eq!(classes.simplices().is_some(), name == "paper" || name == "matousek");
            let crossing = referee.classes(&points, &classes).unwrap().lower;
            assert!(crossing <= most, "{name}: {crossing} on {text}");
        }
        let tree = spanning_tree(&points, TreeAlgorithm::WELZL, 1).unwrap();
        let pairs = matching(&points, TreeAlgorithm::TUNED, 1).unwrap();
        assert_eq!((tree.pairs().len(), pairs.pairs().len()), (1022, 511));
        let [of_tree, of_pairs] =
            [tree, pairs].map(|it| referee.edges(&points, &it).unwrap().lower);
        assert!(of_tree <= 110 && of_pairs <= 50, "{of_tree}, {of_pairs} on {text}");
    }
}

#[test]
fn a_set_in_several_pieces_gets_valid_structures_of_every_kind() {
    let sheet =
        |at: usize| format!("{{ width = [1, 1, 0], centre = [0, 0, {at}], share = {} }}", 3 - at);
    let text = format!("rotate = true\npart = [{}]", [0, 1, 2].map(sheet).join(", "));
    for n in [17, 101, 301] {
        let points = drawn(&text, n);
        for algorithm in
            [TreeAlgorithm::TUNED.with_effort(0.05).unwrap(), TreeAlgorithm::PAPER.clone()]
        {
            spanning_tree(&points, &algorithm, 1).unwrap().validate_tree(n).unwrap();
            matching(&points, &algorithm, 1).unwrap().validate_matching(n).unwrap();
            assert_eq!(
                coloring(&points, &algorithm, 1).unwrap().colors().iter().sum::<i8>().abs(),
                1
            );
        }
    }
}
