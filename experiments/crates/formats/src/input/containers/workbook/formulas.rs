//! Tells the stored results of formulas from placeholders.
//!
//! Libraries that write formulas cannot compute them. They store 0 or nothing as the result, and ask the
//! spreadsheet to calculate on loading; it drops that request when it saves.

use std::collections::{BTreeMap, BTreeSet};

use calamine::{DataRef, DataType};

pub(super) const UNCOMPUTED: &str = "is a formula whose result was never computed; open the workbook in a \
                              spreadsheet, recalculate it and save it, or write values in place of formulas";

/// The stored results of a sheet's formulas.
#[derive(Default)]
pub(super) struct Results {
    pub awaits_calculation: bool,
    zeros_by_column: BTreeMap<u32, usize>,
    /// Those with a result that is not 0.
    computed_columns: BTreeSet<u32>,
    computed_rows: BTreeSet<u32>,
}

impl Results {
    pub(super) fn add(&mut self, result: &DataRef<'_>, (row, column): (u32, u32)) {
        if result.as_f64() == Some(0.0) {
            *self.zeros_by_column.entry(column).or_default() += 1;
        } else if !result.is_empty() {
            self.computed_columns.insert(column);
            self.computed_rows.insert(row);
        }
    }

    /// A library may have been given the true results, so a 0 is believed in a column of other results, or
    /// alone in a row of them.
    pub(super) fn is_computed(&self, result: &DataRef<'_>, (row, column): (u32, u32)) -> bool {
        if !self.awaits_calculation || result.as_f64() != Some(0.0) {
            return !result.is_empty();
        }
        self.computed_columns.contains(&column)
            || self.zeros_by_column.get(&column) == Some(&1) && self.computed_rows.contains(&row)
    }

    /// Whether zeros that are believed deserve a note. A spreadsheet that does not recalculate on
    /// loading saves the placeholders as if they were results.
    pub(super) fn are_doubtful(&self) -> bool {
        let zeros: usize = self.zeros_by_column.values().sum();
        match self.computed_rows.is_empty() {
            true => !self.awaits_calculation && zeros > 1,
            false => self.awaits_calculation && zeros > 0,
        }
    }
}
