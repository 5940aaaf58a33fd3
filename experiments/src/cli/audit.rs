use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use schedlab_archive::{AuditOptions, audit};
use schedlab_base::error::{Error, Result};
use schedlab_base::units::counted;

use crate::pipeline::BUILD;

/// Check an archive without running anything from it, and say what had to be trusted
#[derive(clap::Args)]
#[command(
    after_help = "The exit code is 0 if it all holds, 1 if not, and 2 if the archive cannot be read.\n\nExample:\n  schedlab audit study.zip"
)]
pub(super) struct Audit {
    /// A file that archive wrote
    file: PathBuf,
    /// The time in all for running built-in algorithms again
    #[arg(long, value_name = "SECONDS", default_value_t = 10)]
    repeat: u32,
    /// Refuse an archive that unpacks to more
    #[arg(long, value_name = "MIB", default_value_t = 1024)]
    max_size: u32,
}

impl Audit {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let options = AuditOptions {
            most_mib: self.max_size.into(),
            time_for_repeats: Duration::from_secs(self.repeat.into()),
            build: BUILD,
        };
        let audit = audit(&self.file, &options)?;
        // A fault is an error even if the output is closed.
        let printed = write!(out, "{audit}").and_then(|()| out.flush());
        match audit.faults.len() {
            0 => Ok(printed?),
            count => Err(Error::failure(format!(
                "the audit found {}",
                counted(count, "fault")
            ))),
        }
    }
}
