//! Notices digits that are really clock times or dates, whose differences are no durations.

use schedlab_base::escape::excerpt;

use super::{Columns, Field, Row};

/// A warning, if the releases or the due dates look so.
pub(crate) fn doubt(rows: &[Row], columns: &Columns) -> Option<String> {
    let is_used = |&place: &usize| rows.iter().any(|row| row.rough(place) != 0.0);
    let places = [Field::Release, Field::Due].map(|field| columns.place(field).filter(is_used));
    let places = places.into_iter().flatten();
    let cells = |at: usize| rows.iter().map(move |row| (row.cell(at), row.rough(at)));
    let length = columns.place(Field::Processing)?;
    let work: f64 = cells(length).map(|(_, value)| value).sum();
    let calendar = |place: usize| {
        // So many parts of a second from 1970 to a day of this century.
        let is_epoch =
            |parts: f64| cells(place).all(|(_, all)| (9.4e8..4.2e9).contains(&(all / parts)));
        let are_dates = cells(place).all(|(text, _)| is_date(text, rows.len()));
        let kinds = [
            (are_dates, "dates", "count the days since a fixed date"),
            (is_epoch(1.0), "epoch seconds", "divide by 60"),
            (is_epoch(1e3), "epoch milliseconds", "divide by 60000"),
            (is_epoch(1e6), "epoch microseconds", "divide by 60000000"),
        ];
        let is_far = 100.0 * work < rows[0].rough(place);
        let (_, kind, advice) = kinds.into_iter().find(|&(is_so, ..)| is_so && is_far)?;
        Some((place, kind, advice))
    };
    let first = places.clone().next()?;
    let clock = (first, "clock times", "take 60 * hours + minutes");
    let clock = are_clock_times(places.clone().flat_map(cells)).then_some(clock);
    let (place, kind, advice) = places.clone().find_map(calendar).or(clock)?;
    let example = excerpt(rows[0].cell(place));
    let doubt = format!("times such as `{example}` look like {kind}, but are read as numbers");
    let unit = if kind == "dates" { "days" } else { "minutes" };
    Some(format!("{doubt}; to convert them to {unit}, {advice}"))
}

/// As `20250627`, perhaps with a clock time after it, or `27062025`. Among several jobs, `250627` too.
fn is_date(text: &str, job_count: usize) -> bool {
    let text = text.trim_end_matches(".0");
    let part = |start: usize, length: usize| text.get(start..start + length)?.parse::<u32>().ok();
    let is_day = |month: usize, day: usize| {
        matches!((part(month, 2), part(day, 2)), (Some(1..=12), Some(1..=31)))
    };
    let is_year = |start: usize| matches!(part(start, 4), Some(1970..=2100));
    match text.len() {
        6 => job_count > 2 && text.starts_with(['2', '3']) && is_day(2, 4),
        8 | 12 | 14 => is_year(0) && is_day(4, 6) || is_year(4) && (is_day(2, 0) || is_day(0, 2)),
        _ => false,
    }
}

/// As `0750`, `075000` or `08.45`. Without a leading zero, it takes many times of day or several round ones.
fn are_clock_times<'a>(cells: impl Iterator<Item = (&'a str, f64)> + Clone) -> bool {
    let has_mark = cells.clone().any(|(_, value)| value.fract() != 0.0);
    let mut times = Vec::new();
    let mut is_padded = false;
    for (text, value) in cells {
        let time = match text.len() {
            _ if has_mark => (value * 1e6).round() / 1e4,
            6 if text.starts_with('0') || text.ends_with("00") => (value / 100.0).floor(),
            _ => value,
        };
        if !(0.0..=2400.0).contains(&time) || time.fract() != 0.0 || time % 100.0 >= 60.0 {
            return false;
        }
        is_padded |= text.starts_with('0') && time >= 100.0;
        times.push(time as u32);
    }
    times.sort_unstable();
    times.dedup();
    let have_step = |step: u32| times.iter().all(|time| time % step == 0);
    let are_round = times.len() >= 6 && have_step(5) && !have_step(30) && !have_step(50);
    let are_many = times.len() >= 30 && times[0] + 200 < times[times.len() - 1];
    is_padded || times[0] >= 500 && (are_round || are_many)
}
