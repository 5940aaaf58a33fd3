//! What the Python package's compiled core needs of this crate. It is no public API: both are built together.

mod functions;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use crate::cli::run_command;
use schedlab_base::error::{Error, Result};
pub use schedlab_base::panics::caught;
pub use schedlab_base::units::Units;
pub use schedlab_formats::certificate::{check, explain, write as certify};
pub use schedlab_formats::input::{
    Column, Ids, Loaded, ReadOptions, Spelling, Values, column_symbol, from_columns, is_header,
    read_quietly,
};
use schedlab_report::Summary;
pub use schedlab_report::gantt::Chart;
pub use schedlab_report::paper_table::PaperTable;
pub use schedlab_report::{findings, notebook};
use schedlab_results::store;
pub use schedlab_results::tables::stored_frame;
pub use schedlab_runner::runner::RerunFlags;
use schedlab_runner::runner::RunOptions;
pub use schedlab_runner::runner::program::fault_of as fault_of_order;
use schedlab_runner::study::Study;
pub use schedlab_search as search;
pub use schedlab_search::classification::json as classification;

pub use self::functions::PackedFunction;
use crate::{built_in, pipeline, source};

pub mod names {
    pub use schedlab_base::names::{
        algorithm, cost, family, objective, recipe, settings, unknown, with_cost,
    };
}

pub struct StudyRequest {
    /// A study file, a results folder, or the name of a built-in study.
    pub origin: PathBuf,
    /// The study's keys as JSON, to be used in place of its text. Paths stay relative to `origin`.
    pub table: Option<String>,
    /// Those that the commands of `table` name.
    pub functions: Vec<PackedFunction>,
    pub out: Option<PathBuf>,
    pub threads: Option<usize>,
    pub flags: RerunFlags,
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
            let study = match &self.table {
                Some(json) => study_of(json, &self.origin)?,
                None => source::load_or_stored(&self.origin, None)?,
            };
            let options = self.options(study.default_folder());
            let study = self.with_kept_functions(study, &options)?;
            let summary = pipeline::run(&study, &options)?;
            functions::remove_unused(&options.out);
            on_summary(&summary)?;
            options.out
        };
        Ok(StudyEnd {
            folder,
            contradictions,
        })
    }

    /// Writes the functions into the results folder, and returns the study that is to run there.
    fn with_kept_functions(&self, study: Study, options: &RunOptions) -> Result<Study> {
        let Some(json) = self.table.as_ref().filter(|_| !self.functions.is_empty()) else {
            return Ok(study);
        };
        let _lock = store::claim(&options.out, &study.name, options.overwrite)?;
        let as_word = |text: &str| serde_json::Value::from(text).to_string();
        let mut changed = json.clone();
        for function in &self.functions {
            function.keep_in(&options.out)?;
            if let Some(path) = function.inherit_released_path(&options.out)? {
                changed = changed.replace(&as_word(&function.fingerprint), &as_word(&path));
            }
        }
        if changed == *json {
            Ok(study)
        } else {
            study_of(&changed, &self.origin)
        }
    }

    fn options(&self, default_folder: PathBuf) -> RunOptions {
        let mut options = RunOptions::new(self.out.clone().unwrap_or(default_folder));
        options.threads = self.threads;
        options.interrupted = Arc::clone(&self.interrupted);
        options.with_flags(self.flags)
    }
}

/// The study with these keys, whose paths are relative to the file `origin`.
fn study_of(json: &str, origin: &Path) -> Result<Study> {
    let folder = origin
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    let origin = origin.display().to_string();
    let unfit = |cause: &dyn std::fmt::Display| Error::input(format!("{origin}: {cause}"));
    let mut table = serde_json::from_str(json).map_err(|cause| unfit(&cause))?;
    remove_nulls(&mut table);
    let text = toml::to_string(&table).map_err(|cause| unfit(&cause))?;
    Study::from_toml_in(&text, &origin, folder.unwrap_or(Path::new(".")))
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
