//! The three Parquet tables. `docs/tables.md` describes their columns.

mod cursor;
pub mod judge;
pub mod manifest;
pub mod read;
pub mod record;
mod sheet;
pub mod write;

pub const INSTANCES: &str = "instances.parquet";
pub const RUNS: &str = "runs.parquet";
pub const POINTS: &str = "points.parquet";

/// The rows written and read at a time.
const BATCH_ROWS: usize = 1 << 16;
