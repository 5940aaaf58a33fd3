//! Running a study, and reading its results.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use polars::prelude::{Column, DataType, PolarsResult};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};
use schedlab_experiments::embedding::{self, PackedFunction, PaperTable, RerunFlags, StudyRequest};

use crate::errors::{bad_input, detached, exception, guarded};
use crate::signals::on_another_thread;

/// Python's `PackedFunction`.
#[derive(FromPyObject)]
pub(crate) struct FunctionFiles<'py> {
    fingerprint: String,
    released_fingerprint: String,
    files: BTreeMap<String, Bound<'py, PyBytes>>,
}

impl From<FunctionFiles<'_>> for PackedFunction {
    fn from(function: FunctionFiles<'_>) -> Self {
        let files = function.files.into_iter();
        Self {
            fingerprint: function.fingerprint,
            released_fingerprint: function.released_fingerprint,
            files: files
                .map(|(name, content)| (name, content.as_bytes().to_vec()))
                .collect(),
        }
    }
}

/// Returns the results folder and the contradictions.
#[pyfunction]
pub(crate) fn run(
    py: Python<'_>,
    origin: PathBuf,
    table: Option<String>,
    functions: Vec<FunctionFiles<'_>>,
    out: Option<PathBuf>,
    threads: Option<usize>,
    flags: &Bound<'_, PyDict>,
) -> PyResult<(PathBuf, Vec<String>)> {
    let flag = |name| flags.as_any().get_item(name)?.is_truthy();
    let flags = RerunFlags {
        overwrite: flag("overwrite")?,
        retry_failed: flag("retry_failed")?,
        rerun: flag("rerun")?,
    };
    let interrupted = Arc::new(AtomicBool::new(false));
    let request = StudyRequest {
        origin,
        table,
        functions: functions.into_iter().map(PackedFunction::from).collect(),
        out,
        threads,
        flags,
        interrupted,
    };
    let (ended, raised) = on_another_thread(py, &request.interrupted, || request.run());
    let ended = raised.map_or(ended, Err)?;
    Ok((ended.folder, ended.contradictions))
}

/// The keys of a study file or of a built-in study, as JSON.
#[pyfunction]
pub(crate) fn study_source(origin: PathBuf) -> PyResult<String> {
    guarded(|| embedding::study_as_json(&origin))
}

#[pyfunction]
pub(crate) fn findings(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<String>> {
    detached(py, || embedding::findings(&folder))
}

/// The summary and the leading figures, as a piece of HTML.
#[pyfunction]
pub(crate) fn notebook(py: Python<'_>, folder: PathBuf) -> PyResult<String> {
    detached(py, || embedding::notebook(&folder))
}

/// The table in this format, or without one its header and rows as JSON. Also the warnings that it does not hold.
#[pyfunction]
pub(crate) fn table(
    py: Python<'_>,
    folder: PathBuf,
    request: &str,
    format: Option<&str>,
) -> PyResult<(String, Vec<String>)> {
    let request: serde_json::Value = serde_json::from_str(request).map_err(bad_input)?;
    let request = serde_json::from_value(request).map_err(bad_input)?;
    let table = detached(py, || PaperTable::of(&folder, &request))?;
    let warnings = table.warnings().to_vec();
    Ok(match format {
        None => (serde_json::json!(table.plain_cells()).to_string(), warnings),
        Some("csv") => (table.csv().map_err(exception)?, warnings),
        Some("text") => (table.text(), Vec::new()),
        Some("markdown") => (table.markdown(), Vec::new()),
        Some("latex") => (table.latex(), Vec::new()),
        Some("html") => (table.html(), Vec::new()),
        Some(other) => {
            return Err(bad_input(format!(
                "`format` must be text, csv, markdown, latex or html, not `{other}`"
            )));
        }
    })
}

/// A list for each column, for those who have no library that reads Parquet.
#[pyfunction]
pub(crate) fn read_table(py: Python<'_>, path: PathBuf) -> PyResult<Bound<'_, PyDict>> {
    let table = PyDict::new(py);
    for column in detached(py, || embedding::stored_frame(&path))?.columns() {
        let cells =
            list_of_cells(py, column).map_err(|cause| PyValueError::new_err(cause.to_string()))?;
        table.set_item(column.name().as_str(), cells?)?;
    }
    Ok(table)
}

fn list_of_cells<'py>(
    py: Python<'py>,
    column: &Column,
) -> PolarsResult<PyResult<Bound<'py, PyList>>> {
    Ok(match column.dtype() {
        DataType::Int64 => PyList::new(py, column.i64()?.iter()),
        DataType::Float64 => PyList::new(py, column.f64()?.iter()),
        DataType::Boolean => PyList::new(py, column.bool()?.iter()),
        _ => PyList::new(py, column.cast(&DataType::String)?.str()?.iter()),
    })
}
