//! Statistics over the tables. The unit of every one of them is the distinct instance.
//!
//! [`results::Results`] holds a study's runs as one Polars frame, and there are two ways to read it.
//! A table asks a [`grouping::Grouping`] for statistics, which Polars reduces to distinct instances first.
//! Rank tests, fits and curves are typed Rust, and walk the frame's rows through [`results::Run`].

pub mod attainment;
pub mod changes;
pub mod contest;
pub mod exhibits;
pub mod grouping;
pub mod growth;
mod load;
pub mod quantities;
pub mod results;
mod rows;
pub mod scores;
mod selection;
pub mod settings;
pub mod significance;
pub mod statistics;
pub mod traces;

pub use self::selection::{
    Level, by_algorithm, by_instance, grouped, instance_means, instance_medians,
};
