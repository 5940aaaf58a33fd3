//! What a Rust program needs to run a study.
