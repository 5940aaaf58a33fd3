//! A grid of cells with their places: all that a container gives, and all that a layout sees.
//!
//! A grid may have millions of rows, so only its first rows are kept. Layouts judge by those, and then
//! have the container stream the whole.

use std::collections::{BTreeSet, VecDeque};

use super::{Result, Row};

/// How far down a header may stand.
pub(crate) const HEAD_ROWS: usize = 500;
/// A grid of this many rows is held whole, however wide it is.
pub(crate) const FEW_ROWS: usize = 100;
/// Excel's own limit.
pub(crate) const MOST_COLUMNS: usize = 16_384;
const HEAD_CELLS: usize = 1 << 20;

/// What keeps the cells of a row apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Spacing {
    /// A missing cell shifts the rest of its row.
    Blanks,
    /// A stray separator shifts the rest of its row.
    Separators,
    /// Cells keep their column whatever stands beside them, as in a workbook.
    Fixed,
}

/// Where the container itself has put names. A grid with keys has no titles, comments or blank rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keys {
    None,
    /// In the first row, as for a list of JSON objects.
    Top,
    /// In the first column, as for a JSON object of lists.
    Left,
    /// In both, as for a JSON object of objects or a pandas frame with its index.
    Both,
}

/// What the container knows about a grid besides its cells.
#[derive(Clone, Debug)]
pub(crate) struct About {
    /// The name of an instance that has no label.
    pub name: String,
    /// What a message calls a line: "line", or "sheet `Jobs`, row".
    pub line_word: String,
    /// "sheet" or "table", if it is one of several, which need not all hold jobs.
    pub part: Option<&'static str>,
    pub spacing: Spacing,
    pub keys: Keys,
    /// False where `1.234` could also be a thousand and more.
    pub point_is_decimal: bool,
    /// The machine's start as the file gives it.
    pub start: Option<String>,
    /// The units that the formats of the cells show, each with its column.
    pub units: BTreeSet<(usize, String)>,
    pub notes: Vec<String>,
}

impl About {
    pub(crate) fn new(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            line_word: "line".to_owned(),
            part: None,
            spacing: Spacing::Separators,
            keys: Keys::None,
            point_is_decimal: true,
            start: None,
            units: BTreeSet::new(),
            notes: Vec::new(),
        }
    }
}

pub(crate) type Stream<'a> = Box<dyn Iterator<Item = Result<Row>> + 'a>;

pub(crate) trait Source {
    /// The rows from the top. Below the first, cells in the `unused` columns may be left empty.
    fn stream(&mut self, unused: &[usize]) -> Stream<'_>;
}

/// A source for containers that can simply start again.
pub(crate) struct Restart<'a>(Box<dyn Fn() -> Stream<'a> + 'a>);

impl<'a> Restart<'a> {
    pub(crate) fn new<I>(rows: impl Fn() -> I + 'a) -> Self
    where
        I: Iterator<Item = Result<Row>> + 'a,
    {
        Self(Box::new(move || Box::new(rows())))
    }
}

impl Source for Restart<'_> {
    fn stream(&mut self, _: &[usize]) -> Stream<'_> {
        self.0()
    }
}

pub(crate) struct Grid<'a> {
    pub about: About,
    pub cells: Cells<'a>,
}

pub(crate) struct Cells<'a> {
    /// The first rows that are not blank.
    pub head: Vec<Row>,
    /// `None` if the head is the whole grid.
    source: Option<&'a mut dyn Source>,
    keys: Keys,
}

impl<'a> Grid<'a> {
    pub(crate) fn new(about: About, source: &'a mut dyn Source) -> Result<Self> {
        let mut head = Vec::new();
        let mut cell_count = 0;
        let mut is_whole = true;
        for row in filled(source.stream(&[]), about.keys) {
            if head.len() == HEAD_ROWS || head.len() > FEW_ROWS && cell_count > HEAD_CELLS {
                is_whole = false;
                break;
            }
            let row = row.map_err(|fault| fault.counting(&about.line_word))?;
            cell_count += row.len();
            head.push(row);
        }
        let (source, keys) = ((!is_whole).then_some(source), about.keys);
        let cells = Cells { head, source, keys };
        Ok(Self { about, cells })
    }
}

impl Cells<'_> {
    /// Every row that is not blank. See [`Source::stream`] for `unused`.
    pub(crate) fn stream(&mut self, unused: &[usize]) -> Stream<'_> {
        match &mut self.source {
            Some(source) => filled(source.stream(unused), self.keys),
            None => Box::new(self.head.iter().cloned().map(Ok)),
        }
    }
}

fn filled(rows: Stream<'_>, keys: Keys) -> Stream<'_> {
    let is_blank = move |row: &Row| keys == Keys::None && row.is_void();
    Box::new(rows.filter(move |row| !row.as_ref().is_ok_and(is_blank)))
}

/// A stream of rows with a view ahead.
pub(crate) struct Rows<'a> {
    source: Stream<'a>,
    ahead: VecDeque<Row>,
}

impl<'a> Rows<'a> {
    pub(crate) fn new(source: impl Iterator<Item = Result<Row>> + 'a) -> Self {
        Self {
            source: Box::new(source.fuse()),
            ahead: VecDeque::new(),
        }
    }

    pub(crate) fn next(&mut self) -> Result<Option<Row>> {
        self.peek(0)?;
        Ok(self.ahead.pop_front())
    }

    pub(crate) fn next_if(&mut self, holds: impl FnOnce(&Row) -> bool) -> Result<Option<Row>> {
        self.peek(0)?;
        Ok(self.ahead.pop_front_if(|row| holds(row)))
    }

    pub(crate) fn peek(&mut self, distance: usize) -> Result<Option<&Row>> {
        while self.ahead.len() <= distance
            && let Some(row) = self.source.next()
        {
            self.ahead.push_back(row?);
        }
        Ok(self.ahead.get(distance))
    }
}

/// Takes each grid of a file in turn.
pub(crate) type Visit<'a> = dyn FnMut(Grid<'_>) -> Result + 'a;

/// What a container has to say about the file as a whole.
#[derive(Default)]
pub(crate) struct Remarks {
    pub notes: Vec<String>,
    /// The name of the text's encoding, if nothing but its bytes told it.
    pub guessed_encoding: Option<&'static str>,
    pub is_workbook: bool,
}
