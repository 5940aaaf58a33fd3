//! Gathers a file's instances from its grids.

use std::collections::HashSet;

use schedlab_base::escape::excerpt;

use super::{Columns, Fault, LayoutName, Loaded, Notes, ReadOptions, Result, containers, layouts};

pub(crate) fn parse(bytes: Vec<u8>, name: &str, options: &ReadOptions) -> Result<Vec<Loaded>> {
    if options.jobs.is_some() && options.layout != Some(LayoutName::OrLibrary) {
        return Err(Fault::whole("--jobs is only for --layout or-library"));
    }
    let listed = Columns::of_options(options).map_err(Fault::whole)?;
    let mut instances = Vec::new();
    let mut notes = Notes::default();
    // The names of the sheets or tables that held jobs.
    let mut used_parts = Vec::new();
    let remarks = containers::open(bytes, name, options, &mut |mut grid| {
        let found = layouts::read(&mut grid, options, listed.as_ref());
        let found = found.map_err(|fault| fault.counting(&grid.about.line_word))?;
        if let Some(kind) = grid.about.part.filter(|_| found.is_empty()) {
            let part = format!("the {kind} `{}`", excerpt(&grid.about.name));
            notes.add(format!("{part} has no jobs under a header and is unused"));
        } else if grid.about.part.is_some() {
            used_parts.push(grid.about.name);
        }
        instances.extend(found);
        Ok(())
    })?;
    if instances.is_empty() {
        return Err(Fault::whole(match remarks.is_workbook {
            true => "no sheet has jobs under a header such as id, r, p, d; choose one with --sheet",
            false => "there are no jobs: expected a table with a header such as id, r, p, d",
        }));
    }
    // The only sheet with jobs goes by the name of its file.
    if let [part] = &used_parts[..] {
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
