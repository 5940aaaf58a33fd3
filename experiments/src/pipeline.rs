//! A study from end to end: the runner fills the tables, and the report reads them.

use std::path::PathBuf;

use schedlab_base::error::{Error, Result};
use schedlab_report::{self as report, Summary};
use schedlab_results::tables::manifest::Build;
use schedlab_runner::runner::{self, RunOptions};
use schedlab_runner::study::Study;

use crate::built_in;

/// What `build.rs` found out.
pub(crate) const BUILD: Build = Build {
    commit: env!("SCHEDLAB_COMMIT"),
    compiler: env!("SCHEDLAB_COMPILER"),
};

/// Runs whatever `options.out` does not hold yet, then writes the tables and the report there.
pub(crate) fn run(study: &Study, options: &RunOptions) -> Result<Summary> {
    let ended = runner::run(study, options, BUILD)?;
    let summary = report::write(&options.out)?;
    if ended.has_finished {
        return Ok(summary);
    }
    Err(Error::failure(
        "interrupted; finished runs are kept, and the same command continues",
    ))
}

/// Runs each of the paper's studies into a folder below `options.out`, and returns the page that links them.
pub(crate) fn run_paper(
    options: &RunOptions,
    on_summary: &mut dyn FnMut(&Summary) -> Result<()>,
) -> Result<PathBuf> {
    let _lock = schedlab_results::store::claim(&options.out, built_in::PAPER, options.overwrite)?;
    let mut summaries = Vec::new();
    for (name, text) in built_in::OF_PAPER {
        let mut own_options = options.clone();
        own_options.out = options.out.join(name);
        let summary = run(&Study::from_toml(text)?, &own_options)?;
        on_summary(&summary)?;
        summaries.push(summary);
    }
    report::write_overview(&options.out, &summaries)
}
