//! Turns a stored table back into typed rows, a row group at a time.

use std::collections::VecDeque;

use polars::prelude::{Column, DataFrame, PolarsResult};
use schedlab_base::error::{Error, Result};

use super::SCALED_SUFFIX;
use super::file::{StoredTable, damaged};
use super::manifest::FORMAT_VERSION;

/// Fills the rows of one row group from its columns.
pub(super) type Decode<Row> = fn(&mut RowGroup<'_, Row>) -> Result<()>;

/// The rows of a table, in their stored order.
pub(super) struct Rows<Row> {
    table: StoredTable,
    decode: Decode<Row>,
    skipped_column: Option<&'static str>,
    is_older_format: bool,
    group_sizes: VecDeque<usize>,
    ready: VecDeque<Row>,
    rows_taken: usize,
}

pub(super) struct RowGroup<'a, Row> {
    source: &'a Rows<Row>,
    frame: DataFrame,
    rows: Vec<Row>,
}

/// Stores a cell in its row. `None` says that the cell is not valid there.
type Store<'s, Row, Cell> = &'s dyn Fn(&mut Row, Cell) -> Option<()>;

impl<Row: Default> Rows<Row> {
    pub(super) fn new(
        table: StoredTable,
        format_version: u64,
        skipped_column: Option<&'static str>,
        decode: Decode<Row>,
    ) -> Self {
        Self {
            group_sizes: table.group_sizes().collect(),
            table,
            decode,
            skipped_column,
            is_older_format: format_version < FORMAT_VERSION,
            ready: VecDeque::new(),
            rows_taken: 0,
        }
    }

    /// The next row, if there is one and it is wanted.
    pub(super) fn next_if(&mut self, is_wanted: impl FnOnce(&Row) -> bool) -> Result<Option<Row>> {
        while self.ready.is_empty()
            && let Some(size) = self.group_sizes.pop_front()
        {
            let frame = self
                .table
                .rows(self.rows_taken, size, self.skipped_column)?;
            let mut group = RowGroup {
                source: self,
                rows: (0..frame.height()).map(|_| Row::default()).collect(),
                frame,
            };
            (self.decode)(&mut group)?;
            self.ready = group.rows.into();
        }
        let row = self.ready.pop_front_if(|row| is_wanted(row));
        self.rows_taken += usize::from(row.is_some());
        Ok(row)
    }

    pub(super) fn refuse_further_rows(&mut self) -> Result<()> {
        match self.next_if(|_| true)? {
            Some(_) => Err(self.fault("it is out of step with the instances")),
            None => Ok(()),
        }
    }

    /// About the row that was taken last.
    pub(super) fn fault(&self, cause: &str) -> Error {
        damaged(
            &self.table.path,
            format!("row {}: {cause}", self.rows_taken),
        )
    }
}

impl<Row> RowGroup<'_, Row> {
    /// Of an amount with decimals, it reads the exact scaled integer.
    pub(super) fn whole(&mut self, name: &str, store: Store<'_, Row, i64>) -> Result<()> {
        let scaled_name = format!("{name}{SCALED_SUFFIX}");
        let is_scaled = self.frame.get_column_index(&scaled_name).is_some();
        let name = if is_scaled { &scaled_name } else { name };
        let Some(column) = self.column(name)? else {
            return Ok(());
        };
        self.fill(name, column.i64().map(|cells| cells.iter()), store)
    }

    pub(super) fn real(&mut self, name: &str, store: Store<'_, Row, f64>) -> Result<()> {
        let Some(column) = self.column(name)? else {
            return Ok(());
        };
        self.fill(name, column.f64().map(|cells| cells.iter()), store)
    }

    pub(super) fn flag(&mut self, name: &str, store: Store<'_, Row, bool>) -> Result<()> {
        let Some(column) = self.column(name)? else {
            return Ok(());
        };
        self.fill(name, column.bool().map(|cells| cells.iter()), store)
    }

    pub(super) fn text(
        &mut self,
        name: &str,
        store: &dyn Fn(&mut Row, &str) -> Option<()>,
    ) -> Result<()> {
        let Some(column) = self.column(name)? else {
            return Ok(());
        };
        self.fill(name, column.str().map(|cells| cells.iter()), store)
    }

    /// Refuses nulls in these columns, which every format has.
    pub(super) fn require(&self, names: &[&str]) -> Result<()> {
        for &name in names {
            let Ok(column) = self.frame.column(name) else {
                return Err(self.missing_column(name));
            };
            if column.has_nulls() {
                let place = column
                    .is_null()
                    .iter()
                    .position(|is_null| is_null == Some(true));
                return Err(self.bad_cell(place.unwrap_or(0), name, "is missing"));
            }
        }
        Ok(())
    }

    /// A column that an older format lacks, or that was skipped, leaves the rows as they are.
    fn column(&self, name: &str) -> Result<Option<Column>> {
        let may_be_absent = self.source.is_older_format || self.source.skipped_column == Some(name);
        match self.frame.column(name) {
            Ok(column) => Ok(Some(column.clone())),
            Err(_) if may_be_absent => Ok(None),
            Err(_) => Err(self.missing_column(name)),
        }
    }

    fn fill<Cell>(
        &mut self,
        name: &str,
        cells: PolarsResult<impl Iterator<Item = Option<Cell>>>,
        store: impl Fn(&mut Row, Cell) -> Option<()>,
    ) -> Result<()> {
        let cells = cells.map_err(|_| self.bad_cell(0, name, "has the wrong type"))?;
        let is_invalid = |(row, cell): (&mut Row, Option<Cell>)| {
            cell.is_some_and(|cell| store(row, cell).is_none())
        };
        match self.rows.iter_mut().zip(cells).position(is_invalid) {
            Some(place) => Err(self.bad_cell(place, name, "is not valid")),
            None => Ok(()),
        }
    }

    fn missing_column(&self, name: &str) -> Error {
        damaged(
            &self.source.table.path,
            format!("the column `{name}` is missing"),
        )
    }

    fn bad_cell(&self, place: usize, name: &str, what: &str) -> Error {
        let row = self.source.rows_taken + place + 1;
        damaged(
            &self.source.table.path,
            format!("row {row}: the value of `{name}` {what}"),
        )
    }
}

/// Stores a cell in a field of any type that it converts to, such as `Option<String>` or `u32`.
pub(super) fn set<Cell, Field: FromCell<Cell>>(field: &mut Field, cell: Cell) -> Option<()> {
    *field = Field::from_cell(cell)?;
    Some(())
}

pub(super) trait FromCell<Cell>: Sized {
    fn from_cell(cell: Cell) -> Option<Self>;
}

impl<Cell, Field: FromCell<Cell>> FromCell<Cell> for Option<Field> {
    fn from_cell(cell: Cell) -> Option<Self> {
        Field::from_cell(cell).map(Some)
    }
}

macro_rules! converts {
    ($($cell:ty => $field:ty),*) => {$(
        impl FromCell<$cell> for $field {
            fn from_cell(cell: $cell) -> Option<Self> {
                cell.try_into().ok()
            }
        }
    )*};
}

converts!(i64 => i64, i64 => u64, i64 => u32, i64 => usize, f64 => f64, bool => bool, &str => String);
