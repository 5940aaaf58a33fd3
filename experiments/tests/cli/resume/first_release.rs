//! Folders that the first release wrote, finished or not, are still of use.

use crate::support::Sandbox;

#[test]
fn folders_of_the_first_release_resume_without_running_a_solver_again() {
    let sandbox = Sandbox::with_fixture("format-1-journals");
    let of_solver = |folder| {
        let runs = sandbox
            .rows(folder, "runs")
            .into_iter()
            .filter(|run| run["algorithm"] == "mine");
        runs.map(|run| ["key", "lmax", "reported_s"].map(|column| run[column].clone()))
            .collect::<Vec<_>>()
    };
    let stored = of_solver("finished");
    assert!(sandbox.answer("report killed").contains("4 of 8"));
    // The built-in algorithms have changed, so their runs are made anew.
    assert_eq!(sandbox.runs_done("run study.toml --out finished"), 4);
    assert!(!sandbox.path("calls").exists());
    assert_eq!(sandbox.runs_done("run study.toml --out killed"), 6);
    assert_eq!(
        [of_solver("finished"), of_solver("killed")],
        [stored.clone(), stored]
    );
    assert!(
        sandbox
            .rows("killed", "runs")
            .iter()
            .all(|run| run["trial"] == "0")
    );
    assert!(
        sandbox
            .rows("finished", "instances")
            .iter()
            .all(|row| !row["fingerprint"].is_empty())
    );
}

#[test]
fn shards_of_the_first_release_merge_with_each_other_and_with_new_ones() {
    let sandbox = Sandbox::with_fixture("format-1-journals");
    sandbox.answer("merge shard-0 shard-1 --out old");
    sandbox.answer("run sharded.toml --shard 1/2 --out new");
    sandbox.answer("merge shard-0 new --out mixed");
    for folder in ["old", "mixed"] {
        assert_eq!(
            sandbox.runs_done(&format!("run sharded.toml --out {folder}")),
            0
        );
        assert_eq!(sandbox.rows(folder, "runs").len(), 4);
    }
    assert!(
        sandbox
            .answer("replay old jobs.csv mine")
            .contains("same as the stored")
    );
}
