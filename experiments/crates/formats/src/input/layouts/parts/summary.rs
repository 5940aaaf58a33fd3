//! Tells a spreadsheet's row of totals or means from a job that happens to be named `Total`.

use schedlab::Job;

use crate::input::Loaded;
use crate::input::draft::Draft;
use crate::input::fault::Fault;
use crate::input::field::Field;
use crate::input::grid::Keys;
use crate::input::number::looks_numeric;
use crate::input::options::Summary;
use crate::input::reading::Reading;
use crate::input::row::Row;
use schedlab_base::escape::excerpt;

const TOTALS: [&str; 9] = [
    "total",
    "subtotal",
    "totals",
    "grand total",
    "sum",
    "suma",
    "razem",
    "summe",
    "gesamt",
];
const MEANS: [&str; 2] = ["mean", "average"];

/// The sums of the jobs so far, brought up to date only when a row is named like a summary.
#[derive(Default)]
pub(crate) struct Summaries {
    sums: [f64; Field::COUNT],
    summed: usize,
}

impl Summaries {
    /// Whether the row sums up the jobs `before` it. `line_word` is what the layout calls a row.
    pub(crate) fn is_summary(
        &mut self,
        row: &Row,
        before: &Draft<'_>,
        line_word: &str,
        reading: &mut Reading<'_>,
    ) -> Result<bool, Fault> {
        let Some(name) = summary_name(row, before) else {
            return Ok(false);
        };
        let columns = before.columns;
        let places = || {
            let numeric = columns.numeric();
            numeric.filter(|&place| columns.field(place) != Some(Field::Position))
        };
        self.catch_up(before);
        let divisor = if is_among(name, &MEANS) {
            before.len()
        } else {
            1
        };
        let matches = |place: usize| {
            let sum = columns
                .field(place)
                .map_or(0.0, |field| self.sums[field as usize]);
            shows(row.cell(place), sum / divisor as f64)
        };
        // Programs write JSON and Parquet, and seldom add totals.
        let is_typed_by_hand = reading.about.keys == Keys::None;
        let is_complete = places().all(|place| looks_numeric(row.cell(place)));
        let could_be_summary =
            !is_complete || columns.place(Field::Processing).is_some_and(matches);
        let is_plain = !is_complete || before.len() > 1 && places().all(matches);
        let is_summary = match reading.options.summary {
            Some(choice) => choice == Summary::Skip,
            None if !could_be_summary => false,
            None if is_plain && is_typed_by_hand => true,
            None => {
                let cause = format!(
                    "`{}` may be a job or a summary of the jobs before it; settle it with --summary job \
                     or --summary skip",
                    excerpt(name)
                );
                return Err(Fault::at(row.line, cause).in_field(Field::Id));
            }
        };
        let line = row.line;
        if is_summary {
            reading.note(format!(
                "{line_word} {line} is skipped as a summary of the jobs before it"
            ));
        } else if reading.options.summary.is_none() {
            reading.note(format!(
                "{line_word} {line} is named like a summary, but read as a job; --summary skip overrides it"
            ));
        }
        Ok(is_summary)
    }

    fn catch_up(&mut self, before: &Draft<'_>) {
        for &field in before.columns.fields.iter().flatten() {
            let values = (self.summed..before.len()).filter_map(|job| before.value(job, field));
            self.sums[field as usize] += values.sum::<f64>();
        }
        self.summed = before.len();
    }
}

/// No list holds every word for a total, so a last job that has a name and the others' sums is pointed out.
pub(crate) fn note_unknown_total(loaded: &Loaded, reading: &mut Reading<'_>) {
    let Some((last, others @ [_, _, ..])) = loaded.instance.jobs().split_last() else {
        return;
    };
    let id = loaded.ids.get(others.len());
    let is_sum = |value: fn(&Job) -> i64| {
        let sum: i128 = others.iter().map(|job| i128::from(value(job))).sum();
        sum == i128::from(value(last))
    };
    if reading.options.summary.is_none()
        && !looks_numeric(&id)
        && last.processing > 0
        && is_sum(|job| job.processing)
        && is_sum(|job| job.release)
        && is_sum(|job| job.due)
    {
        reading.note(format!(
            "the last job, `{}`, has the sums of the others' times; remove it if it is a row of totals",
            excerpt(&id)
        ));
    }
}

/// The word such as `Total` that stands in the row in place of an id.
fn summary_name<'a>(row: &'a Row, before: &Draft<'_>) -> Option<&'a str> {
    let is_named = |cell: &&str| {
        cell.starts_with(char::is_alphabetic) && (is_among(cell, &TOTALS) || is_among(cell, &MEANS))
    };
    let name = row.cells().find(is_named).filter(|_| before.len() > 0)?;
    let columns = before.columns;
    let id = columns.place(Field::Id).filter(|_| !columns.has_index);
    let id = id.map_or("", |place| row.cell(place));
    let is_last_word = id.is_empty() || is_named(&id) || row.cell(row.indent()) == name;
    (is_last_word || id.parse::<usize>().is_ok_and(|count| count == before.len())).then_some(name)
}

fn is_among(cell: &str, names: &[&str]) -> bool {
    let cell = cell.trim_end_matches(':');
    names.iter().any(|name| name.eq_ignore_ascii_case(cell))
}

/// Whether the cell holds the value, perhaps rounded to the decimals that it shows.
fn shows(cell: &str, value: f64) -> bool {
    let text = cell.replace(',', ".");
    let decimals = text
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len());
    let rounding = match decimals {
        0 => 0.0,
        _ => 0.5 / 10_f64.powi(decimals.min(20) as i32),
    };
    text.parse::<f64>()
        .is_ok_and(|shown| (shown - value).abs() <= rounding + 1e-9 * value.abs())
}
