//! Users' own solvers, good and bad.

use schedlab::{Algorithm, Conclusion, Halt, Problem, Search};
use schedlab_experiments::{RunOptions, Study};

use crate::support::{Finished, Row, Sandbox, await_that, is_running};

/// The front is (9, 9) by the order 1 2 0, and (10, 8) by 2 0 1.
const JOBS: &str = "r,p,d\n6,1,0\n0,3,2\n1,5,3\n";

fn run_script(sandbox: &Sandbox, script: &str, time_limit: u32) -> (Finished, Row) {
    let study = format!(
        "algorithms = [\"mine\", \"exact\"]\ntime_limit = {time_limit}\ninstances = [{{ files = \"jobs.csv\" }}]\n\
         solvers = [{{ name = \"mine\", command = [\"sh\", \"solver.sh\"] }}]\n"
    );
    let finished = sandbox
        .write("jobs.csv", JOBS)
        .write("solver.sh", script)
        .write("s.toml", study)
        .run("run s.toml --out out");
    let [mine, exact] = sandbox.rows("out", "runs").try_into().unwrap();
    assert_eq!(exact["status"], "optimal");
    (finished, mine)
}

#[test]
fn orders_are_timed_anew_and_optimality_is_only_a_claim() {
    let sandbox = Sandbox::new();
    let script = r#"cat > request; echo '{"order":[1,2,0],"lmax":-5}'; echo '{"order":[2,0,1],"status":"optimal"}'"#;
    let (finished, row) = run_script(&sandbox, script, 60);
    assert_eq!(finished.code, Some(0));
    assert_eq!(
        ["status", "claim", "lmax", "points_missed"].map(|column| &row[column]),
        ["heuristic", "optimal", "8", "0"]
    );
    assert!(
        sandbox
            .read("request")
            .contains(r#""jobs":[{"r":6,"p":1,"d":0,"w":1,"k":null},"#)
    );
}

#[test]
fn a_false_claim_is_flagged_and_fails_the_command() {
    let sandbox = Sandbox::new();
    for reply in [
        r#""order":[1,2,0],"status":"optimal""#,
        r#""order":[2,0,1],"status":"optimal""#,
        r#""status":"infeasible""#,
    ] {
        let (finished, row) = run_script(&sandbox, &format!("echo '{{{reply}}}'"), 60);
        assert!(
            finished.code == Some(1) && finished.stderr.contains("CONTRADICTION: mine"),
            "{finished:?}"
        );
        assert!(
            row["contradiction"].contains("exact found")
                && sandbox.read("out/report.html").contains("CONTRADICTION")
        );
    }
}

#[test]
fn every_misbehaviour_costs_one_row() {
    let sandbox = Sandbox::new();
    let cases = [
        ("echo oops >&2; exit 3", "exit status: 3: oops"),
        ("kill -SEGV $$", "signal"),
        ("true", "without giving an order"),
        ("echo [1,2,0]", "without giving an order: [1,2,0]"),
        (r#"echo '{"order":[1.5]}'"#, "outside the protocol"),
        (
            r#"echo '{"order":[1,2,0],"bound":-Infinity}'"#,
            "no NaN or Infinity",
        ),
        (r#"echo '...{"order":[1,1,0]}'"#, "twice"),
        (
            r#"echo '{"order":[1,2,0],"status":"done"}'"#,
            "must be one of",
        ),
        (r#"echo '{"order":[1,2,3]}'"#, "must count from 0"),
        ("yes | tr -d '\\n'", "line of over"),
        (r#"echo '{"order":[0,0,1]}'"#, "twice"),
        (
            r#"echo '{"order":[0,2,3]}'"#,
            "index 3, which does not exist",
        ),
    ];
    for (script, reason) in cases {
        let (finished, row) = run_script(&sandbox, script, 60);
        assert!(
            finished.code == Some(0) && row["status"] == "failed" && row["reason"].contains(reason),
            "{script}: {row:?}"
        );
    }
    assert_eq!(
        (
            sandbox.runs_done("run s.toml --out out"),
            sandbox.runs_done("run s.toml --out out --retry-failed")
        ),
        (0, 1)
    );
}

#[test]
fn a_hang_ends_with_its_whole_group_and_keeps_what_it_gave() {
    let sandbox = Sandbox::new();
    let (_, row) = run_script(
        &sandbox,
        r#"sleep 1000 & echo $! > helper; echo '{"order":[1,2,0]}'; wait"#,
        2,
    );
    assert_eq!([&row["status"], &row["lmax"]], ["limit", "9"]);
    await_that(|| !is_running(&sandbox.read("helper")));
}

struct PanicsOnOddSizes;

impl Algorithm for PanicsOnOddSizes {
    fn name(&self) -> &str {
        "fragile"
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let n = problem.instance().jobs().len();
        assert!(n.is_multiple_of(2), "odd size");
        search.offer(&(0..n).collect::<Vec<_>>())?;
        Ok(Conclusion::Proved)
    }
}

#[test]
fn a_rust_algorithm_may_panic_or_overclaim() {
    let sandbox = Sandbox::new();
    let mut study = Study::from_toml(
        "algorithms = [\"exact\"]\ninstances = [{ family = \"uniform\", n = [9, 10] }]",
    )
    .unwrap();
    study.add_algorithm(PanicsOnOddSizes).unwrap();
    assert!(study.add_algorithm(PanicsOnOddSizes).is_err());
    assert_eq!(
        study
            .run(&RunOptions::new(sandbox.path("out")))
            .unwrap()
            .contradictions()
            .len(),
        1
    );
    let runs = sandbox.rows("out", "runs");
    assert_eq!(
        [&runs[1]["reason"], &runs[3]["status"], &runs[3]["claim"]],
        ["it panicked: odd size", "heuristic", "optimal"]
    );
}

#[test]
fn a_solver_that_changes_during_the_study_stores_nothing() {
    let sandbox = Sandbox::new();
    run_script(&sandbox, r#"echo '{"order":[1,2,0]}'"#, 60);
    let finished = sandbox
        .write(
            "solver.sh",
            r#"echo '#' >> solver.sh; echo '{"order":[1,2,0]}'"#.to_owned() + "\n",
        )
        .run("run s.toml --out out");
    assert!(
        finished.code == Some(1) && finished.stderr.contains("changed while the study ran"),
        "{finished:?}"
    );
    assert!(sandbox.answer("report out").contains("hold 1 of 2"));
}

/// Runs a study of `solver.sh` on one instance, with further keys for the study and for the solver.
fn run_with(sandbox: &Sandbox, study_keys: &str, solver_keys: &str) -> (Finished, Vec<Row>) {
    let study = format!(
        "algorithms = [\"mine\"]\n{study_keys}\ninstances = [{{ files = \"jobs.csv\" }}]\n\
         [[solvers]]\nname = \"mine\"\ncommand = [\"sh\", \"solver.sh\"]\n{solver_keys}\n"
    );
    sandbox.write("jobs.csv", JOBS).write("s.toml", study);
    let finished = sandbox.run("run s.toml --out out --threads 1");
    assert_eq!(finished.code, Some(0), "{finished:?}");
    (finished, sandbox.rows("out", "runs"))
}

#[test]
fn a_warm_up_comes_once_and_leaves_no_trace() {
    let sandbox = Sandbox::new();
    let script = r#"while read -r request; do
        case $request in
            *'"warm_up":true'*) echo warm >> calls; echo cold; echo '{"status":"heuristic"}' ;;
            *) echo timed >> calls; echo '{"order":[1,2,0],"status":"heuristic"}' ;;
        esac
    done"#;
    sandbox.write("solver.sh", script);
    let keys = "persistent = true\nrandomised = true\nwarm_up = true";
    let (_, runs) = run_with(&sandbox, "trials = 2", keys);
    assert_eq!(sandbox.read("calls"), "warm\ntimed\ntimed\n");
    assert!(
        runs.iter()
            .all(|run| run["lmax"] == "9" && run["log"].is_empty())
    );
}

#[test]
fn a_crash_in_the_warm_up_costs_no_row() {
    let sandbox = Sandbox::new();
    let script = r#"while read -r request; do
        case $request in *warm_up*) exit 3 ;; esac
        echo '{"order":[1,2,0],"status":"heuristic"}'
    done"#;
    sandbox.write("solver.sh", script);
    let (finished, runs) = run_with(&sandbox, "", "persistent = true\nwarm_up = true");
    assert!(
        finished.stderr.contains("the warm-up of `mine`"),
        "{finished:?}"
    );
    assert_eq!(runs[0]["lmax"], "9");
}

#[test]
fn an_evaluation_limit_counts_orders_or_the_programs_own_word() {
    let sandbox = Sandbox::new();
    let keys = "objective = \"lmax\"\nevaluation_limit = 2";
    let (worse, better) = (r#""order":[1,2,0]"#, r#""order":[2,0,1]"#);
    for (replies, expected) in [
        (
            format!("{{{worse}}}\n{{{better}}}"),
            ["heuristic", "8", "2"],
        ),
        (
            format!("{{{worse}}}\n{{{worse}}}\n{{{better}}}"),
            ["limit", "9", "2"],
        ),
        (
            format!("{{{worse}}}\n{{{better},\"evaluations\":3}}"),
            ["limit", "9", "2"],
        ),
    ] {
        sandbox.write("solver.sh", format!("cat > request; echo '{replies}'"));
        let (_, runs) = run_with(&sandbox, keys, "");
        assert_eq!(
            ["status", "lmax", "evaluations"].map(|column| &runs[0][column]),
            expected
        );
    }
    assert!(sandbox.read("request").contains(r#""evaluation_limit":2"#));
}
