//! The inputs of the table of cliffs.

use kshallow::families::Family;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The cube comes first. The later ones are no families, but are made from a cube.
pub const INPUTS: [&str; 13] = [
    "cube",
    "bands",
    "rings",
    "skew-lines",
    "log-uniform",
    "lid",
    "grid",
    "two-cubes",
    "clusters",
    "half-zero",
    "copies",
    "shares",
    "plane",
];

/// The rows of an input; `None` if it has none of this size and dimension.
pub fn rows(input: &str, n: usize, d: usize) -> Option<Vec<Vec<f64>>> {
    let family = Family::named(input).unwrap_or(Family::CUBE);
    let points = family.generate(&family.parameters(n, d), 1).ok()?.points;
    let row = |at: usize| points.get(at).unwrap_or_default().iter().copied();
    let changed = |at: usize| match input {
        "two-cubes" => row(at).map(|x| x + 1e3 * (at % 2) as f64).collect(),
        "clusters" => row(at % 10).zip(row(at)).map(|(centre, x)| centre + 1e-3 * x).collect(),
        "half-zero" => row(at).map(|x| x * (at % 2) as f64).collect(),
        "copies" => row(at / 10).collect(),
        // These rows sum to 1, and so are flat but for rounding.
        "shares" => row(at).map(|x| x / row(at).sum::<f64>()).collect(),
        "plane" => row(at).take(d - 1).chain(row(at).take(1)).collect(),
        _ => row(at).collect(),
    };
    Some((0..n).map(changed).collect())
}

/// The files that the jobs read, each with its name: the points, and queries whose boundaries pass through them.
pub fn files(rows: &[Vec<f64>]) -> [(&'static str, String); 4] {
    let (d, rng) = (rows[0].len(), &mut ChaCha8Rng::seed_from_u64(1));
    let (mut halfspaces, mut balls, mut means) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..1000 {
        let [a, b, c] = [(); 3].map(|()| &rows[rng.random_range(0..rows.len())]);
        let normal = Vec::from_iter((0..d).map(|_| rng.random_range(-1.0..1.0)));
        halfspaces
            .push([normal.clone(), vec![normal.iter().zip(a).map(|(c, x)| c * x).sum()]].concat());
        balls.push(
            [a.clone(), vec![a.iter().zip(b).map(|(x, y)| (x - y) * (x - y)).sum::<f64>().sqrt()]]
                .concat(),
        );
        means.push(Vec::from_iter((0..d).map(|axis| (a[axis] + b[axis] + c[axis]) / 3.0)));
    }
    let text = |rows: &[Vec<f64>], letter: char, last: Option<&str>| -> String {
        let names = (1..=d).map(|axis| format!("{letter}{axis}")).chain(last.map(str::to_owned));
        let lines = rows.iter().map(|row| Vec::from_iter(row.iter().map(|x| format!("{x:?}"))));
        [Vec::from_iter(names)]
            .into_iter()
            .chain(lines)
            .map(|cells| cells.join(",") + "\n")
            .collect()
    };
    [
        ("p.csv", text(rows, 'x', None)),
        ("halfspaces.csv", text(&halfspaces, 'a', Some("b"))),
        ("balls.csv", text(&balls, 'c', Some("radius"))),
        ("new.csv", text(&means[..if d == 2 { 100 } else { 4 }], 'x', None)),
    ]
}
