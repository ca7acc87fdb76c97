//! Experiments, their folders and their reports.

use std::collections::BTreeSet;

use kshallow::commands::catalog;
use kshallow::runner::{Plan, Profile, Shard};
use serde_json::Value;

use crate::Desk;

const PLANAR: &str = r#"
[[grid]]
task = "partition"
claims = ["shallow-partition"]
families = ["sphere"]
algorithms = ["paper", "random"]
d = 2
k = 4
r = [16, 32, 64, 128, 256]
seeds = 3
sweep_steps = 1e5
"#;

const TINY: &str = "[[grid]]\ntask = 'partition'\nfamilies = ['cube']\nalgorithms = ['kd']\nd = 2\nsizes = [32, 64]\nseeds = 2\n";

/// The verdicts on the cases, then on the controls.
fn outcomes(verdicts: &Value) -> [BTreeSet<&str>; 2] {
    [false, true].map(|control| {
        let all = verdicts.as_array().unwrap().iter();
        all.filter(|own| own["control"] == control)
            .map(|own| own["verdict"].as_str().unwrap())
            .collect()
    })
}

fn as_the_paper_says() -> [BTreeSet<&'static str>; 2] {
    [BTreeSet::from(["consistent"]), BTreeSet::from(["inconsistent"])]
}

#[test]
fn reproduce_confirms_the_hull_claims_in_an_empty_folder() {
    let desk = Desk::new();
    let verdicts = desk.json("reproduce --only hull-probability,sheffer");
    assert_eq!(outcomes(&verdicts), as_the_paper_says());
    let folder = "runs/quick-hull-probability-sheffer";
    assert_eq!(
        serde_json::from_str::<Value>(&desk.read(&format!("{folder}/verdicts.json"))).unwrap(),
        verdicts
    );
    let page = desk.read(&format!("{folder}/index.html"));
    assert!(
        page.contains("cities, d")
            && page.contains("--only sheffer")
            && !page.contains("hull-fraction")
    );
    assert!(!page.contains("src=") && !page.contains("<script") && !page.contains("<link"));
    let markdown = desk.read(&format!("{folder}/report.md"));
    let plots: Vec<&str> =
        markdown.split("](plots/").skip(1).map(|rest| rest.split(')').next().unwrap()).collect();
    assert_eq!(plots.len(), page.matches("<svg").count());
    assert!(
        plots.iter().all(|plot| desk.read(&format!("{folder}/plots/{plot}")).starts_with("<svg"))
    );
    desk.refuses("reproduce --only shefer", "did you mean `sheffer`?");
}

#[test]
fn every_claim_has_valid_jobs_in_both_profiles() {
    for claim in catalog().claims {
        for profile in [Profile::Quick, Profile::Full] {
            let plan = Plan::reproduce(profile, &[claim.name.to_owned()]).unwrap();
            assert!(plan.job_count(Shard::WHOLE) > 0, "{}", claim.name);
        }
    }
}

#[test]
fn rows_and_report_ignore_threads_and_shards() {
    let desk = Desk::new();
    desk.write("e.toml", PLANAR);
    assert_eq!(outcomes(&desk.json("run e.toml --out one --threads 1")), as_the_paper_says());
    desk.run("run e.toml --out three --threads 3");
    assert_eq!(desk.read("one/rows.csv"), desk.read("three/rows.csv"));

    desk.run("run e.toml --out shards --shard 1/2");
    assert!(desk.run("report shards").stderr.contains("missing shards: [0]"));
    assert!(desk.read("shards/index.html").contains("Missing shards: 0/2"));
    desk.run("run e.toml --out shards --shard 0/2");
    desk.run("report shards");
    for file in ["index.html", "report.md", "verdicts.json"] {
        assert_eq!(
            desk.read(&format!("one/{file}")),
            desk.read(&format!("shards/{file}")),
            "{file}"
        );
    }
}

#[test]
fn the_report_follows_the_rows_alone() {
    let desk = Desk::new();
    desk.write("e.toml", PLANAR).run("run e.toml --out run");
    std::fs::remove_file(desk.path("e.toml")).unwrap();
    let rows = desk.read("run/rows.csv");
    let make_linear = |line: &str| {
        let mut cells: Vec<&str> = line.split(',').collect();
        if cells[9] == "simplex-crossing" {
            cells[11] = cells[4];
        }
        cells.join(",") + "\n"
    };
    desk.write("run/rows.csv", rows.lines().map(make_linear).collect::<String>());
    assert_eq!(outcomes(&desk.json("report run"))[0], BTreeSet::from(["inconsistent"]));

    desk.write("run/rows.csv", rows.replacen(",2,64,4,", ",2,many,4,", 1))
        .refuses("report run", "rows.csv, line 2");
    desk.write("run/rows.csv", rows.lines().take(20).collect::<Vec<_>>().join("\n"))
        .refuses("report run", "the manifest lists 30");
    desk.write("run/manifest.json", r#"{"format": 99}"#).refuses("report run", "format 99");
}

#[test]
fn a_folder_is_never_shared_with_something_else() {
    let desk = Desk::new();
    desk.write("e.toml", TINY).run("run e.toml --out run");
    let rows = desk.read("run/rows.csv");
    desk.run("run e.toml --out run");
    desk.refuses("run e.toml --out run --shard 0/2", "in 1 shards");
    desk.refuses("run e.toml --out run --shard 2/2", "0 ≤ I < N");
    desk.write("e.toml", TINY.replace("partition", "tree"))
        .refuses("run e.toml --out run", "a different run");
    assert_eq!(desk.read("run/rows.csv"), rows);
    desk.write("index.html", "mine").refuses("run e.toml --out .", "not a run's");
}

#[test]
fn a_mistake_in_an_experiment_names_its_line_before_any_work() {
    let desk = Desk::new();
    for (old, new, message) in [
        ("seeds", "seed", "e.toml, line 7: unknown key `seed`; did you mean `seeds`?"),
        ("task", "tsak", "line 2: unknown key `tsak`; did you mean `task`?"),
        ("[[grid]]", "[[grids]]", "line 1: unknown key `grids`; did you mean `grid`?"),
        ("'partition'", "'partiton'", "line 2: unknown task `partiton`; did you mean `partition`?"),
        ("cube", "cueb", "line 3: unknown family `cueb`; did you mean `cube`?"),
        ("kd", "randon", "line 4: unknown partition algorithm `randon`; did you mean `random`?"),
        (
            "seeds = 2",
            "claims = ['separaton']",
            "line 7: unknown claim `separaton`; did you mean `separation`?",
        ),
        ("seeds = 2", "[grid.full]\nsize = 9", "line 8: unknown key `size`; did you mean `sizes`?"),
        ("d = 2", "d = [2, 9]", "line 5: the family `cube`: the dimension must be 2 to 8"),
        ("d = 2", "d = 'two'", "line 5: `d` takes whole numbers"),
        ("d = 2", "d = = 2", "line 5"),
        ("d = 2", "", "the key `d` is missing"),
        ("[32, 64]", "[]", "line 6: `sizes` takes at least one value"),
        ("[32, 64]", "8", "k must be from 1 to the number of points"),
        ("seeds = 2", "seeds = 9000000000", "limit of 100000 jobs"),
        ("seeds = 2", "effort = -1", "effort"),
        ("'cube'", "{ file = 'absent.csv' }", "line 3: absent.csv"),
        ("[[grid]]", "format = 2\n[[grid]]", "line 1: the file has format 2"),
    ] {
        desk.write("e.toml", TINY.replace(old, new)).refuses("run e.toml --out run", message);
        assert!(!desk.path("run").exists());
    }
}

#[test]
fn a_users_file_is_a_family_and_its_name_stays_text() {
    let desk = Desk::new();
    desk.run("generate sphere -n 600 -d 2 -o p.csv");
    let grid = |task: &str| {
        format!("[[grid]]\nfamilies = [{{ file = 'p.csv', name = '=<b>|&\"' }}]\nk = 2\n{task}\n")
    };
    let grids = [
        "task = 'hull-sample'\nclaims = 'hull-fraction'",
        "task = 'partition'\nalgorithms = 'kd'\nby_weight = true",
        "task = 'picture'",
    ];
    desk.write("it's.toml", format!("name = '<script>'\n{}", grids.map(grid).concat()));
    let verdicts = desk.json("run it's.toml --out run");
    assert_eq!(verdicts[0]["case"], "=<b>|&\", d = 2, k = 2");
    assert!(verdicts[0]["reason"].as_str().unwrap().ends_with("there is no control"));
    assert!(desk.read("run/rows.csv").contains(",\"'=<b>|&\"\"\","));
    let (page, markdown) = (desk.read("run/index.html"), desk.read("run/report.md"));
    assert!(
        !page.contains("<b>")
            && !page.contains("<script>")
            && page.contains("class-crossing against weight")
    );
    assert!(markdown.contains(r"=&lt;b&gt;\|&amp;") && markdown.contains(r"run 'it'\''s.toml'"));
}

/// `format-1` was written by the first release and must never be regenerated.
#[test]
fn a_stored_run_of_format_1_opens_whole() {
    let desk = Desk::new();
    for file in ["manifest.json", "rows.csv", "experiment.toml"] {
        std::fs::copy(
            format!("{}/tests/format-1/{file}", env!("CARGO_MANIFEST_DIR")),
            desk.path(file),
        )
        .unwrap();
    }
    assert_eq!(outcomes(&desk.json("report .")), as_the_paper_says());
    let page = desk.read("index.html");
    assert_eq!(page.split_once("<details").unwrap().1.matches("<svg").count(), 5);
    let plan = Plan::from_file(&desk.path("experiment.toml"), Profile::Quick).unwrap();
    assert_eq!(plan.job_count(Shard::WHOLE), 33);
}

#[test]
fn efforts_are_plotted_against_build_time_from_plain_or_gzipped_rows() {
    let desk = Desk::new();
    let grid = "[[grid]]\ntask = 'partition'\nfamilies = 'cube'\nd = 2\nsizes = 64\nk = 4\n";
    let grids =
        format!("{grid}algorithms = 'kd'\n{grid}algorithms = 'tuned'\nbuild_effort = [0.1, 1]");
    desk.write("e.toml", format!("format = 1\nname = 'e'\n{grids}")).run("run e.toml -o run");
    let plot = desk.read("run/plots/build-time-partition-cube-d2-n64.svg");
    assert!(["build time, seconds", "kd", "tuned"].iter().all(|text| plot.contains(text)));

    let page = desk.read("run/index.html");
    for file in ["run/rows.csv", "run/timings.csv"] {
        desk.write(&format!("{file}.gz"), crate::gzip(&desk.read(file)));
        std::fs::remove_file(desk.path(file)).unwrap();
    }
    desk.write("run/index.html", "").run("report run");
    assert_eq!(desk.read("run/index.html"), page);
    assert!(desk.run("run e.toml -o run").stderr.contains("3 of 3 jobs are already done"));
    assert_eq!(desk.read("run/index.html"), page);
}

#[test]
fn only_a_whole_reproduction_has_jobs_without_a_claim() {
    let all: Vec<String> = catalog().claims.iter().map(|claim| claim.name.to_owned()).collect();
    let jobs = |only| Plan::reproduce(Profile::Quick, only).unwrap().job_count(Shard::WHOLE);
    assert!(jobs(&[]) > jobs(&all));
}

/// The rules and the grids may have moved on since; the run must still open and be judged.
#[test]
fn the_published_run_opens_and_its_controls_fail() {
    let (desk, results) = (Desk::new(), format!("{}/results", env!("CARGO_MANIFEST_DIR")));
    for file in ["manifest.json", "rows.csv.gz", "timings.csv.gz"] {
        std::fs::copy(format!("{results}/{file}"), desk.path(file)).unwrap();
    }
    let verdicts = desk.json("report .");
    let [cases, controls] = outcomes(&verdicts);
    assert!(cases.contains("consistent") && controls == BTreeSet::from(["inconsistent"]));
    assert!(desk.run("report .").stdout.lines().count() <= 24);
}

/// The baseline was blessed by the first release too.
#[test]
fn a_stored_baseline_of_format_1_still_holds() {
    let desk = Desk::new();
    desk.write("suite.toml", include_str!("../format-1/suite.toml"));
    desk.write("baseline.csv", include_str!("../format-1/suite.baseline.csv"));
    let check = "check --suite suite.toml --baseline baseline.csv";
    assert_eq!(desk.json(check)["passed"], true);
    // Blessing it again names the referee that now finds the figures. Only `welzl` builds other trees.
    desk.run(&format!("{check} --bless"));
    let others =
        |text: &str| text.lines().filter(|row| !row.contains(",welzl,")).collect::<String>();
    let blessed = desk.read("baseline.csv").replace("referee=2 ", "");
    assert_eq!(others(&blessed), others(include_str!("../format-1/suite.baseline.csv")));
}

#[test]
fn an_experiment_settles_an_ambiguous_file() {
    let desk = Desk::new();
    desk.write("p.tsv", "x\ty\n1,000\t5\n2,500\t1\n7\t3\n");
    let grid =
        |keys: &str| format!("[[grid]]\ntask = 'picture'\nfamilies = [{{ file = 'p.tsv'{keys} }}]");
    desk.write("e.toml", grid("")).refuses("run e.toml --out run", "decimal");
    desk.write("e.toml", grid(", decimal = 'point'")).run("run e.toml --out run");
    assert!(desk.read("run/rows.csv").contains(",x1,1.0,2500.0,"));
}

#[test]
fn each_level_of_recursion_saves_operations_and_costs_crossing() {
    let desk = Desk::new();
    let grid = "[[grid]]\ntask = 'partition-trace'\nfamilies = 'sphere'\nd = 3\nk = 2\nr = 1024\n\
                effort = 0.05\nsweep_steps = 0\n";
    let recursive = format!("{grid}algorithms = 'paper-recursive'\n");
    let text = format!("{grid}{recursive}{recursive}levels = [2, 3]\n");
    desk.write("e.toml", text).run("run e.toml --out run");
    let rows = desk.read("run/rows.csv");
    let figures = |metric: &str| {
        [",paper,", "levels=2", "levels=3", "effort=0.05 proof_steps=0 sweep_steps=0,paper-r"].map(
            |job| {
                let row =
                    rows.lines().find(|row| row.contains(job) && row.contains(metric)).unwrap();
                row.rsplit(',').nth(1).unwrap().parse::<f64>().unwrap()
            },
        )
    };
    let [one, two, three, default] = figures(",operations,");
    assert!(one > two && two > three && default == two, "{one}, {two}, {three}");
    let [one, two, three, _] = figures(",simplex-crossing,");
    assert!(one < two && two < three, "{one}, {two}, {three}");
    desk.write("e.toml", format!("{grid}levels = 2"))
        .refuses("run e.toml -o no", "takes no `levels`");
}
