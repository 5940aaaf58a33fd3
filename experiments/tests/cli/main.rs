//! Tests that drive the real binary. They share one executable because each would link Polars anew.

mod papers;
mod reports;
mod resume;
mod shards;
mod solve;
mod solvers;
mod studies;
mod support;
