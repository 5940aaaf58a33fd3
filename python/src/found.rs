//! What a run found, on its way to Python, and the names and limits that come from there.

use std::time::Duration;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use schedlab::{
    Algorithm, Conclusion, Cost, Halt, Objective, Options, Order, Outcome, Problem, Search, Status,
};
use schedlab_experiments::Error;
use schedlab_experiments::embedding::{Loaded, names};

use crate::errors::bad_input;

/// The completion, the cost and the order, which is 32-bit indices in the machine's byte order.
type PackedPoint<'py> = (i64, i64, Option<Bound<'py, PyBytes>>);

/// The names of the objective and of the cost.
#[derive(FromPyObject)]
pub(crate) struct Goal(String, Option<String>);

impl Goal {
    pub(crate) fn objective(&self) -> PyResult<Objective> {
        objective_named(&self.0, self.1.as_deref())
    }
}

pub(crate) fn objective_named(objective: &str, cost: Option<&str>) -> PyResult<Objective> {
    let objective = names::objective(objective).map_err(bad_input)?;
    let cost = cost.map(names::cost).transpose().map_err(bad_input)?;
    names::with_cost(objective, cost).map_err(bad_input)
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
pub(crate) struct Found {
    outcome: Outcome,
    objective: Objective,
    #[pyo3(get)]
    cost_decimals: u32,
    #[pyo3(get)]
    wall_s: f64,
}

impl Found {
    pub(crate) fn new(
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
    fn cost(&self) -> Option<&str> {
        self.objective.max_cost().map(Cost::name)
    }

    #[getter]
    fn value_names(&self) -> (&str, &str) {
        self.objective.value_names().into()
    }

    #[getter]
    fn evaluations(&self) -> Option<u64> {
        self.outcome.evaluations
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

pub(crate) fn unpacked(bytes: &Bound<'_, PyBytes>) -> Vec<usize> {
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
