//! Section 2: the hull vertices of random samples at rate 1/k.

use super::Task;
use crate::error::{Result, lookup};
use crate::measure::{check_hull_sample, hull_sample};
use crate::rows::{Evidence, Measurement};
use crate::runner::job::Job;

pub(super) const HULL_SAMPLE: Task = Task {
    name: "hull-sample",
    default_algorithm: "paper",
    options: &[("trials", 100.0)],
    check: |job| {
        job.check_points()?;
        lookup("algorithm", &job.key.algorithm, &["paper"], |name| name)?;
        check_hull_sample(job.key.n, job.key.k, job.whole_option("trials")?)
    },
    run,
};

fn run(job: &Job, measured: &mut Vec<Measurement>) -> Result<()> {
    let points = job.points(measured)?;
    let sample = hull_sample(&points, job.key.k, job.whole_option("trials")?, job.key.seed)?;
    let figures = [
        ("trials", sample.trials as f64),
        ("successes", sample.successes as f64),
        ("mean-hull-vertices", sample.mean_hull_vertices),
        ("hull-vertices-deviation", sample.hull_vertices_deviation),
        ("mean-sample-size", sample.mean_sample_size),
    ];
    measured
        .extend(figures.map(|(metric, value)| Measurement::new(metric, value, Evidence::Sampled)));
    Ok(())
}
