//! Holds the rows of programs back for a moment, until it is clear that no stop cut them short.
//!
//! A cluster signals a job's processes one by one. A program that hears first may print its best order and
//! exit as if it had finished. Only the study's own signal, a moment later, shows that it had not.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use schedlab_base::key::Key;
use schedlab_results::tables::record::RunRow;

use super::attempt::Attempt;

const HOLD: Duration = Duration::from_secs(1);
/// A signal is unlikely to have hit a very short run. So that small studies end promptly, the last runs are
/// held for at most this many times their own length.
const LAST_HOLD_FACTOR: f64 = 20.0;

#[derive(Default)]
pub(super) struct Quarantine(Mutex<VecDeque<Held>>);

pub(super) struct Held {
    pub key: Key,
    pub row: RunRow,
    since: Instant,
    hold_at_end: Duration,
}

impl Quarantine {
    fn held(&self) -> MutexGuard<'_, VecDeque<Held>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn hold(&self, key: Key, attempt: Attempt) {
        let hold_at_end = if attempt.was_told_to_stop {
            HOLD
        } else {
            HOLD.min(Duration::from_secs_f64(
                attempt.row.wall_s * LAST_HOLD_FACTOR,
            ))
        };
        self.held().push_back(Held {
            key,
            row: attempt.row,
            since: Instant::now(),
            hold_at_end,
        });
    }

    /// The rows that had been held long enough at `moment`.
    pub(super) fn release(&self, moment: Instant) -> Vec<Held> {
        let mut held = self.held();
        let count = held.partition_point(|held| held.since + HOLD <= moment);
        held.drain(..count).collect()
    }

    /// Whether a study with no more runs to do could end at `moment`.
    pub(super) fn is_over(&self, moment: Instant) -> bool {
        let is_over = |held: &Held| held.since + held.hold_at_end <= moment;
        self.held().iter().all(is_over)
    }

    pub(super) fn release_all(&self) -> Vec<Held> {
        self.held().drain(..).collect()
    }
}
