//! Gathers a file's instances from its grids.

use std::collections::HashSet;

use super::columns::Columns;
use super::fault::Fault;
use super::grid::Grid;
use super::notes::Notes;
use super::{Loaded, ReadOptions, containers, layouts};
use schedlab_base::escape::excerpt;

pub(crate) fn parse(
    bytes: Vec<u8>,
    name: &str,
    options: &ReadOptions,
) -> Result<Vec<Loaded>, Fault> {
    let mut gathered = Gathered {
        options,
        listed: Columns::of_options(options).map_err(Fault::whole)?,
        instances: Vec::new(),
        notes: Notes::default(),
        used_parts: Vec::new(),
    };
    let remarks = containers::open(bytes, name, options, &mut |grid| gathered.add(grid))?;
    let mut instances = gathered.instances;
    let mut notes = gathered.notes;
    if instances.is_empty() {
        return Err(Fault::whole(remarks.if_no_jobs));
    }
    // The only sheet with jobs goes by the name of its file.
    if let [part] = &gathered.used_parts[..] {
        for loaded in instances.iter_mut().filter(|loaded| loaded.name == *part) {
            loaded.name = name.to_owned();
        }
    }
    notes.extend(&remarks.notes);
    let depends_on_encoding =
        |loaded: &Loaded| !loaded.ids.is_ascii() || loaded.name != name && !loaded.name.is_ascii();
    if let Some(encoding) = remarks.guessed_encoding
        && instances.iter().any(depends_on_encoding)
    {
        notes.add(format!(
            "the file is not valid Unicode; its ids are read as {encoding}, a guess that --encoding overrides"
        ));
    }
    let notes = notes.into_vec();
    let mut names = HashSet::new();
    for (place, loaded) in instances.iter_mut().enumerate() {
        loaded.notes.extend_from_slice(&notes);
        while !names.insert(loaded.name.clone()) {
            loaded.name = format!("{}-{}", loaded.name, place + 1);
        }
    }
    Ok(instances)
}

struct Gathered<'a> {
    options: &'a ReadOptions,
    listed: Option<Columns>,
    instances: Vec<Loaded>,
    notes: Notes,
    /// The names of the sheets or tables that held jobs.
    used_parts: Vec<String>,
}

impl Gathered<'_> {
    fn add(&mut self, mut grid: Grid<'_>) -> Result<(), Fault> {
        let instances = layouts::read(&mut grid, self.options, self.listed.as_ref())
            .map_err(|fault| fault.counting(&grid.about.line_word))?;
        match grid.about.part {
            Some(kind) if instances.is_empty() => self.notes.add(format!(
                "the {kind} `{}` has no jobs under a header and is unused",
                excerpt(&grid.about.name)
            )),
            Some(_) => self.used_parts.push(grid.about.name),
            None => {}
        }
        self.instances.extend(instances);
        Ok(())
    }
}
