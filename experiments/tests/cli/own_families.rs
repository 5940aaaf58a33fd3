//! Families of the user's own, labels, and a seed for each table.

use std::collections::HashSet;
use std::error::Error;
use std::time::Duration;

use schedlab::{Instance, Job};
use schedlab_experiments::{Generator, InstanceRequest, RunOptions, Study};

use crate::support::{Row, Sandbox};

/// Prints `$1` jobs for the seed `$2`, due at `$3`.
pub(crate) const GENERATOR: &str = r#"echo r,p,d
job=0
while [ $job -lt $1 ]; do
  echo $((($2 + job * 7) % 11)),$((($2 / 11 + job * job) % 97 + 1)).5,$(($3 + job * 3))
  job=$((job + 1))
done
"#;

const STUDY: &str = r#"repetitions = 2
objective = "lmax"
algorithms = ["schrage", "exact"]

[[generators]]
name = "mine"
command = ["sh", "make.sh", "{n}", "{seed}", "{due}"]
time_limit = 60

[[instances]]
family = "mine"
n = [3, 5]
due = [10, 40]
"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("make.sh", GENERATOR).write("s.toml", STUDY);
    sandbox
}

fn column(rows: &[Row], name: &str) -> Vec<String> {
    rows.iter().map(|row| row[name].clone()).collect()
}

#[test]
fn a_program_is_a_family_whose_parameters_become_columns() {
    let sandbox = sandbox();
    assert_eq!(sandbox.runs_done("run s.toml --out out"), 16);
    let instances = sandbox.rows("out", "instances");
    assert_eq!(
        column(&instances, "due"),
        ["10", "10", "10", "10", "40", "40", "40", "40"]
    );
    assert_eq!(instances[3]["instance_id"], "mine:due=10:n=5:rep=1");
    // Pinned: a study asks its generators for the same seeds in every release.
    assert_eq!(instances[3]["seed"], "2134504643");

    let mut generator = std::process::Command::new("sh");
    generator
        .arg(sandbox.path("make.sh"))
        .args(["5", &instances[3]["seed"], "10"]);
    sandbox.write("jobs.csv", generator.output().unwrap().stdout);
    let solved = crate::support::json_lines(&sandbox.answer("solve jobs.csv --json"));
    let stored = &sandbox.rows("out", "runs")[7];
    assert_eq!(
        solved[0]["lower_bound"].as_f64(),
        stored["lmax"].parse().ok()
    );
}

#[test]
fn stored_runs_follow_the_jobs_and_not_the_generators_text() {
    let sandbox = sandbox();
    let done = |generator: &str| {
        sandbox
            .write("make.sh", generator)
            .runs_done("run s.toml --out out")
    };
    assert_eq!(done(GENERATOR), 16);
    assert_eq!(done(&format!("# A comment.\n{GENERATOR}")), 0);
    // Only the instances of five jobs have a job 4.
    assert_eq!(done(&GENERATOR.replace("job * 3", "job * 3 + job / 4")), 8);
    assert_eq!(done(GENERATOR), 0);
    let changed = sandbox
        .write("make.sh", GENERATOR.replace(".5", ""))
        .run("run out");
    assert!(
        changed.stderr.contains("other jobs for 8 instances"),
        "{changed:?}"
    );
}

#[test]
fn a_faulty_generator_is_named_and_costs_no_row() {
    let sandbox = sandbox();
    sandbox.answer("run s.toml --out out");
    let rows = sandbox.rows("out", "runs");
    let cases = [
        (
            GENERATOR.replace("$3 +", "$$ +"),
            "other jobs when it was asked again",
        ),
        ("echo out of luck >&2; exit 3".to_owned(), "out of luck"),
        (format!("{GENERATOR}exit 3"), "exit status: 3"),
        (GENERATOR.replace("-lt", "-le"), "where 3 were asked for"),
        ("echo r,p,d; echo 1,x,3".to_owned(), "line 2"),
        ("true".to_owned(), "the output of `mine`"),
        ("yes 1,2,3".to_owned(), "printed more than"),
    ];
    for (generator, message) in cases {
        let refusal = sandbox
            .write("make.sh", generator)
            .refusal("run s.toml --out out --threads 1");
        assert!(
            refusal.contains("`mine` failed on mine:") && refusal.contains(message),
            "{refusal}"
        );
    }
    sandbox
        .write("make.sh", "sleep 600")
        .write("s.toml", STUDY.replace("= 60", "= 0.1"));
    assert!(
        sandbox
            .refusal("run s.toml --out out")
            .contains("`time_limit` of 100 ms")
    );
    assert!(
        sandbox
            .answer("run s.toml --dry-run")
            .contains("8 instances")
    );
    assert_eq!(sandbox.rows("out", "runs"), rows);
    assert!(!sandbox.answer("report out").contains("unfinished"));
}

#[test]
fn a_faulty_table_of_generators_is_refused() {
    let sandbox = sandbox();
    let cases = [
        (
            "name = \"mine\"",
            "name = \"carlier\"",
            "line 6: there is already a family named `carlier`",
        ),
        (
            "family = \"mine\"",
            "family = \"mien\"",
            "did you mean `mine`?",
        ),
        ("{due}", "{dew}", "line 7: unknown placeholder `dew`"),
        (
            "due = ",
            "distance = 1\ndue = ",
            "line 13: a parameter cannot be named `distance`",
        ),
        (
            "\"sh\"",
            "\"no-such-shell\"",
            "`no-such-shell` is not found",
        ),
    ];
    for (right, wrong, message) in cases {
        let refusal = sandbox
            .write("s.toml", STUDY.replace(right, wrong))
            .refusal("run s.toml");
        assert!(refusal.contains(message), "{refusal}");
    }
    assert!(!sandbox.path("results").exists());
    let slip = sandbox
        .write("s.toml", format!("{STUDY}repetition = 5"))
        .run("run s.toml --dry-run");
    assert!(slip.stderr.contains("did you mean `repetitions`?"));
}

#[test]
fn output_without_a_header_gets_advice_that_works() {
    let sandbox = sandbox();
    let study = STUDY.replace("lmax", "total-tardiness");
    sandbox
        .write("make.sh", GENERATOR.replace("echo r,p,d", ""))
        .write("s.toml", &study);
    assert!(
        sandbox
            .refusal("run s.toml")
            .contains("columns = \"...\" beside `command`")
    );
    sandbox.write(
        "s.toml",
        study.replace("time_limit", "columns = \"r,p,d\"\ntime_limit"),
    );
    assert_eq!(sandbox.runs_done("run s.toml"), 16);
}

#[test]
fn a_persistent_generator_answers_each_request_with_a_line() {
    let sandbox = Sandbox::new();
    let script = r#"echo started >> starts; echo Welcome
while read -r request; do
  case $request in
    *'"kind":"bad"'*) echo '{"error": "no such kind"}' ;;
    *) seed=${request#*'"seed":'}; echo "{\"jobs\": [{\"r\": 0, \"p\": 1, \"d\": ${seed%%,*}}]}" ;;
  esac
done"#;
    let study = r#"algorithms = ["edd"]
        generators = [{ name = "g", command = ["sh", "g.sh"], persistent = true, parameters = { kind = "good" } }]
        instances = [{ family = "g", n = 1, repetitions = 5 }]"#;
    sandbox
        .write("g.sh", script)
        .write("s.toml", study)
        .answer("run s.toml --out out --threads 1");
    assert_eq!(sandbox.read("starts").lines().count(), 2);
    for (instance, run) in sandbox
        .rows("out", "instances")
        .iter()
        .zip(sandbox.rows("out", "runs"))
    {
        assert_eq!(instance["kind"], "good");
        assert_eq!(
            run["lmax"],
            (1 - instance["seed"].parse::<i64>().unwrap()).to_string()
        );
    }
    sandbox.write("s.toml", study.replace("n = 1", "n = 1, kind = \"bad\""));
    assert!(
        sandbox
            .refusal("run s.toml --out out")
            .contains("no such kind")
    );
}

#[test]
fn replay_and_instances_need_no_generator() {
    let sandbox = sandbox();
    sandbox.answer("run s.toml --out out");
    let replay = "replay out mine:due=40:n=5:rep=1 exact";
    let kept = sandbox.read("out/own-instances.txt");
    std::fs::remove_file(sandbox.path("out/own-instances.txt")).unwrap();
    assert!(sandbox.answer(replay).contains("is the same"));
    sandbox.write("make.sh", GENERATOR.replace("job * 3", "job"));
    assert!(sandbox.refusal(replay).contains("has changed"));

    sandbox
        .write("out/own-instances.txt", kept)
        .write("make.sh", "exit 1");
    assert!(sandbox.answer(replay).contains("is the same"));
    assert!(
        sandbox
            .answer("instances out --out files")
            .contains("8 instances")
    );
}

struct Steps(fn(&InstanceRequest));

impl Generator for Steps {
    fn name(&self) -> &str {
        "steps"
    }

    fn generate(&self, request: &InstanceRequest) -> Result<Instance, Box<dyn Error>> {
        self.0(request);
        let step: i64 = request.parameter("step")?.unwrap_or(1);
        let job = |place| Job::new(place * step, 1 + request.seed as i64 % 9, 5);
        Ok(Instance::new((0..request.n as i64).map(job).collect())?)
    }

    fn time_limit(&self) -> Duration {
        Duration::from_secs(2)
    }
}

#[test]
fn a_rust_type_is_a_family() {
    let sandbox = Sandbox::new();
    let text =
        "algorithms = [\"exact\"]\ninstances = [{ family = \"steps\", n = 4, step = [2, 30] }]";
    assert!(Study::from_toml(text).is_err());
    let run = |text: &str, steps: Steps| {
        let study = Study::from_toml_with(text, vec![Box::new(steps)]).unwrap();
        let result = study.run(&RunOptions::new(sandbox.path("out")));
        result
            .err()
            .map(|cause| cause.to_string())
            .unwrap_or_default()
    };
    assert_eq!(run(text, Steps(|_| ())), "");
    assert!(run(text, Steps(|_| panic!("boom"))).contains("it panicked: boom"));
    assert!(run(text, Steps(|_| std::thread::sleep(Duration::MAX))).contains("`time_limit`"));
    assert!(run(&text.replace("30", "0.5"), Steps(|_| ())).contains("`step` cannot be `0.5`"));
    assert_eq!(
        column(&sandbox.rows("out", "instances"), "step"),
        ["2", "30"]
    );
    assert!(
        sandbox
            .answer("replay out steps:step=30:n=4:rep=0 exact")
            .contains("is the same")
    );
    assert!(
        sandbox
            .refusal("run out")
            .contains("added by a Rust program")
    );
}

#[test]
fn labels_and_seeds_give_a_training_set_and_a_test_set() {
    let sandbox = Sandbox::new();
    let table = |keys: &str| format!("[[instances]]\nfamily = \"carlier\"\nn = 9\n{keys}\n");
    let run = |tables: &[&str]| {
        let tables: String = tables.iter().map(|keys| table(keys)).collect();
        sandbox.write(
            "s.toml",
            format!("repetitions = 3\nalgorithms = [\"edd\"]\n{tables}"),
        );
        sandbox.runs_done("run s.toml --out out")
    };
    let distinct = || {
        column(&sandbox.rows("out", "instances"), "fingerprint")
            .into_iter()
            .collect::<HashSet<_>>()
    };
    assert_eq!(run(&[""]), 3);
    assert_eq!(
        run(&["label = \"training\"", "label = \"test\"\nseed = 2"]),
        3
    );
    let shown = column(&sandbox.rows("out", "runs"), "family");
    assert_eq!(
        shown,
        ["training", "training", "training", "test", "test", "test"]
    );
    let of_both = distinct();
    assert_eq!(of_both.len(), 6);

    sandbox.write(
        "s.toml",
        format!(
            "seed = 2\nrepetitions = 3\nalgorithms = [\"edd\"]\n{}",
            table("")
        ),
    );
    sandbox.answer("run s.toml --out out");
    assert!(distinct().is_subset(&of_both));

    run(&["label = \"training\"", "label = \"test\""]);
    assert_eq!(distinct().len(), 3);
    assert!(
        sandbox
            .run("run s.toml --dry-run")
            .stderr
            .contains("the very same instances")
    );
}

#[test]
fn labels_keep_groups_of_files_apart() {
    let sandbox = Sandbox::new();
    let study = r#"algorithms = ["exact"]
        instances = [{ files = "a.csv", label = "loose" }, { inline = { b = "p,d\n4,1" }, label = "tight" }]"#;
    sandbox
        .write("a.csv", "p,d\n4,9\n")
        .write("s.toml", study)
        .answer("run s.toml --out out");
    let runs = sandbox.rows("out", "runs");
    assert_eq!(column(&runs, "family"), ["loose", "tight"]);
    assert_eq!(column(&runs, "lmax"), ["-5", "3"]);
}
