//! The proof for the weight of tardy tasks, where positions are free.
//!
//! The general proof is slow here, because it tells apart all the places where a tardy task could stand. This one chooses
//! only the punctual tasks, along the [`master`] sequence. A relaxation ([`selection`]) bounds a search over such
//! [`choices`]. With equal releases the relaxation is exact, and is the dynamic programme of Lawler and Moore.

mod choices;
mod master;
mod selection;

use self::selection::Selection;
use super::ascent::Ascent;
use super::incumbent::Incumbent;
use super::model::Model;
use crate::{Halt, Search};

const TARDY_ROUNDS: usize = 30;
const TARDY_STEP: f64 = 0.5;
const TARDY_WIDTH: usize = 4;

/// Whether [`prove`] applies.
pub(super) fn suits(model: &Model) -> bool {
    !model.has_positional_deadlines && model.tasks.iter().all(|task| task.slope == 0)
}

/// Improves `incumbent` until it is proved optimal. Only the searches offer schedules, unless `uses_heuristics`.
pub(super) fn prove(
    model: &Model,
    incumbent: &mut Incumbent<'_>,
    uses_heuristics: bool,
    search: &mut Search<'_>,
) -> Result<(), Halt> {
    // The search is quickest from the end at which most is decided, so the two directions take turns.
    let mirrored = model.mirrored();
    let mut ascents = [None, None];
    let mut width = TARDY_WIDTH;
    loop {
        for (is_mirrored, ascent) in [false, true].into_iter().zip(&mut ascents) {
            let model = if is_mirrored { &mirrored } else { model };
            let mut selection = Selection::new(model, is_mirrored, search.budget())?;
            let ascent = ascent.get_or_insert_with(|| {
                let halves = selection.weights.iter().map(|&weight| weight as f64 / 2.0);
                Ascent::new(model, &[], halves.collect(), TARDY_STEP)
            });
            for _ in 0..TARDY_ROUNDS {
                let bound = selection.relax(&ascent.multipliers, incumbent, search)?;
                if uses_heuristics {
                    incumbent
                        .offer(&selection.order_from(selection.master.best_tasks()), search)?;
                }
                if incumbent.is_optimal() {
                    return Ok(());
                }
                selection.ascend(ascent, bound, incumbent);
                if uses_heuristics {
                    selection.pack(incumbent, search)?;
                }
            }
            selection.relax(&ascent.best_multipliers, incumbent, search)?;
            selection.search(width, incumbent, search)?;
            if incumbent.is_optimal() {
                return Ok(());
            }
        }
        width = width.saturating_mul(4);
    }
}
