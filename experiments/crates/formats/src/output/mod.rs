//! Writes instances and solved fronts.

pub mod instance_csv;
pub mod json;
mod solved;
pub mod text;

pub use self::solved::Solved;
