//! Running experiments, with Python functions among their algorithms, and reading runs back.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use kshallow::commands::Entry;
use kshallow::geometry::{Ball, Hyperplane, PointSet, RangeShape};
use kshallow::runner::{BuildResult, Builder, Failure, Hunt, Plan, Row, Rows, Shard};
use kshallow::structure::{Goal, RangeSpace, Structure};
use numpy::IntoPyArray;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use serde_json::json;

use crate::arrays::{copied, integers};
use crate::space::doubles;
use crate::structure;
use crate::threads::{Caller, unwatched, watched, watched_on};

/// A Python function as an experiment's algorithm. It runs on the thread that started the run, so
/// Ctrl-C and debuggers reach it, and it need not be safe for threads.
struct Function {
    name: String,
    /// The package's wrapper of it, which returns a flat array.
    wrapper: Arc<Py<PyAny>>,
    caller: Caller,
}

/// What a task tells a function besides its input.
struct Request {
    task: &'static str,
    /// That of a class, or of the sample.
    size: Option<usize>,
    shape: RangeShape,
    /// The d + 1 numbers of each query to count.
    queries: Vec<f64>,
}

impl Function {
    fn count_in(
        &self,
        points: &PointSet,
        shape: RangeShape,
        queries: Vec<f64>,
        seed: u64,
    ) -> BuildResult<Vec<usize>> {
        let request = Request { task: "count", size: None, shape, queries };
        Ok(structure::indices(&self.call(points.into(), request, seed)?))
    }

    fn call(&self, space: RangeSpace, request: Request, seed: u64) -> Result<Vec<i64>, String> {
        let wrapper = self.wrapper.clone();
        let (coordinates, ranges, width) = match space {
            RangeSpace::Points(points) => {
                (doubles(points.unlifted()), None, points.unlifted().dimension())
            }
            RangeSpace::Ranges(system) => {
                let ranges: Vec<Vec<usize>> =
                    (0..).map_while(|index| system.range(index)).collect();
                (Vec::new(), Some(ranges), system.element_count())
            }
            _ => return Err("it takes only points and set systems".to_owned()),
        };
        self.caller.ask(move |py| {
            let Request { task, size, shape, queries } = request;
            let ranges =
                ranges.map(|all| Vec::from_iter(all.iter().map(|range| integers(py, range))));
            let input = (coordinates.into_pyarray(py), ranges, width);
            let arguments = (task, shape.name(), input, size, queries.into_pyarray(py), seed);
            match wrapper.bind(py).call1(arguments).and_then(|values| copied(&values)) {
                Err(error) if error.is_instance_of::<PyException>(py) => {
                    Ok(Err(error.value(py).to_string()))
                }
                // `KeyboardInterrupt` and `SystemExit` end the run.
                outcome => outcome.map(Ok),
            }
        })
    }
}

impl Builder for Function {
    fn name(&self) -> &str {
        &self.name
    }

    fn build(&self, space: RangeSpace, goal: Goal, seed: u64) -> BuildResult<Structure> {
        let (task, size) = match goal {
            Goal::Partition { k } => ("partition", Some(k)),
            Goal::Sample { size, .. } => ("approximation", Some(size)),
            Goal::Tree => ("tree", None),
            Goal::Matching => ("matching", None),
            _ => ("coloring", None),
        };
        let shape = space.shape();
        let values = self.call(space, Request { task, size, shape, queries: Vec::new() }, seed)?;
        Ok(structure::of_array(goal.kind(), &values)?)
    }

    fn count(
        &self,
        points: &PointSet,
        queries: &[Hyperplane],
        seed: u64,
    ) -> BuildResult<Vec<usize>> {
        let numbers = queries.iter().flat_map(|query| [query.normal(), &[query.offset()]].concat());
        self.count_in(points, RangeShape::Halfspace, numbers.collect(), seed)
    }

    fn count_in_balls(
        &self,
        points: &PointSet,
        queries: &[Ball],
        seed: u64,
    ) -> BuildResult<Vec<usize>> {
        let numbers = queries.iter().flat_map(|query| [query.centre(), &[query.radius()]].concat());
        self.count_in(points, RangeShape::Ball, numbers.collect(), seed)
    }
}

pub fn builders(functions: Vec<(String, Py<PyAny>)>, caller: &Caller) -> Vec<Arc<dyn Builder>> {
    let builder = |(name, wrapper)| -> Arc<dyn Builder> {
        Arc::new(Function { name, wrapper: Arc::new(wrapper), caller: caller.clone() })
    };
    functions.into_iter().map(builder).collect()
}

#[derive(FromPyObject)]
pub enum Experiment {
    /// A file, and the names and wrappers of the functions that it may use.
    File(PathBuf, Vec<(String, Py<PyAny>)>),
    /// The paper's claims with these ids, or all of them.
    Paper(Vec<String>),
}

#[pyfunction]
pub fn run(
    py: Python,
    experiment: Experiment,
    folder: PathBuf,
    profile: &str,
    seed: u64,
    restart: bool,
    progress: Option<Py<PyAny>>,
) -> PyResult<()> {
    let has_functions = matches!(&experiment, Experiment::File(_, all) if !all.is_empty());
    name_library(py)?;
    let callback = progress.map(Arc::new);
    // A job that waited for its function's turn would count the wait as build time.
    watched_on(py, usize::from(has_functions), |caller| {
        let plan = match experiment {
            Experiment::Paper(only) => Plan::reproduce(profile.parse()?, &only)?,
            Experiment::File(path, functions) => {
                Plan::from_file_with(&path, profile.parse()?, &builders(functions, caller))?
            }
        };
        let plan = plan.with_batch(seed)?;
        plan.notes().iter().for_each(|text| caller.warn(text));
        let mut progress = plan.start(&folder, Shard::WHOLE)?;
        if restart {
            progress.restart()?;
        }
        let jobs = plan.job_count(Shard::WHOLE);
        let done = Arc::new(AtomicUsize::new(progress.jobs_done()));
        let on_job_done = || {
            caller.checkpoint();
            if let Some((callback, done)) =
                callback.clone().map(|callback| (callback, done.clone()))
            {
                let next = move || (done.fetch_add(1, Ordering::Relaxed) + 1, jobs);
                caller.ask(move |py| callback.call1(py, next()).map(drop));
            }
        };
        progress.finish(on_job_done).map(drop)
    })
}

/// The command `kshallow`. Returns its exit status.
#[pyfunction]
pub fn command(py: Python, arguments: Vec<std::ffi::OsString>) -> PyResult<u8> {
    name_library(py).map(|()| py.detach(|| kshallow::cli::main(arguments)))
}

fn name_library(py: Python) -> PyResult<()> {
    py.import("kshallow._native")?.getattr("__file__")?.extract().map(kshallow::runner::set_library)
}

/// The settings of a hunt, as the package's dictionary has them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct HuntSettings {
    task: String,
    algorithm: String,
    against: Option<String>,
    d: usize,
    k: usize,
    n: Option<usize>,
    trials: Option<usize>,
    shallow: bool,
    max_weight: Option<String>,
    seed: u64,
    programs: Option<PathBuf>,
}

#[pyfunction]
pub fn hunt(
    py: Python,
    settings: HuntSettings,
    functions: Vec<(String, Py<PyAny>)>,
    out: PathBuf,
    log: Option<Py<PyAny>>,
) -> PyResult<String> {
    let callback = log.map(Arc::new);
    watched(py, |caller| {
        let mut hunt = Hunt::new(&settings.task, &settings.algorithm);
        let HuntSettings { against, d, k, n, trials, shallow, max_weight, seed, programs, .. } =
            settings;
        (hunt.against, hunt.d, hunt.k, hunt.n, hunt.trials) = (against, d, k, n, trials);
        (hunt.shallow, hunt.max_weight, hunt.seed) = (shallow, max_weight, seed);
        (hunt.programs, hunt.builders) = (programs, builders(functions, caller));
        let hunted = hunt.run(&out, |line| {
            if let Some((callback, line)) = callback.clone().map(|it| (it, line.to_owned())) {
                caller.ask(move |py| callback.call1(py, (line,)).map(drop));
            }
        })?;
        let mut found = json!(hunted);
        found["summary"] = kshallow::report::write_hunt(&hunted)?.into();
        Ok(found.to_string())
    })
}

#[pyfunction]
pub fn report(py: Python, folder: PathBuf) -> PyResult<String> {
    watched(py, |caller| {
        let report = kshallow::report::write(&folder)?;
        warn_of_gaps(caller, &report.failures, &report.missing_shards);
        let found = json!({
            "verdicts": report.verdicts, "summary": report.summary(),
            "standings": report.standings, "failures": report.failures,
            "missing_shards": report.missing_shards,
        });
        Ok(found.to_string())
    })
}

#[pyfunction]
pub fn compare(py: Python, folder_a: PathBuf, folder_b: PathBuf) -> PyResult<String> {
    watched(py, |_| Ok(json!(kshallow::report::compare(&folder_a, &folder_b)?).to_string()))
}

#[pyfunction]
pub fn write_file(py: Python, path: PathBuf, text: String) -> PyResult<()> {
    unwatched(py, || kshallow::io::write_file(&path, text.as_bytes()))
}

/// The columns of `rows.csv`, of `timings.csv` or of both, each with its name.
#[pyfunction]
pub fn load(py: Python<'_>, folder: PathBuf, timings: Option<bool>) -> PyResult<Vec<Column<'_>>> {
    let rows = watched(py, |caller| {
        let mut all = Rows::read(&folder)?;
        warn_of_gaps(caller, &all.failures, &all.missing_shards);
        all.measurements.retain(|_| timings != Some(true));
        all.measurements.extend(all.timings.into_iter().filter(|_| timings != Some(false)));
        Ok(all.measurements)
    })?;
    macro_rules! columns {
        ($($name:ident),*) => {
            Ok(vec![$((stringify!($name), column(py, &rows, |row| &row.$name)?)),*])
        };
    }
    columns!(claims, task, family, d, n, k, options, algorithm, seed, metric, at, value, evidence)
}

type Column<'py> = (&'static str, Bound<'py, PyAny>);

fn column<'a, 'py, T: IntoPyObject<'py>>(
    py: Python<'py>,
    rows: &'a [Row],
    cell: fn(&'a Row) -> T,
) -> PyResult<Bound<'py, PyAny>> {
    rows.iter().map(cell).collect::<Vec<_>>().into_pyobject(py)
}

fn warn_of_gaps(caller: &Caller, failures: &[Failure], missing_shards: &[usize]) {
    if let [Failure { job, cause, .. }, ..] = failures {
        caller.warn(format!("failed jobs: {}; the first is {job}: {cause}", failures.len()));
    }
    if !missing_shards.is_empty() {
        caller.warn(format!("the run is incomplete; missing shards: {missing_shards:?}"));
    }
}

type Entries = Vec<(&'static str, &'static str)>;

/// For each kind of thing, the names and their summaries.
#[pyfunction]
pub fn catalog() -> Vec<(&'static str, Entries)> {
    let all = kshallow::commands::catalog();
    let of = |entries: &[Entry], command: Option<&str>| -> Entries {
        let chosen = entries.iter().filter(|entry| entry.command == command);
        chosen.map(|entry| (entry.name, entry.summary)).collect()
    };
    let mut kinds =
        vec![("families", of(&all.families, None)), ("arrangements", of(&all.arrangements, None))];
    kinds.extend(
        ["partition", "tree", "count"].map(|command| (command, of(&all.algorithms, Some(command)))),
    );
    kinds.push(("claims", of(&all.claims, None)));
    kinds
}
