//! The parts of the report, and their order. Each appears as far as the data allow.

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
mod schedules;
mod unproved;
mod warnings;
mod worst;

use std::collections::HashSet;

use schedlab_analysis::results::Results;

use crate::breakdowns::Breakdowns;
use crate::paper_table::PaperTable;
use crate::section::{Block, Section};

/// The report opens with this many findings at most. The others stand in their sections.
const MOST_OPENING_FINDINGS: usize = 8;

/// All sections, with the tables that the study asks for. One that cannot be made costs only a warning.
pub(crate) fn of_page(results: &Results) -> Vec<Section> {
    let mut own = Section {
        is_open: true,
        ..Section::titled("The study's tables")
    };
    for table in PaperTable::of_study(&results.folder, &results.manifest) {
        match table {
            Ok(table) => own.blocks.push(Block::PaperTable(table.html())),
            Err(cause) => own
                .warnings
                .push(format!("A table of the study could not be made: {cause}.")),
        }
    }
    let mut sections = all(results);
    sections.insert(1, own);
    sections
}

pub(crate) fn all(results: &Results) -> Vec<Section> {
    let families = &results.by_family();
    let breakdowns = &Breakdowns::of(results);
    let compares_heuristics = results.has_searching_algorithm();
    // Each section stands with the weight of its findings.
    let weight = if compares_heuristics { 2.0 } else { 3.0 };
    let of_the_papers = [
        (weight, scaling::section(results, families)),
        (weight, fronts::section(results)),
        (weight, distance::section(results, families)),
        (weight, gaps::section(results, families, breakdowns)),
    ];
    let of_heuristics = [
        (
            if compares_heuristics { 9.0 } else { 2.5 },
            ranking::section(results, families),
        ),
        (1.0, anytime::section(results, families)),
        (1.0, parameters::section(results, families)),
        (1.5, unproved::section(results, families, breakdowns)),
    ];
    let (first, second) = match compares_heuristics {
        true => (of_heuristics, of_the_papers),
        false => (of_the_papers, of_heuristics),
    };
    let mut weighted = vec![(7.0, overview::section(results, breakdowns))];
    weighted.extend(first);
    weighted.push((1.0, examples::section(results)));
    weighted.extend(second);
    weighted.extend([
        (1.4, guarantee::section(results, families)),
        (1.0, profiles::section(results)),
        (1.0, worst::section(results)),
        (5.0, inputs::section(results)),
        (1.0, method::section(results)),
    ]);
    choose_opening_findings(&mut weighted);
    let mut sections: Vec<Section> = weighted.into_iter().map(|(_, section)| section).collect();
    make_names_unique(&mut sections);
    sections
}

/// A section's k-th finding counts its weight over k, so that no topic crowds out the others.
fn choose_opening_findings(sections: &mut [(f64, Section)]) {
    let claim = |(weight, section): &(f64, Section)| weight / (section.opening_findings + 1) as f64;
    for _ in 0..MOST_OPENING_FINDINGS {
        let open = sections
            .iter_mut()
            .filter(|(_, section)| section.opening_findings < section.findings.len());
        if let Some((_, section)) = open.rev().max_by(|a, b| claim(a).total_cmp(&claim(b))) {
            section.opening_findings += 1;
        }
    }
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
