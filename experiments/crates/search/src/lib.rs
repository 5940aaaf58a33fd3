//! Searches for counterexamples to algorithms and to published claims.

pub mod claims;
pub mod classification;
pub mod comparison;
pub mod sampler;
pub mod search;
pub mod shrink;
