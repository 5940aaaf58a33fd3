//! The Parquet tables. `docs/tables.md` describes their columns.

mod cursor;
pub mod judge;
pub mod manifest;
pub mod read;
pub mod record;
mod sheet;
pub mod write;

pub use self::cursor::{Cells, whole_table};

pub const INSTANCES: &str = "instances.parquet";
pub const RUNS: &str = "runs.parquet";
pub const POINTS: &str = "points.parquet";
pub const TRACES: &str = "traces.parquet";

/// Ends the name of the column that holds an amount as an exact integer.
const SCALED_SUFFIX: &str = "_scaled";
