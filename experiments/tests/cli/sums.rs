//! The sum objectives.

use crate::support::{Sandbox, json_lines};

/// The best order is b, a for the weighted sums of times, where the jobs end at 2.5 and 3.75.
const JOBS: &str = "id,r,p,d,w\na,0,1.25,1,0.5\nb,0.5,2,2,4\n";

#[test]
fn each_total_is_in_the_units_of_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", JOBS);
    for (objective, total) in [
        ("total-completion", 4.5),
        ("total-weighted-completion", 11.875),
        ("total-tardiness", 1.5),
        ("total-weighted-tardiness", 3.375),
        ("tardy-jobs", 2.0),
        ("weighted-tardy-jobs", 4.5),
    ] {
        let answer = sandbox.answer(&format!("solve jobs.csv --objective {objective} --json"));
        let answer = &json_lines(&answer)[0];
        assert_eq!(answer["status"], "optimal", "{objective}");
        assert_eq!(
            answer["points"][0]["total"].as_f64(),
            Some(total),
            "{objective}"
        );
        assert_eq!(answer["lower_bound"].as_f64(), Some(total), "{objective}");
    }
}

#[test]
fn a_sum_that_is_given_as_a_cost_points_to_the_objective() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", JOBS);
    sandbox.write(
        "study.toml",
        "cost = 'total-weighted-tardiness'\nalgorithms = ['auto']\n[[instances]]\nfamily = 'tardiness'\nn = 5\n",
    );
    for arguments in [
        "run study.toml",
        "solve jobs.csv --cost total-weighted-tardiness",
    ] {
        let refusal = sandbox.refusal(arguments);
        assert!(
            refusal.contains("`total-weighted-tardiness` is an objective"),
            "{refusal}"
        );
    }
    let refusal = sandbox.refusal("solve jobs.csv --cost weighted-tardiness");
    assert!(
        refusal.contains("the objective is total-weighted-tardiness"),
        "{refusal}"
    );
}

#[test]
fn the_flags_of_certificates_are_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", JOBS);
    for (flag, value) in [("--certificate", " proof.json"), ("--explain", "")] {
        let refusal = sandbox.refusal(&format!(
            "solve jobs.csv --objective tardy-jobs {flag}{value}"
        ));
        assert!(refusal.contains(flag), "{refusal}");
    }
}

#[test]
fn a_total_that_could_overflow_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "r,p,d,w\n0,4000000000,0,4000000000\n");
    let refusal = sandbox.refusal("solve jobs.csv --objective total-weighted-tardiness");
    assert!(refusal.contains("could overflow"), "{refusal}");
}
