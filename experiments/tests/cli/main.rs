//! Tests that drive the real binary. They share one executable, which is linked once.

mod archives;
mod certificates;
mod own_families;
mod papers;
mod processes;
mod reading;
mod reports;
mod resume;
mod scaling;
mod shards;
mod solve;
mod solvers;
mod statistics;
mod studies;
mod sums;
mod support;
mod tables;
mod trials;
mod worst;
