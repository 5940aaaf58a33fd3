//! Searches among small instances: for counterexamples, for worst cases, and for faults of our own algorithms.
//!
//! [`falsify`], [`worst`], [`claims`] and [`verify`] each supply a test of one instance and a space of instances.
//! They share the rest: `search` draws instances and climbs towards a high score, and `shrink` makes what it
//! found small.

mod assumptions;
pub mod claims;
pub mod classification;
mod climb;
mod comparison;
mod falsify;
mod finding;
mod jobs;
mod mix;
mod moves;
mod options;
mod random;
mod ratio;
mod search;
mod shrink;
mod space;
#[cfg(test)]
mod tests;
pub mod verify;
mod worst;

pub use crate::assumptions::Range;
pub use crate::comparison::{SOLVER_SEED, usual_work_limit};
pub use crate::falsify::{falsify, falsify_solver};
pub use crate::finding::{Finding, Trial};
pub use crate::jobs::{JobNumbers, job_numbers, jobs_text};
pub use crate::options::SearchOptions;
pub use crate::ratio::Contest;
pub use crate::space::Source;
pub use crate::worst::{FreshSeeds, Worst, usual_objective, worst};
