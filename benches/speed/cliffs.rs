//! Every job on every input, through every interface, as a multiple of the same on a cube. The worst come first.
//!
//! The whole table takes many hours. Words such as `n=5000 d=2,3 via=command job=tree input=shares` choose among its rows.
//! `via=python` needs the package installed.

use std::process::Command;

use tempfile::TempDir;

use crate::inputs::{self, INPUTS};
use crate::library;
use crate::timing::{Ending, header, judged, kshallow, run, time};

const MAX_RATIO: f64 = 5.0;

/// A job is stopped at this multiple of the cube's time.
const PATIENCE: f64 = 12.0;

/// A shorter time counts as this many seconds, since it is mostly the start of a process.
const LEAST_SECONDS: f64 = 0.02;

/// Whether a cube of n points in dimension d takes the job under a minute.
type IsQuick = fn(usize, usize) -> bool;

const JOBS: [(&str, &str, IsQuick); 15] = [
    ("partition", "partition p.csv -k 16", |_, _| true),
    ("tree", "tree p.csv", |_, _| true),
    ("matching", "matching p.csv", |_, _| true),
    ("color", "color p.csv", |_, _| true),
    ("sample", "approx p.csv --size 32 --search", |_, _| true),
    ("approx", "approx p.csv -p 0.25 --eps 0.6", |_, d| d <= 3),
    ("search", "measure p.csv --classes classes.csv --search", |_, _| true),
    ("measure", "measure p.csv --classes classes.csv", |n, d| d <= 3 || n <= 50 && d <= 5),
    ("depth", "depth p.csv", |n, d| n <= 50 && d <= 5 || n <= 5000 && d == 2),
    ("new-depth", "depth p.csv --queries new.csv", |n, d| {
        d == 2 || n <= 50 && d <= 5 || n <= 5000 && d == 3
    }),
    ("hull-sample", "hull-sample p.csv -k 16 --trials 20", |n, d| d <= 3 || n <= 5000),
    ("count", "count p.csv --queries halfspaces.csv", |_, _| true),
    ("ball-count", "count p.csv --shape ball --queries balls.csv", |_, d| d < 8),
    ("ball-partition", "partition p.csv --shape ball -k 16", |_, d| d < 8),
    ("draw", "draw p.csv --classes classes.csv", |_, _| true),
];

/// Whether the arguments leave in the rows with this value of a key.
fn is_chosen(key: &str, value: impl ToString) -> bool {
    let list = std::env::args()
        .find_map(|word| Some(word.strip_prefix(key)?.strip_prefix('=')?.to_owned()));
    list.is_none_or(|list| list.split(',').any(|listed| listed == value.to_string()))
}

/// Rust and Python time only the call, and write its seconds to a file.
fn attempt(folder: &TempDir, via: &str, [job, line]: [&str; 2], most_seconds: f64) -> Ending {
    /// For starting Python and reading the files.
    const START: f64 = 2.0;
    let (program, first) = match via {
        "command" => return time(&mut kshallow(folder, line), most_seconds),
        "rust" => (std::env::current_exe().unwrap(), library::CALL),
        _ => ("python3".into(), concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/package.py")),
    };
    let mut ending =
        time(Command::new(program).args([first, job]).current_dir(folder), most_seconds + START);
    if let Ending::Done(cost) = &mut ending {
        cost.seconds =
            std::fs::read_to_string(folder.path().join("seconds")).unwrap().parse().unwrap();
    }
    ending
}

pub fn table() {
    let mut rows: Vec<(f64, String)> = Vec::new();
    let mut seconds_of = std::collections::BTreeMap::new();
    for d in [2, 3, 5, 8].into_iter().filter(|d| is_chosen("d", d)) {
        let mut smaller = 0;
        for n in [50, 5000, 200_000].into_iter().filter(|n| is_chosen("n", n)) {
            for input in
                INPUTS.into_iter().filter(|&input| input == "cube" || is_chosen("input", input))
            {
                let (Some(points), folder) = (inputs::rows(input, n, d), TempDir::new().unwrap())
                else {
                    continue;
                };
                inputs::files(&points).iter().for_each(|(name, text)| {
                    std::fs::write(folder.path().join(name), text).unwrap()
                });
                run(&folder, "partition p.csv -k 16 --algorithm kd -o classes.csv");
                let jobs = JOBS.iter().filter(|job| is_chosen("job", job.0) && job.2(n, d));
                let ways = jobs.flat_map(|job| ["command", "rust", "python"].map(|via| (job, via)));
                for (&(job, line, _), via) in ways.filter(|way| is_chosen("via", way.1)) {
                    let of_cube = seconds_of
                        .get(&("cube", n, d, job, via))
                        .map(|&time: &f64| time.max(LEAST_SECONDS));
                    let (seconds, mark, memory) = match attempt(
                        &folder,
                        via,
                        [job, line],
                        of_cube.map_or(f64::INFINITY, |it| PATIENCE * it),
                    ) {
                        Ending::Done(cost) => (cost.seconds, "", cost.mebibytes),
                        Ending::Stopped(seconds) => (seconds, "over ", None),
                        Ending::Failed => (f64::NAN, "refused ", None),
                    };
                    seconds_of.insert((input, n, d, job, via), seconds);
                    let ratio = of_cube.map_or(1.0, |cube| seconds / cube);
                    let growth = seconds_of
                        .get(&(input, smaller, d, job, via))
                        .map(|before| format!("{:.1}", seconds / before));
                    let row = format!(
                        "| {job} | {input} | {d} | {n} | {via} | {mark}{seconds:.2} | {} | {} | {} |",
                        judged(ratio, MAX_RATIO, 1),
                        growth.unwrap_or_default(),
                        memory.map(|peak| format!("{peak:.0}")).unwrap_or_default(),
                    );
                    eprintln!("{row}");
                    rows.push((ratio, row));
                }
            }
            smaller = n;
        }
    }
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    header(&[
        "Job",
        "Input",
        "d",
        "n",
        "Through",
        "Seconds",
        "Times the cube's",
        "Times the smaller size's",
        "MiB",
    ]);
    rows.iter().for_each(|row| println!("{}", row.1));
}
