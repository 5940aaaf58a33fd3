//! What the second release stored still opens, resumes, merges and checks.

use crate::support::{Row, Sandbox};

const PLANNED_RUNS: usize = 23;
/// Those of `exact` and `anneal`, whose code has changed since.
const BUILT_IN_RUNS: usize = 11;

fn runs_of_the_program(sandbox: &Sandbox, folder: &str) -> Vec<[String; 6]> {
    let is_of_program = |run: &Row| run["algorithm"].starts_with("mine");
    let runs = sandbox.rows(folder, "runs").into_iter();
    let columns = ["key", "algorithm", "solver_seed", "lmax", "wall_s", "log"];
    runs.filter(is_of_program)
        .map(|run| columns.map(|column| run[column].clone()))
        .collect()
}

#[test]
fn a_finished_folder_opens_whole_and_keeps_the_runs_of_its_program() {
    let sandbox = Sandbox::with_fixture("format-2");
    let stored = runs_of_the_program(&sandbox, "finished");
    assert!(sandbox.answer("report finished").contains("23 runs"));
    let runs_done = sandbox.runs_done("run study.toml --out finished");
    assert_eq!(runs_done, BUILT_IN_RUNS);
    assert!(!sandbox.path("calls").exists());
    assert_eq!(runs_of_the_program(&sandbox, "finished"), stored);
}

#[test]
fn a_killed_folder_goes_on_where_it_stopped() {
    let sandbox = Sandbox::with_fixture("format-2");
    assert!(sandbox.answer("report killed").contains("8 of 23"));
    let runs_done = sandbox.runs_done("run study.toml --out killed");
    assert_eq!(runs_done, PLANNED_RUNS - 5);
    assert_eq!(sandbox.rows("killed", "runs").len(), PLANNED_RUNS);
}

#[test]
fn shards_merge_without_losing_a_stored_value() {
    let sandbox = Sandbox::with_fixture("format-2");
    sandbox.answer("merge shard-0 shard-1 --out merged");
    for table in ["instances", "runs", "points", "traces"] {
        let merged = sandbox.rows("merged", table);
        let stored = ["shard-0", "shard-1"].map(|shard| sandbox.rows(shard, table));
        let stored = stored.concat();
        assert_eq!(merged.len(), stored.len(), "{table}");
        for row in stored {
            let has_its_cells = |other: &Row| row.iter().all(|(name, cell)| other[name] == *cell);
            assert!(merged.iter().any(has_its_cells), "{table} lost {row:?}");
        }
    }
}

#[test]
fn a_certificate_still_checks() {
    let sandbox = Sandbox::with_fixture("format-2");
    assert!(sandbox.answer("check proved.csv proof.json").contains("69"));
    assert_ne!(sandbox.run("check jobs.csv proof.json").code, Some(0));
}
