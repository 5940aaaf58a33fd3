//! Nothing is lost, and nothing stale is served.

mod first_release;
mod second_release;
mod stops;

use std::process::{Child, Command, Stdio};
use std::time::SystemTime;

use rustix::process::{Pid, Signal, kill_process};

use crate::studies::STUDY;
use crate::support::{Sandbox, await_that};

fn long_study() -> String {
    STUDY.replace("repetitions = 5", "repetitions = 250")
}

fn journal_bytes(sandbox: &Sandbox, folder: &str) -> u64 {
    sandbox
        .path(folder)
        .join(".schedlab/journal")
        .metadata()
        .map_or(0, |metadata| metadata.len())
}

fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    sandbox
        .command(arguments)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

fn signal(id: impl ToString, signal: Signal) {
    let id = Pid::from_raw(id.to_string().trim().parse().unwrap());
    kill_process(id.unwrap(), signal).unwrap();
}

/// A study whose last run does not end while the file `hold` exists.
fn start_held(sandbox: &Sandbox) -> Child {
    let held = "[[instances]]\nfamily = \"uniform\"\nn = 8\nrepetitions = 1\nalgorithms = [\"held\"]\n[[solvers]]\nname = \"held\"\n\
                command = [\"sh\", \"-c\", \"touch reached; while [ -e hold ]; do sleep 0.02; done; echo '{\\\"order\\\":[0,1,2,3,4,5,6,7]}'\"]\n";
    sandbox
        .write("hold", "")
        .write("s.toml", STUDY.replace("repetitions = 5", "") + held);
    let child = start(sandbox, "run s.toml --out out --threads 1");
    await_that(|| sandbox.path("reached").exists());
    child
}

#[test]
fn kills_at_random_moments_lose_nothing() {
    let sandbox = Sandbox::new();
    let all = sandbox
        .write("s.toml", long_study())
        .runs_done("run s.toml --out whole");
    let whole = journal_bytes(&sandbox, "whole");
    for eighths in [0, 1, 3, 4, 6, 8] {
        let mut child = start(&sandbox, "run s.toml --out broken");
        await_that(|| {
            journal_bytes(&sandbox, "broken") >= whole * eighths / 8
                || child.try_wait().unwrap().is_some()
        });
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert!(sandbox.runs_done("run s.toml --out broken") < all / 10);
    sandbox.assert_same_rows("whole", "broken");
}

#[test]
fn a_full_disk_ends_with_a_message_and_resumes() {
    let sandbox = Sandbox::new();
    let all = sandbox
        .write("s.toml", long_study())
        .runs_done("run s.toml --out whole");
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        "ulimit -f 400; exec \"$0\" run s.toml --out full",
        env!("CARGO_BIN_EXE_schedlab"),
    ]);
    let output = limited.current_dir(sandbox.path("")).output().unwrap();
    assert!(
        output.status.code() == Some(1)
            && String::from_utf8_lossy(&output.stderr).contains("cannot write")
    );
    assert!((1..all).contains(&sandbox.runs_done("run s.toml --out full")));
    sandbox.assert_same_rows("whole", "full");
}

#[test]
fn a_running_study_is_locked_but_reportable_and_ends_tidily_on_ctrl_c() {
    let sandbox = Sandbox::new();
    let mut child = start_held(&sandbox);
    let second = sandbox.run("run s.toml --out out");
    assert!(second.code == Some(1) && second.stderr.contains("in use"));
    assert!(
        sandbox
            .answer("report out")
            .contains("unfinished: the tables hold 12 of 13 runs")
    );
    signal(child.id(), Signal::INT);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(sandbox.rows("out", "runs").len(), 12);
    std::fs::remove_file(sandbox.path("hold")).unwrap();
    assert_eq!(sandbox.runs_done("run s.toml --out out"), 1);
}

#[test]
fn only_what_is_new_or_changed_is_computed() {
    let sandbox = Sandbox::new();
    let done = |study: &str| sandbox.write("s.toml", study).runs_done("run s.toml");
    assert_eq!((done(STUDY), done(STUDY)), (60, 0));
    assert_eq!(done(&STUDY.replace("\"exact\"", "\"exact\", \"edd\"")), 20);
    assert_eq!(done(&STUDY.replace("[8, 16]", "[4, 8, 16]")), 30);
    assert_eq!(done(&STUDY.replace("= 5", "= 6")), 12);
    assert_eq!(done(&format!("time_limit = 9\n{STUDY}")), 60);
    assert_eq!(done(&format!("seed = 2\n{STUDY}")), 60);
    assert_eq!(
        (done(STUDY), sandbox.rows("results/small", "runs").len()),
        (0, 60)
    );
    std::fs::remove_dir_all(sandbox.path("results/small/.schedlab")).unwrap();
    assert_eq!(done(STUDY), 0);

    let of_file =
        "name = \"small\"\nalgorithms = [\"exact\"]\ninstances = [{ files = \"jobs.csv\" }]\n";
    for due in [1, 2] {
        sandbox.write("jobs.csv", format!("p,d\n5,{due}\n"));
        assert_eq!(
            (
                done(of_file),
                &sandbox.rows("results/small", "runs")[0]["lmax"]
            ),
            (1, &(5 - due).to_string())
        );
    }
}

#[test]
fn a_damaged_line_of_the_journal_is_computed_again() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --out whole");
    sandbox.answer("run s.toml --out out");
    sandbox.write(
        "out/.schedlab/journal",
        sandbox
            .read("out/.schedlab/journal")
            .replacen("\"heuristic\"", "\"optimal\"", 1),
    );
    assert_eq!(sandbox.runs_done("run s.toml --out out"), 1);
    sandbox.assert_same_rows("whole", "out");
}

#[test]
fn other_peoples_folders_are_not_overwritten_unasked() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .write("other.toml", STUDY.replace("small", "other"))
        .write("mine/report.html", "mine");
    assert!(
        sandbox
            .refusal("run s.toml --out mine")
            .contains("--overwrite")
    );
    assert_eq!(sandbox.read("mine/report.html"), "mine");
    sandbox.answer("run s.toml --out out");
    assert!(
        sandbox
            .refusal("run other.toml --out out")
            .contains("another study, `small`")
    );
    assert!(
        sandbox
            .write("namesake.toml", format!("seed = 2\n{STUDY}"))
            .refusal("run namesake.toml --out out")
            .contains("same name")
    );
    assert_eq!(
        sandbox.runs_done("run other.toml --out out --overwrite"),
        60
    );
}

#[test]
fn a_folder_that_another_node_holds_is_refused_until_its_lease_ends() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .write("out/.schedlab/holder", "node-7\n1\n0\n");
    let holder = std::fs::File::options()
        .write(true)
        .open(sandbox.path("out/.schedlab/holder"))
        .unwrap();
    let mut second = start(&sandbox, "run s.toml --out out");
    await_that(|| {
        holder.set_modified(SystemTime::now()).unwrap();
        second.try_wait().unwrap().is_some()
    });
    assert!(second.wait().unwrap().code() == Some(1) && journal_bytes(&sandbox, "out") == 0);
    holder.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    assert_eq!(sandbox.runs_done("run s.toml --out out"), 60);
    assert!(!sandbox.path("out/.schedlab/holder").exists());
}

#[test]
fn each_run_keeps_its_threads_until_it_is_measured_anew() {
    let sandbox = Sandbox::new();
    let all_have = |folder, threads: &str| {
        sandbox
            .rows(folder, "runs")
            .iter()
            .all(|run| run["threads"] == threads)
    };
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --out out --threads 2");
    sandbox.answer("merge out --out merged");
    assert_eq!(sandbox.runs_done("run s.toml --out out --threads 1"), 0);
    assert!(all_have("out", "2"));
    for _ in 0..2 {
        assert_eq!(
            sandbox.runs_done("run s.toml --out out --threads 1 --rerun"),
            60
        );
    }
    sandbox.answer("merge out --out merged --overwrite");
    assert!(all_have("out", "1") && all_have("merged", "1"));
}

#[test]
fn tables_that_were_copied_in_are_imported() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY.replace("= 5", "= 1"))
        .answer("run s.toml --out pilot");
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --out whole");
    let copy = |table| {
        let [from, to] =
            ["whole", "pilot"].map(|folder| sandbox.path(format!("{folder}/{table}.parquet")));
        std::fs::copy(from, to).unwrap();
    };
    copy("runs");
    assert!(
        sandbox
            .refusal("run s.toml --out pilot")
            .contains("different studies")
    );
    ["instances", "points", "traces"].into_iter().for_each(copy);
    assert_eq!(sandbox.runs_done("run s.toml --out pilot"), 0);
    sandbox.assert_same_rows("whole", "pilot");
}

#[test]
fn imported_tables_are_never_given_up_for_fewer_rows() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --out out");
    std::fs::remove_dir_all(sandbox.path("out/.schedlab")).unwrap();
    let mut study = start_held(&sandbox);
    signal(study.id(), Signal::INT);
    study.wait().unwrap();
    assert_eq!(sandbox.rows("out", "runs").len(), 60);
    std::fs::remove_file(sandbox.path("hold")).unwrap();
    let notes = sandbox.run("run s.toml --out out").stderr;
    let aside = notes.split("are now in ").nth(1).unwrap().trim();
    assert_eq!(
        [aside, "out"].map(|folder| sandbox.rows(folder, "runs").len()),
        [60, 13]
    );
}
