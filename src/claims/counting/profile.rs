//! The paper's figure of query cost against output size, from measurements.

use super::query::REGIMES;
use super::{CASE, COST};
use crate::claims::Findings;
use crate::claims::figure::{Axis, Curve, Figure, Role};
use crate::claims::growth::raised;
use crate::claims::series::{Series, describe};
use crate::construct::first_k;
use crate::rows::{Record, group_by};

const PLAIN_TREE: &str = "matousek";

const MEAN: &str = "mean-operations";

/// Two plots for each family at the case's largest size, and where the case wins. The records share
/// their dimension.
pub(super) fn show(records: &[&Record], findings: &mut Findings) {
    for (family, runs) in group_by(records.iter().copied(), |run| describe(&run.key)) {
        let cases = runs.iter().map(|run| &run.key).filter(|key| key.algorithm == CASE);
        let Some((n, d)) = cases.map(|key| (key.n, key.d)).max() else { continue };
        let runs: Vec<&Record> = runs.into_iter().filter(|run| run.key.n == n).collect();
        let setting = format!("{family}, d = {d}, n = {n}");
        let figure = |kind: &str, metric: &str, caption: &str| Figure {
            title: format!("{setting}: {kind}"),
            caption: format!("{caption} With several seeds, geometric means and 95 % intervals."),
            x: Axis::log("points in the halfspace, w"),
            y: Axis::log("cells and points tested"),
            curves: curves(&runs, metric),
        };
        let mut worst = figure(
            "worst query",
            COST.metric,
            "The theorem's bounds are scaled to touch the paper's structure from above, and the insensitive one to touch Matoušek's tree.",
        );
        if d >= 3 {
            add_bounds(&mut worst, n, d);
        }
        let mean = figure("mean query", MEAN, "The mean over random directions.");
        let wins: Vec<String> =
            [PLAIN_TREE, "kd"].iter().filter_map(|rival| wins(&mean, rival)).collect();
        if !wins.is_empty() {
            let wins = wins.join(", and ");
            findings.notes.push(format!(
                "{setting}: on average the paper's structure takes fewer operations {wins}."
            ));
        }
        findings.figures.extend([worst, mean].into_iter().filter(|own| !own.curves.is_empty()));
    }
}

fn curves(runs: &[&Record], metric: &str) -> Vec<Curve> {
    let curve = |(algorithm, runs): (&String, Vec<&Record>)| {
        let role = match algorithm.as_str() {
            CASE => Role::Case,
            own if own == COST.control => Role::Control,
            _ => Role::Beside,
        };
        Series::along(algorithm, &runs, metric).curve(role)
    };
    let by_algorithm = group_by(runs.iter().copied(), |run| &run.key.algorithm);
    by_algorithm.into_iter().map(curve).filter(|curve| !curve.points.is_empty()).collect()
}

/// The pairs (w, operations) of one algorithm.
fn costs(figure: &Figure, algorithm: &str) -> Vec<(f64, f64)> {
    let own = figure.curves.iter().filter(|curve| curve.label == algorithm);
    own.flat_map(|curve| &curve.points).map(|(w, cost)| (*w, cost.estimate)).collect()
}

fn add_bounds(figure: &mut Figure, n: usize, d: usize) {
    let (size, first_k) = (n as f64, first_k(n, d) as f64);
    for regime in &REGIMES {
        let Some(bound) = (regime.bounds)(d).pop() else { continue };
        let own = costs(figure, CASE).into_iter().filter(|own| (regime.holds)(own.0, first_k));
        let ratios = own.map(|(w, cost)| cost / bound.at(size, w));
        let Some(scale) = ratios.reduce(f64::max) else { continue };
        figure
            .add_bound(&format!("{}: {}", regime.name, bound.text), |w| scale * bound.at(size, w));
        if let Some(curve) = figure.curves.last_mut() {
            curve.points.retain(|point| (regime.holds)(point.0, first_k));
        }
    }
    let highest = costs(figure, PLAIN_TREE).into_iter().map(|own| own.1).reduce(f64::max);
    if let (Some(highest), Some(power)) = (highest, raised("n", (d - 1, d))) {
        figure.add_bound(&format!("insensitive: {power}"), |_| highest);
    }
}

/// The weights at which the case is cheaper than a rival, in words.
fn wins(figure: &Figure, rival: &str) -> Option<String> {
    let theirs = costs(figure, rival);
    let compare = |(w, cost): (f64, f64)| Some((w, cost < theirs.iter().find(|own| own.0 == w)?.1));
    let outcomes: Vec<(f64, bool)> = costs(figure, CASE).into_iter().filter_map(compare).collect();
    let span = |run: &[(f64, bool)]| match run {
        [(w, true)] => Some(format!("{w}")),
        [(least, true), .., (most, _)] => Some(format!("{least} to {most}")),
        _ => None,
    };
    let spans: Vec<String> = outcomes.chunk_by(|a, b| a.1 == b.1).filter_map(span).collect();
    let place =
        if spans.is_empty() { "no w".to_owned() } else { format!("w = {}", spans.join(" and ")) };
    (!outcomes.is_empty()).then(|| format!("than {rival} at {place}"))
}
