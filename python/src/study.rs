//! Running a study, and reading its results.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use schedlab_experiments::embedding::{self, Cells, StudyRequest};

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
    for (name, groups) in detached(py, || embedding::whole_table(&path))? {
        let column = PyList::empty(py);
        for cells in groups {
            let part = match cells {
                Cells::Whole(cells) => PyList::new(py, cells),
                Cells::Real(cells) => PyList::new(py, cells),
                Cells::Flag(cells) => PyList::new(py, cells),
                Cells::Text(cells) => {
                    let texts = cells
                        .iter()
                        .map(|cell| Some(String::from_utf8_lossy(cell.as_ref()?.data())));
                    PyList::new(py, texts)
                }
            };
            column.call_method1("extend", (part?,))?;
        }
        table.set_item(name, column)?;
    }
    Ok(table)
}
