//! Lets Ctrl-C stop work that runs without the GIL.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use schedlab::{Interrupt, Options};
use schedlab_experiments::Error;

use crate::errors::detached;

/// Each look waits for the GIL, which another busy thread gives up only every 5 ms.
pub(crate) const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(50);

struct Watch {
    last_look: Instant,
    /// What a signal's handler raised, such as `KeyboardInterrupt`.
    raised: Option<PyErr>,
}

impl Watch {
    fn is_stop_wanted(&mut self) -> bool {
        if self.raised.is_none() && self.last_look.elapsed() >= TIME_BETWEEN_LOOKS {
            self.raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            self.last_look = Instant::now();
        }
        self.raised.is_some()
    }
}

fn lock(watch: &Mutex<Watch>) -> MutexGuard<'_, Watch> {
    watch.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives `work` options that end it when a signal's handler raises, and then raises that exception.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    mut options: Options,
    work: impl FnOnce(&Options) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let watch = Arc::new(Mutex::new(Watch {
        last_look: Instant::now(),
        raised: None,
    }));
    let shared = Arc::clone(&watch);
    options.interrupt = Some(Interrupt::new(move || lock(&shared).is_stop_wanted()));
    let result = detached(py, || work(&options));
    let raised = lock(&watch).raised.take();
    raised.map_or(result, Err)
}
