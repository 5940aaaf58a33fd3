//! Finds a text file's separator and splits its lines into cells.

use crate::input::ReadOptions;
use crate::input::fault::Fault;
use crate::input::field::{Field, Heading};
use crate::input::grid::{About, FEW_ROWS, Grid, HEAD_ROWS, Restart, Spacing, Stream, Visit};
use crate::input::header;
use crate::input::number::looks_numeric;
use crate::input::row::Row;

/// Stands for any run of blanks.
const BLANKS: u8 = b' ';
const MAX_LINE_BYTES: usize = 1 << 24;

pub(crate) fn check_lines(text: &str) -> Result<(), Fault> {
    if text.trim().is_empty() {
        return Err(Fault::at(1, "the file is empty"));
    }
    if let Some(place) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
        return Err(Fault::at(
            place + 1,
            "the line is longer than the limit of 16 MiB",
        ));
    }
    Ok(())
}

pub(crate) fn open(
    text: &str,
    name: &str,
    options: &ReadOptions,
    visit: &mut Visit<'_>,
) -> Result<(), Fault> {
    let separator = separator(text, options);
    let about = About {
        spacing: spacing(separator),
        // Where decimal commas are the custom, spreadsheets separate with semicolons or tabs.
        point_is_decimal: !b";\t".contains(&separator),
        ..About::new(name)
    };
    visit(Grid::new(
        about,
        &mut Restart::new(|| rows(text, separator)),
    )?)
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
        let merit =
            |separator: u8| Some(((names(text, separator)?, separator == favourite), separator));
        let merits = [BLANKS, b'|', b',', b';', b'\t']
            .into_iter()
            .filter_map(merit);
        merits
            .max_by_key(|&(merit, _)| merit)
            .map(|(_, separator)| separator)
    };
    // Tabs that merely align the cells come in runs.
    let has_single_tabs = || by_numbers == BLANKS && !text.contains("\t\t");
    best(names_on_top, by_numbers)
        .or_else(|| {
            let is_short = text.lines().nth(FEW_ROWS).is_none();
            is_short.then(|| {
                best(
                    names_on_left,
                    if has_single_tabs() { b'\t' } else { by_numbers },
                )
            })?
        })
        .unwrap_or(by_numbers)
}

fn names_on_top(text: &str, separator: u8) -> Option<usize> {
    let mut head = Vec::new();
    for row in rows(text, separator)
        .map_while(Result::ok)
        .filter(|row| !row.is_void())
    {
        let is_job = header::is_job(&row, 3);
        head.push(row);
        if is_job || head.len() == HEAD_ROWS {
            break;
        }
    }
    header::best_place(&head, spacing(separator)).map(|(_, known)| known)
}

fn names_on_left(text: &str, separator: u8) -> Option<usize> {
    let is_named = |line: &&str| {
        let mut cells = line
            .split(char::from(separator))
            .map(|cell| cell.trim().trim_matches('"'));
        let label = cells.find(|cell| !cell.is_empty()).unwrap_or_default();
        Field::named(label).is_some_and(|field| field != Field::Id) && cells.any(looks_numeric)
    };
    Some(text.lines().filter(is_named).count()).filter(|&count| count >= 2)
}

fn separator_of_numbers(text: &str, options: &ReadOptions) -> u8 {
    let is_data = |line: &&str| {
        line.split([' ', '\t', ',', ';', '|', '"'])
            .filter(|cell| looks_numeric(cell))
            .nth(1)
            .is_some()
    };
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter(is_data)
        .take(100)
        .collect();
    let mostly = |holds: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| holds(line.trim())).count() > lines.len()
    };
    let may_have_gaps = options
        .columns
        .as_ref()
        .is_some_and(|list| list.split(',').count() > 3)
        || text.lines().take(100).any(|line| {
            line.split('\t')
                .filter(|cell| Field::named(cell).is_some())
                .count()
                > 1
        });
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

fn rows(text: &str, separator: u8) -> Stream<'_> {
    if separator == BLANKS {
        return Box::new(
            text.lines()
                .zip(1..)
                .map(|(line, number)| Ok(blank_separated(line, number))),
        );
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut reader = builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut record = csv::StringRecord::new();
    Box::new(std::iter::from_fn(move || {
        let from = reader.position().byte() as usize;
        let line = reader.position().line() as usize
            + text[from..]
                .bytes()
                .take_while(|&byte| byte == b'\n')
                .count();
        match reader.read_record(&mut record) {
            Ok(false) => return None,
            Err(cause) => return Some(Err(Fault::at(line, cause.to_string()))),
            Ok(true) => {}
        }
        let raw = text[from..reader.position().byte() as usize].trim_matches('\n');
        let is_row = |line: &str| {
            line.split(char::from(separator))
                .filter(|cell| looks_numeric(cell.trim()))
                .count()
                > 1
        };
        let swallows_rows = || {
            record
                .iter()
                .any(|cell| cell.contains('\n') && cell.lines().any(is_row))
        };
        if raw.contains('\n') && (raw.matches('"').count() % 2 == 1 || swallows_rows()) {
            return Some(Err(Fault::at(
                line,
                "a quotation mark is never closed on this line",
            )));
        }
        Some(Ok(header_in_comment(raw, line).unwrap_or_else(|| {
            Row::new(line, record.iter().map(unquoted_after_blank))
        })))
    }))
}

/// Such as `# r, p, d`, whose separator need not be that of the rows below it.
fn header_in_comment(line: &str, number: usize) -> Option<Row> {
    let text = line
        .trim_start()
        .strip_prefix('#')
        .filter(|rest| !rest.starts_with([',', ';', '\t']))?;
    let mut names = joined_names(
        text.split([' ', '\t', ',', ';'])
            .filter(|word| !word.is_empty()),
    );
    names.first_mut()?.insert(0, '#');
    Some(Row::new(number, names)).filter(|row| header::merit(row).is_some())
}

fn blank_separated(line: &str, number: usize) -> Row {
    if let Some(header) = header_in_comment(line, number) {
        return header;
    }
    // Joined to its first word, the mark of a comment is not taken for the name of a column.
    let joined = line
        .trim_start()
        .strip_prefix("# ")
        .map(|rest| format!("##{rest}"));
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
    let inner = cell
        .strip_prefix(' ')
        .and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    inner.unwrap_or(cell)
}
