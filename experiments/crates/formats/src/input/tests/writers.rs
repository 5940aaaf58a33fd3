//! Writes a table of cells in each container.

use polars::prelude::{Column, DataFrame, KeyValueMetadata, ParquetWriter};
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

pub(crate) fn parquet(mut frame: DataFrame, pandas: &str) -> Vec<u8> {
    let metadata = KeyValueMetadata::from_static(vec![("pandas".to_owned(), pandas.to_owned())]);
    let mut bytes = Vec::new();
    let writer = ParquetWriter::new(&mut bytes).with_key_value_metadata(Some(metadata));
    writer
        .with_row_group_size(Some(1000))
        .finish(&mut frame)
        .unwrap();
    bytes
}

/// pandas stores its index last.
fn parquet_table(table: &Table, has_index: bool) -> Vec<u8> {
    let cells = transposed(table);
    let ids = if has_index {
        "__index_level_0__"
    } else {
        &cells[0][0]
    };
    let mut columns = vec![Column::new(ids.into(), &cells[0][1..])];
    for column in &cells[1..] {
        let numbers: Vec<i64> = column[1..]
            .iter()
            .map(|cell| cell.parse().unwrap())
            .collect();
        columns.push(Column::new(column[0].as_str().into(), numbers));
    }
    columns.rotate_left(has_index.into());
    match DataFrame::new_infer_height(columns) {
        Ok(frame) => parquet(frame, r#"{"index_columns": ["__index_level_0__"]}"#),
        // A frame cannot hold a name twice.
        Err(_) => text(table, ","),
    }
}
