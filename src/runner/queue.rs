//! Running jobs on all threads, so that one job's failure does not stop the others.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::job::Job;
use crate::error::Result;
use crate::rows::{Record, Results};

/// Calls `keep` after each job, with its record unless it failed. An error of `keep` ends the work.
pub(super) fn work_through(
    jobs: &[&Job],
    keep: impl Fn(Option<&Record>) -> Result<()> + Sync,
) -> Result<Results> {
    // Each thread draws whole jobs from a queue. Were they rayon tasks, a thread that waits
    // inside one job could start another, and its time would be charged to the first.
    let next = AtomicUsize::new(0);
    let by_thread = rayon::broadcast(|_| -> Result<Vec<_>> {
        let queue = std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed)));
        let outcomes = queue.map(|job| {
            let outcome = attempt(job);
            keep(outcome.as_ref().ok()).map(|()| (job.key.clone(), outcome))
        });
        outcomes.collect::<Result<_>>().inspect_err(|_| next.store(jobs.len(), Ordering::Relaxed))
    });
    let mut results = Results::default();
    for (key, outcome) in by_thread.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten() {
        match outcome {
            Ok(record) => drop(results.records.insert(key, record)),
            Err(cause) => drop(results.failures.insert(key, cause.replace(char::is_control, " "))),
        }
    }
    Ok(results)
}

fn attempt(job: &Job) -> std::result::Result<Record, String> {
    let outcome = catch_unwind(AssertUnwindSafe(|| job.run())).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or(payload.downcast_ref::<&str>().copied());
        format!("panicked: {}", message.unwrap_or("without a message"))
    });
    outcome?.map_err(|cause| cause.to_string())
}
