//! A line that is rewritten on a terminal; elsewhere, such as in a log, a line now and then.

use std::cell::Cell;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish};
use schedlab_base::error::note;

use crate::search::Ascent;

const BETWEEN_LINES: Duration = Duration::from_secs(10);

pub(super) struct Progress {
    bar: Option<ProgressBar>,
    started: Instant,
    last_line: Cell<Instant>,
}

impl Progress {
    pub(super) fn new(is_shown: bool) -> Self {
        let bar = || ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        Self {
            bar: is_shown.then(bar),
            started: Instant::now(),
            last_line: Cell::new(Instant::now()),
        }
    }

    pub(super) fn show(&self, ascent: &Ascent) {
        let highest = ascent.peaks.iter().map(|peak| peak.score).reduce(f64::max);
        let (Some(bar), Some(highest)) = (&self.bar, highest) else {
            return;
        };
        let seconds = self.started.elapsed().as_secs();
        let line = format!(
            "ratio {highest:.4} after {} tries and {seconds} s",
            ascent.tried
        );
        if bar.is_hidden() && self.last_line.get().elapsed() >= BETWEEN_LINES {
            self.last_line.set(Instant::now());
            note!("{line}");
        }
        bar.set_message(line);
    }
}
