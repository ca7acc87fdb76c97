//! Claims as data: conjectures of one's own, rivals, confirmation, and batches of seeds.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::Desk;

const OWN: &str = r#"[[claim]]
id = "mine"
metric = "crossing"
size = "n"
bound = "n^(1 - 1/d) * log(n)"
earlier = "n"
rival = "star"

[[grid]]
task = "tree"
claims = ["mine"]
families = ["cube"]
algorithms = ["kd"]
d = 2
sizes = [64, 128, 256, 512, 1024]
seeds = 3
sweep_steps = 0
effort = 0.05
"#;

fn case<'a>(verdicts: &'a Value, start: &str) -> &'a Value {
    let mut all = verdicts.as_array().unwrap().iter();
    all.find(|own| own["case"].as_str().unwrap().starts_with(start)).expect(start)
}

fn column(desk: &Desk, folder: &str, place: usize) -> BTreeSet<String> {
    let rows = desk.read(&format!("{folder}/rows.csv"));
    rows.lines().skip(1).map(|row| row.split(',').nth(place).unwrap().to_owned()).collect()
}

#[test]
fn a_conjecture_is_judged_beside_its_rival_and_control() {
    let desk = Desk::new();
    let verdicts = desk.write("e.toml", OWN).json("run e.toml --out run");
    assert_eq!(column(&desk, "run", 7), ["kd", "random", "star"].map(String::from).into());
    let (kd, control) = (case(&verdicts, "kd, cube, d = 2"), case(&verdicts, "random"));
    assert!(kd["origin"] == "own" && kd["verdict"] == "consistent" && kd["confirmed"] == true);
    assert!(control["control"] == true && control["verdict"] == "inconsistent");
    assert_eq!(control["confirmed"], false);
    // A star is crossed n − 1 times, and a kd-tree's edges about √n times.
    let number = |value: &Value| value["estimate"].as_f64().unwrap();
    assert!(kd["rival"]["name"] == "star" && (number(&kd["rival"]["exponent"]) - 1.0).abs() < 0.01);
    assert!((0.35..0.6).contains(&number(&kd["exponent"])));
    let gap = number(&kd["rival"]["exponent"]) - number(&kd["exponent"]);
    assert!((number(&kd["rival"]["gap"]) - gap).abs() < 1e-5 && kd["earlier_exponent"] == 1.0);

    // Another bound is judged on the same rows, and the folder needs the file no longer.
    let outcome =
        desk.write("e.toml", OWN.replace("n^(1 - 1/d) * log(n)", "1")).run("run e.toml -o run");
    assert!(outcome.stderr.contains("45 of 45 jobs are already done"));
    std::fs::remove_file(desk.path("e.toml")).unwrap();
    let again = desk.json("report run");
    assert!(
        case(&again, "kd")["verdict"] == "inconsistent" && case(&again, "kd")["confirmed"] == false
    );
}

#[test]
fn a_claim_that_cannot_be_judged_is_refused_with_its_line_before_any_work() {
    let desk = Desk::new();
    for (old, new, message) in [
        ("* log(n)", "log(n)", "e.toml, line 5: the formula `n^(1 - 1/d) log(n)`: write `*`"),
        ("log(n)", "log(x)", "line 5: the formula `n^(1 - 1/d) * log(x)`: unknown variable `x`"),
        ("\"crossing\"", "'crosing'", "line 3: unknown metric `crosing`; did you mean `crossing`?"),
        (
            "\"crossing\"",
            "'bytes'",
            "line 9: the claim `mine` cannot be judged: the task `tree` does not",
        ),
        ("\"crossing\"", "'build-seconds'", "does not measure `build-seconds` (it has: crossing)"),
        (
            "[64, 128, ",
            "[128, ",
            "line 9: the claim `mine` cannot be judged: kd, cube, d = 2: a fit needs 5",
        ),
        ("seeds = 3", "seeds = 2", "5 sizes with 3 seeds each, and there are 0"),
        ("size = \"n\"", "size = 'k'", "a fit needs 5 sizes"),
        ("log(n)", "(128 - n)", "the bound is not a positive number"),
        ("log(n)", "p", "`crossing` in the task `tree` has no p"),
        ("size = ", "line = 'w = 2 * n'\nsize = ", "a fit needs 5 sizes"),
        ("size = ", "line = 'w < n'\nsize = ", "line 4: a `line` gives k, w or p"),
        ("\"star\"", "'stra'", "its `rival` cannot run: unknown tree algorithm `stra`"),
        ("rival = \"star\"", "", "line 6: `earlier` needs a `rival`"),
        ("[\"kd\"]", "'star'", "no job is left to judge"),
        ("claims = [\"mine\"]", "", "line 1: the claim `mine` cannot be judged: no grid names it"),
        ("\"mine\"", "'sheffer'", "line 2: there is already a claim `sheffer`"),
        ("\"mine\"", "'my claim'", "line 2: an `id` is one word"),
        ("bound =", "bond =", "line 5: unknown key `bond`; did you mean `bound`?"),
        ("effort = 0.05", "by_weight = -0.3", "line 18: `by_weight` takes true or false"),
        ("effort = 0.05", "effort = true", "line 18: `effort` takes finite numbers"),
    ] {
        desk.write("e.toml", OWN.replace(old, new)).refuses("run e.toml --out run", message);
        assert!(!desk.path("run").exists());
    }
}

#[test]
fn options_take_their_own_kind_of_value() {
    let desk = Desk::new();
    let grid = "[[grid]]\ntask = 'hull-sample'\nfamilies = 'sphere'\nd = 2\nsizes = 1e2\n";
    for trials in ["true", "2.5", "-1", "'3'"] {
        desk.write("e.toml", format!("{grid}trials = {trials}"));
        desk.refuses("run e.toml --out run", "line 6: `trials` takes whole numbers");
    }
    desk.write("e.toml", format!("{grid}trials = 1e1")).run("run e.toml --out run");
    assert!(desk.read("run/rows.csv").contains(",100,16,trials=10,"));
}

const BUILT_IN: &str = "[[grid]]\ntask = 'tree'\nclaims = 'relative-tree'\nfamilies = 'cube'\nd = 2
algorithms = ['mst', 'random']\nsizes = [32, 64, 128, 256, 512]\nseeds = 3\nsweep_steps = 0\neffort = 0.05";

#[test]
fn any_algorithm_is_judged_under_the_papers_claims() {
    let desk = Desk::new();
    let verdicts = desk.write("e.toml", BUILT_IN).json("run e.toml --out run");
    assert_eq!(
        column(&desk, "run", 7),
        ["mst", "random", "star", "welzl"].map(String::from).into()
    );
    assert!(column(&desk, "run", 6).iter().all(|options| options.contains("by_weight=1")));
    let mst = case(&verdicts, "mst, cube, d = 2, w = n^(1/2)");
    assert!(mst["origin"] == "known" && mst["rival"]["name"] == "welzl");
    assert_eq!(mst["earlier_exponent"], 0.5);
    // A light line cuts both edges of nearly every point that it cuts off a random path.
    let random = case(&verdicts, "random");
    assert!(random["control"] == false && random["confirmed"] == false);
    assert!((random["exponent"]["estimate"].as_f64().unwrap() - 0.5).abs() < 0.02);
}

#[test]
fn the_example_is_confirmed() {
    let desk = Desk::new();
    desk.write("e.toml", include_str!("../../examples/conjecture.toml"));
    assert_eq!(case(&desk.json("run e.toml -o run"), "paper")["confirmed"], true);
}

#[cfg(unix)]
#[test]
fn a_program_can_be_a_case_or_a_rival() {
    let desk = Desk::new();
    desk.write("slabs.py", include_str!("../../examples/slabs.py"));
    let grid = |claim: &str, algorithm: &str| {
        format!(
            "[[grid]]\ntask = 'partition'\nclaims = '{claim}'\nalgorithms = '{algorithm}'\nd = 2
            families = 'cube'\nk = 4\nr = [16, 32, 64, 128, 256]\nseeds = 3\nsweep_steps = 1e5\n"
        )
    };
    let head = "[[program]]\nname = 'slabs'\ncommand = ['python3', 'slabs.py', '{points}', '{output}', '{k}']
        [[claim]]\nid = 'a'\nmetric = 'class-crossing'\nsize = 'r'\nbound = 'r^(2/3)'\nrival = 'slabs'\n";
    desk.write("e.toml", head.to_owned() + &grid("a", "kd") + &grid("general-partition", "slabs"));
    let verdicts = desk.json("run e.toml -o run");
    // Both cut the square into a grid, so neither beats the other.
    let (kd, slabs) = (case(&verdicts, "kd"), case(&verdicts, "slabs"));
    assert!(kd["verdict"] == "consistent" && kd["rival"]["name"] == "slabs");
    assert!(kd["confirmed"] == false && slabs["claim"] == "general-partition");
    assert!((slabs["exponent"]["estimate"].as_f64().unwrap() - 0.5).abs() < 0.1);
}

#[test]
fn a_file_too_small_for_one_of_the_papers_claims_runs_with_a_note_and_is_gated_as_written() {
    let desk = Desk::new();
    desk.write("e.toml", BUILT_IN.replace("32, 64, 128, 256, 512", "32, 64"));
    let outcome = desk.run("run e.toml --out run");
    assert!(outcome.stderr.contains("line 1: the claim `relative-tree` cannot be judged"));
    assert!(outcome.stdout.contains("inconclusive"));
    desk.run("check --suite e.toml --baseline b.csv --bless");
    assert!(!desk.read("b.csv").contains("welzl") && !desk.read("b.csv").contains("by_weight=1"));
}

#[test]
fn batches_of_seeds_are_disjoint() {
    let desk = Desk::new();
    desk.write("e.toml", OWN.replace("seeds = 3", "seeds = [1, 2, 1001]"));
    let seeds = [0, 1, 2].map(|batch| {
        desk.run(&format!("run e.toml --out run{batch} --seed {batch}"));
        column(&desk, &format!("run{batch}"), 8)
    });
    assert!(
        seeds[0].contains("1001") && seeds.iter().flatten().collect::<BTreeSet<_>>().len() == 9
    );
    assert!(desk.read("run2/report.md").contains("--seed 2"));
    desk.refuses("run e.toml --out run1 --seed 2", "a different run");
    desk.refuses("run e.toml --out big --seed 18446744073709551615", "have no batch");
    desk.run("reproduce --only binomial-tail --seed 3");
    assert_eq!(column(&desk, "runs/quick-seed-3-binomial-tail", 8), ["3001".to_owned()].into());
}

#[test]
fn a_summary_fits_on_a_screen_and_verbose_gives_the_rest() {
    let desk = Desk::new();
    let grid =
        "[[grid]]\ntask = 'binomial-tail'\nclaims = 'binomial-tail'\nfamilies = 'binomial'\nd = 1
        k = [4, 5, 6, 7, 8, 9, 10, 11]\nr = [4, 64]\nbeta = [1.1, 1.2, 1.3, 1.4]";
    let summary = desk.write("e.toml", format!("{OWN}{grid}")).run("run e.toml --out run").stdout;
    let lines: Vec<&str> =
        summary.lines().take_while(|line| !line.starts_with("crossing: ")).collect();
    assert!(
        lines.len() == 6 && lines[1].starts_with("mine") && lines[1].ends_with("confirmed"),
        "{summary}"
    );
    assert!(lines[3].starts_with("Known results: 32 consistent") && lines[4].contains("33 of 33"));
    assert_eq!(desk.run("report run --verbose").stdout.lines().count(), 76);
}

/// Each result with a rival: its grid, then the columns `family` and `algorithm` of its case and of
/// each rival.
const COMPARED: [(&str, &str, &str, &[&str]); 9] = [
    (
        "zone-cutting",
        "task = 'cutting'; d = 2; k = 4; r = [2, 4, 6, 11, 16]",
        "secant zone",
        &["secant whole"],
    ),
    (
        "shallow-partition",
        "task = 'partition'; d = 3; k = 2; r = [8, 16, 32, 64, 128]",
        "sphere paper",
        &["sphere matousek"],
    ),
    (
        "convex-matching",
        "task = 'matching'; d = 3; k = 1; sizes = [16, 32, 64, 128, 256]",
        "sphere paper",
        &["sphere welzl"],
    ),
    (
        "shallow-tree",
        "task = 'tree'; d = 3; k = 4; sizes = [16, 32, 64, 128, 256]",
        "sphere paper-shallow",
        &["sphere welzl"],
    ),
    (
        "relative-tree",
        "task = 'tree'; d = 3; depth_steps = 0; sizes = [16, 32, 64, 128, 256]",
        "cube paper",
        &["cube welzl"],
    ),
    (
        "discrepancy",
        "task = 'coloring'; d = 3; depth_steps = 0; sizes = [16, 32, 64, 128, 256]",
        "cube paper",
        &["cube welzl", "cube random"],
    ),
    (
        "relative-approximation",
        "task = 'approximation'; d = 3; depth_steps = 0; shares = 3; k = 2; r = [8, 16, 32, 64, 128]",
        "cube paper",
        &["cube random"],
    ),
    (
        "relative-approximation-in-p",
        "task = 'approximation'; d = 3; depth_steps = 0; k = 32; r = 8",
        "cube paper",
        &["cube welzl"],
    ),
    (
        "counting-query",
        "task = 'count'; d = 3; directions = 4; sizes = [64, 128, 256, 512, 1024]",
        "sphere paper",
        &["sphere matousek", "sphere chan", "sphere reporting"],
    ),
];

/// Gives the case the rows of a rival's jobs on the next seed, with each value times `factor(n, at)`.
fn disguise(rows: &str, case: &str, rival: &str, factor: impl Fn(f64, f64) -> f64) -> String {
    let rows: Vec<Vec<&str>> = rows.lines().map(|row| row.split(',').collect()).collect();
    let of = |row: &[&str]| format!("{} {}", row[2], row[7]);
    let options = rows.iter().find(|row| of(row) == case).unwrap()[6];
    let (family, algorithm) = case.split_once(' ').unwrap();
    let copy = |row: &Vec<&str>| {
        let number = |place: usize| row[place].parse::<f64>().unwrap_or(1.0);
        let value =
            if row[9] == "shallow" { 1.0 } else { number(11) * factor(number(4), number(10)) };
        let (seed, value) = ((number(8) % 4.0 + 1.0).to_string(), value.to_string());
        let mut row = row.clone();
        [row[2], row[6], row[7], row[8], row[11]] = [family, options, algorithm, &seed, &value];
        row.join(",") + "\n"
    };
    let kept = rows.iter().filter(|row| of(row) != case).map(|row| row.join(",") + "\n");
    kept.chain(rows.iter().filter(|row| of(row) == rival).map(copy)).collect()
}

#[test]
fn a_rival_under_another_name_is_not_confirmed_but_a_planted_gain_is() {
    for (claim, keys, case, rivals) in COMPARED {
        let (desk, (family, algorithm)) = (Desk::new(), case.split_once(' ').unwrap());
        let referee = if keys.contains("'cutting'") || keys.contains("'count'") {
            ""
        } else {
            "sweep_steps = 0; effort = 0.02"
        };
        let grid = format!(
            "[[grid]]; claims = '{claim}'; families = '{family}'; algorithms = '{algorithm}'; seeds = 4; {keys}; {referee}"
        );
        desk.write("e.toml", grid.replace("; ", "\n")).run("run e.toml --out run");
        let rows = desk.read("run/rows.csv");
        let is_confirmed = |rows: String| {
            let verdicts = desk.write("run/rows.csv", rows).json("report run");
            let all = verdicts.as_array().unwrap();
            assert!(all.iter().any(|own| own["rival"].is_object()), "{claim}: {verdicts}");
            all.iter().any(|own| own["confirmed"] == true)
        };
        for rival in rivals {
            assert!(!is_confirmed(disguise(&rows, case, rival, |_, _| 1.0)), "{claim}, {rival}");
        }
        let gain = |n: f64, at: f64| if claim.ends_with("-in-p") { at * at } else { 1.0 / (n * n) };
        // At such tiny sizes a rival may break the earlier bound, and would then not stand for it.
        let rows = disguise(&rows, rivals[0], rivals[0], |n, at| f64::powf(gain(n, at), 0.15));
        assert!(is_confirmed(disguise(&rows, case, rivals[0], gain)), "{claim}");
    }
}

#[test]
fn the_search_falls_short_equally_for_each_case_and_its_rival() {
    let desk = Desk::new();
    desk.write("e.toml", include_str!("../../experiments/search.toml")).run("run e.toml --out run");
    let report = desk.read("run/report.md");
    let notes: Vec<&str> =
        report.lines().filter(|line| line.contains("pairs of instances")).collect();
    assert_eq!(notes.len(), 11);
    for note in notes {
        let ratio = note.split("a ratio of ").nth(1).unwrap().split(' ').next().unwrap();
        assert!((0.95..1.05).contains(&ratio.parse::<f64>().unwrap()), "{note}");
    }
}

#[test]
fn a_bound_without_w_is_tested_on_its_line_and_one_with_w_everywhere() {
    let desk = Desk::new();
    // A line that cuts off 4 points crosses a few edges of a kd-tree, and all of a star's.
    let on_line = OWN.replace("earlier = \"n\"\nrival = ", "line = 'w = 4'\ncontrol = ");
    let judged = |bound: &str| {
        desk.write("e.toml", on_line.replace("n^(1 - 1/d) * log(n)", bound));
        case(&desk.json("run e.toml -o run"), "kd").clone()
    };
    assert_eq!(judged("n^(1/4)")["verdict"], "consistent");
    let everywhere = judged("n^(1/4) * w^0");
    assert_ne!(everywhere["verdict"], "consistent");
    assert!(everywhere["reason"].as_str().unwrap().contains("at its worst w it grows faster"));
}

#[test]
fn a_control_in_another_dimension_says_so() {
    let desk = Desk::new();
    let text = OWN.replace("rival =", "control = { algorithm = 'random', d = 3 }\nrival =");
    let verdicts = desk.write("e.toml", text).json("run e.toml -o run");
    assert_eq!(case(&verdicts, "random")["case"], "random, cube in d = 3, d = 2");
}

#[test]
fn a_longer_search_for_the_rival_or_a_stray_control_changes_no_verdict() {
    let desk = Desk::new();
    let plain = desk.write("e.toml", OWN.replace("star", "mst")).json("run e.toml -o plain");
    let extra = "[[grid]]\ntask = 'tree'\nclaims = 'mine'\nfamilies = 'cube'\nd = 2\nsizes = 1024\n\
                 algorithms = ['mst', 'random']\nseeds = 3";
    let swept =
        desk.write("e.toml", OWN.replace("star", "mst") + extra).json("run e.toml -o swept");
    assert_eq!(case(&swept, "kd")["rival"], case(&plain, "kd")["rival"]);
    assert_eq!(case(&swept, "kd")["verdict"], "consistent");
}

#[cfg(unix)]
#[test]
fn a_program_that_fails_at_the_largest_size_is_not_confirmed() {
    let desk = Desk::new();
    let star = "[[program]]\nname = 'own-star'\ncommand = ['sh', '-c', 'test {n} -lt LIMIT && seq 1 $(({n} - 1)) | sed s/^/0,/']\n";
    let text = star.to_owned() + &OWN.replace("\"star", "\"own-star").replace("[64,", "[32, 64,");
    let text = text.replace("n^(1 - 1/d) * log(n)", "n^0.7");
    for (limit, is_confirmed) in [("2000", true), ("1000", false)] {
        let verdicts = desk
            .write("e.toml", text.replace("LIMIT", limit))
            .json(&format!("run e.toml -o {limit}"));
        assert_eq!(case(&verdicts, "kd")["confirmed"], is_confirmed, "{verdicts}");
    }
}
