//! The solvers that a study declares, and those that its lists of `algorithms` choose.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use schedlab::Algorithm;
use schedlab_base::error::Result;

use super::solvers;
use crate::study::Provenance;
use crate::study::catalogue::Catalogue;
use crate::study::document::Item;
use crate::study::generator::plain_text;
use crate::study::program::Parameters;
use crate::study::solver::{GridPoint, Solver};

pub(super) fn catalogue(
    root: Item<'_>,
    folder: &Path,
    provenance: Provenance,
) -> Result<Catalogue> {
    let mut catalogue = Catalogue::default();
    let mut file_keys = HashMap::new();
    for table in root.tables("solvers", "this [[solvers]] table")? {
        let mut programs = || {
            let programs = solvers::programs_of(table, folder, &mut file_keys)?;
            Ok(programs.into_iter().map(Solver::Program).collect())
        };
        let grid = match (tuned_algorithm(table), provenance) {
            (Some(algorithm), _) => tuned(table, algorithm),
            (None, Provenance::User) => programs(),
            (None, Provenance::Folder) => {
                programs().or_else(|cause| absent(table, &cause.to_string()))
            }
            (None, Provenance::Archive) => absent(table, "nothing from an archive is run"),
        };
        catalogue.add(grid?).map_err(|cause| table.fault(cause))?;
    }
    Ok(catalogue)
}

/// The built-in algorithm to which a table without a command gives parameters.
fn tuned_algorithm(table: Item<'_>) -> Option<&'static dyn Algorithm> {
    let name = table.get("name")?.name().ok()?;
    schedlab::algorithms::by_name(&name).filter(|_| table.get("command").is_none())
}

fn tuned(table: Item<'_>, algorithm: &'static dyn Algorithm) -> Result<Vec<Solver>> {
    table.refuse_keys_but(&["name", "parameters"])?;
    let lists = table.required("parameters")?;
    let point = |parameters: &Parameters| {
        let values = parameters.to_json();
        let texts: Vec<String> = values.values().map(plain_text).collect();
        let given = values.keys().zip(&texts);
        let given: Vec<(&str, &str)> = given
            .map(|(name, text)| (name.as_str(), text.as_str()))
            .collect();
        Solver::tuned(algorithm, &given).map_err(|cause| lists.fault(cause))
    };
    solvers::grid(table)?.iter().map(point).collect()
}

fn absent(table: Item<'_>, cause: &str) -> Result<Vec<Solver>> {
    let declaration = solvers::declaration(table)?;
    let solver = |parameters: &Parameters| Solver::Absent {
        point: GridPoint {
            name: declaration.name.clone() + &parameters.suffix(),
            plain_name: declaration.name.clone(),
        },
        is_randomised: declaration.is_randomised,
        cause: cause.to_owned(),
    };
    Ok(solvers::grid(table)?.iter().map(solver).collect())
}

/// The solvers of one list of `algorithms`.
pub(super) fn chosen(list: Item<'_>, catalogue: &Catalogue) -> Result<Vec<Arc<Solver>>> {
    let mut chosen = Vec::new();
    let mut names = HashSet::new();
    for item in list.list()? {
        for solver in item.named(|name| catalogue.find(name))? {
            if !names.insert(solver.name().to_owned()) {
                return Err(
                    item.fault(format!("the algorithm `{}` is listed twice", solver.name()))
                );
            }
            chosen.push(solver);
        }
    }
    Ok(chosen)
}
