//! The threads. Each takes the next instance, makes it and runs its algorithms, which idle threads share.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use schedlab::Interrupt;
use schedlab_base::error::{Error, Result};
use schedlab_base::key::Key;
use schedlab_results::store::Store;
use schedlab_results::tables::manifest::Manifest;
use schedlab_results::tables::record::RunRow;

use super::attempt::{Attempt, attempt, failed};
use super::case::Case;
use super::options::RunOptions;
use super::pauses::Pauses;
use super::pending::Pending;
use super::program::Programs;
use super::progress::Progress;
use super::quarantine::{Held, Quarantine};
use crate::study::plan::{Plan, Run};
use crate::study::solver::Solver;

const TICK: Duration = Duration::from_millis(20);
const BETWEEN_SYNCS: Duration = Duration::from_secs(2);
/// A run that spans a suspension is started again. These bounds keep that from going on for ever.
const MOST_SUSPENSIONS_OF_STUDY: usize = 20;
const MOST_SUSPENSIONS_OF_PROGRAM: usize = 3;

pub(super) struct Workers {
    plan: Plan,
    pub store: Store,
    /// Of this process, with the threads, processor and build that each row records.
    manifest: Manifest,
    pending: Vec<Pending>,
    next: AtomicUsize,
    stop: Stop,
    pauses: Arc<Pauses>,
    programs: Programs,
    quarantine: Quarantine,
    progress: Progress,
    /// Keeps the latest file in memory, since the next instance is likely in it too.
    latest_file: Mutex<Option<Case>>,
}

/// The caller's wish to stop, and the study's own.
#[derive(Clone)]
struct Stop {
    interrupted: Arc<AtomicBool>,
    has_ended: Arc<AtomicBool>,
}

impl Stop {
    fn is_wanted(&self) -> bool {
        self.interrupted.load(Ordering::SeqCst) || self.has_ended.load(Ordering::SeqCst)
    }
}

impl Workers {
    pub(super) fn new(
        plan: Plan,
        store: Store,
        manifest: Manifest,
        pending: Vec<Pending>,
        options: &RunOptions,
    ) -> Result<Arc<Self>> {
        let pauses = Pauses::watch(Arc::clone(&options.continued))
            .map_err(|cause| Error::failure(format!("cannot start a thread: {cause}")))?;
        let programs = Programs::new(plan.results.as_deref().unwrap_or(&options.out));
        Ok(Arc::new(Self {
            plan,
            store,
            manifest,
            progress: Progress::new(Pending::run_count(&pending)),
            pending,
            next: AtomicUsize::new(0),
            stop: Stop {
                interrupted: Arc::clone(&options.interrupted),
                has_ended: Arc::default(),
            },
            pauses,
            programs,
            quarantine: Quarantine::default(),
            latest_file: Mutex::default(),
        }))
    }

    /// False if the study was interrupted first. Runs that are then under way are not waited for.
    pub(super) fn run(self: &Arc<Self>) -> Result<bool> {
        let threads = self.manifest.threads as usize;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool
            .map_err(|cause| Error::failure(format!("cannot start {threads} threads: {cause}")))?;
        let (sender, results) = mpsc::channel();
        let workers = Arc::clone(self);
        let thread_sender = sender.clone();
        pool.spawn_broadcast(move |_| drop(thread_sender.send(workers.work())));
        let result = self.supervise(threads, &results);
        self.stop.has_ended.store(true, Ordering::SeqCst);
        self.programs.end_all();
        self.progress.clear();
        if matches!(result, Ok(false)) {
            return result;
        }
        let stored = self.store_held(self.quarantine.release_all());
        result.and(stored).map(|()| true)
    }

    fn supervise(&self, threads: usize, results: &mpsc::Receiver<Result<()>>) -> Result<bool> {
        let mut busy = threads;
        let mut last_sync = Instant::now();
        loop {
            let result = results.recv_timeout(TICK);
            // Taken before the flag is read, so that no row is released that a later signal casts doubt on.
            let now = Instant::now();
            if self.stop.is_wanted() {
                return Ok(false);
            }
            if let Ok(result) = result {
                result?;
                busy -= 1;
            }
            if busy == 0 && self.quarantine.is_over(now) {
                return Ok(true);
            }
            self.store_held(self.quarantine.release(now))?;
            self.progress.show();
            if now - last_sync >= BETWEEN_SYNCS {
                self.store.sync()?;
                last_sync = Instant::now();
            }
        }
    }

    fn store_held(&self, rows: Vec<Held>) -> Result<()> {
        rows.iter()
            .try_for_each(|held| self.store.journal.append(held.key, &held.row))
    }

    fn work(&self) -> Result<()> {
        let stop = self.stop.clone();
        let interrupt = Interrupt::new(move || stop.is_wanted());
        while let Some(pending) = self.pending.get(self.next.fetch_add(1, Ordering::Relaxed))
            && !self.stop.is_wanted()
        {
            let case = Case::make(&self.plan, pending.unit)?;
            if self.plan.cells[pending.unit.cell].must_run_in_turn() {
                let latest = self.latest_file.lock();
                *latest.unwrap_or_else(PoisonError::into_inner) = Some(case.clone());
            }
            let instance = self.plan.instance_key(pending.unit);
            if pending.needs_description {
                let row = case.describe(&self.plan, pending.unit);
                self.store.journal.append(instance, &row)?;
            }
            let runs = &self.plan.cells[pending.unit.cell].runs;
            let places = pending.runs.par_iter().with_max_len(1);
            places
                .filter(|_| !self.stop.is_wanted())
                .try_for_each(|&place| {
                    let run = &runs[place];
                    let attempt = self.undisturbed_attempt(run, &case, &interrupt);
                    self.keep(run, run.key(instance), attempt)
                })?;
        }
        Ok(())
    }

    fn undisturbed_attempt(&self, run: &Run, case: &Case, interrupt: &Interrupt) -> Attempt {
        let mut of_study = 0;
        let mut of_program = 0;
        while of_study < MOST_SUSPENSIONS_OF_STUDY && of_program < MOST_SUSPENSIONS_OF_PROGRAM {
            let mut options = run.options.clone();
            options.interrupt = Some(interrupt.clone());
            let pauses_before = self.pauses.count();
            let attempt = attempt(run, options, case, &self.programs);
            if self.stop.is_wanted() {
                return attempt;
            } else if self.pauses.count() != pauses_before {
                of_study += 1;
            } else if attempt.was_suspended {
                of_program += 1;
            } else {
                return attempt;
            }
        }
        let tries = of_study + of_program;
        Attempt::from(RunRow {
            algorithm: run.solver.name().to_owned(),
            trial: run.trial,
            solver_seed: run.seed(case.seed_source),
            ..failed(format!("it was suspended in each of {tries} tries"))
        })
    }

    fn keep(&self, run: &Run, key: Key, mut attempt: Attempt) -> Result<()> {
        // A run that the stop cut short has neither failed nor reached a limit.
        if self.stop.is_wanted() {
            return Ok(());
        }
        self.progress.advance();
        attempt.row.threads = Some(self.manifest.threads as u32);
        attempt.row.processor = Some(self.manifest.processor.clone());
        attempt.row.build = Some(self.manifest.build());
        if let Solver::Program(program) = &*run.solver {
            program.check_unchanged().map_err(Error::Failure)?;
            self.quarantine.hold(key, attempt);
            return Ok(());
        }
        self.store.journal.append(key, &attempt.row)
    }
}
