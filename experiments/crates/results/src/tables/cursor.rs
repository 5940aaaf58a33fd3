//! Reads one Parquet file row by row. A column of a row group is loaded when it is first asked for.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::SCALED_SUFFIX;
use super::manifest::{FORMAT_VERSION, Manifest};
use schedlab_base::error::{Error, Result};

/// One column of one row group.
pub enum Cells {
    Whole(Vec<Option<i64>>),
    Real(Vec<Option<f64>>),
    Flag(Vec<Option<bool>>),
    Text(Vec<Option<ByteArray>>),
}

struct Column {
    name: String,
    /// Its place in the file; for an amount with decimals, that of the exact scaled integer.
    place: usize,
    cells: OnceCell<Cells>,
}

pub(super) struct Cursor {
    path: PathBuf,
    /// Held open, so that a table replaced meanwhile is still read whole.
    reader: SerializedFileReader<File>,
    /// A column that an older format lacks reads as null.
    is_older_format: bool,
    columns: Vec<Column>,
    group: usize,
    group_rows: usize,
    row_in_group: usize,
    row: usize,
}

impl Cursor {
    /// Stands on the first row.
    pub(super) fn open(path: &Path) -> Result<(Self, Manifest)> {
        let file = File::open(path).map_err(|cause| damaged(path, cause))?;
        let reader = guarded(path, || SerializedFileReader::new(file))?;
        let about = reader.metadata().file_metadata();
        let pairs = about.key_value_metadata().into_iter().flatten();
        let metadata: BTreeMap<_, _> = pairs
            .map(|pair| (pair.key.clone(), pair.value.clone().unwrap_or_default()))
            .collect();
        let manifest = Manifest::from_metadata(&metadata, path)?;
        let names: Vec<&str> = about
            .schema_descr()
            .columns()
            .iter()
            .map(|column| column.name())
            .collect();
        let column = |(place, name): (usize, &&str)| {
            let scaled_name = format!("{name}{SCALED_SUFFIX}");
            let scaled = names.iter().position(|other| *other == scaled_name);
            Column {
                name: (*name).to_owned(),
                place: scaled.unwrap_or(place),
                cells: OnceCell::new(),
            }
        };
        let mut cursor = Self {
            path: path.to_owned(),
            columns: names.iter().enumerate().map(column).collect(),
            reader,
            is_older_format: manifest.format_version < FORMAT_VERSION,
            group: 0,
            group_rows: 0,
            row_in_group: 0,
            row: 0,
        };
        cursor.enter_group(0);
        Ok((cursor, manifest))
    }

    pub(super) fn has_ended(&self) -> bool {
        self.row_in_group >= self.group_rows
    }

    pub(super) fn advance(&mut self) {
        self.row += 1;
        self.row_in_group += 1;
        if self.row_in_group == self.group_rows {
            self.enter_group(self.group + 1);
        }
    }

    /// Goes to the first row group from `first` on that has rows.
    fn enter_group(&mut self, first: usize) {
        let groups = self
            .reader
            .metadata()
            .row_groups()
            .iter()
            .enumerate()
            .skip(first);
        let mut sizes =
            groups.map(|(place, group)| (place, usize::try_from(group.num_rows()).unwrap_or(0)));
        (self.group, self.group_rows) = sizes.find(|&(_, rows)| rows > 0).unwrap_or((first, 0));
        self.row_in_group = 0;
        for column in &mut self.columns {
            column.cells.take();
        }
    }

    pub(super) fn whole<T: TryFrom<i64>>(&self, name: &str) -> Result<Option<T>> {
        match self.cells(name)? {
            None => Ok(None),
            Some(Cells::Whole(cells)) => {
                let narrow = |value: i64| {
                    value
                        .try_into()
                        .map_err(|_| self.bad_cell(name, "is out of range"))
                };
                cells[self.row_in_group].map(narrow).transpose()
            }
            Some(_) => Err(self.bad_cell(name, "is no whole number")),
        }
    }

    pub(super) fn real(&self, name: &str) -> Result<Option<f64>> {
        match self.cells(name)? {
            None => Ok(None),
            Some(Cells::Real(cells)) => Ok(cells[self.row_in_group]),
            Some(_) => Err(self.bad_cell(name, "is no number")),
        }
    }

    pub(super) fn flag(&self, name: &str) -> Result<Option<bool>> {
        match self.cells(name)? {
            None => Ok(None),
            Some(Cells::Flag(cells)) => Ok(cells[self.row_in_group]),
            Some(_) => Err(self.bad_cell(name, "is neither true nor false")),
        }
    }

    pub(super) fn borrowed(&self, name: &str) -> Result<Option<&str>> {
        match self.cells(name)? {
            None => Ok(None),
            Some(Cells::Text(cells)) => {
                let text = cells[self.row_in_group]
                    .as_ref()
                    .map(ByteArray::as_utf8)
                    .transpose();
                text.map_err(|_| self.bad_cell(name, "is no UTF-8"))
            }
            Some(_) => Err(self.bad_cell(name, "is no text")),
        }
    }

    pub(super) fn text(&self, name: &str) -> Result<Option<String>> {
        Ok(self.borrowed(name)?.map(str::to_owned))
    }

    /// The value that `read` finds in a column where null is not allowed.
    pub(super) fn required<T>(
        &self,
        name: &str,
        read: fn(&Self, &str) -> Result<Option<T>>,
    ) -> Result<T> {
        read(self, name)?.ok_or_else(|| self.bad_cell(name, "is missing"))
    }

    pub(super) fn fault(&self, cause: &str) -> Error {
        damaged(&self.path, format!("row {}: {cause}", self.row + 1))
    }

    fn bad_cell(&self, name: &str, what: &str) -> Error {
        self.fault(&format!("the value of `{name}` {what}"))
    }

    fn cells(&self, name: &str) -> Result<Option<&Cells>> {
        let Some(column) = self.columns.iter().find(|column| column.name == name) else {
            if self.is_older_format {
                return Ok(None);
            }
            return Err(damaged(
                &self.path,
                format!("the column `{name}` is missing"),
            ));
        };
        if let Some(cells) = column.cells.get() {
            return Ok(Some(cells));
        }
        let cells = guarded(&self.path, || self.load(column.place))?;
        Ok(Some(column.cells.get_or_init(|| cells)))
    }

    fn load(&self, place: usize) -> ParquetResult<Cells> {
        let rows = self.group_rows;
        Ok(
            match self
                .reader
                .get_row_group(self.group)?
                .get_column_reader(place)?
            {
                ColumnReader::Int64ColumnReader(reader) => Cells::Whole(with_nulls(reader, rows)?),
                ColumnReader::DoubleColumnReader(reader) => Cells::Real(with_nulls(reader, rows)?),
                ColumnReader::BoolColumnReader(reader) => Cells::Flag(with_nulls(reader, rows)?),
                ColumnReader::ByteArrayColumnReader(reader) => {
                    Cells::Text(with_nulls(reader, rows)?)
                }
                _ => {
                    return Err(ParquetError::General(
                        "a column has a foreign type".to_owned(),
                    ));
                }
            },
        )
    }
}

/// Every column of a table under its name, with its cells in each row group.
pub fn whole_table(path: &Path) -> Result<Vec<(String, Vec<Cells>)>> {
    let (mut cursor, _) = Cursor::open(path)?;
    let names = cursor.columns.iter().map(|column| column.name.clone());
    let mut table: Vec<_> = names.map(|name| (name, Vec::new())).collect();
    while !cursor.has_ended() {
        for (place, (_, groups)) in table.iter_mut().enumerate() {
            groups.push(guarded(path, || cursor.load(place))?);
        }
        cursor.enter_group(cursor.group + 1);
    }
    Ok(table)
}

/// Exactly `rows` cells.
fn with_nulls<T: DataType>(
    mut reader: ColumnReaderImpl<T>,
    rows: usize,
) -> ParquetResult<Vec<Option<T::T>>> {
    let mut levels = Vec::new();
    let mut values = Vec::new();
    let (rows_read, ..) = reader.read_records(rows, Some(&mut levels), None, &mut values)?;
    if rows_read < rows {
        return Err(ParquetError::General("a column ends early".to_owned()));
    }
    // A column that cannot hold nulls has no levels.
    levels.resize(rows, 1);
    let mut values = values.into_iter();
    Ok(levels
        .iter()
        .map(|&level| if level > 0 { values.next() } else { None })
        .collect())
}

/// The Parquet library panics on some damaged files.
fn guarded<T>(path: &Path, read: impl FnOnce() -> ParquetResult<T>) -> Result<T> {
    schedlab_base::panics::caught(read)
        .map_err(|cause| damaged(path, cause))?
        .map_err(|cause| damaged(path, cause))
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot read the table {}: {cause}", path.display()))
}
