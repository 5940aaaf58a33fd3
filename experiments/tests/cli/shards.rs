//! Shards, their merging and the scripts for Slurm.

use crate::studies::STUDY;
use crate::support::Sandbox;

#[test]
fn merged_shards_equal_a_single_run() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --out single");
    let sizes = [0, 1, 2]
        .map(|shard| sandbox.runs_done(&format!("run s.toml --shard {shard}/3 --out part{shard}")));
    assert!(
        sizes.iter().all(|size| (18..=24).contains(size)),
        "{sizes:?}"
    );
    let partial = sandbox.run("merge part0 part2 --out merged");
    assert!(
        partial.code == Some(1) && partial.stderr.contains("shards: 1/3;"),
        "{partial:?}"
    );
    std::fs::remove_dir_all(sandbox.path("part1/.schedlab")).unwrap();
    sandbox.answer("merge part2 part1 part0 part0 --out merged");
    sandbox.assert_same_rows("single", "merged");
    assert_eq!(sandbox.runs_done("run s.toml --out merged"), 0);
}

#[test]
fn shards_of_different_studies_are_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --shard 0/2 --out part0");
    sandbox
        .write("s.toml", format!("seed = 2\n{STUDY}"))
        .answer("run s.toml --shard 1/2 --out part1");
    assert!(
        sandbox
            .refusal("merge part0 part1 --out merged")
            .contains("different studies")
    );
    assert!(sandbox.refusal("run s.toml --shard 2/2").contains("from 0"));
}

#[test]
fn a_dry_run_prints_quoted_scripts_for_the_missing_shards() {
    let sandbox = Sandbox::new();
    sandbox
        .write("$(x);.toml", STUDY)
        .answer("run $(x);.toml --shard 2/4 --out out/shards-4/2");
    let printed = sandbox
        .answer("submit $(x);.toml --shards 4 --out out --dry-run --mem 1G -- --comment=a;b");
    for expected in [
        "/$(x);.toml' --shard",
        "--array=0-1,3",
        "--mem=1G",
        "'--comment=a;b'",
        "--dependency=afterany:",
    ] {
        assert!(printed.contains(expected), "{expected} is not in {printed}");
    }
    assert!(!sandbox.path("out/slurm").exists());
}

#[test]
fn merging_again_takes_in_the_runs_that_were_retried() {
    let sandbox = Sandbox::new();
    let study = "algorithms = [\"mine\"]\ninstances = [{ family = \"uniform\", n = 1 }]\n\
                 solvers = [{ name = \"mine\", command = [\"sh\", \"-c\", \"cat reply\"] }]\n";
    sandbox.write("s.toml", study);
    for expected in ["failed", "heuristic"] {
        sandbox.answer("run s.toml --out part --retry-failed");
        sandbox.answer("merge part --out merged");
        assert_eq!(sandbox.rows("merged", "runs")[0]["status"], expected);
        sandbox.write("reply", r#"{"order":[0]}"#);
    }
}

#[test]
fn a_shard_lists_only_its_own_share_but_drops_no_finished_row() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --shard 0/5 --out out");
    assert_eq!(sandbox.read("out/.schedlab/index").lines().count(), 1 + 4);
    sandbox.answer("run s.toml --shard 1/5 --out out");
    assert_eq!(sandbox.rows("out", "runs").len(), 24);
    sandbox.answer("run s.toml --shard 2/5 --out other");
    assert!(
        sandbox
            .run("merge other --out out")
            .stderr
            .contains("missing")
    );
    assert_eq!(sandbox.rows("out", "runs").len(), 36);
}

/// The lines of a dry run that call `sbatch`. No Slurm is found, so its usual limits hold.
fn sbatch_lines(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let mut command = sandbox.command(&format!("submit s.toml --dry-run {arguments}"));
    let printed = command
        .env("PATH", sandbox.path(""))
        .output()
        .unwrap()
        .stdout;
    let printed = String::from_utf8(printed).unwrap().replace('\'', "");
    let lines = printed.lines().filter(|line| line.starts_with("sbatch"));
    lines.map(str::to_owned).collect()
}

#[test]
fn options_for_the_array_win_there_and_spare_the_merge() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", STUDY);
    let arguments = "--shards 20 --cores 8 --merge-option=--mem=9G -- --array=0-19%5 -A lab --gres gpu:1 --wait";
    let [array, merge] = sbatch_lines(&sandbox, arguments).try_into().unwrap();
    assert!(
        array.contains("--cpus-per-task=8 --array=0-19%5 -A lab --gres gpu:1 /"),
        "{array}"
    );
    assert!(
        merge.contains("ID_1 -A lab --wait --mem=9G /") && !merge.contains("--array"),
        "{merge}"
    );
}

#[test]
fn more_shards_than_an_array_holds_take_several() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", STUDY);
    let [first, second, merge] = sbatch_lines(&sandbox, "--shards 1500 --throttle 50")
        .try_into()
        .unwrap();
    assert!(first.contains("--array=0-1000%50") && second.contains("--array=0-498%50"));
    assert!(second.contains("afterany:ARRAY_JOB_ID_1 ") && merge.contains("_ID_1:ARRAY_JOB_ID_2"));
}

#[test]
fn merging_leaves_another_study_of_the_same_name_alone() {
    let sandbox = Sandbox::new();
    let study = |n: u32| {
        format!(
            "name = \"twin\"\nalgorithms = [\"edd\"]\nrepetitions = {n}\n\
             instances = [{{ family = \"uniform\", n = {n} }}]"
        )
    };
    sandbox
        .write("big.toml", study(9))
        .answer("run big.toml --out big");
    sandbox
        .write("small.toml", study(2))
        .answer("run small.toml --out small");
    let refusal = sandbox.refusal("merge small --out big");
    assert!(
        refusal.contains("another study of the same name"),
        "{refusal}"
    );
    assert_eq!(sandbox.rows("big", "runs").len(), 9);
    sandbox.answer("merge small --out big --overwrite");
    assert_eq!(sandbox.rows("big", "runs").len(), 2);
}

/// Stands in for Slurm. `sbatch` runs each task at once, except the one that the file `lost` names, and keeps the
/// exit code of the last. `squeue` lists the job while the file `queued` exists, unless a filter hides it.
struct Cluster(Sandbox);

const SBATCH: &str = r#"#!/bin/sh
tasks=merge
for word; do
  case $word in
    --array=*) tasks=$(echo "${word#*=}" | tr , '\n' | while IFS=- read -r a b; do seq "$a" "${b:-$a}"; done) ;;
    --qu* | -Q | -HQ) quiet=yes ;;
  esac
done
for task in $tasks; do
  [ "$task" = "$(cat lost)" ] || { SLURM_ARRAY_TASK_ID=$task sh "$word" > log 2>&1; echo $? > code; }
done
[ -n "$quiet" ] || echo 7
"#;
const SQUEUE: &str = "#!/bin/sh\nif [ -e queued ] && [ -z \"$SQUEUE_NAMES\" ]; then echo 7; fi\n";

impl Cluster {
    fn new() -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("s.toml", STUDY).write("lost", "");
        for (name, script) in [
            ("sbatch", SBATCH),
            ("squeue", SQUEUE),
            ("scontrol", "#!/bin/sh\n"),
        ] {
            sandbox.write(&format!("scripts/{name}"), script);
        }
        // Another process makes the programs: one that a parallel test forks could inherit a file open for writing.
        let mut install = std::process::Command::new("sh");
        install.args(["-c", "cp -R scripts bin && chmod +x bin/*"]);
        assert!(
            install
                .current_dir(sandbox.path(""))
                .status()
                .unwrap()
                .success()
        );
        Self(sandbox)
    }

    /// What `submit` prints, on both streams.
    fn submit(&self, flags: &str) -> String {
        let path = format!(
            "{}:{}",
            self.0.path("bin").display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = self
            .0
            .command(format!("submit s.toml --shards 3 --out out {flags}").trim_end());
        let output = command
            .env("PATH", path)
            .env("SQUEUE_NAMES", "other")
            .output()
            .unwrap();
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    #[track_caller]
    fn assert_merged(&self, missing: Option<&str>) {
        let log = self.0.read("log");
        let code = if missing.is_some() { "1" } else { "0" };
        assert_eq!(self.0.read("code").trim(), code, "{log}");
        assert!(
            missing.is_none_or(|shard| log.contains(&format!("shards: {shard};"))),
            "{log}"
        );
    }
}

#[test]
fn overwrite_reaches_the_merge_job() {
    let cluster = Cluster::new();
    let twin =
        "name = \"small\"\nalgorithms = [\"edd\"]\ninstances = [{ family = \"uniform\", n = 3 }]";
    cluster
        .0
        .write("twin.toml", twin)
        .answer("run twin.toml --out out");
    assert!(
        cluster
            .submit("")
            .contains("another study of the same name")
    );
    assert!(!cluster.0.path("log").exists());
    cluster.submit("--overwrite");
    cluster.assert_merged(None);
    assert!(cluster.0.read("out/slurm/merge.sh").contains("--overwrite"));
    assert_eq!(cluster.0.rows("out", "runs").len(), 60);
}

#[test]
fn a_shard_of_the_study_before_an_edit_counts_as_missing() {
    let cluster = Cluster::new();
    cluster.submit("");
    cluster
        .0
        .write("s.toml", format!("seed = 2\n{STUDY}"))
        .write("lost", "0");
    cluster.submit("");
    cluster.assert_merged(Some("0/3"));
    cluster.0.write("lost", "");
    assert!(cluster.submit("").contains("Submitted 1 shard of 3"));
    cluster.assert_merged(None);
    cluster.0.answer("run s.toml --out single");
    cluster.0.assert_same_rows("single", "out");
}

#[test]
fn a_rerun_misses_its_lost_task_and_then_goes_on_with_it() {
    let cluster = Cluster::new();
    cluster.submit("");
    let old = cluster.0.rows("out/shards-3/1", "runs");
    cluster.0.write("lost", "1");
    assert!(cluster.submit("--rerun").contains("Submitted 3 shards"));
    cluster.assert_merged(Some("1/3"));
    assert_eq!(cluster.0.rows("out", "runs").len(), 60 - old.len());
    cluster.0.write("lost", "");
    assert!(cluster.submit("--rerun").contains("Submitted 1 shard of 3"));
    cluster.assert_merged(None);
    assert_ne!(cluster.0.rows("out/shards-3/1", "runs"), old);
    assert_eq!(cluster.0.rows("out", "runs").len(), 60);
    assert!(cluster.submit("--rerun").contains("Submitted 3 shards"));
}

#[test]
fn neither_a_quiet_sbatch_nor_a_filtered_squeue_defeats_the_guard() {
    let cluster = Cluster::new();
    let printed = cluster.submit("--merge-option=-Q -- --quiet --qui -HQ");
    assert!(printed.contains("Job 7 merges"), "{printed}");
    cluster.0.write("queued", "");
    assert!(cluster.submit("").contains("already queued"));
}

#[test]
fn a_log_s_folder_is_not_read_as_a_pattern() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", STUDY);
    let printed = |out| sandbox.answer(&format!("submit s.toml --shards 2 --dry-run --out {out}"));
    assert!(printed("load90%util").contains("/load90%%util/slurm/shard-%A-%a.log"));
    // Each of the two backslashes is doubled once more for the shell.
    assert!(printed(r"a\b%u").contains(r"/a\\\\b%u/slurm/shard-all.log"));
}
