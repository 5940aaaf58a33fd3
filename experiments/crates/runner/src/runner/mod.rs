//! Runs what a study still lacks, on a pool of threads, and keeps each run as it finishes.

pub mod attempt;
pub mod case;
mod certify;
mod listing;
mod options;
mod order;
mod pauses;
mod pending;
pub mod program;
mod progress;
mod quarantine;
mod workers;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::terminal;
use schedlab_base::units::counted;
use schedlab_results::shard::Shard;
use schedlab_results::store::Store;
use schedlab_results::tables::manifest::{Build, Manifest};
use serde_json::Value;

pub use self::options::{RerunFlags, RunOptions};
use self::pending::{Pending, Redo};
use self::workers::Workers;
use crate::study::Study;
use crate::study::plan::{Cell, Making, Plan};
use crate::study::solver::Solver;

/// A folder whose tables are up to date. It stays locked for as long as this lives.
pub struct Ended {
    /// False if the study was interrupted.
    pub has_finished: bool,
    workers: Arc<Workers>,
}

impl Drop for Ended {
    /// An algorithm that ignores the interruption keeps its thread, but must not keep the folder.
    fn drop(&mut self) {
        self.workers.store.unlock();
    }
}

/// Runs whatever `options.out` does not hold yet, and writes the tables there.
pub fn run(study: &Study, options: &RunOptions, build: Build) -> Result<Ended> {
    let mut plan = Plan::outline(study, Some(&options.out))?;
    refuse_absent_solvers(&plan)?;
    let threads = thread_count(options.threads);
    plan.make_own_instances(&Making {
        threads,
        interrupted: Arc::clone(&options.interrupted),
    })?;
    if let changed @ 1.. = plan.changed_own_instances() {
        note!(
            "warning: your generators now give other jobs for {} of the tables. Unless you have changed them or \
             the study's seed, they do not follow their seeds. The earlier runs stay in the journal",
            counted(changed, "instance")
        );
    }
    if plan.limits_memory_of_programs() && !schedlab_base::os::can_measure_programs() {
        note!("warning: on this system `memory_limit` does not bind programs");
    }
    let of_whole_study = manifest(study, &plan, build);
    study.check_tables(&of_whole_study)?;
    let store = Store::open(&options.out, &study.name, options.overwrite)?;
    let units = plan.units_of(options.shard);
    store.refuse_namesake(
        &study.location,
        units.iter().map(|&unit| plan.instance_key(unit)),
        options.overwrite,
    )?;
    let run_count = |&unit| plan.runs(unit).count() as u64;
    let manifest = Manifest {
        shard: options.shard.to_string(),
        shard_runs: units.iter().map(run_count).sum(),
        threads: threads as u64,
        ..of_whole_study
    };
    store.set_study_base(&study.folder)?;
    plan.keep_own_instances(&units, &options.out)?;
    let redo = Redo {
        before: if options.rerun {
            store.begin_rerun(&manifest)?
        } else {
            0
        },
        failed: options.retry_failed,
    };
    let pending = pending::find(&plan, units.clone(), &store.journal, redo)?;
    let to_run = Pending::run_count(&pending);
    let listed = match to_run {
        0 => as_measured_earlier(manifest.clone(), &options.out),
        _ => manifest.clone(),
    };
    listing::write(&plan, units, &store, listed)?;
    note!(
        "{}: {} to do, {} already finished, on {}",
        terminal(&study.name),
        counted(to_run, "run"),
        manifest.shard_runs - to_run,
        counted(threads, "thread")
    );
    let mut ended = Ended {
        has_finished: false,
        workers: Workers::new(plan, store, manifest, pending, options)?,
    };
    ended.has_finished = ended.workers.run()?;
    if ended.has_finished {
        ended.workers.store.end_rerun()?;
    }
    ended.workers.store.write_tables(ended.has_finished)?;
    // Whoever reads the tables next has more use for the memory.
    ended.workers.store.journal.forget();
    Ok(ended)
}

fn refuse_absent_solvers(plan: &Plan) -> Result<()> {
    let mut runs = plan.cells.iter().flat_map(|cell| cell.runs.iter());
    runs.try_for_each(|run| match &*run.solver {
        Solver::Absent { cause, .. } => Err(Error::input(cause)),
        _ => Ok(()),
    })
}

fn thread_count(wanted: Option<usize>) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = wanted.unwrap_or(cores).max(1);
    if threads > cores {
        note!(
            "warning: {threads} threads exceed the {}, so times will be too long",
            counted(cores, "core")
        );
    }
    threads
}

/// A call that measures nothing leaves the tables saying how their rows were measured.
fn as_measured_earlier(manifest: Manifest, folder: &Path) -> Manifest {
    let Ok(earlier) = schedlab_results::tables::read::manifest(folder) else {
        return manifest;
    };
    Manifest {
        threads: earlier.threads,
        processor: earlier.processor,
        program_version: earlier.program_version,
        commit: earlier.commit,
        compiler: earlier.compiler,
        ..manifest
    }
}

/// Of the whole study, on this machine.
pub fn manifest(study: &Study, plan: &Plan, build: Build) -> Manifest {
    let runs = plan.cells.iter().flat_map(|cell| cell.runs.iter());
    let first_trials = runs.filter(|run| run.trial == 0);
    Manifest {
        study_name: study.name.clone(),
        description: study.description.clone(),
        study: study.text.clone(),
        plan_key: plan.key(&study.name).to_string(),
        algorithms: distinct(first_trials.map(|run| run.solver.name())),
        families: distinct(plan.cells.iter().map(Cell::family)),
        family_parameters: family_parameters(plan),
        has_decimals: plan.has_decimals(),
        planned_instances: plan.instance_count(),
        planned_runs: plan.run_count(),
        shard: Shard::WHOLE.to_string(),
        shard_runs: plan.run_count(),
        ..Manifest::of_this_machine(build)
    }
}

/// In the order in which they first come.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut seen = HashSet::new();
    names
        .filter(|name| seen.insert(*name))
        .map(str::to_owned)
        .collect()
}

fn family_parameters(plan: &Plan) -> BTreeMap<String, Vec<Value>> {
    let mut values: BTreeMap<String, Vec<Value>> = BTreeMap::new();
    let mut seen = HashSet::new();
    let settings = plan
        .cells
        .iter()
        .filter_map(|cell| cell.own_setting()?.own_parameters());
    for (name, value) in settings.flatten().filter(|&setting| seen.insert(setting)) {
        values.entry(name.clone()).or_default().push(value.clone());
    }
    values
}
