//! The `[[generators]]` tables, and the families that a Rust program brings.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::names;
use schedlab_formats::input::ReadOptions;
use schedlab_results::tables::record::FILE_FAMILY;
use serde_json::{Map, Value};

use super::solvers;
use crate::study::Provenance;
use crate::study::document::Item;
use crate::study::family::{Maker, OwnFamily};
use crate::study::generator::{DEFAULT_GENERATOR_LIMIT, Generator};
use crate::study::generator_program::GeneratorProgram;

const KEYS: [&str; 8] = [
    "name",
    "command",
    "parameters",
    "persistent",
    "time_limit",
    "startup_limit",
    "version",
    "watch",
];

pub(super) struct OwnFamilies<'a> {
    by_name: BTreeMap<String, DeclaredFamily<'a>>,
    provenance: Provenance,
}

#[derive(Clone)]
pub(super) struct DeclaredFamily<'a> {
    pub(super) family: Arc<OwnFamily>,
    /// Its `[[generators]]` table, unless it is a Rust type.
    pub(super) table: Option<Item<'a>>,
}

impl<'a> OwnFamilies<'a> {
    pub(super) fn new(
        root: Item<'a>,
        generators: Vec<Box<dyn Generator>>,
        folder: &Path,
        provenance: Provenance,
    ) -> Result<Self> {
        let mut families = Self {
            by_name: BTreeMap::new(),
            provenance,
        };
        for generator in generators {
            let name = generator.name().to_owned();
            let maker = Maker::Rust(generator.into());
            families
                .add(
                    OwnFamily {
                        name,
                        defaults: Map::new(),
                        maker,
                    },
                    None,
                )
                .map_err(Error::Input)?;
        }
        for table in root.tables("generators", "this [[generators]] table")? {
            table.refuse_keys_but(&[&KEYS[..], &ReadOptions::keys()[..]].concat())?;
            let name = table.required("name")?;
            let maker = match provenance {
                Provenance::User | Provenance::Folder => {
                    Maker::Program(Box::new(program(table, folder)?))
                }
                Provenance::Archive => Maker::Absent("nothing from an archive is run"),
            };
            let family = OwnFamily {
                name: name.name()?,
                defaults: defaults(table)?,
                maker,
            };
            families
                .add(family, Some(table))
                .map_err(|cause| name.fault(cause))?;
        }
        Ok(families)
    }

    fn add(&mut self, family: OwnFamily, table: Option<Item<'a>>) -> Result<(), String> {
        let name = family.name.clone();
        let is_built_in = name == FILE_FAMILY || schedlab_generators::by_name(&name).is_some();
        if is_built_in || self.by_name.contains_key(&name) {
            return Err(format!(
                "there is already a family named `{}`",
                excerpt(&name)
            ));
        }
        let family = Arc::new(family);
        self.by_name.insert(name, DeclaredFamily { family, table });
        Ok(())
    }

    pub(super) fn all(self) -> Vec<Arc<OwnFamily>> {
        self.by_name
            .into_values()
            .map(|declared| declared.family)
            .collect()
    }

    /// For a name that is no built-in family's.
    pub(super) fn find(&self, name: &str) -> Result<DeclaredFamily<'a>, String> {
        if let Some(declared) = self.by_name.get(name) {
            return Ok(declared.clone());
        }
        if self.provenance == Provenance::User {
            let built_in = schedlab_generators::all()
                .iter()
                .map(|family| family.name());
            let own = self.by_name.keys().map(String::as_str);
            let mut valid: Vec<&str> = built_in.collect();
            valid.extend(own);
            return Err(names::unknown("family", name, valid));
        }
        let family = Arc::new(OwnFamily {
            name: name.to_owned(),
            defaults: Map::new(),
            maker: Maker::Absent(
                "it was added by a Rust program, so only that program can call it",
            ),
        });
        Ok(DeclaredFamily {
            family,
            table: None,
        })
    }
}

fn defaults(table: Item<'_>) -> Result<Map<String, Value>> {
    let lists = table
        .get("parameters")
        .map(|item| item.entries())
        .transpose()?;
    let first = |list: Item<'_>| {
        Ok((
            list.key.to_owned(),
            solvers::parameter(list.list()?[0])?.value,
        ))
    };
    lists.into_iter().flatten().map(first).collect()
}

fn program(table: Item<'_>, folder: &Path) -> Result<GeneratorProgram> {
    let command = table.required("command")?;
    if !command.value.get_ref().is_array() {
        return Err(command.fault(
            "`command` must be a list such as [\"python3\", \"make.py\", \"{n}\", \"{seed}\"]; no shell reads it",
        ));
    }
    let limit = |key| match table.get(key) {
        Some(item) => Ok::<_, Error>(item.seconds()?.unwrap_or(Duration::MAX)),
        None => Ok(DEFAULT_GENERATOR_LIMIT),
    };
    Ok(GeneratorProgram {
        command: command.texts()?,
        folder: std::path::absolute(folder).map_err(|cause| table.fault(cause))?,
        is_persistent: table
            .get("persistent")
            .map_or(Ok(false), |item| item.flag())?,
        time_limit: limit("time_limit")?,
        startup_limit: limit("startup_limit")?,
        reading: read_options(table)?,
        warnings: Mutex::default(),
    })
}

/// The reading flags that a table sets as keys.
pub(super) fn read_options(table: Item<'_>) -> Result<ReadOptions> {
    let mut reading = ReadOptions::default();
    for item in ReadOptions::keys()
        .into_iter()
        .filter_map(|key| table.get(key))
    {
        let value = item.texts()?.join(",");
        reading
            .set(item.key, &value)
            .map_err(|cause| item.fault(cause))?;
    }
    Ok(reading)
}
