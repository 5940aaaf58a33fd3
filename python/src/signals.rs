//! Lets Ctrl-C stop work that runs without the GIL.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use schedlab::{Interrupt, Options};
use schedlab_experiments::Error;

use crate::errors::{detached, guarded};

/// Each look waits for the GIL, which another busy thread gives up only every 5 ms.
const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(50);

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

/// Python handles signals on this thread alone, so long work with threads of its own gets another.
///
/// If a signal's handler raises, `interrupted` is set, and the exception is returned once the work has ended.
pub(crate) fn on_another_thread<T: Send>(
    py: Python<'_>,
    interrupted: &AtomicBool,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> (PyResult<T>, Option<PyErr>) {
    py.detach(|| {
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            scope.spawn(move || sender.send(guarded(work)));
            let mut raised = None;
            loop {
                match receiver.recv_timeout(TIME_BETWEEN_LOOKS) {
                    Ok(ended) => return (ended, raised),
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => {
                        unreachable!("guarded work always answers")
                    }
                }
                if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                    interrupted.store(true, Ordering::SeqCst);
                    raised = Some(error);
                }
            }
        })
    })
}
