//! What a job can do. A new task is one file here and one line in the table.

mod binomial_tail;
mod counting;
mod cutting;
mod excess;
mod hull_sample;
mod partition;
mod picture;
pub(super) mod refereeing;
mod sampling;
mod simplicial;
pub(super) mod tree;

use super::job::Job;
use crate::error::{Result, lookup};
use crate::rows::Measurement;

#[derive(Debug)]
pub(super) struct Task {
    pub name: &'static str,
    pub default_algorithm: &'static str,
    /// Its own keys in a grid, with their defaults.
    pub options: &'static [(&'static str, f64)],
    /// Refuses a job that cannot run, without doing the work.
    pub check: fn(&Job) -> Result<()>,
    /// Does the work, and adds at least one measurement that is not a timing.
    pub run: fn(&Job, &mut Vec<Measurement>) -> Result<()>,
}

static TASKS: &[Task] = &[
    // Sections 1 and 2
    sampling::SAMPLE,
    sampling::NET,
    binomial_tail::BINOMIAL_TAIL,
    hull_sample::HULL_SAMPLE,
    // Section 3
    cutting::CUTTING,
    cutting::ZONE,
    cutting::CUTTING_PICTURE,
    excess::EXCESS,
    // Section 4
    partition::PARTITION,
    simplicial::TRACE,
    simplicial::SHALLOW_CROSSING,
    picture::PICTURE,
    // Section 5.1
    tree::TREE,
    tree::MATCHING,
    tree::COLORING,
    tree::APPROXIMATION,
    // Section 5.2
    counting::COUNT,
    counting::LAYERS,
];

impl Task {
    pub fn all() -> &'static [Self] {
        TASKS
    }

    pub fn named(name: &str) -> Result<&'static Self> {
        lookup("task", name, TASKS, |task| task.name)
    }

    pub fn option_names(&self) -> impl Iterator<Item = &'static str> {
        self.options.iter().map(|option| option.0)
    }
}
