//! A child in a process group of its own, which one thread can feed and read without ever blocking on it.

use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio, ioctl_fionread};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, waitid};

use super::groups::Groups;
use super::usage::{Tree, Usage};

/// What the child has printed and the caller has not yet taken.
#[derive(Default)]
pub struct Output {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

pub struct Process {
    child: Child,
    groups: Arc<Groups>,
    tree: Tree,
    input: Option<PipeWriter>,
    /// A copy of the child's end, which tells how much it has not read yet.
    unread: PipeReader,
    unsent: io::Cursor<Vec<u8>>,
    is_input_complete: bool,
    buffer: Box<[u8]>,
    exit: Option<ExitStatus>,
}

impl Process {
    pub fn start(mut command: Command, groups: &Arc<Groups>) -> io::Result<Self> {
        let (unread, input) = io::pipe()?;
        ioctl_fionbio(&input, true)?;
        command
            .stdin(unread.try_clone()?)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        let child = groups.spawn(&mut command)?;
        Ok(Self {
            tree: Tree::new(Pid::from_child(&child)),
            child,
            groups: Arc::clone(groups),
            input: Some(input),
            unread,
            unsent: io::Cursor::default(),
            is_input_complete: false,
            buffer: vec![0; 1 << 16].into(),
            exit: None,
        })
    }

    fn id(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    /// Adds to the child's input. What the pipe has no room for goes out during [`Self::exchange`].
    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.unsent.get_mut().extend_from_slice(bytes);
        self.write_some()
    }

    /// Ends the child's input once all of it is sent.
    pub fn end_input(&mut self) -> io::Result<()> {
        self.is_input_complete = true;
        self.write_some()
    }

    fn write_some(&mut self) -> io::Result<()> {
        let sent = self.unsent.position() as usize;
        let rest = &self.unsent.get_ref()[sent..];
        let written = match self.input.as_mut().filter(|_| !rest.is_empty()) {
            Some(input) => match input.write(rest) {
                Err(cause) if cause.kind() == io::ErrorKind::WouldBlock => 0,
                other => other?,
            },
            None => 0,
        };
        if written < rest.len() {
            self.unsent.set_position((sent + written) as u64);
        } else {
            self.unsent = io::Cursor::default();
            self.input.take_if(|_| self.is_input_complete);
        }
        Ok(())
    }

    pub fn has_read_its_input(&self) -> io::Result<bool> {
        Ok(self.unsent.get_ref().is_empty() && ioctl_fionread(&self.unread)? == 0)
    }

    /// Waits at most `patience` for a pipe to be ready, and serves those that are. False if none was.
    pub fn exchange(&mut self, patience: Duration, output: &mut Output) -> io::Result<bool> {
        let has_unsent = !self.unsent.get_ref().is_empty();
        let input = self.input.as_ref().filter(|_| has_unsent);
        let pipes = [
            (self.child.stdout.as_ref().map(AsFd::as_fd), PollFlags::IN),
            (self.child.stderr.as_ref().map(AsFd::as_fd), PollFlags::IN),
            (input.map(AsFd::as_fd), PollFlags::OUT),
        ];
        let mut polled: Vec<PollFd<'_>> = pipes
            .iter()
            .filter_map(|&(pipe, event)| Some(PollFd::from_borrowed_fd(pipe?, event)))
            .collect();
        let timeout = Timespec::try_from(patience).map_err(io::Error::other)?;
        match poll(&mut polled, Some(&timeout)) {
            Err(Errno::INTR) => return Ok(true),
            other => other?,
        };
        let mut events = polled.iter().map(|pipe| !pipe.revents().is_empty());
        let [has_stdout, has_stderr, has_room] =
            pipes.map(|(pipe, _)| pipe.is_some() && events.next() == Some(true));
        if has_stdout {
            read_some(&mut self.child.stdout, &mut self.buffer, &mut output.stdout)?;
        }
        if has_stderr {
            read_some(&mut self.child.stderr, &mut self.buffer, &mut output.stderr)?;
        }
        if has_room {
            self.write_some()?;
        }
        Ok(has_stdout || has_stderr || has_room)
    }

    /// Usually this means that it is about to end.
    pub fn has_closed_its_output(&self) -> bool {
        self.child.stdout.is_none() && self.child.stderr.is_none()
    }

    /// Leaves the child unreaped, so that it can still be measured and its id cannot pass to another process.
    pub fn has_ended(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(waitid(WaitId::Pid(self.id()), options), Ok(None))
    }

    /// Whether it was suspended or continued since the last call.
    pub fn was_suspended(&self) -> bool {
        let options = WaitIdOptions::STOPPED | WaitIdOptions::CONTINUED | WaitIdOptions::NOHANG;
        matches!(waitid(WaitId::Pid(self.id()), options), Ok(Some(_)))
    }

    /// Measures the child with its descendants, and notes any that have left its group.
    pub fn sample(&mut self) -> Option<Usage> {
        let usage = self.tree.sample();
        let further = self.tree.groups_beside(self.id());
        self.groups.set_further_groups(self.id(), further);
        usage
    }

    pub fn reset_peak_memory(&self) {
        self.tree.reset_peaks();
    }

    /// Ends the child and its descendants, and returns how the child ended.
    pub fn finish(&mut self) -> io::Result<ExitStatus> {
        if let Some(exit) = self.exit {
            return Ok(exit);
        }
        // Groups that were noted long ago may be gone, and their ids in other hands.
        self.sample();
        self.groups.end(self.id());
        // It may have left its group. If it has ended, there is nothing to kill.
        let _ = self.child.kill();
        Ok(*self.exit.insert(self.child.wait()?))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}

fn read_some(
    pipe: &mut Option<impl Read>,
    buffer: &mut [u8],
    bytes: &mut Vec<u8>,
) -> io::Result<()> {
    match pipe.as_mut().map_or(Ok(0), |pipe| pipe.read(buffer))? {
        0 => *pipe = None,
        length => bytes.extend_from_slice(&buffer[..length]),
    }
    Ok(())
}

/// Whether the process was ended by one of the signals with which a cluster or a shutdown ends a job.
pub fn was_told_to_stop(exit: ExitStatus) -> bool {
    // A shell reports its own child's signal as 128 more.
    let signal = exit.signal().or(exit.code().map(|code| code - 128));
    [Signal::KILL, Signal::TERM, Signal::INT, Signal::HUP]
        .iter()
        .any(|known| Some(known.as_raw()) == signal)
}
