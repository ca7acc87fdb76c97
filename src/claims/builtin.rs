//! The paper's claims with their experiments, embedded so that the binary runs in any folder.

use std::sync::LazyLock;

use super::Definition;
use crate::support::toml_tree::Source;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(Source {
            file: concat!($name, ".toml"),
            text: include_str!(concat!("../../experiments/", $name, ".toml")),
        }),*]
    };
}

/// In the paper's order.
pub(crate) const EXPERIMENTS: &[Source] = embed![
    "sampling",
    "hull-sample",
    "sheffer",
    "crown",
    "binomial-tail",
    "cutting",
    "exponential-decay",
    "zone-complexity",
    "other-partitions",
    "shallow-partition",
    "balls",
    "test-set",
    "trees",
    "hard-inputs",
    "halving",
    "counting",
    "tuned",
    "build-time",
];

/// A file whose claims have a mistake gives none here; `Plan::reproduce` then names the mistake.
pub(crate) fn definitions() -> &'static [Definition] {
    static ALL: LazyLock<Vec<Definition>> = LazyLock::new(|| {
        let files = EXPERIMENTS.iter().flat_map(|&source| Definition::all_in(source, None));
        files.flatten().collect()
    });
    &ALL
}
