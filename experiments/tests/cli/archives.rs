//! Archives and their audit.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Read, Write};

use polars::prelude::{
    AnyValue, Column, KeyValueMetadata, ParquetReader, ParquetWriter, SerReader, Series,
};
use schedlab_results::tables::manifest::Manifest;
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::own_families::GENERATOR;
use crate::support::Sandbox;

/// It keeps the jobs in their order, and leaves a mark and a path behind.
const SOLVER: &str = r#"touch was-run
echo "working in $PWD/deep" >&2
echo '{"order": [0, 1, 2]}'
"#;

/// `ELSEWHERE` stands for a folder outside the study's.
const STUDY: &str = r#"name = "paper" # The files are in ELSEWHERE.
algorithms = ["schrage", "exact", "mine"]
keep_orders = true
certify = true
solvers = [{ name = "mine", command = ["/bin/sh", "ELSEWHERE/solver.sh"] }]
generators = [{ name = "made", command = ["sh", "make.sh", "{n}", "{seed}", "{due}"] }]
instances = [
  { family = "long-short", n = 12, repetitions = 2, algorithms = ["schrage", "exact"] },
  { files = ["ELSEWHERE/*.csv", "../beside.csv"], label = "plant" },
  { files = "data/near.csv", objective = "total-tardiness", certify = false },
  { family = "made", n = 3, due = 7, objective = "lmax" },
  { family = "carlier", n = 9, objective = "lmax", algorithms = ["edd"], keep_orders = false },
]
"#;

/// The files of an archive, by their names.
#[derive(Clone)]
struct Unpacked(BTreeMap<String, Vec<u8>>);

/// Runs [`STUDY`] and archives it as `study.zip`.
fn archived() -> (Sandbox, Unpacked) {
    let sandbox = Sandbox::new();
    let elsewhere = sandbox.path("elsewhere");
    sandbox
        .write("elsewhere/solver.sh", SOLVER)
        .write(
            "elsewhere/far.csv",
            "id,r,p,d\nbig one,0,5.5,20\nb,1,1,2\nc,3,2,9\n",
        )
        .write("beside.csv", "r,p,d\n0,4,9\n1,1,2\n2,6,7\n")
        .write("lab/data/near.csv", "r,p,d\n0,4,5\n0,3,2\n1,2,4\n")
        .write("lab/make.sh", GENERATOR)
        .write(
            "lab/s.toml",
            STUDY.replace("ELSEWHERE", &elsewhere.to_string_lossy()),
        )
        .answer("run lab/s.toml --out out");
    sandbox.answer("archive out --out study.zip");
    let unpacked = Unpacked::read(&sandbox, "study.zip");
    (sandbox, unpacked)
}

impl Unpacked {
    fn read(sandbox: &Sandbox, name: &str) -> Self {
        let mut zip = ZipArchive::new(File::open(sandbox.path(name)).unwrap()).unwrap();
        let count = zip.len();
        let entry = |place| {
            let mut entry = zip.by_index(place).unwrap();
            let mut content = Vec::new();
            entry.read_to_end(&mut content).unwrap();
            (
                String::from_utf8_lossy(entry.name_raw()).into_owned(),
                content,
            )
        };

        Self((0..count).map(entry).collect())
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.0[name]).into_owned()
    }

    fn zipped(&self) -> Vec<u8> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in &self.0 {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(content).unwrap();
        }
        zip.finish().unwrap().into_inner()
    }

    fn with(&self, name: &str, content: impl Into<Vec<u8>>) -> Self {
        let mut changed = self.clone();
        changed.0.insert(name.to_owned(), content.into());
        changed
    }

    fn with_text(&self, name: &str, old: &str, new: &str) -> Self {
        assert!(self.text(name).contains(old), "{name} has no {old}");
        self.with(name, self.text(name).replacen(old, new, 1))
    }

    fn with_cell(
        &self,
        manifest: &Manifest,
        table: &str,
        name: &str,
        row: usize,
        value: AnyValue<'_>,
    ) -> Self {
        let file = format!("{table}.parquet");
        let mut frame = ParquetReader::new(Cursor::new(&self.0[&file]))
            .finish()
            .unwrap();
        let old = frame.column(name).unwrap().clone();
        let mut cells: Vec<AnyValue<'_>> =
            (0..old.len()).map(|row| old.get(row).unwrap()).collect();
        cells[row] = value;
        let new = Series::from_any_values_and_dtype(name.into(), &cells, old.dtype(), false);
        frame.with_column(Column::from(new.unwrap())).unwrap();
        let metadata = KeyValueMetadata::from_static(manifest.to_metadata().into_iter().collect());
        let mut bytes = Vec::new();
        let writer = ParquetWriter::new(&mut bytes).with_key_value_metadata(Some(metadata));
        writer.finish(&mut frame).unwrap();
        self.with(&file, bytes)
    }

    fn with_matching_checksums(&self) -> Self {
        let line = |(name, content): (&String, &Vec<u8>)| {
            let checksum: String = Sha256::digest(content)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            format!("{checksum}  {name}\n")
        };
        let files = self.0.iter().filter(|(name, _)| *name != "SHA256SUMS");
        self.with("SHA256SUMS", files.map(line).collect::<String>())
    }

    fn write_to(&self, sandbox: &Sandbox, folder: &str) {
        for (name, content) in &self.0 {
            sandbox.write(&format!("{folder}/{name}"), content);
        }
    }
}

#[test]
fn an_archive_is_audited_and_repeated_far_from_its_author() {
    let (author, archive) = archived();
    let referee = Sandbox::new();
    archive.write_to(&referee, "unpacked");
    let private = author.path("");
    let private = private.to_str().unwrap().trim_end_matches('/');
    for name in archive.0.keys() {
        let text = match name.strip_suffix(".parquet") {
            Some(table) => format!(
                "{:?}{}",
                referee.rows("unpacked", table),
                archive.text(name)
            ),
            None => archive.text(name),
        };
        assert!(!text.contains(private), "{name}");
    }
    assert_eq!(archive.text("study/outside-1/solver.sh"), SOLVER);
    assert!(
        archive
            .text("README.md")
            .contains("The orders of 1 run were not kept")
    );
    drop(author);

    let said = referee
        .write("study.zip", archive.zipped())
        .answer("audit study.zip");
    let (confirmed, trusted) = said.split_once("Had to trust").unwrap();
    for part in [
        "Reading 3 instances",
        "Repeating 13 runs",
        "accepted 5 certificates",
        "The report and",
    ] {
        assert!(confirmed.contains(part), "{said}");
    }
    assert!(
        trusted.contains("The times") && trusted.contains("For 4 runs"),
        "{said}"
    );
    assert!(
        referee
            .answer("audit study.zip --repeat 0")
            .contains("The values of 1 run without")
    );

    referee.answer("run unpacked/study/study.toml --out again");
    let results = |folder| {
        let runs = referee.rows(folder, "runs").into_iter();
        runs.map(|run| ["instance_id", "algorithm", "gap"].map(|name| run[name].clone()))
            .collect::<Vec<_>>()
    };
    assert_eq!(results("unpacked"), results("again"));
    assert!(
        referee
            .answer("replay unpacked made:due=7:n=3:lmax:rep=0 mine")
            .contains("is the same")
    );
}

#[test]
fn a_changed_value_is_found_even_if_the_checksums_match() {
    let (sandbox, archive) = archived();
    archive.write_to(&sandbox, "unpacked");
    std::fs::remove_file(sandbox.path("lab/was-run")).unwrap();
    let manifest = schedlab_results::tables::read::manifest(&sandbox.path("unpacked")).unwrap();
    let cell = |table, name, row, value| archive.with_cell(&manifest, table, name, row, value);
    let last_point = sandbox.rows("unpacked", "points").len() - 1;
    let audit = |changed: &Unpacked| sandbox.write("x.zip", changed.zipped()).run("audit x.zip");

    let rewritten = cell("runs", "trial", 0, AnyValue::Int64(0));
    assert_eq!(audit(&rewritten.with_matching_checksums()).code, Some(0));
    assert!(
        audit(&rewritten)
            .stdout
            .contains("does not match its checksum")
    );
    let mut without_certificates = archive.clone();
    without_certificates.0.remove("certificates.jsonl");
    let longer_study = manifest.study.replace("repetitions = 2", "repetitions = 3");
    let of_longer_study = Manifest {
        study: longer_study.clone(),
        ..manifest.clone()
    };
    let cases = [
        (
            cell("runs", "gap", 0, AnyValue::Float64(777.0)),
            "`gap` is 777",
        ),
        (
            cell("runs", "work", 1, AnyValue::Int64(1)),
            "does not give its counts",
        ),
        (
            cell("runs", "status", 6, AnyValue::String("optimal")),
            "only a built-in algorithm",
        ),
        (
            cell("runs", "algorithm", 0, AnyValue::String("potts")),
            "belongs to no run",
        ),
        (
            cell("points", "cmax_scaled", 0, AnyValue::Int64(1)),
            "but its order gives",
        ),
        (
            cell("points", "cmax_scaled", last_point, AnyValue::Int64(1)),
            "does not give its values",
        ),
        (
            cell("points", "order", 0, AnyValue::String("1 1")),
            "is no schedule",
        ),
        (
            cell("instances", "seed", 0, AnyValue::Int64(1)),
            "`seed` is 1",
        ),
        (
            archive.with_text("study/data/near.csv", "0,4,5", "0,4,6"),
            "not those that the study ran on",
        ),
        (
            archive.with_text("own-instances.txt", "\"w\":1", "\"w\":2"),
            "nothing from an archive is run",
        ),
        (
            archive.with_text("study/study.toml", "n = 12", "n = 13"),
            "is not the study",
        ),
        (
            archive.with_text("report.html", "schrage", "exact"),
            "report.html is not what",
        ),
        (
            archive.with_text("certificates.jsonl", "\"order\":[", "\"order\":[\"1\","),
            "certificate is false",
        ),
        (without_certificates, "has no certificate"),
        (
            archive
                .with_cell(&of_longer_study, "runs", "trial", 0, AnyValue::Int64(0))
                .with("study/study.toml", longer_study),
            "lack 2 runs",
        ),
    ];
    for (changed, message) in cases {
        let found = audit(&changed.with_matching_checksums());
        assert!(
            found.code == Some(1) && found.stdout.contains(message),
            "{message}: {found:?}"
        );
    }
    assert!(!sandbox.path("lab/was-run").exists());
}

#[test]
fn an_unsafe_or_unreadable_archive_is_refused() {
    let (sandbox, archive) = archived();
    let refusal = |bytes: Vec<u8>| {
        sandbox
            .write("x.zip", bytes)
            .refusal("audit x.zip --max-size 2")
    };
    let absolute = sandbox.path("escaped");
    for name in [
        "../escaped",
        "study/../../escaped",
        "..\\escaped",
        absolute.to_str().unwrap(),
    ] {
        assert!(refusal(archive.with(name, "x").zipped()).contains("points outside"));
    }
    assert!(!absolute.exists());
    assert!(refusal(archive.with("zeros", vec![0; 3 << 20]).zipped()).contains("limit of 2 MiB"));

    let true_size = 1_234_567_u32;
    let mut understated = archive.with("zeros", vec![0; true_size as usize]).zipped();
    while let Some(place) = understated
        .windows(4)
        .position(|bytes| bytes == true_size.to_le_bytes())
    {
        understated[place..place + 4].copy_from_slice(&9_u32.to_le_bytes());
    }
    assert!(refusal(understated).contains("`zeros`"));

    assert!(refusal(archive.zipped()[..2000].to_vec()).contains("no readable zip file"));
    assert!(
        refusal(Unpacked(BTreeMap::new()).with("a", "x").zipped())
            .contains("no archive of schedlab")
    );
    let newer = archive.with_text(
        "archive.json",
        "\"archive_format\": 1",
        "\"archive_format\": 99",
    );
    assert!(refusal(newer.zipped()).contains("upgrade"));

    archive.write_to(&sandbox, "unpacked");
    let mut manifest = schedlab_results::tables::read::manifest(&sandbox.path("unpacked")).unwrap();
    manifest.study = manifest.study.replace(
        "data/near.csv",
        sandbox.path("beside.csv").to_str().unwrap(),
    );
    let reaching_out = archive.with_cell(&manifest, "runs", "trial", 0, AnyValue::Int64(0));
    let found = sandbox
        .write("x.zip", reaching_out.zipped())
        .run("audit x.zip");
    assert!(
        found.code == Some(1) && found.stdout.contains("points outside"),
        "{found:?}"
    );
}

#[test]
fn an_archive_says_what_has_changed_since_the_study_ran() {
    let (sandbox, _) = archived();
    assert!(
        sandbox
            .refusal("archive out --out beside.csv")
            .contains("exists")
    );
    sandbox
        .write("elsewhere/solver.sh", "exit 1")
        .write("elsewhere/later.csv", "p,d\n1,2\n")
        .write("lab/src/main.c", "int main() {}");
    let said = sandbox.answer("archive out --out study.zip --include lab/src");
    assert!(said.contains("`mine` are not as they were"), "{said}");
    let archive = Unpacked::read(&sandbox, "study.zip");
    assert!(
        archive.0.contains_key("study/src/main.c")
            && !archive.0.contains_key("study/outside-1/later.csv")
    );
    sandbox.answer("audit study.zip");
    sandbox.write("beside.csv", "r,p,d\n0,4,9\n1,1,2\n2,6,8\n");
    assert!(
        sandbox
            .refusal("archive out")
            .contains("`../beside.csv` has changed")
    );
}

#[test]
fn a_false_claim_that_the_tables_show_is_no_fault_of_the_archive() {
    let sandbox = Sandbox::new();
    let study = r#"algorithms = ["exact", "boast"]
        instances = [{ inline = { two = "p,d\n5,20\n1,1" } }]
        solvers = [{ name = "boast", command = ["echo", '{"order": [0, 1], "status": "optimal"}'] }]"#;
    assert_eq!(
        sandbox.write("s.toml", study).run("run s.toml").code,
        Some(1)
    );
    sandbox.answer("archive results/s");
    assert!(
        sandbox
            .answer("audit s.zip")
            .contains("claims in 1 run is false")
    );
}

#[test]
fn released_and_unfinished_folders_can_be_archived() {
    for (fixture, folder) in [
        ("format-2", "finished"),
        ("format-2", "killed"),
        ("format-2", "shard-1"),
        ("format-1-journals", "finished"),
    ] {
        let sandbox = Sandbox::with_fixture(fixture);
        sandbox.answer(&format!("archive {folder} --base . --out a.zip"));
        let said = sandbox.answer("audit a.zip");
        assert_eq!(
            said.contains("The tables lack"),
            folder != "finished",
            "{said}"
        );
    }
}
