//! The partitions that any method has to beat.

use rand::seq::SliceRandom;

use super::PartitionAlgorithm;
use crate::geometry::PointSet;
use crate::geometry::linear::extent;
use crate::structure::Partition;

pub(super) const KD: PartitionAlgorithm = PartitionAlgorithm::baseline(
    "kd",
    "the leaves of a kd-tree that halves the widest coordinate",
    |points, k, _| {
        let mut classes = Vec::new();
        halve(points, &mut points.indices(), points.len() / k, &mut classes);
        Ok(Partition::from_classes(&classes, None))
    },
);

pub(super) const RANDOM: PartitionAlgorithm =
    PartitionAlgorithm::baseline("random", "classes drawn at random", |points, k, rng| {
        let mut labels: Vec<usize> = (0..points.len()).map(|at| at % (points.len() / k)).collect();
        labels.shuffle(rng);
        Ok(Partition::from_labels(&labels))
    });

fn halve(points: &PointSet, members: &mut [usize], count: usize, classes: &mut Vec<Vec<usize>>) {
    if count == 1 {
        return classes.push(members.to_vec());
    }
    let width = |axis: usize| {
        // Halved, so that the difference cannot overflow.
        let (low, high) = extent(members.iter().map(|&member| points.given(member)[axis] / 2.0));
        (axis, high - low)
    };
    let widest = (0..points.dimension()).map(width).max_by(|a, b| a.1.total_cmp(&b.1));
    let axis = widest.map_or(0, |widest| widest.0);
    let middle = (members.len() as u64 * (count / 2) as u64 / count as u64) as usize;
    members.select_nth_unstable_by(middle, |&a, &b| {
        points.given(a)[axis].total_cmp(&points.given(b)[axis]).then(a.cmp(&b))
    });
    let (low, high) = members.split_at_mut(middle);
    halve(points, low, count / 2, classes);
    halve(points, high, count - count / 2, classes);
}
