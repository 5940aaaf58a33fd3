//! The processor time and the memory of a process with all its descendants, sampled from `/proc`.
//!
//! `wait4` would not do: it says nothing of a process that lives on, and its peak memory starts from
//! that of the parent.

use std::fs;
use std::io::Read;

use rustix::process::{Pid, getpgrp};

/// What a program has used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub cpu_s: f64,
    /// Resident memory; 0 if the program ended before it could be measured.
    pub peak_bytes: u64,
}

/// Whether this system tells what a program uses.
pub fn can_measure_programs() -> bool {
    Stat::of(rustix::process::getpid()).is_some()
}

/// A process and those of its descendants that have been seen alive.
pub(super) struct Tree {
    members: Vec<Member>,
}

struct Member {
    id: Pid,
    /// Tells it from a later process with the same id.
    started: Option<u64>,
    group: Option<Pid>,
}

impl Member {
    fn new(id: Pid) -> Self {
        Self {
            id,
            started: None,
            group: None,
        }
    }
}

impl Tree {
    pub(super) fn new(root: Pid) -> Self {
        Self {
            members: vec![Member::new(root)],
        }
    }

    /// The time so far, and the greater of the members' memory now and any one member's peak.
    pub(super) fn sample(&mut self) -> Option<Usage> {
        let mut usage = Usage::default();
        let mut resident_bytes = 0;
        let mut place = 0;
        while let Some(member) = self.members.get_mut(place) {
            let id = member.id;
            let is_same = |stat: &Stat| *member.started.get_or_insert(stat.started) == stat.started;
            let Some(stat) = Stat::of(id).filter(is_same) else {
                self.members.remove(place);
                continue;
            };
            member.group = stat.group;
            let threads_s = self.visit_threads(id, stat.threads);
            // The threads' own clocks are finer, but forget threads that have ended.
            usage.cpu_s += threads_s.max(stat.own_s) + stat.reaped_children_s;
            let status = read(id, "status").unwrap_or_default();
            resident_bytes += bytes_of(&status, "VmRSS:");
            usage.peak_bytes = usage.peak_bytes.max(bytes_of(&status, "VmHWM:"));
            place += 1;
        }
        usage.peak_bytes = usage.peak_bytes.max(resident_bytes);
        (!self.members.is_empty()).then_some(usage)
    }

    /// Takes in the threads' children, and returns the threads' processor time.
    fn visit_threads(&mut self, id: Pid, count: u64) -> f64 {
        let threads: Vec<String> = if count == 1 {
            vec![id.as_raw_nonzero().to_string()]
        } else {
            let entries = fs::read_dir(path(id, "task")).into_iter().flatten();
            entries
                .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
                .collect()
        };
        let mut nanoseconds = 0;
        for thread in threads {
            let numbers = |file| {
                let text = read(id, &format!("task/{thread}/{file}")).unwrap_or_default();
                let words = text.split_whitespace();
                words.flat_map(str::parse).collect::<Vec<i64>>()
            };
            nanoseconds += numbers("schedstat").first().unwrap_or(&0);
            let children = numbers("children").into_iter();
            for child in children.filter_map(|child| Pid::from_raw(child as i32)) {
                if self.members.iter().all(|member| member.id != child) {
                    self.members.push(Member::new(child));
                }
            }
        }
        nanoseconds as f64 * 1e-9
    }

    /// Lets the members' peaks start again from their present memory.
    pub(super) fn reset_peaks(&self) {
        for member in &self.members {
            // Where this is not allowed, peaks count from the start of the process.
            let _ = fs::write(path(member.id, "clear_refs"), "5");
        }
    }

    /// The members' process groups at the last sample, other than `known` and our own.
    pub(super) fn groups_beside(&self, known: Pid) -> Vec<Pid> {
        let mut groups = Vec::new();
        for group in self.members.iter().filter_map(|member| member.group) {
            if group != known && !groups.contains(&group) && group != getpgrp() {
                groups.push(group);
            }
        }
        groups
    }
}

/// From `/proc/ID/stat`.
pub(super) struct Stat {
    /// It only waits for its parent to take notice.
    pub has_ended: bool,
    group: Option<Pid>,
    own_s: f64,
    reaped_children_s: f64,
    threads: u64,
    started: u64,
}

impl Stat {
    pub(super) fn of(id: Pid) -> Option<Self> {
        let text = read(id, "stat")?;
        // The second field is the program's name in brackets, which may hold anything.
        let fields: Vec<&str> = text.rsplit_once(") ")?.1.split(' ').collect();
        // Numbered as in proc(5).
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        let seconds = |ticks: u64| ticks as f64 / rustix::param::clock_ticks_per_second() as f64;
        Some(Self {
            has_ended: fields[0] == "Z",
            group: field(5).and_then(|group| Pid::from_raw(group as i32)),
            own_s: seconds(field(14)? + field(15)?),
            reaped_children_s: seconds(field(16)? + field(17)?),
            threads: field(20)?,
            started: field(22)?,
        })
    }
}

fn path(id: Pid, file: &str) -> String {
    format!("/proc/{}/{file}", id.as_raw_nonzero())
}

/// With a single call, since these files are short and are read for every run.
fn read(id: Pid, file: &str) -> Option<String> {
    let mut bytes = [0; 4096];
    let length = fs::File::open(path(id, file)).ok()?.read(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes[..length]).into_owned())
}

fn bytes_of(status: &str, label: &str) -> u64 {
    let kibibytes = status
        .split_once(label)
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.unwrap_or(0) << 10
}
