//! The `[[solvers]]` tables.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;
use toml::de::DeValue;

use crate::study::document::Item;
use crate::study::placeholders::{self, BUILT_IN, EVALUATION_LIMIT, INSTANCE, SEED};
use crate::study::program::{Declaration, Parameter, Parameters, Program};
use schedlab_base::error::{Result, note};
use schedlab_base::escape::excerpt;
use schedlab_base::key::Key;
use schedlab_base::names;

const KEYS: [&str; 10] = [
    "name",
    "command",
    "version",
    "watch",
    "parameters",
    "randomised",
    "persistent",
    "startup_limit",
    "warm_up",
    "function",
];
const MOST_GRID_POINTS: usize = 1000;
const DEFAULT_STARTUP_LIMIT: Duration = Duration::from_secs(20);

/// One program for each point of this table's grid.
pub(super) fn programs_of(
    table: Item<'_>,
    folder: &Path,
    file_keys: &mut HashMap<PathBuf, Key>,
) -> Result<Vec<Program>> {
    let declaration = declaration(table)?;
    let grid = grid(table)?;
    check_placeholders(table, &declaration, &grid[0])?;
    let command = table.required("command")?;
    let program = |parameters| {
        Program::new(&declaration, parameters, folder, file_keys)
            .map_err(|cause| command.fault(cause))
    };
    grid.into_iter().map(program).collect()
}

pub(super) fn declaration(table: Item<'_>) -> Result<Declaration> {
    table.refuse_keys_but(&KEYS)?;
    let name = table.required("name")?;
    if name.text()?.trim().is_empty() {
        return Err(name.fault("`name` is empty"));
    }
    let command = table.required("command")?;
    if !command.value.get_ref().is_array() {
        return Err(command.fault(
            "`command` must be a list such as [\"python3\", \"solver.py\"]; no shell reads it",
        ));
    }
    let version = table.get("version").map(|item| item.text());
    let watch = table
        .get("watch")
        .map(|item| match item.value.get_ref().as_array() {
            Some(files) if files.is_empty() => Ok(Vec::new()),
            _ => item.texts(),
        });
    let flag = |key| table.get(key).map_or(Ok(false), |item| item.flag());
    let startup_limit = match table.get("startup_limit") {
        Some(item) => item.seconds()?.unwrap_or(Duration::MAX),
        None => DEFAULT_STARTUP_LIMIT,
    };
    let is_function = flag("function")?;
    let is_persistent = flag("persistent")?;
    let has_warm_up = match table.get("warm_up") {
        Some(item) if item.flag()? && !is_persistent => {
            return Err(item.fault(
                "`warm_up` needs `persistent = true`; any other program starts anew for each run",
            ));
        }
        Some(item) => item.flag()?,
        None => is_function,
    };
    Ok(Declaration {
        name: name.text()?.trim().to_owned(),
        command: command.texts()?,
        version: version.transpose()?.unwrap_or_default(),
        watch: watch.transpose()?,
        is_randomised: flag("randomised")?,
        is_persistent,
        is_function,
        has_warm_up,
        startup_limit,
    })
}

/// Every combination of the parameters' values. Without parameters, that is one empty combination.
pub(super) fn grid(table: Item<'_>) -> Result<Vec<Parameters>> {
    let lists = table.get("parameters").map(|item| item.entries());
    let mut grid = vec![Parameters::default()];
    for list in lists.transpose()?.unwrap_or_default() {
        if BUILT_IN.contains(&list.key) || !placeholders::is_name(list.key) {
            return Err(list.fault(format!(
                "a parameter cannot be named `{}`; use letters, digits, _ and -, and none of {}",
                excerpt(list.key),
                BUILT_IN.join(", ")
            )));
        }
        let items = list.list()?;
        if grid.len() * items.len() > MOST_GRID_POINTS {
            return Err(list.fault(format!(
                "the parameters' lists multiply to over {MOST_GRID_POINTS} settings"
            )));
        }
        let mut values: Vec<Parameter> = Vec::new();
        for item in items {
            let parameter = parameter(item)?;
            if values.iter().any(|earlier| earlier.text == parameter.text) {
                let text = excerpt(&parameter.text);
                return Err(item.fault(format!("`{}` lists `{text}` twice", item.key)));
            }
            values.push(parameter);
        }
        let extended = |point: &Parameters, value: &Parameter| {
            Parameters([&point.0[..], std::slice::from_ref(value)].concat())
        };
        grid = grid
            .iter()
            .flat_map(|point| values.iter().map(move |value| extended(point, value)))
            .collect();
    }
    Ok(grid)
}

pub(super) fn parameter(item: Item<'_>) -> Result<Parameter> {
    let text = match item.value.get_ref() {
        DeValue::Boolean(flag) => flag.to_string(),
        _ => item.text()?,
    };
    let value = match item.value.get_ref() {
        DeValue::String(_) => Value::from(text.as_str()),
        _ => serde_json::from_str(text.trim_start_matches('+'))
            .map_err(|_| item.fault(format!("`{}` must be a finite number", item.key)))?,
    };
    // The tables' names, such as `mine[heat=1,moves=swap]`, must be read in one way only.
    if text.contains([',', '=', '[', ']']) || text.contains(char::is_control) {
        return Err(item.fault(format!(
            "a value of `{}` cannot hold a comma, an equals sign, a square bracket or a line break",
            item.key
        )));
    }
    Ok(Parameter {
        name: item.key.to_owned(),
        text,
        value,
    })
}

fn check_placeholders(
    table: Item<'_>,
    declaration: &Declaration,
    parameters: &Parameters,
) -> Result<()> {
    let command = table.required("command")?;
    let words = &declaration.command;
    let occurs = |name| words.iter().any(|word| placeholders::occurs(name, word));
    if let Some(name) = [SEED, INSTANCE].into_iter().find(|name| occurs(name))
        && declaration.is_persistent
    {
        return Err(command.fault(format!(
            "a persistent solver starts only once, so its command cannot hold {{{name}}}; \
             read the seed and the jobs from each request"
        )));
    }
    if occurs(SEED) && table.get("randomised").is_none() {
        let advice = "{seed} is always 0 unless the solver has `randomised = true`";
        note!("warning: {}", command.fault(advice));
    }
    let own = parameters.0.iter().map(|parameter| parameter.name.as_str());
    let known: Vec<&str> = own.chain(BUILT_IN).chain([EVALUATION_LIMIT]).collect();
    let mut lone_names = words
        .iter()
        .filter_map(|word| placeholders::lone_name(word));
    if let Some(name) = lone_names.find(|name| !known.contains(name)) {
        let fault = command.fault(names::unknown("placeholder", name, known.iter().copied()));
        // Before there were placeholders, a command could hold such a word for its own ends.
        let means_placeholders = !parameters.0.is_empty()
            || declaration.is_randomised
            || BUILT_IN.into_iter().any(occurs);
        if means_placeholders {
            return Err(fault);
        }
        note!("warning: {fault}");
    }
    Ok(())
}
