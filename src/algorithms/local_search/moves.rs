//! Proposes the exchanges that the annealer tries.

use super::Random;
use super::sequence::{Exchange, Sequence};
use crate::sort::sorted_indices;
use crate::task::Task;

/// How many jobs each side gives, in the proportions in which they are tried. One for none is an insertion.
const RUN_LENGTHS: [[usize; 2]; 8] = [
    [1, 0],
    [1, 0],
    [1, 0],
    [1, 1],
    [1, 1],
    [1, 2],
    [2, 1],
    [2, 2],
];
/// How far apart two jobs may stand in the order by length to count as alike.
const ALIKE: usize = 8;
/// How far before a late job its cause is looked for, unless the whole order is.
const NEARBY: usize = 8;

pub(super) struct Moves {
    by_length: Vec<usize>,
    place_by_length: Vec<usize>,
    /// The jobs that were late when last looked at.
    late: Vec<usize>,
    proposals_until_next_look: usize,
}

impl Moves {
    pub(super) fn new(tasks: &[Task]) -> Self {
        let by_length = sorted_indices(tasks, |task| task.processing);
        let mut place_by_length = vec![0; tasks.len()];
        for (place, &job) in by_length.iter().enumerate() {
            place_by_length[job] = place;
        }
        Self {
            by_length,
            place_by_length,
            late: Vec::new(),
            proposals_until_next_look: 0,
        }
    }

    /// `None` if the runs that were drawn overlap or leave the order.
    #[inline]
    pub(super) fn propose(
        &mut self,
        sequence: &mut Sequence,
        random: &mut Random,
    ) -> Option<Exchange> {
        let n = sequence.entries.len();
        let from = self.first_position(sequence, random);
        let mut lengths = [1, 1];
        // Where the machine is full, only jobs of nearly one length can change places.
        let to = if random.one_in(4) {
            let place = self.place_by_length[sequence.entries[from].job];
            sequence.position_of[self.by_length[random.near(place, n, ALIKE)]]
        } else {
            lengths = RUN_LENGTHS[random.below(RUN_LENGTHS.len())];
            random.near(from, n + 1 - lengths[1].min(1), n)
        };
        let one = from..from + lengths[0];
        let other = to..to + lengths[1];
        let [first, second] = if from < to {
            [one, other]
        } else {
            [other, one]
        };
        (first.end <= second.start && second.end <= n).then_some(Exchange { first, second })
    }

    /// Often a late job or one shortly before it, so that a few violations in a long order get attention.
    #[inline]
    fn first_position(&mut self, sequence: &mut Sequence, random: &mut Random) -> usize {
        let n = sequence.entries.len();
        if sequence.totals.excess == 0 || random.one_in(2) {
            return random.below(n);
        }
        if self.proposals_until_next_look == 0 {
            let late = sequence.entries.iter().filter(|entry| entry.excess > 0);
            self.late.clear();
            self.late.extend(late.map(|entry| entry.job));
            self.proposals_until_next_look = 8 + n / 4;
            sequence.steps += n / 4;
        }
        self.proposals_until_next_look -= 1;
        let position = sequence.position_of[self.late[random.below(self.late.len())]];
        let most = if random.one_in(4) {
            position + 1
        } else {
            NEARBY
        };
        (position + 1).saturating_sub(random.distance(most))
    }
}
