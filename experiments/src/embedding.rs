//! What the Python package's compiled core needs of this crate. It is no public API: both are built together.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use crate::cli::run_command;
use schedlab_base::error::{Error, Result};
pub use schedlab_base::panics::caught;
pub use schedlab_base::units::Units;
pub use schedlab_formats::certificate::{check, explain, write as certify};
pub use schedlab_formats::input::{
    Column, Ids, Loaded, ReadOptions, Spelling, Values, column_symbol, from_columns, read_quietly,
};
use schedlab_report::Summary;
pub use schedlab_report::gantt::Chart;
pub use schedlab_results::tables::stored_frame;
use schedlab_runner::runner::RunOptions;
use schedlab_runner::study::Study;
pub use schedlab_search::classification::json as classification;

use crate::{built_in, pipeline, source};

pub mod names {
    pub use schedlab_base::names::{algorithm, cost, family, objective, recipe, with_cost};
}

pub struct StudyRequest {
    /// A study file, or the name of a built-in study.
    pub origin: PathBuf,
    /// The study's keys as JSON, to be used in place of its text. Paths stay relative to `origin`.
    pub table: Option<String>,
    pub out: Option<PathBuf>,
    pub threads: Option<usize>,
    pub overwrite: bool,
    pub rerun: bool,
    pub retry_failed: bool,
    pub interrupted: Arc<AtomicBool>,
}

pub struct StudyEnd {
    pub folder: PathBuf,
    pub contradictions: Vec<String>,
}

impl StudyRequest {
    pub fn run(&self) -> Result<StudyEnd> {
        let mut contradictions = Vec::new();
        let mut on_summary = |summary: &Summary| {
            contradictions.extend_from_slice(summary.contradictions());
            Ok(())
        };
        let folder = if self.table.is_none() && built_in::is_paper(&self.origin) {
            let options = self.options(Path::new("results").join(built_in::PAPER));
            pipeline::run_paper(&options, &mut on_summary)?;
            options.out
        } else {
            let study = self.study()?;
            let options = self.options(study.default_folder());
            on_summary(&pipeline::run(&study, &options)?)?;
            options.out
        };
        Ok(StudyEnd {
            folder,
            contradictions,
        })
    }

    fn study(&self) -> Result<Study> {
        let Some(json) = &self.table else {
            return source::load(&self.origin);
        };
        let origin = self.origin.display().to_string();
        let unfit = |cause: &dyn std::fmt::Display| Error::input(format!("{origin}: {cause}"));
        let mut table = serde_json::from_str(json).map_err(|cause| unfit(&cause))?;
        remove_nulls(&mut table);
        let text = toml::to_string(&table).map_err(|cause| unfit(&cause))?;
        let folder = self
            .origin
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        Study::from_toml_in(&text, &origin, folder.unwrap_or(Path::new(".")))
    }

    fn options(&self, default_folder: PathBuf) -> RunOptions {
        let mut options = RunOptions::new(self.out.clone().unwrap_or(default_folder));
        options.threads = self.threads;
        options.overwrite = self.overwrite;
        options.rerun = self.rerun;
        options.retry_failed = self.retry_failed;
        options.interrupted = Arc::clone(&self.interrupted);
        options
    }
}

/// TOML has no null, and Python's None means that a key is not set.
fn remove_nulls(value: &mut serde_json::Value) {
    match value {
        serde_json::Value::Object(table) => {
            table.retain(|_, value| !value.is_null());
            table.values_mut().for_each(remove_nulls);
        }
        serde_json::Value::Array(list) => list.iter_mut().for_each(remove_nulls),
        _ => {}
    }
}

/// The keys of a study as JSON, for the caller to add to.
pub fn study_as_json(origin: &Path) -> Result<String> {
    if built_in::is_paper(origin) {
        let names = built_in::OF_PAPER.map(|(name, _)| name).join(", ");
        return Err(Error::input(format!(
            "`paper` is several studies; add solvers to one of them: {names}"
        )));
    }
    let source = source::source(origin)?;
    let unfit = |cause: &dyn std::fmt::Display| Error::input(format!("{}: {cause}", source.origin));
    let table: serde_json::Value = toml::from_str(&source.text).map_err(|cause| unfit(&cause))?;
    Ok(table.to_string())
}

pub fn findings(folder: &Path) -> Result<Vec<String>> {
    schedlab_report::findings(folder)
}
