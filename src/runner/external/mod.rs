//! Other people's algorithms and generators: external programs, and Rust code behind [`Builder`].

mod builder;
mod files;
mod process;
mod program;

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use self::builder::{BuildResult, Builder};
pub(super) use self::program::{Program, points_text};
use super::fingerprint;
use crate::construct::{PartitionAlgorithm, TreeAlgorithm};
use crate::error::{Error, Result};
use crate::geometry::{PointSet, QueryRange, RangeShape};
use crate::rows::{Fingerprint, Key};
use crate::structure::{Goal, RangeSpace, Structure};

#[derive(Clone)]
pub(super) enum UserAlgorithm {
    Program(Arc<Program>),
    Rust(Arc<dyn Builder>),
}

impl UserAlgorithm {
    pub fn name(&self) -> &str {
        match self {
            Self::Program(program) => &program.name,
            Self::Rust(builder) => builder.name(),
        }
    }

    /// What a run's folder records of it, to notice a change.
    pub fn version(&self) -> Fingerprint {
        match self {
            Self::Program(program) => program.version(),
            Self::Rust(builder) => {
                Fingerprint::new(builder.version().as_deref().map(fingerprint::of_text))
            }
        }
    }

    /// Whether its fingerprint changes whenever its results may.
    pub fn is_versioned(&self) -> bool {
        match self {
            Self::Program(program) => program.names_all_files,
            Self::Rust(builder) => builder.version().is_some(),
        }
    }

    pub fn build(&self, key: &Key, space: RangeSpace, goal: Goal) -> Result<Structure> {
        match self {
            Self::Program(program) => program.build(key, space, goal.kind()),
            Self::Rust(builder) => builder.build(space, goal, key.seed).map_err(Error::argument),
        }
    }

    /// Refuses a program that could not be asked to count.
    pub fn check_counting(&self) -> Result<()> {
        if let Self::Program(program) = self { program.check_counting() } else { Ok(()) }
    }

    /// The count for each query, and the time of the whole call.
    pub fn count(
        &self,
        key: &Key,
        points: &PointSet,
        queries: &[&QueryRange],
    ) -> Result<(Vec<usize>, Duration)> {
        let builder = match self {
            Self::Program(program) => return program.count_file(key, points, queries),
            Self::Rust(builder) => builder,
        };
        let all = || queries.iter().copied().cloned();
        let halfspaces = Vec::from_iter(all().filter_map(QueryRange::into_halfspace));
        let (balls, start) =
            (Vec::from_iter(all().filter_map(QueryRange::into_ball)), Instant::now());
        let counts = match key.shape() {
            RangeShape::Halfspace => builder.count(points, &halfspaces, key.seed),
            RangeShape::Ball => builder.count_in_balls(points, &balls, key.seed),
        };
        match counts.map_err(Error::argument)? {
            counts if counts.len() == queries.len() => Ok((counts, start.elapsed())),
            counts => Err(Error::argument(format!(
                "{} counts for {} queries",
                counts.len(),
                queries.len()
            ))),
        }
    }

    /// Joins the others, under a name that no row could take for another algorithm's.
    pub fn join(self, others: &mut Vec<Self>) -> Result<()> {
        let name = self.name();
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err(Error::argument("an algorithm's name is one line of text"));
        }
        if PartitionAlgorithm::named(name).is_ok()
            || TreeAlgorithm::named(name).is_ok()
            || others.iter().any(|other| other.name() == name)
        {
            return Err(Error::argument(format!("there is already an algorithm `{name}`")));
        }
        others.push(self);
        Ok(())
    }
}

impl fmt::Debug for UserAlgorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("UserAlgorithm").field(&self.name()).finish()
    }
}
