//! What a results folder still lacks.

use schedlab::Status;
use schedlab_base::error::Result;
use schedlab_base::key::Key;
use schedlab_results::store::journal::Journal;
use schedlab_results::tables::record::{InstanceRow, RunRow};

use super::order::interleave;
use crate::study::plan::{Cell, Plan, Run, Source, Unit};

/// An instance with something to do.
pub(super) struct Pending {
    pub unit: Unit,
    /// Whether its own row is missing or out of date.
    pub needs_description: bool,
    /// The places in its cell of the runs that are still to do.
    pub runs: Box<[usize]>,
}

impl Pending {
    pub(super) fn run_count(pending: &[Self]) -> u64 {
        pending.iter().map(|one| one.runs.len() as u64).sum()
    }
}

/// Which stored runs do not count as done.
#[derive(Clone, Copy)]
pub(super) struct Redo {
    /// Those before this place in the journal.
    pub before: u64,
    /// Those that failed, and optima whose certificate was not found.
    pub failed: bool,
}

/// In the order in which they are to run.
pub(super) fn find(
    plan: &Plan,
    mut units: Vec<Unit>,
    journal: &Journal,
    redo: Redo,
) -> Result<Vec<Pending>> {
    interleave(plan, &mut units);
    let mut pending = Vec::new();
    for unit in units {
        let instance = plan.instance_key(unit);
        let mut runs = Vec::new();
        for (place, run) in plan.runs(unit) {
            if !is_done(run, run.key(instance), journal, redo)? {
                runs.push(place);
            }
        }
        let needs_description = !journal
            .get(instance)?
            .is_some_and(|row| is_current(&row, &plan.cells[unit.cell]));
        if needs_description || !runs.is_empty() {
            pending.push(Pending {
                unit,
                needs_description,
                runs: runs.into(),
            });
        }
    }
    Ok(pending)
}

fn is_done(run: &Run, key: Key, journal: &Journal, redo: Redo) -> Result<bool> {
    if journal.place(key).is_none_or(|place| place < redo.before) {
        return Ok(false);
    }
    let seeks_certificate = run.certify_limit.is_some();
    if !redo.failed && !seeks_certificate {
        return Ok(true);
    }
    let is_final = |stored: RunRow| match (stored.status(), stored.certified) {
        (Status::Failed, _) => !redo.failed,
        (Status::Optimal, None) => !seeks_certificate,
        (Status::Optimal, Some(false)) => !(seeks_certificate && redo.failed),
        _ => true,
    };
    Ok(journal.get(key)?.is_some_and(is_final))
}

/// Rows of format 1 lack columns, a label is no part of the key, and a file can change its form and keep its jobs.
fn is_current(row: &InstanceRow, cell: &Cell) -> bool {
    row.fingerprint.is_some()
        && row.label.as_deref() == cell.label.as_deref()
        && match &cell.source {
            Source::Generated(_) => true,
            Source::File(source) => row.read_as == source.read_as && row.notes == source.notes,
        }
}
