//! The experiments of `reproduce`, embedded so that the binary runs in any folder.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$((concat!($name, ".toml"), include_str!(concat!("../../experiments/", $name, ".toml")))),*]
    };
}

/// Each file's name and text.
pub(super) const EXPERIMENTS: &[(&str, &str)] = embed![
    "sampling",
    "hull-sample",
    "sheffer",
    "binomial-tail",
    "cutting",
    "exponential-decay",
    "zone-complexity",
    "shallow-partition",
    "other-partitions",
    "test-set",
    "trees",
    "halving",
    "counting",
    "tuned",
    "build-time",
];
