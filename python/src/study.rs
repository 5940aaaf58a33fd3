//! Running a study, and reading its results.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use polars::prelude::{Column, DataType, PolarsResult};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use schedlab_experiments::embedding::{self, StudyRequest};

use crate::errors::{detached, guarded};
use crate::signals::TIME_BETWEEN_LOOKS;

/// Returns the results folder and the contradictions. `flags` are overwrite, rerun and retry_failed.
#[pyfunction]
pub(crate) fn run(
    py: Python<'_>,
    origin: PathBuf,
    table: Option<String>,
    out: Option<PathBuf>,
    threads: Option<usize>,
    flags: (bool, bool, bool),
) -> PyResult<(PathBuf, Vec<String>)> {
    let (overwrite, rerun, retry_failed) = flags;
    let interrupted = Arc::new(AtomicBool::new(false));
    let request = StudyRequest {
        origin,
        table,
        out,
        threads,
        overwrite,
        rerun,
        retry_failed,
        interrupted,
    };
    // Python handles signals on this thread alone, so the study gets another.
    let ended = py.detach(|| {
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            let request = &request;
            scope.spawn(move || sender.send(guarded(|| request.run())));
            loop {
                match receiver.recv_timeout(TIME_BETWEEN_LOOKS) {
                    Ok(ended) => return ended,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => {
                        unreachable!("a guarded study always answers")
                    }
                }
                if let Some(Err(raised)) = Python::try_attach(|py| py.check_signals()) {
                    request.interrupted.store(true, Ordering::SeqCst);
                    // The study still writes its tables, and needs the receiver to its end.
                    drop(receiver.recv());
                    return Err(raised);
                }
            }
        })
    })?;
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
