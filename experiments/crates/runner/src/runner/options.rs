//! How a study is run.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use schedlab_results::shard::Shard;

/// How a study is run. Start from [`RunOptions::new`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder for the tables and the report.
    pub out: PathBuf,
    /// One for each core unless set.
    pub threads: Option<usize>,
    /// Whether to replace another study's results in `out`, or write among other files.
    pub overwrite: bool,
    /// Whether runs stored as `failed` are tried again.
    pub retry_failed: bool,
    /// Whether every run is measured anew, even if it is stored.
    pub rerun: bool,
    #[doc(hidden)]
    pub shard: Shard,
    /// Set from outside to stop early.
    #[doc(hidden)]
    pub interrupted: Arc<AtomicBool>,
    /// Set from outside when the process goes on after a suspension.
    #[doc(hidden)]
    pub continued: Arc<AtomicBool>,
}

impl RunOptions {
    /// Writes to the folder `out`.
    pub fn new(out: impl AsRef<Path>) -> Self {
        Self {
            out: out.as_ref().to_owned(),
            threads: None,
            overwrite: false,
            retry_failed: false,
            rerun: false,
            shard: Shard::WHOLE,
            interrupted: Arc::default(),
            continued: Arc::default(),
        }
    }

    #[doc(hidden)]
    pub fn with_flags(self, flags: RerunFlags) -> Self {
        Self {
            overwrite: flags.overwrite,
            retry_failed: flags.retry_failed,
            rerun: flags.rerun,
            ..self
        }
    }
}

/// What becomes of the results that a folder already holds. `run`, `submit` and Python share these flags.
#[derive(Clone, Copy, Debug, Default, clap::Args)]

pub struct RerunFlags {
    /// Replace another study's results in the folder, or write among other files
    #[arg(long)]
    pub overwrite: bool,
    /// Try again the runs that are stored as failed
    #[arg(long)]
    pub retry_failed: bool,
    /// Measure every run anew, even if it is stored
    #[arg(long)]
    pub rerun: bool,
}

impl RerunFlags {
    /// As they would be written on the command line.
    pub fn as_flags(self) -> Vec<&'static str> {
        let flags = [
            (self.overwrite, "--overwrite"),
            (self.retry_failed, "--retry-failed"),
            (self.rerun, "--rerun"),
        ];
        flags
            .into_iter()
            .filter_map(|(is_set, flag)| is_set.then_some(flag))
            .collect()
    }
}
