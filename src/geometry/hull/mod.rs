//! Convex hulls and Tukey depth.

pub(super) mod depth;
mod membership;
mod quickhull;
mod separator;
pub(super) mod shallowness;
pub(super) mod vertices;
