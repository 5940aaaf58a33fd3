//! Where the instances of an `[[instances]]` table come from.

use std::collections::BTreeSet;
use std::sync::Arc;

use schedlab::MAX_JOBS;
use schedlab_base::error::{Result, note};
use schedlab_base::escape::excerpt;
use schedlab_base::names;
use schedlab_formats::input::ReadOptions;
use schedlab_generators::Family;
use schedlab_results::tables::joined::is_fixed_column;

use super::generators::{DeclaredFamily, OwnFamilies, read_options};
use super::scope::SHARED_KEYS;
use super::solvers;
use crate::study::block::{BlockSource, MAX_CELLS};
use crate::study::document::Item;
use crate::study::family::FamilySetting;
use crate::study::generator_program::SIZE;
use crate::study::placeholders;

/// Short names such as `step` and `speed` are too often near a key of the study by chance.
const LONGEST_UNSUSPECTED_NAME: usize = 5;

pub(super) fn source(table: Item<'_>, own_families: &OwnFamilies<'_>) -> Result<BlockSource> {
    match (table.get("family"), table.get("files"), table.get("inline")) {
        (Some(family), None, None) => generated(table, family, own_families),

        (None, Some(files), _) => {
            table.refuse_keys_but(&[&keys_with(&["files"]), &ReadOptions::keys()[..]].concat())?;
            Ok(BlockSource::Files {
                patterns: files.texts()?,
                reading: read_options(table)?,
            })
        }
        (None, None, Some(texts)) => written(table, texts),
        (Some(_), Some(other), _) | (Some(_), _, Some(other)) => {
            Err(other.fault(format!("give `family` or `{}`, not both", other.key)))
        }
        (None, None, None) => {
            let families = schedlab_generators::all().iter();
            let parameters = families.flat_map(|family| family.parameters());
            let mut keys = keys_with(&["family", "files", "n"]);
            keys.extend(ReadOptions::keys());
            keys.extend(
                parameters
                    .map(|parameter| parameter.name)
                    .collect::<BTreeSet<_>>(),
            );
            table.refuse_keys_but(&keys)?;
            Err(table.fault("an [[instances]] table needs `family` or `files`"))
        }
    }
}

/// The keys of every `[[instances]]` table, after these.
fn keys_with<'a>(own: &[&'a str]) -> Vec<&'a str> {
    [own, &["label"], &SHARED_KEYS[..]].concat()
}

fn written(table: Item<'_>, texts: Item<'_>) -> Result<BlockSource> {
    table.refuse_keys_but(&[&keys_with(&["inline"]), &ReadOptions::keys()[..]].concat())?;
    let named = |entry: &Item<'_>| Ok((entry.key.to_owned(), entry.text()?));
    let named_texts: Vec<_> = texts.entries()?.iter().map(named).collect::<Result<_>>()?;
    if named_texts.is_empty() {
        return Err(texts.fault("`inline` holds no instance"));
    }
    Ok(BlockSource::Written {
        named_texts,
        reading: read_options(table)?,
    })
}

fn generated(
    table: Item<'_>,
    name: Item<'_>,
    own_families: &OwnFamilies<'_>,
) -> Result<BlockSource> {
    let settings = match schedlab_generators::by_name(name.text()?.trim()) {
        Some(family) => built_in_settings(table, family)?,
        None => own_settings(table, &name.named(|name| own_families.find(name))?)?,
    };
    let size = |item: &Item<'_>| Ok(item.whole(1..=MAX_JOBS as u64)? as usize);
    let sizes = table.required("n")?;
    let listed = sizes.list()?;
    refuse_too_many(settings.len() * listed.len(), sizes)?;
    Ok(BlockSource::Generated {
        settings: settings.into_iter().map(Arc::new).collect(),
        sizes: listed.iter().map(size).collect::<Result<_>>()?,
    })
}

fn built_in_settings(table: Item<'_>, family: &'static Family) -> Result<Vec<FamilySetting>> {
    let parameters: Vec<&str> = family
        .parameters()
        .iter()
        .map(|parameter| parameter.name)
        .collect();
    let is_parameter = |entry: &Item<'_>| {
        parameters
            .iter()
            .any(|name| name.eq_ignore_ascii_case(entry.key))
    };
    let lists: Vec<Item<'_>> = table.entries()?.into_iter().filter(is_parameter).collect();
    let as_written = lists.iter().map(|list| list.key);
    let mut keys = keys_with(&[&["family", "n"], &parameters[..]].concat());
    keys.extend(as_written.filter(|key| !parameters.contains(key)));
    table.refuse_keys_but(&keys)?;

    let checked = |item: Item<'_>| {
        item.named(|text| names::recipe(family, [(item.key, text)]).map(|_| text.to_owned()))
    };
    let setting = |texts: &Vec<String>| {
        let given = lists
            .iter()
            .zip(texts)
            .map(|(list, text)| (list.key, text.as_str()));
        let recipe = names::recipe(family, given).map_err(|cause| table.fault(cause))?;
        Ok(FamilySetting::BuiltIn(recipe))
    };
    combinations(&lists, checked)?.iter().map(setting).collect()
}

fn own_settings(table: Item<'_>, declared: &DeclaredFamily<'_>) -> Result<Vec<FamilySetting>> {
    let study_keys = keys_with(&["family", "n"]);
    let defaults = declared.table.and_then(|table| table.get("parameters"));
    let defaults = defaults
        .map(|item| item.entries())
        .transpose()?
        .unwrap_or_default();
    let mut lists = table.entries()?;
    lists.retain(|entry| !study_keys.contains(&entry.key));
    for list in &lists {
        // The generator's own parameters are unknown here, so a slip in a study's key would pass as one.
        if list.key.len() > LONGEST_UNSUSPECTED_NAME
            && !defaults.iter().any(|default| default.key == list.key)
            && let Some(key) = names::nearest(list.key, study_keys.iter().copied())
        {
            let name = excerpt(list.key);
            let doubt =
                format!("`{name}` goes to the generator as a parameter; did you mean `{key}`?");
            note!("warning: {}", list.fault(doubt));
        }
    }
    let given = lists.clone();
    let is_given = |key: &str| given.iter().any(|list| list.key == key);
    lists.extend(
        defaults
            .into_iter()
            .filter(|default| !is_given(default.key)),
    );

    let is_taken = |key: &str| study_keys.contains(&key) || is_fixed_column(key);
    if let Some(list) = lists
        .iter()
        .find(|list| is_taken(list.key) || !placeholders::is_name(list.key))
    {
        return Err(list.fault(format!(
            "a parameter cannot be named `{}`; use letters, digits, _ and -, and no name of a study's key \
             or of a column of the tables",
            excerpt(list.key)
        )));
    }
    if let Some(command) = declared.table.and_then(|table| table.get("command")) {
        refuse_unknown_placeholders(command, &lists)?;
    }
    let setting = |values: Vec<serde_json::Value>| FamilySetting::Own {
        family: Arc::clone(&declared.family),
        parameters: lists
            .iter()
            .map(|list| list.key.to_owned())
            .zip(values)
            .collect(),
    };
    let combinations = combinations(&lists, |item| Ok(solvers::parameter(item)?.value))?;
    Ok(combinations.into_iter().map(setting).collect())
}

fn refuse_unknown_placeholders(command: Item<'_>, parameters: &[Item<'_>]) -> Result<()> {
    let mut known = vec![SIZE, placeholders::SEED];
    known.extend(parameters.iter().map(|list| list.key));
    let words = command.texts()?;
    let mut lone_names = words
        .iter()
        .filter_map(|word| placeholders::lone_name(word));
    match lone_names.find(|name| !known.contains(name)) {
        Some(name) => Err(command.fault(names::unknown("placeholder", name, known))),
        None => Ok(()),
    }
}

/// Every way to take one value from each list.
fn combinations<'a, T: Clone>(
    lists: &[Item<'a>],
    value_of: impl Fn(Item<'a>) -> Result<T>,
) -> Result<Vec<Vec<T>>> {
    let mut combinations = vec![Vec::new()];
    for list in lists {
        let values: Vec<T> = list
            .list()?
            .into_iter()
            .map(&value_of)
            .collect::<Result<_>>()?;
        refuse_too_many(combinations.len() * values.len(), *list)?;
        let extended = |earlier: &[T], value: &T| [earlier, std::slice::from_ref(value)].concat();
        combinations = combinations
            .iter()
            .flat_map(|earlier| values.iter().map(|value| extended(earlier, value)))
            .collect();
    }
    Ok(combinations)
}

fn refuse_too_many(settings: usize, list: Item<'_>) -> Result<()> {
    if settings > MAX_CELLS {
        return Err(list.fault(format!(
            "the study is too large: its lists multiply to over {MAX_CELLS} settings"
        )));
    }
    Ok(())
}
