use std::io::Write;
use std::path::PathBuf;

use crate::error::{Error, Result, note};
use crate::report::{self, Summary};
use crate::units::counted;

/// Rebuild report.html and the figures from a study's tables, finished or not
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab report results/quick")]
pub struct Report {
    /// A folder that run or merge wrote
    dir: PathBuf,
}

impl Report {
    pub fn run(self, out: &mut dyn Write) -> Result<()> {
        conclude(&report::write(&self.dir)?, out)
    }
}

/// Prints the summary. A contradiction is an error, even if the output is closed.
pub fn conclude(summary: &Summary, out: &mut dyn Write) -> Result<()> {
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
