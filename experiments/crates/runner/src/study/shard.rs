//! Splits a plan by instance, evenly in cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use schedlab_results::shard::Shard;

use super::plan::{Cell, Plan, Unit};

impl Plan {
    /// Every shard gets the same number of each cell's instances, since how hard a cell is cannot be
    /// foreseen. What is left over goes, dearest first, to the shards with the least so far.
    pub fn units_of(&self, shard: Shard) -> Vec<Unit> {
        let cost = |cell: &Cell| (cell.runs.len() * cell.n * (cell.n.ilog2() as usize + 1)) as u64;
        let mut dearest_first: Vec<usize> = (0..self.cells.len()).collect();
        dearest_first.sort_by_key(|&cell| Reverse(cost(&self.cells[cell])));
        let mut loads: BinaryHeap<Reverse<(u64, u64)>> =
            (0..shard.count).map(|index| Reverse((0, index))).collect();
        let mut units = Vec::new();
        for cell in dearest_first {
            let repetitions = self.cells[cell].repetitions;
            let dealt = repetitions - repetitions % shard.count;
            units.extend(
                (shard.index..dealt)
                    .step_by(shard.count as usize)
                    .map(|repetition| Unit { cell, repetition }),
            );
            let lightest: Vec<_> = (dealt..repetitions)
                .filter_map(|repetition| Some((repetition, loads.pop()?)))
                .collect();
            for (repetition, Reverse((load, index))) in lightest {
                loads.push(Reverse((load + cost(&self.cells[cell]), index)));
                units.extend((index == shard.index).then_some(Unit { cell, repetition }));
            }
        }
        units
    }
}
