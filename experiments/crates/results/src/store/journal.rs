//! An append-only file of finished work. Each line is `checksum key json`, written with one system call.
//!
//! A line that a kill or a full disk tore fails its checksum and counts as not yet run.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use serde::de::DeserializeOwned;

use schedlab_base::error::{Error, Result};
use schedlab_base::key::Key;

const CHECKSUM_END: usize = 8;
const KEY_START: usize = CHECKSUM_END + 1;
const JSON_START: usize = KEY_START + 33;

pub struct Journal {
    path: PathBuf,
    file: File,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Each key's latest line.
    places: HashMap<Key, Place>,
    length: u64,
    is_closed: bool,
}

#[derive(Clone, Copy)]
struct Place {
    offset: u64,
    length: usize,
}

impl State {
    /// Counts a line at the end of the file. A damaged one has no key.
    fn add_line(&mut self, key: Option<Key>, length: usize) {
        let offset = self.length;
        self.places
            .extend(key.map(|key| (key, Place { offset, length })));
        self.length += length as u64;
    }
}

impl Journal {
    pub fn open(path: &Path) -> Result<Self> {
        let journal = Self::scan(
            path,
            File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(path),
        )?;
        let whole_lines = journal.state().length;
        journal
            .file
            .set_len(whole_lines)
            .map_err(Error::on_file("write", path))?;
        Ok(journal)
    }

    pub fn read_only(path: &Path) -> Result<Self> {
        Self::scan(path, File::open(path))
    }

    fn scan(path: &Path, file: io::Result<File>) -> Result<Self> {
        let file = file.map_err(Error::on_file("open", path))?;
        let mut state = State::default();
        let mut line = Vec::new();
        let mut reader = BufReader::new(&file);
        while reader
            .read_until(b'\n', &mut line)
            .map_err(Error::on_file("read", path))?
            > 0
            && line.ends_with(b"\n")
        {
            state.add_line(checked_key(&line), line.len());
            line.clear();
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            state: Mutex::new(state),
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn contains(&self, key: Key) -> bool {
        self.state().places.contains_key(&key)
    }

    /// Where the key's latest line begins.
    pub fn place(&self, key: Key) -> Option<u64> {
        self.state().places.get(&key).map(|place| place.offset)
    }

    /// Where the next line will begin.
    pub fn length(&self) -> u64 {
        self.state().length
    }

    pub fn key_count(&self) -> usize {
        self.state().places.len()
    }

    pub fn is_closed(&self) -> bool {
        self.state().is_closed
    }

    pub fn get<T: DeserializeOwned>(&self, key: Key) -> Result<Option<T>> {
        let Some(Place { offset, length }) = self.state().places.get(&key).copied() else {
            return Ok(None);
        };
        let mut line = vec![0; length];
        schedlab_base::os::read_at(&self.file, &mut line, offset)
            .map_err(Error::on_file("read", &self.path))?;
        // Lines are not where this process put them if another has written here too.
        if written_key(&line) != Some(key) || !line.ends_with(b"\n") {
            return Err(Error::failure(format!(
                "{} was changed by another process; once that has ended, the same command continues",
                self.path.display()
            )));
        }
        serde_json::from_slice(&line[JSON_START..]).map_err(Error::on_file("read", &self.path))
    }

    /// Does nothing once the journal is closed, which a failed write also does.
    pub fn append(&self, key: Key, value: &impl Serialize) -> Result<()> {
        let mut line = format!("{:CHECKSUM_END$} {key} ", "").into_bytes();
        serde_json::to_writer(&mut line, value).map_err(Error::on_file("write", &self.path))?;
        line.push(b'\n');
        let checksum = checksum(&line[KEY_START..]);
        line[..CHECKSUM_END].copy_from_slice(checksum.as_bytes());
        let mut state = self.state();
        if state.is_closed {
            return Ok(());
        }
        if let Err(cause) = (&self.file).write_all(&line) {
            state.is_closed = true;
            let advice = "finished runs are kept; make room, and the same command continues";
            return Err(Error::failure(format!(
                "cannot write {}: {cause}; {advice}",
                self.path.display()
            )));
        }
        state.add_line(Some(key), line.len());
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.state().places.is_empty()
    }

    /// Makes what was appended survive a power cut too.
    pub fn sync(&self) -> Result<()> {
        self.file
            .sync_data()
            .map_err(Error::on_file("write", &self.path))
    }

    /// Frees the memory of a closed journal, which from now on seems empty.
    pub fn forget(&self) {
        self.state().places = HashMap::new();
    }

    pub fn close(&self) -> Result<()> {
        self.state().is_closed = true;
        self.sync()
    }
}

fn checksum(bytes: &[u8]) -> String {
    format!("{:08x}", Key::of(&[bytes]).leading_bits(32))
}

fn written_key(line: &[u8]) -> Option<Key> {
    let text = std::str::from_utf8(line.get(KEY_START..JSON_START - 1)?).ok()?;
    text.parse().ok()
}

fn checked_key(line: &[u8]) -> Option<Key> {
    let key = written_key(line)?;
    (checksum(&line[KEY_START..]).as_bytes() == &line[..CHECKSUM_END]).then_some(key)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_of_another_writer_is_never_read_as_ours() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let ours = Journal::open(file.path()).unwrap();
        let theirs = Journal::open(file.path()).unwrap();
        let key = Key::of(&[b"ours"]);
        theirs.append(Key::of(&[b"theirs"]), &1).unwrap();
        ours.append(key, &2).unwrap();
        assert!(ours.get::<u32>(key).is_err());
        assert_eq!(
            Journal::open(file.path()).unwrap().get(key).unwrap(),
            Some(2)
        );
    }
}
