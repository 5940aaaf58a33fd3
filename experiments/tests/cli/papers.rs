//! The searches for counterexamples, traces, and the areas.

use serde_json::{Value, json};

use crate::support::{Sandbox, json_lines};

#[test]
fn falsify_prints_a_small_member_of_the_area_that_solve_reads() {
    let sandbox = Sandbox::new();
    let printed = sandbox.answer(
        "falsify --algorithm lazarev-printed --family common-slack --tries 5000 --time-limit 600",
    );
    assert!(
        printed.contains("tried")
            && printed
                .lines()
                .filter(|line| !line.starts_with('#'))
                .count()
                <= 6,
        "{printed}"
    );
    sandbox.write("wrong.csv", printed);
    let points = |name| {
        json_lines(&sandbox.answer(&format!(
            "solve wrong.csv --json --no-orders --algorithm {name}"
        )))[0]["points"]
            .clone()
    };
    assert_ne!(points("lazarev-printed"), points("exhaustive"));
    assert!(
        sandbox
            .answer("classify wrong.csv --json")
            .contains("\"areas\":[\"lazarev-2020\"")
    );
}

#[test]
fn falsify_and_verify_count_what_they_tried() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .answer("falsify --algorithm lazarev --family hoogeveen --tries 700")
            .contains("tried 700 instances")
    );
    assert!(
        sandbox
            .answer("falsify --algorithm lazarev --family uniform --tries 700")
            .contains("id,r,p,d")
    );
    assert!(
        sandbox
            .answer("verify --instances 700")
            .starts_with("No disagreement with exhaustive on 700 instances")
    );
}

/// Each refuted claim with its cause and kind.
const REFUTED: &str = "\
2016-theorem-1 E1 error
2016-theorem-2 E1 error
2016-theorem-3-lmax E1 error
2016-theorem-3-front E1 error
2016-theorem-3-front-safe E2 error
2016-theorem-3-pareto E2 error
2016-algorithm-4-sound E3 edge-case
2016-algorithm-4-complete E3 edge-case
2020-theorem-1.5-front E2 error
2020-theorem-1.5-pareto E2 error
2020-example-1.1-printed E4 misprint
2020-example-1.1-front E12 edge-case
equal-lemma-2 E11 error
equal-theorem-1-pareto E5 edge-case
equal-theorem-1-ends E8 misprint
equal-theorem-1-size E11 error
equal-lemma-3 E11 error
equal-distance E6 misprint
li-lemma-3.6 E13 misprint
li-example-candidates E10 misprint
li-lemma-3.3-agreeable E7 error
li-theorem-4.2 E7 error
li-theorem-4.2-equal-printed E9 misprint
";

fn claim(sandbox: &Sandbox, id: &str, tries: u64) -> Value {
    json_lines(&sandbox.answer(&format!("claims {id} --json --tries {tries}"))).swap_remove(0)
}

#[test]
fn claims_refutes_the_known_statements_and_nothing_else() {
    let sandbox = Sandbox::new();
    let mut refuted = String::new();
    for mut found in json_lines(&sandbox.answer("claims --json --tries 600")) {
        let id = found["id"].as_str().unwrap().to_owned();
        if found["verdict"] == "held" && REFUTED.contains(&format!("{id} ")) {
            // Its counterexamples are rarer than the others.
            found = claim(&sandbox, &id, 2500);
        }
        if found["verdict"] == "held" {
            assert!(
                found["counterexample"].is_null() && found["kind"].is_null(),
                "{found}"
            );
            let is_drawn = found["growth"].is_null() && found["sample"]["source"] != "the paper";
            assert!(
                !is_drawn || found["tried"] == 600 && found["climbed"] == 60,
                "{found}"
            );
            continue;
        }
        assert_eq!(found["origin"], "paper", "{found}");
        let [cause, kind] = ["cause", "kind"].map(|key| found[key].as_str().unwrap());
        refuted += &format!("{id} {cause} {kind}\n");
        sandbox.write("jobs.json", found["counterexample"].to_string());
        assert!(sandbox.answer("solve jobs.json").contains("optimal"));
        if cause == "E7" {
            let jobs = found["counterexample"].as_array().unwrap();
            let sizes = jobs
                .iter()
                .map(|job| (job["r"].as_i64(), job["p"].as_i64()));
            let mut sizes: Vec<_> = sizes.collect();
            sizes.sort_unstable();
            assert!(sizes.is_sorted_by(|a, b| a.0 < b.0 && a.1 < b.1), "{found}");
        }
    }
    assert_eq!(refuted, REFUTED);
}

#[test]
fn claims_states_its_real_sample_and_counts_causes() {
    let sandbox = Sandbox::new();
    assert_eq!(
        claim(&sandbox, "2020-lemma-1.1", 200)["sample"]["most_jobs"],
        5
    );
    assert_eq!(
        claim(&sandbox, "2020-lemma-1.3", 200)["sample"]["most_jobs"],
        8
    );
    let text = sandbox.answer("claims 2016-algorithm-4 --tries 200");
    assert!(
        text.contains("2 failed, through these causes:\n  1 edge case: E3\n"),
        "{text}"
    );
    assert!(
        sandbox
            .answer("claims 2016-theorem-1 --tries 1")
            .contains("A counterexample is known (E1)")
    );
}

#[test]
fn claims_on_running_time_are_measured_and_worded_with_care() {
    let sandbox = Sandbox::new();
    let growth = &claim(&sandbox, "2020-lemma-1.4", 1)["growth"];
    assert_eq!(growth["bound"], "O(n^2 log n)");
    assert!(
        (growth["exponent"].as_f64().unwrap() - 2.0).abs() < 0.1,
        "{growth}"
    );
    let text = sandbox.answer("claims li-theorem-3.7-time");
    assert!(
        text.contains("our implementation") && text.contains("is consistent with O(n^3)"),
        "{text}"
    );
    assert!(
        sandbox
            .answer("claims equal-lemma-3")
            .contains("not consistent with O(n^2 log n)")
    );
}

#[test]
fn falsify_keeps_the_familys_assumptions_while_it_shrinks() {
    let sandbox = Sandbox::new();
    let jobs = |arguments: &str| -> Vec<Vec<i64>> {
        let printed = sandbox.answer(&format!(
            "falsify --algorithm schrage --objective lmax --tries 2000 {arguments}"
        ));
        let rows = printed
            .lines()
            .filter(|line| !line.starts_with('#'))
            .skip(1);
        let jobs: Vec<_> = rows
            .map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect();
        assert_eq!(jobs.len(), 2, "{printed}");
        jobs
    };
    assert!(
        jobs("--family uniform")
            .iter()
            .all(|job| job[1] >= 0 && job[2] >= 1)
    );
    assert!(
        jobs("--family carlier")
            .iter()
            .all(|job| job[1] >= 1 && job[3] <= -1)
    );
    let slack = |job: &Vec<i64>| job[3] - job[2] - job[1];
    assert!(
        jobs("--family common-slack --set z=7")
            .iter()
            .all(|job| slack(job) == 7)
    );
    assert!(
        jobs("--range p=5..9")
            .iter()
            .all(|job| (5..=9).contains(&job[2]))
    );
    assert!(jobs("--max-n 4").iter().any(|job| job[2] == 0));
}

#[track_caller]
fn assert_says_in_order(text: &str, parts: &[&str]) {
    let mut rest = text;
    for part in parts {
        let place = rest
            .find(part)
            .unwrap_or_else(|| panic!("no `{part}` in its place in\n{text}"));
        rest = &rest[place + part.len()..];
    }
}

const LONG_AND_SHORT: &str = "id,r,p,d\nlong,0,1,1\nshort,0.3,0.2,0.5\n";

#[test]
fn a_trace_speaks_in_the_files_ids_and_units() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", LONG_AND_SHORT);
    let trace =
        |algorithm| sandbox.answer(&format!("solve jobs.csv --trace --algorithm {algorithm}"));
    assert_says_in_order(
        &trace("auto"),
        &[
            "Choice at t = 0: f = long, s = short, d_f = 1 > d_s = 0.5",
            "Θ(∞) = (long, short) with Cmax = 1.2 and Lmax = 0.7",
            "ω¹ is refused: job short has L = 0.7 > y = 0.6",
            "Θ(0.6) = (short, long)",
            "Θ(0.4) = ∅",
            "optimal by lazarev",
        ],
    );
    assert_says_in_order(
        &trace("lazarev-printed"),
        &["Line 17", "Line 22", "Line 25", "Line 3"],
    );
    assert_says_in_order(
        &trace("schrage"),
        &[
            "t = 1: released {short (d = 0.5)}",
            "critical job short",
            "interfering job long",
        ],
    );
    assert!(
        sandbox
            .refusal("solve jobs.csv --trace --algorithm potts")
            .contains("has no trace")
    );
}

#[test]
fn a_trace_leaves_the_json_as_it_is() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", LONG_AND_SHORT);
    let answer = |flag| {
        let mut lines = json_lines(&sandbox.answer(&format!("solve jobs.csv --json{flag}")));
        lines[0]["wall_s"].take();
        lines
    };
    assert_eq!(answer(" --trace"), answer(""));
}

#[test]
fn the_trace_of_positional_follows_the_papers_example() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "jobs.csv",
        "r,p,d,k\n0,1,5,2\n0,2,4,5\n0,3,3,5\n0,4,2,4\n0,5,1,5\n",
    );
    assert_says_in_order(
        &sandbox.answer("solve jobs.csv --objective sumc-fmax --trace"),
        &[
            "σ(0) = (1, 2, 3, 4, 5) with ΣC = 35 and fmax = 14",
            "E(5) = {2, 3}, so job 3 takes position 5",
            "Position 4: job 5 takes it from job 4",
            "σ(1) = (1, 2, 4, 5, 3) with ΣC = 38",
            "The adjusted σ = (1, 3, 4, 5, 2) with ΣC = 41 and fmax = 12",
            "σ(2) = (1, 3, 5, 4, 2) with ΣC = 42 and fmax = 11",
            "E(5) = ∅",
        ],
    );
}

#[test]
fn the_printed_procedures_run_on_a_file_and_crises_are_traced() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "r,p,d\n1,2,0\n0,2,2\n5,2,4\n");
    assert_says_in_order(
        &sandbox.answer("solve jobs.csv --algorithm equal-length --trace"),
        &[
            "CHECK(y = 4)",
            "CRISIS(1): C = 4 ≥ D = 4",
            "Pull(1) = 2",
            "(7, 4) dominated; (7, 3)",
        ],
    );
    let printed = &json_lines(&sandbox.answer("classify jobs.csv --printed --json"))[0]["printed"];
    assert_eq!(
        printed["algorithm_m"],
        json!([{"cmax": 7, "lmax": 4}, {"cmax": 7, "lmax": 3}])
    );
    sandbox.write("jobs.csv", "r,p,d\n1,1,0\n0,1,1\n");
    assert!(
        sandbox
            .answer("classify jobs.csv --printed")
            .contains("beta = -1, which is wrong")
    );
}

#[test]
fn classify_gives_the_distance_in_the_files_units() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "r,p,d\n0,0.4,1.2\n0.1,0.1,0.3\n");
    assert_eq!(
        json_lines(&sandbox.answer("classify jobs.csv --json"))[0]["distance"],
        0.5
    );
    assert!(
        sandbox
            .answer("classify jobs.csv")
            .contains("distance to short-inversions is 0.5.")
    );
}
