//! The schedlab harness: file formats, studies, the runner, the tables and the report.
//!
//! Most people use it through the `schedlab` command. As a library it runs a [`Study`], to which you can
//! add an [`Algorithm`](schedlab::Algorithm) or a [`Generator`] of your own; `examples/` shows how.
//! [`read_instances`] reads a file of jobs as the command does.
//!
//! ```
//! use schedlab_experiments::{RunOptions, Study};
//!
//! let study = Study::from_toml(
//!     r#"
//!     algorithms = ["schrage", "exact"]
//!     instances = [{ family = "carlier", n = 20 }]
//!     "#,
//! )?;
//! let folder = tempfile::tempdir()?;
//! let summary = study.run(&RunOptions::new(folder.path()))?;
//! assert!(summary.contradictions().is_empty());
//! assert!(folder.path().join("runs.parquet").exists());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod built_in;
mod cli;
#[doc(hidden)]
pub mod embedding;
mod pipeline;
mod source;
mod study;

#[doc(hidden)]
pub use cli::main;
#[doc(inline)]
pub use schedlab_base::error::Error;
#[doc(inline)]
pub use schedlab_formats::{FileInstance, read_instances};
#[doc(inline)]
pub use schedlab_report::Summary;
#[doc(inline)]
pub use schedlab_runner::runner::RunOptions;
#[doc(inline)]
pub use schedlab_runner::study::generator::{Generator, InstanceRequest};
pub use study::Study;
