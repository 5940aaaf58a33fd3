//! Lays a table out for one column of a two-column paper. Lengths are in points.
//!
//! Long texts are broken into lines. A table that is still too wide is split into parts, each of which repeats
//! the labels of the rows. The parts stand below each other, on as many pages as they need.

use crate::typeset::{COLUMN_WIDTH, PRINTED_FONT, latex, printed_width, wrapped};

/// Stands for an unknown value.
pub(crate) const MISSING: &str = "–";

/// Between two columns.
const GAP: f64 = 6.0;
/// The labels leave at least this much to the values.
const LEAST_VALUE_WIDTH: f64 = 70.0;
/// A longer word in a title is broken, unless the cells below it are wider.
const WIDEST_TITLE: f64 = 80.0;
const BOLD_WIDENING: f64 = 1.17;
/// This many lines leave a page of LaTeX's article room for a caption.
const PAGE_LINES: usize = 48;
/// What the rules and the gap around a `tabular` take, in lines.
const RULE_LINES: usize = 2;
/// A longer cell, such as a solver's log, is cut.
const MOST_CELL_LINES: usize = 20;

/// All columns have as many cells.
pub(crate) struct Tabular {
    /// The columns that name a row.
    pub labels: Vec<PrintedColumn>,
    pub values: Vec<PrintedColumn>,
}

pub(crate) struct PrintedColumn {
    /// A title above its own, which spans the neighbours that have the same. It may be empty.
    pub group: String,
    pub title: String,
    pub is_numeric: bool,
    pub cells: Vec<PrintedCell>,
}

#[derive(Clone)]
pub(crate) struct PrintedCell {
    /// Not escaped. It may have several lines.
    pub text: String,
    pub is_bold: bool,
}

impl Tabular {
    pub(crate) fn row_count(&self) -> usize {
        let first = self.labels.iter().chain(&self.values).next();
        first.map_or(0, |column| column.cells.len())
    }

    /// Into how many parts its width splits it.
    pub(crate) fn part_count(&self) -> usize {
        Layout::of(self).parts.len()
    }

    /// LaTeX code for each page: one or more bare `tabular`s, which need booktabs.
    pub(crate) fn pages(&self) -> Vec<String> {
        let layout = Layout::of(self);
        let mut pages = Vec::new();
        let mut page = Vec::new();
        let mut lines = 0;
        for part in &layout.parts {
            let mut rows = (0..self.row_count()).peekable();
            while rows.peek().is_some() {
                let block = layout.block(part, &mut rows);
                if lines > 0 && lines + block.lines > PAGE_LINES {
                    pages.push(std::mem::take(&mut page));
                    lines = 0;
                }
                lines += block.lines;
                page.push(block.code);
            }
        }
        pages.push(page);
        let count = pages.len();
        let finished = |(mut blocks, number): (Vec<String>, usize)| {
            if count > 1 {
                blocks.push(format!("\\noindent\\emph{{Page {number} of {count}}}%\n"));
            }
            format!(
                "{{{PRINTED_FONT}\\setlength{{\\tabcolsep}}{{{}pt}}%\n{}}}%\n",
                GAP / 2.0,
                blocks.join("\\par\\medskip\n")
            )
        };
        pages.into_iter().zip(1..).map(finished).collect()
    }

    /// With a column for each value of the last label, which must have this `title`, and a row for each
    /// column of values. Rows that would be empty are left out.
    pub(crate) fn turned(&self, title: &str) -> Option<Self> {
        let (names, labels) = self
            .labels
            .split_last()
            .filter(|(last, _)| last.title == title)?;
        let rows: Vec<usize> = (0..self.row_count()).collect();
        let is_same = |&a: &usize, &b: &usize| {
            labels
                .iter()
                .all(|label| label.cells[a].text == label.cells[b].text)
        };
        // Each new row is made of some old rows and one old column.
        let mut sources: Vec<(&[usize], &PrintedColumn)> = Vec::new();
        for rows in rows.chunk_by(is_same) {
            let has_value = |measure: &&PrintedColumn| {
                rows.iter().any(|&row| measure.cells[row].text != MISSING)
            };
            sources.extend(
                self.values
                    .iter()
                    .filter(has_value)
                    .map(|measure| (rows, measure)),
            );
        }
        let column =
            |title: &str, is_numeric, text: &dyn Fn(&[usize], &PrintedColumn) -> String| {
                let cell = |&(rows, measure): &(&[usize], &PrintedColumn)| PrintedCell {
                    text: text(rows, measure),
                    is_bold: false,
                };
                PrintedColumn {
                    group: String::new(),
                    title: title.to_owned(),
                    is_numeric,
                    cells: sources.iter().map(cell).collect(),
                }
            };
        let label = |label: &PrintedColumn| {
            column(&label.title, label.is_numeric, &|rows, _| {
                label.cells[rows[0]].text.clone()
            })
        };
        let measures = column("measure", false, &|_, measure| measure.title.clone());
        let mut values: Vec<PrintedColumn> = Vec::new();
        for name in names.cells.iter().map(|cell| &cell.text) {
            if values.iter().all(|column| column.title != *name) {
                values.push(column(name, true, &|rows, measure| {
                    let row = rows.iter().find(|&&row| names.cells[row].text == *name);
                    row.map_or(MISSING, |&row| &measure.cells[row].text)
                        .to_owned()
                }));
            }
        }
        Some(Self {
            labels: labels.iter().map(label).chain([measures]).collect(),
            values,
        })
    }
}

/// A text that is broken into lines.
struct Paragraph {
    lines: Vec<String>,
    is_bold: bool,
    width: f64,
}

impl Paragraph {
    fn new(text: &str, is_bold: bool, most: f64) -> Self {
        let width = |line: &str| printed_width(line) * if is_bold { BOLD_WIDENING } else { 1.0 };
        let mut lines = wrapped(text, most, width);
        if lines.len() > MOST_CELL_LINES {
            lines.truncate(MOST_CELL_LINES - 1);
            lines.push("...".to_owned());
        }
        Self {
            width: lines.iter().map(|line| width(line)).fold(0.0, f64::max),
            lines,
            is_bold,
        }
    }

    /// `anchor` is `t` or `b`: the line that stands level with its neighbours.
    fn code(&self, anchor: char, alignment: char) -> String {
        let set = |line: &String| match self.is_bold {
            true => format!("\\textbf{{{}}}", latex(line)),
            false => latex(line),
        };
        let lines: Vec<String> = self.lines.iter().map(set).collect();
        match lines.len() {
            0 | 1 => lines.concat(),
            _ => format!(
                "\\begin{{tabular}}[{anchor}]{{@{{}}{alignment}@{{}}}}{}\\end{{tabular}}",
                lines.join("\\\\")
            ),
        }
    }
}

fn longest_word(text: &str) -> f64 {
    let widths = text.split(' ').map(printed_width);
    widths.fold(0.0, f64::max).min(WIDEST_TITLE)
}

/// A column whose texts are broken to fit.
struct SetColumn<'a> {
    group: &'a str,
    alignment: char,
    title: Paragraph,
    cells: Vec<Paragraph>,
    width: f64,
}

impl<'a> SetColumn<'a> {
    fn new(column: &'a PrintedColumn, most: f64) -> Self {
        let cells = column
            .cells
            .iter()
            .map(|cell| Paragraph::new(&cell.text, cell.is_bold, most));
        let cells: Vec<Paragraph> = cells.collect();
        let widths = cells.iter().map(|cell| cell.width);
        let width = widths.fold(longest_word(&column.title).min(most), f64::max);
        Self {
            group: &column.group,
            alignment: if column.is_numeric { 'r' } else { 'l' },
            title: Paragraph::new(&column.title, false, width),
            cells,
            width,
        }
    }

    fn is_grouped_with(&self, other: &Self) -> bool {
        !self.group.is_empty() && self.group == other.group
    }
}

/// With a gap after each column.
fn total_width(columns: &[SetColumn<'_>]) -> f64 {
    columns.iter().map(|column| column.width + GAP).sum()
}

struct Layout<'a> {
    /// The first label, if it stands in lines of its own to save width.
    headings: Option<&'a PrintedColumn>,
    labels: Vec<SetColumn<'a>>,
    parts: Vec<Vec<SetColumn<'a>>>,
}

/// LaTeX code, and how many lines high it is.
struct Block {
    code: String,
    lines: usize,
}

impl<'a> Layout<'a> {
    fn of(tabular: &'a Tabular) -> Self {
        let plain = Self::with(None, &tabular.labels, &tabular.values);
        let is_broken = plain
            .labels
            .iter()
            .flat_map(|label| &label.cells)
            .any(|cell| cell.lines.len() > 1);
        match &tabular.labels[..] {
            [first, others @ ..]
                if !others.is_empty()
                    && !first.is_numeric
                    && (is_broken || plain.parts.len() > 1) =>
            {
                Self::with(Some(first), others, &tabular.values)
            }
            _ => plain,
        }
    }

    fn with(
        headings: Option<&'a PrintedColumn>,
        labels: &'a [PrintedColumn],
        values: &'a [PrintedColumn],
    ) -> Self {
        let widths = values
            .iter()
            .map(|column| SetColumn::new(column, LEAST_VALUE_WIDTH).width);
        let room = COLUMN_WIDTH - widths.fold(0.0, f64::max);
        let mut most = room;
        let labels = loop {
            let set: Vec<SetColumn<'_>> = labels
                .iter()
                .map(|label| SetColumn::new(label, most))
                .collect();
            if total_width(&set) <= room || most < GAP {
                break set;
            }
            most *= 0.9;
        };
        let room = COLUMN_WIDTH - total_width(&labels);
        let mut parts: Vec<Vec<SetColumn<'_>>> = Vec::new();
        let mut part = Vec::new();
        for group in values.chunk_by(|a, b| !a.group.is_empty() && a.group == b.group) {
            let mut group: Vec<SetColumn<'_>> = group
                .iter()
                .map(|column| SetColumn::new(column, room))
                .collect();
            let lacking = longest_word(group[0].group).min(room) + GAP - total_width(&group);
            group[0].width += lacking.max(0.0);
            // A group is divided only if it is too wide for a part of its own.
            let mut needed = total_width(&group);
            for column in group {
                if !part.is_empty()
                    && total_width(&part) + needed.max(column.width + GAP) > room + GAP
                {
                    parts.push(std::mem::take(&mut part));
                }
                part.push(column);
                needed = 0.0;
            }
        }
        parts.push(part);
        Self {
            headings,
            labels,
            parts,
        }
    }

    /// A `tabular` of one part, with as many of the `rows` as a page holds.
    fn block(
        &self,
        part: &[SetColumn<'_>],
        rows: &mut std::iter::Peekable<std::ops::Range<usize>>,
    ) -> Block {
        let columns: Vec<&SetColumn<'_>> = self.labels.iter().chain(part).collect();
        let alignments: String = columns.iter().map(|column| column.alignment).collect();
        let groups = self.group_titles(part);
        let titles = line(
            columns
                .iter()
                .map(|column| (&column.title, column.alignment)),
            'b',
        );
        let mut lines = RULE_LINES + groups.lines + titles.lines;
        let mut body = String::new();
        while let Some(&row) = rows.peek() {
            let heading = self.heading(row, body.is_empty(), columns.len());
            let cells = line(
                columns
                    .iter()
                    .map(|column| (&column.cells[row], column.alignment)),
                't',
            );
            if !body.is_empty() && lines + heading.lines + cells.lines > PAGE_LINES {
                break;
            }
            lines += heading.lines + cells.lines;
            body += &heading.code;
            body += &cells.code;
            rows.next();
        }
        let code = format!(
            "\\noindent\\begin{{tabular}}{{@{{}}{alignments}@{{}}}}\n\\toprule\n{}{}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}%\n",
            groups.code, titles.code
        );
        Block { code, lines }
    }

    /// Nothing, if the row stands under the heading of the row before.
    fn heading(&self, row: usize, is_first: bool, columns: usize) -> Block {
        let is_new = |column: &&PrintedColumn| {
            is_first || column.cells[row].text != column.cells[row - 1].text
        };
        let Some(column) = self.headings.filter(is_new) else {
            return Block {
                code: String::new(),
                lines: 0,
            };
        };
        let heading = Paragraph::new(&column.cells[row].text, true, COLUMN_WIDTH);
        Block {
            code: format!(
                "\\multicolumn{{{columns}}}{{@{{}}l@{{}}}}{{{}}} \\\\\n",
                heading.code('t', 'l')
            ),
            lines: heading.lines.len().max(1),
        }
    }

    fn group_titles(&self, part: &[SetColumn<'_>]) -> Block {
        if part.iter().all(|column| column.group.is_empty()) {
            return Block {
                code: String::new(),
                lines: 0,
            };
        }
        let mut cells = vec![String::new(); self.labels.len()];
        let mut rules = String::new();
        let mut lines = 1;
        let mut before = self.labels.len();
        for group in part.chunk_by(SetColumn::is_grouped_with) {
            let title = Paragraph::new(group[0].group, false, total_width(group) - GAP);
            let last = before + group.len();
            let edge = if last == self.labels.len() + part.len() {
                "@{}"
            } else {
                ""
            };
            cells.push(format!(
                "\\multicolumn{{{}}}{{c{edge}}}{{{}}}",
                group.len(),
                title.code('b', 'c')
            ));
            if !title.lines.is_empty() {
                rules += &format!("\\cmidrule(l){{{}-{last}}}", before + 1);
            }
            lines = lines.max(title.lines.len() + 1);
            before = last;
        }
        Block {
            code: format!("{} \\\\\n{rules}\n", cells.join(" & ")),
            lines,
        }
    }
}

/// One row of a `tabular`, from its texts and their alignments.
fn line<'a>(cells: impl Iterator<Item = (&'a Paragraph, char)> + Clone, anchor: char) -> Block {
    let codes = cells
        .clone()
        .map(|(text, alignment)| text.code(anchor, alignment));
    Block {
        code: format!("{} \\\\\n", codes.collect::<Vec<_>>().join(" & ")),
        lines: cells.map(|(text, _)| text.lines.len()).fold(1, usize::max),
    }
}
