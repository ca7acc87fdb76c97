//! A task's own parameters, such as `trials`, and how they stand in a row: `c=1 trials=4000`.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::{Deserialize, Serialize};

use crate::construct::Construction;
use crate::geometry::RangeShape;

/// A parameter that only some tasks take, with values of type `T`. `docs/experiments.md` describes
/// each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TaskOption<T> {
    pub key: OptionKey,
    value: PhantomData<T>,
}

/// The type of an option's value. A row stores it as a number.
pub(crate) trait OptionValue {
    const KIND: OptionKind;

    fn from_number(number: f64) -> Self;
}

impl OptionValue for bool {
    const KIND: OptionKind = OptionKind::Flag;

    fn from_number(number: f64) -> Self {
        number != 0.0
    }
}

impl OptionValue for usize {
    const KIND: OptionKind = OptionKind::Whole;

    fn from_number(number: f64) -> Self {
        number as Self
    }
}

impl OptionValue for f64 {
    const KIND: OptionKind = OptionKind::Real;

    fn from_number(number: f64) -> Self {
        number
    }
}

impl OptionValue for RangeShape {
    const KIND: OptionKind = OptionKind::Shape;

    fn from_number(number: f64) -> Self {
        Self::ALL.get(number as usize).copied().unwrap_or_default()
    }
}

/// An option as a key of a grid, whatever its type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct OptionKey {
    pub name: &'static str,
    pub kind: OptionKind,
    /// Without a default, the option stands in a row only if the grid sets it.
    pub default: Option<f64>,
    pub scope: OptionScope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptionKind {
    /// `true` or `false`, stored as 1 or 0.
    Flag,
    Whole,
    Real,
    /// A [`RangeShape`], stored by its name. Its number is its place among them all.
    Shape,
}

/// What an option changes, and so which jobs a claim may put on one curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptionScope {
    /// The points or hyperplanes.
    Input,
    /// How the algorithm works.
    Algorithm,
    /// What is asked of every algorithm.
    Problem,
    /// Only how closely the result is examined.
    Measuring,
}

macro_rules! options {
    ($($constant:ident = $name:literal, $type:ty, $scope:ident, $default:expr;)*) => {
        $(impl TaskOption<$type> {
            pub const $constant: Self = Self {
                key: OptionKey {
                    name: $name,
                    kind: <$type>::KIND,
                    default: $default,
                    scope: OptionScope::$scope,
                },
                value: PhantomData,
            };
        })*

        impl OptionKey {
            pub const ALL: &[Self] = &[$(TaskOption::$constant.key),*];
        }
    };
}

options! {
    SIDE_RAYS = "c", usize, Input, None;
    RADIUS = "radius", f64, Input, None;
    WEIGHT_BITS = "weight_bits", f64, Input, Some(0.0);
    BUILD_EFFORT = "build_effort", f64, Algorithm, Some(1.0);
    DEPTH_STEPS = "depth_steps", f64, Algorithm, Some(Construction::DEPTH_STEPS);
    LEVELS = "levels", usize, Algorithm, None;
    BETA = "beta", f64, Problem, Some(1.2);
    C2 = "c2", f64, Problem, Some(4.0);
    C3 = "c3", f64, Problem, Some(3.0);
    CLASS_SIZE = "class_size", usize, Problem, None;
    P = "p", f64, Problem, Some(0.125);
    SHAPE = "shape", RangeShape, Problem, None;
    BY_THRESHOLD = "by_threshold", bool, Measuring, None;
    BY_WEIGHT = "by_weight", bool, Measuring, Some(0.0);
    CELLS = "cells", usize, Measuring, None;
    DEPTHS = "depths", bool, Measuring, Some(0.0);
    DIRECTIONS = "directions", usize, Measuring, Some(64.0);
    EFFORT = "effort", f64, Measuring, Some(1.0);
    OPTIMUM = "optimum", bool, Measuring, None;
    PROOF_STEPS = "proof_steps", f64, Measuring, Some(0.0);
    // No grid sets it. The gate does, to measure a job as its baseline was measured.
    REFEREE = "referee", usize, Measuring, None;
    SHARES = "shares", usize, Measuring, Some(5.0);
    SIMPLEX_CLIMBS = "simplex_climbs", usize, Measuring, None;
    SIMPLICES = "simplices", usize, Measuring, Some(10_000.0);
    // A sweep of 10⁷ steps takes about half a second, and so does a proof of 10⁸.
    SWEEP_STEPS = "sweep_steps", f64, Measuring, Some(1e7);
    TRIALS = "trials", usize, Measuring, Some(100.0);
}

impl OptionKey {
    /// A value as it stands in a row or a title.
    pub fn text(self, value: f64) -> String {
        match self.kind {
            OptionKind::Shape => RangeShape::from_number(value).name().to_owned(),
            _ => value.to_string(),
        }
    }

    fn parse(self, text: &str) -> Option<f64> {
        match self.kind {
            OptionKind::Shape => text.parse().ok().map(|shape: RangeShape| f64::from(shape as u8)),
            _ => text.parse().ok(),
        }
    }
}

impl fmt::Display for OptionKey {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name)
    }
}

/// The values of a job's options, in the order of their names.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Options(String);

impl Options {
    fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.split(' ').filter_map(|pair| pair.split_once('='))
    }

    /// `None` if the job does not have the option.
    pub fn get<T: OptionValue>(&self, option: TaskOption<T>) -> Option<T> {
        self.number(option.key).map(T::from_number)
    }

    /// The value as a number.
    pub fn number(&self, option: OptionKey) -> Option<f64> {
        option.parse(self.pairs().find(|pair| pair.0 == option.name)?.1)
    }

    /// The same options with one of them set, or removed.
    pub fn with(&self, option: OptionKey, value: Option<f64>) -> Self {
        let mut values: BTreeMap<&str, &str> = self.pairs().collect();
        let text = value.map(|value| option.text(value));
        match &text {
            Some(text) => values.insert(option.name, text),
            None => values.remove(option.name),
        };
        let pairs: Vec<String> = values.iter().map(|(name, x)| format!("{name}={x}")).collect();
        Self(pairs.join(" "))
    }

    /// The options of this scope that the job has, with their values.
    pub fn of_scope(&self, scope: OptionScope) -> impl Iterator<Item = (OptionKey, f64)> {
        let all = OptionKey::ALL.iter().filter(move |option| option.scope == scope);
        all.filter_map(|&option| Some((option, self.number(option)?)))
    }

    /// The options that differ from their defaults, as ` (c = 4)`; nothing if none does.
    pub fn changes(&self, scope: OptionScope) -> String {
        let changed = self.of_scope(scope).filter(|(option, value)| option.default != Some(*value));
        let texts: Vec<String> =
            changed.map(|(name, x)| format!("{name} = {}", name.text(x))).collect();
        if texts.is_empty() { String::new() } else { format!(" ({})", texts.join(", ")) }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}
