//! Finds the row that names a grid's columns.

use super::columns::are_complete;
use super::field::{Heading, time_unit};
use super::grid::MOST_COLUMNS;
use super::names::{Names, refuse_different_units};
use super::number::looks_numeric;
use super::{About, Columns, Fault, Field, Keys, Reading, Result, Row, Spacing, row};

pub(crate) struct Header {
    /// Joined with its second line, if it has one.
    pub row: Row,
    /// Its place in the grid's head.
    pub place: usize,
    /// The place of the first row below it.
    pub body: usize,
}

impl Header {
    pub(crate) fn find(head: &[Row], about: &About) -> Option<Self> {
        let place = match about.keys {
            Keys::None if is_numbered_frame(head) => 0,
            Keys::None => best_place(head, about.spacing)?.0,
            Keys::Top | Keys::Both => 0,
            Keys::Left => return None,
        };
        let row = head.get(place).filter(|row| row.width() <= MOST_COLUMNS)?;
        let below = head.get(place + 1).filter(|_| about.keys == Keys::None);
        let joined = below.and_then(|below| joined(row, below));
        Some(Self {
            place,
            body: place + 1 + usize::from(joined.is_some()),
            row: joined.unwrap_or_else(|| row.clone()),
        })
    }

    /// Whether a count of jobs stands just above it, or below it with at most a label between.
    pub(crate) fn has_count(&self, head: &[Row], about: &About) -> bool {
        let width = self.row.width();
        let is_count = |row: &Row| {
            let row = row.clone().with_bare_count();
            row.count().is_some()
                && (row.width() == 1 || width > 2 && row.cell(1).parse() == Ok(width))
        };
        // Among commas and the like, a short row below a plain header is a job that lacks a cell.
        let may_be_below = about.spacing == Spacing::Blanks || self.row.is_remark();
        let below = &head[self.body..];
        let has_label = below.first().is_some_and(|row| row.width() == 1);
        about.keys == Keys::None
            && (head[..self.place].last().is_some_and(is_count)
                || may_be_below && below.iter().take(1 + usize::from(has_label)).any(is_count))
    }

    /// What its columns hold, by their names or by `--columns`.
    pub(crate) fn columns(&self, head: &[Row], reading: &mut Reading<'_>) -> Result<Columns> {
        let at_header = |cause| Fault::at(self.row.line, cause);
        let (body, keys) = (&head[self.body..], reading.about.keys);
        let is_job = |row: &&Row| row.width() > 1 && !row.is_comment();
        let mut names = Names::new(self.row.cells().collect(), body.iter().filter(is_job));
        let margin = match keys {
            Keys::None => row::margin(body).min(self.row.indent()),
            _ => 0,
        };
        // pandas writes an old index as `Unnamed: 0`, a name that nobody chose.
        let is_unnamed = matches!(names.names.get(margin), Some(&("" | "Unnamed: 0")));
        if is_unnamed {
            names.names[margin] = "";
        }
        names.index = (is_unnamed || keys == Keys::Both && self.row.width() > 0).then_some(margin);
        let leaves_index_out = |listed: &Columns| {
            let starts_with_value = listed.numeric().next() == Some(0);
            is_unnamed && starts_with_value && margin + 1 + listed.len() == self.row.width()
        };
        let is_unlisted = keys == Keys::Both || reading.listed.is_some_and(leaves_index_out);
        names.unlisted = margin + usize::from(is_unlisted);
        let listed = reading.listed.map(|listed| match keys {
            Keys::Both => self.beside_keys(listed),
            _ => self.beside_margin(listed, names.unlisted),
        });
        if keys != Keys::None && listed.as_ref().map_or(0, Columns::len) > self.row.len() {
            let count = self.row.len() - names.unlisted;
            let cause = format!("--columns names more than the {count} columns that there are");
            return Err(at_header(cause));
        }
        let columns = names.resolve(listed, &mut reading.notes);
        let columns = columns.map_err(at_header)?;
        let mut units = Vec::new();
        for (place, unit) in &reading.about.units {
            let is_time = columns.field(*place).is_some_and(Field::is_time);
            units.extend((is_time && reading.listed.is_none()).then_some(unit.as_str()));
        }
        refuse_different_units(&units, "column").map_err(at_header)?;
        Ok(columns)
    }

    /// `--columns` starts at the table's first column, unless it plainly skips the empty ones itself.
    fn beside_margin(&self, listed: &Columns, margin: usize) -> Columns {
        let shifted = listed.shifted(margin);
        let agreement = |columns: &Columns| {
            let agrees =
                |&place: &usize| Field::named(self.row.cell(place)) == columns.field(place);
            columns.numeric().filter(agrees).count()
        };
        let skips_margin = (0..margin).all(|place| listed.field(place).is_none());
        let fits_worse =
            shifted.len() > self.row.width() || agreement(&shifted) < agreement(listed);
        if skips_margin && fits_worse {
            listed.clone()
        } else {
            shifted
        }
    }

    /// `--columns` may leave the keys out, or list them first as ids, or last as Parquet stores them.
    fn beside_keys(&self, listed: &Columns) -> Columns {
        if listed.len() != self.row.len() {
            return listed.shifted(1);
        }
        let mut columns = listed.clone();
        if listed.field(0).is_some_and(|field| field != Field::Id)
            || listed.field(listed.len() - 1) == Some(Field::Id)
        {
            columns.fields.rotate_right(1);
        }
        columns
    }
}

/// The header's place and its number of known names: the best row above the first job.
pub(crate) fn best_place(head: &[Row], spacing: Spacing) -> Option<(usize, usize)> {
    let mut best = None;
    let mut best_merit = None;
    for (place, row) in head.iter().enumerate() {
        if is_job(row, if best.is_some() { 2 } else { 3 }) {
            break;
        }
        let Some(merit) = merit(row) else { continue };
        let heads = |below: &Row| below.width() == row.width() && below.numbers() > 0;
        let below = &head[place + 1..];
        let is_prose =
            spacing == Spacing::Blanks && row.width() > 2 * merit.known && !below.iter().any(heads);
        // Loose names also fit a title such as "Jobs and durations".
        let is_title = !merit.is_sure && !below.first().is_some_and(heads);
        if !is_prose && !is_title && Some(merit) >= best_merit {
            best = Some((place, merit.known));
            best_merit = Some(merit);
        }
    }
    best
}

pub(crate) fn is_job(row: &Row, least_numbers: usize) -> bool {
    row.numbers() >= least_numbers && row.is_mostly_numbers() && !row.is_comment()
}

/// How good a header a row would be, with the weightiest reason first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Merit {
    is_no_comment: bool,
    /// It has two exact names, or all that an instance needs.
    is_sure: bool,
    known: usize,
}

/// `None` if the row is no header. NumPy writes one as a comment.
pub(crate) fn merit(row: &Row) -> Option<Merit> {
    if !(2..=MOST_COLUMNS).contains(&row.width()) {
        return None;
    }
    let headings: Vec<Heading> = row.cells().filter_map(Heading::of).collect();
    let fields: Vec<Field> = headings.iter().map(|heading| heading.field).collect();
    let has_length = fields.contains(&Field::Processing);
    let exact = headings.iter().filter(|heading| heading.is_exact());
    let is_sure = exact.count() >= 2 || are_complete(&fields);
    let is_header = if row.is_remark() {
        fields.len() == row.width() && has_length
    } else {
        row.numbers() < fields.len() && (is_sure || has_length)
    };
    (is_header && fields.len() >= 2).then_some(Merit {
        is_no_comment: !row.is_remark(),
        is_sure,
        known: fields.len(),
    })
}

/// The unit that a cell such as `min` or `[h]` gives. It is empty for a cell that is, or holds a dash.
pub(crate) fn unit_in(cell: &str) -> Option<&str> {
    let unit = cell.trim_matches(['(', ')', '[', ']']);
    // Alone, `d` is the due date, and `Min` or `Day` a label.
    let is_bare_unit = unit != "d" && unit == unit.to_lowercase() && time_unit(unit).is_some();
    let is_unit = cell.starts_with(['(', '[']) || is_bare_unit;
    match unit {
        "" | "-" => Some(""),
        _ => (is_unit && !looks_numeric(unit)).then_some(unit),
    }
}

/// The header with its second line, if the row `below` has units or the rest of its names.
fn joined(header: &Row, below: &Row) -> Option<Row> {
    let mut names = Vec::new();
    let mut goes_on = below.cells().all(|cell| unit_in(cell).is_some());
    for place in 0..header.width().max(below.width()) {
        let (top, rest) = (header.cell(place), below.cell(place));
        let name = match unit_in(rest) {
            Some("") => top.to_owned(),
            Some(unit) => format!("{top} ({unit})"),
            None if rest.contains(char::is_numeric) || below.is_comment() => return None,
            None => format!("{top} {rest}"),
        };
        if !rest.is_empty() && Field::named(top).is_some_and(|field| field != Field::Id) {
            Field::named(&name)?;
            goes_on = true;
        }
        names.push(name);
    }
    goes_on.then(|| Row::new(header.line, names))
}

/// pandas writes `,0,1,2` above a frame that has an index and no names.
fn is_numbered_frame(head: &[Row]) -> bool {
    let [top, next, ..] = head else { return false };
    let is_numbered = (1..top.width().max(3)).all(|place| top.cell(place).parse() == Ok(place - 1));
    is_numbered && top.indent() == 1 && next.indent() == 0 && Field::named(next.cell(0)).is_none()
}
