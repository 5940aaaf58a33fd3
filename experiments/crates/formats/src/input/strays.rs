//! A table is one block of like rows. This finds the rows that do not belong.

use schedlab_base::escape::excerpt;

use self::Verdict::{Ask, Skip, Warn};
use super::notes::SkippedText;
use super::options::Summary;
use super::summary::{self, Match, PLAIN};
use super::{Columns, Fault, Field, Keys, Kind, Reading, Result, Row, Spacing, header};

/// How many rows below the jobs may be something else.
pub(crate) const LONGEST_FOOT: usize = 16;
/// A word that starts more rows than this is no label of totals.
const MOST_TOTALS: usize = 100;

/// What stands above the first row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Top {
    Header,
    Nothing,
    /// The number of jobs, which vouches for the rows.
    Count,
    /// The rows come from a program's memory, where no flag can settle a doubt.
    Memory,
}

/// What is done with a row that may be no job, unless `--summary` says.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Verdict {
    Skip,
    Ask,
    Warn,
}

pub(crate) struct Strays<'a, 'r> {
    pub columns: &'a Columns,
    pub line_word: &'a str,
    pub top: Top,
    /// Whether the rows at hand begin with the table's first. If not, its statistics are unknown.
    pub has_top: bool,
    pub reading: &'a mut Reading<'r>,
}

impl Strays<'_, '_> {
    /// The rows that are jobs. `has_foot` says that they end with the table's last.
    pub(crate) fn sift(&mut self, mut rows: Vec<Row>, has_foot: bool) -> Result<Vec<Row>> {
        if self.top == Top::Count {
            return Ok(rows);
        }
        for cut in rows.len().saturating_sub(LONGEST_FOOT).max(1)..rows.len() {
            if has_foot && self.skips_foot(&rows, cut)? {
                rows.truncate(cut);
                break;
            }
        }
        if self.has_top && rows.len() > 2 && self.skips_first(&rows[0], &rows[1..])? {
            rows.remove(0);
        }
        let rows = self.without_totals(rows)?;
        if self.is_typed() {
            self.note_odd_rows(&rows);
        }
        Ok(rows)
    }

    /// Whether the row is prose or a header. It may have numbers if it stands apart, or after a colon.
    pub(crate) fn is_text(&self, row: &Row, is_apart: bool) -> bool {
        let amounts = || self.columns.amounts();
        let numbers = amounts().filter(|&place| row.is_numeric(place)).count();
        let is_word = |at| !row.is_numeric(at) && row.cell(at).contains(char::is_alphabetic);
        let is_unlike = row.width() != self.columns.len() || header::merit(row).is_some();
        let has_caption = row.cells().any(|cell| cell.ends_with([':', '=']));
        let is_sentence =
            self.reading.about.spacing == Spacing::Blanks && row.width() > self.columns.len();
        let has_few = (is_apart || has_caption) && 2 * numbers <= amounts().count();
        let is_prose = numbers == 0 && is_unlike || has_few || has_caption && is_sentence;
        self.is_typed() && is_prose && (0..row.width()).any(is_word)
    }

    /// People type text and workbooks. Programs write JSON and Parquet, and seldom add rows.
    fn is_typed(&self) -> bool {
        self.reading.about.keys == Keys::None && matches!(self.top, Top::Header | Top::Nothing)
    }

    /// Whether the first row is no job, but sums up the others, counts them, or numbers the columns.
    fn skips_first(&mut self, first: &Row, others: &[Row]) -> Result<bool> {
        if let Some(found) = summary::matched(first, others, self.columns) {
            return Ok(found.strength > 0 && self.skips_summary(first, found)?);
        }
        let number = |cell: &str| cell.trim_matches(['(', ')']).parse().unwrap_or(usize::MAX);
        let numbers: Vec<usize> = first.cells().skip(first.indent()).map(number).collect();
        let width = numbers.len().max(2);
        let runs_from = |base| numbers.iter().copied().eq(base..base + width);
        let (is_bare, count) = (self.top == Top::Nothing, others.len());
        // pandas writes 0,1,2 above columns that have no names.
        let is_text = first.kind(0) == Kind::Text && self.reading.listed.is_some();
        let is_like_pandas =
            is_bare && is_text && self.reading.about.spacing == Spacing::Separators;
        let is_in_series = summary::has_like_id(first, &others[0], self.columns);
        let is_count = |jobs: usize| is_bare && jobs == count;
        let numbering = "the numbers of the columns";
        let (role, verdict) = match (self.columns.place(Field::Id), &numbers[..]) {
            _ if !self.is_typed() || is_in_series => return Ok(false),
            (Some(_), _) if runs_from(1) => (numbering, Skip),
            _ if runs_from(0) && is_like_pandas => (numbering, Ask),
            _ if runs_from(0) && is_bare || runs_from(1) && count > 3 => (numbering, Warn),
            (_, &[jobs, 1]) if is_count(jobs) => ("a count", Ask),
            (_, &([jobs, _] | [jobs, 1, ..])) if is_count(jobs) && count > 3 => ("a count", Warn),
            _ => return Ok(false),
        };
        // A flag that is meant for a row of totals must not take a job away.
        let is_meant = verdict != Warn || self.reading.options.summary != Some(Summary::Skip);
        Ok(is_meant && self.skips(first, role, verdict)?)
    }

    /// Whether all the rows from `cut` on are text or statistics of those above, and are skipped.
    fn skips_foot(&mut self, rows: &[Row], cut: usize) -> Result<bool> {
        let jobs = if self.has_top { &rows[..cut] } else { &[] };
        let mut text = SkippedText::default();
        let mut summaries = Vec::new();
        let mut is_apart = false;
        for (place, row) in rows.iter().enumerate().skip(cut) {
            is_apart |= self.is_typed() && follows_break(rows, place);
            let is_part_total =
                summary::is_labelled(row, self.columns) && !self.columns.are_filled_in(row);
            if let Some(mut found) = summary::matched(row, jobs, self.columns) {
                found.strength += u8::from(is_apart);
                summaries.push((row, found));
            } else if self.is_text(row, is_apart) || self.is_typed() && is_part_total {
                text.add(row.line, &row.text());
            } else {
                return Ok(false);
            }
        }
        if let [(first, found), others @ ..] = &mut summaries[..] {
            // Two rows that are both statistics bear each other out.
            let is_fellow = |other: Match| other.name != found.name && other.strength < PLAIN;
            found.strength += u8::from(others.iter().any(|&(_, other)| is_fellow(other)));
            if !self.skips_summary(first, *found)? {
                return Ok(false);
            }
            for (row, found) in others {
                self.skips(row, &role(*found), Skip)?;
            }
        }
        if let Some(note) = text.note(self.line_word) {
            self.reading.note(format!("{note} below the table"));
        }
        Ok(true)
    }

    fn skips_summary(&mut self, row: &Row, found: Match) -> Result<bool> {
        let verdict = match found.strength {
            PLAIN.. if self.is_typed() => Skip,
            _ if summary::is_labelled(row, self.columns) => Ask,
            0 if self.reading.options.summary.is_none() => return Ok(false),
            _ => Warn,
        };
        self.skips(row, &role(found), verdict)
    }

    /// A row that is called `Total` is suspect wherever it stands, and even if its numbers do not all fit.
    fn without_totals(&mut self, rows: Vec<Row>) -> Result<Vec<Row>> {
        let columns = self.columns;
        let totals = rows.iter().filter(|row| summary::is_labelled(row, columns));
        if !(1..=MOST_TOTALS).contains(&totals.count()) {
            return Ok(rows);
        }
        let length = columns.place(Field::Processing).unwrap_or(0);
        let mut jobs = Vec::new();
        for row in rows {
            let is_skipped = if jobs.is_empty() || !summary::is_labelled(&row, columns) {
                false
            } else if self.has_top
                && let Some(found) = summary::matched(&row, &jobs, columns)
            {
                self.skips_summary(&row, found)?
            } else {
                let verdict = match columns.are_filled_in(&row) {
                    false if self.is_typed() => Skip,
                    true if self.has_top && !summary::is_total(&row, &jobs, length) => Warn,
                    _ => Ask,
                };
                self.skips(&row, "a summary of the jobs", verdict)?
            };
            jobs.extend((!is_skipped).then_some(row));
        }
        Ok(jobs)
    }

    /// Carries the verdict out. `role` is what the row may be instead of a job.
    fn skips(&mut self, row: &Row, role: &str, verdict: Verdict) -> Result<bool> {
        let text = excerpt(&row.text());
        let choice = self.reading.options.summary;
        if choice.is_none() && verdict == Ask && self.top != Top::Memory {
            let advice = "settle it with --summary skip or --summary job";
            let cause = format!("`{text}` may be {role}, or a job; {advice}");
            return Err(Fault::at(row.line, cause).in_field(Field::Id));
        }
        let is_skipped = choice.map_or(verdict == Skip, |choice| choice == Summary::Skip);
        if is_skipped {
            self.note(row, format!("(`{text}`) is skipped as {role}"));
        } else if choice.is_none() {
            let doubt = format!("(`{text}`) may be {role}, but is read as a job");
            self.note(row, doubt);
        }
        Ok(is_skipped)
    }

    /// Points out where a second table may begin, and a job that its author may have marked as deleted.
    fn note_odd_rows(&mut self, rows: &[Row]) {
        let runs_on = |at: usize| summary::has_like_id(&rows[at], &rows[at - 1], self.columns);
        if let Some(place) = (1..rows.len()).find(|&at| follows_break(rows, at) && !runs_on(at)) {
            let doubt = "follows a break or a comment and may begin a second table, but is read as part of the first";
            self.note(&rows[place], doubt);
        }
        let id = self.columns.place(Field::Id).unwrap_or(usize::MAX);
        let is_sign = |first: char| first.is_ascii_punctuation();
        let is_marked = |row: &&Row| row.cell(id).starts_with(is_sign) && !row.is_numeric(id);
        if let Some(row) = rows.iter().find(is_marked)
            && 2 * rows.iter().filter(is_marked).count() < rows.len()
            && self.reading.options.hash.is_none()
        {
            self.note(row, "may be commented or struck out, but is read as a job");
        }
    }

    fn note(&mut self, row: &Row, text: impl std::fmt::Display) {
        let word = self.line_word;
        self.reading.note(format!("{word} {} {text}", row.line));
    }
}

fn role(found: Match) -> String {
    match found.name {
        "sums" => "a summary with the sums of the jobs (a row of totals)".to_owned(),
        name => format!("a summary with the {name} of the jobs"),
    }
}

/// Whether more lines lie before the row than between the first rows, which may all be double-spaced.
pub(crate) fn follows_break(rows: &[Row], place: usize) -> bool {
    let gap = |place: usize| rows[place].line.saturating_sub(rows[place - 1].line);
    // A quoted cell may fill several lines.
    gap(place) > 1
        && (1..rows.len().min(4)).any(|early| gap(early) < gap(place))
        && !rows[place - 1].text().contains('\n')
}
