//! Measuring: depth, hulls and the referee; and drawing.

use kshallow::claims::HullFindings;
use kshallow::commands::Measure;
use kshallow::geometry;
use kshallow::report::Overlay;
use kshallow::structure::Partition;
use pyo3::prelude::*;
use serde_json::json;

use crate::arrays::{Integers, integers};
use crate::file::File;
use crate::space::Space;
use crate::structure::Given;
use crate::threads::watched;

#[pyfunction]
pub fn depth<'py>(
    py: Python<'py>,
    space: &Space,
    queries: Option<&Space>,
) -> PyResult<Integers<'py>> {
    let depths = watched(py, |_| match queries {
        Some(queries) => geometry::depths_of(space.points()?, queries.points()?),
        None => geometry::depths(space.points()?),
    });
    Ok(integers(py, &depths?))
}

#[pyfunction]
pub fn hull_vertices<'py>(py: Python<'py>, space: &Space) -> PyResult<Integers<'py>> {
    Ok(integers(py, &watched(py, |_| Ok(geometry::hull_vertices(space.points()?)))?))
}

/// The command's JSON, and its plot.
#[pyfunction]
pub fn hull_sample(
    py: Python,
    space: &Space,
    k: usize,
    trials: usize,
    threshold: f64,
    effort: f64,
    seed: u64,
) -> PyResult<(String, String)> {
    watched(py, |caller| {
        let found = HullFindings::of(space.points()?, k, trials, threshold, effort, seed)?;
        if let Some(why) = found.why_no_verdict.as_ref().filter(|_| found.k_shallow != Some(true)) {
            caller.warn(format!("the bounds do not apply, since {why}"));
        }
        let plot = kshallow::report::hull_histogram(&found)?;
        Ok((json!(found).to_string(), plot))
    })
}

/// The flags of `kshallow measure`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    simplices: Option<File>,
    p: Option<f64>,
    exact: bool,
    search: bool,
    prove: bool,
    optimum: Option<bool>,
    effort: f64,
    seed: u64,
}

#[pyfunction]
pub fn measure(py: Python, space: &Space, given: Given, options: Options) -> PyResult<String> {
    watched(py, |caller| {
        let Options { simplices, p, exact, search, prove, optimum, effort, seed } = options;
        let structure = given.structure(caller, space.range_space().element_count())?;
        let simplices = simplices.map(|file| {
            move |classes: &Partition| {
                file.read(caller, |from, path| from.simplices(path, space.points()?, classes))
            }
        });
        let request = Measure { p, exact, search, prove, optimum, effort, seed };
        Ok(json!(request.run(space.range_space(), &structure, simplices)?).to_string())
    })
}

#[pyfunction]
pub fn draw(
    py: Python,
    space: &Space,
    given: Option<Given>,
    worst: Option<&str>,
) -> PyResult<String> {
    watched(py, |caller| {
        let points = space.points()?;
        let structure = given.map(|given| given.structure(caller, points.len())).transpose()?;
        match structure.as_ref().zip(worst) {
            Some((structure, shape)) => {
                kshallow::commands::draw_worst(points, structure, shape.parse()?)
            }
            None => kshallow::report::draw(
                points,
                structure.as_ref().map_or(Overlay::None, Overlay::Structure),
            ),
        }
    })
}
