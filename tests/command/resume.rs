//! Runs that are interrupted, repeated or started twice.

use std::process::Command;

use kshallow::runner::{Plan, Profile, Shard};

use crate::Desk;

const JOBS: usize = 40;
const EXPERIMENT: &str = "[[grid]]\ntask = 'partition'\nfamilies = ['cube']\nalgorithms = ['kd']\nd = 2\nsizes = [64, 96]\nseeds = 20\neffort = 0.1\n";

/// A desk with the experiment, and its unbroken run in `whole`.
fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("e.toml", EXPERIMENT).run("run e.toml --out whole");
    desk
}

#[track_caller]
fn assert_same_as_unbroken(desk: &Desk) {
    for file in ["rows.csv", "index.html"] {
        assert_eq!(desk.read(&format!("run/{file}")), desk.read(&format!("whole/{file}")));
    }
    let lines = |folder: &str| desk.read(&format!("{folder}/timings.csv")).lines().count();
    assert_eq!(lines("run"), lines("whole"));
    assert!(!desk.path("run/journal.jsonl").exists());
}

#[test]
fn a_killed_run_resumes() {
    use std::io::{BufRead, BufReader};
    let desk = desk();
    let mut child = desk.spawn("run e.toml --out run --threads 1");
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(log.next().unwrap().unwrap(), format!("{}/{JOBS} jobs", JOBS / 10));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(desk.run("run e.toml --out run").stderr.contains("resuming"));
    assert_same_as_unbroken(&desk);
}

/// A limit on the size of files cuts a write short and fails the next, as a full disk does.
#[cfg(unix)]
#[test]
fn a_run_that_fills_the_disk_resumes() {
    let desk = desk();
    let mut counts = Vec::new();
    for blocks in ["0", "4", "11"] {
        let script = r#"trap '' XFSZ; ulimit -f "$1"; exec "$0" run e.toml --out run"#;
        let mut command = Command::new("sh");
        command.current_dir(desk.path(""));
        let output = command.args(["-c", script, env!("CARGO_BIN_EXE_kshallow"), blocks]).output();
        let output = output.unwrap();
        assert_eq!(output.status.code(), Some(2), "{output:?}");
        let journal = std::fs::read_to_string(desk.path("run/journal.jsonl")).unwrap_or_default();
        counts.push(journal.matches("]}]\n").count());
    }
    assert!(counts[0] == 0 && counts[1] > 0 && counts[2] > counts[1], "{counts:?}");
    desk.refuses("report run", "repeat its command to resume it");
    let note = format!("{} of {JOBS} jobs are already done", counts[2]);
    assert!(desk.run("run e.toml --out run").stderr.contains(&note));
    assert_same_as_unbroken(&desk);
}

#[test]
fn a_finished_run_is_repeated_only_on_request_or_if_damaged() {
    let desk = desk();
    desk.run("run e.toml --out run");
    let timings = desk.read("run/timings.csv");
    assert!(desk.run("run e.toml --out run").stderr.contains("40 of 40 jobs are already done"));
    assert_eq!(desk.read("run/timings.csv"), timings);
    assert!(desk.run("run e.toml --out run --restart").stderr.contains("40/40 jobs"));

    let rows = desk.read("run/rows.csv");
    let half_the_lines = rows.split_inclusive('\n').take(JOBS * 2 + 1).collect::<String>();
    for damaged in [&rows[..rows.len() - 5], &half_the_lines, ""] {
        desk.write("run/rows.csv", damaged).run("run e.toml --out run");
        assert_same_as_unbroken(&desk);
    }
}

#[test]
fn a_folder_is_run_by_one_process_at_a_time() {
    let desk = Desk::new();
    desk.write("e.toml", EXPERIMENT);
    let plan = Plan::from_file(&desk.path("e.toml"), Profile::Quick).unwrap();
    let first = plan.start(&desk.path("run"), Shard::WHOLE).unwrap();
    desk.refuses("run e.toml --out run", "another process is running");
    assert_eq!(first.finish(|| ()).unwrap(), []);
    assert!(desk.run("run e.toml --out run").stderr.contains("another build"));
}

#[test]
fn of_two_experiments_started_at_once_one_gets_the_folder() {
    let desk = Desk::new();
    let few = EXPERIMENT.replace("seeds = 20", "seeds = 1");
    desk.write("a.toml", &few).write("b.toml", few.replace("cube", "ball"));
    for round in 0..5 {
        let children = [("a", 0), ("b", 1)].map(|(name, shard)| {
            desk.spawn(&format!("run {name}.toml --out run{round} --shard {shard}/2"))
        });
        let mut statuses = children.map(|child| child.wait_with_output().unwrap().status.code());
        statuses.sort();
        assert_eq!(statuses, [Some(0), Some(2)]);
    }
}

#[test]
fn shards_may_outnumber_the_jobs_and_never_adopt_stray_rows() {
    let desk = Desk::new();
    desk.write("e.toml", EXPERIMENT.replace("seeds = 20", "seeds = 1"));
    for shard in 0..3 {
        desk.run(&format!("run e.toml --out run --shard {shard}/3"));
    }
    assert!(!desk.run("report run").stderr.contains("missing"));
    std::fs::remove_file(desk.path("run/manifest.json")).unwrap();
    desk.refuses("run e.toml --out run --shard 2/3", "`rows-0-of-3.csv` that is not a run's");
}
