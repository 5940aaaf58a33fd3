//! `worst` and `falsify`, with Python's functions as solvers, families and claims.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use schedlab::areas::Area;
use schedlab::{Algorithm, Conclusion, Cost, Halt, Objective, Problem, Search, Status};
use schedlab_experiments::Error;
use schedlab_experiments::embedding::search::{self, Contest, SearchOptions, Source, Trial};
use schedlab_experiments::embedding::{fault_of_order, names};

use crate::errors::{bad_input, detached, exception};
use crate::found::{Found, limited_to, objective_named};
use crate::instance::Instance;
use crate::signals::on_another_thread;

/// Python's `Space`.
#[derive(FromPyObject)]
pub(crate) struct Space {
    family: Option<String>,
    settings: Vec<(String, String)>,
    generate: Option<Py<PyAny>>,
    max_n: usize,
    area: Option<String>,
    ranges: Vec<String>,
    seed: u64,
    tries: Option<u64>,
    time_limit: Option<f64>,
}

/// The calls into Python during one search. An exception in one ends the search.
#[derive(Default)]
struct Callbacks {
    interrupted: Arc<AtomicBool>,
    raised: Mutex<Option<PyErr>>,
    /// Whether a first Ctrl-C lets the search finish with what it has.
    survives_ctrl_c: bool,
}

impl Callbacks {
    fn raised(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.raised.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// `None` if it raises, or an earlier one did.
    fn call<T>(&self, callback: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
        if self.raised().is_some() {
            return None;
        }
        Python::attach(|py| {
            let error = match callback(py) {
                Ok(answer) => return Some(answer),
                Err(error) => error,
            };
            let is_first = !self.interrupted.swap(true, Ordering::SeqCst);
            let is_ctrl_c = error.is_instance_of::<PyKeyboardInterrupt>(py);
            if !(self.survives_ctrl_c && is_ctrl_c && is_first) {
                *self.raised() = Some(error);
            }
            None
        })
    }
}

impl Space {
    /// Runs `work`. If Python is called back, that happens on this thread, where Ctrl-C reaches the function.
    fn search<T: Send>(
        &self,
        py: Python<'_>,
        callbacks: &Callbacks,
        calls_back: bool,
        work: impl FnOnce(&SearchOptions<'_>) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let generate = |n: usize, seed: u64| {
            let made = self.generate.as_ref().and_then(|generate| {
                callbacks.call(|py| {
                    let made = generate.bind(py).call1((n, seed))?;
                    Ok(made.cast::<Instance>()?.get().loaded.instance.clone())
                })
            });
            made.ok_or_else(|| Error::failure("the family was interrupted"))
        };
        let source = match (&self.family, &self.generate) {
            (None, _) => Source::Mix,
            (Some(name), None) => Source::Family(
                names::family(name).map_err(bad_input)?,
                self.settings.clone(),
            ),
            (Some(name), Some(_)) => Source::Own {
                name: name.clone(),
                generate: &generate,
            },
        };
        let ranges = self
            .ranges
            .iter()
            .map(|range| range.parse().map_err(bad_input));
        let options = SearchOptions {
            source,
            max_n: self.max_n,
            area: self
                .area
                .as_deref()
                .map(area_named)
                .transpose()
                .map_err(bad_input)?,
            ranges: ranges.collect::<PyResult<_>>()?,
            seed: self.seed,
            tries: self.tries,
            time_limit: limited_to(self.time_limit)?.time_limit,
            interrupted: Arc::clone(&callbacks.interrupted),
            is_parallel: !calls_back && self.generate.is_none(),
            shows_progress: true,
        };
        let found = if options.is_parallel {
            let (found, raised) = on_another_thread(py, &callbacks.interrupted, || work(&options));
            *callbacks.raised() =
                raised.filter(|raised| !raised.is_instance_of::<PyKeyboardInterrupt>(py));
            found
        } else {
            detached(py, || work(&options))
        };
        match callbacks.raised().take() {
            Some(raised) => Err(raised),
            None if found.is_err() && callbacks.interrupted.load(Ordering::SeqCst) => {
                Err(PyKeyboardInterrupt::new_err(()))
            }
            None => found,
        }
    }
}

fn area_named(name: &str) -> Result<Area, String> {
    let areas = || Area::ALL.iter().copied();
    let area = areas().find(|area| area.name() == name);
    area.ok_or_else(|| names::unknown("area", name, areas().map(Area::name)))
}

/// The counterexample, and a sentence on how much was tried.
#[pyfunction]
pub(crate) fn falsify(
    py: Python<'_>,
    space: Space,
    claim: Py<PyAny>,
) -> PyResult<(Option<Instance>, String)> {
    let callbacks = Callbacks::default();
    let test = |instance: &schedlab::Instance| {
        let instance = Instance::plain("candidate", instance.clone());
        let answer =
            callbacks.call(|py| claim.bind(py).call1((instance,))?.extract::<Option<bool>>());
        match answer.flatten() {
            None => Trial::Outside,
            Some(true) => Trial::HELD,
            Some(false) => Trial::Failed(String::new()),
        }
    };
    let finding = space.search(py, &callbacks, true, |options| {
        search::falsify(options, &test)
    })?;
    let effort = finding.effort();
    let named = |(instance, _)| Instance::plain("counterexample", instance);
    Ok((finding.counterexample.map(named), effort))
}

/// Python's `Contestant`.
#[derive(FromPyObject)]
pub(crate) struct SolverFunction {
    name: String,
    is_randomised: bool,
    answer: Py<PyAny>,
}

#[derive(FromPyObject)]
pub(crate) enum Contestant {
    BuiltIn(String),
    Function(SolverFunction),
}

struct FunctionAlgorithm<'a> {
    function: &'a SolverFunction,
    callbacks: &'a Callbacks,
}

impl Algorithm for FunctionAlgorithm<'_> {
    fn name(&self) -> &str {
        &self.function.name
    }

    fn supports(&self, _: Objective) -> bool {
        true
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn is_randomised(&self) -> bool {
        self.function.is_randomised
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let objective = problem.objective();
        let arguments = (
            Instance::plain("candidate", problem.instance().clone()),
            objective.name(),
            objective.max_cost().map(Cost::name),
            if self.is_randomised() {
                search.seed()
            } else {
                0
            },
        );
        let answer = self
            .callbacks
            .call(|py| self.function.answer.bind(py).call1(arguments)?.extract());
        let (orders, status, reason): (Vec<Vec<usize>>, String, String) =
            answer.ok_or_else(|| Halt::Failed("it was interrupted".to_owned()))?;
        match Status::from_name(&status) {
            Some(Status::NotApplicable) => return Ok(Conclusion::NotApplicable(reason)),
            Some(Status::Failed) => return Err(Halt::Failed(reason)),
            _ if orders.is_empty() => return Err(Halt::Failed(reason)),
            _ => {}
        }
        for order in &orders {
            if schedlab::check(problem, order).is_err() {
                return Err(Halt::Failed(
                    fault_of_order(problem, order).unwrap_or_default(),
                ));
            }
            search.offer_evaluated(order)?;
        }
        Ok(Conclusion::Heuristic)
    }
}

impl Contestant {
    fn with_algorithm<T>(
        &self,
        callbacks: &Callbacks,
        work: impl FnOnce(&dyn Algorithm) -> PyResult<T>,
    ) -> PyResult<T> {
        match self {
            Self::BuiltIn(name) => work(names::algorithm(name).map_err(bad_input)?),
            Self::Function(function) => work(&FunctionAlgorithm {
                function,
                callbacks,
            }),
        }
    }
}

/// The instance, the two outcomes, and the other fields of Python's `WorstCase`.
#[pyfunction]
pub(crate) fn worst<'py>(
    py: Python<'py>,
    space: Space,
    solver: Contestant,
    against: Option<Contestant>,
    objective: Option<&str>,
    cost: Option<&str>,
    work_limit: Option<u64>,
) -> PyResult<(Instance, Found, Found, Bound<'py, PyDict>)> {
    let callbacks = Callbacks {
        survives_ctrl_c: true,
        ..Callbacks::default()
    };
    let mut contestants = [&solver].into_iter().chain(&against);
    let calls_back = contestants.any(|one| matches!(one, Contestant::Function(_)));
    let compare = |solver: &dyn Algorithm, against: Option<&dyn Algorithm>| {
        let usual = search::usual_objective(solver).name();
        let contest = Contest {
            solver,
            against,
            objective: objective_named(objective.unwrap_or(usual), cost)?,
            work_limit,
        };
        let worst = space.search(py, &callbacks, calls_back, |options| {
            search::worst(options, &contest)
        })?;
        Ok((worst, contest.objective))
    };
    let (worst, objective) = solver.with_algorithm(&callbacks, |solver| match &against {
        Some(against) => {
            against.with_algorithm(&callbacks, |against| compare(solver, Some(against)))
        }
        None => compare(solver, None),
    })?;

    let facts = PyDict::new(py);
    facts.set_item("ratio", worst.ratio)?;
    facts.set_item("tried", worst.tried)?;
    facts.set_item("was_interrupted", worst.was_interrupted)?;
    facts.set_item("contradiction", &worst.contradiction)?;
    facts.set_item("sentences", worst.sentences())?;
    let instance = Instance::plain("worst", worst.instance);
    let found = |outcome| {
        Found::new(&instance.loaded, objective, outcome, Duration::ZERO).map_err(exception)
    };
    let outcome = found(worst.outcome)?;
    let reference = found(worst.reference)?;
    Ok((instance, outcome, reference, facts))
}
