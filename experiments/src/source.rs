//! Finds a study's text by its path or its built-in name.

use std::io::Read;
use std::path::{Path, PathBuf};

use schedlab_runner::study::Study;

use crate::built_in;
use schedlab_base::error::{Error, Result};
use schedlab_formats::input::utf_text;

const MAX_STUDY_BYTES: u64 = 1 << 20;

/// A study that has not been parsed yet.
pub(crate) struct StudySource {
    pub text: String,
    /// The file, or the name of a built-in study.
    pub origin: String,
    /// What the study's paths are relative to.
    pub folder: PathBuf,
}

/// Finds the study as [`source`] does, and checks it.
pub(crate) fn load(name_or_path: &Path) -> Result<Study> {
    let found = source(name_or_path)?;
    Study::from_toml_in(&found.text, &found.origin, &found.folder)
}

/// Reads a study file, or takes the built-in study of this name if there is no such file.
pub(crate) fn source(name_or_path: &Path) -> Result<StudySource> {
    let origin = name_or_path.display().to_string();
    let is_file = name_or_path.is_file();
    let is_bare_name = name_or_path.extension().is_none() && name_or_path.components().count() == 1;
    let text = match built_in::text(&origin) {
        Some(text) if !is_file => text.to_owned(),
        _ if built_in::is_paper(name_or_path) => {
            let parts = built_in::OF_PAPER.map(|(name, _)| name).join(", ");
            return Err(Error::input(format!(
                "`{origin}` is several studies; name one of {parts}"
            )));
        }
        _ if is_bare_name && !name_or_path.exists() => {
            let cause = schedlab_base::names::unknown("study", &origin, built_in::names());
            return Err(Error::Input(cause));
        }
        _ => read(name_or_path).map_err(|cause| Error::input(format!("{origin}: {cause}")))?,
    };
    let folder = name_or_path.parent();
    let folder = folder.filter(|folder| !folder.as_os_str().is_empty());
    Ok(StudySource {
        text,
        origin,
        folder: folder.unwrap_or(Path::new(".")).to_owned(),
    })
}

fn read(path: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_STUDY_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| format!("cannot read the study: {cause}"))?;
    if bytes.len() as u64 > MAX_STUDY_BYTES {
        return Err("the file is larger than a study's limit of 1 MiB".to_owned());
    }
    Ok(utf_text(bytes))
}
