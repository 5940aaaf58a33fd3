//! Reads instances, and writes instances, outcomes and certificates.
//!
//! This is an inner crate of `schedlab-experiments`. Its interface may change in any release.

pub mod certificate;
mod file_instance;
pub mod input;
pub mod output;

pub use self::file_instance::{FileInstance, read_instances};
