use std::io::Write;
use std::path::PathBuf;

use schedlab_base::error::Result;
use schedlab_report as report;

/// Write a study's tables as CSV, Markdown and LaTeX, and its figures as CSV, pgfplots and SVG
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab export results/quick")]
pub(super) struct Export {
    /// A folder that run or merge wrote
    dir: PathBuf,
    /// The folder for the files [default: DIR/export]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Export {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        for folder in super::report::study_folders(&self.dir) {
            let part = folder.strip_prefix(&self.dir).unwrap_or(&folder);
            let target = self
                .out
                .as_ref()
                .map_or_else(|| folder.join("export"), |out| out.join(part));
            report::export(&folder, &target)?
                .iter()
                .try_for_each(|path| writeln!(out, "{}", path.display()))?;
        }
        Ok(())
    }
}
