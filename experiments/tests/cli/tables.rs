//! The tables' columns, and the tables that `schedlab table` makes of them.

use std::fs::File;

use polars::prelude::{Column, ParquetReader, ParquetWriter, SerReader};

use crate::support::Sandbox;

/// Both programs always give an order of two jobs, so they fail on `c.csv`, which has three.
const STUDY: &str = r#"
objective = "lmax"
algorithms = ["exact", "schrage", "forwards", "backwards"]
instances = [{ files = "a.csv", repetitions = 3 }, { files = ["b.csv", "c.csv"] }]
solvers = [
  { name = "forwards", command = ["echo", '{"order": [0, 1]}'] },
  { name = "backwards", command = ["echo", '{"order": [1, 0]}'], parameters = { heat = [1, 2.5] } },
]
"#;

/// On the three files the gaps of `schrage` are 0, 0 and 9, of `forwards` 0 and 0, and of `backwards` 2 and 6.
fn study() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "r,p,d\n0,1,1\n0,2,3\n")
        .write("b.csv", "r,p,d\n0,1,1\n0,6,7\n")
        .write("c.csv", "r,p,d\n0,10,100\n1,1,2\n50,1,200\n")
        .write("study.toml", STUDY);
    sandbox.runs_done("run study.toml --out out");
    sandbox
}

#[test]
fn a_table_counts_distinct_instances_and_tells_of_missing_runs() {
    let sandbox = study();
    let csv = |flags: &str| sandbox.answer(&format!("table out --format csv {flags}"));
    assert_eq!(
        csv("--rows family --columns solver --where parameter_heat=1"),
        "family,backwards,backwards missing\nfile,4.0,1\n"
    );
    assert_eq!(
        csv("--rows n --where algorithm=schrage,forwards"),
        "n,schrage,forwards,forwards missing\n2,0.0,0.0,0\n3,9.0,,1\n"
    );
    let of_schrage = |statistic: &str| {
        let table = csv(&format!(
            "--rows family --where algorithm=schrage --statistic {statistic}"
        ));
        table
            .trim()
            .rsplit(',')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let expected = [
        ("mean", 3.0),
        ("median", 0.0),
        ("least", 0.0),
        ("most", 9.0),
        ("standard-deviation", 27_f64.sqrt()),
        ("geometric-mean", 0.0),
        ("count", 3.0),
        ("share", 2.0 / 3.0),
    ];
    for (statistic, value) in expected {
        assert!((of_schrage(statistic) - value).abs() < 1e-12, "{statistic}");
    }
}

#[test]
fn failing_on_the_hard_instance_makes_no_solver_the_best() {
    let sandbox = study();
    let table = sandbox.answer(
        "table out --rows family --where algorithm=schrage,forwards --value gap,gap=0 --format markdown \
         --rename schrage=S|<",
    );
    assert!(
        table.contains("| file | **3** | **66.7%** | 0 (1/5) | 66.7% (1/5) |"),
        "{table}"
    );
    assert!(table.contains(r"| S\|&lt; mean gap |"), "{table}");
    assert!(table.contains("k of the cell's m runs gave no value"));
    let latex = sandbox.answer("table out --rows n --value gap --format latex --rename exact=100%");
    assert!(
        latex.contains(r"\textbf{0}") && latex.contains(r"100\%"),
        "{latex}"
    );
}

#[test]
fn a_wrong_name_gets_the_nearest_right_one() {
    let sandbox = study();
    for (flags, advice) in [
        ("--value relativ_gap", "did you mean `relative_gap`"),
        ("--rows famly", "did you mean `family`"),
        ("--columns heat", "did you mean `parameter_heat`"),
        ("--where algorithm=shrage", "did you mean `schrage`"),
        ("--statistic medain", "did you mean `median`"),
        ("--rename shrage=S", "did you mean `schrage=…`"),
        ("--where n=many", "must be compared with a number"),
        ("--where n>3", "no run is left"),
        ("--value status", "is a text"),
        ("--rows n --columns n", "stands twice"),
    ] {
        let message = sandbox.refusal(&format!("table out {flags}"));
        assert!(message.contains(advice), "{flags}: {message}");
    }
}

#[test]
fn runs_name_their_solver_and_its_parameters() {
    let runs = study().rows("out", "runs");
    let cells = |place: usize| {
        ["algorithm", "solver", "parameter_heat"].map(|name| runs[place][name].as_str())
    };
    assert_eq!(cells(0), ["exact", "exact", ""]);
    assert_eq!(cells(4), ["backwards[heat=2.5]", "backwards", "2.5"]);
}

#[test]
fn tables_of_older_formats_have_the_newer_measures() {
    for (fixture, folder) in [("format-1", "."), ("format-2", "finished")] {
        let sandbox = Sandbox::with_fixture(fixture);
        let table = sandbox.answer(&format!(
            "table {folder} --rows objective --columns solver --where solver=exact,objective=lmax-cmax \
             --value hypervolume_normalised,igd_plus --format csv"
        ));
        assert!(table.contains("\nlmax-cmax,1.0,0.0"), "{table}");
    }
}

#[test]
fn a_table_that_the_user_rewrote_is_kept_aside() {
    for table in ["runs", "instances"] {
        let sandbox = study();
        let path = sandbox.path(format!("out/{table}.parquet"));
        let mut frame = ParquetReader::new(File::open(&path).unwrap())
            .finish()
            .unwrap();
        let remarks = Column::new("remark".into(), vec!["mine"; frame.height()]);
        frame.with_column(remarks).unwrap();
        ParquetWriter::new(File::create(&path).unwrap())
            .finish(&mut frame)
            .unwrap();
        let rewritten = std::fs::read(&path).unwrap();

        assert!(sandbox.answer("table out").contains("schrage"));
        let message = sandbox.run("run out").stderr;
        assert!(message.contains("0 runs to do"), "{message}");
        let copy = message.split("your file is kept as ").nth(1).unwrap();
        let copy = sandbox.path(copy.lines().next().unwrap());
        assert_eq!(std::fs::read(copy).unwrap(), rewritten);
        assert!(
            !sandbox
                .run("run study.toml --out out")
                .stderr
                .contains("kept")
        );
    }
}
