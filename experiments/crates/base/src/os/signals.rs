//! Signal handlers. Only commands install them: the library may live in a process that has its own.

use std::io;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::flag;
use signal_hook::iterator::Signals;

/// GNU `timeout` sends its signal twice, but sooner than a person presses Ctrl-C again.
const LEAST_TIME_BETWEEN_PRESSES: Duration = Duration::from_millis(200);

/// Flags that the handlers set.
#[derive(Clone, Debug, Default)]
pub struct Flags {
    /// The process was asked to end.
    pub interrupted: Arc<AtomicBool>,
    /// The process went on after a suspension.
    pub continued: Arc<AtomicBool>,
}

/// From now on a signal only asks for a tidy end, except that a second Ctrl-C ends the process at once.
pub fn watch() -> io::Result<Flags> {
    let flags = Flags::default();
    let hang_up = (!is_hang_up_ignored()).then_some(SIGHUP);
    for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up) {
        flag::register(signal, Arc::clone(&flags.interrupted))?;
    }
    flag::register(SIGCONT, Arc::clone(&flags.continued))?;
    // A file past the size limit then fails like a full disk, with a message.
    flag::register(SIGXFSZ, Arc::default())?;
    let mut presses = Signals::new([SIGINT])?;
    std::thread::Builder::new().spawn(move || {
        let mut first_press = None;
        for _ in presses.forever() {
            if first_press.get_or_insert_with(Instant::now).elapsed() > LEAST_TIME_BETWEEN_PRESSES {
                signal_hook::low_level::exit(1);
            }
        }
    })?;
    Ok(flags)
}

/// Under `nohup` a hang-up is ignored, and must stay so. Children inherit that, so a shell that hangs
/// itself up survives exactly then.
fn is_hang_up_ignored() -> bool {
    Command::new("/bin/sh")
        .args(["-c", "kill -s HUP $$"])
        .stdin(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
}
