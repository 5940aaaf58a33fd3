//! `solve --certificate`, `--explain`, `check` and `verify`.

use serde_json::json;

use crate::support::{Sandbox, json_lines};

const TWO_POINTS: &str = "id,r,p,d\na,6,1,0\nb,0,3,2\nc,1,5,3\n";
/// With interruptions its least Lmax would be 0.
const NEEDS_CASES: &str = "id,r,p,d\nlong,0,10,11\nurgent,4,1,5\nspare,30,1,40\n";

fn certified(jobs: &str, flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("jobs.csv", jobs)
        .answer(&format!("solve jobs.csv --certificate proof.json{flags}"));
    sandbox
}

/// The message of a check that must find the certificate wanting.
#[track_caller]
fn rejection(sandbox: &Sandbox, arguments: &str) -> String {
    let finished = sandbox.run(arguments);
    assert_eq!(finished.code, Some(1), "{finished:?}");
    finished.stderr
}

#[test]
fn a_certificate_follows_its_format_and_passes() {
    let sandbox = certified(TWO_POINTS, " --no-orders");
    let proof = &json_lines(&sandbox.read("proof.json"))[0];
    assert_eq!(
        [&proof["format"], &proof["claim"]],
        ["schedlab-certificate-1", "front"]
    );
    assert_eq!(
        proof["points"][1],
        json!({"cmax": 10, "lmax": 8, "order": ["c", "a", "b"]})
    );
    assert_eq!(
        proof["refutations"][0],
        json!({"jobs": ["a", "b", "c"], "steps": [{"overload": [0, 8]}]})
    );
    assert_eq!(
        sandbox.answer("check jobs.csv proof.json"),
        "jobs: proved: the whole front has 2 points, and the least Lmax is 8\n"
    );
    sandbox.write("renamed.csv", "id,r,p,d\nc,1,5,3\nb,0,3,2\na,6,1,0\n");
    assert_eq!(
        json_lines(&sandbox.answer("check renamed.csv proof.json --json"))[0]["lower_bound"],
        8
    );
}

#[test]
fn another_instance_is_refused() {
    let sandbox = certified(TWO_POINTS, "");
    for (from, to, cause) in [
        ("a,6", "a,5", "refutation"),
        ("a,6", "z,6", "job `a`"),
        ("c,1,5", "c,1,4", "point 1"),
        ("c,1,5", "c,1,5.5", "decimals"),
    ] {
        sandbox.write("other.csv", TWO_POINTS.replace(from, to));
        let message = rejection(&sandbox, "check other.csv proof.json");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn what_is_no_certificate_is_bad_input() {
    let sandbox = certified(TWO_POINTS, "");
    let proof = sandbox.read("proof.json");
    for damaged in [
        String::new(),
        proof[..proof.len() / 2].to_owned(),
        proof.replace("certificate-1", "certificate-9"),
        proof.replace("[0,8]", "[0,1e400]"),
        proof.replace("[0,8]", "[0,8.5]"),
        proof.replace("overload", "trust"),
        proof.replace("\"front\"", &format!("\"{}\"", "x".repeat(100_000))),
        "[".repeat(100_000),
    ] {
        let message = sandbox
            .write("bad.json", damaged)
            .refusal("check jobs.csv bad.json");
        assert!(
            message.contains("bad.json") && message.len() < 400,
            "{message}"
        );
    }
    std::fs::File::create(sandbox.path("huge.json"))
        .unwrap()
        .set_len(1 << 30)
        .unwrap();
    assert!(
        sandbox
            .refusal("check jobs.csv huge.json")
            .contains("larger than")
    );
    assert!(
        sandbox
            .refusal("check jobs.csv absent.json")
            .contains("absent.json")
    );
    assert!(
        sandbox
            .refusal("check absent.csv proof.json")
            .contains("absent.csv")
    );
}

#[test]
fn decimals_and_the_start_are_part_of_the_claim() {
    let sandbox = certified("r,p,d\n0,0.1,0\n0,0.2,0\n", " --start 0.5 --objective lmax");
    let verdict = sandbox.answer("check jobs.csv proof.json --start 0.5");
    assert!(
        verdict.contains("the least Lmax is 0.8, if the machine is free from 0.5"),
        "{verdict}"
    );
    assert!(rejection(&sandbox, "check jobs.csv proof.json").contains("--start 0.5"));
}

#[test]
fn each_instance_of_a_file_needs_its_certificate() {
    let sandbox = certified("data.1\n2\n0 3 1\n1 1 5\ndata.2\n1\n4 4 4\n", "");
    assert_eq!(
        sandbox
            .answer("check jobs.csv proof.json")
            .matches("proved")
            .count(),
        2
    );
    let proofs = sandbox.read("proof.json");
    sandbox.write("first.json", proofs.lines().next().unwrap());
    assert!(
        rejection(&sandbox, "check jobs.csv first.json").contains("data.2: it has no certificate")
    );
}

#[test]
fn heuristics_and_runs_that_are_cut_off_get_a_bound() {
    let sandbox = certified(NEEDS_CASES, " --algorithm schrage");
    assert!(
        sandbox
            .answer("check jobs.csv proof.json")
            .contains("below 4, and one has 6")
    );
    let cut_off =
        sandbox.answer("solve jobs.csv --algorithm exact --work-limit 1 --certificate proof.json");
    assert!(cut_off.contains("gap to the bound: 6"), "{cut_off}");
    assert_eq!(
        json_lines(&sandbox.answer("check jobs.csv proof.json --json"))[0]["claim"],
        "lower-bound"
    );
    let hurried = sandbox.answer("solve jobs.csv --certify-limit 0 --certificate proof.json");
    assert!(
        hurried.contains("optimal") && hurried.contains("--certify-limit"),
        "{hurried}"
    );
}

#[test]
fn positional_deadlines_enter_the_proof() {
    let sandbox = certified("r,p,d,k\n0,5,9,1\n0,1,1,2\n", " --objective lmax");
    assert!(
        sandbox
            .answer("check jobs.csv proof.json")
            .contains("the least Lmax is 5")
    );
    sandbox.write("free.csv", "r,p,d\n0,5,9\n0,1,1\n");
    assert!(rejection(&sandbox, "check free.csv proof.json").contains("positions"));
    sandbox.write("full.csv", "p,d,k\n1,1,1\n2,2,1\n");
    assert!(
        rejection(&sandbox, "solve full.csv --certificate none.json").contains("no order meets")
    );
    assert!(!sandbox.path("none.json").exists());
}

#[test]
fn bad_usage_is_refused_before_solving() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", TWO_POINTS);
    assert!(
        sandbox
            .refusal("solve jobs.csv --explain --objective sumc-fmax")
            .contains("sumc-fmax")
    );
    assert!(
        sandbox
            .refusal("solve jobs.csv --certificate jobs.csv")
            .contains("the input")
    );
    assert!(
        sandbox
            .refusal("solve jobs.csv --certificate absent/proof.json")
            .contains("--certificate")
    );
    assert!(
        sandbox
            .refusal("verify --min-n 40 --max-n 30")
            .contains("--min-n")
    );
}

#[test]
fn explanations_name_and_mark_the_jobs_to_blame() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "sum.csv",
        "id,r,p,d\n4,56,100,128\n5,0,9,900\n7,60,40,128\n9,70,1,128\n",
    );
    let text = sandbox.answer("solve sum.csv --explain");
    let expected = "Lmax cannot be below 69: jobs 4, 7 and 9 are released from 56 on, take 141 and are due by 128.";
    assert!(text.contains(expected), "{text}");
    sandbox.write("cases.csv", NEEDS_CASES);
    let line =
        &json_lines(&sandbox.answer("solve cases.csv --explain --json --gantt chart.svg"))[0];
    assert_eq!(line["explanation"]["jobs"], json!(["long", "urgent"]));
    assert_eq!(line["explanation"]["lower_bound"], 4);
    assert_eq!(
        sandbox
            .read("chart.svg")
            .matches("class=\"blamed\"")
            .count(),
        2
    );
}

#[test]
fn solve_shows_the_seed_of_a_randomised_algorithm_only() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", TWO_POINTS);
    assert!(
        sandbox
            .answer("solve jobs.csv --algorithm anneal --seed 7")
            .contains("with seed 7")
    );
    assert_eq!(
        json_lines(&sandbox.answer("solve jobs.csv --algorithm anneal --seed 7 --json"))[0]["seed"],
        7
    );
    assert!(json_lines(&sandbox.answer("solve jobs.csv --seed 7 --json"))[0]["seed"].is_null());
}

#[test]
fn verify_certifies_larger_instances_of_every_family() {
    let families = schedlab_generators::all();
    let count = 12 * families.len();
    let report = Sandbox::new().answer(&format!(
        "verify --max-n 2000 --instances {count} --work-limit 100000"
    ));
    assert!(
        report.starts_with(&format!(
            "No disagreement on {count} instances of 30 to 2000 jobs"
        )),
        "{report}"
    );
    let certified = |name: &str| {
        let row = report
            .lines()
            .find(|line| line.split_whitespace().next() == Some(name));
        row.unwrap()
            .split_whitespace()
            .nth(3)
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    let total: usize = families.iter().map(|family| certified(family.name())).sum();
    assert!(2 * total > count, "{report}");
}
