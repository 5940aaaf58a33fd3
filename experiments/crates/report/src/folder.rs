//! The report's files in a results folder.

use std::fs;
use std::path::Path;

use schedlab_base::error::{Error, Result};
use schedlab_base::files::remove;

use crate::figure::SIGNATURE;

pub(crate) const PAGE: &str = "report.html";
pub(crate) const FIGURES: &str = "figures";

/// Makes the folder, and removes the figures of an earlier state of the study. The user's own files stay.
pub(crate) fn clear_figures(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(Error::on_file("create", folder))?;
    let entries = fs::read_dir(folder).map_err(Error::on_file("read", folder))?;
    for path in entries.flatten().map(|entry| entry.path()) {
        let text = fs::read_to_string(&path).unwrap_or_default();
        let last_line = text.lines().next_back();
        if last_line.is_some_and(|line| line.contains(SIGNATURE)) {
            remove(&path)?;
            if path.extension().is_some_and(|extension| extension == "tex") {
                remove(&path.with_extension("csv"))?;
            }
        }
    }
    Ok(())
}
