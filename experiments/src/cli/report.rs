use std::io::Write;
use std::path::{Path, PathBuf};

use crate::built_in::OF_PAPER;
use schedlab_base::error::{Error, Result, note};
use schedlab_base::units::counted;
use schedlab_report::{self as report, Summary};
use schedlab_results::store::has_results;

/// Rebuild report.html and the figures from a study's tables, finished or not
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab report results/quick")]
pub(super) struct Report {
    /// A folder that run or merge wrote
    dir: PathBuf,
}

impl Report {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let folders = study_folders(&self.dir);
        let summaries = folders
            .iter()
            .map(|folder| report::write(folder))
            .collect::<Result<Vec<_>>>()?;
        if folders != [self.dir.as_path()] {
            report::write_overview(&self.dir, &summaries)?;
        }
        summaries
            .iter()
            .try_for_each(|summary| conclude(summary, out))
    }
}

/// The folder itself, or the studies below it if `run paper` wrote it.
pub(super) fn study_folders(folder: &Path) -> Vec<PathBuf> {
    let parts = OF_PAPER
        .iter()
        .map(|(name, _)| folder.join(name))
        .filter(|part| has_results(part));
    let parts: Vec<PathBuf> = parts.filter(|_| !has_results(folder)).collect();
    if parts.is_empty() {
        vec![folder.to_owned()]
    } else {
        parts
    }
}

/// Prints the summary. A contradiction is an error, even if the output is closed.
pub(super) fn conclude(summary: &Summary, out: &mut dyn Write) -> Result<()> {
    let printed = writeln!(out, "{summary}").and_then(|()| out.flush());
    let contradictions = summary.contradictions();
    for contradiction in contradictions.iter().take(20) {
        note!("CONTRADICTION: {contradiction}");
    }
    if contradictions.is_empty() {
        return Ok(printed?);
    }
    let count = counted(contradictions.len(), "run");
    Err(Error::failure(format!(
        "checked schedules contradict {count}; see the column `contradiction` of runs.parquet"
    )))
}
