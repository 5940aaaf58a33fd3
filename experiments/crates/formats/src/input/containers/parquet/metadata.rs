//! What pandas and Arrow say about a table only in its metadata.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use parquet::file::metadata::FileMetaData;
use serde_json::Value;

pub(crate) enum Index {
    None,
    /// The name of the column that holds it.
    Stored(String),
    Range {
        name: String,
        start: i64,
        step: i64,
    },
}

fn entry<'a>(metadata: &'a FileMetaData, key: &str) -> Option<&'a str> {
    let mut entries = metadata.key_value_metadata()?.iter();
    entries.find(|entry| entry.key == key)?.value.as_deref()
}

/// An index of several levels is left as plain columns.
pub(crate) fn pandas_index(metadata: &FileMetaData, row_count: i64) -> Index {
    let pandas: Option<Value> =
        entry(metadata, "pandas").and_then(|text| serde_json::from_str(text).ok());
    let levels = pandas
        .as_ref()
        .and_then(|pandas| pandas["index_columns"].as_array());
    match levels.map(Vec::as_slice) {
        Some([Value::String(name)]) => Index::Stored(name.clone()),
        Some([range]) => range_index(range, row_count).unwrap_or(Index::None),
        _ => Index::None,
    }
}

fn range_index(range: &Value, row_count: i64) -> Option<Index> {
    let start = range["start"].as_i64()?;
    let step = range["step"].as_i64().filter(|&step| step != 0)?;
    let span = i128::from(range["stop"].as_i64()?) - i128::from(start);
    let length = (span + i128::from(step) - i128::from(step.signum())) / i128::from(step);
    // A tool that has dropped rows since may have kept the metadata. pandas then ignores it too.
    (length == i128::from(row_count)).then(|| Index::Range {
        name: range["name"].as_str().unwrap_or_default().to_owned(),
        start,
        step,
    })
}

/// The places of the columns of durations. Parquet has no such type and stores bare counts of, say,
/// nanoseconds, which must not be mixed with the other columns' unit.
pub(crate) fn durations(metadata: &FileMetaData) -> Vec<usize> {
    let schema = entry(metadata, "ARROW:schema").and_then(|text| STANDARD.decode(text).ok());
    schema
        .and_then(|bytes| duration_fields(&bytes))
        .unwrap_or_default()
}

/// Follows `Message.header`, `Schema.fields` and `Field.type_type` of Arrow's IPC format. Arrow's own
/// crates would take longer to build than all of this program.
fn duration_fields(message: &[u8]) -> Option<Vec<usize>> {
    const MESSAGE_HEADER: usize = 2;
    const SCHEMA_FIELDS: usize = 1;
    const FIELD_TYPE: usize = 2;
    const DURATION: u8 = 18;
    let prefix = if message.starts_with(&[0xff; 4]) {
        8
    } else {
        4
    };
    let buffer = FlatBuffer(message.get(prefix..)?);
    let schema = buffer.follow(buffer.member(buffer.follow(0)?, MESSAGE_HEADER)?)?;
    let fields = buffer.follow(buffer.member(schema, SCHEMA_FIELDS)?)?;
    let mut durations = Vec::new();
    for place in 0..u32::from_le_bytes(buffer.bytes(fields)?) as usize {
        let field = buffer.follow(fields + 4 + 4 * place)?;
        if buffer.bytes(buffer.member(field, FIELD_TYPE)?)? == [DURATION] {
            durations.push(place);
        }
    }
    Some(durations)
}

struct FlatBuffer<'a>(&'a [u8]);

impl FlatBuffer<'_> {
    fn bytes<const COUNT: usize>(&self, at: usize) -> Option<[u8; COUNT]> {
        self.0.get(at..)?.first_chunk().copied()
    }

    /// Where the offset stored `at` a place points.
    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(u32::from_le_bytes(self.bytes(at)?) as usize)
    }

    /// Where a table keeps its member of this number, as its list of offsets says.
    fn member(&self, table: usize, number: usize) -> Option<usize> {
        let offsets =
            table.checked_add_signed(-(i32::from_le_bytes(self.bytes(table)?) as isize))?;
        let length = usize::from(u16::from_le_bytes(self.bytes(offsets)?));
        let entry = 4 + 2 * number;
        let offset = usize::from(u16::from_le_bytes(self.bytes(offsets + entry)?));
        (entry < length && offset > 0).then_some(table + offset)
    }
}
