//! Tells by its numbers whether a row is a statistic of the jobs, such as their total or their mean.

use super::{Columns, Field, Row};

/// These make a row suspect even if its numbers are no statistic.
const LABELS: &str = "total,subtotal,totals,grand total,sum,suma,razem,summe,gesamt,mean,average";

pub(crate) const PLAIN: u8 = 2;

#[derive(Clone, Copy)]
pub(crate) struct Match {
    pub name: &'static str,
    /// 0 if a job may well match so by chance, 1 if it seldom does, and [`PLAIN`] if it never does.
    pub strength: u8,
}

/// The statistic of the `jobs` that each of the row's numbers shows.
pub(crate) fn matched(row: &Row, jobs: &[Row], columns: &Columns) -> Option<Match> {
    let [first, .., last] = jobs else { return None };
    let id = columns.place(Field::Id);
    // A spreadsheet's formula may be dragged across the job numbers too.
    let is_summed = |id| row.rough(id) != last.rough(id) + 1.0 && is_total(row, jobs, id);
    if has_like_id(row, last, columns) && !id.is_some_and(is_summed) {
        return None;
    }
    let is_filled = |place: &usize| row.is_numeric(*place);
    let places: Vec<usize> = columns.amounts().filter(is_filled).collect();
    let length = columns.place(Field::Processing)?;
    let by_column = places.iter().map(|&place| shown(row, jobs, place));
    let by_column: Vec<_> = by_column.take_while(|names| !names.is_empty()).collect();
    let last_names = by_column.get(places.len().checked_sub(1)?)?;
    let is_shared = |name: &&str| by_column.iter().all(|names| names.contains(name));
    let shared = last_names.iter().copied().find(is_shared);
    // Such as the earliest release, the total work and the latest due date.
    let has_total_work = shown(row, jobs, length).contains(&"sums");
    let name = shared.or(has_total_work.then_some("totals and limits"))?;
    let word = row.cell(id.unwrap_or(row.indent())).to_lowercase();
    let says_so = word.starts_with(&name[..3]) || is_labelled(row, columns);
    let is_sum = name == "sums" && jobs.len() > 2;
    let is_twin = |job: &Row| places.iter().all(|&at| job.rough(at) == row.rough(at));
    if !says_so
        && (jobs.iter().any(is_twin) || !is_sum && name != "means" && !columns.are_filled_in(row))
    {
        return None;
    }
    let are_whole = |place: usize| jobs.iter().all(|job| job.rough(place).fract() == 0.0);
    let is_finer = |&place: &usize| row.rough(place).fract() != 0.0 && are_whole(place);
    let are_numbered =
        |id| first.cell(id).contains(char::is_numeric) && has_like_id(first, last, columns);
    let is_odd_id = id.is_some_and(|id| word.is_empty() || are_numbered(id));
    let is_plain = says_so || is_sum || is_odd_id || places.iter().any(is_finer);
    let varies = |&&at: &&usize| jobs.iter().any(|job| job.cell(at) != first.cell(at));
    let is_rare = match (name, places.iter().filter(varies).count()) {
        ("sums" | "means", 2..)
        | ("minima" | "maxima" | "medians" | "ranges" | "totals and limits", 3..) => {
            id.is_some() || jobs.len() > 3
        }
        _ => false,
    };
    let is_sure = is_plain && shared.is_some();
    let strength = if is_sure { PLAIN } else { is_rare.into() };
    Some(Match { name, strength })
}

/// Whether the row has the sum or the mean of the `jobs` in this column.
pub(crate) fn is_total(row: &Row, jobs: &[Row], place: usize) -> bool {
    matches!(shown(row, jobs, place)[..], ["sums" | "means", ..])
}

/// Whether both ids are of one series, such as `J4` and `J5`, or `d` and `e`.
pub(crate) fn has_like_id(row: &Row, other: &Row, columns: &Columns) -> bool {
    let place = columns.place(Field::Id).unwrap_or(usize::MAX);
    let [one, other] = [row, other].map(|row| row.cell(place));
    let stem = |id: &str| id.replace(char::is_numeric, "");
    let is_letter = |id: &str| id.len() == 1 && id.starts_with(char::is_alphabetic);
    let are_numbered = one != stem(one) && stem(one) == stem(other);
    one != other && (are_numbered || is_letter(one) && is_letter(other))
}

/// Whether a word such as `Total` stands in the row in place of an id.
pub(crate) fn is_labelled(row: &Row, columns: &Columns) -> bool {
    let is_label = |cell: &str| {
        let is_it = |label: &str| label.eq_ignore_ascii_case(cell.trim_end_matches(':'));
        cell.starts_with(char::is_alphabetic) && LABELS.split(',').any(is_it)
    };
    let id = columns.place(Field::Id).filter(|_| !columns.has_index);
    match id.map_or("", |place| row.cell(place)) {
        "" => row.cells().any(is_label),
        id => is_label(id) || is_label(row.cell(row.indent())),
    }
}

/// The statistics of a column that the row's cell shows, perhaps rounded to its decimals.
fn shown(row: &Row, jobs: &[Row], place: usize) -> Vec<&'static str> {
    if row.rough(place).is_nan() {
        return Vec::new();
    }
    let mut values: Vec<f64> = jobs.iter().map(|job| job.rough(place)).collect();
    values.sort_unstable_by(f64::total_cmp);
    let count = values.len() as f64;
    let sum: f64 = values.iter().sum();
    let squares: f64 = values.iter().map(|one| (one - sum / count).powi(2)).sum();
    let quantile = |share: f64| {
        let rank = share * (count - 1.0);
        let below = values[rank as usize];
        below + rank.fract() * (values[rank.ceil() as usize] - below)
    };
    let statistics = [
        ("sums", sum),
        ("means", sum / count),
        ("minima", quantile(0.0)),
        ("maxima", quantile(1.0)),
        ("ranges", quantile(1.0) - quantile(0.0)),
        ("medians", quantile(0.5)),
        ("quartiles", quantile(0.25)),
        ("quartiles", quantile(0.75)),
        ("standard deviations", (squares / count).sqrt()),
        ("standard deviations", (squares / (count - 1.0)).sqrt()),
        ("count", count),
    ];
    let fraction = row.cell(place).split(['.', ',']).nth(1);
    let rounding = fraction.map_or(0.0, |digits| 0.5 * 0.1_f64.powi(digits.len() as i32));
    let fits = |value: f64| (row.rough(place) - value).abs() <= rounding + 1e-12 * value.abs();
    let names = statistics.map(|(name, value)| fits(value).then_some(name));
    names.into_iter().flatten().collect()
}
