//! Archives of studies for a paper's supplement, and their audit. `docs/archives.md` describes both.
//!
//! This is an inner crate of `schedlab-experiments`. Its interface may change in any release.

mod absolute_paths;
mod audit;
mod contents;
mod gather;
mod pack;
mod python;
mod readme;
mod rows;
mod zip_file;

pub use self::audit::{Audit, AuditOptions, audit};
pub use self::pack::{Packed, Packing};
pub use self::zip_file::is_archive;
