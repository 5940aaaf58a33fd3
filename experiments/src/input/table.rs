//! One job a row, under a header.

use super::columns::{Columns, Field};
use super::jobs::Draft;
use super::number::looks_numeric;
use super::options::Hash;
use super::rows::{Row, Rows};
use super::{Fault, Loaded, Reading};
use crate::escape::excerpt;

const TOTAL_NAMES: [&str; 8] = ["total", "totals", "grand total", "sum", "suma", "razem", "summe", "gesamt"];

/// The columns that `--columns` has `listed`, or else those that the header names.
pub fn columns(header: &Row, listed: Option<Columns>, reading: &mut Reading<'_>) -> Result<Columns, Fault> {
    let names: Vec<&str> = header.cells().collect();
    let columns =
        listed.map_or_else(|| Columns::headed(&names), Ok).map_err(|cause| Fault::at(header.line, cause))?;
    let is_unused = |&(place, name): &(usize, &&str)| {
        !name.is_empty() && columns.0.get(place).is_none_or(Option::is_none)
    };
    for (_, name) in names.iter().enumerate().filter(is_unused) {
        let consequence = if columns.has(Field::Release) { "" } else { ", and every release is 0" };
        reading.warn(format!("the column `{}` is unused{consequence}", excerpt(name)));
    }
    if !columns.has(Field::Due) && !columns.has(Field::Tail) {
        reading.warn("there is no column of due dates, so every due date is 0");
    }
    Ok(columns)
}

pub fn read(
    mut rows: Rows<'_>,
    header: &Row,
    columns: &Columns,
    reading: &mut Reading<'_>,
) -> Result<Loaded, Fault> {
    let width = header.width().max(columns.0.len());
    let (mut draft, mut first_marked, mut marked_count) = (Draft::default(), None, 0);
    while let Some(row) = rows.next()? {
        if row.is_comment() {
            if !could_be_marked_job(&row, columns) || reading.options.hash == Some(Hash::Comment) {
                continue;
            }
            first_marked.get_or_insert_with(|| row.clone());
            marked_count += 1;
        }
        let row = row.cut_at_comment(width);
        if row.width() > width {
            let advice = "a decimal comma or a comma in an id needs quotes around its cell";
            let cause = format!("the row has {} cells, but the header has {width}; {advice}", row.width());
            return Err(Fault::at(row.line, cause));
        }
        if draft.len() > 0 && rows.peek(0)?.is_none() && is_total(&row, columns, &draft, reading) {
            break;
        }
        draft.push(&row, columns, reading)?;
    }
    if let Some(row) = first_marked.filter(|_| marked_count < draft.len() && reading.options.hash.is_none()) {
        let advice = "settle it with --hash id or --hash comment";
        let cause = format!("`{}` may be an id or a job commented out; {advice}", excerpt(row.cell(0)));
        return Err(Fault::at(row.line, cause));
    }
    if draft.len() == 0 {
        return Err(Fault::at(header.line, "there are no jobs below the header: the table is empty"));
    }
    draft.finish(reading.name.clone(), reading)
}

/// Whether the last row is a spreadsheet's line of totals: named so, and no complete job or with the sum of p.
fn is_total(row: &Row, columns: &Columns, above: &Draft, reading: &mut Reading<'_>) -> bool {
    let is_named = |cell: &str| TOTAL_NAMES.contains(&cell.to_lowercase().trim_end_matches(':'));
    if !row.cells().any(is_named) {
        return false;
    }
    let place = columns.0.iter().position(|&field| field == Some(Field::Processing)).unwrap_or_default();
    let length = row.cell(place).replace(',', ".").parse::<f64>();
    let is_sum = length.is_ok_and(|length| (length - above.total_processing()).abs() <= 1e-9 * length);
    let is_total = is_sum || !columns.numeric().all(|place| looks_numeric(row.cell(place)));
    let fate = if is_total { "is skipped as a total" } else { "is named like a total, but read as a job" };
    reading.warn(format!("{} {} {fate}", reading.line_word, row.line));
    is_total
}

/// Such as `#7,0,3,5`, whose first cell may be an order number, or a spreadsheet's `#N/A` in place of a time.
fn could_be_marked_job(row: &Row, columns: &Columns) -> bool {
    let first = row.cell(0);
    let is_error_value = first == "#N/A" || first.ends_with(['!', '?']) && !first.contains(' ');
    let is_id = matches!(columns.0[0], None | Some(Field::Id)) && !first.starts_with("# ");
    (is_id || is_error_value) && columns.numeric().all(|place| place == 0 || looks_numeric(row.cell(place)))
}

/// For formats that name their columns themselves and have no comments or blank rows.
pub fn read_records(
    header: &Row,
    records: impl Iterator<Item = Result<Row, Fault>>,
    reading: &mut Reading<'_>,
) -> Result<Vec<Loaded>, Fault> {
    let (columns, mut draft) = (columns(header, reading.listed_columns()?, reading)?, Draft::default());
    for record in records {
        draft.push(&record?, &columns, reading)?;
    }
    Ok(vec![draft.finish(reading.name.clone(), reading)?])
}
