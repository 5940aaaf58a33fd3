//! Rows of text cells, the common form of every format, and the search for their header.

use std::collections::VecDeque;

use csv::StringRecord;

use super::columns::Field;
use super::number::looks_numeric;
use super::{Fault, Loaded, Reading, blocks, table};

/// How far down a header may stand.
const HEADER_DEPTH: usize = 500;
const UNITS: &str = "- ms s sec seconds min minutes h hours days weeks";

#[derive(Clone, Debug)]
pub struct Row {
    pub line: usize,
    cells: StringRecord,
    width: usize,
}

impl Row {
    pub fn new(line: usize, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (mut record, mut width) = (StringRecord::with_capacity(48, 5), 0);
        for cell in cells {
            let is_padding = |character: char| character.is_whitespace() || character == '\u{200b}';
            let cell = cell.as_ref().trim_matches(is_padding);
            record.push_field(cell);
            width = if cell.is_empty() { width } else { record.len() };
        }
        Self { line, cells: record, width }
    }

    /// Up to the last cell that is not empty.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn cell(&self, place: usize) -> &str {
        self.cells.get(place).unwrap_or_default()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().take(self.width)
    }

    pub fn numbers(&self) -> usize {
        self.cells().filter(|cell| looks_numeric(cell)).count()
    }

    pub fn is_comment(&self) -> bool {
        starts_comment(self.cell(0))
    }

    /// The row without a comment that starts at cell `from` or later.
    pub fn cut_at_comment(mut self, from: usize) -> Self {
        self.width = (from..self.width).find(|&place| starts_comment(self.cell(place))).unwrap_or(self.width);
        self
    }

    /// Its one cell as a number of jobs, or the first cell of `n 3`.
    pub fn count(&self) -> Option<u64> {
        let is_count_shaped = self.width == 1 || self.width == 2 && self.cell(1).parse::<u64>().is_ok();
        self.cell(0).parse().ok().filter(|_| is_count_shaped)
    }

    /// Blank, or the rule under the header of a Markdown table.
    fn is_void(&self) -> bool {
        let is_rule = |cell: &str| cell.len() > 2 && cell.bytes().all(|byte| b"-:=".contains(&byte));
        self.cells().all(|cell| cell.is_empty() || is_rule(cell))
    }

    /// How many column names it holds, if it could be a header. NumPy writes one as a comment.
    fn header_names(&self) -> Option<usize> {
        let fields: Vec<Field> = self.cells().filter_map(Field::named).collect();
        let is_header = if self.is_remark() {
            fields.len() == self.width && fields.contains(&Field::Processing)
        } else {
            self.numbers() < fields.len()
        };
        (is_header && fields.len() >= 2).then_some(fields.len())
    }

    /// The header with the units that the row `below` gives, if that is a row of units.
    fn with_units(&self, below: &Self) -> Option<Self> {
        let unit = |place| below.cell(place).trim_matches(['(', ')', '[', ']']);
        let is_unit =
            |place| unit(place) != below.cell(place) || UNITS.split(' ').any(|known| known == unit(place));
        let name = |place| match unit(place) {
            "" | "-" => self.cell(place).to_owned(),
            unit => format!("{} ({unit})", self.cell(place)),
        };
        let is_row_of_units = (0..below.width)
            .all(|place| unit(place).is_empty() || is_unit(place) && !looks_numeric(unit(place)));
        is_row_of_units.then(|| Self::new(self.line, (0..self.width).map(name)))
    }

    /// A comment, unless its `#` heads a column of job numbers.
    fn is_remark(&self) -> bool {
        self.is_comment() && self.cell(0) != "#"
    }
}

fn starts_comment(cell: &str) -> bool {
    cell.starts_with('#') || cell.starts_with("//") || cell.starts_with("```")
}

/// The rows that are not blank, with a view ahead.
pub struct Rows<'a> {
    source: Box<dyn Iterator<Item = Result<Row, Fault>> + 'a>,
    ahead: VecDeque<Row>,
}

impl<'a> Rows<'a> {
    pub fn new(source: impl Iterator<Item = Result<Row, Fault>> + 'a) -> Self {
        let source = source.filter(|row| !row.as_ref().is_ok_and(Row::is_void));
        Self { source: Box::new(source.fuse()), ahead: VecDeque::new() }
    }

    pub fn next(&mut self) -> Result<Option<Row>, Fault> {
        self.ahead.pop_front().map(Ok).or_else(|| self.source.next()).transpose()
    }

    pub fn peek(&mut self, distance: usize) -> Result<Option<&Row>, Fault> {
        while self.ahead.len() <= distance
            && let Some(row) = self.source.next()
        {
            self.ahead.push_back(row?);
        }
        Ok(self.ahead.get(distance))
    }

    pub fn without_comments(self) -> Self {
        let rows = self.ahead.into_iter().map(Ok).chain(self.source);
        Self::new(rows.map(|row| row.map(|row| row.cut_at_comment(0))))
    }

    /// The place of the header and its number of known names: the best row above the first job.
    pub fn find_header(&mut self) -> Result<Option<(usize, usize)>, Fault> {
        let mut best: Option<(usize, (bool, usize))> = None;
        for place in 0..HEADER_DEPTH {
            let Some(row) = self.peek(place)? else { break };
            let is_job =
                row.numbers() >= if best.is_some() { 2 } else { 3 } && 2 * row.numbers() > row.width();
            if is_job && !row.is_comment() {
                break;
            }
            if let Some(known) = row.header_names() {
                let merit = (!row.is_remark(), known);
                best = best.filter(|(_, best)| *best > merit).or(Some((place, merit)));
            }
        }
        Ok(best.map(|(place, (_, known))| (place, known)))
    }

    pub fn read(mut self, reading: &mut Reading<'_>) -> Result<Vec<Loaded>, Fault> {
        let listed = reading.listed_columns()?;
        let Some((place, _)) = self.find_header()? else {
            return blocks::read(self.without_comments(), listed, reading);
        };
        self.peek(place + 1)?;
        let Some(mut header) = self.ahead.remove(place) else { return Ok(Vec::new()) };
        if let Some(with_units) = self.ahead.get(place).and_then(|below| header.with_units(below)) {
            header = with_units;
            self.ahead.remove(place);
        }
        let columns = table::columns(&header, listed, reading)?;
        let is_count = |row: &Row| row.count().is_some() && row.width() < header.width();
        let is_counted = self.ahead.get(place).is_some_and(|row| is_count(row) && row.width() == 1)
            || place.checked_sub(1).is_some_and(|above| is_count(&self.ahead[above]));
        if is_counted && !columns.has(Field::Id) {
            return blocks::read(self.without_comments(), Some(columns), reading);
        }
        self.ahead.drain(..place);
        Ok(vec![table::read(self, &header, &columns, reading)?])
    }
}
