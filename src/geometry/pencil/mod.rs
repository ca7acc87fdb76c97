//! The rotational sweep: the hyperplanes through d − 1 points, in exact order.
//!
//! The hyperplanes that contain the flat of d − 1 *pivots* form a *pencil*, and the flat is its
//! *axis*. Seen along the axis, they are the lines through one point of a plane. As the hyperplane
//! turns, it passes the other points one after another; each passing is an *event*.
//!
//! ```text
//!     4 ·   · 3
//!                 · 1    Half a turn passes 1, 2, 3 and 4. At each event one point
//!   ───────◉───────  ↺   changes sides, so a count is updated in constant time.
//!      2 ·
//! ```
//!
//! Every subset that a hyperplane can cut off a full-dimensional set consists of one side of a
//! hyperplane in such a pencil, and a separable subset of the points on the pencil's axis.

mod angles;
mod enumeration;
mod event;
mod lightest;
mod separation;
mod sweep;

pub(super) use self::enumeration::for_each_choice;
pub(crate) use self::enumeration::{Pencils, binomial};
pub(super) use self::lightest::{LightestSide, PencilOf};
pub(crate) use self::separation::{all_subsets, separable_subsets, separating_plane};
pub(crate) use self::sweep::Pencil;
