//! Python's columns as the reader's. `schedlab/_columns.py` is the other half.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyFloat, PyList, PyString};
use schedlab_experiments::embedding::{self, ReadOptions, Spelling, Values};

use crate::errors::bad_input;

/// `cells` is a list, or the name of an array's type with its bytes.
pub(crate) fn values(cells: &Bound<'_, PyAny>) -> PyResult<Values> {
    if let Ok(list) = cells.cast::<PyList>() {
        return of_list(list);
    }
    let (kind, bytes): (String, Bound<'_, PyBytes>) = cells.extract()?;
    let words = bytes.as_bytes().as_chunks::<8>().0.iter().copied();
    Ok(match kind.as_str() {
        "int64" => Values::Whole(words.map(i64::from_ne_bytes).collect()),
        _ => of_floats(words.map(f64::from_ne_bytes).collect()),
    })
}

/// Whole numbers are read many times faster.
fn of_floats(floats: Vec<f64>) -> Values {
    let whole =
        |&float: &f64| (float.abs() < 1e15 && float as i64 as f64 == float).then_some(float as i64);
    match floats.iter().map(whole).collect() {
        Some(numbers) => Values::Whole(numbers),
        None => Values::Real(floats),
    }
}

/// Unless all cells are of one plain kind, each goes as the text that it prints as, which loses no digit.
fn of_list(list: &Bound<'_, PyList>) -> PyResult<Values> {
    let whole = |cell: Bound<'_, PyAny>| {
        let is_other = cell.is_instance_of::<PyBool>() || cell.is_instance_of::<PyFloat>();
        if is_other {
            None
        } else {
            cell.extract::<i64>().ok()
        }
    };
    if let Some(numbers) = list.iter().map(whole).collect() {
        return Ok(Values::Whole(numbers));
    }
    let float = |cell: &Bound<'_, PyAny>| cell.cast::<PyFloat>().ok().map(PyFloatMethods::value);
    if let Some(floats) = list.iter().map(|cell| float(&cell)).collect() {
        return Ok(of_floats(floats));
    }
    let spelling = |cell: Bound<'_, PyAny>| {
        if cell.is_none() || float(&cell).is_some_and(f64::is_nan) {
            return Ok(Spelling::Text(String::new()));
        }
        let text = cell.str()?.to_string_lossy().into_owned();
        Ok(if cell.is_instance_of::<PyString>() {
            Spelling::Text(text)
        } else {
            Spelling::Number(text)
        })
    };
    let cells = list.iter().map(spelling);
    Ok(Values::Spelt(cells.collect::<PyResult<_>>()?))
}

/// The symbol, such as `r` or `id`, of what a column of this name holds.
#[pyfunction]
pub(crate) fn column_symbol(name: &str) -> Option<&'static str> {
    embedding::column_symbol(name)
}

/// Whether these keys name the columns of a table, rather than its jobs.
#[pyfunction]
pub(crate) fn is_header(names: Vec<String>) -> bool {
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    embedding::is_header(&names)
}

/// The flags for reading, without their dashes.
#[pyfunction]
pub(crate) fn reading_flags() -> Vec<&'static str> {
    ReadOptions::keys()
}

pub(crate) fn read_options(flags: &[(String, String)]) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for (key, value) in flags {
        options.set(key, value).map_err(bad_input)?;
    }
    Ok(options)
}
