//! `--shape ball`, and `depth --queries`.

use crate::Desk;

/// A square and its centre. Only a circle can part the centre from all four corners.
const POINTS: &str = "x,y,mass\n0,0,5\n0.6,0,5\n0,0.8,7\n0.6,0.8,2\n0.3,0.4,1\n";

#[test]
fn balls_are_counted_by_their_header_and_one_of_the_other_shape_is_refused() {
    let desk = Desk::new();
    desk.write("p.csv", POINTS)
        .write("planes.csv", "a1,a2,b\n1,0,1\n")
        .write("bad.csv", "c1,c2,radius\n0,0,1\n0,0,-1\n");
    for text in [
        "c1,c2,radius\n0.3,0.4,0.5\n0,0,0\n",
        "radius,name,y,x\n0.5,a,0.4,0.3\n0,b,0,0\n",
        "0.3 0.4 0.5\n0 0 0\n",
    ] {
        assert_eq!(
            desk.write("q.csv", text).run("count p.csv --shape ball --queries q.csv").stdout,
            "count\n5\n1\n"
        );
    }
    desk.refuses("count p.csv --queries bad.csv", "`--shape ball`");
    desk.refuses("count p.csv --shape ball --queries planes.csv", "that of halfspaces");
    desk.refuses(
        "count p.csv --shape ball --queries bad.csv",
        "bad.csv, line 3: the radius must be 0 or more",
    );
}

#[test]
fn a_star_is_crossed_whole_by_a_circle_which_is_shown() {
    let desk = Desk::new();
    desk.write("p.csv", POINTS).write("star.csv", "u,v\n4,0\n4,1\n4,2\n4,3\n");
    assert_eq!(desk.json("measure p.csv --tree star.csv")["lower"], 2);
    let text = desk.run("measure p.csv --tree star.csv --shape ball").stdout;
    assert!(
        text.starts_with("crossing: 4 of 4 edges (exact)\nwitness: the ball |x − (0.3"),
        "{text}"
    );
    assert!(
        desk.run("draw p.csv --tree star.csv --shape ball --worst")
            .stdout
            .contains("1 in the shaded ball")
    );
    assert!(desk.run("draw p.csv --ball 0,0,0.6").stdout.contains("3 in the shaded ball"));
    for builder in
        ["tree", "matching", "color", "approx --size 2", "partition -k 2 --algorithm paper"]
    {
        assert!(desk.json(&format!("{builder} p.csv --shape ball"))["simplices"].is_null());
    }
    desk.run("generate cube -n 20 -d 5 -o five.csv");
    desk.refuses(
        "tree five.csv --shape ball --algorithm paper",
        "for balls: the dimension must be 2 to 4, not 5",
    );
    desk.refuses(
        "partition p.csv -k 2 --shape ball --algorithm har-peled-sharir",
        "takes no balls",
    );
}

#[test]
fn an_experiment_measures_what_the_commands_do_and_is_gated() {
    let desk = Desk::new();
    let grid = "[[grid]]\ntask = 'tree'\nfamilies = 'cube'\nalgorithms = 'kd'\nd = 2\nsizes = 40\n";
    desk.write("e.toml", format!("{grid}shape = ['halfspace', 'ball']\n")).run("run e.toml -o run");
    desk.run("generate cube -n 40 -d 2 -o p.csv");
    desk.run("tree p.csv --algorithm kd -o t.csv");
    let rows = desk.read("run/rows.csv");
    let figures = ["halfspace", "ball"].map(|shape| {
        let figure = desk.json(&format!("measure p.csv --tree t.csv --shape {shape}"))["lower"]
            .as_u64()
            .unwrap();
        let row = rows.lines().find(|row| {
            row.ends_with(&format!(",crossing,,{figure}.0,exact"))
                || row.ends_with(&format!(",crossing,,{figure},exact"))
        });
        assert_eq!(row.unwrap().contains("shape="), shape == "ball");
        figure
    });
    assert!(figures[0] < figures[1]);
    desk.run("check --suite e.toml --bless");
    assert!(desk.read("e.baseline.csv").contains("shape=ball"));
    desk.run("check --suite e.toml");
}

#[test]
fn new_points_get_their_depth_from_the_same_columns() {
    let desk = Desk::new();
    desk.write("p.csv", POINTS);
    for text in ["mass,y,x\n1,0.4,0.3\n1,0,0.1\n1,9,9\n", "0.3,0.4\n0.1,0\n9,9\n"] {
        for flags in ["", " --columns x,y"] {
            assert_eq!(
                desk.write("q.csv", text)
                    .run(&format!("depth p.csv --queries q.csv{flags}"))
                    .stdout,
                "depth\n3\n1\n0\n"
            );
        }
    }
    desk.write("q.csv", "1,2,3\n")
        .refuses("depth p.csv --queries q.csv", "q.csv: its points have 3 coordinates");
}

#[test]
fn a_header_cannot_be_taken_for_another_kind_of_query() {
    let desk = Desk::new();
    desk.write("p.csv", POINTS);
    for header in ["x,y,r", "cx,cy,R", "lat,lon,radius_km"] {
        desk.write("q.csv", format!("{header}\n0.3,0.4,0.5\n"))
            .refuses("count p.csv --queries q.csv", "`--shape ball`");
    }
    for (text, cause) in
        [("id,x,y\n1,0.5,0.5\n2,0.2,0.2\n", "2 numbers"), ("x,y,z\n0.1,0.5,0.5\n", "3 coordinates")]
    {
        desk.write("q.csv", text).refuses("count p.csv --queries q.csv --shape ball", cause);
    }
}

#[test]
fn queries_are_read_by_the_names_of_the_points_columns() {
    let desk = Desk::new();
    for [own, swapped] in
        [["height,weight", "weight,height"], ["r,g", "g,r"], ["lat,lon", "longitude,latitude"]]
    {
        desk.write("p.csv", format!("{own}\n1,50\n3,50\n1,52\n3,52\n"))
            .write("new.csv", format!("{swapped}\n51,2\n"));
        desk.write("balls.csv", format!("radius,{swapped}\n1.5,51,2\n"))
            .write("planes.csv", format!("{swapped},b\n0,1,2\n"));
        assert_eq!(desk.run("depth p.csv --queries new.csv").stdout, "depth\n2\n");
        assert_eq!(desk.run("count p.csv --shape ball --queries balls.csv").stdout, "count\n4\n");
        assert_eq!(desk.run("count p.csv --queries planes.csv").stdout, "count\n2\n");
    }
}
