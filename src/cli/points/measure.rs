//! `kshallow measure`

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::cli::input::{Input, PointsOrRanges, Seed, StructureFile};
use crate::cli::output::{self, Printer};
use crate::commands::{Measure, Measured};
use crate::measure::{Crossing, Deviation, Witness, WitnessBall};
use crate::structure::{Partition, Structure};

/// Find a structure's worst halfspace or ball: its crossing number, discrepancy or approximation error
#[derive(Args)]
#[command(mut_group("structure", |group| group.required(true)))]
pub struct Arguments {
    #[command(flatten)]
    input: PointsOrRanges,
    #[command(flatten)]
    structure: StructureFile,
    /// The classes' simplices, from `partition --simplices`; their crossing is reported as well
    #[arg(long, value_name = "FILE", conflicts_with = "ranges")]
    simplices: Option<PathBuf>,
    /// Needed with --sample: the share of the points, above 0 and below 1, from which the error is relative
    #[arg(short)]
    p: Option<f64>,
    /// Sweep exactly even if that takes up to about a CPU-hour, and refuse if it would take longer
    #[arg(long, conflicts_with = "search")]
    exact: bool,
    /// Only search for a lower bound, even if a sweep or a proof is affordable
    #[arg(long)]
    search: bool,
    /// Skip the sweep, and prove an upper bound by branch and bound, which is often exact and quicker
    #[arg(long, conflicts_with_all = ["search", "exact"])]
    prove: bool,
    /// Bound the best that any tree, matching or such partition could do [default up to 5,000 points, or 1,000 for classes, without --search]
    #[arg(long)]
    optimum: bool,
    /// Multiplies the steps of a search and of a proof
    #[arg(long, default_value_t = 1.0)]
    effort: f64,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    printer: Printer,
}

impl Arguments {
    pub fn execute(self) -> Result<()> {
        let inputs = [Some(self.input.path()), self.structure.path(), self.simplices.as_deref()];
        self.printer.output.check(inputs.into_iter().flatten())?;
        let input = self.input.read()?;
        let (points, space) = (&self.input.points, input.space());
        let structure =
            self.structure.read(points, space.element_count())?.context("name a structure")?;
        let simplices = match (&self.simplices, &input) {
            (Some(path), Input::Points(set)) => Some(move |classes: &Partition| {
                points.with_reader(|from| from.simplices(path, set, classes))
            }),
            _ => None,
        };
        let Self { p, exact, search, prove, effort, .. } = self;
        let (optimum, seed) = (self.optimum.then_some(true), self.seed.seed);
        let request = Measure { p, exact, search, prove, optimum, effort, seed };
        let found = request.run(space, &structure, simplices)?;
        self.printer.print(|| &found, || text(&found, &structure))
    }
}

fn text(found: &Measured, structure: &Structure) -> String {
    let (count, noun) = match structure {
        Structure::Classes(partition) => (partition.class_count(), "classes"),
        Structure::Edges(edges) => (edges.pairs().len(), "edges"),
        _ => (0, ""),
    };
    let of_crossing = |Crossing { lower, upper, witness, .. }: &Crossing, noun: &str| {
        headline(
            "crossing",
            &Bounds::of_count(*lower, *upper).text(&format!(" of {count} {noun}")),
            witness,
        )
    };
    let of_error = |name: &str, error: &Deviation| {
        headline(name, &Bounds::of_error(error).text(""), &error.witness)
    };
    let parts = match found {
        Measured::Groups { crossing, simplices, optimum, optimal } => {
            let verdict = if *optimal == Some(true) { ", so this is optimal" } else { "" };
            let best =
                optimum.map(|best| format!("best possible: at least {}{verdict}\n", best.at_least));
            let bands = crossing
                .profile
                .iter()
                .map(|band| ([band.min_weight, band.max_weight, band.crossing], band.upper));
            let top = of_crossing(crossing, noun) + &best.unwrap_or_default();
            let mut parts = vec![top, profile(["weight", "crossing"], bands)];
            parts.extend(simplices.iter().map(|crossing| of_crossing(crossing, "simplices")));
            parts
        }
        Measured::Colors(found) => {
            let bands = found
                .profile
                .iter()
                .map(|band| ([band.min_weight, band.max_weight, band.discrepancy], band.upper));
            let figure = Bounds::of_count(found.lower, found.upper).text("");
            vec![
                headline("discrepancy", &figure, &found.witness),
                profile(["points", "discrepancy"], bands),
            ]
        }
        Measured::Sample { relative, p, additive, .. } => {
            vec![
                of_error(&format!("smallest ε for p = {p}"), relative),
                of_error("additive error", additive),
            ]
        }
    };
    parts.join("\n")
}

fn headline(name: &str, figure: &str, witness: &Witness) -> String {
    if let Some(WitnessBall { centre, radius, outside }) = &witness.ball {
        let ball = match witness.integers.as_deref() {
            Some([normal @ .., leading, offset]) => {
                format!("({})·x + {leading}|x|² ≤ {offset}", normal.join(","))
            }
            _ => format!(
                "|x − ({})| ≤ {}",
                output::coordinates(centre),
                output::coordinates(&[*radius])
            ),
        };
        return format!(
            "{name}: {figure}\nwitness: {}the ball {ball}\n",
            if *outside { "the outside of " } else { "" }
        );
    }
    if witness.normal.is_empty() {
        let range = witness.range.map(|range| format!("witness: range {range}, counted from 0\n"));
        return format!("{name}: {figure}\n{}", range.unwrap_or_default());
    }
    let (normal, offset) = match witness.integers.as_deref() {
        Some([normal @ .., offset]) => (normal.join(","), offset.clone()),
        _ => (output::coordinates(&witness.normal), output::coordinates(&[witness.offset])),
    };
    format!("{name}: {figure}\nwitness: ({normal})·x ≤ {offset}\n")
}

/// Each band is its least weight, its greatest and its peak, and then its upper bound.
fn profile(
    [weight, peak]: [&str; 2],
    bands: impl Iterator<Item = ([usize; 3], Option<usize>)>,
) -> String {
    let span = |least: usize, most: usize| {
        if least == most { least.to_string() } else { format!("{least} to {most}") }
    };
    let (mut rows, mut is_bounded) = (vec![[weight, peak].map(str::to_owned)], true);
    for ([least, most, peak], upper) in bands {
        rows.push([span(least, most), span(peak, upper.unwrap_or(peak))]);
        is_bounded &= upper.is_some();
    }
    rows[0][1] += if is_bounded { "" } else { ", at least" };
    output::aligned(&rows)
}

pub struct Bounds {
    lower: String,
    upper: Option<String>,
    is_exact: bool,
}

impl Bounds {
    pub fn of_count(lower: usize, upper: Option<usize>) -> Self {
        Self {
            lower: lower.to_string(),
            upper: upper.map(|upper| upper.to_string()),
            is_exact: upper == Some(lower),
        }
    }

    pub fn of_error(error: &Deviation) -> Self {
        // A bound is rounded outwards, so that it holds as printed.
        let rounded = |bound: f64, outwards: f64| {
            let nearest = (bound * 1e6).round();
            let is_inwards = !error.exact && (bound - nearest / 1e6) * outwards > 0.0;
            format!("{:.6}", if is_inwards { (nearest + outwards) / 1e6 } else { bound })
        };
        let upper = error.upper.map(|upper| rounded(upper, 1.0));
        Self { lower: rounded(error.lower, -1.0), upper, is_exact: error.exact }
    }

    pub fn text(&self, unit: &str) -> String {
        match (&self.lower, &self.upper) {
            (lower, _) if self.is_exact => format!("{lower}{unit} (exact)"),
            (lower, Some(upper)) => {
                format!("at least {lower} and at most {upper}{unit} (both proved)")
            }
            (lower, None) => format!("at least {lower}{unit} (a lower bound, from a search)"),
        }
    }
}
