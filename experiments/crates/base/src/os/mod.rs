//! Everything that depends on the operating system.
//!
//! All of it compiles on any Unix. What only Linux offers is read from `/proc`, and is absent elsewhere.

mod groups;
mod process;
pub mod signals;
mod usage;

use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{FileExt, PermissionsExt};
use std::process::Command;

use rustix::io::Errno;
use rustix::process::{Pid, Resource, getrlimit, test_kill_process};
use rustix::time::{ClockId, clock_gettime};

pub use self::groups::Groups;
pub use self::process::{Output, Process, was_told_to_stop};
use self::usage::Stat;
pub use self::usage::{Usage, can_measure_programs};

/// The processor's model, or failing that its architecture.
pub fn processor_name() -> String {
    let on_linux = || {
        let facts = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        let model = facts
            .lines()
            .find_map(|line| line.strip_prefix("model name")?.split_once(':'))?;
        Some(model.1.to_owned())
    };
    let on_macos = || {
        let mut command = Command::new("/usr/sbin/sysctl");
        let output = command.args(["-n", "machdep.cpu.brand_string"]).output();
        String::from_utf8(output.ok()?.stdout).ok()
    };
    let name = if cfg!(target_os = "macos") {
        on_macos()
    } else {
        on_linux()
    };
    name.map(|name| name.trim().to_owned())
        .filter(|name| !name.is_empty())
        .unwrap_or_else(|| std::env::consts::ARCH.to_owned())
}

/// The name of this machine.
pub fn host_name() -> String {
    let facts = rustix::system::uname();
    facts.nodename().to_string_lossy().into_owned()
}

/// Whether it is certain that no process of this id runs on this machine.
pub fn has_ended(id: i32) -> bool {
    Pid::from_raw(id.max(0)).is_some_and(|id| {
        test_kill_process(id) == Err(Errno::SRCH) || Stat::of(id).is_some_and(|stat| stat.has_ended)
    })
}

/// How many files and pipes this process may have open.
pub fn most_open_files() -> u64 {
    getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX)
}

/// The processor time that the calling thread has used.
pub fn thread_seconds() -> f64 {
    let time = clock_gettime(ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

/// Those of any new file, before the user's mask applies. Temporary files are private unless told so.
pub fn ordinary_permissions() -> Permissions {
    Permissions::from_mode(0o666)
}

/// Fills `bytes` from `offset` on, without moving the file's position.
pub fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<()> {
    file.read_exact_at(bytes, offset)
}
