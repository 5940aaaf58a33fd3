//! Finds a study's text by its path or its built-in name.

use std::io::Read;
use std::path::{Path, PathBuf};

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::terminal;
use schedlab_formats::input::utf_text;
use schedlab_results::store::has_results;
use schedlab_runner::study::generator::Generator;
use schedlab_runner::study::stored::{base_of, stored_manifest};
use schedlab_runner::study::{Provenance, Study, StudyText};

use crate::built_in;

const MAX_STUDY_BYTES: u64 = 1 << 20;

/// A study that has not been parsed yet.
pub(crate) struct StudySource {
    pub text: String,
    /// The file, or the name of a built-in study.
    pub origin: String,
    /// What the study's paths are relative to.
    pub folder: PathBuf,
}

impl StudySource {
    /// The study may name `generators` as families.
    pub(crate) fn parse(&self, generators: Vec<Box<dyn Generator>>) -> Result<Study> {
        let text = StudyText {
            text: &self.text,
            origin: &self.origin,
            folder: &self.folder,
            provenance: Provenance::User,
        };
        text.parse(generators)
    }
}

/// Finds the study as [`source`] does, and checks it.
pub(crate) fn load(name_or_path: &Path) -> Result<Study> {
    source(name_or_path)?.parse(Vec::new())
}

/// Whether this names a results folder. The name of a built-in study does so only with `./` before it.
pub(crate) fn is_stored(name_or_path: &Path) -> bool {
    let is_built_in = built_in::names().any(|name| name_or_path.as_os_str() == name);
    !is_built_in && has_results(name_or_path)
}

/// As [`load`], but a results folder gives the study that is stored there, with its paths taken from `base`.
pub(crate) fn load_or_stored(name_or_path: &Path, base: Option<&Path>) -> Result<Study> {
    if !is_stored(name_or_path) {
        return load(name_or_path);
    }
    let manifest = stored_manifest(name_or_path)?;
    let study = Study::stored(name_or_path, &manifest, &base_of(name_or_path, base))?;
    if let Some(name) = study.added_algorithms(&manifest).next() {
        return Err(added_by_program(name));
    }
    Ok(study)
}

pub(crate) fn added_by_program(algorithm: &str) -> Error {
    let name = terminal(algorithm);
    Error::input(format!(
        "`{name}` was added by a Rust program, so only that program can run it"
    ))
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
        _ if name_or_path.is_dir() => {
            let cause =
                "this is a folder; name a study file, or for `run` a folder that holds results";
            return Err(Error::input(format!("{origin}: {cause}")));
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
