//! Finds the tables in a JSON document, through the objects that wrap them.

mod tables;
mod values;

use std::borrow::Cow;

use schedlab_base::escape::excerpt;
use serde_json::value::RawValue;

use self::tables::Tables;
use self::values::{Entry, Lines};
use crate::input::{About, Fault, Field, Notes, Result, Visit, field};

const DEEPEST: usize = 4;
const EXPECTED: &str = r#"expected a list of jobs such as [{"r": 0, "p": 3, "d": 5}]"#;

/// The text if it is JSON, with the comments and code fences that people leave around it blanked.
pub(crate) fn recognised(text: &str) -> Option<Cow<'_, str>> {
    let is_foreign = |line: &str| line.trim().starts_with("//") || line.trim().starts_with("```");
    let blanked = |line| if is_foreign(line) { "" } else { line };
    let lines = || text.lines().map(blanked);
    let mut signs = lines().flat_map(str::split_whitespace).flat_map(str::chars);
    match (signs.next(), signs.next()) {
        (Some('{'), _) | (Some('['), None | Some('{' | '[' | ']')) => {}
        _ => return None,
    }
    Some(match text.lines().any(is_foreign) {
        true => lines().flat_map(|line| [line, "\n"]).collect(),
        false => text.into(),
    })
}

pub(crate) fn open(text: &str, name: &str, visit: &mut Visit<'_>) -> Result {
    let invalid = |cause: serde_json::Error| {
        let line = cause.line().max(1);
        Fault::at(line, format!("this is not valid JSON: {cause}"))
    };
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values: Vec<&RawValue> = values.collect::<Result<_, _>>().map_err(invalid)?;
    let lines = Lines::new(text);
    let mut document = Document(Tables {
        lines: &lines,
        visit,
    });
    match values[..] {
        [only] => document.value(only, 0, About::new(name)),
        _ => document.list(&values, 1, 0, About::new(name)),
    }
}

struct Document<'a, 'v>(Tables<'a, 'v>);

impl Document<'_, '_> {
    /// A table, a list of tables, or an object that holds either.
    fn value(&mut self, value: &RawValue, depth: usize, about: About) -> Result {
        let line = self.0.lines.of(value);
        if depth >= DEEPEST {
            let cause = format!("{EXPECTED} within the limit of {DEEPEST} levels");
            return Err(Fault::at(line, cause));
        }
        if let Some(items) = values::items(value) {
            return self.list(&items, line, depth, about);
        }
        let entries = values::entries(value).filter(|entries| !entries.is_empty());
        let mut entries = entries.ok_or_else(|| Fault::at(line, EXPECTED))?;
        match wrapped(&entries) {
            Some(place) => self.wrapper(entries.remove(place).value, entries, depth, about),
            None => self.object(line, entries, depth, about),
        }
    }

    fn list(&mut self, items: &[&RawValue], line: usize, depth: usize, about: About) -> Result {
        let none = || Fault::at(line, "the list of jobs is empty");
        let first = items.first().ok_or_else(none)?;
        if values::is_list(first) {
            self.0.lists(items, None, None, about)
        } else if is_wrapper(first) {
            let open = |item: &&RawValue| self.value(item, depth + 1, about.clone());
            items.iter().try_for_each(open)
        } else {
            self.0
                .objects(items.iter().map(|&item| (None, item)), about)
        }
    }

    /// `{"name": …, "start": …, "jobs": …}`, as its `jobs` and its other `entries`.
    fn wrapper(
        &mut self,
        jobs: &RawValue,
        mut entries: Vec<Entry<'_>>,
        depth: usize,
        mut about: About,
    ) -> Result {
        if let Some(other) = wrapped(&entries) {
            let line = self.0.lines.of(entries[other].value);
            return Err(Fault::at(line, "the object holds two lists of jobs"));
        }
        let mut take = |key: &str, holds: &dyn Fn(&RawValue) -> bool| {
            let is_it = |one: &Entry<'_>| one.key.eq_ignore_ascii_case(key) && holds(one.value);
            let place = entries.iter().position(is_it)?;
            Some(entries.remove(place).value)
        };
        // pandas describes its table in `schema`, or writes its `columns` and `index` apart.
        take("schema", &|value| value.get().contains("pandas_version"));
        let header = take("columns", &|value| {
            values::is_list(value) && values::is_nested_list(jobs)
        });
        let rows = header.and_then(|_| values::items(jobs));
        let fits = |index: &RawValue| {
            let length = values::items(index).map(|index| index.len());
            rows.as_ref().is_some_and(|rows| length == Some(rows.len()))
        };
        let index = take("index", &fits).and_then(values::items);
        take_settings(&mut entries, &["name", "instance", "id"], &mut about);
        self.note_unused(&entries, &mut about)?;
        match rows {
            Some(rows) => self.0.lists(&rows, header, index.as_deref(), about),
            None => self.value(jobs, depth + 1, about),
        }
    }

    fn note_unused(&self, entries: &[Entry<'_>], about: &mut About) -> Result {
        let mut notes = Notes::default();
        for Entry { key, value } in entries {
            let quoted = excerpt(key);
            if let Some(what) = field::unsupported(key).filter(|_| !field::is_nothing(value.get()))
            {
                let cause =
                    format!("the key `{quoted}` holds {what}, which are not supported; remove it");
                return Err(Fault::at(self.0.lines.of(value), cause));
            }
            notes.add(format!("the key `{quoted}` is unused"));
        }
        about.notes.extend(notes.into_vec());
        Ok(())
    }

    /// An object of lists, of objects or of whole tables, or one lone job.
    fn object(
        &mut self,
        line: usize,
        mut entries: Vec<Entry<'_>>,
        depth: usize,
        mut about: About,
    ) -> Result {
        let is_table = |entry: &Entry<'_>| {
            values::is_nested_list(entry.value)
                || Field::named(&entry.key).is_none() && is_wrapper(entry.value)
        };
        if entries.iter().all(is_table) {
            return entries.iter().try_for_each(|entry| {
                let mut about = about.clone();
                about.name = entry.key.to_string();
                self.value(entry.value, depth + 1, about)
            });
        }
        take_settings(&mut entries, &["name"], &mut about);
        let is_value =
            |entry: &Entry<'_>| Field::named(&entry.key).is_some_and(|field| field != Field::Id);
        let has = |holds: fn(&RawValue) -> bool| entries.iter().any(|entry| holds(entry.value));
        let has_values = |holds: fn(&RawValue) -> bool| {
            entries.iter().any(|one| holds(one.value) && is_value(one))
        };
        let is_keyed_lists =
            has_values(values::is_list) || !has(values::is_object) && has(values::is_list);
        let is_lone_job = !has_values(values::is_list)
            && !has_values(values::is_object)
            && (has_values(values::is_scalar) || !is_keyed_lists && !has(values::is_object));
        if entries.is_empty() {
            return Err(Fault::at(line, EXPECTED));
        }
        let is_kept = |entry: &Entry<'_>| match (is_lone_job, is_keyed_lists) {
            (true, _) => true,
            (false, true) => values::is_list(entry.value) || is_value(entry),
            (false, false) => values::is_object(entry.value) || is_value(entry),
        };
        let unused: Vec<Entry<'_>> = entries.extract_if(.., |entry| !is_kept(entry)).collect();
        self.note_unused(&unused, &mut about)?;
        if is_lone_job || is_keyed_lists {
            self.0.keyed_lists(&entries, about)
        } else {
            let records = entries.iter().map(|entry| (Some(&*entry.key), entry.value));
            self.0.objects(records, about)
        }
    }
}

fn is_wrapper(value: &RawValue) -> bool {
    values::entries(value).is_some_and(|entries| wrapped(&entries).is_some())
}

/// The place of an entry such as `"jobs": […]`. A job or a column may have such a key too.
fn wrapped(entries: &[Entry<'_>]) -> Option<usize> {
    let first_key = |value: &RawValue| Some(values::entries(value)?.first()?.key.to_string());
    entries.iter().position(|entry| {
        let known = ["jobs", "tasks", "instances", "data"];
        if !known.iter().any(|key| key.eq_ignore_ascii_case(&entry.key)) {
            return false;
        }
        let Some(inner) = values::entries(entry.value) else {
            let is_empty = || values::items(entry.value).is_some_and(|items| items.is_empty());
            return values::is_nested_list(entry.value) || is_empty();
        };
        let is_flat = inner.iter().all(|inner| values::is_scalar(inner.value));
        let is_alike = |other: &Entry<'_>| {
            let shares_key = |key| inner.iter().any(|inner| inner.key == key);
            other.key != entry.key && first_key(other.value).is_some_and(shares_key)
        };
        !is_flat || entries.len() > 1 && !entries.iter().any(is_alike)
    })
}

/// Moves the instance's name and the machine's start from the entries to `about`.
fn take_settings(entries: &mut Vec<Entry<'_>>, name_keys: &[&str], about: &mut About) {
    entries.retain(|entry| {
        if !values::is_scalar(entry.value) {
            return true;
        }
        let key = entry.key.to_lowercase();
        let text = values::text(entry.value).into_owned();
        if key == "start" {
            about.start = Some(text).filter(|start| !start.is_empty());
        } else if name_keys.contains(&key.as_str()) {
            about.name = text;
        } else {
            return true;
        }
        false
    });
}
