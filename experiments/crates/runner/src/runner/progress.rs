//! A bar on a terminal; elsewhere, such as in a cluster's log, a line now and then.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use schedlab_base::error::note;
use schedlab_base::units::duration;

const BETWEEN_LINES: Duration = Duration::from_secs(60);

pub(super) struct Progress {
    bar: ProgressBar,
    started: Instant,
    total: u64,
    done: AtomicU64,
    lines_written: AtomicU64,
}

impl Progress {
    pub(super) fn new(total: u64) -> Self {
        let style =
            ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {elapsed} gone{msg}");
        let bar = ProgressBar::new(total)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self {
            bar,
            started: Instant::now(),
            total,
            done: AtomicU64::new(0),
            lines_written: AtomicU64::new(0),
        }
    }

    pub(super) fn advance(&self) {
        self.done.fetch_add(1, Ordering::Relaxed);
    }

    pub(super) fn show(&self) {
        let done = self.done.load(Ordering::Relaxed);
        let elapsed = self.started.elapsed();
        // Runs differ too much for a recent rate to say anything, so this uses the rate since the start.
        let seconds_left = (elapsed.as_secs_f64() * (self.total - done) as f64 / done as f64)
            .ceil()
            .max(1.0);
        let left = if done == 0 {
            String::new()
        } else {
            format!(", about {} left", duration(seconds_left))
        };
        let lines_due = elapsed.as_secs() / BETWEEN_LINES.as_secs();
        if self.bar.is_hidden() && self.lines_written.swap(lines_due, Ordering::Relaxed) < lines_due
        {
            note!("{done}/{} runs{left}", self.total);
        }
        self.bar.set_position(done);
        self.bar.set_message(left);
    }

    pub(super) fn clear(&self) {
        self.bar.finish_and_clear();
    }
}
