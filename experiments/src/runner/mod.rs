//! Runs a study and keeps what is finished.

pub mod api;
