//! A results folder: what has been finished in it, and the tables made from that.
//!
//! Finished runs are appended to a [`journal`] under keys of their content, and never removed. The
//! [`index`] lists the keys that the study now asks for. The tables are the journal's rows in the index's order.

mod folder;
mod import;
pub mod index;
pub mod journal;
mod lock;
pub mod merge;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use self::folder::{ADVICE, BASE, IMPORTED_MARK, ORIGIN, RERUN_MARK, STALE_MARK, is_stale};
pub use self::folder::{JOURNAL, STATE, claim, has_results, manifest_of, origin, study_base};
use self::index::IndexEntry;
use self::journal::Journal;
use self::lock::Lock;
use crate::tables::RUNS;
use crate::tables::manifest::Manifest;
use crate::tables::read::TableReader;
use crate::tables::record::Record;
use crate::tables::write::TableWriter;
use schedlab_base::error::{Error, Result};
use schedlab_base::files::{TEMPORARY_PREFIX, remove, write_atomically};
use schedlab_base::key::Key;

const BATCH_BYTES: usize = 1 << 23;
const WAITING_BATCHES: usize = 2;

/// A results folder that this process alone may change.
pub struct Store {
    folder: PathBuf,
    state: PathBuf,
    pub journal: Journal,
    lock: Lock,
}

impl Store {
    /// Takes the folder for the study of this name. Without `overwrite`, it must be empty or that study's.
    pub fn open(folder: &Path, study_name: &str, overwrite: bool) -> Result<Self> {
        let lock = claim(folder, study_name, overwrite)?;
        let state = folder.join(STATE);
        let listings = [folder, &state].into_iter().flat_map(fs::read_dir);
        for entry in listings.flatten().flatten() {
            let name = entry.file_name();
            if name.to_string_lossy().starts_with(TEMPORARY_PREFIX) {
                remove(&entry.path())?;
            }
        }
        let store = Self {
            folder: folder.to_owned(),
            journal: Journal::open(&state.join(JOURNAL))?,
            state,
            lock,
        };
        let has_lost_journal = store.journal.is_empty() && folder.join(RUNS).exists();
        if has_lost_journal || folder::has_unknown_tables(folder) {
            store.adopt_tables(overwrite)?;
        }
        folder::mark_tables_known(folder)?;
        Ok(store)
    }

    /// Says which rows the tables are to hold from now on.
    pub fn plan(
        &self,
        manifest: &Manifest,
        entries: impl Iterator<Item = IndexEntry>,
    ) -> Result<()> {
        write_atomically(&self.state.join(STALE_MARK), b"")?;
        index::write(&self.state, manifest, entries)
    }

    /// Two study files may share a name. One that shares no instance with the other's results is another study.
    pub fn refuse_namesake(
        &self,
        origin: &Path,
        mut instances: impl Iterator<Item = Key>,
        overwrite: bool,
    ) -> Result<()> {
        let path = self.state.join(ORIGIN);
        let origin = origin.to_string_lossy();
        if let Ok(earlier) = fs::read_to_string(&path)
            && !overwrite
            && earlier != origin
            && !self.journal.is_empty()
            && !instances.any(|key| self.journal.contains(key))
        {
            return Err(Error::input(format!(
                "{} holds another study of the same name, from {earlier}; {ADVICE}",
                self.folder.display()
            )));
        }
        write_atomically(&path, origin.as_bytes())
    }

    /// Notes what the study's paths are relative to, for [`study_base`].
    pub fn set_study_base(&self, base: &Path) -> Result<()> {
        let base = base.canonicalize().unwrap_or_else(|_| base.to_owned());
        write_atomically(&self.state.join(BASE), base.to_string_lossy().as_bytes())
    }

    /// Marks a new folder as the study's before any of its results arrive.
    pub fn reserve(&self, manifest: &Manifest) -> Result<()> {
        if has_results(&self.folder) {
            Ok(())
        } else {
            self.plan(manifest, std::iter::empty())
        }
    }

    /// Returns the place in the journal from which rows count as measured anew. An interrupted rerun goes on
    /// if its threads, processor and build were those of `manifest`.
    pub fn begin_rerun(&self, manifest: &Manifest) -> Result<u64> {
        let path = self.state.join(RERUN_MARK);
        let setting = format!(
            " {} {} {}",
            manifest.threads, manifest.commit, manifest.processor
        );
        let earlier = fs::read_to_string(&path).unwrap_or_default();
        let place = earlier
            .strip_suffix(&setting)
            .and_then(|place| place.parse().ok());
        let place = place.unwrap_or(u64::MAX).min(self.journal.length());
        write_atomically(&path, format!("{place}{setting}").as_bytes())?;
        Ok(place)
    }

    pub fn end_rerun(&self) -> Result<()> {
        remove(&self.state.join(RERUN_MARK))
    }

    /// Makes what is finished survive a power cut. Fails if the folder is no longer this process's.
    pub fn sync(&self) -> Result<()> {
        self.lock.check()?;
        self.journal.sync()
    }

    /// Ends the journal, and leaves the folder to others.
    pub fn unlock(&self) {
        let _ = self.journal.close();
        self.lock.release();
    }

    /// Ends the journal and brings the tables up to date.
    pub fn write_tables(&self, has_finished: bool) -> Result<()> {
        self.journal.close()?;
        self.lock.check()?;
        if !self.make_way_for_tables(has_finished)? {
            return Ok(());
        }
        folder::keep_rewritten_tables(&self.folder)?;
        assemble(&self.state, &self.journal, &self.folder)?;
        folder::mark_tables_known(&self.folder)?;
        remove(&self.state.join(IMPORTED_MARK))?;
        remove(&self.state.join(STALE_MARK))
    }
}

/// Opens a folder's tables with every run that has finished, even if its study was killed or still runs.
pub fn current_tables(folder: &Path, with_orders: bool) -> Result<TableReader> {
    let state = folder.join(STATE);
    if !is_stale(folder) {
        return TableReader::open(folder, with_orders);
    }
    let journal = Journal::read_only(&state.join(JOURNAL))?;
    // The study's own process may hold the folder, so these tables are private; open files outlive it.
    let scratch =
        tempfile::tempdir().map_err(Error::on_file("create a folder in", &std::env::temp_dir()))?;
    assemble(&state, &journal, scratch.path())?;
    TableReader::open(scratch.path(), with_orders)
}

/// One thread reads the journal while this one makes the tables.
fn assemble(state: &Path, journal: &Journal, target: &Path) -> Result<()> {
    let (manifest, entries) = index::read(state)?;
    let mut tables = TableWriter::new(target, &manifest)?;
    let (sender, batches) = mpsc::sync_channel(WAITING_BATCHES);
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut entries = entries.peekable();
            while entries.peek().is_some() && sender.send(next_batch(&mut entries, journal)).is_ok()
            {
            }
        });
        for batch in batches {
            batch?
                .into_iter()
                .try_for_each(|record| tables.push(record))?;
        }
        tables.finish()
    })
}

/// The next records that the journal has, of about [`BATCH_BYTES`] together.
fn next_batch(
    entries: &mut impl Iterator<Item = Result<IndexEntry>>,
    journal: &Journal,
) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    let mut bytes = 0;
    while bytes < BATCH_BYTES
        && let Some(entry) = entries.next()
    {
        let entry = entry?;
        let Some(instance) = journal.get(entry.instance)? else {
            continue;
        };
        let mut runs = Vec::with_capacity(entry.runs.len());
        for key in entry.runs {
            runs.extend(journal.get(key)?.map(|run| (key, run)));
        }
        let record = Record {
            position: entry.position,
            key: entry.instance,
            instance,
            runs,
        };
        bytes += record.approximate_bytes();
        records.push(record);
    }
    Ok(records)
}
