//! Compares a stored table with the one that was derived again.

use std::path::Path;

use polars::prelude::{AnyValue, Column};
use schedlab_base::error::Result;
use schedlab_base::escape::excerpt;
use schedlab_results::tables::stored_frame;

/// Another machine may round the last digits of an indicator differently.
const RELATIVE_TOLERANCE: f64 = 1e-12;

/// For each stored column that differs, its first such cell. A column that only `derived` has is no
/// difference, since a later release may have added it.
pub(super) fn differences(stored: &Path, derived: &Path) -> Result<Vec<String>> {
    let stored = stored_frame(stored)?;
    let derived = stored_frame(derived)?;
    if stored.height() != derived.height() {
        return Ok(vec![format!(
            "it has {} rows, but should have {}",
            stored.height(),
            derived.height()
        )]);
    }
    let difference = |column: &Column| {
        let name = excerpt(column.name());
        let Ok(right) = derived.column(column.name()) else {
            return Some(format!("this schedlab does not know its column `{name}`"));
        };
        if column.dtype() == right.dtype() && column.equals_missing(right) {
            return None;
        }
        let row = (0..column.len()).find(|&row| !is_same(&cell(column, row), &cell(right, row)))?;
        let owner = ["instance_id", "algorithm"]
            .iter()
            .filter_map(|name| derived.column(name).ok());
        let owner: Vec<String> = owner
            .map(|column| cell(column, row).str_value().into_owned())
            .collect();
        let [found, expected] =
            [column, right].map(|column| excerpt(&cell(column, row).str_value()));
        Some(format!(
            "`{name}` is {found} in row {} ({}), but should be {expected}",
            row + 1,
            owner.join(", ")
        ))
    };
    Ok(stored.columns().iter().filter_map(difference).collect())
}

fn cell(column: &Column, row: usize) -> AnyValue<'_> {
    column.get(row).unwrap_or(AnyValue::Null)
}

fn is_same(stored: &AnyValue<'_>, derived: &AnyValue<'_>) -> bool {
    match (stored, derived) {
        (AnyValue::Float64(stored), AnyValue::Float64(derived)) if derived.is_finite() => {
            (stored - derived).abs() <= RELATIVE_TOLERANCE * derived.abs().min(1.0)
        }
        _ => stored.is_null() == derived.is_null() && stored.str_value() == derived.str_value(),
    }
}
