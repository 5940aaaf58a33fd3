//! Names the formats of other programs, which are not read, and says what to do instead.

use crate::input::{Fault, Result};

const EXAMINED_LINES: usize = 300;

/// What the first bytes of a file say, if it is neither text, a workbook nor Parquet.
pub(crate) fn binary_kind(start: &[u8]) -> Option<&'static str> {
    let has_zeros = start.windows(3).any(|bytes| bytes == [0; 3]);
    Some(match start {
        [0x09, 0 | 2 | 4 | 8, 4..=16, 0, ..] => "an .xls workbook of Excel 4; save it as .xlsx",
        [0x1f, 0x8b, ..] => "a binary gzip file; unpack it first",
        _ if start.starts_with(b"ARROW1\0") => "a binary Arrow or Feather file; save it as Parquet",
        _ if has_zeros => "a binary file (or UTF-32), not text, xlsx or Parquet",
        _ => return None,
    })
}

pub(crate) fn refuse_text(text: &str) -> Result {
    let lines: Vec<&str> = text.lines().take(EXAMINED_LINES).map(str::trim).collect();
    let find = |holds: &dyn Fn(&str) -> bool| lines.iter().position(|line| holds(line));
    let start = lines.join("\n").to_lowercase();
    let has = |word: &str| start.contains(word);
    let starts = |mark: &'static str| find(&|line| line.starts_with(mark));
    let tag = find(&|line| !line.is_empty()).filter(|&place| is_tag(lines[place]));
    let is_lisa = has("lisa") || has("<processing_times") || has("<values") || has("<schedule>");
    let is_xml = has("<?xml") || has("<instance");
    let (machines, array) = (starts("Workcenter:"), find(&is_array_assignment));
    let latex = find(&|line| line.contains('&') && line.contains("\\\\"));
    // Each with the line that shows it, and what else the text must have.
    let formats = [
        ("a flat OpenDocument file (.ods)", tag, has(":opendocument")),
        ("an .xls workbook in XML or HTML", tag, has("com:office")),
        ("a LiSA XML file", tag, is_lisa && is_xml),
        ("a LiSA file", tag, is_lisa),
        ("XML or HTML", tag, has("<?xml") || has("</") && !has("|")),
        ("a LEKIN job file", starts("Job:"), has("\noper:")),
        ("a LEKIN machine file", machines, has("\nmachine:")),
        ("AMPL or GMPL data", find(&is_ampl_statement), has(":=")),
        ("MiniZinc (.dzn) or OPL data", array, text.contains(';')),
        ("a LaTeX table", latex, true),
    ];
    for (format, place, has_the_rest) in formats {
        if let Some(place) = place.filter(|_| has_the_rest) {
            let advice = "write the jobs as CSV, with the header id,r,p,d and one job a row";
            let cause = format!("this is {format}, which is not read; {advice}");
            return Err(Fault::at(place + 1, cause));
        }
    }
    Ok(())
}

fn is_tag(line: &str) -> bool {
    let name = line.strip_prefix('<').unwrap_or_default();
    name.starts_with(|first: char| first.is_ascii_alphabetic() || "?!".contains(first))
        && line.contains('>')
}

fn is_ampl_statement(line: &str) -> bool {
    let line = line.trim_start_matches("data;").trim_start();
    matches!(line.split([' ', '\t', ':']).next(), Some("param" | "set"))
        && line.contains([':', ';'])
}

/// Such as `p = [5, 2, 4];`, perhaps after other statements.
fn is_array_assignment(line: &str) -> bool {
    let mut values = line.split('=').skip(1).map(str::trim_start);
    line.starts_with(char::is_alphabetic)
        && values.any(|value| value.starts_with('[') || value.starts_with("array"))
}
