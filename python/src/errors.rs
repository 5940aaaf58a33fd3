//! Turns the harness's errors, and any panic, into ordinary Python exceptions.

use std::fmt::Display;

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::marker::Ungil;
use pyo3::prelude::*;
use schedlab_experiments::{Error, embedding};

pub(crate) fn bad_input(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

pub(crate) fn exception(error: Error) -> PyErr {
    match error {
        Error::Input(_) | Error::NewerFormat(_) => bad_input(error),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}

/// Does `work` while other Python threads run.
pub(crate) fn detached<T: Ungil + Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Ungil + Send,
) -> PyResult<T> {
    py.detach(|| guarded(work))
}

pub(crate) fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let broke_down = |cause| PyRuntimeError::new_err(format!("schedlab broke down: {cause}"));
    embedding::caught(work)
        .map_err(broke_down)?
        .map_err(exception)
}
