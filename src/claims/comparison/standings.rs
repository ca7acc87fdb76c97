//! How the algorithms of one run stand: each one's figure, its exponent, and its ratios to the best and to the floor.

use std::collections::BTreeSet;
use std::str::FromStr;

use serde::Serialize;

use super::contrast::{Contrast, exponent, remark_on};
use super::setting::{AlgorithmJobs, Place, Quantity, Setting, along, with_failures};
use super::statistic::{Basis, Remark, Statistic};
use crate::claims::series::{DataPoint, Series};
use crate::claims::{Axis, Curve, Figure, Role};
use crate::rows::{AlgorithmName, Dimension, Key, Metric, Record, Variable};
use crate::support::sorting;

/// One algorithm on one quantity.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Standing {
    /// What was measured.
    #[serde(flatten)]
    pub quantity: Quantity,
    /// The algorithm, with any of its options that the experiment changes.
    pub algorithm: String,
    /// Its largest size.
    pub size: f64,
    /// The number of seeds at that size.
    pub seeds: usize,
    /// The geometric mean over those; the arithmetic one unless all values are positive.
    pub figure: Statistic,
    /// The slope of log(figure) against log(size).
    pub exponent: Option<Statistic>,
    /// The largest size that it shares with another algorithm, and the one that is lowest there.
    pub best: Option<(f64, String)>,
    /// Its figure over that one's; `None` for the best itself.
    pub ratio: Option<Statistic>,
    /// Its figure over the *floor*, which no structure can beat, on the sets of its largest size.
    pub to_floor: Option<Statistic>,
    /// Its time to build at its largest size. JSON leaves it out, and so is the same in every run.
    #[serde(skip)]
    pub build_seconds: Option<Statistic>,
    /// Sentences on what is missing and why, or on what else a reader must know.
    pub remarks: Vec<String>,
}

/// The standings of all jobs. Those of one quantity are adjacent, from the largest size and then from the lowest figure.
pub(crate) fn standings(records: &[&Record], failed: &[Key], timings: &[Record]) -> Vec<Standing> {
    let (jobs, mut all) = (with_failures(records, failed), Vec::new());
    for setting in Setting::all(&[jobs.iter().collect()]) {
        for place in places(&setting) {
            let entries: Vec<Entry> = entries(&setting, place).collect();
            let standing =
                |entry: &Entry| standing(setting.quantity(place), *entry, &entries, timings);
            let mut part: Vec<Standing> = entries.iter().map(standing).collect();
            sorting::sort_by(&mut part, |a, b| {
                b.size.total_cmp(&a.size).then(a.figure.estimate.total_cmp(&b.figure.estimate))
            });
            all.extend(part);
        }
    }
    all
}

type Entry<'a> = (&'a AlgorithmJobs<'a>, &'a Series);

fn entries<'a>(setting: &'a Setting, place: Place) -> impl Iterator<Item = Entry<'a>> {
    setting.runs[0].iter().filter_map(move |jobs| Some((jobs, jobs.series.get(&place)?)))
}

fn measured(setting: &Setting) -> BTreeSet<Place> {
    setting.runs[0].iter().flat_map(|jobs| jobs.series.keys().copied()).collect()
}

/// Each metric; or, for one that is measured only along a profile, each place on it.
fn places(setting: &Setting) -> Vec<Place> {
    let all = measured(setting);
    all.iter()
        .copied()
        .filter(|&(metric, at)| at.is_none() || !all.contains(&(metric, None)))
        .collect()
}

fn standing(
    quantity: Quantity,
    (jobs, series): Entry,
    all: &[Entry],
    timings: &[Record],
) -> Standing {
    let sizes = series.sizes();
    let last = series.at_sizes(&sizes[sizes.len() - 1..]);
    let (figure, slope) = (Statistic::mean(&last), exponent(series));
    let mut remarks = vec![figure.low.is_none().then_some(Remark::FewSeeds), remark_on(slope)];
    remarks.push((jobs.failed_jobs() > 0).then_some(Remark::FailedJobs));

    let best = sizes.iter().rev().find_map(|&size| Some((size, lowest(all, size)?)));
    let ratio = best.filter(|(_, best)| best.0.name != jobs.name).and_then(|(size, best)| {
        let contrast = Contrast::of(&best.1.at_sizes(&[size]), &series.at_sizes(&[size]))?;
        if !contrast.is_positive() {
            remarks.push(Some(Remark::NotPositive));
            return None;
        }
        let ratio = Statistic::from_log(contrast.log_ratio(), contrast.basis());
        remarks.extend([
            ratio.low.is_none().then_some(Remark::FewSeeds),
            (best.0.failed_jobs() > 0).then_some(Remark::FailedJobs),
            jobs.is_measured_unlike(best.0, &contrast).then_some(Remark::MeasuredDifferently),
        ]);
        Some(ratio)
    });
    let floor = jobs.floor().shared_with(&last);
    let has_floor =
        Metric::from_str(quantity.metric).is_ok_and(Metric::has_floor) && quantity.at.is_none();
    let to_floor = Contrast::of(&floor, &last).filter(|found| has_floor && found.is_positive());
    let seconds = jobs.build_seconds(last.samples[0].size, timings);
    Standing {
        build_seconds: (!seconds.samples.is_empty()).then(|| Statistic::mean(&seconds)),
        to_floor: to_floor.map(|found| Statistic::from_log(found.log_ratio(), Basis::of(&last))),
        quantity,
        algorithm: jobs.name.clone(),
        size: last.samples[0].size,
        seeds: last.samples.len(),
        figure,
        exponent: Statistic::exponent(series),
        best: best.map(|(size, best)| (size, best.0.name.clone())),
        ratio,
        remarks: Remark::sentences(remarks),
    }
}

/// The entry with the lowest figure at a size, if at least two have that size.
fn lowest<'a>(all: &[Entry<'a>], size: f64) -> Option<Entry<'a>> {
    let at_size = all.iter().map(|entry| (*entry, entry.1.at_sizes(&[size])));
    let figures: Vec<(Entry, f64)> = (at_size.filter(|(_, series)| !series.samples.is_empty()))
        .map(|(entry, series)| (entry, Statistic::mean(&series).estimate))
        .collect();
    let lowest = figures.iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    (figures.len() > 1).then_some(lowest.0)
}

/// For each quantity of the standings, its plot against the size; then each metric's profile.
pub(crate) fn figures(records: &[&Record]) -> Vec<Figure> {
    let mut figures = Vec::new();
    for setting in Setting::all(&[records.to_vec()]) {
        for place @ (metric, _) in places(&setting) {
            let quantity = setting.quantity(place);
            let curve = |(jobs, series): Entry| Curve {
                label: format!("{}, {}", jobs.name, quantity.family),
                ..series.curve(role(jobs))
            };
            let curves = entries(&setting, place).map(curve).collect();
            let mut plot = figure(quantity.to_string(), setting.size.name(), metric, curves);
            if let Some(plot) = plot.as_mut().filter(|_| metric.has_floor()) {
                plot.add_floor(&quantity.family, &setting.floor());
            }
            figures.extend(plot);
        }
        let profiled = measured(&setting).into_iter().filter(|place| place.1.is_some());
        for metric in sorting::distinct(profiled.map(|place| place.0)) {
            figures.extend(profile(&setting, metric));
        }
    }
    figures
}

/// Every algorithm along the metric's profile, at the largest size that the most of them have.
fn profile(setting: &Setting, metric: Metric) -> Option<Figure> {
    let rows = |jobs: &AlgorithmJobs| -> Vec<(f64, DataPoint)> {
        let along = jobs.series.iter().filter(|(place, _)| place.0 == metric);
        (along.filter_map(|(place, series)| Some((f64::from_bits(place.1?), series))))
            .flat_map(|(at, series)| series.samples.iter().map(move |sample| (at, *sample)))
            .collect()
    };
    let all: Vec<_> = setting.runs[0].iter().map(|jobs| (jobs, rows(jobs))).collect();
    let sizes =
        sorting::distinct(all.iter().flat_map(|part| &part.1).map(|row| row.1.size.to_bits()));
    let size = sizes.into_iter().map(f64::from_bits).max_by_key(|&size| {
        all.iter().filter(|part| part.1.iter().any(|row| row.1.size == size)).count()
    })?;
    let Quantity { task, family, d, parameters, .. } = setting.quantity((metric, None));
    let curve = |(jobs, rows): &(&AlgorithmJobs, Vec<(f64, DataPoint)>)| {
        let at_size = rows.iter().filter(|row| row.1.size == size);
        let samples = at_size.map(|&(at, sample)| DataPoint { size: at, ..sample });
        Series::new(&format!("{}, {family}", jobs.name), samples).curve(role(jobs))
    };
    let x = along(metric).map(|x| if x == Variable::W { "weight" } else { x.name() })?;
    let title = format!(
        "{metric} against {x}: {task}, {family}, {}, {parameters}, {} = {size}",
        Dimension(d),
        setting.size
    );
    figure(title, x, metric, all.iter().map(curve).collect())
}

fn role(jobs: &AlgorithmJobs) -> Role {
    if jobs.name == *AlgorithmName::RANDOM { Role::Control } else { Role::Case }
}

fn figure(title: String, x: &str, metric: Metric, mut curves: Vec<Curve>) -> Option<Figure> {
    curves.retain(|curve| !curve.points.is_empty());
    let caption = "Zeros are left out.".to_owned();
    let (x, y) = (Axis::log(x), Axis::log(metric.label()));
    (!curves.is_empty()).then_some(Figure { title, caption, x, y, curves })
}
