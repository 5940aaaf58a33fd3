//! Rows such as `#7,0,3,5`, whose first cell may be an order number or the start of a comment.

use schedlab_base::escape::excerpt;

use crate::input::number::looks_numeric;
use crate::input::options::Hash;
use crate::input::{Columns, Fault, Field, Reading, Result, Row};

#[derive(Default)]
pub(crate) struct Marked {
    first: Option<Row>,
    count: usize,
}

impl Marked {
    /// Whether a row that starts like a comment is to be read as a job for now.
    pub(crate) fn admits(
        &mut self,
        row: &Row,
        columns: &Columns,
        reading: &mut Reading<'_>,
    ) -> bool {
        if !could_be_job(row, columns, reading.options.hash) {
            if columns.numeric().all(|place| is_number(row.cell(place))) {
                note_skipped(row, reading);
            }
            return false;
        }
        self.first.get_or_insert_with(|| row.clone());
        self.count += 1;
        true
    }

    /// They are jobs if all jobs are marked so, or if `--hash` says it.
    pub(crate) fn settle(self, job_count: usize, reading: &Reading<'_>) -> Result {
        match self.first {
            Some(row) if self.count < job_count && reading.options.hash.is_none() => {
                let doubt = "may be an id or a job commented out; settle it with --hash comment or --hash id";
                let cause = format!("`{}` {doubt}", excerpt(row.cell(0)));
                Err(Fault::at(row.line, cause))
            }
            _ => Ok(()),
        }
    }
}

/// `####` is what a column too narrow for its number shows.
pub(crate) fn could_be_job(row: &Row, columns: &Columns, hash: Option<Hash>) -> bool {
    let first = row.cell(0);
    let is_id = matches!(columns.field(0), None | Some(Field::Id))
        && hash.map_or(first.get(1..2) != Some(" "), |hash| hash == Hash::Id);
    let is_hidden_number = first.len() > 2 && first.bytes().all(|byte| byte == b'#');
    (is_id || is_hidden_number) && columns.numeric().any(|place| row.is_numeric(place))
}

/// Whether the cell is a number, perhaps behind the mark of a comment.
pub(crate) fn is_number(cell: &str) -> bool {
    looks_numeric(cell.trim_start_matches(['#', '%', '/', ' ']))
}

pub(crate) fn note_skipped(row: &Row, reading: &mut Reading<'_>) {
    if reading.options.hash.is_none() {
        reading.note_on(row, "is skipped as a job commented out");
    }
}
