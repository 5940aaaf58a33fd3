//! One block of RPQ text: its count, if it has one, and its rows of jobs.

use schedlab::MAX_JOBS;
use schedlab_base::escape::excerpt;

use super::arcs::Arcs;
use crate::input::layouts::parts::marked::Marked;
use crate::input::layouts::parts::{answers, count_mismatch};
use crate::input::{Body, Columns, Fault, Field, Loaded, Reading, Result, Row, Rows, Top};

const OTHER_LAYOUTS: &str = "; if each job is a column, add --layout columns; for a weighted tardiness file \
                             of the OR-Library, pass only --layout or-library --jobs N";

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

    pub(crate) fn is_job_ahead(&mut self, distance: usize) -> Result<bool> {
        let row = self.rows.peek(distance)?.cloned();
        Ok(row.is_some_and(|row| row.width() > 1 && self.is_data(&row)))
    }

    /// Decides whether the block's `first` row is its count, as `n` or `n 3`, or its first job.
    pub(crate) fn start(&mut self, first: Row, is_labelled: bool) -> Result<Start> {
        let next_width = self.rows.peek(0)?.map_or(0, Row::width);
        let second: Option<usize> = first.cell(1).parse().ok();
        let is_like_shop = second.is_some_and(|second| second > 1 && second == next_width / 2)
            && next_width.is_multiple_of(2);
        let count = first.count().filter(|_| {
            first.width() == 1
                || is_like_shop
                || second == Some(next_width)
                || second == Some(3) && next_width != 2
                || second == Some(1) && next_width > 2
        });
        let lacks_cells = next_width > 2 && self.named.as_ref().is_none_or(|named| named.len() > 2);
        if let Some(second) = second.filter(|_| lacks_cells && count != first.count()) {
            let count = format!("announces {second} values a job, but the rows have {next_width}");
            let cause = format!("this line {count}; or it is a job that lacks a value");
            return Err(Fault::at(first.line, cause));
        }
        if count.map_or(first.width() == 1, |count| count > MAX_JOBS as u64) {
            let text = excerpt(first.cell(0));
            let cause =
                format!("`{text}` is not a number of jobs from 1 to the limit of {MAX_JOBS}");
            return Err(Fault::at(first.line, cause));
        }
        let announced = second.filter(|&second| second != 1 && !is_like_shop);
        let width = count.map_or(first.width(), |_| announced.unwrap_or(next_width));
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
    ) -> Result<Loaded> {
        let line = start.first.line;
        match start.count {
            Some(0) if !self.is_job_ahead(0)? => return Err(Fault::at(line, "there are no jobs")),
            Some(count) if !self.is_job_ahead(0)? => return Err(count_mismatch(line, count, 0)),
            Some(count) if start.width == 2 && start.first.width() == 2 => {
                let reading_of_it = format!("is read as a count of {count} jobs, not as a job");
                reading.note_on(&start.first, &reading_of_it);
            }
            _ => {}
        }
        let columns = self.columns(start)?;
        let top = start.count.map_or(Top::Nothing, |_| Top::Count);
        let mut body = Body::new(&columns, top, &reading.about.line_word);
        body.check_width = check_width;
        let mut marked = Marked::default();
        let mut next = match start.count {
            Some(_) => self.next_job(start, &body)?,
            None => Some(start.first.clone()),
        };
        while let Some(row) = next {
            if !row.is_comment() || marked.admits(&row, &columns, reading) {
                arcs.add(&row);
                body.push(row, reading)?;
            }
            next = self.next_job(start, &body)?;
        }
        let found = body.len();
        let mut loaded = body.finish(&name, reading)?;
        marked.settle(found, reading)?;
        if let Some(count) = start.count.filter(|&count| count != found) {
            return Err(count_mismatch(line, count, found));
        }
        loaded.are_columns_assumed = self.named.is_none();
        Ok(loaded)
    }

    fn columns(&self, start: &Start) -> Result<Columns> {
        let usual = [Field::Release, Field::Processing, Field::Tail];
        let (width, usual) = (start.width, usual.get(..start.width.max(2)));
        let usual = usual.map(|fields| Columns::new(fields.to_vec()));
        self.named.clone().or(usual).ok_or_else(|| {
            let example = if width == 4 { " such as id,r,p,d" } else { "" };
            let cause = format!("there are {width} columns and no names for them; add a header, or name them with --columns");
            Fault::at(start.first.line, cause + example + OTHER_LAYOUTS)
        })
    }

    /// The next row if it belongs to the block, be it a good job or not.
    fn next_job(&mut self, start: &Start, body: &Body<'_>) -> Result<Option<Row>> {
        let width = body.columns.len();
        let Some(row) = self.rows.peek(0)? else {
            return Ok(None);
        };
        if row.width() == width
            && (0..width).any(|place| row.is_numeric(place))
            && (!answers::is_labelled_answer(row) || body.columns.has(Field::Id))
        {
            return self.rows.next();
        }
        let row = row.clone();
        let belongs = match start.count {
            Some(count) if body.len() >= count => false,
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

fn check_width(row: &Row, columns: &Columns, _: &mut Reading<'_>) -> Result {
    let (found, width) = (row.width(), columns.len());
    if found == width {
        return Ok(());
    }
    let advice = if found > width + 1 { OTHER_LAYOUTS } else { "" };
    let symbols = columns.symbols();
    let cause = format!("expected the {width} values {symbols}, found {found}{advice}");
    Err(Fault::at(row.line, cause))
}
