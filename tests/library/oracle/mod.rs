//! Slow, plain answers in exact integers. They share no code with the library, and not even its
//! big integers.

pub mod cases;
mod cone;
pub mod hard;
pub mod number;
pub mod projection;
pub mod strategies;

use std::cmp::Ordering;

use kshallow::families::Family;
use kshallow::geometry::PointSet;
use kshallow::measure::Witness;
use num_bigint::BigInt;
use num_traits::{One, Zero};

pub use cone::in_cone;
use number::Number;

/// A family's points, with the default k and c.
pub fn generate(family: &str, n: usize, d: usize, seed: u64) -> PointSet {
    let family = Family::named(family).unwrap();
    family.generate(&family.parameters(n, d), seed).unwrap().points
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}

/// The value of each coordinate of each point.
pub fn values(points: &PointSet) -> Vec<Vec<Number>> {
    let axis = |axis| number::read(&points.iter().map(|point| point[axis]).collect::<Vec<_>>());
    transposed(&(0..points.dimension()).map(axis).collect::<Vec<_>>())
}

/// The rows (x, 1), with each axis stretched to integers.
pub fn homogeneous(values: &[Vec<Number>]) -> Vec<Vec<BigInt>> {
    let mut axes: Vec<_> = transposed(values).iter().map(|axis| number::integers(axis)).collect();
    axes.push(vec![BigInt::one(); values.len()]);
    transposed(&axes)
}

fn transposed<T: Clone>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    let column = |at: usize| rows.iter().map(|row| row[at].clone()).collect();
    (0..rows.first().map_or(0, Vec::len)).map(column).collect()
}

/// The sign of det(p₁ − p₀, …, p_d − p₀), by elimination.
pub fn orientation(rows: &[Vec<BigInt>], indices: &[usize]) -> Ordering {
    let d = indices.len() - 1;
    let from_first = |&at: &usize| (0..d).map(|x| &rows[at][x] - &rows[indices[0]][x]).collect();
    let mut matrix: Vec<Vec<BigInt>> = indices[1..].iter().map(from_first).collect();
    let (mut previous, mut is_negated) = (BigInt::one(), false);
    for step in 0..d {
        let Some(row) = (step..d).find(|&row| !matrix[row][step].is_zero()) else {
            return Ordering::Equal;
        };
        matrix.swap(step, row);
        is_negated ^= row != step;
        let pivot = matrix[step].clone();
        matrix[step + 1..].iter_mut().for_each(|row| cone::eliminate(row, &pivot, step, &previous));
        previous = pivot[step].clone();
    }
    if is_negated { -previous } else { previous }.cmp(&BigInt::zero())
}

/// Compares `normal · p` with the offset, which is the last coefficient.
pub fn sides(points: &[Vec<Number>], coefficients: &[Number]) -> Vec<Ordering> {
    let (offset, normal) = coefficients.split_last().unwrap();
    let side = |point: &Vec<Number>| {
        let products = normal.iter().zip(point).map(|(a, x)| a.times(x));
        let terms = number::integers(&products.chain([offset.clone()]).collect::<Vec<_>>());
        terms[..normal.len()].iter().sum::<BigInt>().cmp(&terms[normal.len()])
    };
    points.iter().map(side).collect()
}

/// Which points the witness's halfspace holds.
pub fn halfspace(values: &[Vec<Number>], witness: &Witness) -> Vec<bool> {
    let coefficients = match &witness.integers {
        Some(integers) => integers.iter().map(|text| Number::integer(text)).collect(),
        None => number::read(&[witness.normal.as_slice(), &[witness.offset]].concat()),
    };
    sides(values, &coefficients).iter().map(|side| side.is_le()).collect()
}

/// The first copy of each point that is no convex combination of points elsewhere.
pub fn hull_vertices(points: &PointSet) -> Vec<usize> {
    let rows = homogeneous(&values(points));
    let is_vertex = |&at: &usize| {
        let elsewhere: Vec<_> = rows.iter().filter(|&row| *row != rows[at]).cloned().collect();
        !rows[..at].contains(&rows[at]) && !in_cone(&elsewhere, &rows[at])
    };
    (0..rows.len()).filter(is_vertex).collect()
}

/// Every subset that a halfspace cuts off, as a flag for each point.
pub fn separable_subsets(points: &PointSet) -> Vec<Vec<bool>> {
    separable_among(&homogeneous(&values(points)))
}

/// The same for rows (x, 1).
pub fn separable_among(rows: &[Vec<BigInt>]) -> Vec<Vec<bool>> {
    let signed = |row: &Vec<BigInt>, keep: bool| -> Vec<BigInt> {
        row.iter().map(|x| if keep { x.clone() } else { -x }).collect()
    };
    // A separation of the first points extends to the next, unless their sides force its own.
    let mut subsets = vec![vec![true; rows.len().min(1)]];
    for next in rows.iter().skip(1) {
        let mut longer = Vec::new();
        for subset in subsets {
            let known: Vec<_> = rows.iter().zip(&subset).map(|(r, &s)| signed(r, s)).collect();
            let is_free = |&side: &bool| !in_cone(&known, &signed(next, !side));
            let sides = [false, true].into_iter().filter(is_free);
            longer.extend(sides.map(|side| [subset.as_slice(), &[side]].concat()));
        }
        subsets = longer;
    }
    let complement = |subset: &Vec<bool>| subset.iter().map(|flag| !flag).collect();
    subsets.iter().map(complement).chain(subsets.iter().cloned()).collect()
}

/// For each point, the size of the smallest separable subset that holds it.
pub fn depths(points: &PointSet) -> Vec<usize> {
    let subsets = separable_subsets(points);
    let depth = |at: usize| subsets.iter().filter(|subset| subset[at]).map(|s| size(s)).min();
    (0..points.len()).map(|at| depth(at).unwrap()).collect()
}

pub fn size(subset: &[bool]) -> usize {
    subset.iter().filter(|&&flag| flag).count()
}

/// The groups of which the subset holds some points but not all.
pub fn crossing(groups: &[Vec<usize>], subset: &[bool]) -> usize {
    groups.iter().filter(|group| group.iter().any(|&at| subset[at] != subset[group[0]])).count()
}
