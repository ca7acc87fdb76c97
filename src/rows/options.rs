//! A task's own parameters, such as `trials`, as they stand in a row: `c=1 trials=4000`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Options(String);

impl Options {
    pub fn new(values: &BTreeMap<&str, f64>) -> Self {
        let pairs: Vec<String> = values.iter().map(|(name, x)| format!("{name}={x}")).collect();
        Self(pairs.join(" "))
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        let mut pairs = self.0.split(' ').filter_map(|pair| pair.split_once('='));
        pairs.find(|pair| pair.0 == name)?.1.parse().ok()
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}
