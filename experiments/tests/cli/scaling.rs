//! Scaling verdicts, from a solver that reports the time of a known law.

use crate::support::{Row, Sandbox};

/// It takes `$2` as its time, an expression in `n`. Where `$3` holds, in `n` and the first job's release `r`,
/// it says that a limit cut it off.
const SOLVER: &str = r#"awk -F, "NR == 1 { for (i = 1; i <= NF; i++) if (\$i == \"r\") column = i }
NR == 2 { r = \$column }
END {
  n = NR - 1
  for (i = 0; i < n; i++) order = order (i ? \",\" : \"\") i
  printf \"{\\\"order\\\": [%s]}\\n\", order
  printf \"{\\\"status\\\": \\\"%s\\\", \\\"seconds\\\": %.9f}\\n\", ($3) ? \"limit\" : \"heuristic\", $2
}" "$1""#;

/// Runs and exports a study of that solver, and returns what `run` printed.
fn run(sandbox: &Sandbox, instances: &str, seconds: &str, is_cut_off: &str) -> String {
    let study = format!(
        "algorithms = [\"mine\"]\nobjective = \"lmax\"\ninstances = [{instances}]\n\
         solvers = [{{ name = \"mine\", command = [\"sh\", \"mine.sh\", \"{{instance}}\", \"{seconds}\", \"{is_cut_off}\"] }}]"
    );
    sandbox.write("mine.sh", SOLVER).write("s.toml", study);
    let summary = sandbox.answer("run s.toml --out out");
    sandbox.answer("export out");
    summary
}

fn exported(sandbox: &Sandbox, name: &str) -> Vec<Row> {
    let mut reader =
        csv::Reader::from_path(sandbox.path(format!("out/export/{name}.csv"))).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_near(cell: &str, expected: f64) {
    let found: f64 = cell.parse().unwrap();
    assert!(
        (found / expected - 1.0).abs() < 0.01,
        "{found} is not {expected}"
    );
}

#[test]
fn a_power_gets_its_exponent_and_its_reach() {
    let sandbox = Sandbox::new();
    let summary = run(
        &sandbox,
        r#"{ family = "uniform", n = [4, 6, 8] }"#,
        "n * n / 240",
        "0",
    );
    assert!(
        summary.contains("reported time of mine") && summary.contains("exponent of n is 2.00"),
        "{summary}"
    );
    let row = &exported(&sandbox, "scaling")[0];
    assert_eq!(
        [&row["clock"], &row["model"], &row["base"]],
        ["reported", "power", ""]
    );
    assert_eq!(
        [&row["n_in_a_minute"], &row["n_in_an_hour"]],
        ["120", "930"]
    );
    assert_eq!([&row["work_model"], &row["work_base"]], ["undecided", ""]);
}

#[test]
fn a_start_up_time_alone_is_undecided() {
    let sandbox = Sandbox::new();
    let summary = run(
        &sandbox,
        r#"{ family = "uniform", n = [4, 8, 16] }"#,
        "0.2 + n / 1e4",
        "0",
    );
    assert!(
        summary.contains("is undecided, because a constant"),
        "{summary}"
    );
    let row = &exported(&sandbox, "scaling")[0];
    assert_eq!([&row["model"], &row["time_exponent"]], ["undecided", ""]);
}

#[test]
fn files_get_a_verdict_and_time_outs_are_censored() {
    let sandbox = Sandbox::new();
    for n in [4, 8, 12, 16, 20, 24] {
        for release in 0..3 {
            let jobs = format!("{release},1,1\n").repeat(n);
            sandbox.write(&format!("jobs/{n}-{release}.csv"), format!("r,p,d\n{jobs}"));
        }
    }
    let is_cut_off = "n == 20 && r == 0 || n == 24";
    let summary = run(
        &sandbox,
        r#"{ files = "jobs/*.csv" }"#,
        "0.01 + 1.5 ^ n / 1000",
        is_cut_off,
    );
    assert!(
        summary.contains("exponentially up to n = 20: the base is 1.50"),
        "{summary}"
    );
    let row = &exported(&sandbox, "scaling")[0];
    assert_eq!(
        [&row["model"], &row["runs_cut_off"], &row["time_exponent"]],
        ["exponential", "4", ""]
    );
    assert_near(&row["base"], 1.5);
    assert_eq!(row["n_in_a_minute"], "27");
    let drawn = exported(&sandbox, "figures/scaling-time-file");
    let sizes_of = |series: &str| -> Vec<&str> {
        let rows = drawn.iter().filter(|row| row["series"] == series);
        rows.map(|row| row["x"].as_str()).collect()
    };
    assert_eq!(
        sizes_of("mine, base 1.50"),
        ["4.0", "8.0", "12.0", "16.0", "20.0"]
    );
    assert_eq!(sizes_of("mine, cut off"), ["24.0"]);
    assert!(sizes_of("mine, base 1.50, fitted").len() > 10);
    assert_near(
        &exported(&sandbox, "figures/scaling-cut-off-file")[4]["y"],
        100.0 / 3.0,
    );
}

#[test]
fn built_in_algorithms_are_timed_by_the_processor_and_a_sleeping_program_is_not() {
    let sandbox = Sandbox::new();
    let study = r#"
        algorithms = ["edd", "sleeper"]
        instances = [{ family = "uniform", n = [1, 3, 9] }]
        solvers = [{ name = "sleeper", command = ["sh", "sleeper.sh", "{instance}"] }]"#;
    let sleeper =
        r#"n=$(($(wc -l < "$1") - 1)); sleep 0.$n; echo "{\"order\": [$(seq -s, 0 $((n - 1)))]}""#;
    sandbox.write("sleeper.sh", sleeper).write("s.toml", study);
    sandbox.answer("run s.toml --out out");
    sandbox.answer("export out");
    let rows = exported(&sandbox, "scaling");
    assert_eq!([&rows[0]["clock"], &rows[1]["clock"]], ["cpu", "wall"]);
}
