//! The speed and memory of whole commands beside their targets, as Markdown tables. Each runs once,
//! on one thread. `cargo bench --bench speed -- growth` runs one table, and `cliffs.rs` says how to choose among its rows.

mod cliffs;
mod inputs;
mod library;
mod timing;

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tempfile::TempDir;

use self::timing::{Cost, header, judged, run};

const MAX_MEBIBYTES: f64 = 1024.0;

/// From 10⁵ to 10⁶ points.
const MAX_GROWTH: f64 = 12.0;

/// Each command with the most time that it may take, as a multiple of the first one's.
const COMMANDS: [(&str, Option<f64>); 11] = [
    ("matching p.csv -o pairs.csv", None),
    ("partition p.csv -k 16 -o classes.csv", None),
    ("tree p.csv -o tree.csv", Some(2.5)),
    ("color p.csv -o colors.csv", Some(2.5)),
    ("approx p.csv --size 256 -o sample.csv", Some(4.0)),
    ("approx p.csv --size 256 --search -o sample.csv", Some(4.0)),
    ("approx p.csv -p 0.1 --eps 0.2 -o relative.csv", Some(6.0)),
    ("measure p.csv --classes classes.csv", Some(3.0)),
    ("measure p.csv --edges pairs.csv", Some(3.0)),
    ("measure p.csv --edges tree.csv", Some(3.0)),
    ("measure p.csv --colors colors.csv", Some(3.0)),
];

fn memory(cost: &Cost) -> String {
    cost.mebibytes.map_or_else(String::new, |peak| judged(peak, MAX_MEBIBYTES, 0))
}

fn label(command: &str) -> String {
    format!("`{}`", command.split(" -o ").next().unwrap_or(command).replace(" p.csv", ""))
}

fn on_sphere(n: usize) -> TempDir {
    let folder = TempDir::new().unwrap();
    run(&folder, &format!("generate sphere -d 3 -n {n} -o p.csv"));
    folder
}

fn ratios() {
    header(&["200,000 points", "Seconds", "Times `matching`", "Target"]);
    let (folder, mut unit) = (on_sphere(200_000), None);
    for (command, most) in COMMANDS {
        let seconds = run(&folder, command).seconds;
        let ratio = seconds / *unit.get_or_insert(seconds);
        let ratio = judged(ratio, most.unwrap_or(f64::INFINITY), 1);
        let target = most.map_or_else(String::new, |most| most.to_string());
        println!("| {} | {seconds:.1} | {ratio} | {target} |", label(command));
    }
}

fn growth() {
    header(&["Command", "Seconds at 10⁵", "at 10⁶", "Growth", "MiB at 10⁶"]);
    let folders = [100_000, 1_000_000].map(on_sphere);
    for (command, _) in COMMANDS {
        let [small, large] = folders.each_ref().map(|folder| run(folder, command));
        let growth = judged(large.seconds / small.seconds, MAX_GROWTH, 1);
        let (label, memory) = (label(command), memory(&large));
        println!("| {label} | {:.1} | {:.1} | {growth} | {memory} |", small.seconds, large.seconds);
    }
}

/// 10⁵ random points of a square, and 10⁴ discs that hold about a hundredth of them each.
fn discs() -> String {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let points: Vec<[f64; 2]> = (0..100_000).map(|_| rng.random()).collect();
    let mut text = String::new();
    for [x, y] in &points[..10_000] {
        let is_inside = |[u, v]: [f64; 2]| (u - x) * (u - x) + (v - y) * (v - y) < 0.0032;
        for element in (0..points.len()).filter(|&element| is_inside(points[element])) {
            write!(text, "{element} ").unwrap();
        }
        text.push('\n');
    }
    text
}

fn ranges() {
    header(&["10⁵ elements, 10⁴ ranges", "Seconds", "MiB"]);
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("ranges.txt"), discs()).unwrap();
    for (command, _) in COMMANDS {
        let cost = run(&folder, &command.replace("p.csv", "--ranges ranges.txt -n 100000"));
        println!("| {} | {:.1} | {} |", label(command), cost.seconds, memory(&cost));
    }
}

fn main() {
    let tables: [(&str, fn()); 4] =
        [("ratios", ratios), ("growth", growth), ("ranges", ranges), ("cliffs", cliffs::table)];
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [first, job] = &words[..]
        && first == library::CALL
    {
        return library::time(job);
    }
    for (name, table) in tables {
        if words.is_empty() || words.iter().any(|word| word == name) {
            table();
        }
    }
}
