//! What a run found, on its way to Python and back. Python's `Outcome` holds plain values only, so that it
//! pickles; for a chart or a certificate its orders are timed anew.

use std::sync::Arc;
use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use schedlab::{
    Algorithm, Conclusion, Halt, Objective, Options, Order, Outcome, Problem, Search, Status,
};
use schedlab_experiments::Error;
use schedlab_experiments::embedding::{self, Chart, Loaded, names};

use crate::errors::{bad_input, detached};
use crate::instance::Instance;
use crate::signals::interruptible;

/// The completion, the cost and the order, which is 32-bit indices in the machine's byte order.
type PackedPoint<'py> = (i64, i64, Option<Bound<'py, PyBytes>>);

/// The names of the objective and of the cost.
#[derive(FromPyObject)]
pub(crate) struct Goal(String, Option<String>);

impl Goal {
    pub(crate) fn problem<'a>(&self, loaded: &'a Loaded) -> PyResult<Problem<'a>> {
        let objective = names::objective(&self.0).map_err(bad_input)?;
        let cost = self
            .1
            .as_deref()
            .map(names::cost)
            .transpose()
            .map_err(bad_input)?;
        let objective = names::with_cost(objective, cost).map_err(bad_input)?;
        Problem::new(&loaded.instance, objective).map_err(bad_input)
    }
}

pub(crate) fn limited_to(seconds: Option<f64>) -> PyResult<Options> {
    let duration = |seconds| {
        let refusal = |_| {
            bad_input(format!(
                "`time_limit` must be a number of seconds, 0 or more, not {seconds}"
            ))
        };
        Duration::try_from_secs_f64(seconds).map_err(refusal)
    };
    let mut options = Options::default();
    options.time_limit = seconds
        .filter(|&seconds| seconds != f64::INFINITY)
        .map(duration)
        .transpose()?;
    Ok(options)
}

/// An outcome in scaled integers.
#[pyclass(frozen, module = "schedlab._core")]
pub struct Found {
    outcome: Outcome,
    objective: Objective,
    #[pyo3(get)]
    cost_decimals: u32,
    #[pyo3(get)]
    wall_s: f64,
}

impl Found {
    pub fn new(
        loaded: &Loaded,
        objective: Objective,
        outcome: Outcome,
        wall: Duration,
    ) -> Result<Self, Error> {
        if outcome.status == Status::Failed {
            return Err(Error::Failure(outcome.reason.unwrap_or_default()));
        }
        Ok(Self {
            outcome,
            objective,
            cost_decimals: loaded.units.cost_decimals(objective),
            wall_s: wall.as_secs_f64(),
        })
    }
}

#[pymethods]
impl Found {
    #[getter]
    fn algorithm(&self) -> &str {
        &self.outcome.algorithm
    }

    #[getter]
    fn status(&self) -> &str {
        self.outcome.status.name()
    }

    #[getter]
    fn objective(&self) -> &str {
        self.objective.name()
    }

    #[getter]
    fn cost(&self) -> &str {
        self.objective.cost().name()
    }

    #[getter]
    fn lower_bound(&self) -> Option<i64> {
        self.outcome.lower_bound
    }

    #[getter]
    fn error_bound(&self) -> Option<i64> {
        self.outcome.error_bound
    }

    #[getter]
    fn reason(&self) -> Option<&str> {
        self.outcome.reason.as_deref()
    }

    #[getter]
    fn work(&self) -> u64 {
        self.outcome.work
    }

    #[getter]
    fn nodes(&self) -> u64 {
        self.outcome.nodes
    }

    fn points<'py>(&self, py: Python<'py>) -> PyResult<Vec<PackedPoint<'py>>> {
        let packed_point = |point: &schedlab::Point| {
            // Packing the orders of a huge front takes long enough for a Ctrl-C.
            py.check_signals()?;
            let order = point
                .order
                .as_ref()
                .map(|order| PyBytes::new(py, &packed(order)));
            Ok((point.values.completion, point.values.cost, order))
        };
        self.outcome.points.iter().map(packed_point).collect()
    }
}

fn packed(order: &Order) -> Vec<u8> {
    let mut bytes = Vec::new();
    order
        .iter()
        .for_each(|job| bytes.extend_from_slice(&(job as u32).to_ne_bytes()));
    bytes
}

fn unpacked(bytes: &Bound<'_, PyBytes>) -> Vec<usize> {
    let words = bytes.as_bytes().as_chunks::<4>().0;
    words
        .iter()
        .map(|&word| u32::from_ne_bytes(word) as usize)
        .collect()
}

/// An algorithm that offers these orders, which is how they become checked points.
pub(crate) struct Given(pub Vec<Vec<usize>>);

impl Algorithm for Given {
    fn name(&self) -> &str {
        "given"
    }

    fn supports(&self, _: Objective) -> bool {
        true
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn run(&self, _: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        for order in &self.0 {
            search.offer(order)?;
        }
        Ok(Conclusion::Heuristic)
    }
}

/// An outcome that has come back from Python.
#[pyclass(frozen, module = "schedlab._core")]
pub struct Answer {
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
        let problem = goal.problem(&instance.loaded)?;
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
