//! Seeded families of single-machine instances.
//!
//! A family, its parameters, the number of jobs and a seed give the same instance in every release and
//! on every machine.
//!
//! ```
//! use schedlab_generators::by_name;
//!
//! let recipe = by_name("common-slack").unwrap().recipe([("z", "50")])?;
//! let instance = recipe.generate(100, 7)?;
//! assert!(instance.jobs().iter().all(|job| job.due == job.release + job.processing + 50));
//! # Ok::<(), schedlab_generators::GenerateError>(())
//! ```

#![warn(missing_docs)]

mod draw;
mod families;
mod family;

pub use families::{all, by_name};
pub use family::{Family, GenerateError, Recipe};
pub use schedlab::{Domain, Parameter, Value};
