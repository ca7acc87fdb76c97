//! Straight edges between points: a tree, a path, a matching or any other simple graph.

use std::collections::HashSet;

use crate::error::{Error, Result};

/// Pairs of point indices, without loops or repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edges {
    pairs: Vec<[usize; 2]>,
}

impl Edges {
    /// Refuses an edge from a point to itself, and an edge that is listed twice.
    pub fn new(pairs: Vec<[usize; 2]>) -> Result<Self> {
        let mut seen = HashSet::new();
        for (entry, &[u, v]) in pairs.iter().enumerate() {
            if u == v {
                return Err(fault(entry, [u, v], "joins a point to itself"));
            }
            if !seen.insert((u.min(v), u.max(v))) {
                return Err(fault(entry, [u, v], "is listed twice"));
            }
        }
        Ok(Self { pairs })
    }

    /// The two ends of each edge.
    pub fn pairs(&self) -> &[[usize; 2]] {
        &self.pairs
    }

    /// Checks that every end is one of so many points.
    pub fn validate(&self, point_count: usize) -> Result<()> {
        match self.pairs.iter().position(|&[u, v]| u.max(v) >= point_count) {
            Some(entry) => {
                let cause =
                    format!("is out of range: there are {point_count} points, counted from 0");
                Err(fault(entry, self.pairs[entry], &cause))
            }
            None => Ok(()),
        }
    }
}

fn fault(entry: usize, [u, v]: [usize; 2], cause: &str) -> Error {
    Error::Structure { entry: Some(entry), cause: format!("the edge {u},{v} {cause}") }
}
