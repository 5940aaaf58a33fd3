//! The files of an archive, and what it says of itself.

use std::collections::BTreeSet;
use std::path::Path;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::{shell, xml};
use schedlab_results::tables::manifest::{Build, Manifest};
use schedlab_runner::study::plan::Plan;
use schedlab_runner::study::program::file_key;
use schedlab_runner::study::stored::ARCHIVED_BASE;
use schedlab_runner::study::{Provenance, Study, StudyText};
use serde::{Deserialize, Serialize};

pub(crate) const FORMAT: u64 = 1;

pub(crate) const CONTENTS: &str = "archive.json";
pub(crate) const CHECKSUMS: &str = "SHA256SUMS";
pub(crate) const README: &str = "README.md";
pub(crate) const REPORT: &str = "report.html";
pub(crate) const STUDY_FILE: &str = "study/study.toml";
pub(crate) const CERTIFICATES: &str = "certificates.jsonl";
pub(crate) const FUNCTIONS: &str = "functions";
pub(crate) const PACKAGES: &str = "packages.txt";

/// What [`CONTENTS`] holds.
#[derive(Serialize, Deserialize)]
pub(crate) struct Contents {
    pub(crate) archive_format: u64,
    pub(crate) study: String,
    /// When the results folder's tables were last written, in UTC.
    pub(crate) run_on: Option<String>,
    pub(crate) archived_on: String,
    /// See [`build_name`].
    pub(crate) archived_by: String,
    pub(crate) machine: Machine,
    /// What a reader might look for in vain, one sentence each.
    pub(crate) missing: Vec<String>,
    /// The instances that were certified when they ran, but whose certificate could not be made again.
    pub(crate) lost_certificates: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Machine {
    /// Those that the runs were measured on.
    pub(crate) processors: BTreeSet<String>,
    pub(crate) threads: u64,
    /// Of the machine that made the archive.
    pub(crate) system: String,
}

impl Contents {
    pub(crate) fn read(folder: &Path) -> Result<Self, String> {
        let text = std::fs::read_to_string(folder.join(CONTENTS));
        let text =
            text.map_err(|_| format!("it has no {CONTENTS}, so it is no archive of schedlab"))?;
        let damaged = |cause| format!("its {CONTENTS} is damaged: {cause}");
        let fields: serde_json::Value = serde_json::from_str(&text).map_err(damaged)?;
        match fields["archive_format"].as_u64() {
            Some(format) if format > FORMAT => Err(format!(
                "it has format {format}, and this schedlab reads format {FORMAT}; upgrade schedlab"
            )),
            _ => serde_json::from_value(fields).map_err(damaged),
        }
    }
}

/// Equal only for programs that write the same report from the same tables.
pub(crate) fn build_name(build: Build) -> String {
    let name = format!("schedlab {} {}", env!("CARGO_PKG_VERSION"), build.commit);
    let is_clean_commit = build.commit.chars().all(|digit| digit.is_ascii_hexdigit());
    if is_clean_commit {
        return name;
    }
    let program = std::env::current_exe()
        .ok()
        .and_then(|path| file_key(&path));
    format!("{name} {}", program.unwrap_or_default())
}

/// The study of an unpacked archive, with its plan. Nothing outside `folder` is read, and nothing is run.
pub(crate) fn archived_plan(folder: &Path, manifest: &Manifest) -> Result<(Study, Plan)> {
    let study = StudyText {
        text: &manifest.study,
        origin: STUDY_FILE,
        folder: &folder.join(ARCHIVED_BASE),
        provenance: Provenance::Archive,
    }
    .parse(Vec::new())?;
    let plan = Plan::outline(&study, Some(folder))?;
    Ok((study, plan))
}

/// Writes the report of the tables in `folder`. Its commands are to be run there, so they name it `.`.
pub(crate) fn write_report(folder: &Path) -> Result<()> {
    schedlab_report::write(folder)?;
    let path = folder.join(REPORT);
    let page = std::fs::read_to_string(&path).map_err(Error::on_file("read", &path))?;
    let name = folder.to_string_lossy();
    write_file(
        &path,
        page.replace(&xml(&shell(&name)), ".")
            .replace(&xml(&name), "."),
    )
}

pub(crate) fn scratch_folder() -> Result<tempfile::TempDir> {
    tempfile::tempdir().map_err(Error::on_file("create a folder in", &std::env::temp_dir()))
}

/// Creates the folders on the way too.
pub(crate) fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    made.and_then(|()| std::fs::write(path, content))
        .map_err(Error::on_file("write", path))
}

/// The names of all files below `folder`, sorted. Links to folders are not followed.
pub(crate) fn files_below(folder: &Path) -> Result<Vec<String>> {
    let mut names = Vec::new();
    let entries = std::fs::read_dir(folder).map_err(Error::on_file("read", folder))?;
    for entry in entries {
        let entry = entry.map_err(Error::on_file("read", folder))?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            let inner = files_below(&entry.path())?;
            names.extend(inner.iter().map(|inner| format!("{name}/{inner}")));
        } else {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}
