//! `kshallow._native`: the library's public API for the Python package in `package/kshallow`.
//!
//! The package has the names, defaults and docstrings that users see, and turns what they pass into
//! flat arrays. What comes back is arrays, or the JSON that the commands print. `_native.pyi` has
//! the types of this module, and CI checks it against the module.

mod arrays;
mod build;
mod check;
mod count;
mod cutting;
mod errors;
mod experiments;
mod file;
mod measure;
mod space;
mod structure;
mod threads;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        build::{approx, build_on_tree, partition},
        check::check,
        count::Counter,
        cutting::{cutting, generate_hyperplanes},
        errors::{Error, LimitError},
        experiments::{catalog, command, compare, hunt, load, report, run, write_file},
        measure::{depth, draw, hull_sample, hull_vertices, measure},
        space::Space,
        threads::set_threads,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
