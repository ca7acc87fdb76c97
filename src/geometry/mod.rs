//! Points, hyperplanes and the exact questions asked of them.
//!
//! Every answer is decided exactly: a floating-point filter first, big integers behind it.
//! Duplicates, collinear and coplanar points and any finite scale are ordinary input.

mod affine_hull;
mod ball;
pub(crate) mod cells;
mod determinant;
pub(crate) mod exact;
pub(crate) mod float;
mod hull;
mod hyperplane;
mod lifting;
mod pencil;
mod points;
mod simplex;

pub(crate) use self::affine_hull::AffineHull;
pub use self::ball::Ball;
#[doc(hidden)]
pub use self::ball::{QueryRange, RangeShape};
pub use self::cells::arrangement::Arrangement;
pub use self::cells::surface::ConvexSurface;
pub(crate) use self::cells::{
    BitSet, CUTTING_DIMENSIONS, ExactRay, Faces, FloatRay, ON_PLANE, PRODUCT_ERROR, Polytope,
    Position, Ray, WIDTH, check_r, share,
};
#[doc(hidden)]
pub use self::determinant::orientation;
#[doc(hidden)]
pub use self::exact::number::decimal;
pub(crate) use self::exact::{
    Minors, Number, Numbers, Rounded, UNDERFLOW, certain_sign, dual_basis,
};
pub(crate) use self::float::{
    AffineImage, Bulk, Frame, Piece, Plane, PlaneSampler, Resolution, add_multiple, centroid, dot,
    extent, median_size, orthonormal_to, squared_distance, unit_across,
};
pub(crate) use self::hull::depth::{MAX_DEPTH_STEPS, depth_among, depths_within};
pub use self::hull::depth::{depths, depths_of};
pub(crate) use self::hull::shallowness::shallowness_at;
#[doc(hidden)]
pub use self::hull::shallowness::{Shallowness, shallowness};
pub(crate) use self::hull::vertices::hull_edges;
#[doc(hidden)]
pub use self::hull::vertices::hull_vertices;
pub(crate) use self::hyperplane::ExactPlane;
pub use self::hyperplane::Hyperplane;
pub(crate) use self::pencil::{
    Pencil, Pencils, all_subsets, binomial, separable_subsets, separating_plane,
};
pub use self::points::PointSet;
#[doc(hidden)]
pub use self::points::{DIMENSIONS, MAX_POINTS};
pub(crate) use self::points::{Lifting, MAX_DIMENSION};
pub use self::simplex::Simplex;

// From the bottom up:
//
//   exact        what a number means, and big-integer arithmetic
//   points       a point set, in the user's, exact and scaled coordinates
//   determinant, affine_hull, hyperplane, ball, simplex: the predicates
//   lifting      the paraboloid on which balls are halfspaces
//   float tools for searching, in plain floating point
//   pencil       the rotational sweep, which lists all that a halfspace can cut off
//   hull         hull vertices, depth and k-shallowness
//   cells        polytopes in an arrangement, of which cuttings are made
