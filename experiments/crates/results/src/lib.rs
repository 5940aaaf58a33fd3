//! What is kept of a study: records of runs, their judging, the journal and the Parquet tables.
//!
//! This is an inner crate of `schedlab-experiments`. Its interface may change in any release.

pub mod groups;
pub mod identity;
pub mod indicators;
pub mod pivot;
pub mod shard;
pub mod store;
pub mod tables;
