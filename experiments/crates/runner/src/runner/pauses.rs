//! Notices when the whole process has been suspended, since a run that spans such a pause is mistimed.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

const BETWEEN_LOOKS: Duration = Duration::from_millis(100);
/// A busy machine delays a sleeping thread by much less.
const SHORTEST_PAUSE: Duration = Duration::from_secs(1);

/// A command learns of every suspension by a signal. A frozen container gets none, and neither does the
/// library, so a thread also looks at the clock.
pub(super) struct Pauses {
    continued: Arc<AtomicBool>,
    state: Mutex<State>,
}

struct State {
    last_look: Instant,
    count: u64,
}

impl Pauses {
    pub(super) fn watch(continued: Arc<AtomicBool>) -> io::Result<Arc<Self>> {
        let state = Mutex::new(State {
            last_look: Instant::now(),
            count: 0,
        });
        let pauses = Arc::new(Self { continued, state });
        let watched = Arc::downgrade(&pauses);
        std::thread::Builder::new().spawn(move || {
            while watched.upgrade().map(|pauses| pauses.count()).is_some() {
                std::thread::sleep(BETWEEN_LOOKS);
            }
        })?;
        Ok(pauses)
    }

    /// It differs before and after a pause.
    pub(super) fn count(&self) -> u64 {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let now = Instant::now();
        let was_continued = self.continued.swap(false, Ordering::SeqCst);
        if was_continued || now - state.last_look > SHORTEST_PAUSE {
            state.count += 1;
        }
        state.last_look = now;
        state.count
    }
}
