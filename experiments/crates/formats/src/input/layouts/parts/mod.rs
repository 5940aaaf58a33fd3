//! What several layouts are built from.

pub(crate) mod answers;
pub(crate) mod keyed;
pub(crate) mod marked;
pub(crate) mod shop;

use crate::input::{Cells, Fault, Result, Row, Rows, row};

/// The rows of a grid without comments or a common margin.
pub(crate) fn bare_rows<'a>(cells: &'a mut Cells<'_>) -> Rows<'a> {
    let margin = row::margin(&cells.head);
    let rows = cells.stream(&[]).map(move |row| Ok(bare(row?, margin)));
    Rows::new(rows.filter(|row: &Result<Row>| !row.as_ref().is_ok_and(Row::is_void)))
}

/// The same for the head alone.
pub(crate) fn bare_head(head: &[Row]) -> Vec<Row> {
    let margin = row::margin(head);
    let rows = head.iter().map(|row| bare(row.clone(), margin));
    rows.filter(|row| !row.is_void()).collect()
}

fn bare(row: Row, margin: usize) -> Row {
    row.unindented(margin).cut_at_comment(0)
}

/// The text of a row that labels what follows it.
pub(crate) fn label_text(row: &Row) -> String {
    row.text().trim_end_matches(':').trim().to_owned()
}

/// Whether a row of text is short enough to be the name of an instance.
pub(crate) fn is_name(row: &Row) -> bool {
    row.width() <= 2 || row.cell(row.width() - 1).ends_with(':')
}

pub(crate) fn count_mismatch(line: usize, count: usize, found: usize) -> Fault {
    let rows = if found == 0 { "no" } else { &found.to_string() };
    let cause = format!("the count says {count} jobs, but {rows} rows follow");
    Fault::at(line, cause)
}
