//! The library against independent oracles. One binary, so that it is linked once.

mod balls;
mod builders;
mod chan;
mod counting;
mod cutting;
mod cutting_claims;
mod depth_queries;
mod families;
mod far_points;
mod geometry;
mod hard_inputs;
mod hull_sample;
mod hunt;
mod imports;
mod never_worse;
mod optimum;
mod oracle;
mod other_partitions;
mod partition;
mod promises;
mod proofs;
mod readers;
mod referee;
mod sampling;
mod trees;
mod tuned;
