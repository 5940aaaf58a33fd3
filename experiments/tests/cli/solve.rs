//! The commands on single instances.

use std::process::Stdio;

use serde_json::json;

use crate::support::{Sandbox, json_lines};

const TWO_POINTS: &str = "id,r,p,d\na,6,1,0\nb,0,3,2\nc,1,5,3\n";

#[test]
fn json_follows_the_contract() {
    let sandbox = Sandbox::new();
    let line = &json_lines(
        &sandbox
            .write("jobs.csv", TWO_POINTS)
            .answer("solve jobs.csv --json"),
    )[0];
    assert_eq!(
        [&line["instance"], &line["objective"], &line["status"]],
        ["jobs", "lmax-cmax", "optimal"]
    );
    assert_eq!(line["lower_bound"], 8);
    assert_eq!(
        line["points"][1],
        json!({"cmax": 10, "lmax": 8, "order": ["c", "a", "b"]})
    );
    let line = &json_lines(&sandbox.answer("solve jobs.csv --json --objective lmax"))[0];
    assert_eq!(line["points"].as_array().unwrap().len(), 1);
    assert!(sandbox.answer("solve jobs.csv").contains("10     8  c a b"));
}

#[test]
fn decimals_are_exact_in_times_and_weights() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "p,d,w\n0.1,0,0.5\n0.2,0,0.5\n");
    assert!(
        sandbox
            .answer("solve jobs.csv --json")
            .contains(r#""cmax":0.3,"lmax":0.3,"#)
    );
    let weighted =
        sandbox.answer("solve jobs.csv --json --objective sumc-fmax --cost weighted-completion");
    assert!(
        weighted.contains(r#""sumc":0.4,"fmax":0.15,"#),
        "{weighted}"
    );
    assert!(
        sandbox
            .answer("solve jobs.csv --json --start -0.25")
            .contains(r#""cmax":0.3,"#)
    );
    assert!(
        sandbox
            .answer("solve jobs.csv --json --start 0.25")
            .contains(r#""cmax":0.55,"#)
    );
}

#[test]
fn limits_and_impossible_positions_are_answers() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "hard.csv",
        sandbox.answer("generate long-short --n 60 --seed 1"),
    );
    let cut = &json_lines(&sandbox.answer("solve hard.csv --json --work-limit 100"))[0];
    let optimum = json_lines(&sandbox.answer("solve hard.csv --json"))[0]["lower_bound"].as_i64();
    assert_eq!(cut["status"], "limit");
    assert!(cut["lower_bound"].as_i64().is_some() && cut["lower_bound"].as_i64() <= optimum);
    assert!(cut["points"][0]["lmax"].as_i64() >= optimum);
    sandbox.write("full.csv", "p,d,k\n1,1,1\n2,2,1\n");
    assert!(
        sandbox
            .answer("solve full.csv --objective sumc-fmax")
            .contains("infeasible")
    );
    assert!(
        sandbox
            .answer("solve full.csv --algorithm schrage")
            .contains("not_applicable")
    );
}

#[test]
fn bad_usage_is_refused_with_the_nearest_name() {
    let sandbox = Sandbox::new();
    sandbox
        .write("jobs.csv", TWO_POINTS)
        .write("bad.csv", "r,p,d\n0,x,1\n");
    assert!(
        sandbox
            .refusal("solve bad.csv")
            .contains("bad.csv: line 2: the processing time p `x`")
    );
    assert!(sandbox.refusal("solve absent.csv").contains("absent.csv"));
    assert!(
        sandbox
            .refusal("solve jobs.csv --algorithm shrage")
            .contains("mean `schrage`")
    );
    assert!(
        sandbox
            .refusal("solve jobs.csv --cost tardiness")
            .contains("sumc-fmax")
    );
    assert!(
        sandbox
            .refusal("solve jobs.csv --gantt absent/chart.svg")
            .contains("--gantt")
    );
    assert!(
        sandbox
            .refusal("generate carlier --n 5 --set p_mx=3")
            .contains("mean `p_max`")
    );
    assert!(
        sandbox
            .refusal("generate carlier --n 0")
            .contains("n must be")
    );
}

#[test]
fn classify_names_areas_and_violating_jobs() {
    let sandbox = Sandbox::new();
    let line = &json_lines(
        &sandbox
            .write("jobs.csv", TWO_POINTS)
            .answer("classify jobs.csv --json"),
    )[0];
    assert_eq!(
        (&line["areas"], &line["beta"]),
        (&json!(["lazarev-2016"]), &json!({"min": "0", "max": "0"}))
    );
    assert_eq!(line["violations"]["lazarev-2016-safe"], json!([["a", "b"]]));
    assert!(
        sandbox
            .answer("classify jobs.csv")
            .contains("no: jobs a and b")
    );
}

#[test]
fn ids_stay_text_in_a_gantt_chart() {
    let sandbox = Sandbox::new();
    sandbox
        .write("jobs.csv", TWO_POINTS.replace("\na,", "\n<script>&,"))
        .answer("solve jobs.csv --gantt chart.svg");
    let chart = sandbox.read("chart.svg");
    assert!(chart.contains("critical job &lt;script&gt;&amp;") && !chart.contains("<script"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    let mut child = sandbox
        .command("generate uniform --n 100000")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let sandbox = Sandbox::new();
    let help = sandbox.answer("--help");
    let completions = sandbox.answer("completions bash");
    let lines = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .take_while(|line| !line.is_empty());
    let commands: Vec<&str> = lines
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(commands.contains(&"solve"));
    for command in commands {
        assert!(
            sandbox
                .answer(&format!("{command} --help"))
                .contains("Example")
                && completions.contains(command)
        );
    }
    let list = sandbox.answer("list");
    assert!(
        schedlab::algorithms::all()
            .iter()
            .all(|algorithm| list.contains(algorithm.guarantee()))
    );
}

#[test]
fn a_sum_is_solved_but_not_certified() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.txt", "2\n3 0.5 1\n2 4 2\n");
    let command = "solve jobs.txt --objective total-weighted-tardiness";
    assert!(sandbox.refusal(command).contains("--columns p,w,d"));
    let command = format!("{command} --columns p,w,d");
    let line = &json_lines(&sandbox.answer(&format!("{command} --json")))[0];
    assert_eq!(
        line["points"],
        json!([{"cmax": 5, "total": 2, "order": ["2", "1"]}])
    );
    assert_eq!(
        [&line["status"], &line["cost"]],
        [&json!("optimal"), &json!(null)]
    );
    assert!(sandbox.answer(&command).contains("sum wT"));
    for flag in ["--explain", "--certificate proof.json", "--certify-limit 1"] {
        let message = sandbox.refusal(&format!("{command} {flag}"));
        assert!(
            message.contains(flag.split(' ').next().unwrap()) && message.contains("total-weighted")
        );
    }
}

#[test]
fn classify_counts_from_the_start() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "r,p,d\n0,1,20\n5,1,6\n");
    let distance = |command| json_lines(&sandbox.answer(command))[0]["distance"].clone();
    assert_eq!(distance("classify jobs.csv --json"), 14);
    assert_eq!(distance("classify jobs.csv --json --start 5"), 0);
}
