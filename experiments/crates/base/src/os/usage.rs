//! The processor time and the memory of a process with all its descendants, sampled from `/proc`.
//!
//! `wait4` would not do: it says nothing of a process that lives on, and its peak memory starts from
//! that of the parent.

use std::fs;
use std::io::Read;
use std::time::{Duration, Instant};

use rustix::process::{Pid, getpgrp};

/// Orphans are found only by going through the new processes of the machine.
const BETWEEN_SEARCHES: Duration = Duration::from_millis(20);
/// Until a copy has run for so long it is taken to be on its way to `exec`, and to hold no memory of its own.
/// After `vfork` it has its parent's very pages, and `/proc` shows them for both.
const LONGEST_LAUNCH_S: f64 = 0.01;
/// `PF_FORKNOEXEC` among the kernel's flags of a process.
const IS_COPY: u64 = 0x40;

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

/// A process and those of its descendants that have been seen alive, be it as children or as members of
/// their process groups.
pub(super) struct Tree {
    members: Vec<Member>,
    /// Of ended orphans, whose time no member inherits.
    departed_s: f64,
    last_search: Instant,
    /// The id that the machine had given out last by then.
    newest_searched: i32,
}

struct Member {
    id: Pid,
    /// Tells it from a later process with the same id.
    started: Option<u64>,
    group: Option<Pid>,
    /// Its parent is no member.
    is_orphan: bool,
    cpu_s: f64,
}

impl Member {
    fn new(id: Pid) -> Self {
        Self {
            id,
            started: None,
            group: None,
            is_orphan: false,
            cpu_s: 0.0,
        }
    }
}

impl Tree {
    pub(super) fn new(root: Pid) -> Self {
        Self {
            members: vec![Member {
                group: Some(root),
                ..Member::new(root)
            }],
            departed_s: 0.0,
            last_search: Instant::now(),
            newest_searched: root.as_raw_nonzero().get(),
        }
    }

    /// The time so far, and the greater of the members' memory now and any one member's peak.
    pub(super) fn sample(&mut self) -> Option<Usage> {
        if self.last_search.elapsed() >= BETWEEN_SEARCHES {
            self.take_in_orphans();
        }
        let mut holders = Vec::new();
        let mut has_copies = false;
        let mut place = 0;
        while let Some(member) = self.members.get_mut(place) {
            let id = member.id;
            let is_same = |stat: &Stat| *member.started.get_or_insert(stat.started) == stat.started;
            let Some(stat) = Stat::of(id).filter(is_same) else {
                self.remove(place);
                continue;
            };
            // The threads' own clocks are finer, but forget threads that have ended.
            let own_s = self.visit_threads(id, stat.threads).max(stat.own_s);
            let is_orphan = !stat.parent.is_some_and(|parent| self.has_member(parent));
            let member = &mut self.members[place];
            member.group = stat.group;
            member.is_orphan = is_orphan;
            member.cpu_s = own_s + stat.reaped_children_s;
            if !stat.is_copy || own_s > LONGEST_LAUNCH_S {
                holders.push(id);
                has_copies |= stat.is_copy;
            }
            place += 1;
        }
        let living_s: f64 = self.members.iter().map(|member| member.cpu_s).sum();
        (!self.members.is_empty()).then(|| Usage {
            cpu_s: self.departed_s + living_s,
            peak_bytes: peak_bytes(&holders, has_copies),
        })
    }

    fn remove(&mut self, place: usize) {
        let ended = self.members.remove(place);
        if ended.is_orphan {
            self.departed_s += ended.cpu_s;
        }
    }

    fn has_member(&self, id: Pid) -> bool {
        self.members.iter().any(|member| member.id == id)
    }

    fn take_in(&mut self, id: Pid) {
        if !self.has_member(id) {
            self.members.push(Member::new(id));
        }
    }

    /// Such as `worker &` of a shell that has since ended.
    fn take_in_orphans(&mut self) {
        self.last_search = Instant::now();
        let load = fs::read_to_string("/proc/loadavg").unwrap_or_default();
        let newest = load
            .split_whitespace()
            .nth(4)
            .and_then(|id| id.parse().ok());
        let earlier = self.newest_searched;
        let Some(newest) = newest.filter(|&newest| newest != earlier) else {
            return;
        };
        self.newest_searched = newest;
        // Ids begin again from the bottom when they run out.
        let is_new = |&id: &i32| {
            if earlier < newest {
                earlier < id && id <= newest
            } else {
                earlier < id || id <= newest
            }
        };
        let mut groups: Vec<Pid> = self
            .members
            .iter()
            .filter_map(|member| member.group)
            .collect();
        groups.retain(|&group| group != getpgrp());
        for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
            let number = entry
                .file_name()
                .to_str()
                .and_then(|name| name.parse().ok());
            if let Some(id) = number.filter(is_new).and_then(Pid::from_raw)
                && let Some(group) = Stat::of(id).and_then(|stat| stat.group)
                && groups.contains(&group)
            {
                self.take_in(id);
            }
        }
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
                self.take_in(child);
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

/// The greater of these processes' memory now and any one's peak.
fn peak_bytes(processes: &[Pid], has_copies: bool) -> u64 {
    let mut together = 0;
    let mut greatest = 0;
    for &id in processes {
        let status = read(id, "status").unwrap_or_default();
        // Copies share most pages. This file divides each among its holders, but is slow to read.
        let shares = has_copies.then(|| read(id, "smaps_rollup")).flatten();
        together += match shares {
            Some(shares) => bytes_of(&shares, "Pss:"),
            None => bytes_of(&status, "VmRSS:"),
        };
        greatest = greatest.max(bytes_of(&status, "VmHWM:"));
    }
    together.max(greatest)
}

/// From `/proc/ID/stat`.
pub(super) struct Stat {
    /// It only waits for its parent to take notice.
    pub has_ended: bool,
    /// It was forked, and has started no program of its own.
    is_copy: bool,
    parent: Option<Pid>,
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
            is_copy: field(9)? & IS_COPY != 0,
            parent: field(4).and_then(|parent| Pid::from_raw(parent as i32)),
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

fn read(id: Pid, file: &str) -> Option<String> {
    let mut bytes = Vec::with_capacity(4096);
    // `take` keeps the library from asking for a size, which these files do not have.
    let mut file = fs::File::open(path(id, file)).ok()?.take(u64::MAX);
    file.read_to_end(&mut bytes).ok()?;
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

fn bytes_of(status: &str, label: &str) -> u64 {
    let kibibytes = status
        .split_once(label)
        .and_then(|(_, rest)| rest.split_whitespace().next()?.parse::<u64>().ok());
    kibibytes.unwrap_or(0) << 10
}
