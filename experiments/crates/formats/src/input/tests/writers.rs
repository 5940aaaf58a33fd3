//! Writes a table of cells in each container.

use std::sync::Arc;

use parquet::data_type::{ByteArrayType, DataType, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::Type;
use rust_xlsxwriter::Workbook;
use serde_json::json;

/// The first row and the first column hold names; all other cells hold whole numbers.
pub(crate) type Table = Vec<Vec<String>>;
pub(crate) type Writer = fn(&Table) -> Vec<u8>;

pub(crate) const WRITERS: [(&str, Writer); 13] = [
    ("commas", |table| text(table, ",")),
    ("semicolons", |table| text(table, ";")),
    ("tabs", |table| text(table, "\t")),
    ("blanks", |table| text(table, " ")),
    ("pandas CSV", |table| text(&without_corner(table), ",")),
    ("Markdown", markdown),
    ("JSON rows", |table| json!(table).to_string().into()),
    ("JSON records", json_records),
    ("JSON keyed", json_keyed),
    ("JSON split", json_split),
    ("xlsx", workbook),
    ("Parquet", |table| parquet_table(table, false)),
    ("pandas Parquet", |table| parquet_table(table, true)),
];

pub(crate) fn transposed(table: &Table) -> Table {
    let column = |place: usize| table.iter().map(|row| row[place].clone()).collect();
    (0..table[0].len()).map(column).collect()
}

fn without_corner(table: &Table) -> Table {
    let mut table = table.clone();
    table[0][0].clear();
    table
}

pub(crate) fn text(table: &[Vec<String>], separator: &str) -> Vec<u8> {
    let quoted = |cell: &String| match cell.contains(separator) {
        true => format!("\"{cell}\""),
        false => cell.clone(),
    };
    let line =
        |row: &Vec<String>| row.iter().map(quoted).collect::<Vec<_>>().join(separator) + "\n";
    table.iter().map(line).collect::<String>().into()
}

fn markdown(table: &Table) -> Vec<u8> {
    let mut lines: Vec<String> = table
        .iter()
        .map(|row| format!("| {} |", row.join(" | ")))
        .collect();
    lines.insert(1, format!("|{}", "--:|".repeat(table[0].len())));
    format!("# Jobs\n\n{}\n\nFrom the second week.\n", lines.join("\n")).into()
}

/// By hand, since a map would hide a repeated key.
fn object(keys: &[String], values: impl Iterator<Item = String>) -> String {
    let entries = keys
        .iter()
        .zip(values)
        .map(|(key, value)| format!("{}:{value}", json!(key)));
    format!("{{{}}}", entries.collect::<Vec<_>>().join(","))
}

fn json_records(table: &Table) -> Vec<u8> {
    let record = |row: &Vec<String>| {
        let cells = [json!(row[0]).to_string()]
            .into_iter()
            .chain(row[1..].iter().cloned());
        object(&table[0], cells) + "\n"
    };
    format!(
        "[{}]",
        table[1..].iter().map(record).collect::<Vec<_>>().join(",")
    )
    .into()
}

fn json_keyed(table: &Table) -> Vec<u8> {
    let inner = |row: &Vec<String>| object(&table[0][1..], row[1..].iter().cloned());
    object(&transposed(table)[0][1..], table[1..].iter().map(inner)).into()
}

fn json_split(table: &Table) -> Vec<u8> {
    let data: Vec<&[String]> = table[1..].iter().map(|row| &row[1..]).collect();
    let split = json!({"columns": table[0][1..], "index": transposed(table)[0][1..], "data": data});
    split.to_string().into()
}

/// `{"first cell": [the others], …}`.
pub(crate) fn json_lists(rows: &[Vec<String>]) -> Vec<u8> {
    let keys: Vec<String> = rows.iter().map(|row| row[0].clone()).collect();
    object(&keys, rows.iter().map(|row| json!(row[1..]).to_string())).into()
}

fn workbook(table: &Table) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in table.iter().zip(1..) {
        for (cell, column) in row.iter().zip(1..) {
            match cell.parse::<i32>() {
                Ok(number) => sheet.write(line, column, number),
                Err(_) => sheet.write(line, column, cell),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

pub(crate) type Group<'a, 'b> = SerializedRowGroupWriter<'a, &'b mut Vec<u8>>;

pub(crate) fn parquet_file(
    schema: Type,
    metadata: &[(&str, &str)],
    fill: impl FnOnce(&mut Group<'_, '_>),
) -> Vec<u8> {
    let entry = |&(key, value): &(&str, &str)| KeyValue::new(key.to_owned(), value.to_owned());
    let properties = WriterProperties::builder()
        .set_key_value_metadata(Some(metadata.iter().map(entry).collect()));
    let mut bytes = Vec::new();
    let mut writer =
        SerializedFileWriter::new(&mut bytes, Arc::new(schema), Arc::new(properties.build()))
            .unwrap();
    let mut group = writer.next_row_group().unwrap();
    fill(&mut group);
    group.close().unwrap();
    writer.close().unwrap();
    bytes
}

pub(crate) fn schema(columns: &str) -> Type {
    parse_message_type(&format!("message jobs {{ {columns} }}")).unwrap()
}

/// `levels` is 0 for each null of an optional column, and 1 for each value.
pub(crate) fn put<T: DataType>(group: &mut Group<'_, '_>, values: &[T::T], levels: Option<&[i16]>) {
    let mut column = group.next_column().unwrap().unwrap();
    column
        .typed::<T>()
        .write_batch(values, levels, None)
        .unwrap();
    column.close().unwrap();
}

/// pandas stores its index last.
fn parquet_table(table: &Table, has_index: bool) -> Vec<u8> {
    use parquet::basic::{Repetition, Type as Physical};
    let mut columns = transposed(table);
    let mut names_place = 0;
    if has_index {
        columns[0][0] = "__index_level_0__".to_owned();
        columns.rotate_left(1);
        names_place = columns.len() - 1;
    }
    let field = |(place, column): (usize, &Vec<String>)| {
        let kind = if place == names_place {
            Physical::BYTE_ARRAY
        } else {
            Physical::INT64
        };
        let builder = Type::primitive_type_builder(&column[0], kind);
        Arc::new(
            builder
                .with_repetition(Repetition::REQUIRED)
                .build()
                .unwrap(),
        )
    };
    let fields = columns.iter().enumerate().map(field).collect();
    let schema = Type::group_type_builder("jobs")
        .with_fields(fields)
        .build()
        .unwrap();
    let pandas = [("pandas", r#"{"index_columns": ["__index_level_0__"]}"#)];
    parquet_file(schema, &pandas[..usize::from(has_index)], |group| {
        for (place, column) in columns.iter().enumerate() {
            let cells = column[1..].iter().map(String::as_str);
            if place == names_place {
                put::<ByteArrayType>(group, &cells.map(Into::into).collect::<Vec<_>>(), None);
            } else {
                put::<Int64Type>(
                    group,
                    &cells.map(|cell| cell.parse().unwrap()).collect::<Vec<_>>(),
                    None,
                );
            }
        }
    })
}
