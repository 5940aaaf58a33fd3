//! Limits and signals of outside programs.
