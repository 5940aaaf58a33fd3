//! Reads instances from files. `docs/file-formats.md` says what is accepted.
//!
//! 1. One of the [`containers`] (text, JSON, workbook, Parquet) turns the bytes into grids of cells.
//! 2. Each of the [`layouts`] says whether it explains a [`grid`]. Where several do and their instances
//!    differ, the file is refused.
//! 3. The layout hands its rows to a [`draft`], which turns them into exact jobs.
//!
//! Whatever was assumed or skipped on the way ends in [`Loaded::read_as`] and [`Loaded::notes`].

mod columns;
mod containers;
mod draft;
mod fault;
mod field;
mod file;
mod grid;
mod header;
mod ids;
mod layouts;
mod loaded;
mod memory;
mod notes;
mod number;
mod options;
mod reading;
mod row;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::Path;

use self::containers::bytes;
pub use self::containers::utf_text;
pub use self::ids::Ids;
pub use self::loaded::{Loaded, job_id};
pub use self::memory::{Column, Spelling, Values, from_columns};
use self::notes::Notes;
pub use self::options::ReadOptions;
use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape;

/// The instances in the file, or on standard input for `-`. Warnings go to standard error.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Vec<Loaded>> {
    let (instances, warnings) = read_quietly(path, options)?;
    for warning in warnings {
        note!("warning: {warning}");
    }
    Ok(instances)
}

/// The instances in the file, and what was assumed or skipped for any of them, each told once.
pub fn read_quietly(path: &Path, options: &ReadOptions) -> Result<(Vec<Loaded>, Vec<String>)> {
    if path == Path::new("-") {
        return read_stream(std::io::stdin().lock(), "stdin", options);
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let instances = bytes::from_file(path).and_then(|bytes| file::parse(bytes, &name, options));
    told(instances, &path.display().to_string(), options)
}

/// Like [`read_quietly`], for a file's content. Messages start with `name`.
pub fn read_bytes(
    bytes: Vec<u8>,
    name: &str,
    options: &ReadOptions,
) -> Result<(Vec<Loaded>, Vec<String>)> {
    read_stream(&bytes[..], name, options)
}

fn read_stream(
    stream: impl Read,
    name: &str,
    options: &ReadOptions,
) -> Result<(Vec<Loaded>, Vec<String>)> {
    let instances = bytes::from_stream(stream).and_then(|bytes| file::parse(bytes, name, options));
    told(instances, name, options)
}

/// Puts the file's name before the error, or before each warning.
fn told(
    instances: Result<Vec<Loaded>, fault::Fault>,
    file: &str,
    options: &ReadOptions,
) -> Result<(Vec<Loaded>, Vec<String>)> {
    let file = escape::terminal(file);
    let instances = instances.map_err(|fault| Error::input(format!("{file}: {fault}")))?;
    let warnings = warnings(&instances, options).into_iter();
    let warnings = warnings.map(|warning| format!("{file}: {warning}"));
    Ok((instances, warnings.collect()))
}

/// Whether these keys name the columns of a table, rather than its jobs.
pub fn is_header(names: &[&str]) -> bool {
    let owned: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
    header::merit(&row::Row::new(0, names)).is_some() && !layouts::is_alphabet(&owned)
}

/// The symbol, such as `p` or `id`, of the column that a header would mean by this name.
pub fn column_symbol(name: &str) -> Option<&'static str> {
    field::Field::named(name).map(field::Field::symbol)
}

fn warnings(instances: &[Loaded], options: &ReadOptions) -> Vec<String> {
    let mut warnings = Notes::default();
    for loaded in instances {
        if let Some(symbols) = &loaded.read_as
            && options.columns.is_none()
        {
            let example = if symbols == "r p" { "p,d" } else { "r,p,d" };
            warnings.add(format!(
                "with no header, the columns are assumed to be {symbols}; --columns {example} overrides it"
            ));
        }
        warnings.extend(&loaded.notes);
    }
    warnings.into_vec()
}
