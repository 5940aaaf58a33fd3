//! The studies that are embedded in the binary.

use std::path::Path;

use schedlab_base::error::Result;
use schedlab_runner::study::Study;

macro_rules! embedded {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../studies/", $name, ".toml")))),*] };
}

const OTHERS: [(&str, &str); 3] = embedded!("quick", "metaheuristics", "tardiness");

/// The studies that [`PAPER`] stands for.
pub(crate) const OF_PAPER: [(&str, &str); 6] = embedded!(
    "scaling",
    "pareto",
    "outside",
    "heuristics",
    "metric",
    "positional"
);

pub(crate) const PAPER: &str = "paper";

/// What `init` writes.
pub(crate) const TEMPLATE: &str = include_str!("../studies/template.toml");

/// Whether this stands for all the studies of [`OF_PAPER`], and not for a file.
pub(crate) fn is_paper(name_or_path: &Path) -> bool {
    name_or_path == Path::new(PAPER) && !name_or_path.is_file()
}

pub(crate) fn text(name: &str) -> Option<&'static str> {
    OTHERS
        .iter()
        .chain(&OF_PAPER)
        .find(|(known, _)| *known == name)
        .map(|(_, text)| *text)
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    OTHERS
        .iter()
        .chain(&OF_PAPER)
        .map(|(name, _)| *name)
        .chain([PAPER])
}

/// Each name with its description.
pub(crate) fn summaries() -> Result<Vec<[String; 2]>> {
    let summary = |name: &str| {
        let description = match text(name) {
            Some(text) => Study::from_toml(text)?.description,
            None => format!("All of {}.", OF_PAPER.map(|(name, _)| name).join(", ")),
        };
        Ok([name.to_owned(), description])
    };
    names().map(summary).collect()
}
