//! Claims, and the rules by which stored rows are judged against them.
//!
//! A claim is a `[[claim]]` table in an experiment file; the paper's are in `experiments/`.
//! `docs/experiments.md` describes the table, and `docs/method.md` the rules.

mod assessment;
pub(crate) mod builtin;
mod checks;
pub(crate) mod comparison;
mod definition;
mod figure;
mod findings;
mod judge;
mod series;
mod verdict;

pub(crate) use self::assessment::Assessment;
#[doc(hidden)]
pub use self::checks::HullFindings;
pub(crate) use self::checks::{HullCheck, Position, ring_limit};
pub(crate) use self::comparison::{Basis, Direction, FigureChange, Standing, Statistic};
pub(crate) use self::definition::Definition;
pub(crate) use self::figure::{Axis, Curve, Figure, Role};
pub(crate) use self::findings::Findings;
pub(crate) use self::judge::{
    Formula, GrowthClaim, LEAST_SEEDS, LEAST_SIZES, Reference, Shared, shared,
};
pub(crate) use self::series::{DataPoint, Series, describe};
pub(crate) use self::verdict::{Origin, Rival, three_digits, with_interval};
#[doc(hidden)]
pub use self::verdict::{Outcome, Verdict};
