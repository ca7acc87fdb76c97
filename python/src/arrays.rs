//! Numbers on their way in and out. Arrays are flat, and are copied while the GIL is held.

use kshallow::Result;
use kshallow::geometry::{Hyperplane, PointSet, QueryRange, RangeShape};
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::errors::refusal;

pub type Integers<'py> = Bound<'py, PyArray1<i64>>;

pub type Floats<'py> = Bound<'py, PyArray1<f64>>;

pub fn copied<T: Element + Copy>(array: &Bound<PyAny>) -> PyResult<Vec<T>> {
    Ok(array.extract::<PyReadonlyArray1<T>>()?.as_array().to_vec())
}

/// Indices and counts are signed in NumPy, where a difference of unsigned ones would wrap around.
pub fn integers<'py>(py: Python<'py>, values: &[usize]) -> Integers<'py> {
    values.iter().map(|&value| value as i64).collect::<Vec<_>>().into_pyarray(py)
}

/// The width of some rows, and their numbers.
#[derive(FromPyObject)]
pub struct Table(pub usize, Numbers);

#[derive(FromPyObject)]
enum Numbers {
    Doubles(#[pyo3(from_py_with = copied)] Vec<f64>),
    /// All the numbers come as texts if doubles would lose a digit of one.
    Decimals(Vec<String>),
}

impl Table {
    pub fn row_count(&self) -> usize {
        let count = match &self.1 {
            Numbers::Doubles(values) => values.len(),
            Numbers::Decimals(texts) => texts.len(),
        };
        count.checked_div(self.0).unwrap_or(0)
    }

    pub fn into_points(self) -> Result<PointSet> {
        match self.1 {
            Numbers::Doubles(values) => PointSet::new(self.0, values),
            Numbers::Decimals(texts) => PointSet::from_decimals(self.0, &texts),
        }
    }

    /// Each row is a normal and then an offset. `name` is the argument that held them.
    pub fn hyperplanes(&self, name: &str) -> Result<Vec<Hyperplane>> {
        let all = self.queries(name, RangeShape::Halfspace)?;
        Ok(all.into_iter().filter_map(QueryRange::into_halfspace).collect())
    }

    pub fn queries(&self, name: &str, shape: RangeShape) -> Result<Vec<QueryRange>> {
        let query = |row: usize| {
            let places = row * self.0..(row + 1) * self.0;
            let found = match &self.1 {
                Numbers::Doubles(all) => QueryRange::new(shape, &all[places]),
                Numbers::Decimals(all) => QueryRange::from_decimals(shape, &all[places]),
            };
            found.map_err(|cause| refusal(format!("{name}[{row}]: {cause}")))
        };
        (0..self.row_count()).map(query).collect()
    }
}
