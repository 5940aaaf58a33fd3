//! Splits each row of a table with one job a column into its label and its values.

use crate::input::header::{Header, unit_in};
use crate::input::{About, Field, Keys, Reading, Row, Spacing, row};

/// The most cells that a label such as `Processing time p_j (min) =` fills.
const LONGEST_LABEL: usize = 6;

/// A row with one value for each job.
pub(crate) struct Series<'a> {
    pub label: String,
    pub field: Option<Field>,
    pub row: &'a Row,
    /// The values stand in the cells `first..end`.
    first: usize,
    end: usize,
}

#[derive(Default)]
pub(crate) struct Sideways<'a> {
    pub series: Vec<Series<'a>>,
    /// The series that names the jobs, although its label need not say so.
    pub index: Option<usize>,
    /// Rows of numbers without a label.
    pub unlabelled: Vec<&'a Row>,
    /// Titles and other rows without values.
    pub text: Vec<&'a Row>,
    /// Whether the grid could also have a header across its top.
    pub has_header: bool,
}

impl<'a> Series<'a> {
    fn new(row: &'a Row, label: String, first: usize, about: &About) -> Self {
        let field = Field::named(&label);
        let end = match about.keys {
            // An id may well start with `#`.
            Keys::None if field.is_none_or(|field| field == Field::Id) => row.width(),
            Keys::None => row.width_before_comment(first),
            _ => row.len(),
        };
        Self {
            label,
            field,
            row,
            first,
            end,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.end.saturating_sub(self.first)
    }

    pub(crate) fn has_numbers(&self) -> bool {
        (self.first..self.end).any(|place| self.row.is_numeric(place))
    }

    /// As in `p = [5, 2, 4]`, where the first value would pass for a unit.
    pub(crate) fn opens_list(&self) -> bool {
        let opened = self.label.matches(['(', '[', '{']).count();
        let closed = self.label.matches([')', ']', '}']).count();
        self.field.is_some() && opened > closed
    }

    fn is_value(&self) -> bool {
        self.field.is_some_and(|field| field != Field::Id) && self.has_numbers()
    }

    /// Whether it could name `job_count` jobs: by words, by counting, or under an empty label.
    fn could_be_ids(&self, job_count: usize) -> bool {
        let cells = || (self.first..self.end).map(|place| self.row.cell(place));
        let counts_from = |base: usize| cells().zip(base..).all(|(id, own)| id.parse() == Ok(own));
        let has_words = (self.first..self.end).any(|place| !self.row.is_numeric(place));
        self.len() == job_count
            && (self.label.is_empty() || has_words || counts_from(0) || counts_from(1))
            && !Field::values().any(|field| field.is_suggested_by(&self.label))
    }
}

impl<'a> Sideways<'a> {
    pub(crate) fn of(head: &'a [Row], about: &About) -> Self {
        let is_kept = |row: &&Row| about.keys != Keys::None || !row.is_remark();
        let rows: Vec<&Row> = head.iter().filter(is_kept).collect();
        let mut all = match about.spacing {
            Spacing::Blanks => rows.iter().map(|row| between_blanks(row, about)).collect(),
            _ => with_labels_last(&rows, about).unwrap_or_else(|| in_fixed_places(&rows, about)),
        };
        let first_value = all.iter().position(Series::is_value);
        // Without a known label, the values are the rows as long as the last row of numbers.
        let first_value = first_value.or_else(|| {
            let last = all.iter().rfind(|series| series.has_numbers())?;
            all.iter()
                .position(|series| series.has_numbers() && series.len() == last.len())
        });
        let job_count = first_value.map_or(0, |place| all[place].len());
        let above = first_value.and_then(|place| place.checked_sub(1));
        if about.spacing == Spacing::Blanks {
            for (place, series) in all.iter_mut().enumerate() {
                realign_ids(series, job_count, Some(place) == above, about);
            }
        }
        let index = match about.keys {
            Keys::Top | Keys::Both => Some(0),
            Keys::Left => None,
            Keys::None if all.iter().any(|series| series.field == Some(Field::Id)) => None,
            Keys::None => above
                .filter(|&place| all[place].field.is_none() && all[place].could_be_ids(job_count)),
        };
        Self {
            has_header: Header::find(head, about).is_some(),
            ..Self::sorted(all, index, job_count, about)
        }
    }

    /// A table whose rows have no names, so that `--columns` gives them. A count may stand above it.
    pub(crate) fn unnamed(head: &'a [Row], reading: &Reading<'_>) -> Option<Self> {
        let margin = row::margin(head);
        let rows = head.iter().filter(|row| !row.is_comment());
        let (mut rows, text): (Vec<&Row>, _) = rows.partition(|row| row.is_numeric(margin));
        let count = rows.len().checked_sub(reading.listed?.len())?;
        let has_named_rows = text.iter().any(|row: &&Row| row.numbers() > 1);
        if count > 1 || has_named_rows || reading.about.keys != Keys::None {
            return None;
        }
        let unlabelled = rows.drain(..count).collect();
        let series = |row: &&'a Row| Series {
            end: row.width_before_comment(0),
            ..Series::new(row, String::new(), margin, reading.about)
        };
        Some(Self {
            series: rows.iter().map(series).collect(),
            unlabelled,
            text,
            ..Self::default()
        })
    }

    /// The job's cell from each series.
    pub(crate) fn job(&self, job: usize) -> Row {
        let mut row = Row::empty(job + 1);
        for series in &self.series {
            let place = (job < series.len()).then_some(series.first + job);
            row.push_from(series.row, place.unwrap_or(usize::MAX));
        }
        row
    }

    fn sorted(all: Vec<Series<'a>>, index: Option<usize>, job_count: usize, about: &About) -> Self {
        let mut table = Self::default();
        for (place, series) in all.into_iter().enumerate() {
            let is_unlabelled = series.label.is_empty() || series.label.parse::<f64>().is_ok();
            let is_series = match series.field {
                Some(Field::Id) => series.len() >= job_count.min(2),
                // Above the table, "Processing times" is a title.
                Some(_) => series.has_numbers() || !table.series.is_empty(),
                None => series.has_numbers() && series.len() >= job_count,
            };
            if Some(place) == index {
                table.index = Some(table.series.len());
                table.series.push(series);
            } else if about.keys != Keys::None {
                table.series.push(series);
            } else if is_unlabelled && series.row.numbers() > 0 {
                table.unlabelled.push(series.row);
            } else if is_series {
                table.series.push(series);
            } else {
                table.text.push(series.row);
            }
        }
        table
    }

    /// The series that do not name the jobs, with their places.
    pub(crate) fn values(&self) -> impl Iterator<Item = (usize, &Series<'a>)> {
        let all = self.series.iter().enumerate();
        all.filter(|(place, series)| self.index != Some(*place) && series.field != Some(Field::Id))
    }
}

fn joined(row: &Row, count: usize) -> String {
    row.cells().take(count).collect::<Vec<_>>().join(" ")
}

/// The label is the words before the first number.
fn between_blanks<'a>(row: &'a Row, about: &About) -> Series<'a> {
    let is_word = |place: &usize| *place < row.width() && !row.is_numeric(*place);
    let words = (0..LONGEST_LABEL).take_while(is_word).count();
    // Unless the rest are ids, or a spoilt value such as `x` or `-`.
    let is_stray = |count: usize| {
        let last = row.cell(count - 1);
        count > 1 && !last.contains(char::is_alphanumeric) && !["=", ":"].contains(&last)
    };
    let is_known = |&count: &usize| !is_stray(count) && Field::named(&joined(row, count)).is_some();
    let count = (1..=words).rev().find(is_known).unwrap_or(words);
    Series::new(row, joined(row, count), count, about)
}

/// Ids may be words, so only the number of jobs tells where their label ends.
fn realign_ids<'a>(series: &mut Series<'a>, job_count: usize, is_on_top: bool, about: &About) {
    let row = series.row;
    let count = row.width().saturating_sub(job_count);
    if count > LONGEST_LABEL || row.width() < job_count {
        return;
    }
    let label = joined(row, count);
    let is_id_row = match Field::named(&label) {
        Some(field) => field == Field::Id,
        // The first job may be called `p`, but a row that says `Job` has lost an id.
        None => {
            // `n = 3` has as many cells as there are jobs, but does not name them.
            is_on_top
                && !row.cells().any(|cell| cell == "=")
                && count <= 1
                && series.field != Some(Field::Id)
                && (count == 0 || series.first > 1)
        }
    };
    if is_id_row && job_count > 0 && !series.is_value() {
        *series = Series::new(row, label, count, about);
    }
}

/// Labels that are spelled out are known in the last column too, where sorting the columns may put them.
fn with_labels_last<'a>(rows: &[&'a Row], about: &About) -> Option<Vec<Series<'a>>> {
    let (top, below) = rows.split_first()?;
    let last = below.first()?.width().checked_sub(1)?;
    let is_labelled_last = |row: &&Row| {
        let label = row.cell(last);
        row.width() == last + 1
            && row.numbers() == last
            && label.len() > 2
            && Field::named(label).is_some()
    };
    let series = |row: &&'a Row| Series {
        end: last,
        ..Series::new(row, row.cell(last).to_owned(), 0, about)
    };
    let is_so = below.len() > 1 && top.width() <= last + 1 && below.iter().all(is_labelled_last);
    (is_so && about.keys != Keys::Left).then(|| rows.iter().map(series).collect())
}

/// The labels fill the first column. A column of symbols or of units may follow it.
fn in_fixed_places<'a>(rows: &[&'a Row], about: &About) -> Vec<Series<'a>> {
    let is_indexed = |row: &&Row| row.is_numeric(0) && !row.is_numeric(1);
    let has_corner = rows.first().is_some_and(|top| top.cell(0).is_empty());
    let is_numbered = has_corner && rows[1..].iter().all(is_indexed);
    let label_place = match about.keys {
        // The labels are a column of their own beside a pandas index.
        Keys::None | Keys::Both if is_numbered => 1,
        Keys::None => row::margin(rows.iter().copied().filter(|row| row.width() > 1)),
        _ => 0,
    };
    let field = |row: &Row| Field::named(row.cell(label_place));
    let is_value =
        |row: &&&Row| field(row).is_some_and(|field| field != Field::Id) && row.numbers() > 0;
    let values: Vec<&&Row> = rows.iter().filter(is_value).collect();
    let is_part_of_label = |&place: &usize| {
        let is_gloss = |row: &&&Row| {
            let cell = row.cell(place);
            Field::named(cell) == field(row) || unit_in(cell).is_some()
        };
        let is_filled = |row: &&&Row| row.cell(place).contains(char::is_alphabetic);
        about.keys != Keys::Left && values.iter().all(is_gloss) && values.iter().any(is_filled)
    };
    let glosses = (label_place + 1..label_place + 3).take_while(is_part_of_label);
    let first = label_place + 1 + glosses.count();
    let series = |row: &&'a Row| {
        let mut label = row.cell(label_place).to_owned();
        let units = (label_place + 1..first).filter_map(|place| unit_in(row.cell(place)));
        for unit in units.filter(|unit| !unit.is_empty()) {
            label += &format!(" ({unit})");
        }
        Series::new(row, label, first, about)
    };
    rows.iter().map(series).collect()
}
