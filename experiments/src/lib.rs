//! The schedlab harness: file formats, studies, the runner, the tables and the report.

mod analysis;
mod cli;
mod error;
mod escape;
mod input;
mod names;
mod output;
mod papers;
mod report;
mod runner;
mod study;
mod tables;

pub use cli::main;
pub use error::Error;
pub use runner::api::*;
