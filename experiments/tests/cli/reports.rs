//! The report, the exports and stored results.

use crate::studies::STUDY;
use crate::support::Sandbox;

#[test]
fn the_report_is_rebuilt_from_the_tables_alone() {
    let sandbox = Sandbox::new();
    let summary = sandbox.answer("run quick --out out");
    assert!(
        [
            "exponent of n",
            "more than one point",
            "found the optimal Lmax"
        ]
        .iter()
        .all(|topic| summary.contains(topic))
    );
    for table in ["instances", "runs", "points", "traces"].map(|table| format!("{table}.parquet")) {
        sandbox.write(
            &format!("copy/{table}"),
            std::fs::read(sandbox.path("out").join(&table)).unwrap(),
        );
    }
    sandbox.answer("report copy");
    let page = sandbox.read("copy/report.html");
    assert!(page == sandbox.read("out/report.html"));
    assert!(
        page.contains("schedlab generate long-short --n")
            && !page.contains("src=")
            && !page.contains("NaN")
    );
    let opening = page.split("<h2>Findings").next().unwrap();
    assert_eq!(opening.matches("<svg").count(), 3);
    assert!(
        page.contains("perturbed noise=20") && page.contains(">100,000<") && !page.contains("n^")
    );
    for figure in [
        "scaling-time-staircase",
        "front-sizes",
        "gaps-perturbed",
        "profile-time-1",
        "cactus-1",
        "distance-gap",
        "front-worst-long-short",
        "schedules-long-short",
    ] {
        assert!(page.contains(&sandbox.read(&format!("copy/figures/{figure}.svg"))));
    }
}

#[test]
fn exported_shares_are_those_of_the_rows() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY)
        .answer("run s.toml --out out");
    sandbox.answer("export out");
    let optimal = sandbox
        .rows("out", "runs")
        .iter()
        .filter(|run| run["algorithm"] == "schrage" && run["gap"] == "0")
        .count();
    let expected = format!(
        "long-short,schrage,20,0,0,0,20,{:?},",
        optimal as f64 / 20.0
    );
    assert!(sandbox.read("out/export/summary.csv").contains(&expected));
    assert!(
        sandbox
            .read("out/export/pairwise.md")
            .contains("| lazarev | schrage |")
    );
    assert!(sandbox.read("out/export/summary.tex").contains("\\toprule"));
}

#[test]
fn users_text_stays_text_everywhere() {
    const NAME: &str = "=<script>a_b%|";
    let sandbox = Sandbox::new();
    let study = format!(
        "name = \"../{NAME}\"\nalgorithms = [\"{NAME}\", \"exact\"]\ninstances = [{{ files = \"*.csv\" }}]\n\
         solvers = [{{ name = \"{NAME}\", command = [\"echo\", '{{\"order\": [0, 1]}}'] }}]\n"
    );
    sandbox
        .write(&format!("{NAME}.csv"), "p,d\n1,9\n1,0\n")
        .write("s.toml", study)
        .answer("run s.toml");
    let folder = "results/___script_a_b__";
    sandbox.answer(&format!("export {folder}"));
    let read = |name: &str| sandbox.read(&format!("{folder}/{name}"));
    for page in [read("report.html"), read("figures/front-worst-file.svg")] {
        assert!(page.contains("=&lt;script&gt;a_b%|") && !page.contains("<script"));
    }
    assert!(read("export/worst-gaps.csv").contains(&format!("\n'{NAME},")));
    assert!(read("export/slowest.csv").contains(&format!("solve '{NAME}.csv'")));
    assert!(read("export/worst-gaps.csv").contains(&format!("'{NAME}' --trial 0")));
    assert!(read("export/figures/front-worst-file.tex").contains("a\\_b\\%"));
    assert!(read("export/figures/front-worst-file.csv").contains(&format!("\n'{NAME},")));
    assert!(
        read("export/summary.tex")
            .contains("=\\textless{}script\\textgreater{}a\\_b\\%\\textbar{}")
    );
    assert!(read("export/summary.md").contains("=&lt;script&gt;a\\_b%\\|"));
}

#[test]
fn stored_version_1_results_open_whole() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/format-1"))
        .unwrap()
        .flatten()
    {
        sandbox.write(
            &format!("old/{}", entry.file_name().display()),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    assert!(
        sandbox
            .answer("report old")
            .contains("21 runs on 7 instances; the optimum is proved on 7")
    );
    sandbox.answer("merge old --out rewritten");
    sandbox.answer("run old/study.toml --out fresh");
    for table in ["instances", "runs", "points"] {
        let old = sandbox.rows("old", table);
        let rewritten = sandbox.rows("rewritten", table);
        assert_eq!(old.len(), rewritten.len());
        assert!(
            old.iter()
                .zip(&rewritten)
                .all(|(old, new)| old.iter().all(|(column, cell)| new[column] == *cell))
        );
    }
    let seeds = |folder| {
        sandbox
            .rows(folder, "instances")
            .into_iter()
            .map(|row| row["seed"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(seeds("old"), seeds("fresh"));
}

#[test]
fn a_folder_without_sound_tables_is_refused() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .refusal("report absent")
            .contains("holds no results")
    );
    assert!(
        sandbox
            .write("bad/runs.parquet", "PAR1 and no more")
            .refusal("export bad")
            .contains("runs.parquet")
    );
}

#[test]
fn the_folder_of_all_paper_studies_is_reported_and_exported_as_one() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", STUDY.replace("small", "metric"))
        .answer("run s.toml --out paper/metric");
    sandbox.answer("report paper");
    assert!(
        sandbox
            .read("paper/report.html")
            .contains("href=\"metric/report.html\"")
    );
    assert!(
        sandbox
            .answer("export paper --out tables")
            .contains("tables/metric/summary.tex")
    );
}

#[test]
fn a_printed_summary_has_algorithms_across_and_a_long_table_has_pages() {
    let sandbox = Sandbox::new();
    let study = |sizes: &str| {
        format!(
            "algorithms = [\"edd\", \"schrage\", \"exact\"]\nobjective = \"lmax\"\nrepetitions = 3\n\
             instances = [{{ family = \"uniform\", n = {sizes} }}]"
        )
    };
    let many: Vec<u32> = (5..30).collect();
    let own = "tables = [{ rows = \"n\", columns = \"algorithm\", value = \"gap\" }]";
    sandbox.write("s.toml", format!("{}\n{own}", study(&format!("{many:?}"))));
    sandbox.answer("run s.toml --out out");
    sandbox.answer("export out");
    let summary = sandbox.read("out/export/summary.tex");
    assert!(
        summary.contains("& edd & schrage & exact \\\\") && !summary.contains("largest front &")
    );
    assert!(
        sandbox
            .read("out/export/table-1.csv")
            .starts_with("n,edd,schrage,exact\n")
    );
    assert!(sandbox.read("out/export/gaps.tex").contains("Page 1 of"));
    assert!(
        sandbox
            .read("out/export/all.ltx")
            .contains("gaps-page-2.tex")
    );
    let copy = sandbox.read("out/export/gaps-page-2.tex");
    sandbox
        .write("out/export/my-page-2.tex", &copy)
        .write("s.toml", study("5"));
    sandbox.answer("run s.toml --out out");
    sandbox.answer("export out");
    assert!(!sandbox.path("out/export/gaps-page-2.tex").exists());
    assert_eq!(sandbox.read("out/export/my-page-2.tex"), copy);
    assert!(!sandbox.path("out/export/table-1.csv").exists());
}

#[test]
fn a_gantt_chart_of_a_sum_marks_the_tardy_jobs() {
    let sandbox = Sandbox::new();
    sandbox.write("jobs.csv", "id,p,d,w\na,2,2,5\nb,3,4,1\nc,1,9,1\n");
    let chart = |objective: &str| {
        sandbox.answer(&format!(
            "solve jobs.csv --objective {objective} --gantt chart.svg"
        ));
        sandbox.read("chart.svg")
    };
    for (objective, total) in [
        ("total-tardiness", "ΣT 1"),
        ("total-weighted-tardiness", "ΣwT 1"),
        ("tardy-jobs", "ΣU 1"),
        ("weighted-tardy-jobs", "ΣwU 1"),
    ] {
        let chart = chart(objective);
        assert!(chart.contains(&format!("{total}, 1 tardy job<")), "{chart}");
        assert_eq!(chart.matches("#d55e00").count(), 1);
    }
    for (objective, total) in [
        ("total-completion", "ΣC 10<"),
        ("total-weighted-completion", "ΣwC 19<"),
    ] {
        let chart = chart(objective);
        assert!(
            chart.contains(total) && !chart.contains("due") && !chart.contains("critical"),
            "{chart}"
        );
    }
}
