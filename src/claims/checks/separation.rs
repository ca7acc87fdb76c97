//! What Theorem 4.3, Corollary 4.6 and Lemma 5.2 say of the sets themselves: the best structure of a shallow set is
//! below the best of a cube of the same size, by a factor that grows.
//!
//! A structure with a proved upper bound shows how low the first is at most. The cube's *floor*, the metric `optimum`,
//! shows how low the second is at least. So their ratio is a proved lower bound on that factor.

use crate::claims::judge::Fit;
use crate::claims::series::DataPoint;
use crate::claims::{
    Axis, Figure, Findings, Outcome, Role, Series, Verdict, describe, with_interval,
};
use crate::families::deep::CUBE;
use crate::geometry::extent;
use crate::rows::{Evidence, Metric, Record, group_by};

const RISK: f64 = 0.05;

pub(super) fn judge(records: &[&Record], findings: &mut Findings) {
    let setting = |record: &&Record| (record.key.task.clone(), record.key.d, record.key.k);
    for ((task, d, k), records) in group_by(records.iter().copied(), |record| setting(&record)) {
        let title = format!("{task}, d = {d}, k = {k}");
        let metric = if &*task == "partition" { Metric::ClassCrossing } else { Metric::Crossing };
        let cubes =
            Vec::from_iter(records.iter().copied().filter(|job| *job.key.family == *CUBE.name));
        let floors = Series::floor(&cubes, |key| key.n as f64);

        let mut figure = Figure::new(&title, "", Axis::log("n"), Axis::log(metric.label()));
        let (mut cases, mut controls) = (Vec::new(), Vec::new());
        let kind = |job: &Record| {
            (!job.is_shallow(), format!("{}, {}", job.key.algorithm, describe(&job.key)))
        };
        for ((is_control, label), jobs) in group_by(records, kind) {
            // A control may have its lower bound, which can only help it to pass.
            let figure_of = |job: &&Record| {
                let row = job.measurement(metric)?;
                let value = if is_control { Some(row.value) } else { job.proved_upper(row) }?;
                let evidence = if is_control { row.evidence } else { Evidence::UpperBound };
                Some(DataPoint::new(job.key.n as f64, value, job.key.seed, evidence))
            };
            let name = if is_control { label.clone() } else { format!("{label}: at most") };
            let figures = Series::new(&name, jobs.iter().filter_map(figure_of));
            let (outcome, reason) = against_floor(&figures, &floors, is_control);
            let verdict = Verdict::new(format!("{label}, {title}"), outcome, reason);
            let verdict = verdict.resting_on(figures.evidence());
            match is_control {
                true => controls.push(verdict.into_control()),
                false => cases.push(verdict),
            }
            figure.curves.push(figures.curve(if is_control { Role::Control } else { Role::Case }));
        }
        let judged = cases.into_iter().map(|case| case.given_controls(&controls));
        let with_proof =
            |case: Verdict| Verdict { proved: case.verdict == Outcome::Consistent, ..case };
        findings.verdicts.extend(judged.map(with_proof));
        findings.verdicts.extend(controls);
        figure.add_floor(CUBE.name, &floors);
        figure.curves.retain(|curve| !curve.points.is_empty());
        findings.figures.extend((!figure.curves.is_empty()).then_some(figure));
    }
}

/// It passes if at the largest size every figure is below every floor, and the ratio's slope is above 0. A case that
/// does not may only have too weak a floor, and is not refuted.
fn against_floor(figures: &Series, floors: &Series, is_control: bool) -> (Outcome, String) {
    let ratios = floors.over(figures);
    let (fit, size) = match (Fit::of(&ratios), ratios.sizes().pop()) {
        (Ok(fit), Some(size)) => (fit, size),
        (fit, _) => {
            return (Outcome::Inconclusive, fit.err().map(|it| it.to_string()).unwrap_or_default());
        }
    };
    let range =
        |series: &Series| extent(series.at_sizes(&[size]).samples.iter().map(|at| at.value));
    let (highest, floor, slope) = (range(figures).1, range(floors).0, fit.slope().interval(RISK));
    let passes = highest < floor && slope.low > 0.0;
    let reason = format!(
        "{highest} against the cube's floor of {floor} at n = {size}, on the least favourable seeds; the floor is {} \
         times the figure there, and that factor has the exponent {}",
        with_interval(fit.last().interval(RISK).map(libm::exp), 2),
        with_interval(slope, 2),
    );
    (Outcome::from_checks(passes, is_control && !passes), reason)
}
