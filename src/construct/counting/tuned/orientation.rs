//! The directions of a box's arms, in round coordinates.

use std::array::from_fn;

use crate::geometry::linear::{dot, orthonormal_to};

/// Added to each direction's share of the variance, so that a flat set still has d directions.
const RIDGE: f64 = 1e-9;

/// Orthonormal directions.
#[derive(Clone, Copy)]
pub(super) struct Orientation<const D: usize>(pub [[f64; D]; D]);

impl<const D: usize> Orientation<D> {
    pub fn upright() -> Self {
        Self(from_fn(|row| from_fn(|axis| f64::from(row == axis))))
    }

    #[inline]
    pub fn coordinates(&self, position: &[f64; D]) -> [f64; D] {
        from_fn(|row| dot(&self.0[row], position))
    }

    /// The middle of the positions along each direction, and half their extent.
    pub fn bounds<'a>(&self, positions: impl Iterator<Item = &'a [f64; D]>) -> [[f64; D]; 2] {
        let (mut low, mut high) = ([f64::INFINITY; D], [f64::NEG_INFINITY; D]);
        for own in positions.map(|position| self.coordinates(position)) {
            low = from_fn(|row| if own[row] < low[row] { own[row] } else { low[row] });
            high = from_fn(|row| if own[row] > high[row] { own[row] } else { high[row] });
        }
        [from_fn(|row| (high[row] + low[row]) / 2.0), from_fn(|row| (high[row] - low[row]) / 2.0)]
    }

    /// These directions or tilted ones, whichever make the smaller box around the positions.
    pub fn fitted(&self, positions: &[[f64; D]]) -> Self {
        let volume = |own: &Self| {
            let half_widths = own.bounds(positions.iter())[1];
            // Among flat boxes the other widths still count.
            let floor = RIDGE * half_widths.iter().sum::<f64>();
            half_widths.iter().map(|half| half + floor).product::<f64>()
        };
        self.tilted(positions).filter(|tilted| volume(tilted) < volume(self)).unwrap_or(*self)
    }

    /// One step of orthogonal iteration on the covariance. It finds the thin directions at once,
    /// yet hardly turns a square patch within its plane, as the principal axes would at random.
    fn tilted(&self, positions: &[[f64; D]]) -> Option<Self> {
        let count = positions.len() as f64;
        let mean: [f64; D] = from_fn(|i| positions.iter().map(|at| at[i]).sum::<f64>() / count);
        let mut covariance = [[0.0; D]; D];
        for position in positions {
            let offset: [f64; D] = from_fn(|i| position[i] - mean[i]);
            covariance = from_fn(|i| from_fn(|j| covariance[i][j] + offset[i] * offset[j]));
        }
        let trace = Some((0..D).map(|i| covariance[i][i]).sum::<f64>()).filter(|&sum| sum > 0.0)?;
        let image = |direction: &[f64; D]| -> Vec<f64> {
            (0..D).map(|i| dot(&covariance[i], direction) / trace + RIDGE * direction[i]).collect()
        };
        let mut images: Vec<Vec<f64>> = self.0.iter().map(image).collect();
        images.sort_by(|a, b| dot(b, b).total_cmp(&dot(a, a)));
        let mut basis = Vec::new();
        for image in images {
            basis.push(orthonormal_to(&basis, orthonormal_to(&basis, image)?)?);
        }
        Some(Self(from_fn(|row| from_fn(|axis| basis[row][axis]))))
    }
}
