//! One task on one input with one seed.

use std::sync::Arc;
use std::time::Instant;

use super::outside::Outsider;
use super::tasks::Task;
use crate::error::{Error, Result};
use crate::families::{Family, Parameters};
use crate::geometry::{PointSet, Shallowness, shallowness};
use crate::random;
use crate::rows::{Evidence, Key, Measurement, Record};

#[derive(Clone, Debug)]
pub(super) struct Job {
    pub key: Key,
    pub task: &'static Task,
    /// The points of the file that stands for a family.
    pub file: Option<Arc<PointSet>>,
    pub claims: Vec<String>,
    /// The algorithm, unless it is one of ours.
    pub outsider: Option<Outsider>,
}

impl Job {
    pub fn run(&self) -> Result<Record> {
        let mut measurements = Vec::new();
        let (outcome, seconds) = timed("job-seconds", || (self.task.run)(self, &mut measurements));
        outcome?;
        measurements.push(seconds);
        Ok(Record { key: self.key.clone(), claims: self.claims.clone(), measurements })
    }

    /// One of the task's options.
    pub fn option(&self, name: &str) -> Result<f64> {
        self.key
            .options
            .get(name)
            .ok_or_else(|| Error::Argument(format!("the option `{name}` is missing")))
    }

    pub fn whole_option(&self, name: &str) -> Result<usize> {
        let value = self.option(name)?;
        match value >= 0.0 && value.fract() == 0.0 {
            true => Ok(value as usize),
            false => Err(Error::Argument(format!("`{name}` takes whole numbers, not {value}"))),
        }
    }

    /// Whether [`Self::points`] can make the points.
    pub fn check_points(&self) -> Result<()> {
        match &self.file {
            Some(points) if self.key.n > points.len() => {
                let Key { family, n, .. } = &self.key;
                Err(Error::Argument(format!("{family} has {} points, not {n}", points.len())))
            }
            Some(_) => Ok(()),
            None => Family::named(&self.key.family)?.check(&self.parameters()?),
        }
    }

    /// The family's points, or n of the file's. Records whether they are proved k-shallow.
    pub fn points(&self, measured: &mut Vec<Measurement>) -> Result<PointSet> {
        let &Key { n, k, seed, .. } = &self.key;
        let (points, is_shallow) = match &self.file {
            Some(all) => {
                let mut chosen =
                    random::distinct(all.len(), n, &mut random::substream(seed, "file", n));
                chosen.sort_unstable();
                let points = all.select(&chosen);
                let is_shallow = shallowness(&points, k) == Shallowness::Shallow;
                (points, is_shallow)
            }
            None => {
                let generated =
                    Family::named(&self.key.family)?.generate(&self.parameters()?, seed)?;
                (generated.points, generated.max_depth.is_some_and(|depth| depth <= k))
            }
        };
        measured.push(Measurement::exact("shallow", f64::from(is_shallow)));
        Ok(points)
    }

    fn parameters(&self) -> Result<Parameters> {
        let mut parameters =
            Parameters { k: self.key.k, ..Parameters::new(self.key.n, self.key.d) };
        if self.key.options.get("c").is_some() {
            parameters.c = self.whole_option("c")?;
        }
        Ok(parameters)
    }
}

/// Does the work, and measures its wall time.
pub(super) fn timed<T>(metric: &str, work: impl FnOnce() -> T) -> (T, Measurement) {
    let start = Instant::now();
    let outcome = work();
    let seconds = start.elapsed().as_micros() as f64 / 1e6;
    (outcome, Measurement::new(metric, seconds, Evidence::Timing))
}
