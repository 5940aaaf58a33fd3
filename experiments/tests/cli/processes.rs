//! Limits and signals of outside programs.

use std::os::unix::fs::PermissionsExt;
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

use crate::support::{Row, Sandbox, await_that};

const ANSWER: &str = r#"echo '{"order":[1,2,0]}'"#;

fn with_solver(keys: &str, script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let study = format!(
        "algorithms = [\"mine\"]\n{keys}\ninstances = [{{ files = \"jobs.csv\" }}]\n\
         solvers = [{{ name = \"mine\", command = [\"./solver.sh\"] }}]\n"
    );
    sandbox
        .write("jobs.csv", "r,p,d\n6,1,0\n0,3,2\n1,5,3\n")
        .write("s.toml", study)
        .write("solver.sh", script);
    let executable = std::fs::Permissions::from_mode(0o755);
    std::fs::set_permissions(sandbox.path("solver.sh"), executable).unwrap();
    sandbox
}

fn only_run(sandbox: &Sandbox) -> Row {
    sandbox.answer("run s.toml --out out");
    sandbox.rows("out", "runs").remove(0)
}

#[test]
#[cfg(target_os = "linux")]
fn an_orphan_counts_towards_the_memory_limit() {
    // dd fills its one block, and then waits for a reader that never reads.
    let script = format!(
        "#!/bin/sh\n{ANSWER}\n(dd if=/dev/zero bs=100M count=1 | sleep 100 &)\nsleep 100\n"
    );
    let row = only_run(&with_solver("memory_limit = 50", &script));
    assert_eq!(row["reason"], "the memory limit was reached");
    assert!(row["peak_bytes"].parse::<u64>().unwrap() > 50 << 20);
}

#[test]
#[cfg(target_os = "linux")]
fn launching_helpers_does_not_count_a_solver_twice() {
    let fill = "held=x; for _ in $(seq 23); do held=$held$held; done";
    let peak_with = |work: &str| {
        let script = format!("#!/bin/sh\n{fill}\n{work}\nsleep 0.1\n{ANSWER}\n");
        let row = only_run(&with_solver("", &script));
        row["peak_bytes"].parse::<u64>().unwrap()
    };
    let copies = "for _ in 1 2 3 4 5 6 7 8; do (sleep 0.5; :) & done; wait";
    assert!(peak_with(copies) < 2 * peak_with(""));
}

#[test]
fn a_faulty_first_line_is_named() {
    for (first_line, cause) in [
        ("#!/bin/sh\r", "CRLF"),
        ("#!/usr/bin/env sh\r", "CRLF"),
        ("#!/no/such/shell", "/no/such/shell, which does not exist"),
    ] {
        let row = only_run(&with_solver("", &format!("{first_line}\n{ANSWER}\n")));
        assert!(
            row["status"] == "failed" && row["reason"].contains(cause),
            "{row:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn solvers_are_suspended_and_continued_with_their_study() {
    let script = format!(
        "#!/bin/sh\necho $$ > id.new; mv id.new id\nuntil [ -e go ]; do sleep 0.02; done\n{ANSWER}\n"
    );
    let sandbox = with_solver("", &script);
    let mut command = sandbox.command("run s.toml --out out");
    let mut study = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    await_that(|| sandbox.path("id").exists());
    let study_id = study.id().to_string();
    let send = |signal: &str| {
        let mut kill = Command::new("sh");
        let status = kill
            .args(["-c", "kill -s $0 $1", signal, &study_id])
            .status();
        assert!(status.unwrap().success());
    };
    // A shell that is stopped in the midst of launching `sleep` shows as waiting, with the signal pending.
    let status = format!("/proc/{}/status", sandbox.read("id").trim());
    let is_stopped = || {
        let status = std::fs::read_to_string(&status).unwrap();
        status.contains("(stopped)") || status.contains("ShdPnd:\t0000000000040000")
    };
    send("STOP");
    await_that(is_stopped);
    sandbox.write("go", "");
    send("CONT");
    assert!(study.wait().unwrap().success());
    assert_eq!(sandbox.rows("out", "runs")[0]["status"], "heuristic");
}

#[test]
fn a_holder_whose_clock_is_slow_keeps_its_lock() {
    let sandbox = with_solver("", "");
    sandbox.write("out/.schedlab/holder", "node-7\n1\n0\n");
    let mut options = std::fs::File::options();
    let holder = options
        .write(true)
        .open(sandbox.path("out/.schedlab/holder"))
        .unwrap();
    let renew = || {
        holder
            .set_modified(SystemTime::now() - Duration::from_secs(45))
            .unwrap()
    };
    renew();
    let mut command = sandbox.command("run s.toml --out out");
    let mut study = command.stderr(Stdio::piped()).spawn().unwrap();
    await_that(|| {
        renew();
        study.try_wait().unwrap().is_some()
    });
    let message = String::from_utf8(study.wait_with_output().unwrap().stderr).unwrap();
    assert!(
        message.contains("in use by another schedlab process on node-7"),
        "{message}"
    );
}
