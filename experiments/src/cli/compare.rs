use std::io::Write;
use std::path::PathBuf;

use schedlab_base::error::Result;
use schedlab_report::Differences;

/// Say what became better, worse, faster or slower between two results folders
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab compare results/before results/after")]
pub(super) struct Compare {
    /// The folder of the earlier results
    old: PathBuf,
    /// The folder of the later results
    new: PathBuf,
    /// Print one line of JSON for each row of the table
    #[arg(long)]
    json: bool,
}

impl Compare {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let differences = Differences::between(&self.old, &self.new)?;
        if self.json {
            write!(out, "{}", differences.to_json())?;
        } else {
            write!(out, "{differences}")?;
        }
        Ok(())
    }
}
