//! What the report says about repeats, trials and limits, and `compare`.

mod conclusions;
mod sentences;

use std::path::Path;

use crate::support::{Row, Sandbox, json_lines};

/// `edd` waits for the second job, and so misses the optimum that `schrage` finds.
const JOBS: &str = "r,p,d\n0,4,20\n5,1,19\n";

fn exported(sandbox: &Sandbox, folder: &str, table: &str) -> Vec<Row> {
    sandbox.answer(&format!("export {folder}"));
    csv_rows(&sandbox.path(format!("{folder}/export/{table}.csv")))
}

fn csv_rows(path: &Path) -> Vec<Row> {
    let rows = csv::Reader::from_path(path).unwrap().into_deserialize();
    rows.map(Result::unwrap).collect()
}

#[test]
fn a_repeated_file_is_one_instance() {
    let sandbox = Sandbox::new();
    let study = r#"
        algorithms = ["edd", "schrage", "exact"]
        instances = [
            { files = "*.csv", repetitions = 30 },
            { files = "a.csv", objective = "lmax" },
        ]"#;
    sandbox.write("a.csv", JOBS).write("copy.csv", JOBS);
    let summary = sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    assert!(summary.contains("183 runs on 1 instance;"), "{summary}");
    let pair = &exported(&sandbox, "out", "pairwise")[0];
    assert_eq!(
        [&pair["wins"], &pair["ties"], &pair["losses"]],
        ["0", "0", "1"]
    );
    assert_eq!(pair["p"], "1.0");
    assert!(
        exported(&sandbox, "out", "summary")
            .iter()
            .all(|row| row["compared"] == "1")
    );
}

#[test]
fn a_mean_front_is_withheld_if_the_large_fronts_were_cut_off() {
    let sandbox = Sandbox::new();
    let study = r#"
        repetitions = 1
        work_limit = 200_000
        algorithms = ["exact", "lazarev"]
        instances = [{ family = "staircase", n = [4, 200] }]"#;
    sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    let rows = exported(&sandbox, "out", "summary");
    let figures =
        |row: &Row| ["cut_off", "mean_front", "largest_front"].map(|key| row[key].clone());
    assert_eq!(figures(&rows[0]), ["1", "", "3.0"]);
    assert_eq!(figures(&rows[1]), ["0", "101.0", "199.0"]);
}

#[test]
fn trials_are_reduced_and_runs_that_a_limit_ends_are_ranked() {
    let sandbox = Sandbox::new();
    let study = r#"
        repetitions = 6
        trials = 3
        objective = "lmax"
        work_limit = 20_000
        algorithms = ["anneal", "edd", "schrage"]
        instances = [{ family = "three-partition", n = 60 }]"#;
    sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    let runs = sandbox.rows("out", "runs");
    let mut annealed = runs.iter().filter(|run| run["algorithm"] == "anneal");
    assert!(annealed.all(|run| run["status"] == "limit"));
    let pair = &exported(&sandbox, "out", "pairwise")[0];
    assert_eq!(
        [&pair["first"], &pair["second"], &pair["wins"]],
        ["anneal", "edd", "6"]
    );
    assert_eq!(pair["p"], "0.03125");
    let ranking = exported(&sandbox, "out", "ranking");
    assert!(ranking.len() == 3 && ranking.iter().all(|row| row["instances"] == "6"));
    assert!(
        exported(&sandbox, "out", "quality")
            .iter()
            .all(|row| row["reference"] == "best run")
    );
    assert!(
        sandbox
            .path("out/export/figures/anytime-three-partition.tex")
            .exists()
    );
}

#[test]
fn the_command_of_a_worst_run_repeats_its_trial() {
    let sandbox = Sandbox::new();
    let study = r#"
        trials = 3
        work_limit = 1_000_000
        algorithms = ["anneal", "exact"]
        instances = [{ family = "long-short", n = 50, load = 1.1, repetitions = 3, work_limit = 9_000 }]"#;
    sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    let runs = sandbox.rows("out", "runs");
    let slowest = exported(&sandbox, "out", "slowest");
    for row in slowest.iter().filter(|row| row["algorithm"] == "anneal") {
        let (generate, solve) = row["command"].split_once(" | schedlab solve - ").unwrap();
        sandbox.write("jobs.csv", sandbox.answer(&generate["schedlab ".len()..]));
        let repeated = &json_lines(&sandbox.answer(&format!("solve jobs.csv --json {solve}")))[0];
        let is_it = |run: &&Row| solve.contains(&format!("--seed {} ", run["solver_seed"]));
        let run = runs.iter().find(is_it).unwrap();
        let last = repeated["points"].as_array().unwrap().last().unwrap();
        assert_eq!(last["lmax"].to_string(), run["lmax"]);
        assert_eq!(repeated["work"].to_string(), run["work"]);
    }
    assert_eq!(slowest.len(), 6);
}

#[test]
fn the_report_says_what_was_assumed_certified_and_mixed() {
    let sandbox = Sandbox::new();
    let study = |algorithms| {
        format!(
            "certify = true\nalgorithms = [{algorithms}]\ninstances = [{{ files = \"a.txt\" }}]"
        )
    };
    sandbox.write("a.txt", "2\n0 4 7\n5 1 9\n");
    let first = sandbox
        .write("s.toml", study("\"exact\""))
        .answer("run s.toml --threads 2");
    assert!(
        first.contains("In a.txt: the columns were read as r p q."),
        "{first}"
    );
    assert!(
        first.contains("certified on 1 of the 1 instance") && !first.contains("mixed"),
        "{first}"
    );
    let second = sandbox
        .write("s.toml", study("\"exact\", \"edd\""))
        .answer("run s.toml --threads 1");
    assert!(
        second.contains("mixed over thread counts: 1 thread (1 run) and 2 threads (1 run)"),
        "{second}"
    );
}

#[test]
fn compare_pairs_by_instance() {
    let sandbox = Sandbox::new();
    let study = |work: u32, repetitions: u32| {
        format!(
            "objective = \"lmax\"\ntrials = 2\nwork_limit = {work}\nalgorithms = [\"anneal\", \"schrage\"]\n\
             instances = [{{ family = \"three-partition\", n = 60, repetitions = {repetitions} }}]"
        )
    };
    sandbox
        .write("s.toml", study(1_000, 12))
        .answer("run s.toml --out old");
    sandbox
        .write("s.toml", study(1_000_000, 10))
        .answer("run s.toml --out new");
    let verdicts = |arguments: &str| {
        let rows = json_lines(&sandbox.answer(arguments)).into_iter();
        let costs = rows.filter(|row| row["measure"] == "Lmax");
        costs
            .map(|row| format!("{} {} {}", row["better"], row["same"], row["verdict"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        verdicts("compare old new --json"),
        ["10 0 \"better\"", "0 10 \"same\""]
    );
    assert_eq!(
        verdicts("compare new old --json"),
        ["0 0 \"worse\"", "0 10 \"same\""]
    );
    assert!(
        sandbox
            .answer("compare old new")
            .contains("old folder has 2 instances without a partner")
    );
    assert!(
        sandbox
            .answer("compare old old")
            .contains("No change is shown")
    );
    // Three gains out of three could be luck.
    sandbox
        .write("s.toml", study(1_000_000, 3))
        .answer("run s.toml --out few");
    assert_eq!(
        verdicts("compare old few --json"),
        ["3 0 \"unclear\"", "0 3 \"same\""]
    );
    sandbox
        .write("s.toml", format!("seed = 2\n{}", study(1_000, 1)))
        .answer("run s.toml --out other");
    assert!(
        sandbox
            .refusal("compare old other")
            .contains("no run in common")
    );
}

/// A study of one solver, which is `script`, and of the `others`.
fn with_solver(sandbox: &Sandbox, script: &str, others: &str, folder: &str) -> String {
    let study = format!(
        r#"
        objective = "lmax"
        repetitions = 12
        algorithms = ["mine", {others}]
        instances = [{{ family = "long-short", n = 5 }}]
        solvers = [{{ name = "mine", command = ["sh", "solver.sh"] }}]"#
    );
    let sandbox = sandbox.write("s.toml", study).write("solver.sh", script);
    sandbox.answer(&format!("run s.toml --out {folder}"))
}

#[test]
fn a_solver_that_stops_giving_schedules_became_worse_and_not_faster() {
    let sandbox = Sandbox::new();
    with_solver(&sandbox, r#"echo '{"order":[0,1,2,3,4]}'"#, "", "old");
    for status in ["limit", "not_applicable", "failed"] {
        let script = format!(r#"echo '{{"status":"{status}"}}'"#);
        with_solver(&sandbox, &script, "", status);
        let rows = json_lines(&sandbox.answer(&format!("compare old {status} --json")));
        let [row] = &rows[..] else { panic!("{rows:?}") };
        assert_eq!([&row["measure"], &row["verdict"]], ["failures", "worse"]);
    }
}

#[test]
fn giving_no_schedule_loses_in_the_ranks_and_in_the_pairs_alike() {
    let sandbox = Sandbox::new();
    with_solver(&sandbox, "exit 1", r#""edd", "schrage""#, "out");
    let last = exported(&sandbox, "out", "ranking").pop().unwrap();
    assert_eq!([&last["algorithm"], &last["mean_rank"]], ["mine", "3.0"]);
    let pair = &exported(&sandbox, "out", "pairwise")[0];
    assert_eq!([&pair["first"], &pair["losses"]], ["mine", "12"]);
}

#[test]
fn orders_that_come_in_the_margin_after_the_limit_are_told_of() {
    let sandbox = Sandbox::new();
    let script = r#"echo '{"order":[0,1,2,3,4]}'"#;
    let warning = "after the time limit";
    assert!(!with_solver(&sandbox, script, "", "out").contains(warning));
    // No process starts in a microsecond.
    let study = std::fs::read_to_string(sandbox.path("s.toml")).unwrap();
    let sandbox = sandbox.write("s.toml", format!("time_limit = 1e-6{study}"));
    assert!(sandbox.answer("run s.toml --out out").contains(warning));
}
