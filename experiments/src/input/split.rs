//! Finds a text file's separator and splits its lines into cells.

use super::number::looks_numeric;
use super::rows::{Row, Rows};
use super::{Fault, Loaded, Reading};

/// Stands for any run of blanks.
const BLANKS: u8 = b' ';
const MAX_LINE_BYTES: usize = 1 << 24;

pub fn read(text: &str, reading: &mut Reading<'_>) -> Result<Vec<Loaded>, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::at(1, "the file is empty"));
    }
    if let Some(place) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
        return Err(Fault::at(place + 1, "the line is longer than the limit of 16 MiB"));
    }
    let header_merit = |&separator: &u8| Some((rows(text, separator).find_header().ok()??.1, separator));
    let by_header =
        [BLANKS, b'|', b',', b';', b'\t'].iter().filter_map(header_merit).max_by_key(|best| best.0);
    let separator = by_header.map_or_else(|| separator_of_numbers(text, reading), |(_, separator)| separator);
    // Where decimal commas are the custom, spreadsheets separate with semicolons or tabs.
    reading.point_is_decimal = !b";\t".contains(&separator);
    rows(text, separator).read(reading)
}

fn separator_of_numbers(text: &str, reading: &Reading<'_>) -> u8 {
    let is_data =
        |line: &&str| line.split([' ', '\t', ',', ';', '"']).filter(|cell| looks_numeric(cell)).count() > 1;
    let lines: Vec<&str> =
        text.lines().filter(|line| !line.starts_with('#')).filter(is_data).take(100).collect();
    let mostly = |holds: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| holds(line.trim())).count() > lines.len()
    };
    let has_words = reading.options.columns.as_ref().is_some_and(|list| list.split(',').count() > 3);
    let is_comma_list = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_split_by_comma = |word: &&str| word.ends_with(',') || word.matches(',').count() > 1;
        line.contains(',') && (words.len() == 1 || words.iter().any(is_split_by_comma))
    };
    if mostly(&|line| line.contains(';')) {
        b';'
    } else if has_words && mostly(&|line| line.contains('\t')) {
        b'\t'
    } else if mostly(&is_comma_list) {
        b','
    } else {
        BLANKS
    }
}

fn rows(text: &str, separator: u8) -> Rows<'_> {
    if separator == BLANKS {
        return Rows::new(text.lines().zip(1..).map(|(line, number)| Ok(blank_separated(line, number))));
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    Rows::new(std::iter::from_fn(move || {
        let (from, line) = (reader.position().byte() as usize, reader.position().line() as usize);
        let line = line + text[from..].bytes().take_while(|&byte| byte == b'\n').count();
        match reader.read_record(&mut record) {
            Ok(false) => return None,
            Err(cause) => return Some(Err(Fault::at(line, cause.to_string()))),
            Ok(true) => {}
        }
        let raw = text[from..reader.position().byte() as usize].trim_matches('\n');
        if raw.contains('\n') && raw.matches('"').count() % 2 == 1 {
            return Some(Err(Fault::at(line, "a quotation mark is never closed")));
        }
        Some(Ok(Row::new(line, record.iter().map(unquoted_after_blank))))
    }))
}

fn blank_separated(line: &str, number: usize) -> Row {
    // The mark stays with the first word, so that `# r p d` has as many cells as the rows below it.
    let joined = line.trim_start().strip_prefix('#').map(|rest| format!("#{}", rest.trim_start()));
    Row::new(number, joined.as_deref().unwrap_or(line).split_whitespace().map(unquoted))
}

/// The CSV reader leaves the quotes of `a, "b"` in place.
fn unquoted_after_blank(cell: &str) -> &str {
    if cell.starts_with(' ') { unquoted(cell.trim()) } else { cell }
}

fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell)
}
