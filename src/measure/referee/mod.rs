//! The referee: the halfspace in which a structure does worst.
//!
//! `settings` defines [`Referee`]. Each of `crossing`, `deviation` and `discrepancy` turns one kind
//! of structure into a tally, and hands it to `worst`, which chooses the method.

mod crossing;
mod deviation;
mod discrepancy;
mod halfspace;
mod settings;
mod witness;
mod worst;

pub use self::crossing::{Band, Crossing};
pub(crate) use self::deviation::Draws;
pub use self::deviation::{Criterion, Deviation};
pub use self::discrepancy::{Discrepancy, DiscrepancyBand};
pub use self::settings::Referee;
pub use self::witness::{Witness, WitnessBall};
pub use self::worst::Method;
