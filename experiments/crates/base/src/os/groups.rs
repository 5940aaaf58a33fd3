//! The process groups of a study's programs, none of which may outlive the study.

use std::collections::HashMap;
use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, kill_process_group};

/// Each line of its input lists the groups that now run. The input ends when this process does, even by
/// SIGKILL, and the script then ends the groups of the last line.
///
/// Ctrl-Z does not reach those groups, and a suspended process enforces no limit. So the script also suspends
/// and continues them along with this process. A signal handler would not do: a library may not install one,
/// and SIGSTOP has none.
const WATCHDOG: &str = r#"trap '' HUP INT TERM
follow_parent() {
  last=CONT
  while sleep 0.25 && read -r stat < "/proc/$PPID/stat"; do
    case ${stat##*) } in T*) now=STOP ;; *) now=CONT ;; esac
    [ $now = $last ] || echo $now
    last=$now
  done
}
signal_groups() { for group in $groups; do kill -s "$1" -- "-$group"; done; }
{ follow_parent & while read -r line; do echo "$line"; done; echo END; } | {
  while read -r line && [ "$line" != END ]; do
    case $line in STOP | CONT) signal_groups $line ;; *) groups=$line ;; esac
  done
  signal_groups KILL
  kill -s KILL -- "-$$"
}"#;

#[derive(Default)]
pub struct Groups(Mutex<State>);

#[derive(Default)]
struct State {
    /// Each child leads a group, and is listed with any further groups that its descendants have formed.
    running: HashMap<Pid, Vec<Pid>>,
    is_closed: bool,
    watchdog: Option<Child>,
}

impl Groups {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the watchdog unless it runs. Call it before a run is timed.
    pub fn start_watchdog(&self) -> io::Result<()> {
        let mut state = self.state();
        if state.watchdog.is_none() {
            let watchdog = Command::new("/bin/sh")
                .args(["-c", WATCHDOG, "schedlab-watchdog"])
                .process_group(0)
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()?;
            state.watchdog = Some(watchdog);
        }
        Ok(())
    }

    /// Starts `command` as the leader of a new group.
    pub(super) fn spawn(&self, command: &mut Command) -> io::Result<Child> {
        let mut state = self.state();
        if state.is_closed {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let child = command.process_group(0).spawn()?;
        state.running.insert(Pid::from_child(&child), Vec::new());
        state.tell_watchdog();
        Ok(child)
    }

    pub(super) fn set_further_groups(&self, leader: Pid, further: Vec<Pid>) {
        let mut state = self.state();
        if let Some(known) = state.running.get_mut(&leader)
            && *known != further
        {
            *known = further;
            state.tell_watchdog();
        }
    }

    /// The leader must not have been reaped yet, or its id could have passed to another process.
    pub(super) fn end(&self, leader: Pid) {
        let mut state = self.state();
        if let Some(further) = state.running.remove(&leader) {
            further.into_iter().chain([leader]).for_each(end_group);
            state.tell_watchdog();
        }
    }

    /// Whether [`Self::end_all`] has been called.
    pub fn is_closed(&self) -> bool {
        self.state().is_closed
    }

    /// Ends every group, and lets no other start.
    pub fn end_all(&self) {
        let mut state = self.state();
        state.is_closed = true;
        state.groups().for_each(end_group);
        state.running.clear();
        state.dismiss_watchdog();
    }
}

impl Drop for Groups {
    fn drop(&mut self) {
        self.end_all();
    }
}

impl State {
    fn groups(&self) -> impl Iterator<Item = Pid> + '_ {
        let further = self.running.values().flatten();
        self.running.keys().chain(further).copied()
    }

    fn tell_watchdog(&mut self) {
        let ids: Vec<String> = self
            .groups()
            .map(|group| group.as_raw_nonzero().to_string())
            .collect();
        if let Some(input) = self.watchdog.as_mut().and_then(|dog| dog.stdin.as_mut()) {
            // The study can go on without a watchdog that somebody has killed.
            let _ = input.write_all((ids.join(" ") + "\n").as_bytes());
        }
    }

    fn dismiss_watchdog(&mut self) {
        if let Some(mut watchdog) = self.watchdog.take() {
            end_group(Pid::from_child(&watchdog));
            let _ = watchdog.wait();
        }
    }
}

fn end_group(group: Pid) {
    // It fails only if the group is already empty.
    let _ = kill_process_group(group, Signal::KILL);
}
