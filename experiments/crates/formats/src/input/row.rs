//! A row of cells, the common form of every container.

use std::fmt::{Display, Write};

use super::number::looks_numeric;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Text,
    /// Stored as a number, so that its mark is a decimal point.
    Number,
    /// It has no value that could be used. Its text says why, and completes "the due date …".
    Unusable,
}

#[derive(Clone, Copy, Debug)]
struct End {
    offset: u32,
    kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub line: usize,
    /// The cells one after another.
    text: String,
    ends: Vec<End>,
    width: usize,
}

impl Row {
    pub(crate) fn empty(line: usize) -> Self {
        Self {
            line,
            text: String::with_capacity(48),
            ends: Vec::with_capacity(6),
            width: 0,
        }
    }

    pub(crate) fn new(line: usize, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut row = Self::empty(line);
        for cell in cells {
            row.push(cell.as_ref(), Kind::Text);
        }
        row
    }

    pub(crate) fn push(&mut self, cell: &str, kind: Kind) {
        let is_padding = |character: char| character.is_whitespace() || character == '\u{200b}';
        self.text.push_str(cell.trim_matches(is_padding));
        self.end_cell(kind);
    }

    pub(crate) fn push_number(&mut self, number: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{number}");
        self.end_cell(Kind::Number);
    }

    /// NaN is how pandas and NumPy write a missing value. Any other float is its shortest decimal form.
    pub(crate) fn push_real(&mut self, real: impl Into<f64> + std::fmt::Debug + Copy) {
        if real.into().is_nan() {
            self.push("", Kind::Text);
        } else {
            self.push_number(format_args!("{real:?}"));
        }
    }

    pub(crate) fn push_from(&mut self, other: &Self, place: usize) {
        self.text.push_str(other.cell(place));
        self.end_cell(other.kind(place));
    }

    fn end_cell(&mut self, kind: Kind) {
        let offset = self.text.len() as u32;
        let is_filled = offset > self.ends.last().map_or(0, |end| end.offset);
        self.ends.push(End { offset, kind });
        if is_filled {
            self.width = self.ends.len();
        }
    }

    /// The number of cells, with the empty ones at its end.
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Up to the last cell that is not empty.
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    pub(crate) fn has_trailing_blanks(&self) -> bool {
        self.len() > self.width
    }

    /// Empty beyond the row's end.
    pub(crate) fn cell(&self, place: usize) -> &str {
        let Some(end) = self.ends.get(place) else {
            return "";
        };
        let start = self.ends[..place].last().map_or(0, |left| left.offset);
        &self.text[start as usize..end.offset as usize]
    }

    pub(crate) fn kind(&self, place: usize) -> Kind {
        self.ends.get(place).map_or(Kind::Text, |end| end.kind)
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width).map(|place| self.cell(place))
    }

    /// The cells with blanks between them.
    pub(crate) fn text(&self) -> String {
        let words: Vec<&str> = self.cells().filter(|cell| !cell.is_empty()).collect();
        words.join(" ")
    }

    /// Whether the cell is meant as a number, be it a good one or not.
    pub(crate) fn is_numeric(&self, place: usize) -> bool {
        self.kind(place) == Kind::Unusable || looks_numeric(self.cell(place))
    }

    /// The cell's number, near enough to judge a row by. NaN if it has none.
    pub(crate) fn rough(&self, place: usize) -> f64 {
        let cell = self.cell(place);
        let with_comma = |_| cell.replace(',', ".").parse();
        cell.parse().or_else(with_comma).unwrap_or(f64::NAN)
    }

    pub(crate) fn numbers(&self) -> usize {
        (0..self.width).filter(|&at| self.is_numeric(at)).count()
    }

    pub(crate) fn is_mostly_numbers(&self) -> bool {
        2 * self.numbers() > self.width
    }

    /// The number of empty cells at its start.
    pub(crate) fn indent(&self) -> usize {
        self.cells().take_while(|cell| cell.is_empty()).count()
    }

    /// The row without at most `indent` empty cells at its start.
    pub(crate) fn unindented(mut self, indent: usize) -> Self {
        let first = indent.min(self.indent());
        if first > 0 {
            self.ends.drain(..first);
            self.width -= first;
            self.ends.truncate(self.width);
        }
        self
    }

    pub(crate) fn is_comment(&self) -> bool {
        starts_comment(self.cell(0))
    }

    /// A comment, unless its `#` heads a column of job numbers.
    pub(crate) fn is_remark(&self) -> bool {
        self.is_comment() && self.cell(0) != "#"
    }

    /// The width without a comment that starts at cell `from` or later.
    pub(crate) fn width_before_comment(&self, from: usize) -> usize {
        let comment = (from..self.width).find(|&place| starts_comment(self.cell(place)));
        comment.unwrap_or(self.width)
    }

    /// The row without a comment that starts at cell `from` or later.
    pub(crate) fn cut_at_comment(mut self, from: usize) -> Self {
        let width = self.width_before_comment(from);
        if width < self.width {
            self.ends.truncate(width);
            self.width = width;
        }
        self
    }

    /// Its one cell as a number of jobs, or the first cell of `n 3`.
    pub(crate) fn count(&self) -> Option<u64> {
        let is_count_shaped =
            self.width == 1 || self.width == 2 && self.cell(1).parse::<u64>().is_ok();
        self.cell(0).parse().ok().filter(|_| is_count_shaped)
    }

    /// `n = 3` or `Jobs: 3` as a bare count; any other row as it is.
    pub(crate) fn with_bare_count(self) -> Self {
        if self.width > 3 || !self.cell(0).starts_with(['n', 'N', 'j', 'J']) {
            return self;
        }
        let text = self.text().to_lowercase().replace(' ', "");
        match text.split_once(['=', ':']) {
            Some(("n" | "jobs", count)) if count.parse::<u64>().is_ok() => {
                Self::new(self.line, [count])
            }
            _ => self,
        }
    }

    /// Blank, or a rule such as the one under the header of a Markdown table.
    pub(crate) fn is_void(&self) -> bool {
        let is_rule =
            |cell: &str| cell.len() > 1 && cell.bytes().all(|byte| b"-:=+".contains(&byte));
        self.cells().all(|cell| cell.is_empty() || is_rule(cell))
    }
}

/// The number of empty columns to the left of the rows that hold numbers.
pub(crate) fn margin<'a>(rows: impl IntoIterator<Item = &'a Row>) -> usize {
    let with_numbers = rows.into_iter().filter(|row| row.numbers() > 0);
    with_numbers.map(Row::indent).min().unwrap_or(0)
}

fn starts_comment(cell: &str) -> bool {
    cell.starts_with('#') && !is_error_value(cell)
        || cell.starts_with('%')
        || cell.starts_with("//")
        || cell.starts_with("```")
}

/// Such as a spreadsheet's `#REF!` or `#N/A`, in any language.
fn is_error_value(cell: &str) -> bool {
    let is_shouted = cell.ends_with(['!', '?'])
        && !cell.contains(|character: char| character.is_lowercase() || character == ' ');
    is_shouted || ["#N/A", "#N/D", "#N/B", "#NV"].contains(&cell)
}
