//! A grid: one task over families × d × sizes × options × algorithms × seeds.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use crate::claims::{Definition, Formula, builtin};
use crate::error::{Error, Result, lookup};
use crate::families::{Parameters, Recipe};
use crate::geometry::RangeShape;
use crate::io;
use crate::rows::{FamilyName, Key, OptionKind, Options, TaskOption, Variable};
use crate::runner::MAX_JOBS;
use crate::runner::external::UserAlgorithm;
use crate::runner::input::{Generator, Input};
use crate::runner::job::Job;
use crate::runner::tasks::Task;
use crate::support::toml_tree::Node;

/// How much of an experiment to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Profile {
    /// The grids as written.
    #[default]
    Quick,
    /// Each grid with the values of its `[grid.full]` table.
    Full,
}

impl Profile {
    /// `quick` or `full`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Full => "full",
        }
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        lookup("profile", name, &[Self::Quick, Self::Full], |profile| profile.name()).copied()
    }
}

/// The keys that every task takes, and that `[grid.full]` may override.
const AXES: [&str; 8] = ["families", "d", "sizes", "r", "k", "c", "seeds", "algorithms"];

/// The keys that hold for every profile.
const FIXED: [&str; 5] = ["task", "claims", "rivals", "profiles", "full"];

pub(super) struct Grid<'a> {
    node: Node<'a>,
    profile: Profile,
    task: &'static Task,
}

/// The jobs that an experiment's grids have listed so far, and the names that a grid may use.
pub(super) struct Listing<'a> {
    /// Point files are found relative to it.
    pub folder: &'a Path,
    pub claims: &'a [Definition],
    pub user_algorithms: &'a [UserAlgorithm],
    pub generators: &'a [Arc<Generator>],
    pub jobs: Vec<Job>,
    pub notes: Vec<String>,
}

impl<'a> Grid<'a> {
    pub fn new(node: Node<'a>, profile: Profile) -> Result<Self> {
        let task = match node.get("task") {
            Some(name) => Task::named(name.text()?).map_err(|cause| name.fault(cause))?,
            None => return Err(missing_task(node)),
        };
        let variable: Vec<&str> = AXES.into_iter().chain(task.option_names()).collect();
        node.check_keys(&[&FIXED, variable.as_slice()].concat())?;
        node.get("full").map(|full| full.check_keys(&variable)).transpose()?;
        Ok(Self { node, profile, task })
    }

    /// Checks each job and adds it to the listing.
    pub fn expand(&self, listing: &mut Listing) -> Result<()> {
        let known: Vec<&str> = listing
            .claims
            .iter()
            .chain(builtin::definitions())
            .map(|definition| &*definition.id)
            .collect();
        let claim = |id: Node| match lookup("claim", id.text()?, &known, |id| id) {
            Ok(id) => Ok((*id).to_owned()),
            Err(cause) => Err(id.fault(cause)),
        };
        let claims = self.list("claims", claim)?.unwrap_or_default();
        let profiles = self.list("profiles", Node::parsed::<Profile>)?;
        if profiles.is_some_and(|profiles| !profiles.contains(&self.profile)) {
            return Ok(());
        }
        let algorithms = self
            .list("algorithms", Node::text)?
            .unwrap_or_else(|| vec![&self.task.default_algorithm]);
        let (options, seeds) = (self.options()?, self.seeds()?);
        let families = self.get("families").map_or_else(|| self.node.require("families"), Ok)?;

        for (family, input) in families.each(|item| input(item, listing))? {
            let dimensions = match (input.extent(), self.list("d", Node::whole)?, &input) {
                (Some((d, _)), ..) => vec![d],
                (_, Some(listed), _) => listed,
                (.., Input::Recipe(recipe)) if recipe.dimensions().len() == 1 => {
                    recipe.dimensions()
                }
                _ => return Err(self.node.fault("the key `d` is missing")),
            };
            let sizes = self.sizes(input.extent().map(|(_, n)| n))?;
            let lengths =
                [dimensions.len(), sizes.len(), options.len(), algorithms.len(), seeds.len()];
            self.check_count(
                lengths
                    .into_iter()
                    .fold(1, usize::saturating_mul)
                    .saturating_add(listing.jobs.len()),
            )?;
            for (d, (n, k)) in product(&dimensions, &sizes) {
                for ((options, algorithm), seed) in product(&product(&options, &algorithms), &seeds)
                {
                    let (task, family, algorithm) =
                        (self.task.name.clone(), family.clone(), algorithm.into());
                    let key = Key { task, family, d, k, options, algorithm, n, seed };
                    let job =
                        Job::checked(key, input.clone(), claims.clone(), listing.user_algorithms);
                    listing.jobs.push(job.map_err(|cause| self.blame(cause))?);
                }
            }
        }
        Ok(())
    }

    fn get(&self, key: &'a str) -> Option<Node<'a>> {
        let full = self.node.get("full").filter(|_| self.profile == Profile::Full);
        full.and_then(|full| full.get(key)).or_else(|| self.node.get(key))
    }

    fn list<T>(
        &self,
        key: &'a str,
        read: impl FnMut(Node<'a>) -> Result<T>,
    ) -> Result<Option<Vec<T>>> {
        self.get(key).map(|node| node.each(read)).transpose()
    }

    /// Points a job's fault at the line of its cause, or else at the grid.
    fn blame(&self, cause: crate::Error) -> crate::Error {
        let key = match &cause {
            crate::Error::UnknownName { kind, .. } if kind.contains("algorithm") => {
                self.get("algorithms")
            }
            crate::Error::UnknownName { kind, .. } if kind.contains("family") => {
                self.get("families")
            }
            crate::Error::Dimension { .. } => self.get("d"),
            _ => None,
        };
        key.unwrap_or(self.node).fault(cause)
    }

    fn check_count(&self, jobs: usize) -> Result<()> {
        if jobs <= MAX_JOBS {
            Ok(())
        } else {
            Err(self.node.fault(format!("more than the limit of {MAX_JOBS} jobs")))
        }
    }

    /// A list of seeds, or their number.
    fn seeds(&self) -> Result<Vec<u64>> {
        let Some(node) = self.get("seeds") else { return Ok(vec![1]) };
        if node.is_list() {
            return node.each(Node::whole);
        }
        match node.whole()? {
            0 => Err(node.fault("`seeds` takes a list of seeds, or their number from 1")),
            count => self.check_count(count).map(|()| (1..=count as u64).collect()),
        }
    }

    /// The pairs (n, k), from two of `sizes`, `r` and `k`.
    fn sizes(&self, file_size: Option<usize>) -> Result<Vec<(usize, usize)>> {
        let positive = |item: Node| match item.whole::<usize>()? {
            0 => Err(item.fault(format!("`{}` takes whole numbers from 1", item.key))),
            value => Ok(value),
        };
        let (sizes, rs) = (self.list("sizes", positive)?, self.list("r", positive)?);
        if let Some(formula) = self.get("k").filter(|k| k.is_text()) {
            return sizes_on_line(formula, sizes, rs);
        }
        let ks = self.list("k", positive)?;
        self.check_count(
            [&sizes, &rs, &ks].into_iter().flatten().map(Vec::len).fold(1, usize::saturating_mul),
        )?;
        let sizes =
            sizes.or_else(|| file_size.filter(|_| rs.is_none() || ks.is_none()).map(|n| vec![n]));
        let default_k = || vec![Parameters::new(0, 0).k];
        match (sizes, rs, ks) {
            (Some(sizes), None, ks) => Ok(product(&sizes, &ks.unwrap_or_else(default_k))),
            (Some(sizes), Some(rs), None) => {
                Ok(product(&sizes, &rs).into_iter().map(|(n, r)| (n, n / r)).collect())
            }
            (None, Some(rs), ks) => {
                let pairs = product(&rs, &ks.unwrap_or_else(default_k));
                Ok(pairs.into_iter().map(|(r, k)| (r.saturating_mul(k), k)).collect())
            }
            _ => {
                Err(self.node.fault("give `sizes` or `r`, and at most two of `sizes`, `r` and `k`"))
            }
        }
    }

    /// Every combination of the task's options.
    fn options(&self) -> Result<Vec<Options>> {
        let mut combinations = vec![Options::default()];
        for &option in self.task.options.iter().chain([&TaskOption::SIDE_RAYS.key]) {
            let read = |node: Node| match option.kind {
                OptionKind::Flag => node.flag().map(f64::from),
                OptionKind::Whole => node.whole::<u64>().map(|whole| whole as f64),
                OptionKind::Real => node.number(),
                OptionKind::Shape => node.parsed().map(|shape: RangeShape| f64::from(shape as u8)),
            };
            let default = option.default.map(|value| vec![value]);
            let Some(values) = self.list(option.name, read)?.or(default) else { continue };
            self.check_count(combinations.len().saturating_mul(values.len()))?;
            let pairs = product(&combinations, &values).into_iter();
            // Halfspaces go unsaid, so that their jobs are the same with and without the key.
            let is_said = |&value: &f64| option.kind != OptionKind::Shape || value != 0.0;
            combinations = pairs
                .map(|(chosen, value)| chosen.with(option, Some(value).filter(is_said)))
                .collect();
        }
        Ok(combinations)
    }
}

/// The pairs (n, k) for a k that is a formula in n or in r, rounded.
fn sizes_on_line(
    node: Node,
    sizes: Option<Vec<usize>>,
    rs: Option<Vec<usize>>,
) -> Result<Vec<(usize, usize)>> {
    let formula: Formula = node.parsed()?;
    let (variable, values) = match (sizes, rs) {
        (Some(sizes), None) => (Variable::N, sizes),
        (None, Some(rs)) => (Variable::R, rs),
        _ => return Err(node.fault("with a formula for `k`, give either `sizes` or `r`")),
    };
    let pair = |value: usize| {
        let k = formula.value(&|named| (named == variable).then_some(value as f64)).map(f64::round);
        let fault =
            || node.fault(format!("`k` must be a formula in {variable} alone, and at least 1"));
        let k = k.filter(|&k| k >= 1.0).ok_or_else(fault)? as usize;
        Ok((if variable == Variable::N { value } else { value.saturating_mul(k) }, k))
    };
    values.into_iter().map(pair).collect()
}

/// A misspelt `task` deserves the suggestion, not only the news that it is missing.
fn missing_task(node: Node) -> crate::Error {
    let options = Task::all().iter().flat_map(Task::option_names);
    let known: Vec<&str> = FIXED.into_iter().chain(AXES).chain(options).collect();
    let tasks: Vec<&str> = Task::all().iter().map(|task| &*task.name).collect();
    let missing =
        || node.fault(format!("the key `task` is missing; it is one of {}", tasks.join(", ")));
    node.check_keys(&known).err().unwrap_or_else(missing)
}

/// The files of points, of ranges and of recipes that a grid names, in either profile.
pub(super) fn files<'a>(grid: Node<'a>) -> impl Iterator<Item = &'a str> {
    let tables = [Some(grid), grid.get("full")].into_iter().flatten();
    let families = tables.flat_map(|table| table.get("families")).flat_map(Node::items);
    let keys = ["file", "ranges", "recipe"];
    families.flat_map(move |family| keys.map(|key| family.get(key))).flatten().flat_map(Node::text)
}

fn input(item: Node, listing: &mut Listing) -> Result<(FamilyName, Input)> {
    if !item.is_table() {
        return Ok((item.text()?.into(), Input::named(item.text()?, listing.generators)));
    }
    let named = |path: &str| -> Result<FamilyName> {
        let name = item.get("name").map(Node::text).transpose()?.unwrap_or(path);
        Ok(name.replace(char::is_control, " ").as_str().into())
    };
    if let Some(path) = item.get("recipe") {
        item.check_keys(&["recipe", "name"])?;
        let file = listing.folder.join(path.text()?);
        let text = io::read_text(&file).map_err(|cause| item.fault(cause))?;
        let recipe = Recipe::parse(&file.display().to_string(), &text)?;
        return Ok((named(path.text()?)?, Input::Recipe(Arc::new(recipe))));
    }
    let format = item.get("format").map(Node::parsed).transpose()?;
    let fault = |cause| item.fault(io::flags_as_keys(cause));
    if let Some(path) = item.get("ranges") {
        item.check_keys(&["ranges", "n", "format", "name"])?;
        let (path, n) = (path.text()?, item.get("n").map(Node::whole).transpose()?);
        let mut reader = io::Reader { format, ..io::Reader::default() };
        let system = reader.ranges(&listing.folder.join(path), n).map_err(fault)?;
        listing.notes.extend(reader.notes);
        return Ok((named(path)?, Input::ranges(system)));
    }
    item.check_keys(&[
        "file", "ranges", "recipe", "columns", "array", "format", "decimal", "name",
    ])?;
    let path = item.require("file")?.text()?;
    let column = |column: Node| {
        column.text().map(str::to_owned).or_else(|_| Ok(column.whole::<u64>()?.to_string()))
    };
    let columns = item.get("columns").map(|columns| columns.each(column)).transpose()?;
    let mut reader = io::Reader {
        columns: columns.unwrap_or_default(),
        array: item.get("array").map(Node::text).transpose()?.map(str::to_owned),
        format,
        decimal: item.get("decimal").map(Node::parsed).transpose()?,
        ..io::Reader::default()
    };
    let file = listing.folder.join(path);
    let points = reader.points(&file).map_err(fault)?;
    listing.notes.extend(reader.notes.into_iter().chain(reader.warnings));
    Ok((named(path)?, Input::file(&file, points)))
}

fn product<A: Clone, B: Clone>(first: &[A], second: &[B]) -> Vec<(A, B)> {
    first.iter().flat_map(|a| second.iter().map(|b| (a.clone(), b.clone()))).collect()
}
