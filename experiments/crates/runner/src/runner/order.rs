//! The order in which a study's instances are run.

use std::collections::HashMap;

use crate::study::plan::{Plan, Unit};

/// Spreads the instances of each size evenly over the whole study, and within a size those of each cell.
///
/// A slow minute then slows all sizes alike and does not bend a fitted slope, the time left can be foreseen,
/// and an unfinished study covers every cell.
pub(super) fn interleave(plan: &Plan, units: &mut [Unit]) {
    let cell = |unit: &Unit| &plan.cells[unit.cell];
    units.sort_by_key(|unit| (share(unit.repetition, cell(unit).repetitions), unit.cell));
    let mut counts: HashMap<usize, u64> = HashMap::new();
    for unit in units.iter() {
        *counts.entry(cell(unit).n).or_default() += 1;
    }
    let mut ranks: HashMap<usize, u64> = HashMap::new();
    let mut turn = |unit: &Unit| {
        if cell(unit).must_run_in_turn() {
            return (u64::MAX, unit.cell);
        }
        let n = cell(unit).n;
        let rank = ranks.entry(n).or_default();
        *rank += 1;
        // Every other round goes backwards, so that a machine that slows down favours no size.
        let place = if *rank % 2 == 1 {
            unit.cell
        } else {
            usize::MAX - unit.cell
        };
        (share(2 * *rank - 1, 2 * counts[&n]), place)
    };
    let mut turns: Vec<_> = units.iter().map(|unit| (turn(unit), *unit)).collect();
    turns.sort_by_key(|&(turn, _)| turn);
    for (slot, (_, unit)) in units.iter_mut().zip(turns) {
        *slot = unit;
    }
}

/// `part / whole` with 32 binary places.
fn share(part: u64, whole: u64) -> u64 {
    (part << 32) / whole
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::Study;

    fn sizes_in_order(tables: &str) -> Vec<usize> {
        let study = Study::from_toml(&format!("algorithms = [\"edd\"]\n{tables}")).unwrap();
        let plan = Plan::new(&study).unwrap();
        let mut units: Vec<Unit> = plan.units().collect();
        interleave(&plan, &mut units);
        units.iter().map(|unit| plan.cells[unit.cell].n).collect()
    }

    #[test]
    fn the_sizes_of_a_family_take_turns() {
        let table = "instances = [{ family = \"uniform\", n = [1, 2, 3], repetitions = 3 }]";
        assert_eq!(sizes_in_order(table), [1, 2, 3, 3, 2, 1, 1, 2, 3]);
    }

    #[test]
    fn files_that_are_listed_by_size_take_turns_too() {
        let table = r#"[[instances]]
            inline = { a = "p,d\n1,5", b = "p,d\n2,5", c = "p,d\n1,5\n4,9", d = "p,d\n2,5\n4,9" }"#;
        assert_eq!(sizes_in_order(table), [1, 2, 2, 1]);
    }
}
