//! Tests that drive the real binary. They share one executable because each would link Polars anew.

mod instances;
mod papers;
mod reports;
mod studies;
mod support;
