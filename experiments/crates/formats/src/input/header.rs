//! Finds the row that names a grid's columns.

use super::columns::{Columns, Names, are_complete};
use super::fault::Fault;
use super::field::{Field, Heading};
use super::grid::{About, Keys, Spacing};
use super::number::looks_numeric;
use super::reading::Reading;
use super::row::{self, Row};

const UNITS: &str = "- ms s sec seconds min minutes h hours days weeks";
/// Excel's limit. A wider row lists jobs, not columns.
const WIDEST: usize = 16_384;

pub(crate) struct Header {
    /// With the units from the row below, if there is such a row.
    pub row: Row,
    /// Its place in the grid's head.
    pub place: usize,
    /// The place of the first row below it and its units.
    pub body: usize,
}

impl Header {
    pub(crate) fn find(head: &[Row], about: &About) -> Option<Self> {
        let place = match about.keys {
            Keys::None => best_place(head, about.spacing)?.0,
            Keys::Top | Keys::Both => 0,
            Keys::Left => return None,
        };
        let row = head.get(place).filter(|row| row.width() <= WIDEST)?;
        let below = head.get(place + 1).filter(|_| about.keys == Keys::None);
        let with_units = below.and_then(|below| with_units(row, below));
        Some(Self {
            place,
            body: place + 1 + usize::from(with_units.is_some()),
            row: with_units.unwrap_or_else(|| row.clone()),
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
    pub(crate) fn columns(
        &self,
        head: &[Row],
        reading: &mut Reading<'_>,
    ) -> Result<Columns, Fault> {
        let body = &head[self.body..];
        let mut names = Names::of_columns(self.row.cells().collect());
        let keys = reading.about.keys;
        let margin = match keys {
            Keys::None => row::margin(body).min(self.row.indent()),
            _ => 0,
        };
        names.unlisted = if keys == Keys::Both { 1 } else { margin };
        let is_index = keys == Keys::Both || is_index_name(self.row.cell(margin));
        names.index = Some(margin).filter(|&place| is_index && place < self.row.width());
        // pandas writes an old index as `Unnamed: 0`, a name that nobody chose.
        if let Some(index) = names
            .index
            .filter(|&place| is_index_name(names.names[place]))
        {
            names.names[index] = "";
        }
        if let Some(first) = body.iter().find(|row| row.numbers() > 0) {
            let is_word =
                |&place: &usize| !first.is_numeric(place) && !first.cell(place).is_empty();
            names.textual = (0..self.row.width()).filter(is_word).collect();
        }
        let listed = reading.listed.map(|listed| match keys {
            Keys::Both => self.beside_keys(listed),
            _ => self.beside_margin(listed, margin),
        });
        if let Some(listed) = &listed
            && keys != Keys::None
            && listed.len() > self.row.len()
        {
            let count = self.row.len() - names.unlisted;
            let cause = format!("--columns names more than the {count} columns that there are");
            return Err(Fault::at(self.row.line, cause));
        }
        names
            .resolve(listed, &mut reading.notes)
            .map_err(|cause| Fault::at(self.row.line, cause))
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
    if !(2..=WIDEST).contains(&row.width()) {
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

fn is_index_name(name: &str) -> bool {
    ["", "Unnamed: 0"].contains(&name)
}

/// The unit that a cell such as `min` or `[h]` gives. It is empty for a cell that is, or holds a dash.
pub(crate) fn unit_in(cell: &str) -> Option<&str> {
    let unit = cell.trim_matches(['(', ')', '[', ']']);
    let is_unit = unit != cell || UNITS.split(' ').any(|known| known == unit);
    match unit {
        "" | "-" => Some(""),
        _ => (is_unit && !looks_numeric(unit)).then_some(unit),
    }
}

/// The header with the units that the row `below` gives, if that is a row of units.
fn with_units(header: &Row, below: &Row) -> Option<Row> {
    let units: Vec<&str> = below.cells().map(unit_in).collect::<Option<_>>()?;
    let name = |(place, name): (usize, &str)| match units.get(place) {
        None | Some(&"") => name.to_owned(),
        Some(unit) => format!("{name} ({unit})"),
    };
    Some(Row::new(header.line, header.cells().enumerate().map(name)))
}
