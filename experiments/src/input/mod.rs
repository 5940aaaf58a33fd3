//! Reads instances from files.
