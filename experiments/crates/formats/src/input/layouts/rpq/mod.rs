//! RPQ text: blocks of rows with no header, each perhaps with a label, a count and answers after it.
//! One header may name the columns of blocks that have counts.

mod arcs;
mod block;

use schedlab_base::escape::excerpt;

use self::arcs::Arcs;
use self::block::{Start, Text};
use super::layout::{Claim, Evidence, Layout};
use super::parts::{self, answers, label_text, marked};
use crate::input::grid::HEAD_ROWS;
use crate::input::header::{self, Header};
use crate::input::names::LIST_ADVICE;
use crate::input::{
    Cells, Fault, Field, Keys, LayoutName, Loaded, Reading, Result, Row, Rows, row,
};

pub(crate) const LAYOUT: Layout = Layout {
    name: LayoutName::Rpq,
    description: "blocks of rows without a header",
    claim,
    read,
};

fn claim(head: &[Row], reading: &Reading<'_>) -> Option<Claim> {
    if reading.about.keys != Keys::None {
        return None;
    }
    let Some(header) = Header::find(head, reading.about) else {
        return Some(Claim::by(Evidence::Possible));
    };
    let has_count = header.has_count(head, reading.about);
    has_count.then(|| Claim::by_names(header.row.cells()))
}

fn read(cells: &mut Cells<'_>, reading: &mut Reading<'_>) -> Result<Vec<Loaded>> {
    let margin = row::margin(&cells.head);
    let mut named = reading.listed.cloned();
    let mut header_rows = Vec::new();
    if let Some(header) = Header::find(&cells.head, reading.about) {
        let columns = named.insert(header.columns(&cells.head, reading)?);
        let first_used = columns.fields.iter().position(Option::is_some);
        columns.fields.drain(..margin.min(first_used.unwrap_or(0)));
        header_rows = cells.head[header.place..header.body].to_vec();
    }
    let with_ids = named.clone().filter(|one| one.field(0) == Some(Field::Id));
    let hash = reading.options.hash;
    let is_like_job =
        |row: &&Row| row.is_comment() && row.width() > 1 && row.cells().all(marked::is_number);
    if let Some(row) = cells.head.iter().find(is_like_job)
        && with_ids.is_none()
    {
        marked::note_skipped(row, reading);
    }
    let cleaned = move |row: Row| {
        if header_rows.iter().any(|one| one.cells().eq(row.cells())) {
            return None;
        }
        let row = row.unindented(margin);
        let is_marked_job = row.is_comment()
            && with_ids.as_ref().is_some_and(|columns| {
                row.width() == columns.len()
                    && columns.numeric().all(|place| row.is_numeric(place))
                    && marked::could_be_job(&row, columns, hash)
            });
        let row = row.cut_at_comment(is_marked_job.into()).with_bare_count();
        (!row.is_void()).then_some(row)
    };
    let rows = cells.stream(&[]);
    let rows = Rows::new(rows.filter_map(move |row| row.map(&cleaned).transpose()));
    let reader = Reader {
        text: Text { rows, named },
        label: None,
        is_in_answers: false,
        has_instance_count: false,
        last_start: None,
        instances: Vec::new(),
    };
    reader.read(reading)
}

struct Reader<'a> {
    text: Text<'a>,
    /// The latest line of text since the last block.
    label: Option<Row>,
    is_in_answers: bool,
    has_instance_count: bool,
    last_start: Option<Start>,
    instances: Vec<Loaded>,
}

impl Reader<'_> {
    fn read(mut self, reading: &mut Reading<'_>) -> Result<Vec<Loaded>> {
        let instance_count = self.instance_count()?;
        self.has_instance_count = instance_count.is_some();
        while let Some(row) = self.text.rows.next()? {
            if !self.instances.is_empty() && answers::is_labelled_answer(&row) {
                reading.note(answers::NOTE);
            } else if !self.text.is_data(&row) {
                self.drop_label(reading)?;
                self.label = Some(row);
                self.is_in_answers = false;
            } else if self.is_answer(&row)? {
                if self.label.as_ref().is_some_and(answers::is_announced_by) {
                    reading.note(answers::NOTE);
                } else if !self.is_in_answers {
                    reading.note_on(&row, "is skipped as an answer after the jobs");
                }
                self.is_in_answers = true;
            } else {
                self.read_block(row, reading)?;
            }
        }
        if self.instances.is_empty() {
            let cause = "there are no jobs: expected a header such as id,r,p,d, or rows of the numbers r p q";
            return Err(Fault::at(self.label.map_or(1, |row| row.line), cause));
        }
        self.drop_label(reading)?;
        if let Some(row) = instance_count {
            self.check_instance_count(&row, reading)?;
        }
        Ok(self.instances)
    }

    /// Takes the first row if it is a count above another count.
    fn instance_count(&mut self) -> Result<Option<Row>> {
        let is_count = |row: &Row| row.width() == 1 && row.count().is_some();
        if self.text.rows.peek(1)?.is_some_and(is_count) && self.text.is_job_ahead(2)? {
            self.text.rows.next_if(is_count)
        } else {
            Ok(None)
        }
    }

    fn check_instance_count(&self, row: &Row, reading: &mut Reading<'_>) -> Result {
        let found = self.instances.len();
        if row.count() != Some(found as u64) {
            let count = row.cell(0);
            let cause = format!("the count says {count} instances, but the file has {found}");
            return Err(Fault::at(row.line, cause));
        }
        // Such collections come from other fields, where the columns are seldom r p q.
        if self.text.named.is_none() {
            let cause = "this line counts the instances, and their columns have no names; say what they \
                         hold with --columns, such as r,p,d or p,w,d";
            return Err(Fault::at(row.line, cause));
        }
        reading.note_on(row, "is read as the number of instances");
        Ok(())
    }

    /// Whether the label is like that of the block before, as `data.2` is like `data.1`.
    fn is_label_in_series(&self) -> bool {
        let stem = |text: &str| text.replace(|character: char| !character.is_alphabetic(), "");
        let pair = self.label.as_ref().zip(self.instances.last());
        pair.is_some_and(|(label, last)| stem(&label_text(label)) == stem(&last.name))
    }

    /// For a line of text that no block follows.
    fn drop_label(&mut self, reading: &mut Reading<'_>) -> Result {
        let is_in_series = self.is_label_in_series();
        match self.label.take() {
            Some(row) if is_in_series => {
                let cause = format!("`{}` has no jobs", excerpt(&label_text(&row)));
                return Err(Fault::at(row.line, cause));
            }
            Some(row) if !self.is_in_answers => reading.skip(&row),
            _ => {}
        }
        Ok(())
    }

    /// A value or an order that belongs to the block before.
    fn is_answer(&mut self, row: &Row) -> Result<bool> {
        let Some(last) = self.instances.last().filter(|_| !self.is_label_in_series()) else {
            return Ok(false);
        };
        let job_count = last.instance.jobs().len();
        let is_order = |row: &Row| answers::is_order(row, job_count);
        let is_announced = self.label.as_ref().is_some_and(answers::is_announced_by);
        if row.width() > 1 {
            let is_expected = self.is_in_answers || self.label.is_some() || row.width() > 3;
            return Ok(is_expected && is_order(row) || is_announced && self.is_in_answers);
        }
        if !self.text.is_job_ahead(0)? {
            return Ok(true);
        }
        let next = self.text.rows.peek(0)?.cloned();
        let is_wide_job = |next: &Row| {
            let named = self.text.named.as_ref();
            named.is_some_and(|columns| columns.len() == next.width()) && !is_order(next)
        };
        let is_order_next = next.is_some_and(|next| {
            is_order(&next) || next.width() > 3 && (is_announced || !is_wide_job(&next))
        });
        Ok(is_order_next
            && (is_announced || row.count() != Some(1) && !self.text.is_job_ahead(1)?))
    }

    fn read_block(&mut self, first: Row, reading: &mut Reading<'_>) -> Result {
        let is_in_series = self.is_label_in_series();
        let follows_answers = std::mem::take(&mut self.is_in_answers);
        let label = self.label.take().filter(|_| !follows_answers);
        let start = self.text.start(first, label.is_some())?;
        let is_header = |row: &&Row| start.count.is_none() && row.width() == start.width;
        if let (Some(row), None) = (label.as_ref().filter(is_header), &self.text.named) {
            let names = excerpt(&row.cells().collect::<Vec<_>>().join(", "));
            let cause = match header::merit(row) {
                Some(_) => format!(
                    "the header `{names}` comes too late: it must be above all jobs, and within the limit of {HEAD_ROWS} rows"
                ),
                None => format!(
                    "`{names}` are no known column names; rename them, or say what each column holds with {LIST_ADVICE}"
                ),
            };
            return Err(Fault::at(row.line, cause));
        }
        let mut name = reading.about.name.clone();
        match &label {
            Some(row) if parts::is_name(row) => name = label_text(row),
            Some(row) => reading.skip(row),
            None => {}
        }
        let last = self.instances.last();
        let mut arcs = Arcs::among(last.map_or(0, |last| last.instance.jobs().len()));
        let loaded = self.text.read_block(&start, name, &mut arcs, reading);
        if let Some(last) = &self.last_start
            && !is_in_series
            && !self.has_instance_count
            && !reading.is_layout_chosen()
        {
            let are_arcs = label.as_ref().is_some_and(arcs::is_label) || arcs.is_plausible();
            if let Some(doubt) = unlike(last, &start, are_arcs) {
                let mut cause = format!("this block {doubt}; remove it");
                if loaded.is_ok() {
                    cause += ", or pass --layout rpq if it is another instance";
                }
                return Err(Fault::at(start.first.line, cause));
            }
        }
        let loaded = loaded?;
        let follows_list = self.instances.last().is_some_and(is_list_of_times);
        if follows_list && is_list_of_times(&loaded) && !reading.is_layout_chosen() {
            let cause = "this row looks like one time for each job; write its name on the same line, as in \
                         `p 5 2 4`, or pass --layout rpq if it is an instance of one job";
            return Err(Fault::at(start.first.line, cause));
        }
        self.instances.push(loaded);
        self.last_start = Some(start);
        Ok(())
    }
}

/// A single row under a label such as `Due dates`. With three jobs, it would pass for one job's r, p and q.
fn is_list_of_times(block: &Loaded) -> bool {
    block.instance.jobs().len() == 1 && Field::named(&block.name).is_some_and(Field::is_time)
}

/// How a block differs from the one before it, so that it may be something else than jobs.
fn unlike(last: &Start, next: &Start, are_arcs: bool) -> Option<&'static str> {
    if are_arcs {
        Some("looks like precedence arcs between the jobs above, which cannot be solved here")
    } else if next.is_labelled {
        None
    } else if next.width != last.width && next.width > 1 {
        Some("has other columns than the jobs above")
    } else if next.count.is_none() && last.count.is_some() {
        Some("has neither a label nor a count, unlike the jobs above")
    } else {
        None
    }
}
