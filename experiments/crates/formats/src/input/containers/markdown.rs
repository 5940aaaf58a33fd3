//! The tables in a Markdown document, and those that databases print with `+---+` rules.

use crate::input::grid::{HEAD_ROWS, Restart};
use crate::input::notes::SkippedText;
use crate::input::{About, Grid, Kind, Result, Row, Visit, header};

/// The part of the document that one table fills.
struct Passage<'a> {
    /// The nearest heading above it.
    heading: Option<&'a str>,
    first_line: usize,
    /// Where its text starts and ends in the document.
    span: std::ops::Range<usize>,
}

pub(crate) fn has_table(text: &str) -> bool {
    let lines: Vec<&str> = text.lines().take(HEAD_ROWS).collect();
    lines.windows(2).any(|pair| starts_table(pair[0], pair[1]))
}

/// Returns the notes on the text around the tables.
pub(crate) fn open(text: &str, name: &str, visit: &mut Visit<'_>) -> Result<Vec<String>> {
    let mut skipped = SkippedText::default();
    let tables = tables(text, &mut skipped);
    for (table, number) in tables.iter().zip(1..) {
        let mut about = About::new(name);
        if tables.len() > 1 {
            about.part = Some("table");
            about.name = table.heading.unwrap_or(&format!("{name}-{number}")).into();
        }
        let mut source = Restart::new(|| {
            let lines = text[table.span.clone()].lines().zip(table.first_line..);
            let rows = lines.filter(|(line, _)| is_in_table(line) && !is_rule(line));
            rows.map(|(line, number)| Ok(row(line, number)))
        });
        visit(Grid::new(about, &mut source)?)?;
    }
    Ok(skipped.note("line").into_iter().collect())
}

fn tables<'a>(text: &'a str, skipped: &mut SkippedText) -> Vec<Passage<'a>> {
    let mut tables: Vec<Passage<'a>> = Vec::new();
    let mut heading = None;
    let mut is_apart = true;
    let mut offset = 0;
    let mut lines = text.split_inclusive('\n').enumerate().peekable();
    while let Some((place, line)) = lines.next() {
        let start = offset;
        offset += line.len();
        let next = lines.peek().map_or("", |&(_, next)| next);
        let belongs = |_: &&mut Passage<'_>| is_in_table(line) || is_rule(line);
        if is_apart && starts_table(line, next) {
            tables.push(Passage {
                heading: heading.take(),
                first_line: place + 1,
                span: start..offset,
            });
            is_apart = false;
        } else if let Some(table) = tables.last_mut().filter(belongs) {
            table.span.end = offset;
        } else {
            is_apart = true;
            if line.starts_with('#') {
                heading = Some(line.trim_matches(['#', ' ', '\n'])).filter(|text| !text.is_empty());
            } else if !line.starts_with("```") {
                skipped.add(place + 1, line.trim());
            }
        }
    }
    tables
}

fn starts_table(line: &str, next: &str) -> bool {
    is_rule(next) && next.contains(['|', '+']) && line.contains('|') && !is_rule(line)
}

fn is_rule(line: &str) -> bool {
    line.bytes().all(|byte| b"|+-=: \t\n".contains(&byte)) && line.contains(['-', '='])
}

/// Prose may speak of `1|r_j|Lmax`. A job that has lost its bars stays, so that it is not lost in silence.
fn is_in_table(line: &str) -> bool {
    let line = line.trim();
    if line.starts_with('|') {
        return true;
    }
    let cells = line.split(['|', ' ', '\t', ',', ';']);
    let words = Row::new(0, cells.filter(|cell| !cell.is_empty()));
    line.contains(" | ") && words.numbers() > 1
        || line.contains('|') && !line.ends_with(['.', ':']) && !line.contains(['`', '$'])
        || header::is_job(&words, 2)
}

fn row(line: &str, number: usize) -> Row {
    let mut row = Row::empty(number);
    let mut cell = String::new();
    let mut is_quoted = false;
    for piece in line.split('|') {
        cell += piece;
        is_quoted ^= piece.trim_start().starts_with('"') && !is_quoted;
        is_quoted &= !piece.trim_end().ends_with('"');
        if cell.ends_with('\\') {
            cell.pop();
            cell.push('|');
        } else if is_quoted {
            cell.push('|');
        } else {
            row.push(unadorned(&cell), Kind::Text);
            cell.clear();
        }
    }
    if !cell.is_empty() {
        row.push(cell.trim_end_matches('|'), Kind::Text);
    }
    row
}

/// The cell without the marks for bold, code, mathematics or quotation around it.
fn unadorned(cell: &str) -> &str {
    let mut cell = cell.trim();
    for mark in ["**", "`", "$", "\""] {
        let inner = cell.strip_prefix(mark).unwrap_or("").strip_suffix(mark);
        cell = inner.filter(|inner| !inner.is_empty()).unwrap_or(cell);
    }
    cell
}
