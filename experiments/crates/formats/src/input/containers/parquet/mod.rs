//! A Parquet table as a grid, with its pandas index in the first column.
//!
//! Polars decodes the columns one by one, as they are stored. A frame would fail as a whole on a repeated
//! name or on an exotic column that no job needs.

mod cells;
mod integrity;

use std::io::Cursor;
use std::iter::once;
use std::ops::Range;

use polars_arrow::datatypes::ArrowDataType;
use polars_buffer::Buffer;
use polars_parquet::read::schema::{read_custom_key_value_metadata, read_schema_from_metadata};
use polars_parquet::read::{FileMetadata, ParquetType, RowGroupMetadata, read_metadata};
use schedlab::MAX_JOBS;
use schedlab_base::{escape::excerpt, panics};
use serde_json::Value;

use self::cells::Filler;
use crate::input::grid::{Source, Stream};
use crate::input::{About, Fault, Field, Grid, Keys, Kind, Result, Row, Visit};

/// How many cells are decoded at a time.
const BATCH_CELLS: usize = 1 << 20;

struct ParquetTable {
    bytes: Buffer<u8>,
    groups: Vec<RowGroupMetadata>,
    /// With their names.
    columns: Vec<(String, Content)>,
}

enum Content {
    /// The file's leaf column of this number.
    Stored(usize),
    /// A pandas `RangeIndex`, which only the metadata holds.
    Counted { start: i128, step: i128 },
    /// Why no job's value can come from it.
    Unusable(String),
}

pub(crate) fn open(bytes: Vec<u8>, name: &str, visit: &mut Visit<'_>) -> Result {
    let bytes = Buffer::from(bytes);
    let metadata = integrity::check_footer(&bytes)
        .and_then(|()| Ok(read_metadata(&mut Cursor::new(&bytes[..]))?))
        .map_err(|cause| excerpt(&cause.to_string()))
        .map_err(|cause| format!("this binary file is no readable Parquet table: {cause}"))
        .map_err(Fault::whole)?;
    let sizes = metadata.row_groups.iter().map(RowGroupMetadata::num_rows);
    let row_count = sizes.fold(0, usize::saturating_add);
    if row_count > MAX_JOBS {
        let cause = format!("there are {row_count} jobs, more than the limit of {MAX_JOBS}");
        return Err(Fault::whole(cause));
    }
    let index = pandas_index(&metadata).unwrap_or_default();
    let mut columns = columns(&metadata, index.as_str());
    let mut about = About::new(name);
    about.line_word = "row".to_owned();
    about.keys = Keys::Both;
    if let Some(place) = columns.iter().position(|(name, _)| index == *name) {
        columns[..=place].rotate_right(1);
        columns[0].0 = columns[0].0.replace("__index_level_0__", "");
    } else if let Some(range) = range_index(&index, row_count) {
        let name = index["name"].as_str().unwrap_or_default();
        columns.insert(0, (name.to_owned(), range));
    } else {
        about.keys = Keys::Top;
    }
    let groups = metadata.row_groups;
    let mut table = ParquetTable {
        bytes,
        groups,
        columns,
    };
    visit(Grid::new(about, &mut table)?)
}

/// The name of the index's column, or its range. An index of several levels is left as plain columns.
fn pandas_index(metadata: &FileMetadata) -> Option<Value> {
    let entries = read_custom_key_value_metadata(&metadata.key_value_metadata);
    let pandas: Value = serde_json::from_str(entries.get("pandas")?).ok()?;
    let levels = pandas["index_columns"].as_array()?;
    (levels.len() == 1).then(|| levels[0].clone())
}

fn range_index(range: &Value, row_count: usize) -> Option<Content> {
    let number = |key: &str| range[key].as_i64().map(i128::from);
    let start = number("start")?;
    let step = number("step")?;
    let length = (number("stop")? - start + step - step.signum()).checked_div(step)?;
    // A tool that has dropped rows since may have kept the metadata. pandas then ignores it too.
    (length == row_count as i128).then_some(Content::Counted { start, step })
}

fn columns(metadata: &FileMetadata, index: Option<&str>) -> Vec<(String, Content)> {
    // Parquet stores durations as bare counts of, say, nanoseconds. Only Arrow's schema tells them.
    let mut entries = read_custom_key_value_metadata(&metadata.key_value_metadata);
    let arrow = panics::caught(|| read_schema_from_metadata(&mut entries).ok()?).unwrap_or(None);
    let mut next_leaf = 0;
    let column = |field: &ParquetType| {
        let name = field.name();
        let leaf = next_leaf;
        next_leaf += leaf_count(field);
        let is_id = Field::named(name).map_or(index == Some(name), |field| field == Field::Id);
        let in_arrow = arrow.as_ref().and_then(|schema| schema.get(name));
        let is_duration =
            in_arrow.is_some_and(|one| matches!(one.dtype, ArrowDataType::Duration(_)));
        let why_unusable = cells::why_unusable(field, is_duration, is_id);
        let content =
            why_unusable.map_or(Content::Stored(leaf), |why| Content::Unusable(why.into()));
        (name.to_owned(), content)
    };
    metadata.schema().fields().iter().map(column).collect()
}

fn leaf_count(field: &ParquetType) -> usize {
    match field {
        ParquetType::PrimitiveType(_) => 1,
        ParquetType::GroupType { fields, .. } => fields.iter().map(leaf_count).sum(),
    }
}

impl Source for ParquetTable {
    fn stream(&mut self, unused: &[usize]) -> Stream<'_> {
        let table = &*self;
        let header = Row::new(0, table.columns.iter().map(|(name, _)| name));
        let is_used = |place: usize| unused.binary_search(&place).is_err();
        let is_used: Vec<bool> = (0..table.columns.len()).map(is_used).collect();
        let size = 1 + BATCH_CELLS / is_used.len().saturating_sub(unused.len()).max(1);
        let batches = table.groups.iter().flat_map(move |group| {
            let end = group.num_rows();
            let batch = move |start: usize| (group, start..end.min(start + size));
            (0..end).step_by(size).map(batch)
        });
        let mut rows_done = 0;
        let rows = batches.flat_map(move |(group, range)| {
            let filler = |(place, &is_used): (usize, &bool)| match is_used {
                true => table.filler(place, group, range.clone()),
                false => Box::new(|row: &mut Row, _| row.push("", Kind::Text)),
            };
            let fillers: Vec<Filler> = is_used.iter().enumerate().map(filler).collect();
            let first_line = rows_done + 1;
            rows_done += range.len();
            (0..range.len()).map(move |offset| {
                let mut row = Row::empty(first_line + offset);
                fillers.iter().for_each(|fill| fill(&mut row, offset));
                row
            })
        });
        Box::new(once(header).chain(rows).map(Ok))
    }
}

impl ParquetTable {
    /// A column that cannot be decoded is a fault only if a job needs it, so its cells carry the cause.
    fn filler(&self, place: usize, group: &RowGroupMetadata, rows: Range<usize>) -> Filler {
        let (name, content) = &self.columns[place];
        let cause = match *content {
            Content::Counted { start, step } => {
                return Box::new(move |row, _| {
                    row.push_number(start + step * (row.line as i128 - 1))
                });
            }
            Content::Unusable(ref cause) => cause.clone(),
            Content::Stored(leaf) => {
                // The decoders panic on some damage.
                let decoded = panics::caught(|| cells::decode(&self.bytes, group, leaf, rows));
                match decoded.and_then(|filler| filler.map_err(|cause| cause.to_string())) {
                    Ok(filler) => return filler,
                    Err(cause) => format!("it is damaged or unreadable: {}", excerpt(&cause)),
                }
            }
        };
        let cause = format!("cannot come from the column `{}`: {cause}", excerpt(name));
        Box::new(move |row, _| row.push(&cause, Kind::Unusable))
    }
}
