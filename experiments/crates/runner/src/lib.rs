//! Turns a study file into a plan, and carries it out on threads, in outside programs or through Slurm.
//!
//! This is an inner crate of `schedlab-experiments`. Its interface may change in any release.

pub mod runner;
pub mod slurm;
pub mod study;
