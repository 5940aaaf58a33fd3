//! Turns a file's bytes into grids of cells. No container decides which cells are jobs.

pub(crate) mod bytes;
mod decode;
mod foreign;
mod json;
mod markdown;
mod parquet;
mod text;
mod workbook;

pub use self::decode::utf_text;
use super::grid::Remarks;
use super::{Fault, ReadOptions, Result, Visit};

/// The content tells the container; extensions are too often wrong.
pub(crate) fn open(
    bytes: Vec<u8>,
    name: &str,
    options: &ReadOptions,
    visit: &mut Visit<'_>,
) -> Result<Remarks> {
    let damaged = |cause: String| Err(Fault::whole(format!("the file is damaged: {cause}")));
    if bytes.starts_with(bytes::ZIP) || bytes.starts_with(bytes::XLS) {
        let open = || workbook::open(&bytes, name, options, visit);
        return schedlab_base::panics::caught(open).unwrap_or_else(damaged);
    }
    if bytes.starts_with(bytes::PARQUET) {
        let open = || parquet::open(bytes, name, visit).map(|()| Remarks::default());
        return schedlab_base::panics::caught(open).unwrap_or_else(damaged);
    }
    let (text, guessed_encoding) = decode::text(bytes, options.encoding.as_deref())?;
    let text = text.as_str();
    let mut remarks = Remarks {
        guessed_encoding,
        ..Remarks::default()
    };
    if let Some(json) = json::recognised(text) {
        json::open(&json, name, visit)?;
        return Ok(remarks);
    }
    foreign::refuse_text(text)?;
    text::check_lines(text)?;
    if markdown::has_table(text) {
        remarks.notes = markdown::open(text, name, visit)?;
    } else {
        text::open(text, name, options, visit)?;
    }
    Ok(remarks)
}
