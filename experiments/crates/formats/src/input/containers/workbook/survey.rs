//! What a sheet shows besides its values: hidden rows, struck-out cells, units and formulas.

use std::collections::BTreeSet;
use std::io::{BufReader, Cursor};

use calamine::{Reader, Sheets, Style};
use quick_xml::events::{BytesStart as Tag, Event};
use schedlab_base::escape::excerpt;

use super::formulas::Results;
use crate::input::About;
use crate::input::field::time_unit;
use crate::input::grid::MOST_COLUMNS;

pub(super) type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

pub(super) type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// Adds its findings to `about`.
pub(super) fn survey(
    workbook: &mut Workbook<'_>,
    archive: &mut Archive<'_>,
    sheet: &str,
    about: &mut About,
) -> Results {
    let mut results = Results::default();
    let mut links = Vec::new();
    visit_tags(archive, "xl/workbook.xml", |name, tag| match name {
        "calcPr" => results.awaits_calculation = is_set(tag, "fullCalcOnLoad"),
        "sheet" => links.push(attribute(tag, "id")),
        _ => {}
    });
    let place = workbook.sheet_names().iter().position(|name| name == sheet);
    let link = place.and_then(|place| links.get(place));
    let mut member = "content.xml".to_owned();
    visit_tags(archive, "xl/_rels/workbook.xml.rels", |_, tag| {
        if link == Some(&attribute(tag, "Id")) {
            member = format!("xl/{}", attribute(tag, "Target").trim_start_matches("/xl/"));
        }
    });
    let mut hidden = BTreeSet::new();
    let mut hidden_row = None;
    visit_tags(archive, &member, |name, tag| match name {
        "row" => hidden_row = is_set(tag, "hidden").then(|| format!("row {}", attribute(tag, "r"))),
        "v" | "is" => hidden.extend(hidden_row.take()),
        // People hide all the empty columns to the right of a table.
        "col" if is_set(tag, "hidden") && attribute(tag, "max").parse() != Ok(MOST_COLUMNS) => {
            hidden.insert(format!("column {}", attribute(tag, "min")));
        }
        "table-row" if ["collapse", "filter"].contains(&&*attribute(tag, "visibility")) => {
            hidden.insert("a row of the workbook".to_owned());
        }
        _ => {}
    });
    let mut struck = BTreeSet::new();
    if let Sheets::Xlsx(xlsx) = workbook {
        if let Ok(mut reader) = xlsx.worksheet_cells_reader(sheet) {
            while let Ok(Some(cell)) = reader.next_cell_with_formula_metadata() {
                if cell.formula.is_some() {
                    results.add(&cell.value, cell.pos);
                }
            }
        }
        if let Ok(mut reader) = xlsx.worksheet_cells_reader(sheet) {
            let looks: Vec<_> = reader.styles().iter().map(look).collect();
            let is_plain = looks.iter().all(|look| *look == (false, None));
            while !is_plain && let Ok(Some((row, column, style))) = reader.next_style_id() {
                let (is_struck, unit) = looks[style].clone();
                struck.extend(is_struck.then(|| format!("row {}", row + 1)));
                about.units.extend(unit.map(|unit| (column as usize, unit)));
            }
        }
    }
    let units = about.units.iter().filter_map(|(_, unit)| time_unit(unit));
    let units: BTreeSet<&str> = units.collect();
    let sheet = format!("on the sheet `{}`", excerpt(sheet));
    let mut note = |text: &str| about.notes.push(format!("{sheet}, {text}"));
    for (places, state) in [(hidden, "hidden or filtered out"), (struck, "struck out")] {
        if let Some(first) = places.first() {
            let count = places.len();
            note(&format!("{first} is {state}, but is read ({count} in all)"));
        }
    }
    if units.len() > 1 {
        note("the cells' formats show different units, but their numbers are read as they are");
    }
    if results.are_doubtful() {
        note("formulas are read as their stored result 0, which may never have been computed");
    }
    results
}

/// Whether the style strikes a cell out, and the word that it shows beside a number, as `0 "min"` does.
fn look(style: &Style) -> (bool, Option<String>) {
    let format = style.number_format.as_ref();
    let code = format.and_then(|format| format.format_code.split(';').next());
    let code = code.unwrap_or("").replace("General", "0").to_lowercase();
    let (_, after_digits) = code.rsplit_once(['0', '#']).unwrap_or_default();
    let unit = after_digits.replace(|sign: char| !sign.is_alphabetic(), "");
    let is_struck = style.font.as_ref().is_some_and(|font| font.strikethrough);
    (is_struck, Some(unit).filter(|unit| !unit.is_empty()))
}

/// Shows each tag of an XML member with its name, as far as the member can be read.
fn visit_tags(archive: &mut Archive<'_>, member: &str, mut visit: impl FnMut(&str, &Tag<'_>)) {
    let Ok(member) = archive.by_name(member) else {
        return;
    };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(member));
    let mut buffer = Vec::new();
    loop {
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => visit(tag.local_name().as_ref(), &tag),
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
        buffer.clear();
    }
}

/// Empty if it is absent.
fn attribute(tag: &Tag<'_>, name: &str) -> String {
    let mut all = tag.attributes().map_while(Result::ok);
    let found = all.find(|one| one.key.local_name().as_ref() == name);
    found.map(|one| one.value.into_owned()).unwrap_or_default()
}

fn is_set(tag: &Tag<'_>, name: &str) -> bool {
    ["1", "true"].contains(&&*attribute(tag, name))
}
