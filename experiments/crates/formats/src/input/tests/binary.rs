//! What only workbooks and Parquet files can hold.

use rust_xlsxwriter::Formula;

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

/// A file under `tests/written`, which pyarrow, pandas, DuckDB, xlwt or odfpy wrote.
fn written(name: &str) -> Vec<u8> {
    std::fs::read(format!(
        "{}/tests/written/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

#[test]
fn hidden_and_struck_rows_are_read_with_a_warning() {
    let mut workbook = with_formulas(["1", "2", "3"]);
    let sheet = workbook.worksheet_from_index(0).unwrap();
    let struck = Format::new().set_font_strikethrough();
    sheet
        .set_row_hidden(2)
        .unwrap()
        .write_with_format(3, 1, 1, &struck)
        .unwrap();
    let notes = only(workbook.save_to_buffer().unwrap(), &[]).notes;
    assert!(
        notes.len() == 2
            && notes[0].contains("row 3 is hidden")
            && notes[1].contains("row 4 is struck out"),
        "{notes:?}"
    );
}

#[test]
fn older_and_open_workbooks_are_read() {
    let xls = only(written("jobs.xls"), &[]);
    let ods = only(written("filtered.ods"), &[]);
    assert_eq!(
        (triples(&xls)[2], &ids(&xls)[2]),
        ((4, 7, 13), &"cam".to_owned())
    );
    assert_eq!(ods.instance, xls.instance);
    assert!(xls.notes.is_empty() && ods.notes[0].contains("filtered out"));
}

#[test]
fn every_parquet_number_is_exact() {
    for (file, expected) in [
        ("brotli", "14 19 13 16 25"),
        ("categorical", "14 19 13 16 25"),
        ("duckdb", "14 19 13 16 25"),
        ("repeated-name", "14 19 13 16 25"),
        ("unused-map", "14 19 13 16 25"),
        ("decimal256", "14.05 -0.5 13 16.25 25"),
        ("decimal-delta", "14.05 -0.5 13 16.25 25"),
        ("float16-split", "14.1 19 13 16.5 25"),
        ("float32", "14.1 19 13 16.5 25"),
        ("unsigned", &["4294967295"; 5].join(" ")),
    ] {
        let loaded = only(written(&format!("{file}.parquet")), &[]);
        let due = |job: &schedlab::Job| loaded.units.time(job.due).to_string();
        let dues: Vec<String> = loaded.instance.jobs().iter().map(due).collect();
        assert_eq!(dues.join(" "), expected, "{file}");
    }
    assert_eq!(
        ids(&only(written("pandas-range.parquet"), &[])),
        ["4", "2", "0"]
    );
}

#[test]
fn an_unreadable_parquet_column_is_named_if_it_is_needed() {
    for (file, cause) in [
        ("date", "column `d`: it holds dates"),
        (
            "duration",
            "column `d`: it holds dates, clock times or durations",
        ),
        ("record", "column `d`: it holds lists or records"),
        ("null", "row 2: the due date d is empty"),
    ] {
        let message = refusal(written(&format!("{file}.parquet")), &[]);
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_flipped_bit_in_a_checked_page_is_noticed_and_none_causes_a_panic() {
    let whole = written("checksums.parquet");
    let dues = [14_i64, 19].map(i64::to_le_bytes).concat();
    let page = whole
        .windows(dues.len())
        .position(|bytes| bytes == dues)
        .unwrap();
    for place in 0..whole.len() {
        let mut bytes = whole.clone();
        bytes[place] ^= 1 << (place % 8);
        let outcome = read_with(bytes, &[]);
        if (page..page + dues.len()).contains(&place) {
            assert!(outcome.unwrap_err().cause.contains("checksum"));
        }
    }
}

#[test]
fn a_range_index_comes_from_the_metadata_while_that_fits_the_rows() {
    let with_stop = |stop: i64| {
        let pandas = format!(
            r#"{{"index_columns":[{{"kind":"range","name":null,"start":9,"stop":{stop},"step":-2}}]}}"#
        );
        let frame = polars::df!("p" => [1, 1], "d" => [1, 2]).unwrap();
        ids(&only(writers::parquet(frame, &pandas), &[]))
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
