//! Names the formats of other programs, which are not read, and says what to do instead.

use crate::input::fault::Fault;

const EXAMINED_LINES: usize = 300;
const AS_CSV: &str = "write its release dates, processing times and due dates as CSV, with the header \
                      id,r,p,d and one job a row";

/// What the first bytes of a file say, if it is neither text, a zip archive nor Parquet.
pub(crate) fn binary_kind(start: &[u8]) -> Option<&'static str> {
    let is_bare_xls = matches!(start, [0x09, 0x00 | 0x02 | 0x04 | 0x08, 4..=16, 0, ..]);
    if start.starts_with(b"\xd0\xcf\x11\xe0") || is_bare_xls {
        Some("an old .xls or a password-protected workbook; save it as plain .xlsx or CSV")
    } else if start.starts_with(b"\x1f\x8b") {
        Some("a binary gzip file; unpack it first")
    } else if start.starts_with(b"ARROW1\0") {
        Some("a binary Arrow or Feather file; save it as Parquet or CSV")
    } else if start.windows(3).any(|bytes| bytes == [0; 3]) {
        Some("a binary file (or UTF-32), not text, xlsx or Parquet")
    } else {
        None
    }
}

/// What a zip archive is, if the names of its members show that it is no xlsx workbook.
pub(crate) fn archive_kind(has_member: impl Fn(&str) -> bool) -> Option<&'static str> {
    if has_member("content.xml") || has_member("mimetype") {
        Some("an OpenDocument file (.ods); save it as .xlsx or CSV")
    } else if has_member("xl/workbook.bin") {
        Some("a binary .xlsb workbook; save it as .xlsx or CSV")
    } else if !has_member("[Content_Types].xml") && !has_member("xl/workbook.xml") {
        Some("a binary zip archive, not an xlsx workbook; unpack it first")
    } else {
        None
    }
}

pub(crate) fn refuse_text(text: &str) -> Result<(), Fault> {
    let lines: Vec<&str> = text.lines().take(EXAMINED_LINES).map(str::trim).collect();
    let find = |holds: &dyn Fn(&str) -> bool| lines.iter().position(|line| holds(line));
    let starts = |mark: &'static str| find(&|line| line.starts_with(mark));
    let refuse = |place: usize, kind: &str, advice: &str| {
        Err(Fault::at(
            place + 1,
            format!("this is {kind}, which is not read; {advice}"),
        ))
    };
    if let Some(first) = find(&|line| !line.is_empty()).filter(|&place| is_tag(lines[place])) {
        let mentions = |word: &str| find(&|line| line.to_lowercase().contains(word)).is_some();
        if mentions("urn:oasis:names:tc:opendocument") {
            return refuse(
                first,
                "a flat OpenDocument file (.ods)",
                "save it as .xlsx or CSV",
            );
        } else if mentions("urn:schemas-microsoft-com:office") {
            return refuse(
                first,
                "an .xls workbook in XML or HTML",
                "save it as .xlsx or CSV",
            );
        } else if ["lisa", "<processing_times", "<values", "<schedule>"]
            .into_iter()
            .any(mentions)
        {
            let is_xml = mentions("<?xml") || mentions("<instance");
            return refuse(
                first,
                if is_xml {
                    "a LiSA XML file"
                } else {
                    "a LiSA file"
                },
                AS_CSV,
            );
        } else if lines[first].starts_with("<?xml") || mentions("</") && !mentions("|") {
            return refuse(first, "XML or HTML", AS_CSV);
        }
    }
    if let Some(place) = starts("Job:").filter(|_| starts("Oper:").is_some()) {
        return refuse(place, "a LEKIN job file", AS_CSV);
    }
    if let Some(place) = starts("Workcenter:").filter(|_| starts("Machine:").is_some()) {
        return refuse(
            place,
            "a LEKIN machine file",
            &format!("take the job file, and {AS_CSV}"),
        );
    }
    let has_assignment = find(&|line| line.contains(":=")).is_some();
    if let Some(place) = find(&is_ampl_statement).filter(|_| has_assignment) {
        return refuse(place, "AMPL or GMPL data", AS_CSV);
    }
    if let Some(place) = find(&is_array_assignment).filter(|_| text.contains(';')) {
        return refuse(place, "MiniZinc data (.dzn), or OPL data like it", AS_CSV);
    }
    Ok(())
}

fn is_tag(line: &str) -> bool {
    let name = line.strip_prefix('<').unwrap_or_default();
    name.starts_with(|first: char| first.is_ascii_alphabetic() || "?!".contains(first))
        && line.contains('>')
}

fn is_ampl_statement(line: &str) -> bool {
    let line = line.strip_prefix("data;").unwrap_or(line).trim_start();
    let has_keyword = ["param ", "param:", "param\t", "set "]
        .iter()
        .any(|word| line.starts_with(word));
    has_keyword && line.contains([':', ';'])
}

/// Such as `p = [5, 2, 4];`, perhaps after other statements.
fn is_array_assignment(line: &str) -> bool {
    let is_assignment = |statement: &str| {
        statement.split_once('=').is_some_and(|(name, value)| {
            let name = name.rsplit(':').next().unwrap_or(name).trim();
            let value = value.trim_start();
            !name.is_empty()
                && name
                    .chars()
                    .all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
                && (value.starts_with('[') || value.starts_with("array"))
        })
    };
    !line.starts_with(['#', '/']) && line.split(';').any(is_assignment)
}
