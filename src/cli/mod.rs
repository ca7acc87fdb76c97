//! The command line: one file for each subcommand.

mod experiments;
mod help;
mod input;
mod numbers;
mod output;
mod points;
mod progress;

use std::ffi::OsString;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use self::experiments::{check, hunt, list, report, run};
use self::output::note;
use self::points::{build, count, depth, draw, generate, hull_sample, measure};
use crate::structure::Goal;

/// The status when `check` finds a regression, or `hunt` makes an algorithm fail.
const FOUND_FAULT: u8 = 1;

/// The status for bad input or usage, as clap's own.
const BAD_INPUT: u8 = 2;

/// Far above any machine's cores, and far below the point where starting them fails.
const MAX_THREADS: u16 = 1024;

/// Low-crossing structures on k-shallow points, and tests of Sharir and Zaban's bounds
#[derive(Parser)]
#[command(name = "kshallow", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Threads to use; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = numbers::within(1..=MAX_THREADS))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    Reproduce(run::ReproduceArguments),
    Run(run::Arguments),
    Report(report::Arguments),
    Compare(report::CompareArguments),
    Check(check::Arguments),
    Hunt(hunt::Arguments),
    List(list::Arguments),
    Generate(generate::Arguments),
    Depth(depth::Arguments),
    HullSample(hull_sample::Arguments),
    /// Split the points into ⌊n/k⌋ classes of k to 2k, so that a hyperplane crosses few of them
    Partition(build::PartitionArguments),
    /// Build a spanning tree of which a hyperplane crosses few edges
    Tree(build::Arguments),
    /// Pair the points so that a hyperplane separates few pairs; an odd n leaves one point over
    Matching(build::Arguments),
    /// Colour the points 1 and -1 so that every halfspace holds about as many of each
    Color(build::Arguments),
    /// Find a small sample that stands for the points in every halfspace
    Approx(build::ApproxArguments),
    Count(count::Arguments),
    Measure(measure::Arguments),
    Draw(draw::Arguments),
    Completions(help::Arguments),
}

/// Runs the command on its arguments, of which the first is its name, and returns its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let matches = command().get_matches_from(arguments);
    execute(Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())).unwrap_or_else(
        |error| {
            note(format!("error: {error:#}"));
            BAD_INPUT
        },
    )
}

fn command() -> clap::Command {
    help::add_to(numbers::add_to(Cli::command()))
}

fn execute(cli: Cli) -> Result<u8> {
    let Cli { command, threads } = cli;
    let counts_jobs =
        matches!(command, Command::Reproduce(_) | Command::Run(_) | Command::Check(_));
    progress::watching(threads.map_or(0, usize::from), !counts_jobs, || dispatch(command))?
}

fn dispatch(subcommand: Command) -> Result<u8> {
    let status = |has_passed: bool| if has_passed { 0 } else { FOUND_FAULT };
    match subcommand {
        Command::Reproduce(arguments) => arguments.execute(),
        Command::Run(arguments) => arguments.execute(),
        Command::Report(arguments) => arguments.execute(),
        Command::Compare(arguments) => arguments.execute(),
        Command::Check(arguments) => return arguments.execute().map(status),
        Command::Hunt(arguments) => return arguments.execute().map(status),
        Command::List(arguments) => arguments.execute(),
        Command::Generate(arguments) => arguments.execute(),
        Command::Depth(arguments) => arguments.execute(),
        Command::HullSample(arguments) => arguments.execute(),
        Command::Partition(arguments) => arguments.execute(),
        Command::Tree(arguments) => arguments.execute(Goal::Tree),
        Command::Matching(arguments) => arguments.execute(Goal::Matching),
        Command::Color(arguments) => arguments.execute(Goal::Coloring),
        Command::Approx(arguments) => arguments.execute(),
        Command::Count(arguments) => arguments.execute(),
        Command::Measure(arguments) => arguments.execute(),
        Command::Draw(arguments) => arguments.execute(),
        Command::Completions(arguments) => arguments.execute(command()),
    }?;
    Ok(0)
}
