//! What only workbooks and Parquet files can hold.

use std::io::{Cursor, Write};

use parquet::data_type::{
    ByteArray, ByteArrayType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
};
use rust_xlsxwriter::Formula;

use super::writers::{Group, parquet_file, put, schema};
use super::*;

/// Three jobs whose due dates are formulas with these stored results.
fn with_formulas(results: [&str; 3]) -> Workbook {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["r", "p", "d"]).unwrap();
    for (result, row) in results.into_iter().zip(1..) {
        sheet.write_row(row, 0, [0, 1]).unwrap();
        sheet
            .write(row, 2, Formula::new("=A2+B2").set_result(result))
            .unwrap();
    }
    workbook
}

#[test]
fn formulas_are_read_only_if_they_were_computed() {
    let mut placeholders = with_formulas(["", "", ""]);
    let bytes = placeholders.save_to_buffer().unwrap();
    assert!(
        refusal(&bytes, &[])
            .contains("row 2: the due date d is a formula whose result was never computed")
    );
    assert_eq!(
        triples(&only(&bytes, &[("columns", "d,p")])),
        [(0, 1, 0); 3]
    );
    let given = only(
        with_formulas(["4", "0", "7"]).save_to_buffer().unwrap(),
        &[],
    );
    assert_eq!(triples(&given), [(0, 1, 4), (0, 1, 0), (0, 1, 7)]);
    assert!(given.notes[0].contains("stored result 0"));
}

#[test]
fn a_hidden_sheet_is_told() {
    let mut workbook = with_formulas(["1", "2", "3"]);
    let hidden = workbook
        .add_worksheet()
        .set_name("Old")
        .unwrap()
        .set_hidden(true);
    hidden.write_row(0, 0, ["r", "p", "d"]).unwrap();
    hidden.write_row(1, 0, [1, 2, 3]).unwrap();
    let bytes = workbook.save_to_buffer().unwrap();
    let (instances, warnings) = read_with(&bytes, &[]).unwrap();
    assert_eq!(instances[1].name, "Old");
    assert!(
        warnings.len() == 1 && warnings[0].contains("`Old` is hidden"),
        "{warnings:?}"
    );
    assert_eq!(only(&bytes, &[("sheet", "Sheet1")]).notes, [""; 0]);
}

#[test]
fn an_open_document_is_named() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("content.xml", zip::write::SimpleFileOptions::default())
        .unwrap();
    archive.write_all(b"<office:document-content/>").unwrap();
    assert!(refusal(archive.finish().unwrap().into_inner(), &[]).contains(".ods"));
}

/// Two jobs of length 1, and a second column of this `kind`.
fn parquet_with(
    kind: &str,
    metadata: &[(&str, &str)],
    fill: impl FnOnce(&mut Group<'_, '_>),
) -> Vec<u8> {
    parquet_file(
        schema(&format!("required int64 p; {kind};")),
        metadata,
        |group| {
            put::<Int64Type>(group, &[1, 1], None);
            fill(group);
        },
    )
}

#[test]
fn every_parquet_number_is_exact() {
    let dues = |bytes: Vec<u8>| {
        let loaded = only(bytes, &[]);
        let jobs = loaded.instance.jobs().iter();
        jobs.map(|job| loaded.units.time(job.due).to_string())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let wholes = |kind| {
        parquet_with(kind, &[], |group| {
            put::<Int32Type>(group, &[-1, 1250], None)
        })
    };
    assert_eq!(dues(wholes("required int32 d")), "-1 1250");
    assert_eq!(
        dues(wholes("required int32 d (UINT_32)")),
        "4294967295 1250"
    );
    assert_eq!(
        dues(wholes("required int32 d (DECIMAL(9,3))")),
        "-0.001 1.25"
    );
    assert!(refusal(wholes("required int32 d (DATE)"), &[]).contains("column `d`: it holds dates"));
    let pairs = |kind| {
        let values =
            [[0xff, 0xc0], [0x66, 0x2e]].map(|bytes| ByteArray::from(bytes.to_vec()).into());
        parquet_with(kind, &[], |group| {
            put::<FixedLenByteArrayType>(group, &values, None)
        })
    };
    assert_eq!(
        dues(pairs("required fixed_len_byte_array(2) d (DECIMAL(4,1))")),
        "-6.4 2615.8"
    );
    assert_eq!(
        dues(pairs("required fixed_len_byte_array(2) d (FLOAT16)")),
        "-2.498 0.1"
    );
    let floats = |group: &mut Group<'_, '_>| put::<FloatType>(group, &[0.1, 1.125], None);
    assert_eq!(
        dues(parquet_with("required float d", &[], floats)),
        "0.1 1.125"
    );
    let texts =
        |group: &mut Group<'_, '_>| put::<ByteArrayType>(group, &["7".into(), "2,5".into()], None);
    assert_eq!(
        dues(parquet_with("required binary d (STRING)", &[], texts)),
        "7 2.5"
    );
    let with_null = |group: &mut Group<'_, '_>| put::<Int64Type>(group, &[5], Some(&[0, 1]));
    assert_eq!(
        refusal(parquet_with("optional int64 d", &[], with_null), &[]),
        "row 1: the due date d is empty"
    );
}

#[test]
fn an_unreadable_parquet_column_is_named_if_it_is_needed() {
    let nested = |name: &str| {
        let columns = format!(
            "required int64 p; required int64 w; required group {name} {{ required int64 x; }}"
        );
        parquet_file(schema(&columns), &[], |group| {
            (0..3).for_each(|_| put::<Int64Type>(group, &[1], None))
        })
    };
    assert!(
        refusal(nested("deadline"), &[]).contains("column `deadline`: it holds lists or records")
    );
    assert_eq!(triples(&only(nested("extra"), &[])), [(0, 1, 0)]);
    // As pyarrow describes the columns p: int64 and d: duration[s].
    let arrow = [(
        "ARROW:schema",
        "/////6gAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAIAAABEAAAABAAA\
        ANT///8AAAESEAAAABgAAAAEAAAAAAAAAAEAAABkAAYACAAGAAYAAAAAAAAAEAAUAAgABgAHAAwAAAAQABAA\
        AAAAAAECEAAAABwAAAAEAAAAAAAAAAEAAABwAAAACAAMAAgABwAIAAAAAAAAAUAAAAA=",
    )];
    let durations = parquet_with("required int64 d", &arrow, |group| {
        put::<Int64Type>(group, &[1, 2], None)
    });
    assert!(
        refusal(durations, &[]).contains("column `d`: it holds dates, clock times or durations")
    );
}

#[test]
fn a_range_index_comes_from_the_metadata_while_that_fits_the_rows() {
    let with_stop = |stop: i64| {
        let pandas = format!(
            r#"{{"index_columns":[{{"kind":"range","name":null,"start":9,"stop":{stop},"step":-2}}]}}"#
        );
        let dues = |group: &mut Group<'_, '_>| put::<Int64Type>(group, &[1, 2], None);
        ids(&only(
            parquet_with("required int64 d", &[("pandas", &pandas)], dues),
            &[],
        ))
    };
    assert_eq!(with_stop(6), ["9", "7"]);
    assert_eq!(with_stop(0), ["1", "2"]);
}

#[test]
fn long_tables_are_streamed_whole() {
    let job = |job: i64| {
        [
            format!("J{job}"),
            job.to_string(),
            "1".to_owned(),
            (-job).to_string(),
        ]
        .to_vec()
    };
    let header = ["id", "r", "p", "d"].map(str::to_owned).to_vec();
    let table: Vec<_> = [header].into_iter().chain((0..4200).map(job)).collect();
    let expected: Vec<_> = (0..4200).map(|job| (job, 1, -job)).collect();
    for (what, write) in writers::WRITERS {
        let loaded = only(write(&table), &[]);
        assert!(
            triples(&loaded) == expected && loaded.ids.get(4199) == "J4199",
            "{what}"
        );
    }
}
