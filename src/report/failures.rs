//! The part of a report that lists its failed jobs.

use super::document::{Block, Cell};
use crate::rows::Failure;

/// A broken program fails every job; `failures.csv` has them all.
const MAX_LISTED: usize = 50;

pub(super) fn blocks(failures: &[Failure]) -> Vec<Block> {
    if failures.is_empty() {
        return Vec::new();
    }
    let warning = format!(
        "Failed jobs: {}. The plots and verdicts below leave them out; failures.csv lists them all.",
        failures.len()
    );
    let row = |Failure { job, cause }: &Failure| [job, cause].map(|text| Cell::Text(text.clone()));
    let rows = failures.iter().take(MAX_LISTED).map(|failure| row(failure).into()).collect();
    vec![Block::Callout(warning), Block::Table { header: vec!["Failed job", "Cause"], rows }]
}
