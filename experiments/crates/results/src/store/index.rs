//! The file that says which rows the tables are to hold: the manifest, then a line of keys for each instance.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;

use crate::tables::manifest::Manifest;
use crate::tables::record::Record;
use schedlab_base::error::{Error, Result};
use schedlab_base::files;
use schedlab_base::key::Key;

pub const NAME: &str = "index";

pub struct IndexEntry {
    pub position: u64,
    pub instance: Key,
    pub runs: Vec<Key>,
}

impl IndexEntry {
    pub fn of(record: &Record) -> Self {
        Self {
            position: record.position,
            instance: record.key,
            runs: record.runs.iter().map(|(key, _)| *key).collect(),
        }
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> + '_ {
        self.runs.iter().copied().chain([self.instance])
    }
}

pub fn exists(state: &Path) -> bool {
    state.join(NAME).exists()
}

pub fn write(
    state: &Path,
    manifest: &Manifest,
    mut entries: impl Iterator<Item = IndexEntry>,
) -> Result<()> {
    let path = state.join(NAME);
    let file = files::file_beside(&path)?;
    let mut write = || {
        let mut out = BufWriter::new(file.as_file());
        writeln!(out, "{}", serde_json::json!(manifest.to_metadata()))?;
        entries.try_for_each(|entry| {
            write!(out, "{} {}", entry.position, entry.instance)?;
            entry
                .runs
                .iter()
                .try_for_each(|key| write!(out, " {key}"))?;
            writeln!(out)
        })?;
        out.flush()
    };
    write().map_err(Error::on_file("write", &path))?;
    files::persist(file, &path)
}

pub fn read(state: &Path) -> Result<(Manifest, impl Iterator<Item = Result<IndexEntry>> + use<>)> {
    let path = state.join(NAME);
    let mut lines =
        BufReader::new(File::open(&path).map_err(Error::on_file("read", &path))?).lines();
    let metadata = lines
        .next()
        .and_then(|line| serde_json::from_str(&line.ok()?).ok())
        .unwrap_or_default();
    let manifest = Manifest::from_metadata(&metadata, &path)?;
    let entry = move |line: std::io::Result<String>| {
        let damaged = || {
            Error::failure(format!(
                "{} is damaged; run the study again to mend it",
                path.display()
            ))
        };
        parse(&line.map_err(Error::on_file("read", &path))?).ok_or_else(damaged)
    };
    Ok((manifest, lines.map(entry)))
}

fn parse(line: &str) -> Option<IndexEntry> {
    let mut words = line.split(' ');
    let position = words.next()?.parse().ok()?;
    let instance = words.next()?.parse().ok()?;
    Some(IndexEntry {
        position,
        instance,
        runs: words.map(|word| word.parse().ok()).collect::<Option<_>>()?,
    })
}
