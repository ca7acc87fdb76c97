//! Range counting.

use kshallow::Result;
use kshallow::construct::{Counted, CountingAlgorithm, RangeCounter};
use kshallow::geometry::{QueryRange, RangeShape};
use pyo3::prelude::*;

use crate::arrays::{Integers, Table, integers};
use crate::errors::refusal;
use crate::file::File;
use crate::space::Space;
use crate::threads::{Caller, unwatched, watched};

/// Starting threads would take longer than answering so few queries.
const MAX_SERIAL_QUERIES: usize = 8;

#[pyclass(frozen, module = "kshallow._native")]
pub struct Counter {
    counter: RangeCounter,
    dimension: usize,
    shape: RangeShape,
}

#[derive(FromPyObject)]
enum Queries {
    Array(Table),
    File(File),
}

#[pymethods]
impl Counter {
    #[new]
    fn new(py: Python, space: &Space, algorithm: &str, seed: u64) -> PyResult<Self> {
        watched(py, |_| {
            let (points, algorithm) = (space.points()?, CountingAlgorithm::named(algorithm)?);
            let counter = RangeCounter::new(points.clone(), algorithm, seed)?;
            Ok(Self { counter, dimension: points.unlifted().dimension(), shape: points.shape() })
        })
    }

    #[getter]
    fn bytes(&self) -> usize {
        self.counter.bytes()
    }

    /// The count and the operations of each query in turn.
    fn count<'py>(
        &self,
        py: Python<'py>,
        queries: Queries,
        axes: Vec<String>,
    ) -> PyResult<Integers<'py>> {
        let answers: Vec<Counted> = match &queries {
            Queries::Array(table) if table.row_count() <= MAX_SERIAL_QUERIES => {
                unwatched(py, || {
                    self.ranges(table)?.iter().map(|it| self.counter.count_one(it)).collect()
                })?
            }
            _ => watched(py, |caller| {
                self.counter.count_all(&self.ranges_of(caller, &queries, axes)?)
            })?,
        };
        Ok(integers(py, &Vec::from_iter(answers.iter().flat_map(|it| [it.count, it.operations]))))
    }

    /// The points in the range of a table with one row.
    fn report<'py>(
        &self,
        py: Python<'py>,
        query: Queries,
        axes: Vec<String>,
    ) -> PyResult<Integers<'py>> {
        let report = |ranges: Vec<QueryRange>| match &ranges[..] {
            [QueryRange::Halfspace(halfspace)] => self.counter.report(halfspace),
            [QueryRange::Ball(ball)] => self.counter.report_in_ball(ball),
            all => Err(refusal(format!("`report` takes one query, not {}", all.len()))),
        };
        let inside = match &query {
            Queries::Array(table) => unwatched(py, || report(self.ranges(table)?))?,
            Queries::File(_) => {
                watched(py, |caller| report(self.ranges_of(caller, &query, axes)?))?
            }
        };
        Ok(integers(py, &inside))
    }
}

impl Counter {
    /// `axes` are the names of the points' coordinates.
    fn ranges_of(
        &self,
        caller: &Caller,
        queries: &Queries,
        axes: Vec<String>,
    ) -> Result<Vec<QueryRange>> {
        match queries {
            Queries::Array(table) => self.ranges(table),
            Queries::File(file) => file.read(caller, |from, path| {
                from.axes = axes;
                from.queries_of_shape(path, self.dimension, self.shape)
            }),
        }
    }

    fn ranges(&self, table: &Table) -> Result<Vec<QueryRange>> {
        let (found, d) = (table.0, self.dimension);
        if found != d + 1 {
            return Err(refusal(format!(
                "{found} numbers, but a query on points in dimension {d} has {}: {}",
                d + 1,
                self.shape.layout()
            )));
        }
        table.queries("queries", self.shape)
    }
}
