//! Timing a process, and printing what it took.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub struct Cost {
    pub seconds: f64,
    /// The peak, where the system tells it.
    pub mebibytes: Option<f64>,
}

pub enum Ending {
    Done(Cost),
    Failed,
    /// It was stopped after so many seconds.
    Stopped(f64),
}

/// The command, on one thread.
pub fn kshallow(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_kshallow"));
    command.current_dir(folder).args(arguments.split(' ')).args(["--threads", "1"]);
    command
}

pub fn run(folder: &TempDir, arguments: &str) -> Cost {
    let Ending::Done(cost) = time(&mut kshallow(folder, arguments), f64::INFINITY) else {
        panic!("`kshallow {arguments}` failed")
    };
    cost
}

pub fn time(command: &mut Command, most_seconds: f64) -> Ending {
    let (start, mut mebibytes) = (Instant::now(), None);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed().as_secs_f64() > most_seconds {
            child.kill().and_then(|()| child.wait()).unwrap();
            return Ending::Stopped(most_seconds);
        }
        mebibytes = peak_mebibytes(child.id()).or(mebibytes);
        std::thread::sleep(Duration::from_millis(2));
    }
    let cost = Cost { seconds: start.elapsed().as_secs_f64(), mebibytes };
    if child.wait().unwrap().success() { Ending::Done(cost) } else { Ending::Failed }
}

fn peak_mebibytes(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(peak.trim_end_matches("kB").trim().parse::<f64>().ok()? / 1024.0)
}

/// A figure, marked if it misses its target.
pub fn judged(figure: f64, most: f64, decimals: usize) -> String {
    format!("{figure:.decimals$}{}", if figure > most { " **missed**" } else { "" })
}

pub fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}
