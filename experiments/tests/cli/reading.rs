//! What the commands tell about how they read a file.

use crate::support::{Sandbox, json_lines};

const BARE: &str = "Some jobs from a textbook\n4\n3 0 12\n2 1 4\n4 5 10\n1 2 7\n";

#[test]
fn solve_classify_and_a_study_say_what_was_assumed_and_skipped() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.txt", BARE).write(
        "study.toml",
        "algorithms = [\"edd\"]\n[[instances]]\nfiles = \"jobs.txt\"\n",
    );
    for command in [
        "solve jobs.txt",
        "classify jobs.txt",
        "run study.toml --out results",
    ] {
        let finished = sandbox.run(command);
        assert_eq!(finished.code, Some(0), "{finished:?}");

        assert!(
            finished.stderr.contains("assumed to be r p q"),
            "{finished:?}"
        );
        assert_eq!(
            finished.stderr.matches("is skipped as text").count(),
            1,
            "{finished:?}"
        );
    }
    let line = &json_lines(&sandbox.answer("solve jobs.txt --json"))[0];
    assert_eq!(line["read_as"], "r p q");
    assert!(line["notes"][0].as_str().unwrap().contains("Some jobs"));
    let row = &sandbox.rows("results", "instances")[0];
    assert!(
        row["read_as"] == "r p q" && row["notes"].contains("Some jobs"),
        "{row:?}"
    );
    let report = sandbox.read("results/report.html");
    assert!(report.contains("r p q") && report.contains("Some jobs"));
}

#[test]
fn the_flag_that_a_refusal_names_settles_it() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "id,r,p,d\np,0,2,9\nd,0,5,6\n");
    assert!(sandbox.refusal("solve jobs.csv").contains("--layout rows"));
    let line = &json_lines(&sandbox.answer("solve jobs.csv --layout rows --json"))[0];
    assert_eq!(line["points"][0]["order"], serde_json::json!(["d", "p"]));
}

#[test]
fn the_reading_is_shown_and_each_warning_comes_once() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "jobs.csv",
        "job,ready,p,q,k,colour\na,0,2,1,2,red\nb,0,5,6,1,red\n",
    );
    let reading = "id = job, r = ready, p, tail q, positional deadline k";
    for command in ["solve jobs.csv", "classify jobs.csv"] {
        let finished = sandbox.run(command);
        let heading =
            format!("jobs (2 jobs, read as {reading}) with tails and positional deadlines");
        assert!(finished.stdout.starts_with(&heading), "{finished:?}");
        assert_eq!(
            (finished.stdout + &finished.stderr)
                .matches("colour")
                .count(),
            1
        );
        assert_eq!(
            json_lines(&sandbox.answer(&format!("{command} --json")))[0]["read_as"],
            reading
        );
    }
}
