//! The strings of a study's text, with which of them name files, so that an archive can gather and rename those.

use std::ops::Range;

use schedlab_base::error::Result;
use toml::de::DeValue;

use super::document::{Document, Item};

pub struct StudyString {
    pub role: StringRole,
    pub text: String,
    /// Where it stands in the study, with its quotes.
    pub span: Range<usize>,
    /// The `name` of the table that it stands in, if that has one.
    pub owner: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StringRole {
    /// A pattern of `files`.
    JobFiles,
    /// The first word of a `command`.
    Program,
    /// A further word of a `command`, or a file under `watch`.
    Argument,
    Description,
    Other,
}

/// In the order written.
pub fn strings_of(text: &str) -> Result<Vec<StudyString>> {
    let document = Document::new("the study", text);
    let value = document.parse()?;
    let root = Item {
        document: &document,
        key: "the study",
        value: &value,
    };
    let mut strings = Vec::new();
    collect(root, &[], 0, "", &mut strings)?;
    strings.sort_by_key(|string| string.span.start);
    Ok(strings)
}

/// `keys` lead to the item, and `place` is its place in its list.
fn collect(
    item: Item<'_>,
    keys: &[&str],
    place: usize,
    owner: &str,
    strings: &mut Vec<StudyString>,
) -> Result<()> {
    match item.value.get_ref() {
        DeValue::String(text) => strings.push(StudyString {
            role: role(keys, place),
            text: text.to_string(),
            span: item.value.span(),
            owner: owner.to_owned(),
        }),
        DeValue::Array(values) => {
            for (place, value) in values.iter().enumerate() {
                collect(Item { value, ..item }, keys, place, owner, strings)?;
            }
        }
        DeValue::Table(_) => {
            let name = item
                .get("name")
                .and_then(|name| name.name().ok())
                .unwrap_or_default();
            for entry in item.entries()? {
                collect(entry, &[keys, &[entry.key]].concat(), 0, &name, strings)?;
            }
        }
        _ => {}
    }
    Ok(())
}

fn role(keys: &[&str], place: usize) -> StringRole {
    match keys {
        ["instances", "files"] => StringRole::JobFiles,
        ["solvers" | "generators", "command"] if place == 0 => StringRole::Program,
        ["solvers" | "generators", "command" | "watch"] => StringRole::Argument,
        ["description"] => StringRole::Description,
        _ => StringRole::Other,
    }
}
