//! Finds a text file's separator and splits its lines into cells.

use crate::input::field::Heading;
use crate::input::grid::{FEW_ROWS, HEAD_ROWS, Restart, Stream};
use crate::input::number::looks_numeric;
use crate::input::{About, Fault, Field, Grid, ReadOptions, Result, Row, Spacing, Visit, header};

/// Stands for any run of blanks.
const BLANKS: u8 = b' ';
const MAX_LINE_BYTES: usize = 1 << 24;

pub(crate) fn check_lines(text: &str) -> Result {
    if text.trim().is_empty() {
        return Err(Fault::at(1, "the file is empty"));
    }
    let long = text.lines().position(|line| line.len() > MAX_LINE_BYTES);
    let cause = "the line is longer than the limit of 16 MiB";
    long.map_or(Ok(()), |place| Err(Fault::at(place + 1, cause)))
}

pub(crate) fn open(text: &str, name: &str, options: &ReadOptions, visit: &mut Visit<'_>) -> Result {
    let separator = separator(text, options);
    let about = About {
        spacing: spacing(separator),
        // Where decimal commas are the custom, spreadsheets separate with semicolons or tabs.
        point_is_decimal: !b";\t".contains(&separator),
        ..About::new(name)
    };
    let mut source = Restart::new(|| rows(text, separator));
    visit(Grid::new(about, &mut source)?)
}

fn spacing(separator: u8) -> Spacing {
    if separator == BLANKS {
        Spacing::Blanks
    } else {
        Spacing::Separators
    }
}

/// The separator that brings out the most known names, across the top or else down the left side.
/// Without names, the one that stands between the numbers.
fn separator(text: &str, options: &ReadOptions) -> u8 {
    let by_numbers = separator_of_numbers(text, options);
    let best = |names: fn(&str, u8) -> Option<usize>, favourite: u8| {
        let merit = |one: u8| Some(((names(text, one)?, one == favourite), one));
        let merits = b" |,;\t".iter().copied().filter_map(merit);
        Some(merits.max_by_key(|&(merit, _)| merit)?.1)
    };
    let on_left = || {
        if text.lines().nth(FEW_ROWS).is_some() {
            return None;
        }
        // Tabs that merely align the cells come in runs.
        let has_tabs = by_numbers == BLANKS && !text.contains("\t\t");
        best(names_on_left, if has_tabs { b'\t' } else { by_numbers })
    };
    let by_names = best(names_on_top, by_numbers).or_else(on_left);
    by_names.unwrap_or(by_numbers)
}

fn names_on_top(text: &str, separator: u8) -> Option<usize> {
    let mut head = Vec::new();
    let rows = rows(text, separator).map_while(Result::ok);
    for row in rows.filter(|row| !row.is_void()).take(HEAD_ROWS) {
        let is_job = header::is_job(&row, 3);
        head.push(row);
        if is_job {
            break;
        }
    }
    header::best_place(&head, spacing(separator)).map(|(_, known)| known)
}

fn names_on_left(text: &str, separator: u8) -> Option<usize> {
    let is_named = |line: &&str| {
        let cells = line.split(char::from(separator));
        let mut cells = cells.map(|cell| cell.trim().trim_matches('"'));
        let label = cells.find(|cell| !cell.is_empty()).unwrap_or_default();
        Field::named(label).is_some_and(|field| field != Field::Id) && cells.any(looks_numeric)
    };
    Some(text.lines().filter(is_named).count()).filter(|&count| count >= 2)
}

fn separator_of_numbers(text: &str, options: &ReadOptions) -> u8 {
    let is_data = |line: &&str| {
        !line.starts_with(['#', '%']) && has_numbers(line, &[' ', '\t', ',', ';', '|', '"'])
    };
    let lines: Vec<&str> = text.lines().filter(is_data).take(100).collect();
    let mostly = |holds: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| holds(line.trim())).count() > lines.len()
    };
    let listed = options.columns.as_deref().unwrap_or("").split(',').count();
    let is_header = |line: &str| line.split('\t').filter_map(Field::named).count() > 1;
    let may_have_gaps = listed > 3 || text.lines().take(100).any(is_header);
    let is_comma_list = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_split_by_comma = |word: &&str| word.ends_with(',') || word.matches(',').count() > 1;
        line.contains(',') && (words.len() == 1 || words.iter().any(is_split_by_comma))
    };
    if mostly(&|line| line.contains('|')) {
        b'|'
    } else if mostly(&|line| line.contains(';')) {
        b';'
    } else if may_have_gaps && mostly(&|line| line.contains('\t')) {
        b'\t'
    } else if mostly(&is_comma_list) {
        b','
    } else {
        BLANKS
    }
}

fn has_numbers(line: &str, separators: &[char]) -> bool {
    let cells = line.split(separators).map(str::trim);
    cells.filter(|cell| looks_numeric(cell)).nth(1).is_some()
}

fn rows(text: &str, separator: u8) -> Stream<'_> {
    if separator == BLANKS {
        let lines = text.lines().zip(1..);
        return Box::new(lines.map(|(line, number)| Ok(blank_separated(line, number))));
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true);
    let mut reader = builder.delimiter(separator).from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    let mut next = move || {
        let from = reader.position().byte() as usize;
        let blank_lines = text[from..].bytes().take_while(|&byte| byte == b'\n');
        let line = reader.position().line() as usize + blank_lines.count();
        let is_read = reader.read_record(&mut record);
        if !is_read.map_err(|cause| Fault::at(line, cause.to_string()))? {
            return Ok(None);
        }
        let raw = text[from..reader.position().byte() as usize].trim_matches('\n');
        let is_row = |line: &str| has_numbers(line, &[separator.into()]);
        let swallows_rows = |cell: &str| cell.contains('\n') && cell.lines().any(is_row);
        let is_open = || raw.matches('"').count() % 2 == 1 || record.iter().any(swallows_rows);
        if raw.contains('\n') && is_open() {
            let cause = "a quotation mark is never closed on this line";
            return Err(Fault::at(line, cause));
        }
        let cells = || Row::new(line, record.iter().map(unquoted_after_blank));
        Ok(Some(header_in_comment(raw, line).unwrap_or_else(cells)))
    };
    Box::new(std::iter::from_fn(move || next().transpose()))
}

/// Such as `# r, p, d`, whose separator need not be that of the rows below it.
fn header_in_comment(line: &str, number: usize) -> Option<Row> {
    let text = line.trim_start().strip_prefix(['#', '%']);
    let text = text.filter(|rest| !rest.starts_with([',', ';', '\t']))?;
    let words = text.split([' ', '\t', ',', ';']);
    let mut names = joined_names(words.filter(|word| !word.is_empty()));
    names.first_mut()?.insert(0, '#');
    Some(Row::new(number, names)).filter(|row| header::merit(row).is_some())
}

fn blank_separated(line: &str, number: usize) -> Row {
    if let Some(header) = header_in_comment(line, number) {
        return header;
    }
    // Joined to its first word, the mark of a comment is not taken for the name of a column.
    let comment = line.trim_start().split_once(' ');
    let comment = comment.filter(|(mark, _)| ["#", "%", "//", "--"].contains(mark));
    let joined = comment.map(|(mark, rest)| format!("{mark}{mark}{rest}"));
    let line = joined.as_deref().unwrap_or(line);
    // The odd parts stand between quotes.
    let words = line.split('"').enumerate().flat_map(|(place, part)| {
        part.split(move |character: char| place % 2 == 0 && character.is_whitespace())
            .filter(move |word| place % 2 == 1 || !word.is_empty())
    });
    let row = Row::new(number, words);
    if !row.cells().any(looks_numeric) {
        Row::new(number, joined_names(row.cells()))
    } else {
        row
    }
}

/// Puts names such as `Due date` and `p (min)` back together.
fn joined_names<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        let is_sequel = |name: &&mut String| {
            word.starts_with(['(', '['])
                || word.starts_with(char::is_alphabetic)
                    && Field::named(word).is_none()
                    && Heading::of(&format!("{name} {word}"))
                        .is_some_and(|joined| joined.unit.is_none())
                    && !name.contains(['(', '['])
        };
        match names.last_mut().filter(is_sequel) {
            Some(name) => *name += &format!(" {word}"),
            None => names.push(word.to_owned()),
        }
    }
    names
}

/// The CSV reader leaves the quotes of `a, "b"` in place.
fn unquoted_after_blank(cell: &str) -> &str {
    let rest = cell.strip_prefix(' ').unwrap_or("").trim();
    let inner = rest.strip_prefix('"').unwrap_or("").strip_suffix('"');
    inner.unwrap_or(cell)
}
