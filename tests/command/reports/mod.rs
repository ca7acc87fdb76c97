//! What kshallow says about stored rows. Most tests plant figures whose right summary is known.

mod compare;
mod exports;
mod hull_sample;
mod repeat;
mod second_batch;
mod standings;
mod strong_verdicts;

use serde_json::Value;

use crate::Desk;

/// The jobs take no time, and their rows are there to be overwritten.
fn trees(algorithms: &str, sizes: &str, seeds: &str) -> String {
    format!(
        "[[grid]]\ntask = 'tree'\nfamilies = 'cube'\nd = 2\nalgorithms = {algorithms}\n\
         sizes = {sizes}\nseeds = {seeds}\neffort = 0.01\n"
    )
}

const FIVE_SIZES: &str = "[4, 8, 16, 32, 64]";

/// A claim that `kd` confirms against `mst`, if its rows are planted so.
fn conjecture() -> String {
    let claim = "[[claim]]\nid = 'mine'\nsummary = '=5% of <b>\\x_1'\nmetric = 'crossing'\nsize = 'n'\n\
                 bound = 'sqrt(n)'\nearlier = 'n'\nrival = 'mst'\n";
    [claim, &trees("'kd'", FIVE_SIZES, "4"), "claims = 'mine'\n"].concat()
}

/// One row of `rows.csv`.
struct Row {
    n: f64,
    seed: f64,
    algorithm: String,
    family: String,
    at: Option<f64>,
    value: f64,
    evidence: &'static str,
}

impl Desk {
    /// `kd` gets this exponent and the others 1, each with a little noise.
    fn plant_exponent(&self, folder: &str, exponent: f64) {
        self.plant(folder, |row| {
            let noise = 1.0 + (row.seed % 4.0 * row.n % 7.0) / 1e3;
            row.value = noise * row.n.powf(if row.algorithm == "kd" { exponent } else { 1.0 });
        });
    }

    /// Edits each row of `crossing`, which starts as exact.
    fn plant(&self, folder: &str, edit: impl Fn(&mut Row)) {
        let path = format!("{folder}/rows.csv");
        let line = |line: &str| {
            let mut cells: Vec<String> = line.split(',').map(str::to_owned).collect();
            if cells[9] == "crossing" {
                let [n, seed, value] = [4, 8, 11].map(|place| cells[place].parse().unwrap());
                let (algorithm, at) = (cells[7].clone(), cells[10].parse().ok());
                let mut row = Row {
                    n,
                    seed,
                    algorithm,
                    family: cells[2].clone(),
                    at,
                    value,
                    evidence: "exact",
                };
                edit(&mut row);
                (cells[11], cells[12]) = (row.value.to_string(), row.evidence.to_owned());
            }
            cells.join(",") + "\n"
        };
        self.write(&path, self.read(&path).lines().map(line).collect::<String>());
    }
}

/// The estimate and the ends of its interval.
#[track_caller]
fn assert_near(statistic: &Value, expected: [f64; 3]) {
    for (key, expected) in ["estimate", "low", "high"].into_iter().zip(expected) {
        let found = statistic[key].as_f64().unwrap_or(f64::NAN);
        assert!((found - expected).abs() < 1e-3, "{key} is not {expected} in {statistic}");
    }
}

/// The first line that starts with a word, with single spaces.
#[track_caller]
fn line_of(text: &str, word: &str) -> String {
    let mut lines = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    lines.find(|words| words.first() == Some(&word)).unwrap_or_else(|| panic!("{text}")).join(" ")
}
