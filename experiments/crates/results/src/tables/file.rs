//! One table as a Parquet file, which Polars reads and writes a row group at a time.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::PoisonError;

use polars::io::parquet::metadata::FileMetadataRef;
use polars::io::parquet::write::BatchedWriter;
use polars::prelude::{DataFrame, ParquetReader, ParquetWriter, PolarsResult, SerReader};
use polars_parquet::write::KeyValue;
use schedlab_base::error::{Error, Result};
use schedlab_base::files;
use tempfile::NamedTempFile;

use super::forks::avoid_inherited_pool;
use super::manifest::Manifest;

/// Under this key pyarrow, pandas and Polars store their own schema. We never write it.
const ARROW_SCHEMA: &str = "ARROW:schema";

/// A table that is being written. It takes its name only in [`WrittenTable::publish`].
pub(super) struct NewTable {
    path: PathBuf,
    file: NamedTempFile,
    writer: BatchedWriter<File>,
}

pub(super) struct WrittenTable {
    path: PathBuf,
    file: NamedTempFile,
}

impl NewTable {
    /// `empty` declares the columns.
    pub(super) fn create(path: PathBuf, empty: &DataFrame) -> Result<Self> {
        let file = files::file_beside(&path)?;
        let start = || ParquetWriter::new(file.as_file().try_clone()?).batched(empty.schema());
        let writer = start().map_err(Error::on_file("write", &path))?;
        Ok(Self { path, file, writer })
    }

    pub(super) fn append(&mut self, rows: &DataFrame) -> Result<()> {
        let written = self.writer.write_batch(rows);
        written.map_err(Error::on_file("write", &self.path))
    }

    /// Polars' own footer would add an Arrow schema with string views, which pyarrow cannot filter or sort.
    pub(super) fn finish(self, manifest: &Manifest) -> Result<WrittenTable> {
        let pair = |(key, value)| KeyValue {
            key,
            value: Some(value),
        };
        let metadata = manifest.to_metadata().into_iter().map(pair).collect();
        let writer = self.writer.get_writer().lock();
        let ended = writer
            .unwrap_or_else(PoisonError::into_inner)
            .end(Some(metadata));
        ended.map_err(Error::on_file("write", &self.path))?;
        Ok(WrittenTable {
            path: self.path,
            file: self.file,
        })
    }
}

impl WrittenTable {
    pub(super) fn publish(self) -> Result<()> {
        files::persist(self.file, &self.path)
    }
}

/// A stored table. It is held open, so that one that is replaced meanwhile is still read whole.
pub(super) struct StoredTable {
    pub(super) path: PathBuf,
    file: File,
    footer: FileMetadataRef,
}

impl StoredTable {
    pub(super) fn open(path: &Path) -> Result<Self> {
        avoid_inherited_pool();
        let mut file = File::open(path).map_err(|cause| damaged(path, cause))?;
        let footer = guarded(path, || {
            ParquetReader::new(&mut file).get_metadata().cloned()
        })?;
        Ok(Self {
            path: path.to_owned(),
            file,
            footer,
        })
    }

    fn metadata(&self) -> BTreeMap<String, String> {
        let pairs = self.footer.key_value_metadata.iter().flatten();
        pairs
            .map(|pair| (pair.key.clone(), pair.value.clone().unwrap_or_default()))
            .collect()
    }

    pub(super) fn manifest(&self) -> Result<Manifest> {
        Manifest::from_metadata(&self.metadata(), &self.path)
    }

    /// The number of rows in each row group.
    pub(super) fn group_sizes(&self) -> impl Iterator<Item = usize> + '_ {
        self.footer.row_groups.iter().map(|group| group.num_rows())
    }

    /// At most `count` rows from `first` on, in every column but `skipped`.
    pub(super) fn rows(
        &self,
        first: usize,
        count: usize,
        skipped: Option<&str>,
    ) -> Result<DataFrame> {
        let fields = self.footer.schema().fields().iter().enumerate();
        let kept = fields.filter(|(_, field)| Some(field.name()) != skipped);
        let places = kept.map(|(place, _)| place).collect();
        guarded(&self.path, || {
            let mut reader = ParquetReader::new(self.file.try_clone()?);
            reader.set_metadata(self.footer.clone());
            let reader = reader.with_projection(Some(places));
            reader.with_slice(Some((first, count))).finish()
        })
    }
}

/// A table of ours, whole and as it is stored.
pub fn stored_frame(path: &Path) -> Result<DataFrame> {
    let table = StoredTable::open(path)?;
    table.manifest()?;
    table.rows(0, table.footer.num_rows, None)
}

/// Whether another program has written this Parquet file, which may then hold a user's own work.
pub(crate) fn is_rewritten(path: &Path) -> bool {
    let has_their_schema = |table: StoredTable| table.metadata().contains_key(ARROW_SCHEMA);
    lacks_our_metadata(path) || StoredTable::open(path).is_ok_and(has_their_schema)
}

/// Whether this is a Parquet file without our metadata, as pandas and DuckDB leave it.
pub(crate) fn lacks_our_metadata(path: &Path) -> bool {
    StoredTable::open(path).is_ok_and(|table| matches!(table.manifest(), Err(Error::Input(_))))
}

/// Polars panics on some damaged files.
fn guarded<T>(path: &Path, read: impl FnOnce() -> PolarsResult<T>) -> Result<T> {
    let outcome = schedlab_base::panics::caught(read).map_err(|cause| damaged(path, cause))?;
    outcome.map_err(|cause| damaged(path, cause))
}

pub(super) fn damaged(path: &Path, cause: impl Display) -> Error {
    Error::input(format!("cannot read the table {}: {cause}", path.display()))
}
