//! Outcomes and certificates that come back from Python. Its `Outcome` holds plain values only, so that it
//! pickles; for a chart or a certificate its orders are timed anew.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use schedlab::{Objective, Options, Outcome, Status};
use schedlab_experiments::Error;
use schedlab_experiments::embedding::{self, Chart, Loaded};

use crate::errors::{bad_input, detached};
use crate::found::{Given, Goal, limited_to, unpacked};
use crate::instance::Instance;
use crate::signals::interruptible;

/// An outcome that has come back from Python.
#[pyclass(frozen, module = "schedlab._core")]
pub(crate) struct Answer {
    loaded: Arc<Loaded>,
    objective: Objective,
    outcome: Outcome,
}

#[pymethods]
impl Answer {
    #[new]
    fn new(
        py: Python<'_>,
        instance: &Instance,
        goal: Goal,
        algorithm: String,
        status: &str,
        lower_bound: Option<i64>,
        orders: Vec<Bound<'_, PyBytes>>,
    ) -> PyResult<Self> {
        let problem = instance.problem(&goal)?;
        let given = Given(orders.iter().map(unpacked).collect());
        let mut options = Options::default();
        options.memory_limit = usize::MAX;
        let mut outcome = detached(py, || Ok(schedlab::solve(&given, &problem, &options)))?;
        outcome.algorithm = algorithm;
        outcome.status =
            Status::from_name(status).ok_or_else(|| bad_input("the status is unknown"))?;
        outcome.lower_bound = lower_bound;
        Ok(Self {
            loaded: Arc::clone(&instance.loaded),
            objective: problem.objective(),
            outcome,
        })
    }

    fn gantt(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || {
            let mut chart = Chart::default();
            chart.add(&self.loaded, self.objective, &self.outcome);
            Ok(chart.into_svg())
        })
    }

    fn certificate(&self, py: Python<'_>, time_limit: Option<f64>) -> PyResult<String> {
        let written = interruptible(py, limited_to(time_limit)?, |options| {
            Ok(embedding::certify(
                &self.loaded,
                self.objective,
                &self.outcome,
                options,
            )?)
        })?;
        if let Some(shortfall) = written.shortfall {
            let message = format!(
                "the certificate proves only that {}: {shortfall}",
                written.statement
            );
            let category = py.get_type::<pyo3::exceptions::PyRuntimeWarning>();
            py.import("warnings")?
                .call_method1("warn", (message, category, 2))?;
        }
        Ok(written.json)
    }

    fn explanation(&self, py: Python<'_>, time_limit: Option<f64>) -> PyResult<String> {
        interruptible(py, limited_to(time_limit)?, |options| {
            Ok(embedding::explain(&self.loaded, self.objective, &self.outcome, options)?.text)
        })
    }
}

/// Whether the text proves its claims for all of the instances, and a line for each.
#[pyfunction]
pub(crate) fn check_certificate(
    py: Python<'_>,
    instances: Vec<PyRef<'_, Instance>>,
    text: &str,
) -> PyResult<(bool, String)> {
    let instances: Vec<Loaded> = instances
        .iter()
        .map(|instance| Loaded::clone(&instance.loaded))
        .collect();
    let unreadable = |cause| Error::Input(format!("the certificate cannot be read: {cause}"));
    let verdicts = detached(py, || {
        embedding::check(text, &instances).map_err(unreadable)
    })?;
    let is_proved = verdicts.iter().all(|verdict| verdict.result.is_ok());
    let lines = verdicts.iter().map(|verdict| match &verdict.result {
        Ok(proved) => format!("{}: proved: {}", verdict.instance, proved.statement),
        Err(cause) => format!("{}: not proved: {cause}", verdict.instance),
    });
    Ok((is_proved, lines.collect::<Vec<_>>().join("\n")))
}
