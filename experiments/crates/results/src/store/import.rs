//! Takes in tables that the folder's journal did not write.

use schedlab::Status;

use super::Store;
use super::folder::{self, ADVICE, IMPORTED_MARK, STALE_MARK};
use super::index::{self, IndexEntry};
use crate::tables::read::{self, TableReader};
use crate::tables::record::{InstanceRow, RunRow};
use schedlab_base::error::{Error, Result, note};
use schedlab_base::files::{remove, write_atomically};

impl Store {
    /// Imports the folder's own tables, so that their rows outlive the next ones.
    pub(super) fn adopt_tables(&self, overwrite: bool) -> Result<()> {
        let is_of_other_plan = match (read::manifest(&self.folder), index::read(&self.state)) {
            (Ok(of_tables), Ok((of_index, _))) => of_tables.plan_key != of_index.plan_key,
            _ => false,
        };
        let can_be_made_anew = !self.journal.is_empty() && !is_of_other_plan;
        let tables = TableReader::open(&self.folder, true);
        match tables.and_then(|tables| self.import(tables, false, |_| ())) {
            Ok(()) => write_atomically(&self.state.join(IMPORTED_MARK), b"")?,
            // A full disk is no reason to give the rows up.
            Err(cause) if self.journal.is_closed() => return Err(cause),
            Err(_) if overwrite || can_be_made_anew => return Ok(()),
            Err(cause) => return Err(Error::input(format!("{cause}; {ADVICE}"))),
        }
        if is_of_other_plan {
            remove(&self.state.join(STALE_MARK))?;
        }
        self.journal.sync()
    }

    /// Copies the tables' rows into the journal, where they replace other measurements of the same runs.
    ///
    /// A failed run may since have been tried again here, so it replaces a result only with `overwrite`.
    pub(super) fn import(
        &self,
        mut tables: TableReader,
        overwrite: bool,
        mut list: impl FnMut(IndexEntry),
    ) -> Result<()> {
        while let Some(record) = tables.next_record()? {
            // Rows of format 1 have no fingerprint, and lack other columns too.
            let is_poorer = |stored: InstanceRow| {
                stored.fingerprint.is_none() && record.instance.fingerprint.is_some()
            };
            if self.journal.get(record.key)?.is_none_or(is_poorer) {
                self.journal.append(record.key, &record.instance)?;
            }
            for (key, run) in &record.runs {
                let yields = |stored: RunRow| {
                    let is_step_back =
                        run.status() == Status::Failed && stored.status() != Status::Failed;
                    !is_same_measurement(&stored, run) && (overwrite || !is_step_back)
                };
                if self.journal.get(*key)?.is_none_or(yields) {
                    self.journal.append(*key, run)?;
                }
            }
            list(IndexEntry::of(&record));
        }
        Ok(())
    }

    /// Imported tables with more runs than the new ones stay while the study is unfinished, and are
    /// then set aside. Returns whether new tables may be written.
    pub(super) fn make_way_for_tables(&self, has_finished: bool) -> Result<bool> {
        let is_imported = self.state.join(IMPORTED_MARK).exists();
        let Some(Ok(imported)) = is_imported.then(|| read::manifest(&self.folder)) else {
            return Ok(true);
        };
        let mut run_count = 0;
        for entry in index::read(&self.state)?.1 {
            let keys = entry?.runs.into_iter();
            run_count += keys.filter(|&key| self.journal.contains(key)).count() as u64;
        }
        let imported_count = imported.finished_runs;
        if run_count >= imported_count {
            return Ok(true);
        }
        if has_finished {
            let aside = folder::set_tables_aside(&self.folder)?;
            let aside = aside.display();
            note!(
                "note: the earlier tables held more runs ({imported_count}), and are now in {aside}"
            );
        } else {
            note!(
                "note: the earlier tables hold more runs ({imported_count}), and stay until the study \
                 catches up; the report shows the new runs"
            );
        }
        Ok(has_finished)
    }
}

/// Two runs of a microsecond often take the same time, so the time alone cannot tell them apart.
fn is_same_measurement(stored: &RunRow, imported: &RunRow) -> bool {
    // A time can lose its last digit on the way through JSON.
    let is_same_time = |one: f64, other: f64| (one - other).abs() < 1e-10;
    let [stored_cpu, imported_cpu] = [stored, imported].map(|run| run.cpu_s.unwrap_or_default());
    is_same_time(stored.wall_s, imported.wall_s)
        && is_same_time(stored_cpu, imported_cpu)
        && stored.status == imported.status
        && stored.reason == imported.reason
        && stored.points == imported.points
        && stored.certified == imported.certified
        && stored.threads == imported.threads
        && stored.processor == imported.processor
        && stored.build == imported.build
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_took_the_same_time_under_other_conditions_is_another_measurement() {
        let stored = RunRow {
            wall_s: 1.5e-6,
            threads: Some(2),
            ..RunRow::default()
        };
        assert!(is_same_measurement(&stored, &stored));
        let changes: [fn(&mut RunRow); 5] = [
            |run| run.threads = Some(1),
            |run| run.processor = Some("another".to_owned()),
            |run| run.build = Some("another".to_owned()),
            |run| run.cpu_s = Some(1e-6),
            |run| run.certified = Some(true),
        ];
        for change in changes {
            let mut imported = stored.clone();
            change(&mut imported);
            assert!(!is_same_measurement(&stored, &imported), "{imported:?}");
        }
    }
}
