//! Judges records and writes them to the four tables.

use std::path::Path;

use polars::prelude::DataFrame;
use schedlab_base::error::Result;

use super::columns::{Columns, JudgedRecord};
use super::file::NewTable;
use super::judge::judge;
use super::manifest::{FORMAT_VERSION, Manifest};
use super::record::Record;
use super::{INSTANCES, POINTS, RUNS, TRACES};

/// A row group ends at whichever of these it reaches first, which bounds the memory of writer and reader.
const GROUP_ROWS: usize = 1 << 17;
const GROUP_BYTES: usize = 1 << 26;

/// The runs come last, since their file marks a folder as holding results.
const TABLES: [&str; 4] = [INSTANCES, POINTS, TRACES, RUNS];

pub struct TableWriter {
    manifest: Manifest,
    columns: Columns,
    tables: Vec<NewTable>,
    waiting: Vec<JudgedRecord>,
    /// In all four tables together.
    waiting_rows: usize,
    waiting_bytes: usize,
}

impl TableWriter {
    pub fn new(folder: &Path, manifest: &Manifest) -> Result<Self> {
        let columns = Columns::of(manifest);
        let empty_frames = TABLES.iter().zip(frames(&columns, &[])?);
        let tables = empty_frames.map(|(name, empty)| NewTable::create(folder.join(name), &empty));
        Ok(Self {
            manifest: Manifest {
                finished_runs: 0,
                format_version: FORMAT_VERSION,
                ..manifest.clone()
            },
            tables: tables.collect::<Result<_>>()?,
            columns,
            waiting: Vec::new(),
            waiting_rows: 0,
            waiting_bytes: 0,
        })
    }

    pub fn push(&mut self, record: Record) -> Result<()> {
        self.manifest.finished_runs += record.runs.len() as u64;
        self.waiting_rows += 1;
        for (_, run) in &record.runs {
            self.waiting_rows += 1 + run.points.len() + run.improvements.len();
        }
        self.waiting_bytes += record.approximate_bytes();
        let verdicts = judge(&record).verdicts;
        self.waiting.push(JudgedRecord { record, verdicts });
        if self.waiting_rows >= GROUP_ROWS || self.waiting_bytes >= GROUP_BYTES {
            self.write_row_groups()?;
        }
        Ok(())
    }

    fn write_row_groups(&mut self) -> Result<()> {
        let frames = frames(&self.columns, &self.waiting)?;
        self.waiting.clear();
        self.waiting_rows = 0;
        self.waiting_bytes = 0;
        for (table, frame) in self.tables.iter_mut().zip(frames) {
            table.append(&frame)?;
        }
        Ok(())
    }

    /// Replaces the tables only once all are written.
    pub fn finish(mut self) -> Result<()> {
        self.write_row_groups()?;
        let written = self
            .tables
            .into_iter()
            .map(|table| table.finish(&self.manifest));
        let written: Vec<_> = written.collect::<Result<_>>()?;
        written.into_iter().try_for_each(|table| table.publish())
    }
}

/// In the order of [`TABLES`].
fn frames(columns: &Columns, records: &[JudgedRecord]) -> Result<[DataFrame; 4]> {
    Ok([
        columns.instances(records, None)?,
        columns.points(records)?,
        columns.traces(records)?,
        columns.runs(records, None)?,
    ])
}
