//! Which side of a keyed grid `--columns` describes, where the keys themselves do not tell.

use crate::input::grid::FEW_ROWS;
use crate::input::{Field, Keys, Reading, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listed {
    /// The cells of each row.
    Across,
    /// The rows.
    Down,
    Either,
}

/// `None` without `--columns`, or without keys on the left.
pub(crate) fn listed_side(head: &[Row], reading: &Reading<'_>) -> Option<Listed> {
    let listed = reading.listed?;
    let first = head.first()?;
    let body = match reading.about.keys {
        Keys::Left => head,
        Keys::Both => &head[1..],
        Keys::None | Keys::Top => return None,
    };
    let is_lists = reading.about.keys == Keys::Left;
    let has_id = listed.has(Field::Id);
    let fits = |count: usize| listed.len() == count || listed.len() == count + 1 && has_id;
    let is_numeric_across = || (1..first.len()).all(|place| first.is_numeric(place));
    let fits_across = fits(first.len().saturating_sub(1)) && (!is_lists || is_numeric_across());
    if body.len() > FEW_ROWS {
        return Some(Listed::Across);
    }
    let fields: Vec<Option<Field>> = body.iter().map(|row| Field::named(row.cell(0))).collect();
    let known: Vec<Option<Field>> = fields.iter().copied().filter(Option::is_some).collect();
    let fits_down =
        [body.len(), known.len()].contains(&listed.len()) || !is_lists && fits(body.len());
    let is_plainly_down = if is_lists {
        // The keys bear `--columns` out, or are a header that it overrides.
        let agrees = |(key, given): (&Option<Field>, &Option<Field>)| key.is_none() || key == given;
        known == listed.fields
            || known.len() > 1 && fields.iter().zip(&listed.fields).all(agrees)
            || known.len() == body.len() && !has_id
    } else {
        is_numeric_across()
    };
    Some(match (fits_across, fits_down) {
        (_, false) => Listed::Across,
        (true, _) if body.iter().all(|row| row.is_numeric(0)) => Listed::Across,
        (true, _) if !is_plainly_down => Listed::Either,
        _ => Listed::Down,
    })
}
