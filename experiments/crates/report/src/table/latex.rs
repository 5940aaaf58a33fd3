//! Lays a table out for one column of a two-column paper. Lengths are in points.
//!
//! Long texts are broken into lines. A table that is still too wide is split into parts, each of which repeats
//! the labels of the rows. The parts stand below each other, on as many pages as they need.

use std::iter::Peekable;
use std::ops::Range;

pub(crate) use super::printed::{MISSING, PrintedCell, PrintedColumn, Tabular};
use crate::typeset::{COLUMN_WIDTH, PRINTED_FONT, latex, printed_width, wrapped};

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

impl Tabular {
    /// LaTeX code for each page: one or more bare `tabular`s, which need booktabs.
    pub(crate) fn pages(&self) -> Vec<String> {
        self.pages_with_note("")
    }

    /// The same, with a note at the foot of each page.
    pub(crate) fn pages_with_note(&self, note: &str) -> Vec<String> {
        // Labels that stand in headings leave more width to the values, but take lines of their own.
        // So do labels that are broken into lines. The lowest layout wins.
        let layouts = (0..self.labels.len().max(1)).flat_map(|headings| {
            [COLUMN_WIDTH, COLUMN_WIDTH / 2.5]
                .map(|widest| Layout::of(self, headings, widest).blocks())
        });
        let height = |blocks: &Vec<Block>| blocks.iter().map(|block| block.lines).sum::<usize>();
        let mut pages = Vec::new();
        let mut page = Vec::new();
        let mut lines = 0;
        for block in layouts.min_by_key(height).unwrap_or_default() {
            if lines > 0 && lines + block.lines > PAGE_LINES {
                pages.push(std::mem::take(&mut page));
                lines = 0;
            }
            lines += block.lines;
            page.push(block.code);
        }
        pages.push(page);
        let count = pages.len();
        let finished = |(mut blocks, number): (Vec<String>, usize)| {
            let foot = match count {
                1 => note.to_owned(),
                _ => format!("Page {number} of {count}. {note}"),
            };
            if !foot.is_empty() {
                let foot = Paragraph::new(&foot, false, COLUMN_WIDTH).code('t', 'l');
                blocks.push(format!("\\noindent {foot}%\n"));
            }
            format!(
                "{{{PRINTED_FONT}\\setlength{{\\tabcolsep}}{{{}pt}}%\n{}}}%\n",
                GAP / 2.0,
                blocks.join("\\par\\medskip\n")
            )
        };
        pages.into_iter().zip(1..).map(finished).collect()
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
    row_count: usize,
    /// The labels that stand in lines of their own.
    headings: &'a [PrintedColumn],
    labels: Vec<SetColumn<'a>>,
    parts: Vec<Vec<SetColumn<'a>>>,
}

/// LaTeX code, and how many lines high it is.
#[derive(Default)]
struct Block {
    code: String,
    lines: usize,
}

impl<'a> Layout<'a> {
    fn of(tabular: &'a Tabular, heading_count: usize, widest_label: f64) -> Self {
        let (headings, labels) = tabular.labels.split_at(heading_count);
        let values = &tabular.values;
        let widths = values
            .iter()
            .map(|column| SetColumn::new(column, LEAST_VALUE_WIDTH).width);
        let room = COLUMN_WIDTH - widths.fold(0.0, f64::max);
        let mut most = room.min(widest_label);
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
            row_count: tabular.row_count(),
            headings,
            labels,
            parts,
        }
    }

    fn blocks(&self) -> Vec<Block> {
        let mut blocks = Vec::new();
        for part in &self.parts {
            let mut rows = (0..self.row_count).peekable();
            while rows.peek().is_some() {
                blocks.push(self.block(part, &mut rows));
            }
        }
        blocks
    }

    /// A `tabular` of one part, with as many of the `rows` as a page holds.
    fn block(&self, part: &[SetColumn<'_>], rows: &mut Peekable<Range<usize>>) -> Block {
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
        let is_new =
            |label: &PrintedColumn| is_first || label.cells[row].text != label.cells[row - 1].text;
        if !self.headings.iter().any(is_new) {
            return Block::default();
        }
        let text = |label: &PrintedColumn| match label.title.as_str() {
            "family" | "algorithm" | "measure" => label.cells[row].text.clone(),
            title => format!("{title} = {}", label.cells[row].text),
        };
        let texts: Vec<String> = self.headings.iter().map(text).collect();
        let heading = Paragraph::new(&texts.join(", "), true, COLUMN_WIDTH);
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
            return Block::default();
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
