//! Finding a structure's worst hyperplanes, and comparing structures by them.
//!
//! `objective.rs` defines a hyperplane's score. `hill_climbing.rs` searches for high scores, and
//! `sweep.rs` finds the highest exactly. `selection.rs` uses both to pick the best structure.
//!
//! None of this is shared with `measure`, so that the referee stays independent of the builders.

mod hill_climbing;
mod objective;
mod selection;
pub(super) mod sweep;

pub(crate) use self::hill_climbing::{SEARCHES, climb_each};
pub(crate) use self::objective::{Objective, WORD, relative_factor, sides_at};
pub(crate) use self::selection::{Selection, worst_hyperplanes};
