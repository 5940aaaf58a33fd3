//! Reads instances, and writes instances, outcomes and certificates.
//!
//! This is an inner crate of `schedlab-experiments`. Its interface may change in any release.

pub mod certificate;
pub mod input;
pub mod output;
