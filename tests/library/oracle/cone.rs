//! Linear feasibility: phase one of the simplex method, with Bland's rule and no fractions.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// Whether the target is a combination of the generators with no negative factor.
pub fn in_cone(generators: &[Vec<BigInt>], target: &[BigInt]) -> bool {
    let last = generators.len();
    let equation = |(at, goal): (usize, &BigInt)| -> Vec<BigInt> {
        let entries = generators.iter().map(|generator| &generator[at]).chain([goal]);
        entries.map(|entry| if goal.is_negative() { -entry } else { entry.clone() }).collect()
    };
    let mut rows: Vec<Vec<BigInt>> = target.iter().enumerate().map(equation).collect();
    let mut shortfall: Vec<BigInt> =
        (0..=last).map(|column| rows.iter().map(|row| &row[column]).sum()).collect();
    let mut basis: Vec<usize> = (last..last + rows.len()).collect();
    let mut previous = BigInt::one();
    while let Some(column) = shortfall[..last].iter().position(Signed::is_positive) {
        let by_ratio = |&a: &usize, &b: &usize| {
            let cross = |a: usize, b: usize| &rows[a][last] * &rows[b][column];
            cross(a, b).cmp(&cross(b, a)).then(basis[a].cmp(&basis[b]))
        };
        let bounding = (0..rows.len()).filter(|&row| rows[row][column].is_positive());
        let leaving = bounding.min_by(by_ratio).unwrap();
        let pivot = rows[leaving].clone();
        for row in rows.iter_mut().chain([&mut shortfall]) {
            eliminate(row, &pivot, column, &previous);
        }
        previous = pivot[column].clone();
        (rows[leaving], basis[leaving]) = (pivot, column);
    }
    shortfall[last].is_zero()
}

/// Clears one entry of a row. The division by the previous pivot is exact.
pub fn eliminate(row: &mut [BigInt], pivot: &[BigInt], column: usize, previous: &BigInt) {
    let factor = row[column].clone();
    for (entry, above) in row.iter_mut().zip(pivot) {
        *entry = (&*entry * &pivot[column] - &factor * above) / previous;
    }
}
