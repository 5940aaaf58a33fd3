//! One block of RPQ text: its count, if it has one, and its rows of jobs.

use schedlab::MAX_JOBS;

use super::arcs::Arcs;
use crate::input::Loaded;
use crate::input::columns::Columns;
use crate::input::draft::Draft;
use crate::input::fault::Fault;
use crate::input::field::Field;
use crate::input::grid::Rows;
use crate::input::layouts::parts::marked::Marked;
use crate::input::layouts::parts::summary::Summaries;
use crate::input::layouts::parts::{answers, count_mismatch};
use crate::input::reading::Reading;
use crate::input::row::Row;
use schedlab_base::escape::excerpt;

/// The rows of the file, and what their cells hold if a header or `--columns` says so.
pub(crate) struct Text<'a> {
    pub rows: Rows<'a>,
    pub named: Option<Columns>,
}

/// How a block begins.
pub(crate) struct Start {
    pub first: Row,
    pub count: Option<usize>,
    pub width: usize,
    pub is_labelled: bool,
}

impl Text<'_> {
    /// A row of numbers, even if one of them is spoilt.
    pub(crate) fn is_data(&self, row: &Row) -> bool {
        let is_named_job = |columns: &Columns| {
            row.width() >= columns.len() && columns.numeric().any(|place| row.is_numeric(place))
        };
        row.is_mostly_numbers()
            || row.is_numeric(0) && row.width() <= 3
            || self.named.as_ref().is_some_and(is_named_job)
    }

    pub(crate) fn is_job_ahead(&mut self, distance: usize) -> Result<bool, Fault> {
        let row = self.rows.peek(distance)?.cloned();
        Ok(row.is_some_and(|row| row.width() > 1 && self.is_data(&row)))
    }

    /// Decides whether the block's `first` row is its count, as `n` or `n 3`, or its first job.
    pub(crate) fn start(&mut self, first: Row, is_labelled: bool) -> Result<Start, Fault> {
        let next_width = self.rows.peek(0)?.map_or(0, Row::width);
        let second: Option<usize> = first.cell(1).parse().ok();
        let is_like_shop = second.is_some_and(|second| second > 1 && second == next_width / 2)
            && next_width.is_multiple_of(2);
        let count = first.count().filter(|_| {
            first.width() == 1
                || is_like_shop
                || second == Some(next_width)
                || second == Some(3) && next_width != 2
        });
        if count.is_some_and(|count| count > MAX_JOBS as u64)
            || first.width() == 1 && count.is_none()
        {
            let cause = format!(
                "`{}` is not a number of jobs from 1 to the limit of {MAX_JOBS}",
                excerpt(first.cell(0))
            );
            return Err(Fault::at(first.line, cause));
        }
        let width = match count {
            Some(_) => second.filter(|_| !is_like_shop).unwrap_or(next_width),
            None => first.width(),
        };
        Ok(Start {
            first,
            count: count.map(|count| count as usize),
            width,
            is_labelled,
        })
    }

    /// The block's jobs. `arcs` is shown each of its rows.
    pub(crate) fn read_block(
        &mut self,
        start: &Start,
        name: String,
        arcs: &mut Arcs,
        reading: &mut Reading<'_>,
    ) -> Result<Loaded, Fault> {
        let line = start.first.line;
        match start.count {
            Some(0) if !self.is_job_ahead(0)? => return Err(Fault::at(line, "there are no jobs")),
            Some(count) if !self.is_job_ahead(0)? => return Err(count_mismatch(line, count, 0)),
            Some(count) if start.width == 2 && start.first.width() == 2 => reading.note(format!(
                "{} {line} is read as a count of {count} jobs, not as a job",
                reading.about.line_word
            )),
            _ => {}
        }
        let columns = self.columns(start)?;
        let mut draft = Draft::new(&columns);
        let mut marked = Marked::default();
        let mut summaries = Summaries::default();
        let may_have_summary = start.count.is_none() && columns.has(Field::Id);
        let mut next = match start.count {
            Some(_) => self.next_job(start, &draft)?,
            None => Some(start.first.clone()),
        };
        while let Some(row) = next {
            let line_word = &reading.about.line_word;
            let is_skipped = row.is_comment() && !marked.admits(&row, &columns, reading)
                || may_have_summary && summaries.is_summary(&row, &draft, line_word, reading)?;
            if !is_skipped {
                check_width(&row, &columns)?;
                arcs.add(&row);
                draft.push(&row, reading)?;
            }
            next = self.next_job(start, &draft)?;
        }
        marked.settle(draft.len(), reading)?;
        if let Some(count) = start.count.filter(|&count| count != draft.len()) {
            return Err(count_mismatch(line, count, draft.len()));
        }
        let mut loaded = draft.finish(name, reading)?;
        loaded.read_as = Some(columns.symbols());
        Ok(loaded)
    }

    fn columns(&self, start: &Start) -> Result<Columns, Fault> {
        let usual = [Field::Release, Field::Processing, Field::Tail];
        match (&self.named, usual.get(..start.width.max(2))) {
            (Some(named), _) => Ok(named.clone()),
            (None, Some(fields)) => Ok(Columns::new(fields.iter().copied())),
            (None, None) => Err(Fault::at(
                start.first.line,
                format!(
                    "there are {} columns and no names for them; add a header, or name them with \
                     --columns such as id,r,p,d",
                    start.width
                ),
            )),
        }
    }

    /// The next row if it belongs to the block, be it a good job or not.
    fn next_job(&mut self, start: &Start, draft: &Draft<'_>) -> Result<Option<Row>, Fault> {
        let width = draft.columns.len();
        let Some(row) = self.rows.peek(0)? else {
            return Ok(None);
        };
        if row.width() == width
            && (0..width).any(|place| row.is_numeric(place))
            && (!answers::is_labelled_answer(row) || draft.columns.has(Field::Id))
        {
            return self.rows.next();
        }
        let row = row.clone();
        let belongs = match start.count {
            Some(count) if draft.len() >= count => false,
            Some(_) => self.is_data(&row) && (row.width() > 1 || self.is_job_ahead(1)?),
            // With no count to notice a lost job, only what is plainly a label or an answer ends the block.
            None if row.width() == 1 && row.numbers() == 1 => {
                row.has_trailing_blanks() || self.is_job_ahead(1)?
            }
            None => {
                let is_label = row.cell(row.width() - 1).ends_with(':')
                    || start.is_labelled && row.width() < width && !row.has_trailing_blanks();
                !is_label && !answers::is_announced_by(&row)
            }
        };
        if belongs { self.rows.next() } else { Ok(None) }
    }
}

fn check_width(row: &Row, columns: &Columns) -> Result<(), Fault> {
    if row.width() == columns.len() {
        return Ok(());
    }
    let cause = format!(
        "expected the {} values {}, found {}",
        columns.len(),
        columns.symbols(),
        row.width()
    );
    Err(Fault::at(row.line, cause))
}
