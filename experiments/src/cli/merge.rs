use std::io::Write;
use std::path::PathBuf;

use schedlab_base::error::{Error, Result};
use schedlab_report as report;
use schedlab_results::store::merge::merge;

/// Join the shards of a study into one set of tables, with a report
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab merge results/mine-shard-* --out results/mine")]
pub(super) struct Merge {
    /// The folders that `run --shard` wrote
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// The folder for the joined results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace another study's results in the folder, or write among other files
    #[arg(long)]
    overwrite: bool,
}

impl Merge {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let missing = merge(&self.dirs, &self.out, self.overwrite)?;
        super::report::conclude(&report::write(&self.out)?, out)?;
        if missing.is_empty() {
            return Ok(());
        }
        let shards = missing
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>()
            .join(", ");
        Err(Error::failure(format!(
            "missing or unfinished shards: {shards}; the merged tables hold the rest"
        )))
    }
}
