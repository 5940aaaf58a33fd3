//! The report's conclusions on studies that would mislead a careless one.

use super::{exported, with_solver};
use crate::support::{Row, Sandbox, json_lines};

fn run(study: &str) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    let summary = sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    (sandbox, summary)
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn sentences(summary: &str) -> Vec<&str> {
    summary
        .lines()
        .filter_map(|line| line.strip_prefix("- "))
        .collect()
}

#[test]
fn eight_instances_are_too_few_for_nine_algorithms() {
    let (sandbox, summary) = run(r#"
        objective = "lmax"
        repetitions = 8
        work_limit = 50_000
        algorithms = ["edd", "schrage", "potts", "hall-shmoys", "nowicki-smutnicki", "lazarev", "metric", "anneal", "nsga2"]
        instances = [{ family = "long-short", n = 15 }]"#);
    assert!(
        summary.contains("too few instances to rank by Lmax: with 8 instances and 36 pairs")
            && summary.contains("at least 11 instances")
            && !summary.contains("told apart"),
        "{summary}"
    );
    assert!(
        !sandbox
            .read("out/figures/ranks-lmax-long-short.svg")
            .contains("told apart")
    );
}

#[test]
fn a_solver_without_schedules_opens_the_findings_and_joins_no_group() {
    let sandbox = Sandbox::new();
    let script = r#"echo '{"status":"failed","reason":"no licence"}'"#;
    let summary = with_solver(&sandbox, script, r#""edd", "schrage""#, "out");
    let first = sentences(&summary)[0];
    assert!(
        first.starts_with("mine gave no schedule in 12 of 12 runs") && first.contains("no licence"),
        "{summary}"
    );
    assert!(summary.contains("12 runs of mine failed"), "{summary}");
    assert_eq!(
        exported(&sandbox, "out", "ranking")[2]["group"],
        "no schedule"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn runs_that_wait_for_the_processor_are_told_of() {
    let script = r#"sleep 0.05; echo '{"order":[0,1,2,3,4]}'"#;
    let summary = with_solver(&Sandbox::new(), script, "", "out");
    assert!(
        summary.contains("The runs of mine got only") && summary.contains("busy"),
        "{summary}"
    );
}

#[test]
fn fronts_are_ranked_and_drawn_by_igd_plus() {
    let (sandbox, summary) = run(r#"
        repetitions = 30
        trials = 3
        work_limit = 150_000
        algorithms = ["nsga2", "schrage", "potts", "exact"]
        instances = [{ family = "long-short", n = [20, 40] }]"#);
    let ranking = exported(&sandbox, "out", "ranking");
    let rank = |algorithm: &str| {
        let row = ranking
            .iter()
            .find(|row| row["algorithm"] == algorithm)
            .unwrap();
        assert_eq!(row["measure"], "IGD+");
        number(row, "mean_rank")
    };
    assert!(rank("potts") < rank("schrage"), "{summary}");
    assert!(
        summary.contains("the indicators disagree: by normalised hypervolume potts is significantly better than schrage"),
        "{summary}"
    );
    assert!(
        sandbox
            .read("out/figures/anytime-long-short.svg")
            .contains("IGD+")
    );
    assert!(
        sandbox
            .read("out/figures/anytime-cost-long-short.svg")
            .contains("Lmax")
    );
    let curves = exported(&sandbox, "out", "figures/attainment-nsga2-long-short");
    for level in ["best", "median", "worst"] {
        assert!(curves.iter().any(|row| row["series"] == level));
    }
    let warnings = ["processor time", "no schedule"];
    let findings = sentences(&summary)
        .into_iter()
        .filter(|line| !warnings.iter().any(|words| line.contains(words)));
    assert_eq!(findings.count(), 8);
}

#[test]
fn compare_measures_fronts_against_those_of_both_folders() {
    let sandbox = Sandbox::new();
    for (folder, work) in [("old", 5_000), ("new", 500_000)] {
        let study = format!(
            "repetitions = 15\nwork_limit = {work}\nalgorithms = [\"nsga2\"]\n\
             instances = [{{ family = \"long-short\", n = 20 }}]"
        );
        sandbox
            .write("s.toml", study)
            .answer(&format!("run s.toml --out {folder}"));
    }
    let rows = json_lines(&sandbox.answer("compare old new --json"));
    let row = |measure: &str| rows.iter().find(|row| row["measure"] == measure).unwrap();
    assert_eq!(row("IGD+")["verdict"], "better");
    assert!(row("IGD+")["mean_change"].as_f64() < Some(0.0));
    assert!(row("hypervolume")["mean_change"].as_f64() > Some(0.0));
}

/// A solver that runs the short job first, or last. Which is better by how much depends on the instance.
fn sweep_of_orders(parameters: &str, instances: u32) -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    for place in 0..instances {
        let long = 100 + 97 * place;
        sandbox.write(
            &format!("{place}.csv"),
            format!("r,p,d\n0,{long},0\n0,1,{long}\n{long},{long},9999\n"),
        );
    }
    let script = r#"while read -r request; do
        case $request in *'"a":1'[,}]*) order=2,0,1 ;; *) order=2,1,0 ;; esac
        echo "{\"order\":[$order],\"status\":\"heuristic\"}"
    done"#;
    let study = format!(
        r#"objective = "lmax"
        algorithms = ["mine", "exact"]
        instances = [{{ files = "*.csv" }}]
        solvers = [{{ name = "mine", command = ["sh", "mine.sh"], persistent = true, parameters = {{ {parameters} }} }}]"#
    );
    let summary = sandbox
        .write("mine.sh", script)
        .write("s.toml", study)
        .answer("run s.toml --out out");
    (sandbox, summary)
}

#[test]
fn the_intervals_of_parameters_are_paired() {
    let (sandbox, _) = sweep_of_orders("a = [1, 2]", 20);
    let rows = exported(&sandbox, "out", "parameters");
    assert_eq!(
        [&rows[1]["paired_with"], &rows[1]["losses"]],
        ["mine[a=1]", "20"]
    );
    assert!(
        number(&rows[0], "high") < number(&rows[1], "low"),
        "{rows:?}"
    );
}

#[test]
fn a_large_sweep_is_tested_against_its_best_member_with_the_correction_of_all_pairs() {
    let (sandbox, summary) = sweep_of_orders("a = [1, 2, 3, 4, 5, 6, 7, 8], b = [1, 2, 3, 4]", 16);
    let pairs = exported(&sandbox, "out", "pairwise-by-family");
    // The best member and exact, each against the 31 other members and against each other.
    assert_eq!(pairs.len(), 63);
    let least = pairs
        .iter()
        .map(|row| number(row, "p_after_holm"))
        .fold(1.0, f64::min);
    assert_eq!(least, 33.0 * 32.0 / 2.0 * 2.0 / 65_536.0);
    assert!(
        summary.contains("is significantly better than 28 other heuristics"),
        "{summary}"
    );
    assert!(summary.lines().count() < 40, "{summary}");
}

#[test]
fn a_sum_whose_optimum_is_zero_is_counted_apart() {
    let sandbox = Sandbox::new();
    // The solver waits for the second job, and so makes the first one tardy.
    sandbox
        .write("zero.csv", "r,p,d\n0,4,8\n5,1,7\n")
        .write("two.csv", "r,p,d\n0,4,8\n5,1,4\n");
    let study = r#"
        objective = "total-tardiness"
        algorithms = ["mine", "exact"]
        instances = [{ files = "*.csv", label = "pair" }]
        solvers = [{ name = "mine", command = ["echo", '{"order": [1, 0]}'] }]"#;
    let summary = sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    assert!(
        summary.contains(
            "On pair, mine found the optimal ΣT on none of 2 instances, and its worst relative gap was 100%, \
             apart from 1 instance whose optimum is 0."
        ),
        "{summary}"
    );
    let row = &exported(&sandbox, "out", "summary")[0];
    assert_eq!(
        [&row["mean_relative_gap"], &row["zero_optimum"]],
        ["1.0", "1"]
    );
    let shown = sandbox.read("out/export/summary.md");
    assert!(
        shown.contains("worst absolute gap") && !shown.contains("front"),
        "{shown}"
    );
}

#[test]
fn a_limit_on_evaluations_becomes_the_axis() {
    let (sandbox, _) = run(r#"
        objective = "lmax"
        repetitions = 6
        evaluation_limit = 500
        algorithms = ["anneal", "nsga2", "exact"]
        instances = [{ family = "long-short", n = 30 }]"#);
    let curves = exported(&sandbox, "out", "figures/anytime-evaluations-long-short");
    assert!(curves.iter().all(|row| row["series"] != "exact"));
    assert_eq!(
        curves
            .iter()
            .map(|row| number(row, "x"))
            .fold(0.0, f64::max),
        500.0
    );
}
