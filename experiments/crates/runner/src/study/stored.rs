//! The study that a results folder holds.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use schedlab_base::error::{Error, Result};
use schedlab_results::store::{manifest_of, origin, study_base};
use schedlab_results::tables::manifest::Manifest;

use super::family::FamilySetting;
use super::parse::StudyText;
use super::{Provenance, Study};

/// The subfolder in which an archive has the study file, with its job files and programs.
pub const ARCHIVED_BASE: &str = "study";

/// What the results in the folder say of their study, even if it was killed or still runs.
pub fn stored_manifest(folder: &Path) -> Result<Manifest> {
    let no_results = || Error::input(format!("{} holds no results", folder.display()));
    manifest_of(folder)?.ok_or_else(no_results)
}

/// What the paths of the folder's study are relative to: `given`, or else where they were when it ran.
pub fn base_of(folder: &Path, given: Option<&Path>) -> PathBuf {
    let unpacked = || Some(folder.join(ARCHIVED_BASE)).filter(|base| base.is_dir());
    let base = given.map(Path::to_owned).or_else(|| study_base(folder));
    base.or_else(unpacked).unwrap_or_else(|| ".".into())
}

/// The error for a file or program that is not as it was, with how to point to it.
pub fn not_found_from(base: &Path, cause: impl Display) -> Error {
    Error::input(format!(
        "{cause} (its paths were taken from {}; --base names another folder)",
        base.display()
    ))
}

impl Study {
    /// The study of the results in `folder`, whose paths are relative to `base`.
    pub fn stored(folder: &Path, manifest: &Manifest, base: &Path) -> Result<Self> {
        let mut study = StudyText {
            text: &manifest.study,
            origin: &format!("the study of {}", folder.display()),
            folder: base,
            provenance: Provenance::Folder,
        }
        .parse(Vec::new())?;
        study.name.clone_from(&manifest.study_name);
        study.location = origin(folder);
        study.stored_in = Some(folder.to_owned());
        Ok(study)
    }

    /// The algorithms of the results that the study's text does not know, since a Rust program added them.
    pub fn added_algorithms<'a>(&'a self, manifest: &'a Manifest) -> impl Iterator<Item = &'a str> {
        let names = manifest.algorithms.iter().map(String::as_str);
        names.filter(|name| self.catalogue.find(name).is_err())
    }

    /// Likewise for the families that it names.
    pub fn added_families(&self) -> impl Iterator<Item = &str> {
        let own = self
            .settings()
            .filter(|setting| setting.own_parameters().is_some());
        let is_declared = |name: &str| self.own_families.iter().any(|family| family.name == name);
        own.map(FamilySetting::family)
            .filter(move |name| !is_declared(name))
    }
}
