//! Where the instances of an `[[instances]]` table come from.

use schedlab::MAX_JOBS;
use schedlab_generators::{Family, Recipe};

use super::SHARED_KEYS;
use crate::study::BlockSource;
use crate::study::document::Item;
use crate::study::plan::MAX_CELLS;
use schedlab_base::error::Result;
use schedlab_base::names;
use schedlab_formats::input::ReadOptions;

pub(super) fn source(table: Item<'_>) -> Result<BlockSource> {
    match (table.get("family"), table.get("files")) {
        (Some(family), None) => generated(table, family.named(names::family)?),
        (None, Some(files)) => files_of(table, files),
        (Some(_), Some(files)) => Err(files.fault("give `family` or `files`, not both")),
        (None, None) => {
            let parameters = schedlab_generators::all()
                .iter()
                .flat_map(|family| family.parameters());
            let mut keys = [
                &["family", "files", "n"],
                &SHARED_KEYS[..],
                &ReadOptions::KEYS[..],
            ]
            .concat();
            let parameters: std::collections::BTreeSet<&str> =
                parameters.map(|parameter| parameter.name).collect();
            keys.extend(parameters);
            table.refuse_keys_but(&keys)?;
            Err(table.fault("an [[instances]] table needs `family` or `files`"))
        }
    }
}

fn generated(table: Item<'_>, family: &'static Family) -> Result<BlockSource> {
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
    let as_written = lists
        .iter()
        .map(|list| list.key)
        .filter(|key| !parameters.contains(key));
    let keys: Vec<&str> = ["family", "n"]
        .into_iter()
        .chain(parameters.iter().copied())
        .chain(SHARED_KEYS)
        .chain(as_written)
        .collect();
    table.refuse_keys_but(&keys)?;
    let size = |item: Item<'_>| Ok(item.whole(1..=MAX_JOBS as u64)? as usize);
    let sizes: Vec<usize> = table
        .required("n")?
        .list()?
        .into_iter()
        .map(size)
        .collect::<Result<_>>()?;
    let mut combinations: Vec<Vec<(&str, String)>> = vec![Vec::new()];
    for list in lists {
        let checked = |item: Item<'_>| {
            item.named(|text| names::recipe(family, [(list.key, text)]).map(|_| text.to_owned()))
        };
        let values: Vec<String> = list
            .list()?
            .into_iter()
            .map(checked)
            .collect::<Result<_>>()?;
        if combinations.len() * values.len() * sizes.len() > MAX_CELLS {
            return Err(list.fault(format!(
                "the study is too large: its lists multiply to over {MAX_CELLS} settings"
            )));
        }
        let extended = |settings: &Vec<_>, value: &String| {
            [settings.clone(), vec![(list.key, value.clone())]].concat()
        };
        combinations = combinations
            .iter()
            .flat_map(|settings| values.iter().map(move |value| extended(settings, value)))
            .collect();
    }
    let recipe = |settings: &Vec<(&str, String)>| {
        names::recipe(
            family,
            settings.iter().map(|(key, value)| (*key, value.as_str())),
        )
        .map_err(|cause| table.fault(cause))
    };
    let recipes: Vec<Recipe> = combinations.iter().map(recipe).collect::<Result<_>>()?;
    Ok(BlockSource::Generated { recipes, sizes })
}

fn files_of(table: Item<'_>, files: Item<'_>) -> Result<BlockSource> {
    table.refuse_keys_but(&[&["files"], &ReadOptions::KEYS[..], &SHARED_KEYS[..]].concat())?;
    let mut reading = ReadOptions::default();
    for item in ReadOptions::KEYS
        .into_iter()
        .filter_map(|key| table.get(key))
    {
        reading
            .set(item.key, &item.texts()?.join(","))
            .map_err(|cause| item.fault(cause))?;
    }
    Ok(BlockSource::Files {
        patterns: files.texts()?,
        reading,
    })
}
