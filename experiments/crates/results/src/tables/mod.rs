//! The Parquet tables. `docs/tables.md` describes their columns.

mod columns;
mod file;
mod forks;
mod frame_builder;
pub mod joined;
pub mod judge;
pub mod manifest;
pub mod read;
pub mod record;
mod rows;
pub mod write;

use polars::prelude::PolarsError;
use schedlab_base::error::Error;

pub use self::file::stored_frame;
pub(crate) use self::file::{is_rewritten, lacks_our_metadata};

pub const INSTANCES: &str = "instances.parquet";
pub const RUNS: &str = "runs.parquet";
pub const POINTS: &str = "points.parquet";
pub const TRACES: &str = "traces.parquet";

/// Ends the name of the column that holds an amount as an exact integer.
const SCALED_SUFFIX: &str = "_scaled";

/// For `map_err`, where Polars works on frames that we made ourselves.
pub fn polars_failure(cause: PolarsError) -> Error {
    Error::failure(format!("cannot work on the tables: {cause}"))
}
