//! What a call works on: points or a set system, from arrays, a file or a generator.

use std::path::PathBuf;
use std::sync::Arc;

use kshallow::geometry::{PointSet, RangeShape};
use kshallow::structure::{RangeSpace, SetSystem};
use kshallow::{Result, commands};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::arrays::{Floats, Integers, Table, copied, integers};
use crate::errors::{as_keywords, exception, refusal};
use crate::file::File;
use crate::threads::watched;

#[pyclass(frozen, module = "kshallow._native")]
pub struct Space(Content);

enum Content {
    /// With the names of their coordinates, if they have any.
    Points(Arc<PointSet>, Vec<String>),
    Ranges(SetSystem),
}

#[pymethods]
impl Space {
    #[staticmethod]
    fn of_points(py: Python, table: Table, are_queries: bool) -> PyResult<Self> {
        watched(py, |caller| {
            let of_queries = |error: kshallow::Error| refusal(format!("in the queries, {error}"));
            let points = table
                .into_points()
                .map_err(|error| if are_queries { of_queries(error) } else { error })?;
            kshallow::io::doubt_of_shape(&points)
                .filter(|_| !are_queries)
                .into_iter()
                .for_each(|text| caller.warn(text));
            Ok(points.into())
        })
    }

    #[staticmethod]
    fn read_points(
        py: Python,
        file: File,
        columns: Vec<String>,
        array: Option<String>,
        format: Option<&str>,
        decimal: Option<&str>,
    ) -> PyResult<Self> {
        watched(py, |caller| {
            file.read(caller, |reader, path| {
                (reader.columns, reader.array) = (columns, array);
                reader.format = format.map(str::parse).transpose()?;
                reader.decimal = decimal.map(str::parse).transpose()?;
                Ok(Self(Content::Points(Arc::new(reader.points(path)?), reader.axes.clone())))
            })
        })
    }

    #[staticmethod]
    fn generate(
        py: Python,
        family: PathBuf,
        n: usize,
        d: Option<usize>,
        k: Option<usize>,
        c: Option<usize>,
        seed: u64,
    ) -> PyResult<Self> {
        watched(py, |caller| {
            let is_recipe = family.extension().is_some_and(|end| end.eq_ignore_ascii_case("toml"));
            let generator = match family.to_str() {
                Some(name) if !is_recipe => commands::Generator::Family(name),
                _ => commands::Generator::Recipe(&family),
            };
            let (generated, warnings) = commands::generate(generator, n, [d, k, c], seed)?;
            warnings.iter().for_each(|text| caller.warn(as_keywords(text)));
            Ok(generated.points.into())
        })
    }

    /// Range i has the `elements` from `bounds[i]` to `bounds[i + 1]`.
    #[staticmethod]
    fn of_ranges(
        py: Python,
        #[pyo3(from_py_with = copied)] elements: Vec<usize>,
        #[pyo3(from_py_with = copied)] bounds: Vec<usize>,
        n: usize,
    ) -> PyResult<Self> {
        let ranges = bounds.windows(2).map(|ends| &elements[ends[0]..ends[1]]);
        let named = |error| match error {
            kshallow::Error::Structure { entry: Some(range), cause, .. } => {
                refusal(format!("ranges[{range}]: {cause}"))
            }
            other => other,
        };
        watched(py, |_| Ok(Self(Content::Ranges(SetSystem::new(n, ranges).map_err(named)?))))
    }

    #[staticmethod]
    fn read_ranges(
        py: Python,
        file: File,
        n: Option<usize>,
        format: Option<&str>,
    ) -> PyResult<Self> {
        watched(py, |caller| {
            file.read(caller, |reader, path| {
                reader.format = format.map(str::parse).transpose()?;
                Ok(Self(Content::Ranges(reader.ranges(path, n)?)))
            })
        })
    }

    /// The space whose halfspaces are these points' ranges of this shape.
    fn shaped(&self, py: Python, shape: &str) -> PyResult<Self> {
        watched(py, |_| {
            let prepared = shape.parse::<RangeShape>()?.prepare(PointSet::clone(self.points()?))?;
            Ok(Self(Content::Points(Arc::new(prepared), self.axes())))
        })
    }

    /// Further points from a file or a data frame, in the dimension of these.
    fn read_like(&self, py: Python, file: File) -> PyResult<Self> {
        watched(py, |caller| {
            file.read(caller, |reader, path| {
                reader.axes = self.axes();
                reader.points_like(path, self.points()?.dimension()).map(Self::from)
            })
        })
    }

    /// The elements of each range. Points have no list of ranges.
    fn ranges<'py>(&self, py: Python<'py>) -> Vec<Integers<'py>> {
        let Content::Ranges(system) = &self.0 else { return Vec::new() };
        (0..).map_while(|index| Some(integers(py, &system.range(index)?))).collect()
    }

    /// The number of points or elements.
    #[getter]
    fn n(&self) -> usize {
        self.range_space().element_count()
    }

    #[getter]
    fn d(&self) -> PyResult<usize> {
        Ok(self.points().map_err(exception)?.unlifted().dimension())
    }

    #[getter]
    fn axes(&self) -> Vec<String> {
        if let Content::Points(_, axes) = &self.0 { axes.clone() } else { Vec::new() }
    }

    fn coordinates<'py>(&self, py: Python<'py>) -> PyResult<Floats<'py>> {
        Ok(doubles(self.points().map_err(exception)?.unlifted()).into_pyarray(py))
    }

    fn long_coordinates(&self) -> PyResult<Vec<(usize, String)>> {
        Ok(self.points().map_err(exception)?.unlifted().long_coordinates().collect())
    }
}

impl Space {
    pub fn range_space(&self) -> RangeSpace<'_> {
        match &self.0 {
            Content::Points(points, _) => RangeSpace::Points(points),
            Content::Ranges(system) => RangeSpace::Ranges(system),
        }
    }

    pub fn points(&self) -> Result<&Arc<PointSet>> {
        match &self.0 {
            Content::Points(points, _) => Ok(points),
            Content::Ranges(_) => Err(refusal("this needs points, not ranges")),
        }
    }
}

impl From<PointSet> for Space {
    fn from(points: PointSet) -> Self {
        Self(Content::Points(Arc::new(points), Vec::new()))
    }
}

/// The coordinates, point by point.
pub fn doubles(points: &PointSet) -> Vec<f64> {
    points.iter().flatten().copied().collect()
}
