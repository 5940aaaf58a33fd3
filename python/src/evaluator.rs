//! The compiled part of `Request.evaluate`.

use pyo3::prelude::*;
use pyo3::types::PyList;
use pyo3::{IntoPyObjectExt, intern};
use schedlab::{Front, Instance, Objective, Problem, Values};
use schedlab_experiments::embedding::fault_of_order;

use crate::errors::bad_input;
use crate::found::objective_named;
use crate::instance::{ScaledJob, job_of};

/// Times the orders of one request, and knows which are the best so far.
#[pyclass(module = "schedlab._core")]
pub(crate) struct Evaluator {
    instance: Instance,
    objective: Objective,
    best: Front<()>,
    latest: Option<Values>,
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(
        jobs: Vec<ScaledJob>,
        start: i64,
        objective: &str,
        cost: Option<&str>,
    ) -> PyResult<Self> {
        let instance = Instance::new(jobs.into_iter().map(job_of).collect());
        let instance = instance.and_then(|instance| instance.starting_at(start));
        Ok(Self {
            instance: instance.map_err(bad_input)?,
            objective: objective_named(objective, cost)?,
            best: Front::default(),
            latest: None,
        })
    }

    /// The value, or for a front both values, and the order as a list if no earlier one was as good.
    fn evaluate<'py>(
        &mut self,
        order: &Bound<'py, PyAny>,
    ) -> PyResult<(Bound<'py, PyAny>, Option<Vec<usize>>)> {
        let py = order.py();
        let order = indices(order)?;
        let values = self.compared_values(&order)?;
        self.latest = Some(values);
        let is_better = self.best.insert(values, ()).is_some();
        let value = if self.objective.is_front() {
            (values.completion, values.cost).into_bound_py_any(py)?
        } else {
            values.cost.into_bound_py_any(py)?
        };
        Ok((value, is_better.then_some(order)))
    }

    /// Whether the order has the values of the latest evaluated one, or of one of the best.
    fn has_counted(&self, order: Vec<usize>) -> PyResult<bool> {
        let values = self.compared_values(&order)?;
        Ok(self.latest == Some(values) || self.best.iter().any(|(best, ())| best == values))
    }
}

impl Evaluator {
    /// Where only the cost is minimised, the other value is left at 0.
    fn compared_values(&self, order: &[usize]) -> PyResult<Values> {
        let problem = Problem::new(&self.instance, self.objective).map_err(bad_input)?;
        let refusal = |_| bad_input(fault_of_order(&problem, order).unwrap_or_default());
        let values = schedlab::check(&problem, order).map_err(refusal)?;
        Ok(if self.objective.is_front() {
            values
        } else {
            Values::new(0, values.cost)
        })
    }
}

fn indices(order: &Bound<'_, PyAny>) -> PyResult<Vec<usize>> {
    let read = || -> PyResult<Vec<usize>> {
        if let Ok(list) = order.cast::<PyList>() {
            return list.iter().map(|job| job.extract()).collect();
        }
        // An array's elements are many times slower to take one by one.
        let listed = match order.getattr_opt(intern!(order.py(), "tolist"))? {
            Some(to_list) => to_list.call0()?,
            None => order.clone(),
        };
        listed.try_iter()?.map(|job| job?.extract()).collect()
    };
    read().map_err(|cause| {
        let refusal = bad_input("an order must hold the jobs' indices from 0, as whole numbers");
        refusal.set_cause(order.py(), Some(cause));
        refusal
    })
}
