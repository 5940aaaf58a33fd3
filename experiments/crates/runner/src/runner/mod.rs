//! Runs what a study still lacks, on a pool of threads, and keeps each run as it finishes.

pub mod attempt;
pub mod case;
mod certify;
mod listing;
mod pauses;
mod pending;
pub mod program;
mod progress;
mod quarantine;
mod workers;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use self::pending::{Pending, Redo};
use self::workers::Workers;
use crate::study::Study;
use crate::study::plan::{Plan, Source};
use schedlab_base::error::{Result, note};
use schedlab_base::escape::terminal;
use schedlab_base::units::counted;
use schedlab_results::shard::Shard;
use schedlab_results::store::Store;
use schedlab_results::tables::manifest::{Build, Manifest};

/// How a study is run. Start from [`RunOptions::new`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunOptions {
    /// The folder for the tables and the report.
    pub out: PathBuf,
    /// One for each core unless set.
    pub threads: Option<usize>,
    /// Whether to replace another study's results in `out`, or write among other files.
    pub overwrite: bool,
    /// Whether runs stored as `failed` are tried again.
    pub retry_failed: bool,
    /// Whether every run is measured anew, even if it is stored.
    pub rerun: bool,
    #[doc(hidden)]
    pub shard: Shard,
    /// Set from outside to stop early.
    #[doc(hidden)]
    pub interrupted: Arc<AtomicBool>,
    /// Set from outside when the process goes on after a suspension.
    #[doc(hidden)]
    pub continued: Arc<AtomicBool>,
}

impl RunOptions {
    /// Writes to the folder `out`.
    pub fn new(out: impl AsRef<Path>) -> Self {
        Self {
            out: out.as_ref().to_owned(),
            threads: None,
            overwrite: false,
            retry_failed: false,
            rerun: false,
            shard: Shard::WHOLE,
            interrupted: Arc::default(),
            continued: Arc::default(),
        }
    }
}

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
    let plan = Plan::new(study)?;
    let threads = thread_count(options.threads);
    if plan.limits_memory_of_programs() && !schedlab_base::os::can_measure_programs() {
        note!("warning: on this system `memory_limit` does not bind programs");
    }
    let store = Store::open(&options.out, &study.name, options.overwrite)?;
    let units = plan.units_of(options.shard);
    store.refuse_namesake(
        &study.location(),
        units.iter().map(|&unit| plan.instance_key(unit)),
        options.overwrite,
    )?;
    let run_count = |&unit| plan.runs(unit).count() as u64;
    let manifest = Manifest {
        shard: options.shard.to_string(),
        shard_runs: units.iter().map(run_count).sum(),
        threads: threads as u64,
        ..manifest(study, &plan, build)
    };
    store.set_study_base(&study.folder)?;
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
    let mut algorithms = Vec::new();
    let mut families = Vec::new();
    let add = |names: &mut Vec<String>, name: &str| {
        if !names.iter().any(|known| known == name) {
            names.push(name.to_owned());
        }
    };
    for cell in &plan.cells {
        for run in cell.runs.iter().filter(|run| run.trial == 0) {
            add(&mut algorithms, run.solver.name());
        }
        add(&mut families, cell.family());
    }
    let has_decimals = |source: &Source| matches!(source, Source::File(file) if file.has_decimals);
    Manifest {
        study_name: study.name.clone(),
        description: study.description.clone(),
        study: study.text.clone(),
        plan_key: plan.key(&study.name).to_string(),
        algorithms,
        families,
        has_decimals: plan.cells.iter().any(|cell| has_decimals(&cell.source)),
        planned_instances: plan.instance_count(),
        planned_runs: plan.run_count(),
        shard: Shard::WHOLE.to_string(),
        shard_runs: plan.run_count(),
        ..Manifest::of_this_machine(build)
    }
}
