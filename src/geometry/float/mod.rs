//! Floating-point tools for searching. No reported figure rests on them alone.

mod bulk;
mod conditioning;
mod enclosing_simplex;
mod frame;
pub(crate) mod linear;
mod near_flats;
mod pieces;
pub(crate) mod plane_sampler;

mod whitening;

pub(crate) use self::bulk::Bulk;
pub(crate) use self::frame::{AffineImage, Frame};
pub(crate) use self::linear::{
    add_multiple, centroid, dot, extent, orthonormal_to, squared_distance,
};
pub(crate) use self::pieces::{Piece, Resolution};
pub(crate) use self::plane_sampler::{Plane, PlaneSampler, unit_across};
pub(crate) use self::whitening::median_size;
