//! An empty folder in which to run `schedlab`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use polars::prelude::{AnyValue, Column, ParquetReader, SerReader};

/// A row of a table, with null as an empty text.
pub(crate) type Row = BTreeMap<String, String>;

pub(crate) struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub(crate) struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Starts with a copy of a folder of `tests`.
    pub(crate) fn with_fixture(name: &str) -> Self {
        let sandbox = Self::new();
        let fixture = format!("{}/tests/{name}/.", env!("CARGO_MANIFEST_DIR"));
        let mut copy = Command::new("cp");
        copy.args(["-R", &fixture]).arg(sandbox.path(""));
        assert!(copy.status().unwrap().success());
        sandbox
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The arguments are separated by spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_schedlab"));
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Finished {
        let output = self.command(arguments).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Finished {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub(crate) fn answer(&self, arguments: &str) -> String {
        let finished = self.run(arguments);
        assert_eq!(finished.code, Some(0), "{arguments:?}: {finished:?}");
        finished.stdout
    }

    /// The message of a command that must be refused as bad input.
    #[track_caller]
    pub(crate) fn refusal(&self, arguments: &str) -> String {
        let finished = self.run(arguments);
        assert_eq!(finished.code, Some(2), "{arguments:?}: {finished:?}");
        finished.stderr
    }

    pub(crate) fn rows(&self, folder: &str, table: &str) -> Vec<Row> {
        let file = std::fs::File::open(self.path(format!("{folder}/{table}.parquet"))).unwrap();
        let frame = ParquetReader::new(file).finish().unwrap();
        let cell = |column: &Column, row| {
            let text = match column.get(row).unwrap() {
                AnyValue::Null => String::new(),
                AnyValue::Float64(real) => format!("{real:?}"),
                other => other.str_value().into_owned(),
            };
            (column.name().to_string(), text)
        };
        let row = |row| {
            frame
                .columns()
                .iter()
                .map(|column| cell(column, row))
                .collect()
        };
        (0..frame.height()).map(row).collect()
    }

    /// Asserts that two folders hold the same three tables, apart from what is measured.
    #[track_caller]
    pub(crate) fn assert_same_rows(&self, first: &str, second: &str) {
        for table in ["instances", "runs", "points"] {
            let [first, second] = [first, second].map(|folder| {
                let mut rows = self.rows(folder, table);
                rows.iter_mut()
                    .for_each(|row| row.retain(|column, _| !is_measured(column)));
                rows
            });
            assert!(!first.is_empty() && first == second, "{table} differ");
        }
    }

    /// Runs a study, and returns how many runs it had to do.
    #[track_caller]
    pub(crate) fn runs_done(&self, arguments: &str) -> usize {
        let finished = self.run(arguments);
        assert_eq!(finished.code, Some(0), "{finished:?}");
        let before = finished.stderr.split(" to do").next().unwrap();
        before
            .split(' ')
            .nth_back(1)
            .unwrap()
            .replace(',', "")
            .parse()
            .unwrap()
    }
}

fn is_measured(column: &str) -> bool {
    column.ends_with("_s") || ["threads", "peak_bytes"].contains(&column)
}

pub(crate) fn json_lines(text: &str) -> Vec<serde_json::Value> {
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Waits, for a minute at most, until `holds`.
#[track_caller]
pub(crate) fn await_that(mut holds: impl FnMut() -> bool) {
    let is_reached = (0..30_000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(2));
        holds()
    });
    assert!(is_reached, "it never happened");
}

/// Whether the process of this id exists and has not ended.
pub(crate) fn is_running(id: &str) -> bool {
    let mut command = Command::new("ps");
    let output = command.args(["-o", "stat=", "-p", id.trim()]).output();
    let state = output.unwrap().stdout;
    state
        .trim_ascii()
        .first()
        .is_some_and(|&state| state != b'Z')
}
