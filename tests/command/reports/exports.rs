//! The top of the page, and the plots and tables for a paper.

use super::{FIVE_SIZES, conjecture, trees};
use crate::Desk;

fn reported() -> Desk {
    let desk = Desk::new();
    desk.write("e.toml", conjecture()).run("run e.toml --out run");
    desk.plant_exponent("run", 0.5);
    desk.run("report run");
    desk
}

#[test]
fn the_answer_stands_before_every_fold_and_each_link_has_its_target() {
    let page = reported().read("run/index.html");
    let top = page.split("<details").next().unwrap();
    for part in [
        "confirmed",
        "exponent 0.50",
        ", exponent 1.00",
        "rival: mst",
        "earlier bound: n",
        "&lt;b&gt;",
    ] {
        assert!(top.contains(part), "{part}");
    }
    assert!(!top.contains("control: random") && page.contains("control: random"));
    let links: Vec<&str> =
        page.split("href=\"#").skip(1).flat_map(|rest| rest.split('"').next()).collect();
    assert!(!links.is_empty() && links.iter().all(|id| page.contains(&format!("id=\"{id}\""))));
}

#[test]
fn each_plot_has_a_pdf_with_its_font_and_a_table_with_its_data() {
    let desk = reported();
    let names = std::fs::read_dir(desk.path("run/plots")).unwrap();
    let names = names.map(|file| file.unwrap().file_name().into_string().unwrap());
    let stems: Vec<String> =
        names.flat_map(|name| Some(name.strip_suffix(".svg")?.into())).collect();
    assert!(stems.len() >= 2);
    for stem in stems {
        let pdf = std::fs::read(desk.path(&format!("run/plots/{stem}.pdf"))).unwrap();
        assert!(pdf.starts_with(b"%PDF") && String::from_utf8_lossy(&pdf).contains("/FontFile2"));
        assert!(desk.read(&format!("run/tables/{stem}.tex")).contains("\\toprule"));
    }
    let table = desk.read("run/tables/mine-kd-cube-d2.csv");
    let row = table.lines().find_map(|row| row.strip_prefix("\"kd, cube\",case,64,")).unwrap();
    let mean: f64 = row.split(',').next().unwrap().parse().unwrap();
    assert!((mean - 8.012).abs() < 1e-3, "{table}");
}

#[test]
fn a_leading_plot_has_its_bound_at_the_sizes_of_its_own_case() {
    let desk = Desk::new();
    let other = trees("'kd'", "[5, 6, 7, 9, 10]", "5").replace("cube", "ball");
    desk.write("e.toml", conjecture() + &other + "claims = 'mine'\n").run("run e.toml --out run");
    desk.plant_exponent("run", 0.5);
    desk.run("report run");
    for (family, sizes) in [("cube", [4., 8., 16., 32., 64.]), ("ball", [5., 6., 7., 9., 10.])] {
        let table = desk.read(&format!("run/tables/mine-kd-{family}-d2.csv"));
        let rows = table.lines().filter(|row| row.starts_with("bound: "));
        let points: Vec<[f64; 2]> = rows
            .map(|row| [2, 3].map(|place| row.split(',').nth(place).unwrap().parse().unwrap()))
            .collect();
        assert_eq!(points.iter().map(|[x, _]| *x).collect::<Vec<_>>(), sizes, "{table}");
        assert!(points.iter().all(|[x, y]| (y / x.sqrt() - 1.0).abs() < 0.01), "{table}");
    }
}

#[test]
fn a_crowded_plot_becomes_one_for_each_family() {
    let desk = Desk::new();
    let families = ["ball", "cube", "sphere"];
    let grid = trees("['kd', 'tuned', 'welzl']", FIVE_SIZES, "3")
        .replace("'cube'", &format!("{families:?}"));
    desk.write("e.toml", conjecture() + &grid + "claims = 'mine'\n").run("run e.toml --out run");
    for family in families {
        let table = desk.read(&format!("run/tables/mine-{family}-d2.csv"));
        let curves = table.lines().filter_map(|row| row.strip_prefix('"')?.split('"').next());
        let mut curves: Vec<&str> = curves.filter(|curve| !curve.starts_with("random")).collect();
        curves.dedup();
        curves.sort_unstable();
        assert_eq!(curves, ["kd", "mst", "tuned", "welzl"].map(|name| format!("{name}, {family}")));
    }
}

#[test]
fn a_users_text_stays_text_in_the_tables() {
    let desk = reported();
    assert!(desk.read("run/tables/headline.csv").contains(",'=5% of <b>\\x_1,"));
    assert!(desk.read("run/tables/headline.tex").contains(r"=5\% of $<$b$>$$\backslash$x\_1"));
}

/// The rows of a CSV file, each as a function from a column's name to its cell.
fn cells(text: &str) -> Vec<std::collections::BTreeMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn the_standings_stay_beside_a_claim_with_numbers_in_csv_and_a_legend_in_latex() {
    let desk = Desk::new();
    desk.write("e.toml", conjecture() + &trees("'star'", "64", "4")).run("run e.toml --out run");
    desk.plant_exponent("run", 0.5);
    assert!(super::line_of(&desk.run("report run").stdout, "mst").contains(" 8.00 [8.00, 8.00]"));
    let stem = "run/tables/standings-crossing-tree-cube-d2-k16";
    let rows = cells(&desk.read(&format!("{stem}.csv")));
    let of = |name: &str| rows.iter().find(|row| row["Algorithm"] == name).unwrap();
    let number = |name: &str, column: &str| of(name)[column].parse::<f64>().unwrap();
    assert_eq!(["kd", "mst"].map(|name| number(name, "Ratio to the best").round()), [1.0, 8.0]);
    assert!(number("kd", "Exponent low") < 0.5 && 0.5 < number("kd", "Exponent high"));
    assert!(of("star")["Notes"].starts_with("Too few sizes") && of("star")["Exponent"].is_empty());
    assert!(desk.read(&format!("{stem}.tex")).contains("(1) Too few sizes"));
    for file in ["headline", "claims", "mine-verdicts"] {
        let rows = cells(&desk.read(&format!("run/tables/{file}.csv")));
        assert!(
            rows[0].values().filter(|cell| cell.parse::<f64>().is_ok()).count() >= 3,
            "{rows:?}"
        );
    }
}

#[test]
fn the_overview_has_each_algorithm_on_each_family_with_its_floor_and_its_time() {
    let desk = Desk::new();
    let grid = trees("['kd', 'star']", "[8, 16]", "3").replace("'cube'", "['cube', 'sphere']");
    desk.write("e.toml", grid + "optimum = true\n").run("run e.toml --out run");
    let rows = cells(&desk.read("run/tables/overview.csv"));
    assert_eq!(rows.len(), 4);
    // A line can part a star's centre from all else, and crosses a path around a circle twice.
    let star =
        rows.iter().find(|row| row["Algorithm"] == "star" && row["Family"] == "sphere").unwrap();
    assert_eq!(
        ["Size", "Figure", "Ratio to the floor"].map(|column| &star[column]),
        ["16", "15", "7.5"]
    );
    assert!(star["Seconds to build"].parse::<f64>().unwrap() < 10.0);
    let latex = desk.read("run/tables/overview.tex");
    assert!(
        latex.contains("& kd & star \\\\") && latex.matches("seconds to build").count() == 2,
        "{latex}"
    );
}

#[test]
fn a_control_far_above_the_others_stands_at_the_edge_of_their_plot() {
    let desk = Desk::new();
    desk.write("e.toml", trees("['kd', 'random']", FIVE_SIZES, "3")).run("run e.toml --out run");
    desk.plant("run", |row| row.value = if row.algorithm == "kd" { row.n } else { 1e4 * row.n });
    desk.run("report run");
    let plot = desk.read("run/plots/measurements-crossing-tree-cube-d2-k16.svg");
    assert!(
        plot.contains("up to 640000") && plot.contains(">100<") && !plot.contains(">1000<"),
        "{plot}"
    );
}

#[test]
fn a_reproduction_answers_the_three_questions_from_its_rows() {
    let desk = Desk::new();
    desk.run("reproduce --only convex-matching --out run");
    // On `sphere` the paper's exponent is given, and on `rings` it is 0.3. The rivals' are 0.6 and 1.
    let answers = |on_sphere: f64, evidence: &'static str| {
        desk.plant("run", |row| {
            let exponent = match row.algorithm.as_str() {
                "paper" if row.family == "sphere" => on_sphere,
                "paper" => 0.3,
                "welzl" => 0.6,
                _ => 1.0,
            };
            let noise = 1.0 + (row.seed * row.n % 7.0) / 1e3;
            (row.value, row.evidence) = (1e3 * noise * row.n.powf(exponent), evidence);
        });
        desk.run("report run");
        let row = cells(&desk.read("run/tables/headline.csv")).remove(0);
        assert!(row["To repeat it"].ends_with("--only convex-matching"));
        [
            "Does it hold on the worst family?",
            "Proved for these instances?",
            "Better than the earlier algorithm?",
            "Than a kd-tree and a PCA tree?",
        ]
        .map(|column| row[column].clone())
    };
    assert_eq!(answers(0.3, "exact"), ["yes"; 4]);
    assert_eq!(answers(0.3, "lower-bound"), ["yes", "no", "yes", "yes"]);
    assert_eq!(answers(1.0, "exact"), ["no", "yes", "on rings", "on rings"]);
    let page = desk.read("run/index.html");
    assert!(page.contains("breaks the bound of Corollary 4.6") && page.contains("arxiv.org"));
    assert_eq!(page.matches("geometric mean over the seeds").count(), 1);
    assert!(page.contains("a CPU-minute or less") && !page.contains("docs/findings.md"));

    // A failure that a second batch does not repeat is still named.
    desk.run("reproduce --only convex-matching --out run/repeat --seed 1");
    desk.plant("run/repeat", |row| row.value = 1e3 * row.n.powf(0.3) + row.seed % 3.0);
    std::fs::create_dir(desk.path("docs")).unwrap();
    desk.write("docs/findings.md", "");
    assert_eq!(answers(1.0, "exact")[0], "in part");
    let page = desk.read("run/index.html");
    assert!(page.contains("on one batch of seeds of two") && page.contains("../docs/findings.md"));
}

#[test]
fn a_kd_tree_is_no_earlier_algorithm_even_as_a_claims_rival() {
    let desk = Desk::new();
    desk.run("reproduce --only hard-partition --out run");
    let row = cells(&desk.read("run/tables/further-results.csv")).remove(0);
    assert!(!row["Than a kd-tree and a PCA tree?"].is_empty());
    assert!(row.get("Better than the earlier algorithm?").is_none_or(String::is_empty));
}

#[test]
fn a_row_names_its_dimension_unless_that_is_three() {
    let desk = Desk::new();
    desk.run("reproduce --only zone-cutting --out run");
    assert!(desk.read("run/report.md").contains(", at d = 2"));
}
