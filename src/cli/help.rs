//! What the command says of itself: the examples at the end of each `--help`, and `kshallow completions`.

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use clap::{Args, Command};
use clap_complete::Shell;

use super::output::Output;
use crate::commands::Entry;
use crate::geometry::RangeShape;
use crate::rows::TaskName;

/// Each goes to the help of the command that it runs.
const EXAMPLES: &[&str] = &[
    "reproduce",
    "reproduce --only hull-probability,sheffer --out runs/hull",
    "reproduce --profile full --shard 0/8",
    "run experiment.toml --out runs/mine",
    "run experiment.toml --seed 1 --out runs/other",
    "report runs/mine",
    "compare runs/mine runs/other",
    "check",
    "check --suite experiment.toml --bless",
    "check --suite experiment.toml --markdown summary.md --junit junit.xml",
    "hunt partition --algorithm kd -o recipe.toml",
    "hunt tree --algorithm mst --against kd -d 2 -n 32 --trials 100 -o recipe.toml",
    "list",
    "generate sphere -n 4096 -d 3 -o points.csv",
    "generate layered -n 1000 -d 2 -k 8 --seed 7",
    "depth points.csv",
    "depth points.csv --columns x1,x2 --json",
    "depth points.csv --queries points.csv",
    "hull-sample points.csv -k 8 --trials 200",
    "hull-sample points.csv -k 8 --plot hull.svg",
    "partition points.csv -k 16 -o classes.csv",
    "partition points.csv -k 16 --algorithm paper --simplices simplices.csv",
    "partition points.csv -k 16 --shape ball",
    "partition --ranges ranges.txt -k 2",
    "tree points.csv -o tree.csv",
    "matching points.csv --algorithm kd -o pairs.csv",
    "color points.csv -o colors.csv",
    "approx points.csv -p 0.2 --eps 0.5",
    "approx points.csv --size 32 -o sample.csv",
    "count points.csv --queries halfspaces.csv",
    "count points.csv --queries - --algorithm paper --json",
    "measure points.csv --classes classes.csv",
    "measure points.csv --tree tree.csv --json",
    "measure points.csv --sample sample.csv -p 0.2",
    "draw points.csv --classes classes.csv -o classes.svg",
    "completions bash -o kshallow.bash",
];

const FIRST_STEPS: [&str; 5] = [
    "reproduce",
    "generate sphere -n 4096 -o points.csv",
    "partition points.csv -k 16 -o classes.csv",
    "measure points.csv --classes classes.csv",
    "check",
];

pub fn add_to(command: Command) -> Command {
    let statuses = "Exit status: 0 done; 1 `check` found a regression, or `hunt` a failure; 2 bad input or usage.";
    command.after_help(format!("{}\n\n{statuses}", text(&FIRST_STEPS))).mut_subcommands(
        |subcommand| {
            let is_own = |line: &&str| line.split(' ').next() == Some(subcommand.get_name());
            let lines: Vec<&str> = EXAMPLES.iter().copied().filter(is_own).collect();
            if lines.is_empty() { subcommand } else { subcommand.after_help(text(&lines)) }
        },
    )
}

fn text(lines: &[&str]) -> String {
    lines.iter().fold("Examples:".to_owned(), |text, line| text + "\n  kshallow " + line)
}

/// Print a script that completes kshallow's commands, options and names in a shell
#[derive(Args)]
pub struct Arguments {
    /// The shell
    shell: Shell,
    #[command(flatten)]
    output: Output,
}

impl Arguments {
    pub fn execute(self, command: Command) -> Result<()> {
        self.output.check([])?;
        let (mut command, mut script) = (command.mut_subcommands(with_names), Vec::new());
        clap_complete::generate(self.shell, &mut command, "kshallow", &mut script);
        self.output.write(&String::from_utf8(script)?)
    }
}

/// The commands take these as plain text, since the library's errors suggest the nearest name.
fn with_names(command: Command) -> Command {
    let (name, all) = (command.get_name().to_owned(), crate::commands::catalog());
    let of = |entries: &[Entry], command: Option<&str>| {
        entries.iter().filter(|entry| entry.command == command).map(|entry| entry.name).collect()
    };
    command.mut_args(|argument| {
        let names: Vec<&str> = match (name.as_str(), argument.get_id().as_str()) {
            ("generate", "family") => of(&all.families, None),
            ("reproduce", "only") => of(&all.claims, None),
            ("hunt", "task") => TaskName::OPEN.into(),
            ("hunt", _) => return argument,
            (_, "shape") => RangeShape::ALL.map(RangeShape::name).into(),
            (_, "profile") => vec!["quick", "full"],
            ("matching" | "color" | "approx", "algorithm") => of(&all.algorithms, Some("tree")),
            (command, "algorithm") => of(&all.algorithms, Some(command)),
            _ => return argument,
        };
        argument.value_parser(PossibleValuesParser::new(names))
    })
}
