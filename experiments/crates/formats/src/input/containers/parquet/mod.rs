//! A Parquet table as a grid, with its pandas index in the first column.

mod cells;
mod metadata;

use std::iter::once;

use bytes::Bytes;
use parquet::basic::Type as Physical;
use parquet::errors::ParquetError;
use parquet::file::reader::{FileReader, SerializedFileReader};
use schedlab::MAX_JOBS;

use self::cells::{Form, Reader};
use self::metadata::Index;

use crate::input::fault::Fault;
use crate::input::field::Field;
use crate::input::grid::{About, Grid, Keys, Remarks, Source, Stream, Visit};
use schedlab_base::escape::excerpt;

use crate::input::row::{Kind, Row};

/// How many cells are decoded at a time.
const BATCH_CELLS: usize = 1 << 14;

const TEMPORAL: &str = "it holds dates, clock times or durations; give times as plain numbers in one \
                        unit, such as the minutes since a fixed moment";

struct Table {
    file: SerializedFileReader<Bytes>,
    columns: Vec<Column>,
}

struct Column {
    name: String,
    content: Content,
}

enum Content {
    /// The file's leaf column of this number.
    Stored { leaf: usize, form: Form },
    /// A pandas `RangeIndex`, which only the metadata holds.
    Range { start: i64, step: i64 },
    /// Why no job's value can come from it.
    Unusable(String),
}

pub(crate) fn open(bytes: Vec<u8>, name: &str, visit: &mut Visit<'_>) -> Result<Remarks, Fault> {
    let file = SerializedFileReader::new(Bytes::from(bytes)).map_err(unreadable)?;
    let groups = file.metadata().row_groups().iter();
    let row_count = groups.fold(0, |sum: i64, group| sum.saturating_add(group.num_rows()));
    if row_count > MAX_JOBS as i64 {
        let cause = format!("there are {row_count} jobs, more than the limit of {MAX_JOBS}");
        return Err(Fault::whole(cause));
    }
    let mut about = About::new(name);
    about.line_word = "row".to_owned();
    about.keys = Keys::Top;
    let index = metadata::pandas_index(file.metadata().file_metadata(), row_count);
    let mut columns = columns(&file, &index);
    match index {
        Index::None => {}
        Index::Range { name, start, step } => {
            let content = Content::Range { start, step };
            columns.insert(0, Column { name, content });
            about.keys = Keys::Both;
        }
        Index::Stored(name) => {
            if let Some(place) = columns.iter().position(|column| column.name == name) {
                columns[..=place].rotate_right(1);
                about.keys = Keys::Both;
            }
            if let Some(first) = columns
                .first_mut()
                .filter(|first| first.name == "__index_level_0__")
            {
                first.name.clear();
            }
        }
    }
    visit(Grid::new(about, &mut Table { file, columns })?)?;
    Ok(Remarks::default())
}

fn columns(file: &SerializedFileReader<Bytes>, index: &Index) -> Vec<Column> {
    let metadata = file.metadata().file_metadata();
    let schema = metadata.schema_descr();
    let durations = metadata::durations(metadata);
    let fields = schema.root_schema().get_fields();
    let mut leaves = vec![None; fields.len()];
    for leaf in 0..schema.num_columns() {
        leaves[schema.get_column_root_idx(leaf)] = Some(leaf);
    }
    let column = |place: usize| {
        let name = fields[place].name().to_owned();
        let unusable = |cause: &str| {
            Content::Unusable(format!(
                "cannot come from the column `{}`: {cause}",
                excerpt(&name)
            ))
        };
        let is_flat = |&leaf: &usize| {
            fields[place].is_primitive() && schema.column(leaf).max_rep_level() == 0
        };
        let content = match leaves[place].filter(is_flat) {
            None => unusable("it holds lists or records, where each job needs one plain value"),
            Some(leaf) => {
                let form = Form::of(&schema.column(leaf));
                let is_id = Field::named(&name) == Some(Field::Id)
                    || matches!(index, Index::Stored(stored) if *stored == name)
                        && Field::named(&name).is_none();
                if (form.is_temporal() || durations.contains(&place)) && !is_id {
                    unusable(TEMPORAL)
                } else if schema.column(leaf).physical_type() == Physical::BOOLEAN && !is_id {
                    unusable("it holds true and false, not numbers")
                } else {
                    Content::Stored { leaf, form }
                }
            }
        };
        Column { name, content }
    };
    (0..fields.len()).map(column).collect()
}

impl Source for Table {
    fn stream(&mut self, unused: &[usize]) -> Stream<'_> {
        let header = Row::new(0, self.columns.iter().map(|column| &column.name));
        let mut is_used = vec![true; self.columns.len()];
        for &place in unused.iter().filter(|&&place| place < self.columns.len()) {
            is_used[place] = false;
        }
        let mut batches = Batches {
            table: self,
            is_used,
            next_group: 0,
            readers: Vec::new(),
            left_in_group: 0,
            rows_done: 0,
        };
        let rows = std::iter::from_fn(move || batches.next()).flatten();
        Box::new(once(header).chain(rows).map(Ok))
    }
}

/// Decodes the row groups piece by piece.
struct Batches<'a> {
    table: &'a Table,
    is_used: Vec<bool>,
    next_group: usize,
    /// For each stored column in use, its reader in the current row group.
    readers: Vec<Option<Result<Reader, ParquetError>>>,
    left_in_group: usize,
    rows_done: usize,
}

impl Batches<'_> {
    fn next(&mut self) -> Option<Vec<Row>> {
        while self.left_in_group == 0 {
            self.open_group()?;
        }
        let columns = &self.table.columns;
        let count = self
            .left_in_group
            .min(1 + BATCH_CELLS / columns.len().max(1));
        let lines = self.rows_done + 1..=self.rows_done + count;
        let mut rows: Vec<Row> = lines.map(Row::empty).collect();
        for (place, column) in columns.iter().enumerate() {
            let mut fill = |text: &str, kind| rows.iter_mut().for_each(|row| row.push(text, kind));
            match (&column.content, &mut self.readers[place]) {
                _ if !self.is_used[place] => fill("", Kind::Text),
                (Content::Unusable(cause), _) => fill(cause, Kind::Unusable),
                (&Content::Range { start, step }, _) => {
                    for row in &mut rows {
                        row.push_number(
                            i128::from(start) + i128::from(step) * (row.line as i128 - 1),
                        );
                    }
                }
                (Content::Stored { .. }, reader) => read_or_excuse(reader, column, &mut rows),
            }
        }
        self.left_in_group -= count;
        self.rows_done += count;
        Some(rows)
    }

    fn open_group(&mut self) -> Option<()> {
        let file = &self.table.file;
        let number = self.next_group;
        let row_count = file.metadata().row_groups().get(number)?.num_rows();
        let reader = |(column, &is_used): (&Column, &bool)| match column.content {
            Content::Stored { leaf, form } if is_used => Some(guarded(|| {
                let group = file.get_row_group(number)?;
                let is_optional = group.metadata().column(leaf).column_descr().max_def_level() > 0;
                Ok(Reader::new(
                    group.get_column_reader(leaf)?,
                    form,
                    is_optional,
                ))
            })),
            _ => None,
        };
        self.readers = self
            .table
            .columns
            .iter()
            .zip(&self.is_used)
            .map(reader)
            .collect();
        self.left_in_group = usize::try_from(row_count).unwrap_or(0);
        self.next_group += 1;
        Some(())
    }
}

/// A column that cannot be decoded is a fault only if a job needs it, so its cells carry the cause.
fn read_or_excuse(
    reader: &mut Option<Result<Reader, ParquetError>>,
    column: &Column,
    rows: &mut [Row],
) {
    let Some(reader) = reader else { return };
    let place = rows.first().map_or(0, Row::len);
    if let Ok(working) = reader
        && let Err(cause) = guarded(|| working.read_into(rows))
    {
        *reader = Err(cause);
    }
    if let Err(cause) = reader {
        let cause = format!(
            "cannot come from the column `{}`, which is damaged or unreadable: {}",
            excerpt(&column.name),
            excerpt(&cause.to_string())
        );
        for row in rows.iter_mut().filter(|row| row.len() == place) {
            row.push(&cause, Kind::Unusable);
        }
    }
}

/// The decoders panic on some damage.
fn guarded<T>(work: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, ParquetError> {
    schedlab_base::panics::caught(work).unwrap_or_else(|cause| Err(ParquetError::General(cause)))
}

fn unreadable(cause: ParquetError) -> Fault {
    Fault::whole(format!(
        "this binary file is no readable Parquet table: {}",
        excerpt(&cause.to_string())
    ))
}
