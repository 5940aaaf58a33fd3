//! The sheets of an xlsx workbook, each as a grid.

mod formulas;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetVisible, Xlsx};
use zip::ZipArchive;

use self::formulas::{Results, UNCOMPUTED, Workbook};
use super::foreign;
use crate::input::ReadOptions;
use crate::input::fault::Fault;
use crate::input::grid::{About, Grid, Remarks, Source, Spacing, Stream, Visit};
use crate::input::row::{Kind, Row};
use schedlab_base::escape::excerpt;

/// Excel's own limit.
const MAX_COLUMNS: usize = 16_384;

pub(crate) fn open(
    bytes: &[u8],
    name: &str,
    options: &ReadOptions,
    visit: &mut Visit<'_>,
) -> Result<Remarks, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    if let Some(kind) = foreign::archive_kind(|member| archive.index_for_name(member).is_some()) {
        return Err(Fault::whole(format!("this is {kind}")));
    }
    let mut sheet = Sheet {
        workbook: Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?,
        name: String::new(),
        awaits_calculation: formulas::awaits_calculation(&mut archive),
        results: None,
        has_zero_result: false,
    };
    let chosen = chosen_sheets(&mut sheet, options)?;
    let mut remarks = Remarks {
        if_no_jobs: "no sheet has jobs under a header such as id, r, p, d; choose one with --sheet",
        ..Remarks::default()
    };
    for one in &chosen {
        sheet.select(&one.name);
        let mut about = About::new(name);
        about.spacing = Spacing::Fixed;
        about.line_word = format!("sheet `{}`, row", excerpt(&one.name));
        if chosen.len() > 1 {
            about.part = Some("sheet");
            about.name = one.name.clone();
        }
        // Only a formula with the result 0 makes the second pass over the sheet needful.
        match Grid::new(about.clone(), &mut sheet).and_then(&mut *visit) {
            Err(_) if sheet.has_zero_result && sheet.awaits_calculation => {
                sheet.results = Some(Results::of(&mut sheet.workbook, &one.name));
                visit(Grid::new(about, &mut sheet)?)?;
            }
            outcome => outcome?,
        }
        let name = excerpt(&one.name);
        if one.visible != SheetVisible::Visible && options.sheet.is_none() {
            remarks.notes.push(format!(
                "the sheet `{name}` is hidden, and any jobs on it are read too; --sheet chooses one sheet"
            ));
        }
        if sheet.has_doubtful_results() {
            remarks.notes.push(format!(
                "formulas on the sheet `{name}` are read as their stored result 0, which may never have \
                 been computed"
            ));
        }
    }
    Ok(remarks)
}

/// The one that `--sheet` names, or else all that are not blank.
fn chosen_sheets(
    sheet: &mut Sheet<'_>,
    options: &ReadOptions,
) -> Result<Vec<calamine::Sheet>, Fault> {
    let mut sheets = sheet.workbook.sheets_metadata().to_vec();
    if let Some(name) = &options.sheet {
        let all = sheets.iter().map(|one| one.name.as_str());
        return match sheets.iter().find(|one| one.name == *name) {
            Some(one) => Ok(vec![one.clone()]),
            None => Err(Fault::whole(schedlab_base::names::unknown(
                "sheet", name, all,
            ))),
        };
    }
    // A chart sheet cannot be opened as cells, and a damaged one stays so that its fault is told.
    sheets.retain(|one| {
        sheet.select(&one.name);
        let rows = sheet.rows();
        rows.is_ok_and(|mut rows| rows.any(|row| !row.is_ok_and(|row| row.is_void())))
    });
    if sheets.is_empty() {
        return Err(Fault::whole("the workbook is empty"));
    }
    Ok(sheets)
}

/// The workbook, opened at one sheet.
struct Sheet<'a> {
    workbook: Workbook<'a>,
    name: String,
    awaits_calculation: bool,
    /// Until they are counted, every 0 in a workbook that awaits calculation is taken for a placeholder.
    results: Option<Results>,
    has_zero_result: bool,
}

impl Sheet<'_> {
    fn select(&mut self, name: &str) {
        self.name = name.to_owned();
        self.results = None;
        self.has_zero_result = false;
    }

    fn has_doubtful_results(&mut self) -> bool {
        if self.has_zero_result && !self.awaits_calculation {
            self.results = Some(Results::of(&mut self.workbook, &self.name));
        }
        let results = self.results.as_ref();
        results.is_some_and(|results| results.are_doubtful(self.awaits_calculation))
    }

    /// Streams the cells: one stray cell far away would make a dense range huge.
    fn rows(&mut self) -> Result<Stream<'_>, Fault> {
        let mut reader = self
            .workbook
            .worksheet_cells_reader(&self.name)
            .map_err(unreadable)?;
        let awaits_calculation = self.awaits_calculation;
        let results = self.results.as_ref();
        let has_zero_result = &mut self.has_zero_result;
        let mut current = Some(Row::empty(1));
        Ok(Box::new(std::iter::from_fn(move || {
            loop {
                let line = current.as_ref()?.line;
                let cell = match reader.next_cell_with_formula_metadata() {
                    Ok(Some(cell)) => cell,
                    Ok(None) => return current.take().map(Ok),
                    Err(cause) => return current.take().map(|_| Err(unreadable(cause))),
                };
                let (row, column) = cell.pos;
                let is_new_row = row as usize + 1 != line;
                let finished = is_new_row.then(|| current.replace(Row::empty(row as usize + 1)));
                let is_zero = cell.formula.is_some() && formulas::is_zero(&cell.value);
                *has_zero_result |= is_zero;
                let is_uncomputed = cell.formula.is_some() && cell.value == DataRef::Empty
                    || is_zero
                        && awaits_calculation
                        && results.is_none_or(|results| results.is_placeholder(row, column));
                let value = (!is_uncomputed).then_some(&cell.value);
                if let Err(fault) = put(current.as_mut()?, column as usize, value) {
                    current = None;
                    return Some(Err(fault));
                }
                if let Some(row) = finished {
                    return row.map(Ok);
                }
            }
        })))
    }
}

impl Source for Sheet<'_> {
    fn stream(&mut self, _: &[usize]) -> Stream<'_> {
        self.rows()
            .unwrap_or_else(|fault| Box::new(std::iter::once(Err(fault))))
    }
}

/// `value` is `None` for a formula that was never computed.
fn put(row: &mut Row, column: usize, value: Option<&DataRef<'_>>) -> Result<(), Fault> {
    let text = value.map_or_else(|| UNCOMPUTED.to_owned(), text_of);
    if text.is_empty() || column >= MAX_COLUMNS {
        return Ok(());
    }
    if column < row.len() {
        return Err(Fault::at(
            row.line,
            "the workbook is damaged: its cells are out of order",
        ));
    }
    while row.len() < column {
        row.push("", Kind::Text);
    }
    let kind = match value {
        None => Kind::Unusable,
        Some(DataRef::Float(_)) => Kind::Number,
        Some(_) => Kind::Text,
    };
    row.push(&text, kind);
    Ok(())
}

fn text_of(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(real) if real.fract() == 0.0 => real.to_string(),
        // A spreadsheet shows and exports 15 digits; the rest is the noise of its formulas.
        DataRef::Float(real) => format!("{real:.14e}").parse().unwrap_or(*real).to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
        }
        DataRef::Error(error) => error.to_string(),
    }
}

fn unreadable(cause: impl Display) -> Fault {
    Fault::whole(format!(
        "this binary file is no readable xlsx workbook: {cause}"
    ))
}
