//! Reads instances from files. `docs/file-formats.md` says what is accepted.
//!
//! 1. One of the `containers` (text, JSON, workbook, Parquet) turns the bytes into grids of cells.
//! 2. Each of the `layouts` says whether it explains a `grid`. Where several do and their instances
//!    differ, the file is refused.
//! 3. The layout finds what the `names` mean, and hands its rows to a `body`, which sets the `strays` aside.
//! 4. A `draft` turns the rest into exact jobs.
//!
//! Whatever was assumed or skipped on the way ends in [`Loaded::read_as`] and [`Loaded::notes`].

mod body;
mod clock;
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
mod names;
mod notes;
mod number;
mod options;
mod reading;
mod row;
mod strays;
mod summary;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::containers::bytes;
pub use self::containers::utf_text;
pub use self::ids::Ids;
pub use self::loaded::Loaded;
pub use self::memory::{Column, Spelling, Values, from_columns};
pub use self::options::ReadOptions;
use schedlab_base::error::{Error, note};
use schedlab_base::escape;

// The words that all parts of the reader share.
pub(crate) use self::{
    body::Body, columns::Columns, draft::Draft, fault::Fault, fault::Result, field::Field,
    grid::About, grid::Cells, grid::Grid, grid::Keys, grid::Rows, grid::Spacing, grid::Visit,
    notes::Notes, options::LayoutName, reading::Reading, row::Kind, row::Row, strays::Top,
};

/// The instances in the file, or on standard input for `-`. Warnings go to standard error.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Vec<Loaded>, Error> {
    let (instances, warnings) = read_quietly(path, options)?;
    for warning in warnings {
        note!("warning: {warning}");
    }
    Ok(instances)
}

/// A file's instances, and what was assumed or skipped for any of them, each told once.
type Told = Result<(Vec<Loaded>, Vec<String>), Error>;

/// Like [`read`], but returns the warnings.
pub fn read_quietly(path: &Path, options: &ReadOptions) -> Told {
    if path == Path::new("-") {
        let content = bytes::from_stream(std::io::stdin().lock(), 0);
        return told(content, "stdin", "stdin", options);
    }
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let file = path.to_string_lossy();
    told(bytes::from_file(path), &file, &name, options)
}

/// Like [`read_quietly`], for a file's content. Messages start with `name`.
pub fn read_bytes(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Told {
    told(bytes::from_stream(&bytes[..], 0), name, name, options)
}

/// Puts the `file` before the error, or before each warning. An instance without a label gets the `name`.
fn told(content: Result<Vec<u8>>, file: &str, name: &str, options: &ReadOptions) -> Told {
    let file = escape::terminal(file);
    let instances = content.and_then(|bytes| file::parse(bytes, name, options));
    let instances = instances.map_err(|fault| Error::input(format!("{file}: {fault}")))?;
    let warnings = warnings(&instances).into_iter();
    let warnings = warnings.map(|warning| format!("{file}: {warning}"));
    Ok((instances, warnings.collect()))
}

/// Whether these keys name the columns of a table, rather than its jobs.
pub fn is_header(names: &[&str]) -> bool {
    let owned: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
    header::merit(&Row::new(0, names)).is_some() && !layouts::is_alphabet(&owned)
}

/// The symbol, such as `p` or `id`, of the column that a header would mean by this name.
pub fn column_symbol(name: &str) -> Option<&'static str> {
    Field::named(name).map(Field::symbol)
}

fn warnings(instances: &[Loaded]) -> Vec<String> {
    let mut warnings = Notes::default();
    for loaded in instances {
        if let Some(symbols) = &loaded.read_as
            && loaded.are_columns_assumed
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
