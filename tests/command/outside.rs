//! Other people's algorithms: external programs, and the trait.

use std::sync::Arc;
use std::time::{Duration, Instant};

use kshallow::geometry::PointSet;
use kshallow::runner::{BuildResult, Builder, Plan, Profile, Shard};
use kshallow::structure::{Coloring, Edges, Partition, Sample};

use crate::Desk;

const KSHALLOW: &str = env!("CARGO_BIN_EXE_kshallow");

fn grid(task: &str, algorithms: &str) -> String {
    format!(
        "[[grid]]\ntask = '{task}'\nalgorithms = {algorithms}\nfamilies = 'cube'\nd = 2\nsizes = 32\nk = 4\neffort = 0.1\n"
    )
}

fn shell(name: &str, script: &str) -> String {
    format!("[[program]]\nname = '{name}'\ncommand = ['sh', '-c', '''{script}''']\n")
}

/// The rows of one algorithm, without its name.
fn rows_of(rows: &str, algorithm: &str) -> Vec<String> {
    let cell = format!(",{algorithm},");
    rows.lines().filter(|row| row.contains(&cell)).map(|row| row.replace(&cell, ",")).collect()
}

#[test]
fn a_program_is_refereed_exactly_as_our_own_algorithm() {
    let desk = Desk::new();
    for (task, words) in [
        ("partition", "'partition', '{points}', '-k', '{k}', '--output={output}'"),
        ("tree", "'tree', '-'"),
        ("matching", "'matching', '{points}'"),
        ("coloring", "'color', '-', '-o', '{output}'"),
    ] {
        let command = format!("['{KSHALLOW}', {words}, '--algorithm=random', '--seed={{seed}}']");
        let program = format!("[[program]]\nname = 'mine'\ncommand = {command}\n");
        desk.write("e.toml", program + &grid(task, "['mine', 'random']") + "seeds = [5, 6]\n");
        desk.run(&format!("run e.toml --out {task}"));
        let rows = desk.read(&format!("{task}/rows.csv"));
        assert!(rows_of(&rows, "mine").len() >= 4, "{rows}");
        assert_eq!(rows_of(&rows, "mine"), rows_of(&rows, "random"));
        assert!(desk.read(&format!("{task}/index.html")).contains("mine, cube"));
    }
}

#[test]
fn each_way_to_fail_is_recorded_and_the_other_jobs_go_on() {
    let desk = Desk::new();
    let failures = [
        ("echo \"no <luck>\" >&2; exit 3", "exit status: 3; it said: no <luck>"),
        ("kill -s KILL $$", "signal: 9"),
        ("true", "0 labels for 32 points"),
        ("true {output}", "it wrote no file at {output}"),
        ("seq 33", "invalid output, line 33: 33 labels for 32 points"),
        ("yes 7 | head -n {n}", "expected 8 classes of 4 to 8 points, and found 1 classes"),
        ("seq 7; yes 0 | head -n 25", "and found a class of 25"),
    ];
    let mut text: String =
        failures.iter().enumerate().map(|(at, own)| shell(&format!("p{at}"), own.0)).collect();
    text += &(shell("slow", "sleep 100") + "timeout = 0.2\n");
    text += "[[program]]\nname = 'absent'\ncommand = ['./absent']\n";
    text += &grid("partition", "['p0','p1','p2','p3','p4','p5','p6','slow','absent','kd']");
    assert!(desk.write("e.toml", text).run("run e.toml --out run").stderr.contains("jobs: 9;"));
    let causes = desk.read("run/failures.csv");
    let others = ["timed out after 0.2 s", "`./absent` could not be run"];
    for cause in failures.iter().map(|own| own.1).chain(others) {
        assert!(causes.contains(cause), "expected `{cause}` in: {causes}");
    }
    assert!(!rows_of(&desk.read("run/rows.csv"), "kd").is_empty());
    assert!(desk.read("run/index.html").contains("no &lt;luck&gt;"));
}

#[test]
fn a_failed_job_is_tried_again_and_an_edited_program_starts_afresh() {
    let desk = Desk::new();
    let program = "[[program]]\nname = 'mine'\ncommand = ['sh', 'mine.sh', '{r}']\n";
    desk.write("e.toml", program.to_owned() + &grid("approximation", "'mine'") + "seeds = 2\n");
    desk.write("mine.sh", "test -e ready && seq \"$1\"").run("run e.toml --out run");
    assert_eq!(desk.read("run/failures.csv").lines().count(), 3);
    desk.write("ready", "").run("run e.toml --out run");
    assert!(!desk.path("run/failures.csv").exists());

    let rows = desk.read("run/rows.csv");
    desk.write("mine.sh", "seq 11 18");
    assert!(desk.run("run e.toml --out run").stderr.contains("another build"));
    assert_ne!(desk.read("run/rows.csv"), rows);
    assert!(desk.run("run e.toml --out run").stderr.contains("2 of 2 jobs are already done"));
    desk.run("run e.toml --out shards --shard 0/2");
    desk.write("mine.sh", "seq 8").refuses("run e.toml --out shards --shard 1/2", "another build");
}

#[cfg(target_os = "linux")]
#[test]
fn no_child_of_a_program_outlives_a_time_out_or_a_killed_run() {
    let eventually = |condition: &dyn Fn() -> bool| {
        let start = Instant::now();
        while !condition() {
            assert!(start.elapsed() < Duration::from_secs(60));
            std::thread::sleep(Duration::from_millis(5));
        }
    };
    for timeout in [1, 1000] {
        let desk = Desk::new();
        let program = shell("mine", "sleep 200 & echo $! >draft; mv draft pid; wait");
        desk.write("e.toml", format!("{program}timeout = {timeout}\n{}", grid("tree", "'mine'")));
        let mut run = desk.spawn("run e.toml --out run");
        eventually(&|| desk.path("pid").exists());
        if timeout > 1 {
            run.kill().unwrap();
        }
        run.wait().unwrap();
        let status = format!("/proc/{}/stat", desk.read("pid").trim());
        eventually(&|| !std::fs::read_to_string(&status).is_ok_and(|own| !own.contains(") Z")));
    }
}

#[test]
fn a_mistake_in_a_program_is_refused_before_any_work() {
    let desk = Desk::new();
    let text = shell("mine", "true") + &grid("tree", "'mine'");
    for (old, new, message) in [
        ("name = 'mine'", "name = 'paper'", "line 1: there is already an algorithm `paper`"),
        ("['sh', '-c', '''true''']", "'sh -c true'", "line 3: no shell splits `command`"),
        ("['sh', '-c', '''true''']", "[]", "at least one value"),
        ("command", "timeout = 0\ncommand", "line 3: `timeout` takes seconds"),
        ("command", "comand", "did you mean `command`?"),
        ("algorithms = 'mine'", "algorithms = 'mien'", "your own: mine"),
        ("effort = 0.1", "effort = 0", "effort"),
        ("'cube'", "'cueb'", "did you mean `cube`?"),
    ] {
        desk.write("e.toml", text.replace(old, new)).refuses("run e.toml --out run", message);
    }
    desk.write("e.toml", text.replace("tree", "picture").replace("effort = 0.1", ""));
    desk.refuses("run e.toml --out run", "not `picture`");
}

#[test]
fn the_python_example_is_run_and_gated_from_another_folder() {
    let desk = Desk::new();
    let suite = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/slabs.toml");
    let example = std::fs::read_to_string(suite).unwrap().replace("[256, 512]", "128");
    std::fs::create_dir(desk.path("own")).unwrap();
    std::fs::copy(suite.replace(".toml", ".py"), desk.path("own/slabs.py")).unwrap();
    desk.write("own/slabs.toml", example).run("check --suite own/slabs.toml --bless");
    assert!(desk.run("check --suite own/slabs.toml").stdout.contains("partition by slabs"));
}

struct Careless;

impl Builder for Careless {
    fn name(&self) -> &str {
        "careless"
    }

    fn partition(&self, _: &PointSet, _: usize, _: u64) -> BuildResult<Partition> {
        panic!("out of ideas")
    }

    fn tree(&self, _: &PointSet, _: u64) -> BuildResult<Edges> {
        Ok(Edges::new(vec![[0, 1], [1, 2], [2, 0]])?)
    }

    fn coloring(&self, points: &PointSet, _: u64) -> BuildResult<Coloring> {
        Ok(Coloring::new(vec![1; points.len()])?)
    }

    fn sample(&self, _: &PointSet, size: usize, _: u64) -> BuildResult<Sample> {
        Ok(Sample::new((0..=size).collect())?)
    }
}

#[test]
fn a_builder_that_panics_or_errs_fails_those_jobs_alone() {
    let desk = Desk::new();
    let tasks = ["approximation", "coloring", "matching", "partition", "tree"];
    desk.write("e.toml", tasks.map(|task| grid(task, "'careless'")).concat());
    let plan = Plan::from_file_with(&desk.path("e.toml"), Profile::Quick, &[Arc::new(Careless)]);
    let failures = plan.unwrap().run(&desk.path("run"), Shard::WHOLE, || {}).unwrap();
    assert_eq!(
        failures.iter().map(|own| own.cause.as_str()).collect::<Vec<_>>(),
        [
            "expected a sample of 8 points, not 9",
            "it builds no matchings",
            "panicked: out of ideas",
            "the edge 2,0 closes a cycle"
        ]
    );
    assert!(desk.read("run/rows.csv").contains(",careless,1,discrepancy,,32.0,exact"));
}
