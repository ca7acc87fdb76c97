//! A partition of points into classes, perhaps with a simplex around each (section 4).

use crate::error::Result;
use crate::geometry::Simplex;

/// A class for each point. Classes are numbered from 0 and none is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Partition {
    labels: Vec<usize>,
    class_count: usize,
    simplices: Option<Vec<Simplex>>,
}

impl Partition {
    /// Points with equal labels share a class. Classes are numbered in the labels' order.
    pub fn from_labels<L: Ord>(labels: &[L]) -> Self {
        let mut distinct: Vec<&L> = labels.iter().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let rank = |label: &L| distinct.partition_point(|&other| other < label);
        Self {
            labels: labels.iter().map(rank).collect(),
            class_count: distinct.len(),
            simplices: None,
        }
    }

    /// From classes that hold each point once.
    pub(crate) fn from_classes(classes: &[Vec<usize>], simplices: Option<Vec<Simplex>>) -> Self {
        let mut labels = vec![0; classes.iter().map(Vec::len).sum()];
        for (label, class) in classes.iter().enumerate() {
            class.iter().for_each(|&point| labels[point] = label);
        }
        Self { labels, class_count: classes.len(), simplices }
    }

    /// The class of each point.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// The number of classes.
    pub fn class_count(&self) -> usize {
        self.class_count
    }

    /// The points of each class.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let mut classes = vec![Vec::new(); self.class_count];
        self.labels.iter().enumerate().for_each(|(point, &label)| classes[label].push(point));
        classes
    }

    /// For a simplicial partition, each class's simplex, checked exactly to contain it.
    pub fn simplices(&self) -> Option<&[Simplex]> {
        self.simplices.as_deref()
    }

    /// Checks that this is a partition of so many points.
    pub fn validate(&self, point_count: usize) -> Result<()> {
        super::check_one_for_each("labels", self.labels.len(), point_count)
    }
}
