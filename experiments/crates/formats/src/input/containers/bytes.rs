//! Gets a file's bytes, and refuses one that is too large before it takes up memory.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use schedlab::MAX_JOBS;

use super::foreign::binary_kind;
use crate::input::{Fault, Result};

pub(crate) const ZIP: &[u8] = b"PK\x03\x04";
pub(crate) const XLS: &[u8] = b"\xd0\xcf\x11\xe0";
pub(crate) const PARQUET: &[u8] = b"PAR1";

const MAX_FILE_BYTES: u64 = 1 << 30;
/// Leaves room for headers and comments.
const MAX_LINES: usize = MAX_JOBS + 1000;
const CHUNK_BYTES: u64 = 1 << 16;

pub(crate) fn from_file(path: &Path) -> Result<Vec<u8>> {
    let mut file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > MAX_FILE_BYTES {
        return Err(too_large());
    }
    if length > 2 * MAX_LINES as u64 {
        scan(&mut file, |_| Ok(()))?;
        file.rewind().map_err(unreadable)?;
    }
    from_stream(file, length as usize)
}

pub(crate) fn from_stream(stream: impl Read, expected: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    scan(stream, |chunk| {
        bytes.try_reserve(chunk.len().max(expected.saturating_sub(bytes.len())))?;
        bytes.write_all(chunk)
    })?;
    Ok(bytes)
}

fn scan(mut stream: impl Read, mut keep: impl FnMut(&[u8]) -> io::Result<()>) -> Result {
    let mut chunk = Vec::new();
    let mut total = 0;
    let mut is_text = true;
    let mut lines = 0;
    let mut is_in_line = false;
    loop {
        chunk.clear();
        let mut part = stream.by_ref().take(CHUNK_BYTES);
        if part.read_to_end(&mut chunk).map_err(unreadable)? == 0 {
            return Ok(());
        }
        if total == 0 {
            is_text = !matches!(chunk.get(..4), Some(ZIP | XLS | PARQUET));
            if let Some(kind) = binary_kind(&chunk).filter(|_| is_text) {
                return Err(Fault::at(1, format!("this is {kind}")));
            }
        }
        total += chunk.len() as u64;
        for &byte in &chunk {
            let is_line_end = byte == b'\n' || byte == b'\r';
            lines += usize::from(is_line_end && is_in_line);
            is_in_line = !is_line_end && (is_in_line || byte != 0);
        }
        if total > MAX_FILE_BYTES {
            return Err(too_large());
        }
        if is_text && lines > MAX_LINES {
            let cause = format!("the file has more lines than the limit of {MAX_JOBS} jobs");
            return Err(Fault::whole(cause));
        }
        keep(&chunk).map_err(unreadable)?;
    }
}

fn unreadable(cause: io::Error) -> Fault {
    Fault::whole(format!("cannot read the file: {cause}"))
}

fn too_large() -> Fault {
    Fault::whole("the file is larger than the limit of 1 GiB")
}
