use std::io::Write;
use std::path::PathBuf;

use schedlab_archive::{Packing, is_archive};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{file_name, shell};
use schedlab_base::units::counted;
use schedlab_runner::study::stored::stored_manifest;

use super::report::study_folders;
use crate::pipeline::BUILD;

/// Write one zip file of a study for a paper's supplement, which anyone can audit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab archive results/mine --out study.zip")]
pub(super) struct Archive {
    /// A folder that run or merge wrote; nothing in it is changed
    dir: PathBuf,
    /// The file to write [default: NAME.zip]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// A further file or folder of sources, such as those of a compiled solver; may be given several times
    #[arg(long, value_name = "PATH")]
    include: Vec<PathBuf>,
    /// The folder that the study's files and solvers are relative to [default: where the study was]
    #[arg(long, value_name = "DIR")]
    base: Option<PathBuf>,
}

impl Archive {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let parts = study_folders(&self.dir);
        if parts != [self.dir.as_path()] {
            return Err(Error::input(format!(
                "{} holds several studies; archive each of them, such as {}",
                self.dir.display(),
                parts[0].display()
            )));
        }
        let target = match self.out {
            Some(target) => target,
            None => format!("{}.zip", file_name(&stored_manifest(&self.dir)?.study_name)).into(),
        };
        if target.exists() && !is_archive(&target) {
            return Err(Error::input(format!(
                "{} exists and is no archive of schedlab; name another file with --out",
                target.display()
            )));
        }
        let packing = Packing {
            results: &self.dir,
            base: self.base.as_deref(),
            included: &self.include,
            build: BUILD,
        };
        let packed = packing.write(&target)?;
        writeln!(
            out,
            "Wrote {}, with {} in {}. Check it with: schedlab audit {}",
            target.display(),
            counted(packed.runs, "run"),
            counted(packed.files, "file"),
            shell(&target.to_string_lossy())
        )?;
        if !packed.missing.is_empty() {
            writeln!(out, "\nMissing:")?;
        }
        packed
            .missing
            .iter()
            .try_for_each(|sentence| Ok(writeln!(out, "- {sentence}")?))
    }
}
