//! What every part of the harness needs: errors, units, escaping, keys, files and the operating system.
//!
//! This is an inner crate of `schedlab-experiments`. Its interface may change in any release.

pub mod error;
pub mod escape;
pub mod files;
pub mod key;
pub mod names;
pub mod os;
pub mod panics;
pub mod units;
