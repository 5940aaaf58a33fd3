//! The parts of the report. Each appears as far as the data allow.

mod anytime;
mod distance;
mod examples;
mod fronts;
mod gap_figures;
mod gaps;
mod guarantee;
mod inputs;
pub(crate) mod method;
mod overview;
mod parameters;
mod profiles;
mod ranking;
mod scaling;
mod unproved;
mod worst;

use std::collections::HashSet;

use schedlab::{Objective, RunningTime};

pub(crate) use crate::drawing::{LEAST_INSTANCES_DRAWN, algorithm_series, factor_axis};
pub(crate) use crate::section::{Block, Families, Section};
use crate::table::{Cell, Row};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;

/// Further findings stand in their section only.
const MOST_MAIN_FINDINGS: usize = 8;

pub(crate) fn all(results: &Results) -> Vec<Section> {
    let families = results.by_family();
    let of_the_papers = [
        scaling::section,
        fronts::section,
        distance::section,
        gaps::section,
    ];
    let of_heuristics = [
        ranking::section,
        anytime::section,
        parameters::section,
        unproved::section,
    ];
    let mut topics = [of_the_papers, of_heuristics];
    if compares_heuristics(results) {
        topics.reverse();
    }
    let last = [
        guarantee::section,
        profiles::section,
        worst::section,
        inputs::section,
        method::section,
    ];
    let mut sections = vec![overview::section(results, &families)];
    sections.extend(topics[0].map(|section| section(results, &families)));
    sections.push(examples::section(results));
    sections.extend(topics[1].map(|section| section(results, &families)));
    sections.extend(last.map(|section| section(results, &families)));
    make_names_unique(&mut sections);
    for section in &mut sections {
        section.opening_findings = section.findings.len().min(MOST_MAIN_FINDINGS);
    }
    sections
}

/// Whether the study has an anytime algorithm or a solver of the user's own.
fn compares_heuristics(results: &Results) -> bool {
    (0..results.algorithms.len()).any(|algorithm| is_searching(results, algorithm))
}

fn is_searching(results: &Results, algorithm: usize) -> bool {
    matches!(
        results.running_time(algorithm),
        None | Some(RunningTime::Anytime)
    )
}

/// Long names are cut, and so can meet.
fn make_names_unique(sections: &mut [Section]) {
    let mut taken = HashSet::new();
    for block in sections.iter_mut().flat_map(|section| &mut section.blocks) {
        let Block::Figures(figures) = block else {
            continue;
        };
        for figure in figures {
            let stem = figure.name.clone();
            for number in 2.. {
                if taken.insert(figure.name.clone()) {
                    break;
                }
                figure.name = format!("{stem}-{number}");
            }
        }
    }
}

pub(crate) fn cost_name(objective: Objective) -> &'static str {
    value_names(objective)[1]
}

fn value_names(objective: Objective) -> [&'static str; 2] {
    match objective {
        Objective::SumcFmax(_) => ["ΣC", "fmax"],
        _ => ["Cmax", "Lmax"],
    }
}

/// The first cells of a row on one setting, size and algorithm, of which `run` is one.
fn cell_labels(results: &Results, run: &Run) -> Row {
    vec![
        ("family", Cell::text(&results.setting_of(run).name.shown)),
        ("n", Cell::count(results.case_of(run).n)),
        ("algorithm", Cell::text(&results.algorithms[run.algorithm])),
    ]
}

/// The gap to the best value of any run: in per cent, or for `sumc-fmax` in the user's units.
struct GapToBest {
    is_relative: bool,
}

impl GapToBest {
    fn of(family: &Family) -> Self {
        Self {
            is_relative: !matches!(family.objective, Objective::SumcFmax(_)),
        }
    }

    fn label(&self) -> &'static str {
        if self.is_relative {
            "gap to the best Lmax (%)"
        } else {
            "gap to the best fmax"
        }
    }

    fn convert(&self, results: &Results, run: &Run, gap: f64) -> Option<f64> {
        if self.is_relative {
            Some(100.0 * results.case_of(run).relative(gap)?)
        } else {
            Some(gap)
        }
    }
}
