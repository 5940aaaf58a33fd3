//! An instance with its ids and units.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use schedlab::{Job, Options, Problem};
use schedlab_experiments::Error;
use schedlab_experiments::embedding::{self, Column, Ids, Loaded, Units, names};
use serde::{Deserialize, Serialize};

use crate::cells;
use crate::errors::{bad_input, detached, exception};
use crate::found::{Found, Given, Goal, limited_to};
use crate::signals::interruptible;

/// The release, length, due date, weight and positional deadline, as Python's `Job` takes them.
pub(crate) type ScaledJob = (i64, i64, i64, i64, Option<u32>);

pub(crate) fn job_of((release, processing, due, weight, last_position): ScaledJob) -> Job {
    let mut job = Job::new(release, processing, due).with_weight(weight);
    job.positional_deadline = last_position;
    job
}

/// The seconds, steps, evaluations and MiB that a run may take.
#[derive(FromPyObject)]
pub(crate) struct Limits(Option<f64>, Option<u64>, Option<u64>, Option<usize>);

#[pyclass(frozen, module = "schedlab._core")]
pub(crate) struct Instance {
    pub loaded: Arc<Loaded>,
    /// The file that it was read from.
    file: Option<PathBuf>,
}

/// What a pickle holds.
#[derive(Serialize, Deserialize)]
struct State {
    name: String,
    jobs: Vec<ScaledJob>,
    ids: Vec<String>,
    start: i64,
    time_decimals: u32,
    weight_decimals: u32,
    read_as: Option<String>,
    notes: Vec<String>,
    // Pickles of the first release lack the following.
    #[serde(default)]
    has_tails: bool,
    #[serde(default)]
    are_columns_assumed: bool,
    #[serde(default)]
    file: Option<String>,
}

impl From<Loaded> for Instance {
    fn from(loaded: Loaded) -> Self {
        Self {
            loaded: Arc::new(loaded),
            file: None,
        }
    }
}

impl Instance {
    pub(crate) fn problem(&self, goal: &Goal) -> PyResult<Problem<'_>> {
        let objective = goal.objective()?;
        match &self.file {
            Some(file) => self.loaded.problem(objective, file).map_err(exception),
            None => Problem::new(&self.loaded.instance, objective).map_err(bad_input),
        }
    }

    /// Of whole numbers, with the jobs numbered from 1.
    pub(crate) fn plain(name: &str, instance: schedlab::Instance) -> Self {
        Self::from(Loaded::new(
            name,
            instance,
            Ids::default(),
            Units::default(),
        ))
    }
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn from_columns(
        py: Python<'_>,
        columns: Vec<(Option<String>, Bound<'_, PyAny>)>,
        flags: Vec<(String, String)>,
    ) -> PyResult<Self> {
        let options = cells::read_options(&flags)?;
        let column = |(name, cells)| {
            Ok(Column {
                name,
                values: cells::values(&cells)?,
            })
        };
        let columns = columns.into_iter().map(column).collect::<PyResult<_>>()?;
        detached(py, || embedding::from_columns("jobs", columns, &options)).map(Self::from)
    }

    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, flags: Vec<(String, String)>) -> PyResult<Vec<Self>> {
        let options = cells::read_options(&flags)?;
        let instances = detached(py, || embedding::read_quietly(&path, &options))?.0;
        let of_file = |loaded| Self {
            file: Some(path.clone()),
            ..Self::from(loaded)
        };
        Ok(instances.into_iter().map(of_file).collect())
    }

    #[staticmethod]
    fn generate(
        py: Python<'_>,
        family: &str,
        n: usize,
        seed: u64,
        settings: Vec<(String, String)>,
    ) -> PyResult<Self> {
        let settings = settings
            .iter()
            .map(|(key, value)| (key.as_str(), value.as_str()));
        let recipe = names::family(family)
            .and_then(|family| names::recipe(family, settings))
            .map_err(bad_input)?;
        let instance = detached(py, || {
            recipe
                .generate(n, seed)
                .map_err(|cause| Error::Input(cause.to_string()))
        })?;
        Ok(Self::plain(family, instance))
    }

    #[staticmethod]
    fn from_state(state: &[u8]) -> PyResult<Self> {
        let state: State = serde_json::from_slice(state).map_err(bad_input)?;
        let instance = schedlab::Instance::new(state.jobs.into_iter().map(job_of).collect());
        let instance = instance.and_then(|instance| instance.starting_at(state.start));
        let units = Units {
            time_decimals: state.time_decimals,
            weight_decimals: state.weight_decimals,
        };
        let ids = state.ids.iter().collect();
        let mut loaded = Loaded::new(state.name, instance.map_err(bad_input)?, ids, units);
        loaded.read_as = state.read_as;
        loaded.notes = state.notes;
        loaded.has_tails = state.has_tails;
        loaded.are_columns_assumed = state.are_columns_assumed;
        Ok(Self {
            file: state.file.map(PathBuf::from),
            ..Self::from(loaded)
        })
    }

    fn state<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let state = State {
            name: self.loaded.name.clone(),
            jobs: self.scaled_jobs(),
            ids: self.ids(),
            start: self.scaled_start(),
            time_decimals: self.time_decimals(),
            weight_decimals: self.weight_decimals(),
            read_as: self.loaded.read_as.clone(),
            notes: self.notes(),
            has_tails: self.has_tails(),
            are_columns_assumed: self.are_columns_assumed(),
            file: self.file.as_ref().map(|file| file.display().to_string()),
        };
        Ok(PyBytes::new(
            py,
            &serde_json::to_vec(&state).map_err(bad_input)?,
        ))
    }

    #[getter]
    fn name(&self) -> &str {
        &self.loaded.name
    }

    #[getter]
    fn read_as(&self) -> Option<&str> {
        self.loaded.read_as.as_deref()
    }

    #[getter]
    fn has_tails(&self) -> bool {
        self.loaded.has_tails
    }

    #[getter]
    fn are_columns_assumed(&self) -> bool {
        self.loaded.are_columns_assumed
    }

    #[getter]
    fn has_positional_deadlines(&self) -> bool {
        self.loaded.instance.has_positional_deadlines()
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.loaded.notes.clone()
    }

    #[getter]
    fn time_decimals(&self) -> u32 {
        self.loaded.units.time_decimals
    }

    #[getter]
    fn weight_decimals(&self) -> u32 {
        self.loaded.units.weight_decimals
    }

    #[getter]
    fn scaled_start(&self) -> i64 {
        self.loaded.instance.start()
    }

    fn scaled_jobs(&self) -> Vec<ScaledJob> {
        let scaled = |job: &Job| {
            (
                job.release,
                job.processing,
                job.due,
                job.weight,
                job.positional_deadline,
            )
        };
        self.loaded.instance.jobs().iter().map(scaled).collect()
    }

    fn ids(&self) -> Vec<String> {
        (0..self.__len__())
            .map(|job| self.loaded.ids.get(job).into_owned())
            .collect()
    }

    fn __len__(&self) -> usize {
        self.loaded.instance.jobs().len()
    }

    fn has_same_jobs(&self, other: &Self) -> bool {
        self.loaded.instance == other.loaded.instance
            && self.loaded.units == other.loaded.units
            && self.ids() == other.ids()
    }

    /// The JSON of `classify --json`.
    fn classification(&self, py: Python<'_>) -> PyResult<String> {
        detached(py, || {
            Ok(embedding::classification(&self.loaded).to_string())
        })
    }

    fn solve(
        &self,
        py: Python<'_>,
        goal: Goal,
        algorithm: (String, Vec<(String, String)>),
        limits: Limits,
        seed: u64,
        keep_orders: bool,
    ) -> PyResult<Found> {
        let problem = self.problem(&goal)?;
        let (name, parameters) = algorithm;
        let algorithm = names::algorithm(&name).map_err(bad_input)?;
        let parameters = parameters
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_str()));
        let Limits(seconds, steps, evaluations, mebibytes) = limits;
        let mut options = limited_to(seconds)?;
        options.work_limit = steps;
        options.evaluation_limit = evaluations;
        options.settings = names::settings(algorithm, parameters).map_err(bad_input)?;
        if let Some(mebibytes) = mebibytes {
            options.memory_limit = mebibytes.saturating_mul(1 << 20);
        }
        options.seed = seed;
        options.keep_orders = keep_orders;
        interruptible(py, options, |options| {
            let started = Instant::now();
            let outcome = schedlab::solve(algorithm, &problem, options);
            Found::new(
                &self.loaded,
                problem.objective(),
                outcome,
                started.elapsed(),
            )
        })
    }

    /// The one point of a given order.
    fn timed(&self, py: Python<'_>, goal: Goal, order: Vec<usize>) -> PyResult<Found> {
        let problem = self.problem(&goal)?;
        if let Err(cause) = schedlab::check(&problem, &order) {
            return Err(bad_input(format!(
                "{cause} (an order holds indices from 0; this message counts jobs from 1)"
            )));
        }
        detached(py, || {
            let outcome = schedlab::solve(&Given(vec![order]), &problem, &Options::default());
            Found::new(
                &self.loaded,
                problem.objective(),
                outcome,
                Default::default(),
            )
        })
    }
}
