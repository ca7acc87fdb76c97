//! GeoNames' cities on the unit sphere: real, clustered and in convex position, but for repeats.

use super::{Drawn, Family, Parameters, caps};
use crate::error::{Error, Result};
use crate::random::{self, Stream};

const TABLE: &str = include_str!("../../data/cities.csv");

pub(super) const CITIES: Family = Family {
    dimensions: 3..=3,
    sizes: |_| 1..=TABLE.lines().count() - 1,
    ..Family::new(
        "cities",
        "n of 34,006 cities on the unit sphere; 2-shallow, as four repeat",
        true,
        draw,
    )
};

fn draw(p: &Parameters, rng: &mut Stream) -> Result<Drawn> {
    let rows: Vec<&str> = TABLE.lines().skip(1).collect();
    let mut chosen = random::distinct(rows.len(), p.n, rng);
    chosen.sort_unstable();
    let mut coordinates = Vec::with_capacity(3 * p.n);
    for row in chosen {
        let malformed = || Error::content("data/cities.csv", Some(row + 2), "not a position");
        coordinates.extend(on_sphere(rows[row]).ok_or_else(malformed)?);
    }
    let depth = caps::counts(3, &coordinates, caps::MARGIN, p.n).into_iter().max();
    Ok((coordinates, depth))
}

fn on_sphere(row: &str) -> Option<[f64; 3]> {
    let (latitude, longitude) = row.split_once(',')?;
    let (z, radius) = libm::sincos(latitude.parse::<f64>().ok()?.to_radians());
    let (y, x) = libm::sincos(longitude.parse::<f64>().ok()?.to_radians());
    Some([radius * x, radius * y, z])
}
