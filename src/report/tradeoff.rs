//! Crossing against build time, so that no single setting flatters an algorithm.

use crate::claims::{Axis, Curve, Figure, Role, Series, describe};
use crate::rows::{Dimension, Metric, Record, TaskOption, group_by};
use crate::support::sorting;

/// What the plot shows, for whichever a task has.
const METRICS: [Metric; 3] = [Metric::ClassCrossing, Metric::Crossing, Metric::Discrepancy];

/// The clock's resolution in the stored timings.
const LEAST_SECONDS: f64 = 1e-6;

/// A figure for each input on which the effort was varied, and the records that none shows.
/// Timings differ from run to run, and so these are the only plots that do.
pub(super) fn figures<'a>(
    records: &[&'a Record],
    timings: &[Record],
) -> (Vec<Figure>, Vec<&'a Record>) {
    let effort =
        |record: &Record| record.key.options.get(TaskOption::BUILD_EFFORT).map(f64::to_bits);
    let input =
        |Record { key, .. }: &Record| (key.task.clone(), describe(key), key.d, key.n, key.k);
    let (mut figures, mut rest) = (Vec::new(), Vec::new());
    for ((task, family, d, n, _), runs) in group_by(records.iter().copied(), input) {
        let efforts = sorting::distinct(runs.iter().map(|run| effort(run)));
        let metric = METRICS.into_iter().find(|&metric| runs[0].value(metric).is_some());
        let Some(metric) = metric.filter(|_| efforts.len() > 1) else {
            rest.extend(runs);
            continue;
        };
        let at_mean_time = |runs: &Vec<&Record>| {
            let seconds =
                runs.iter().map(|run| build_seconds(run, timings)).sum::<Option<f64>>()?;
            let mean = (seconds / runs.len() as f64).max(LEAST_SECONDS);
            Some(Series::of("", runs, metric, |_| mean).samples)
        };
        let curve = |(algorithm, runs): (String, Vec<&Record>)| {
            let efforts = group_by(runs, effort);
            let samples = efforts.iter().filter_map(|group| at_mean_time(&group.1)).flatten();
            Some(Series::new(&algorithm, samples).curve(Role::Case))
                .filter(|curve| !curve.points.is_empty())
        };
        let by_algorithm = group_by(runs.iter().copied(), |run| run.key.algorithm.to_string());
        let curves: Vec<Curve> = by_algorithm.into_iter().filter_map(curve).collect();
        if curves.is_empty() {
            rest.extend(runs);
            continue;
        }
        figures.push(Figure {
            title: format!("{task}, {family}, {}, n = {n}", Dimension(d)),
            caption: "A line joins the efforts of one algorithm. Jobs ran side by side, so a time is about that of one core, on the machine that made this run.".to_owned(),
            x: Axis::log("build time, seconds"),
            y: Axis::log(metric.label()),
            curves,
        });
    }
    (figures, rest)
}

fn build_seconds(record: &Record, timings: &[Record]) -> Option<f64> {
    let place = timings.binary_search_by(|timed| timed.key.cmp(&record.key)).ok()?;
    timings[place].value(Metric::BuildSeconds)
}
