//! Tells the stored results of formulas from placeholders.
//!
//! Libraries that write formulas cannot compute them. They store 0 or nothing as the result, and ask the
//! spreadsheet to calculate on loading; it drops that request when it saves.

use std::collections::BTreeMap;
use std::io::{BufReader, Cursor};

use calamine::DataRef;
use quick_xml::events::Event;
use zip::ZipArchive;

pub(crate) type Workbook<'a> = calamine::Xlsx<Cursor<&'a [u8]>>;

pub(crate) const UNCOMPUTED: &str = "is a formula whose result was never computed; open the workbook in a \
                              spreadsheet, recalculate it and save it, or write values in place of formulas";

pub(crate) fn awaits_calculation(archive: &mut ZipArchive<Cursor<&[u8]>>) -> bool {
    let Ok(member) = archive.by_name("xl/workbook.xml") else {
        return false;
    };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(member));
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) if tag.local_name().as_ref() == "calcPr" => {
                let request = tag.try_get_attribute("fullCalcOnLoad").ok().flatten();
                return request.is_some_and(|request| ["1", "true"].contains(&&*request.value));
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => buffer.clear(),
        }
    }
}

pub(crate) fn is_zero(value: &DataRef<'_>) -> bool {
    match value {
        DataRef::Float(real) => *real == 0.0,
        DataRef::Int(whole) => *whole == 0,
        DataRef::String(text) => text == "0",
        _ => false,
    }
}

/// How many formulas have the stored result 0, and how many another.
#[derive(Clone, Copy, Default)]
struct Count {
    zeros: usize,
    others: usize,
}

/// The stored results of a sheet's formulas.
#[derive(Default)]
pub(crate) struct Results {
    by_column: BTreeMap<u32, Count>,
    /// In order.
    rows_with_others: Vec<u32>,
}

impl Results {
    pub(crate) fn of(workbook: &mut Workbook<'_>, sheet: &str) -> Self {
        let mut results = Self::default();
        let Ok(mut reader) = workbook.worksheet_cells_reader(sheet) else {
            return results;
        };
        while let Ok(Some(cell)) = reader.next_cell_with_formula_metadata() {
            if cell.formula.is_none() || cell.value == DataRef::Empty {
                continue;
            }
            let (row, column) = cell.pos;
            let count = results.by_column.entry(column).or_default();
            if is_zero(&cell.value) {
                count.zeros += 1;
            } else {
                count.others += 1;
                results.rows_with_others.push(row);
            }
        }
        results
    }

    /// Whether a 0 in a workbook that awaits calculation is a placeholder. A library may have been given
    /// the true results, so a 0 is believed in a column of other results, or alone in a row of them.
    pub(crate) fn is_placeholder(&self, row: u32, column: u32) -> bool {
        let count = self.by_column.get(&column).copied().unwrap_or_default();
        let is_in_computed_row =
            count.zeros <= 1 && self.rows_with_others.binary_search(&row).is_ok();
        count.others == 0 && !is_in_computed_row
    }

    /// Whether zeros that are believed deserve a note. A spreadsheet that does not recalculate on
    /// loading saves the placeholders as if they were results.
    pub(crate) fn are_doubtful(&self, awaits_calculation: bool) -> bool {
        let has_others = !self.rows_with_others.is_empty();
        let zeros: usize = self.by_column.values().map(|count| count.zeros).sum();
        if awaits_calculation {
            has_others && zeros > 0
        } else {
            !has_others && zeros > 1
        }
    }
}
