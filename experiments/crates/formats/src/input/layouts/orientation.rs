//! Tells the names of jobs from the names of their values, where both could be a header.
//!
//! Jobs called P, Q and R look like the columns p, q and r. Only plain cases are decided here; the rest
//! are left to `--layout`.

use crate::input::Field;

/// Whether `names` are plainly those of jobs, given that `across` runs along the grid's other side.
/// `is_usual` says that they stand where a header usually does, so that it takes more to doubt them.
pub(crate) fn are_job_names(names: &[String], across: &[String], is_usual: bool) -> bool {
    let known_across = known(across);
    let is_outweighed =
        known(names) < known_across && names.len() - known(names) > across.len() - known_across;
    let is_symbol = |name: &String| name.len() <= 1 && Field::named(name).is_some();
    let is_spelled_out = known_across >= 2 && !across.iter().any(is_symbol);
    let is_series_of_three = names.len() == 3
        && is_series(names)
        && (is_spelled_out || are_capitals(names) && !are_capitals(across));
    // Such as p, d, x and y beside a header without an unknown name.
    let unknown = names.len() - known(names);
    let are_stray_letters = letters(names).is_some()
        && known_across == across.len()
        && (unknown >= 1 && is_spelled_out || unknown >= 2 && known_across >= known(names));
    let may_doubt = !is_usual || is_spelled_out && known_across >= 3;
    may_doubt && (is_outweighed || are_stray_letters)
        || is_alphabet(names)
        || is_series_of_three
        || are_capitals(names) && is_spelled_out && known_across >= 3
}

/// Whether the names are more letters than a header would have, in or out of their order.
pub(crate) fn is_alphabet(names: &[String]) -> bool {
    letters(names).is_some()
        && (names.len() > 3 && is_series(names) || names.len() - known(names) > 4)
}

/// Whether the names are letters that follow each other in the alphabet.
pub(crate) fn is_series(names: &[String]) -> bool {
    letters(names).is_some_and(|letters| letters.windows(2).all(|pair| pair[0] + 1 == pair[1]))
}

pub(crate) fn are_capitals(names: &[String]) -> bool {
    letters(names).is_some_and(|letters| letters.iter().all(u8::is_ascii_uppercase))
}

/// The names, if each is a single letter.
fn letters(names: &[String]) -> Option<Vec<u8>> {
    let letter = |name: &String| match name.as_bytes() {
        &[letter] if letter.is_ascii_alphabetic() => Some(letter),
        _ => None,
    };
    names.first().and(names.iter().map(letter).collect())
}

fn known(names: &[String]) -> usize {
    names.iter().filter_map(|name| Field::named(name)).count()
}
