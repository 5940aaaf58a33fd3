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
mod memory;
mod number;
mod options;
mod reading;
mod row;
#[cfg(test)]
mod tests;

use std::path::Path;

use schedlab::{Instance, Objective, Problem};

pub use self::containers::utf_text;
pub use self::ids::Ids;
pub use self::memory::{Column, Spelling, Values, from_columns};
pub use self::options::ReadOptions;
use self::reading::Notes;
use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape;
use schedlab_base::units::Units;

/// An instance with what is needed to speak of it in the user's terms.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub name: String,
    pub instance: Instance,
    pub ids: Ids,
    pub units: Units,
    /// The columns, such as `r p q`, if the file did not name them.
    pub read_as: Option<String>,
    /// What else was assumed or skipped in reading it, one sentence each.
    pub notes: Vec<String>,
}

impl Loaded {
    pub fn problem(&self, objective: Objective, file: &Path) -> Result<Problem<'_>> {
        Problem::new(&self.instance, objective).map_err(|cause| {
            Error::input(format!(
                "{}: instance {}: {cause}",
                file.display(),
                escape::excerpt(&self.name)
            ))
        })
    }
}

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
    let is_stdin = path == Path::new("-");
    let file = if is_stdin {
        "stdin".to_owned()
    } else {
        escape::terminal(&path.display().to_string())
    };
    let name = path
        .file_stem()
        .filter(|_| !is_stdin)
        .map_or("stdin".into(), |stem| stem.to_string_lossy());
    let bytes = if is_stdin {
        containers::bytes::from_stream(std::io::stdin().lock())
    } else {
        containers::bytes::from_file(path)
    };
    let instances = bytes
        .and_then(|bytes| file::parse(bytes, &name, options))
        .map_err(|fault| Error::input(format!("{file}: {fault}")))?;
    let warnings = warnings(&instances, options)
        .iter()
        .map(|warning| format!("{file}: {warning}"))
        .collect();
    Ok((instances, warnings))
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
