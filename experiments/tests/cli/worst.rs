//! The search for worst cases.

use serde_json::Value;

use crate::support::{Sandbox, json_lines};

fn worst(sandbox: &Sandbox, arguments: &str) -> Value {
    json_lines(&sandbox.answer(&format!("worst --json {arguments}"))).remove(0)
}

fn numbers(found: &Value, letter: &str) -> Vec<i64> {
    let jobs = found["jobs"].as_array().unwrap();
    jobs.iter()
        .map(|job| job[letter].as_i64().unwrap())
        .collect()
}

/// The value called `name` that `solve` gives for the jobs that were found.
fn solved(sandbox: &Sandbox, found: &Value, arguments: &str, name: &str) -> f64 {
    sandbox.write("jobs.json", found["jobs"].to_string());
    let answer = json_lines(&sandbox.answer(&format!("solve jobs.json --json {arguments}")));
    answer[0]["points"][0][name].as_f64().unwrap()
}

#[test]
fn the_ratios_of_the_classical_heuristics_come_near_their_bounds_on_few_jobs() {
    let sandbox = Sandbox::new();
    for (name, bound) in [("schrage", 2.0), ("potts", 1.5), ("nowicki-smutnicki", 1.5)] {
        let found = worst(&sandbox, &format!("--algorithm {name} --tries 40000"));
        let ratio = found["ratio"].as_f64().unwrap();
        assert!(ratio > bound - 0.01 && ratio < bound, "{found}");
        assert!(numbers(&found, "p").len() <= 4, "{found}");
        assert_eq!(found["proved_ratio"], bound);
        let offset =
            numbers(&found, "d").iter().max().unwrap() - numbers(&found, "r").iter().min().unwrap();
        let delivery = |name| {
            solved(
                &sandbox,
                &found,
                &format!("--objective lmax --algorithm {name}"),
                "lmax",
            ) + offset as f64
        };
        assert!(
            (ratio - delivery(name) / delivery("exhaustive")).abs() < 1e-12,
            "{found}"
        );
    }
}

#[test]
fn the_search_stays_inside_an_area_and_its_ranges() {
    let sandbox = Sandbox::new();
    let found = worst(
        &sandbox,
        "--algorithm schrage --tries 3000 --range p=5..20 --range r=..9 --max-n 3",
    );
    assert!(
        numbers(&found, "p").iter().all(|p| (5..=20).contains(p)),
        "{found}"
    );
    assert!(
        numbers(&found, "r").iter().all(|r| (0..=9).contains(r)),
        "{found}"
    );
    assert!(
        numbers(&found, "r").len() <= 3 && found["ratio"].as_f64() > Some(1.5),
        "{found}"
    );

    let found = worst(
        &sandbox,
        "--algorithm schrage --tries 3000 --area equal-length",
    );
    assert!(
        numbers(&found, "p").windows(2).all(|two| two[0] == two[1]),
        "{found}"
    );
    assert!(found["ratio"].as_f64() > Some(1.4), "{found}");

    let text = sandbox.answer("worst --algorithm lazarev --tries 2000 --area short-inversions");
    assert!(text.contains("no instance was found"), "{text}");
}

#[test]
fn a_solver_is_measured_against_another_on_a_sum_and_on_a_front() {
    let sandbox = Sandbox::new();
    let found = worst(&sandbox, "--algorithm potts --against schrage --tries 2000");
    assert_eq!(found["ratio"], 1.0);
    let found = worst(&sandbox, "--algorithm schrage --against potts --tries 2000");
    assert!(found["ratio"].as_f64() > Some(1.9), "{found}");

    let objective = "--objective total-weighted-tardiness";
    let found = worst(
        &sandbox,
        &format!("--algorithm wspt {objective} --tries 1000"),
    );
    let total = |name| {
        solved(
            &sandbox,
            &found,
            &format!("{objective} --algorithm {name}"),
            "total",
        )
    };
    assert!((found["ratio"].as_f64().unwrap() - total("wspt") / total("exhaustive")).abs() < 1e-6);
    assert!(
        found["ratio"].as_f64() > Some(2.0) && found["unbounded"].as_u64() > Some(0),
        "{found}"
    );

    // Its Lmax is optimal here, so only the points that it loses give it a ratio above 1.
    let found = worst(
        &sandbox,
        "--algorithm lazarev-printed --objective lmax-cmax --area lazarev-2020 --tries 20000",
    );
    assert!(found["ratio"].as_f64() > Some(1.05), "{found}");
}

#[test]
fn the_text_is_a_file_that_solve_reads_and_both_schedules_are_drawn() {
    let sandbox = Sandbox::new();
    let text = sandbox.answer("worst --algorithm schrage --tries 500 --gantt worst.svg");
    assert_eq!(
        text,
        sandbox.answer("worst --algorithm schrage --tries 500")
    );
    sandbox.write("worst.csv", &text);
    assert!(
        sandbox.answer("solve worst.csv").contains("2 jobs"),
        "{text}"
    );
    let chart = sandbox.read("worst.svg");
    assert!(chart.contains("schrage") && chart.contains("the optimum"));
}

#[test]
fn a_search_that_cannot_work_is_refused() {
    let sandbox = Sandbox::new();
    for (arguments, complaint) in [
        ("pots", "did you mean `potts`"),
        ("potts --objective tardy-jobs", "does not handle tardy-jobs"),
        ("potts --range p=9..1", "empty"),
        ("potts --range p=-1..", "cannot be negative"),
        ("potts --range q=1", "such as p=1..100"),
        ("potts --area equal-lenght", "did you mean `equal-length`"),
        ("potts --set z=1", "needs --family"),
        ("preemptive", "no instance gave a ratio"),
    ] {
        let message = sandbox.refusal(&format!("worst --tries 20 --algorithm {arguments}"));
        assert!(message.contains(complaint), "{message}");
    }
}

/// The first solver runs the jobs in the order given. The second gives up on three jobs or more.
const STUDY: &str = r#"
objective = "lmax"

[[solvers]]
name = "as-given"
command = ["sh", "solver.sh", "99"]
persistent = true

[[solvers]]
name = "fragile"
command = ["sh", "solver.sh", "2"]
persistent = true

[[generators]]
name = "pairs"
command = ["sh", "-c", "echo r,p,d; echo 0,7,30; echo 0,4,11"]
"#;

const SOLVER: &str = r#"
while read -r rest; do
  order= count=0
  while [ "${rest#*\"p\":}" != "$rest" ]; do
    rest=${rest#*\"p\":} order=$order${order:+,}$count count=$((count + 1))
  done
  [ "$count" -le "$1" ] || { printf 'too\nmany\n' >&2; exit 3; }
  echo "{\"order\": [$order], \"status\": \"heuristic\"}"
done
"#;

#[test]
fn the_programs_of_a_study_are_searched_like_built_in_algorithms() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", STUDY).write("solver.sh", SOLVER);
    let found = worst(
        &sandbox,
        "--study mine.toml --algorithm as-given --tries 300 --max-n 3 --range p=1..9",
    );
    assert!(found["ratio"].as_f64() > Some(1.8), "{found}");

    let text =
        sandbox.answer("falsify --study mine.toml --algorithm as-given --family pairs --max-n 2");
    assert!(
        text.contains("tried 1 instance of pairs") && text.contains("as-given gives"),
        "{text}"
    );
    sandbox.write("wrong.csv", &text);
    assert!(
        sandbox.answer("solve wrong.csv").contains("2 jobs"),
        "{text}"
    );

    let crashed = sandbox.run("worst --study mine.toml --algorithm fragile --tries 300 --range p=1..2 --range r=0 --range d=0");
    assert_eq!(crashed.code, Some(1));
    assert!(
        crashed.stderr.contains("fragile failed") && crashed.stderr.contains("\n3,0,1,0\n"),
        "{crashed:?}"
    );
}

#[test]
fn a_built_in_algorithm_takes_parameters() {
    let sandbox = Sandbox::new();
    let arguments = "--objective total-weighted-tardiness --tries 500 --against mdd --algorithm";
    assert_eq!(
        worst(&sandbox, &format!("{arguments} mdd[variant=classic]"))["ratio"],
        1.0
    );
    assert!(
        worst(&sandbox, &format!("{arguments} mdd[variant=weighted]"))["ratio"].as_f64()
            > Some(1.0)
    );
}
