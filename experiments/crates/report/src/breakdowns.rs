//! The two groupings of the runs that most tables and findings read. Sharing them keeps the numbers alike.

use schedlab_analysis::grouping::{Group, Grouping};
use schedlab_analysis::results::{Results, Run};

use crate::table::{Cell, Row};

pub(crate) struct Breakdowns<'a> {
    /// A group for each family and algorithm.
    pub by_family: Grouping<'a>,
    /// A group for each setting, size and algorithm.
    pub by_cell: Grouping<'a>,
}

impl<'a> Breakdowns<'a> {
    pub(crate) fn of(results: &'a Results) -> Self {
        let runs: Vec<&Run> = results.runs.iter().collect();
        Self {
            by_family: Grouping::by(results, &runs, &["family_place", "algorithm_place"]),
            by_cell: Grouping::by(
                results,
                &runs,
                &["family_place", "setting", "n", "algorithm_place"],
            ),
        }
    }
}

/// The places of the family and the algorithm of a group.
pub(crate) fn family_and_algorithm(results: &Results, group: Group<'_>) -> (usize, usize) {
    (
        results.setting_of(group.first()).family,
        group.first().algorithm(),
    )
}

/// The first cells of a row on one setting, size and algorithm, of which `run` is one.
pub(crate) fn cell_labels(results: &Results, run: &Run) -> Row {
    vec![
        ("family", Cell::text(&results.setting_of(run).name.shown)),
        ("n", Cell::count(results.case_of(run).n())),
        ("algorithm", Cell::text(results.algorithm_of(run))),
    ]
}

/// Those of the given columns that say nothing for the study's objectives. People are not shown them.
pub(crate) fn idle_columns(results: &Results, of_fronts: &[&'static str]) -> Vec<&'static str> {
    let has_fronts = results
        .families
        .iter()
        .any(|family| family.objective.is_front());
    if has_fronts {
        Vec::new()
    } else {
        of_fronts.to_vec()
    }
}
