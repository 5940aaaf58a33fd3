//! The sheets of a workbook, each as a grid.

mod formulas;
mod survey;

use std::fmt::Display;
use std::io::Cursor;

use calamine::{Data, Ods, Reader, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use schedlab_base::{escape::excerpt, names};
use zip::ZipArchive;

use self::formulas::{Results, UNCOMPUTED};
use self::survey::{Archive, Workbook};
use crate::input::grid::{MOST_COLUMNS, Remarks, Source, Stream};
use crate::input::{About, Fault, Grid, Kind, ReadOptions, Result, Row, Spacing, Visit};

pub(crate) fn open(
    bytes: &[u8],
    name: &str,
    options: &ReadOptions,
    visit: &mut Visit<'_>,
) -> Result<Remarks> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).ok();
    let mut sheet = Sheet {
        workbook: workbook(bytes, archive.as_ref())?,
        name: String::new(),
        results: Results::default(),
    };
    let chosen = chosen_sheets(&mut sheet, options)?;
    let mut remarks = Remarks {
        is_workbook: true,
        ..Remarks::default()
    };
    for one in &chosen {
        let quoted = excerpt(&one.name);
        let mut about = About::new(name);
        about.spacing = Spacing::Fixed;
        about.line_word = format!("sheet `{quoted}`, row");
        if chosen.len() > 1 {
            about.part = Some("sheet");
            about.name = one.name.clone();
        }
        sheet.name = one.name.clone();
        if let Some(archive) = &mut archive {
            sheet.results = survey::survey(&mut sheet.workbook, archive, &one.name, &mut about);
        }
        visit(Grid::new(about, &mut sheet)?)?;
        if one.visible != SheetVisible::Visible && options.sheet.is_none() {
            let note = "is hidden, and any jobs on it are read too; --sheet chooses one sheet";
            remarks.notes.push(format!("the sheet `{quoted}` {note}"));
        }
    }
    Ok(remarks)
}

fn workbook<'a>(bytes: &'a [u8], archive: Option<&Archive<'_>>) -> Result<Workbook<'a>> {
    let file = Cursor::new(bytes);
    let has = |member| archive.is_some_and(|archive| archive.index_for_name(member).is_some());
    if !bytes.starts_with(b"PK") {
        let locked =
            |cause| unreadable(format!("{cause} (a damaged .xls, or one with a password)"));
        Xls::new(file).map(Sheets::Xls).map_err(locked)
    } else if has("content.xml") {
        let damaged = |cause| unreadable(format!("{cause} (a damaged .ods)"));
        Ods::new(file).map(Sheets::Ods).map_err(damaged)
    } else if has("xl/workbook.bin") {
        Xlsb::new(file).map(Sheets::Xlsb).map_err(unreadable)
    } else if archive.is_none() || has("[Content_Types].xml") || has("xl/workbook.xml") {
        Xlsx::new(file).map(Sheets::Xlsx).map_err(unreadable)
    } else {
        Err(unreadable("it is a zip archive; unpack it first"))
    }
}

/// The one that `--sheet` names, or else all that are not blank.
fn chosen_sheets(sheet: &mut Sheet<'_>, options: &ReadOptions) -> Result<Vec<calamine::Sheet>> {
    let mut sheets = sheet.workbook.sheets_metadata().to_vec();
    if let Some(name) = &options.sheet {
        let all = sheets.iter().map(|one| one.name.as_str());
        return match sheets.iter().find(|one| one.name == *name) {
            Some(one) => Ok(vec![one.clone()]),
            None => Err(Fault::whole(names::unknown("sheet", name, all))),
        };
    }
    // A chart sheet cannot be opened as cells, and a damaged one stays so that its fault is told.
    sheets.retain(|one| {
        sheet.name = one.name.clone();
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
    results: Results,
}

/// A cell's row and column, and its value unless it is a formula that was never computed.
type Placed = ((u32, u32), Option<Data>);

impl Sheet<'_> {
    fn cells(&mut self) -> Result<Box<dyn Iterator<Item = Result<Placed>> + '_>> {
        let xlsx = match &mut self.workbook {
            Sheets::Xlsx(xlsx) => xlsx,
            other => {
                let range = other.worksheet_range(&self.name).map_err(unreadable)?;
                let (top, left) = range.start().unwrap_or_default();
                let mut cells = Vec::new();
                for (row, column, value) in range.used_cells() {
                    let place = (top + row as u32, left + column as u32);
                    cells.push(Ok((place, Some(value.clone()))));
                }
                return Ok(Box::new(cells.into_iter()));
            }
        };
        // One stray cell far away would make a dense range huge.
        let reader = xlsx.worksheet_cells_reader(&self.name);
        let mut reader = reader.map_err(unreadable)?;
        let results = &self.results;
        let cells =
            std::iter::from_fn(move || reader.next_cell_with_formula_metadata().transpose());
        Ok(Box::new(cells.map(move |cell| {
            let cell = cell.map_err(unreadable)?;
            let is_computed = cell.formula.is_none() || results.is_computed(&cell.value, cell.pos);
            Ok((cell.pos, is_computed.then(|| cell.value.into())))
        })))
    }

    fn rows(&mut self) -> Result<Stream<'_>> {
        let mut cells = self.cells()?.fuse().peekable();
        Ok(Box::new(std::iter::from_fn(move || {
            let line = match cells.peek()? {
                Ok(((row, _), _)) => *row as usize + 1,
                Err(_) => return cells.next()?.err().map(Err),
            };
            let mut row = Row::empty(line);
            let is_in_row = |&((own, _), _): &Placed| own as usize + 1 == line;
            while let Some(Ok(cell)) = cells.next_if(|cell| cell.as_ref().is_ok_and(is_in_row)) {
                if let Err(fault) = put(&mut row, cell) {
                    return Some(Err(fault));
                }
            }
            Some(Ok(row))
        })))
    }
}

impl Source for Sheet<'_> {
    fn stream(&mut self, _: &[usize]) -> Stream<'_> {
        self.rows()
            .unwrap_or_else(|fault| Box::new(std::iter::once(Err(fault))))
    }
}

fn put(row: &mut Row, ((_, column), value): Placed) -> Result {
    let column = column as usize;
    let (text, kind) = match value {
        None => (UNCOMPUTED.to_owned(), Kind::Unusable),
        Some(Data::Float(real)) if real.fract() == 0.0 => (real.to_string(), Kind::Number),
        // A spreadsheet shows and exports 15 digits; the rest is the noise of its formulas.
        Some(Data::Float(real)) => {
            let shown = format!("{real:.14e}").parse().unwrap_or(real);
            (shown.to_string(), Kind::Number)
        }
        Some(Data::DateTime(moment)) => {
            let (year, month, day, hour, minute, ..) = moment.to_ymd_hms_milli();
            let text = format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}");
            (text, Kind::Text)
        }
        Some(other) => (other.to_string(), Kind::Text),
    };
    if text.is_empty() || column >= MOST_COLUMNS {
        return Ok(());
    }
    if column < row.len() {
        return Err(Fault::at(row.line, "the workbook's cells are out of order"));
    }
    while row.len() < column {
        row.push("", Kind::Text);
    }
    row.push(&text, kind);
    Ok(())
}

fn unreadable(cause: impl Display) -> Fault {
    Fault::whole(format!("this binary file is no readable workbook: {cause}"))
}
