//! The builders: partitions, trees, matchings, colourings and samples.

use kshallow::commands::{self, Approx, Built};
use kshallow::geometry::Simplex;
use kshallow::structure::{Goal, Structure};
use numpy::IntoPyArray;
use pyo3::prelude::*;

use crate::arrays::{Floats, Integers, integers};
use crate::space::Space;
use crate::threads::{Caller, watched};

/// The labels, and the vertices of the simplices if the algorithm makes any.
#[pyfunction]
pub fn partition<'py>(
    py: Python<'py>,
    space: &Space,
    k: usize,
    algorithm: &str,
    effort: f64,
    seed: u64,
) -> PyResult<(Integers<'py>, Option<Floats<'py>>)> {
    let built = build(py, space, Goal::Partition { k }, algorithm, effort, seed)?;
    let simplices =
        if let Structure::Classes(classes) = &built { classes.simplices() } else { None };
    let vertices =
        |all: &[Simplex]| Vec::from_iter(all.iter().flat_map(Simplex::vertices).flatten().copied());
    Ok((flat(py, &built), simplices.map(|all| vertices(all).into_pyarray(py))))
}

/// What the command `tree`, `matching` or `color` builds.
#[pyfunction]
pub fn build_on_tree<'py>(
    py: Python<'py>,
    space: &Space,
    command: &str,
    algorithm: &str,
    effort: f64,
    seed: u64,
) -> PyResult<Integers<'py>> {
    let goal = match command {
        "tree" => Goal::Tree,
        "matching" => Goal::Matching,
        _ => Goal::Coloring,
    };
    Ok(flat(py, &build(py, space, goal, algorithm, effort, seed)?))
}

#[pyfunction]
pub fn approx<'py>(
    py: Python<'py>,
    space: &Space,
    target: (Option<f64>, Option<f64>, Option<usize>),
    search: bool,
    algorithm: &str,
    effort: f64,
    seed: u64,
) -> PyResult<Integers<'py>> {
    let (p, eps, size) = target;
    let sample = watched(py, |caller| {
        let (built, warning) =
            Approx { p, eps, size, search }.sample(space.range_space(), algorithm, effort, seed)?;
        warning.iter().for_each(|text| caller.warn(text));
        Ok(noted(caller, built))
    })?;
    Ok(flat(py, &sample))
}

fn build(
    py: Python,
    space: &Space,
    goal: Goal,
    algorithm: &str,
    effort: f64,
    seed: u64,
) -> PyResult<Structure> {
    watched(py, |caller| {
        Ok(noted(caller, commands::build(space.range_space(), goal, algorithm, effort, seed)?))
    })
}

fn noted(caller: &Caller, built: Built) -> Structure {
    built.notes.iter().for_each(|text| caller.warn(text));
    built.structure
}

fn flat<'py>(py: Python<'py>, structure: &Structure) -> Integers<'py> {
    match structure {
        Structure::Classes(partition) => integers(py, partition.labels()),
        Structure::Edges(edges) => integers(py, edges.pairs().as_flattened()),
        Structure::Colors(all) => {
            Vec::from_iter(all.colors().iter().map(|&sign| i64::from(sign))).into_pyarray(py)
        }
        Structure::Sample(sample) => integers(py, sample.indices()),
    }
}
