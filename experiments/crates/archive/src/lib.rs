//! Packs a finished study for a referee, and audits such an archive.
//!
//! This is an inner crate of `schedlab-experiments`. Its interface may change in any release.
