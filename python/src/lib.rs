//! `schedlab._core`, the compiled part of the Python package. It only converts values and releases the
//! GIL; the work is done by the other crates, and the public interface is in `python/schedlab`.

mod answer;
mod cells;
mod errors;
mod evaluator;
mod found;
mod instance;
mod search;
mod signals;
mod study;

use std::ffi::OsString;

use pyo3::prelude::*;
use schedlab_experiments::embedding;

/// Runs the `schedlab` command, and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| embedding::run_command(arguments))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<answer::Answer>()?;
    module.add_class::<evaluator::Evaluator>()?;
    module.add_class::<found::Found>()?;
    module.add_class::<instance::Instance>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(answer::check_certificate, module)?)?;
    module.add_function(wrap_pyfunction!(cells::column_symbol, module)?)?;
    module.add_function(wrap_pyfunction!(cells::is_header, module)?)?;
    module.add_function(wrap_pyfunction!(cells::reading_flags, module)?)?;
    module.add_function(wrap_pyfunction!(study::notebook, module)?)?;
    module.add_function(wrap_pyfunction!(search::falsify, module)?)?;
    module.add_function(wrap_pyfunction!(search::worst, module)?)?;
    module.add_function(wrap_pyfunction!(study::table, module)?)?;
    module.add_function(wrap_pyfunction!(study::findings, module)?)?;
    module.add_function(wrap_pyfunction!(study::read_table, module)?)?;
    module.add_function(wrap_pyfunction!(study::run, module)?)?;
    module.add_function(wrap_pyfunction!(study::study_source, module)?)
}
