//! The sum objectives.
