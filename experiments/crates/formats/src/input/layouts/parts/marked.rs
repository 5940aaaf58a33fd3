//! Rows such as `#7,0,3,5`, whose first cell may be an order number or the start of a comment.

use crate::input::columns::Columns;
use crate::input::fault::Fault;
use crate::input::field::Field;
use crate::input::number::looks_numeric;
use crate::input::options::Hash;
use crate::input::reading::Reading;
use crate::input::row::Row;
use schedlab_base::escape::excerpt;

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
            let is_number = |place| {
                let unmarked = row.cell(place).trim_start_matches(['#', '/', ' ']);
                row.is_numeric(place) || looks_numeric(unmarked)
            };
            let is_complete = columns.numeric().all(is_number);
            if is_complete && reading.options.hash.is_none() {
                let word = &reading.about.line_word;
                reading.note(format!(
                    "{word} {} is skipped as a job commented out",
                    row.line
                ));
            }
            return false;
        }
        self.first.get_or_insert_with(|| row.clone());
        self.count += 1;
        true
    }

    /// They are jobs if all jobs are marked so, or if `--hash` says it.
    pub(crate) fn settle(self, job_count: usize, reading: &Reading<'_>) -> Result<(), Fault> {
        match self.first {
            Some(row) if self.count < job_count && reading.options.hash.is_none() => {
                let cause = format!(
                    "`{}` may be an id or a job commented out; settle it with --hash id or --hash comment",
                    excerpt(row.cell(0))
                );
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
        && hash.map_or(!first.starts_with("# "), |hash| hash == Hash::Id);
    let is_hidden_number = first.len() > 2 && first.bytes().all(|byte| byte == b'#');
    (is_id || is_hidden_number) && columns.numeric().any(|place| row.is_numeric(place))
}
