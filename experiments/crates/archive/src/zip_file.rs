//! Packs a folder into a zip file with checksums, and unpacks one that nobody vouches for.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::files::{file_beside, persist};
use schedlab_runner::study::files::stays_inside;
use sha2::{Digest, Sha256};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::contents::{CHECKSUMS, CONTENTS, files_below, write_file};

const MOST_ENTRIES: usize = 1_000_000;

/// Adds [`CHECKSUMS`] to the folder, in the form that `sha256sum -c` reads, and returns the number of files.
pub(crate) fn pack(folder: &Path, target: &Path) -> Result<usize> {
    let mut list = String::new();
    for name in files_below(folder)? {
        if !is_plain_name(&name) {
            return Err(Error::input(format!(
                "a zip file cannot hold the name `{}`; rename that file",
                excerpt(&name)
            )));
        }
        let _ = writeln!(list, "{}  {name}", checksum(&folder.join(&name))?);
    }
    write_file(&folder.join(CHECKSUMS), list)?;
    let names = files_below(folder)?;
    let file = file_beside(target)?;
    write_entries(folder, &names, file.as_file()).map_err(Error::on_file("write", target))?;
    persist(file, target)?;
    Ok(names.len())
}

fn write_entries(folder: &Path, names: &[String], target: &File) -> zip::result::ZipResult<()> {
    let mut zip = ZipWriter::new(target);
    for name in names {
        let path = folder.join(name);
        let mut file = File::open(&path)?;
        let mut start = [0; 2];
        let is_script = File::open(&path)?.read_exact(&mut start).is_ok() && &start == b"#!";
        let options = SimpleFileOptions::default()
            .unix_permissions(if is_script { 0o755 } else { 0o644 })
            .large_file(file.metadata()?.len() > u64::from(u32::MAX / 2));
        zip.start_file(name, options)?;
        io::copy(&mut file, &mut zip)?;
    }
    zip.finish().map(drop)
}

/// Whether the file is one that `schedlab archive` wrote.
pub fn is_archive(path: &Path) -> bool {
    let zip = File::open(path)
        .ok()
        .and_then(|file| ZipArchive::new(file).ok());
    zip.is_some_and(|zip| zip.index_for_name(CONTENTS).is_some())
}

/// Writes only plain files, only below `folder`, and at most `most_mib` in all.
pub(crate) fn unpack(path: &Path, folder: &Path, most_mib: u64) -> Result<(), String> {
    let file = File::open(path).map_err(|cause| format!("cannot read it: {cause}"))?;
    let unreadable = |cause| format!("it is no readable zip file: {cause}");
    let mut zip = ZipArchive::new(file).map_err(unreadable)?;
    if zip.len() > MOST_ENTRIES {
        return Err(format!("it has more than {MOST_ENTRIES} entries"));
    }
    let mut total_bytes = 0_u64;
    for place in 0..zip.len() {
        let mut entry = zip.by_index(place).map_err(unreadable)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let refusal =
            |cause: &dyn std::fmt::Display| format!("its entry `{}` {cause}", excerpt(&name));
        if !is_plain_name(&name) || entry.is_symlink() {
            return Err(refusal(&"is a link or points outside the archive"));
        }
        let stated_bytes = entry.size();
        total_bytes = total_bytes.saturating_add(stated_bytes);
        if total_bytes > most_mib << 20 {
            return Err(refusal(&format!(
                "takes it past the limit of {most_mib} MiB unpacked; --max-size sets the limit"
            )));
        }
        if entry.is_dir() {
            continue;
        }
        let written = write_new(&folder.join(&name), (&mut entry).take(stated_bytes + 1));
        let written = written.map_err(|cause| refusal(&format!("cannot be unpacked: {cause}")))?;
        if written > stated_bytes {
            return Err(refusal(&format!(
                "unpacks past its stated size of {stated_bytes} bytes"
            )));
        }
    }
    Ok(())
}

fn write_new(path: &Path, mut content: impl Read) -> io::Result<u64> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    io::copy(&mut content, &mut File::create_new(path)?)
}

/// Whether the name leads into the folder on every system, Windows among them.
fn is_plain_name(name: &str) -> bool {
    let has_drive = name.as_bytes().get(1) == Some(&b':');
    stays_inside(name)
        && !has_drive
        && !name.contains(|letter: char| letter == '\\' || letter.is_control())
}

/// The number of files that [`CHECKSUMS`] lists, and how the folder departs from that list.
pub(crate) fn check_checksums(folder: &Path) -> Result<(usize, Vec<String>)> {
    let list = fs::read_to_string(folder.join(CHECKSUMS)).unwrap_or_default();
    let entries = list.lines().filter_map(|line| line.split_once("  "));
    let mut listed: BTreeMap<&str, &str> =
        entries.map(|(checksum, name)| (name, checksum)).collect();
    let count = listed.len();
    let mut faults = Vec::new();
    for name in files_below(folder)?
        .iter()
        .filter(|name| *name != CHECKSUMS)
    {
        match listed.remove(name.as_str()) {
            Some(stated) if stated == checksum(&folder.join(name))? => {}
            Some(_) => faults.push(format!("{name} does not match its checksum")),
            None => faults.push(format!("{name} is not listed in {CHECKSUMS}")),
        }
    }
    faults.extend(
        listed
            .keys()
            .map(|name| format!("{name} is listed in {CHECKSUMS}, but is not there")),
    );
    Ok((count, faults))
}

fn checksum(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(Error::on_file("read", path))?;
    Ok(Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect())
}
