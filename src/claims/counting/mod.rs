//! Section 5.2: the claims on the output-sensitive counting structure.

mod layers;
mod profile;
mod query;
mod space;

pub(super) use self::layers::LAYERS;
pub(super) use self::query::QUERY;
pub(super) use self::space::SPACE;
use super::envelope::{Envelope, Parameter};
use super::fit::LEAST_SEEDS;
use crate::rows::{Record, group_by};

const CASE: &str = "paper";

/// What the growth claims share.
const COST: Envelope = Envelope {
    case: CASE,
    control: "scan",
    covers: |run| run.key.d >= 3,
    metric: "operations",
    value_label: "operations of the worst query",
    size_label: "n",
    size: |key| key.n as f64,
    parameter: Parameter::At("w"),
    bounds: |_| Vec::new(),
};

/// The records of the plots against n. A size with too few seeds for a fit is there for its profile
/// in w. The other algorithms appear on one family in each dimension, so that a plot can be read.
fn for_growth<'a>(records: &[&'a Record]) -> Vec<&'a Record> {
    let cell = |Record { key, .. }: &'a Record| (key.d, &key.family, &key.algorithm, key.n);
    let cells = group_by(records.iter().copied(), cell).into_values();
    let mut kept: Vec<&Record> = cells.filter(|runs| runs.len() >= LEAST_SEEDS).flatten().collect();
    let others: Vec<&Record> = kept.extract_if(.., |run| run.key.algorithm != CASE).collect();
    for runs in group_by(others, |run| (run.key.d, &run.key.algorithm)).into_values() {
        kept.extend(runs.iter().filter(|run| run.key.family == runs[0].key.family));
    }
    kept
}
