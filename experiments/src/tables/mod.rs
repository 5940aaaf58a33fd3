//! The three Parquet tables.
