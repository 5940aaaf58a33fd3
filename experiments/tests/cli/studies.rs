//! Study files, and the tables that they give.

use crate::support::{Sandbox, json_lines};

pub(crate) const STUDY: &str = r#"name = "small"
repetitions = 5
algorithms = ["lazarev", "schrage", "exact"]
keep_orders = true

[[instances]]
family = "long-short"
n = [8, 16]
load = [0.5, 0.9]
"#;

#[test]
fn rows_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --threads 1 --out one");
    let finished = sandbox.run("run s.toml --threads 300 --out many");
    assert!(finished.stderr.contains("exceed") && finished.stdout.contains("long-short"));
    sandbox.assert_same_rows("one", "many");
    assert_eq!(sandbox.rows("one", "runs").len(), 60);
}

#[test]
fn a_row_can_be_made_again_with_generate_and_solve() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --out out");
    let instance = sandbox.rows("out", "instances").swap_remove(7);
    // Pinned: a study gives the same instances in every release.
    assert_eq!(
        [&instance["instance_id"], &instance["seed"]],
        ["long-short:load=0.5:n=16:rep=2", "6126244188076182"]
    );
    sandbox.write(
        "jobs.csv",
        sandbox.answer(&format!(
            "generate long-short --n 16 --seed {} --set load=0.5",
            instance["seed"]
        )),
    );
    let solved = |algorithm| {
        json_lines(&sandbox.answer(&format!("solve jobs.csv --json --algorithm {algorithm}")))
            .remove(0)
    };
    let exact = solved("exact");
    let schrage = solved("schrage");
    let runs = sandbox.rows("out", "runs");
    let run = runs
        .iter()
        .find(|run| run["instance_id"] == instance["instance_id"] && run["algorithm"] == "schrage")
        .unwrap();
    let lmax = schrage["points"][0]["lmax"].as_i64().unwrap();
    assert_eq!(
        [&run["lmax"], &run["gap"]],
        [
            &lmax.to_string(),
            &(lmax - exact["lower_bound"].as_i64().unwrap()).to_string()
        ]
    );
}

#[test]
fn a_faulty_study_is_refused_before_any_work() {
    let sandbox = Sandbox::new();
    let cases = [
        (
            "repetitions",
            "repetitons",
            "line 2: unknown key `repetitons`; did you mean `repetitions`?",
        ),
        (
            "\"schrage\"",
            "\"shrage\"",
            "line 3: unknown algorithm `shrage`; did you mean `schrage`?",
        ),
        (
            "long-short",
            "longshort",
            "line 7: unknown family `longshort`; did you mean `long-short`?",
        ),
        (
            "load",
            "lode",
            "line 9: unknown key `lode`; did you mean `load`?",
        ),
        ("0.9", "-1", "line 9: `load` must be"),
        ("16", "0", "line 8: `n` must be"),
        ("= 5", "= 19000000", "too large"),
        (
            "0.9]",
            "0.9]\n[[tables]]\nrows = \"loads\"",
            "line 10: unknown column `loads`; did you mean `load`?",
        ),
        (
            "0.9]",
            "0.9]\n[[tables]]\nrow = \"load\"",
            "line 11: unknown field `row`",
        ),
        ("= 5", "5", "line 2: this is not valid TOML"),
    ];
    for (right, wrong, message) in cases {
        let refusal = sandbox
            .write("s.toml", STUDY.replace(right, wrong))
            .refusal("run s.toml");
        assert!(refusal.contains(message), "{refusal}");
    }
    assert!(sandbox.refusal("run quik").contains("mean `quick`"));
    assert!(
        sandbox
            .write("s.toml", STUDY)
            .answer("run s.toml --dry-run")
            .contains("20 instances, 60 runs")
    );
    assert!(!sandbox.path("results").exists());
}

#[test]
fn files_are_relative_to_the_study() {
    let sandbox = Sandbox::new();
    sandbox
        .write("lab [1]/data/a.txt", "0 2 5\n")
        .write("lab [1]/data/b.txt", "x.1\n1\n0 3 1\nx.2\n1\n0 4 1\n");
    sandbox.write(
        "lab [1]/s.toml",
        "algorithms = [\"exact\"]\n[[instances]]\nfiles = \"data/*.txt\"\ncolumns = \"r,p,d\"\n",
    );
    assert!(
        sandbox
            .command("run")
            .arg("lab [1]/s.toml")
            .output()
            .unwrap()
            .status
            .success()
    );
    let runs: Vec<String> = sandbox
        .rows("results/s", "runs")
        .iter()
        .map(|run| format!("{} {}", run["instance_id"], run["lmax"]))
        .collect();
    assert_eq!(
        runs,
        ["data/a.txt -3", "data/b.txt:x.1 2", "data/b.txt:x.2 3"]
    );
}

#[test]
fn an_unproved_value_is_no_optimum() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", format!("work_limit = 1\n{STUDY}"))
        .answer("run s.toml --out out");
    assert!(
        sandbox
            .rows("out", "runs")
            .iter()
            .all(|run| run["status"] == "limit" && run["gap"].is_empty())
    );
}

#[test]
fn the_template_and_the_built_in_studies_are_valid() {
    let sandbox = Sandbox::new();
    sandbox.answer("init first.toml");
    assert!(sandbox.refusal("init first.toml").contains("exists"));
    assert!(
        sandbox
            .answer("run first.toml")
            .contains("results/first/report.html")
    );
    assert_eq!(
        sandbox
            .answer("run paper --dry-run")
            .matches(" instances, ")
            .count(),
        6
    );
    for study in glob::glob(concat!(env!("CARGO_MANIFEST_DIR"), "/studies/**/*.toml")).unwrap() {
        let path = study.unwrap();
        // A study that names a Python solver loads only where there is a Python.
        if !std::fs::read_to_string(&path).unwrap().contains("cpsat.py") {
            schedlab_experiments::Study::load(path).unwrap();
        }
    }
}

#[test]
fn tables_that_share_instances_are_joined() {
    let sandbox = Sandbox::new();
    let table = |algorithm, repetitions| {
        format!(
            "[[instances]]\nfamily = \"uniform\"\nn = 9\nalgorithms = [\"{algorithm}\"]\nrepetitions = {repetitions}\n"
        )
    };
    assert_eq!(
        sandbox
            .write("s.toml", table("schrage", 5) + &table("exact", 2))
            .runs_done("run s.toml --out out"),
        7
    );
    assert_eq!(
        sandbox
            .rows("out", "runs")
            .iter()
            .filter(|run| !run["gap"].is_empty())
            .count(),
        4
    );
}

#[test]
fn written_instances_give_the_optima_of_the_tables() {
    let sandbox = Sandbox::new();
    let study = "algorithms = [\"exact\"]\nrepetitions = 2\ninstances = [\n\
                 { family = \"positional\", n = 6 }, { files = \"jobs.csv\", start = 1.5 }]";
    let jobs = "id,r,p,d\na,0,1.234,2\n\"b,c\",2,3,1\n";
    sandbox
        .write("jobs.csv", jobs)
        .write("s.toml", study)
        .answer("run s.toml --out out");
    sandbox.answer("instances s.toml --out files");
    assert!(
        sandbox
            .refusal("instances s.toml --out files")
            .contains("not empty")
    );
    let index = sandbox.read("files/index.csv");
    let runs = sandbox.rows("out", "runs");
    assert_eq!(index.lines().count(), 1 + runs.len());
    for (line, run) in index.lines().skip(1).zip(&runs) {
        let cells: Vec<&str> = line.split(',').collect();
        let solved = json_lines(&sandbox.answer(&format!("solve files/{} --json", cells[1])));
        assert_eq!(cells[0], run["instance_id"]);
        assert_eq!(solved[0]["lower_bound"].as_f64(), run["lmax"].parse().ok());
    }
}

#[test]
fn certificates_are_sought_for_proved_results_only() {
    let sandbox = Sandbox::new();
    let study = "algorithms = [\"schrage\", \"exact\"]\ninstances = [\n\
                 { family = \"long-short\", n = 20 },\n\
                 { family = \"uniform\", n = 5, objective = \"sumc-fmax\" }]";
    let done = |keys: &str| {
        sandbox
            .write("s.toml", format!("{keys}\n{study}"))
            .runs_done("run s.toml --out out")
    };
    assert_eq!(
        [done(""), done("certify = true"), done("certify = true")],
        [4, 2, 0]
    );
    let runs = sandbox.rows("out", "runs");
    let certified: Vec<&str> = runs.iter().map(|run| run["certified"].as_str()).collect();
    assert_eq!(certified, ["", "true", "", "false"]);
    assert!(runs[3]["status"] == "optimal" && runs[3]["reason"].starts_with("not certified"));
}

#[test]
fn an_evaluation_limit_repeats_exactly_and_spares_other_algorithms() {
    let sandbox = Sandbox::new();
    let study = "algorithms = [\"anneal\", \"nsga2\", \"exact\"]\ntrials = 2\n\
                 instances = [{ family = \"long-short\", n = 40, repetitions = 2 }]";
    sandbox.write("s.toml", format!("evaluation_limit = 30\n{study}"));
    sandbox.answer("run s.toml --out one");
    sandbox.answer("run s.toml --out two");
    sandbox.assert_same_rows("one", "two");
    for run in sandbox.rows("one", "runs") {
        match run["algorithm"].as_str() {
            "exact" => assert_eq!(run["status"], "optimal"),
            _ => assert_eq!(run["evaluations"], "30"),
        }
    }
    sandbox.write("s.toml", format!("evaluation_limit = 31\n{study}"));
    assert_eq!(sandbox.runs_done("run s.toml --out one"), 8);
}

#[test]
fn a_time_limit_per_job_grows_with_the_size() {
    let sandbox = Sandbox::new();
    let longest = |study_keys: &str, table_keys: &str| {
        let table = "[[instances]]\nfamily = \"uniform\"\nn = [10, 100]";
        sandbox.write(
            "s.toml",
            format!("algorithms = [\"edd\"]\n{study_keys}\n{table}\n{table_keys}"),
        );
        let size = sandbox.answer("run s.toml --dry-run");
        size.rsplit("would need ").next().unwrap().trim().to_owned()
    };
    assert_eq!(longest("time_limit_per_job = 2", ""), "220 s.");
    assert_eq!(
        longest("time_limit_per_job = 2\ntime_limit = 50", ""),
        "70 s."
    );
    assert_eq!(
        longest("time_limit = 1", "time_limit_per_job = 2"),
        "220 s."
    );
    assert_eq!(
        longest("time_limit_per_job = 2", "time_limit = 50"),
        "100 s."
    );
}

#[test]
fn built_in_algorithms_take_grids_of_parameters() {
    let sandbox = Sandbox::new();
    let study = r#"evaluation_limit = 1
        objective = "lmax"
        algorithms = ["anneal", "nsga2[population=8,start=random]"]
        instances = [{ family = "carlier", n = 60 }]
        solvers = [{ name = "anneal", parameters = { start = ["rules", "random"] } }]"#;
    sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    let runs = sandbox.rows("out", "runs");
    let names: Vec<&str> = runs.iter().map(|run| run["algorithm"].as_str()).collect();
    assert_eq!(
        names,
        [
            "anneal[start=rules]",
            "anneal[start=random]",
            "nsga2[start=random,population=8]"
        ]
    );
    let lmax = |place: usize| runs[place]["lmax"].parse::<i64>().unwrap();
    assert!(lmax(0) < lmax(1));
    let replayed = sandbox.answer("replay out carlier:n=60:rep=0 nsga2[population=8,start=random]");
    assert!(replayed.contains("is the same"));
    for (right, wrong, message) in [
        ("{ start", "{ strat", "did you mean `start`?"),
        (
            "population=8",
            "population=0",
            "line 3: `population` must be",
        ),
        (
            "\"anneal\", \"n",
            "\"anneal\", \"anneal[start=rules]\", \"n",
            "listed twice",
        ),
    ] {
        let refusal = sandbox
            .write("s.toml", study.replace(right, wrong))
            .refusal("run s.toml");
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
fn every_sum_runs_in_a_study_and_replays() {
    let sandbox = Sandbox::new();
    let sums = schedlab::Objective::ALL
        .iter()
        .filter(|objective| objective.summand().is_some());
    let tables: Vec<String> = sums
        .map(|sum| format!("{{ family = \"arriving\", n = 7, objective = \"{sum}\" }}"))
        .collect();
    let study = format!(
        "algorithms = [\"exhaustive\", \"exact\"]\ninstances = [{}]",
        tables.join(",")
    );
    sandbox
        .write("s.toml", study)
        .answer("run s.toml --out out");
    let runs = sandbox.rows("out", "runs");
    assert_eq!(runs.len(), 12);
    for pair in runs.chunks(2) {
        assert_eq!(pair[0]["total"], pair[1]["total"]);
        let replayed = sandbox.answer(&format!("replay out {} exact", pair[1]["instance_id"]));
        assert!(
            replayed.contains(&format!("total {}:", pair[1]["total"])),
            "{replayed}"
        );
    }
}

#[test]
fn a_results_folder_continues_its_own_study() {
    let sandbox = Sandbox::new();
    let study = "algorithms = [\"edd\", \"exact\"]\ninstances = [{ files = \"*.csv\" }]";
    sandbox
        .write("lab/a.csv", "p,d\n4,9\n")
        .write("lab/unnamed.toml", study);
    assert_eq!(sandbox.runs_done("run lab/unnamed.toml --out out"), 2);
    std::fs::remove_file(sandbox.path("lab/unnamed.toml")).unwrap();
    assert_eq!(sandbox.runs_done("run out"), 0);
    assert_eq!(
        sandbox
            .write("lab/b.csv", "p,d\n4,1\n")
            .runs_done("run out"),
        2
    );
    std::fs::rename(sandbox.path("lab"), sandbox.path("moved")).unwrap();
    assert!(sandbox.refusal("run out").contains("no file matches"));
    assert_eq!(sandbox.runs_done("run out --base moved --rerun"), 4);
    assert!(sandbox.refusal("run moved").contains("this is a folder"));

    let of_shard = sandbox
        .write("s.toml", STUDY)
        .runs_done("run s.toml --shard 1/2 --out part");
    assert_eq!([of_shard, sandbox.runs_done("run part")], [30, 0]);
    assert!(!sandbox.path("results").exists());
}
