//! One table of every algorithm on every input: its figure, its ratio to the floor and its time to build.

use super::listing::{Notes, size};
use crate::claims::{Standing, Statistic};
use crate::report::page::document::Cell;
use crate::rows::{Dimension, Metric};
use crate::support::sorting;

/// The first metric of each task that users' algorithms serve.
const METRICS: [Metric; 5] = [
    Metric::ClassCrossing,
    Metric::Crossing,
    Metric::Discrepancy,
    Metric::Epsilon,
    Metric::MeanOperations,
];

type Column = (&'static str, fn(&Standing) -> Option<Statistic>);

const COLUMNS: [Column; 3] = [
    ("Figure", |standing| Some(standing.figure)),
    ("Ratio to the floor", |standing| standing.to_floor),
    ("Seconds to build", |standing| standing.build_seconds),
];

pub(in crate::report) const READING: &str = "Each algorithm stands at its largest size, with the geometric mean over the seeds. The floor is a proved figure that no structure can beat.";

/// The page has no times, so that it is the same in every run.
pub(in crate::report) const TIMES: &str = "A grid gets it with optimum = true. tables/overview.csv and tables/overview.tex add the time to build.";

pub(in crate::report) struct Overview<'a>(Vec<&'a Standing>);

impl<'a> Overview<'a> {
    /// `None` if no job builds a structure.
    pub fn of(standings: &'a [Standing]) -> Option<Self> {
        let is_shown =
            |it: &&Standing| METRICS.iter().any(|metric| metric.name() == it.quantity.metric);
        Some(Self(standings.iter().filter(is_shown).collect())).filter(|all| !all.0.is_empty())
    }

    /// For people: a column for each algorithm, and up to three rows for each input.
    pub fn matrix(&self, notes: &mut Notes, has_times: bool) -> (Vec<String>, Vec<Vec<Cell>>) {
        let (algorithms, mut rows) =
            (sorting::distinct(self.0.iter().map(|it| it.algorithm.clone())), Vec::new());
        for together in self.0.chunk_by(|a, b| a.quantity == b.quantity && a.size == b.size) {
            let Standing { quantity, size: largest, .. } = together[0];
            let (d, variable) = (Dimension(quantity.d), quantity.size_variable);
            let mut input = format!(
                "{}, {d}, {}, {variable} = {}",
                quantity.family,
                quantity.parameters,
                size(*largest)
            );
            for (place, (name, of)) in
                COLUMNS.into_iter().enumerate().take(COLUMNS.len() - usize::from(!has_times))
            {
                let figure = |algorithm: &String| {
                    of(together.iter().find(|it| it.algorithm == *algorithm)?)
                };
                let name = if place == 0 {
                    format!("{}: {}", quantity.task, quantity.label())
                } else {
                    name.to_lowercase()
                };
                if algorithms.iter().any(|algorithm| figure(algorithm).is_some()) {
                    let labels = [std::mem::take(&mut input), name].map(Cell::Text);
                    rows.push(
                        labels
                            .into_iter()
                            .chain(algorithms.iter().map(|it| notes.bare(figure(it))))
                            .collect(),
                    );
                }
            }
        }
        (["Input", "Quantity"].map(str::to_owned).into_iter().chain(algorithms).collect(), rows)
    }

    /// For programs: a row for each algorithm on each input, with the intervals.
    pub fn list(&self) -> (Vec<&'static str>, Vec<Vec<Cell>>) {
        let row = |standing: &&Standing| {
            let (quantity, notes) = (&standing.quantity, &mut Notes::default());
            let [task, metric, family, parameters, algorithm] = [
                &quantity.task,
                &quantity.label(),
                &quantity.family,
                &quantity.parameters,
                &standing.algorithm,
            ]
            .map(|text| Cell::Text(text.clone()));
            let [d, size] =
                [quantity.d as f64, standing.size].map(|it| Cell::number(String::new(), it));
            let figures = COLUMNS.map(|column| notes.figure(column.1(standing)));
            [task, metric, family, d, parameters, size, algorithm]
                .into_iter()
                .chain(figures)
                .collect()
        };
        let header = ["Task", "Metric", "Family", "d", "Parameters", "Size", "Algorithm"];
        (
            header.into_iter().chain(COLUMNS.map(|column| column.0)).collect(),
            self.0.iter().map(row).collect(),
        )
    }
}
