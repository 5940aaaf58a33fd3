//! Keeps Polars working in a forked process, such as a worker of Python's `multiprocessing`.

use std::sync::OnceLock;

/// A fork inherits Polars' pool but not its threads, and would wait for them for ever. So there, Polars
/// works on the calling thread. Call this before a thread first uses Polars.
pub(super) fn avoid_inherited_pool() {
    static FIRST_PROCESS: OnceLock<u32> = OnceLock::new();
    let process = std::process::id();
    if *FIRST_PROCESS.get_or_init(|| process) != process {
        polars_async::executor::ALLOW_RAYON_THREADS.set(false);
    }
}
