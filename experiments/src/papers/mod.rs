//! Searches for counterexamples to algorithms and to published claims.
