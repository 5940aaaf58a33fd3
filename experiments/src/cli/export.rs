use std::io::Write;
use std::path::PathBuf;

use crate::error::Result;
use crate::report;

/// Write a study's summary tables as CSV, Markdown and LaTeX
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab export results/quick")]
pub struct Export {
    /// A folder that run or merge wrote
    dir: PathBuf,
    /// The folder for the files [default: DIR/export]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Export {
    pub fn run(self, out: &mut dyn Write) -> Result<()> {
        let written = report::export(&self.dir, &self.out.unwrap_or_else(|| self.dir.join("export")))?;
        Ok(written.iter().try_for_each(|path| writeln!(out, "{}", path.display()))?)
    }
}
