//! Makes the instances of the user's own families. Their keys follow their jobs, so this comes before any run.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::terminal;
use schedlab_base::key::Key;
use schedlab_base::units::counted;
use schedlab_formats::input::Loaded;
use schedlab_results::store::current_tables;
use schedlab_results::store::journal::Journal;

use super::{Cell, OwnInstance, Plan, Unit};
use crate::study::Study;
use crate::study::files::{advise_keys, content_key};
use crate::study::generator_program::GeneratorProcesses;
use crate::study::kept::{KeptJobs, OWN_INSTANCES};

/// The means for calling generators.
#[derive(Clone)]
pub struct Making {
    pub threads: usize,
    pub interrupted: Arc<AtomicBool>,
}

impl Default for Making {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            interrupted: Arc::default(),
        }
    }
}

impl Plan {
    /// The whole plan, with every key. A stored study takes its own instances from its folder.
    pub fn new(study: &Study) -> Result<Self> {
        let mut plan = Self::outline(study, None)?;
        plan.recall_all_own_instances()?;
        plan.make_own_instances(&Making::default())?;
        Ok(plan)
    }

    /// Makes each twice, so that a generator that does not follow its seed is found before anything is stored.
    pub fn make_own_instances(&mut self, making: &Making) -> Result<()> {
        let is_own = |unit: &Unit| self.cells[unit.cell].own_setting().is_some();
        let is_new = |unit: &Unit| !self.own_instances.contains_key(unit);
        let mut units: Vec<Unit> = self.units().filter(is_own).filter(is_new).collect();
        if units.is_empty() {
            return Ok(());
        }
        note!(
            "Making {} of your own families, twice",
            counted(units.len(), "instance")
        );
        self.make(&units, making)?;
        // In another order and in new processes, so that no state that they carry can repeat itself.
        units.reverse();
        self.for_each_made(&units, making, |unit, loaded| {
            if content_key(&loaded) == self.own_instances[&unit].content {
                return Ok(());
            }
            let cause = "it gave other jobs when it was asked again; it must take all its randomness from the seed";
            Err(self.generator_fault(unit, cause))
        })?;
        Ok(())
    }

    /// Gets the own instances among `stored`, each with its key in the tables, from the results folder. Only
    /// those that it has not kept are made again.
    pub fn recall_own_instances(&mut self, stored: &[(Unit, Key)]) -> Result<()> {
        let path = self
            .results
            .as_deref()
            .map(|folder| folder.join(OWN_INSTANCES))
            .filter(|path| path.exists());
        let kept = path.map(|path| Journal::read_only(&path)).transpose()?;
        let mut missing = Vec::new();
        for &(unit, key) in stored {
            if self.cells[unit.cell].own_setting().is_none() {
                continue;
            }
            match kept.as_ref().map_or(Ok(None), |kept| kept.get(key))? {
                Some(jobs) => self.adopt_own_instance(unit, jobs)?,
                None => missing.push(unit),
            }
        }
        self.make(&missing, &Making::default())
    }

    /// As [`Self::recall_own_instances`], for all that the results folder's tables hold.
    pub fn recall_all_own_instances(&mut self) -> Result<()> {
        self.recall_own_instances(&self.stored_own_instances()?)
    }

    /// How many of the own instances in the results folder's tables have now been made with other jobs.
    pub fn changed_own_instances(&self) -> usize {
        let stored = self.stored_own_instances().unwrap_or_default();
        stored
            .iter()
            .filter(|&&(unit, key)| self.instance_key(unit) != key)
            .count()
    }

    /// Those that the results folder's tables hold, with their keys there.
    fn stored_own_instances(&self) -> Result<Vec<(Unit, Key)>> {
        let is_own = |cell: &Cell| cell.own_setting().is_some();
        let Some(folder) = self
            .results
            .as_deref()
            .filter(|_| self.cells.iter().any(is_own))
        else {
            return Ok(Vec::new());
        };
        let mut tables = current_tables(folder, false)?;
        let mut stored = Vec::new();
        while let Some(record) = tables.next_record()? {
            let unit = self
                .unit_of(&record.instance.id)
                .filter(|unit| is_own(&self.cells[unit.cell]));
            stored.extend(unit.map(|unit| (unit, record.key)));
        }
        Ok(stored)
    }

    /// Takes `jobs` for what the generator gives.
    fn adopt_own_instance(&mut self, unit: Unit, jobs: KeptJobs) -> Result<()> {
        let loaded = jobs.into_loaded(self.cells[unit.cell].family());
        let loaded = loaded.map_err(|cause| self.generator_fault(unit, &cause))?;
        self.open_spool()?;
        let instance = self.spool(unit, &loaded)?;
        self.own_instances.insert(unit, instance);
        Ok(())
    }

    /// Copies the own instances among `units` to a results folder that this process holds.
    pub fn keep_own_instances(&self, units: &[Unit], folder: &Path) -> Result<()> {
        if self.own_instances.is_empty() {
            return Ok(());
        }
        let kept = Journal::open(&folder.join(OWN_INSTANCES))?;
        for &unit in units
            .iter()
            .filter(|unit| self.own_instances.contains_key(unit))
        {
            let key = self.instance_key(unit);
            if !kept.contains(key) {
                kept.append(key, &self.own_jobs(unit)?)?;
            }
        }
        kept.close()
    }

    /// The jobs of an own instance that has been made.
    pub fn own_jobs(&self, unit: Unit) -> Result<KeptJobs> {
        let key = self.instance_key(unit);
        let jobs = self
            .spool
            .as_ref()
            .map_or(Ok(None), |spool| spool.get(key))?;
        jobs.ok_or_else(|| self.generator_fault(unit, "its jobs are missing"))
    }

    fn make(&mut self, units: &[Unit], making: &Making) -> Result<()> {
        if units.is_empty() {
            return Ok(());
        }
        self.open_spool()?;
        let made = self.for_each_made(units, making, |unit, loaded| {
            Ok((unit, self.spool(unit, &loaded)?))
        })?;
        self.own_instances.extend(made);
        Ok(())
    }

    fn open_spool(&mut self) -> Result<()> {
        if self.spool.is_none() {
            let folder = std::env::temp_dir();
            let unwritable = Error::on_file("create a file in", &folder);
            // Its name is gone at the end of this block, so that even a kill leaves nothing behind.
            let file = tempfile::NamedTempFile::new().map_err(unwritable)?;
            self.spool = Some(Journal::open(file.path())?);
        }
        Ok(())
    }

    fn spool(&self, unit: Unit, loaded: &Loaded) -> Result<OwnInstance> {
        let objective = self.cells[unit.cell].objective;
        if let Err(cause) = loaded.problem(objective, Path::new("its output")) {
            return Err(self.generator_fault(unit, &advise_keys(cause, "`command`")));
        }
        let content = content_key(loaded);
        if let Some(spool) = &self.spool {
            let key = self.key_of_content(unit, content.bytes(), "");
            spool.append(key, &KeptJobs::of(loaded))?;
        }
        Ok(OwnInstance {
            content,
            has_decimals: loaded.units.cost_decimals(objective) > 0,
        })
    }

    /// Calls the generators on several threads, and ends at the first fault.
    fn for_each_made<T: Send>(
        &self,
        units: &[Unit],
        making: &Making,
        take: impl Fn(Unit, Loaded) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let processes =
            GeneratorProcesses::new(self.results.clone(), Arc::clone(&making.interrupted));
        let make_one = |unit: Unit| {
            let cell = &self.cells[unit.cell];
            let setting = cell.own_setting().ok_or("it is built in".to_owned());
            let made = setting.and_then(|setting| {
                setting.generate(cell.n, self.instance_seed(unit, setting), &processes)
            });
            if making.interrupted.load(Ordering::SeqCst) {
                return Err(Error::failure(
                    "interrupted while the instances were made; nothing has changed",
                ));
            }
            take(
                unit,
                made.map_err(|cause| self.generator_fault(unit, &cause))?,
            )
        };
        let next = AtomicUsize::new(0);
        let work = || {
            let mut taken = Vec::new();
            while let Some(&unit) = units.get(next.fetch_add(1, Ordering::SeqCst)) {
                taken.push(
                    make_one(unit).inspect_err(|_| next.store(units.len(), Ordering::SeqCst))?,
                );
            }
            Ok(taken)
        };
        let results: Vec<Result<Vec<T>>> = std::thread::scope(|scope| {
            let count = making.threads.min(units.len());
            let threads: Vec<_> = (0..count).map(|_| scope.spawn(work)).collect();
            let joined = threads.into_iter().map(|thread| thread.join());
            joined
                .map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .collect()
        });
        let parts: Vec<Vec<T>> = results.into_iter().collect::<Result<_>>()?;
        Ok(parts.into_iter().flatten().collect())
    }

    fn generator_fault(&self, unit: Unit, cause: &str) -> Error {
        let cell = &self.cells[unit.cell];
        let seed = cell
            .own_setting()
            .map(|setting| self.instance_seed(unit, setting));
        Error::input(format!(
            "the generator `{}` failed on {} (seed {}): {cause}",
            terminal(cell.family()),
            terminal(&self.instance_id(unit)),
            seed.unwrap_or_default()
        ))
    }
}
