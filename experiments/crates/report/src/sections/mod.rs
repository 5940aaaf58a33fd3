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

use super::figure::{Axis, Figure, Mark, Point, Series};
use super::palette::Style;
use super::table::{Cell, Row, Table};
use schedlab_analysis::results::{Results, Run};
use schedlab_analysis::settings::Family;

/// Keeps the page small however large the study is.
const MOST_FIGURES_IN_A_BLOCK: usize = 48;
/// Further findings stand in their section only.
const MOST_MAIN_FINDINGS: usize = 8;
/// Fewer instances than this show no distribution.
const LEAST_INSTANCES_DRAWN: usize = 5;

/// Each family with its runs.
type Families<'a> = [(&'a Family, Vec<&'a Run>)];

#[derive(Default)]
pub(crate) struct Section {
    pub title: &'static str,
    /// What a reader must know before trusting any figure.
    pub warnings: Vec<String>,
    /// One plain sentence each.
    findings: Vec<String>,
    pub blocks: Vec<Block>,
    /// The name of the figure that may open the report.
    leading: Option<String>,
    /// A narrow table for the terminal.
    pub brief_table: Option<Table>,
    /// The names of the tables that this study has no rows for.
    pub absent_tables: Vec<&'static str>,
}

pub(crate) enum Block {
    Text(String),
    Listing(String),
    Table(Table),
    Figures(Vec<Figure>),
}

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

impl Section {
    fn titled(title: &'static str) -> Self {
        Self {
            title,
            ..Self::default()
        }
    }

    pub(crate) fn main_findings(&self) -> &[String] {
        &self.findings[..self.findings.len().min(MOST_MAIN_FINDINGS)]
    }

    pub(crate) fn further_findings(&self) -> &[String] {
        &self.findings[self.main_findings().len()..]
    }

    pub(crate) fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.blocks.iter().flat_map(|block| match block {
            Block::Figures(figures) => &figures[..],
            _ => &[],
        })
    }

    pub(crate) fn leading_figure(&self) -> Option<&Figure> {
        self.figures()
            .find(|figure| Some(&figure.name) == self.leading.as_ref())
    }

    /// Offers for the report's opening the first figure whose name starts like this.
    fn lead_with(&mut self, start: &str) {
        let found = self.figures().find(|figure| figure.name.starts_with(start));
        self.leading = self
            .leading
            .clone()
            .or(found.map(|figure| figure.name.clone()));
    }

    /// The text stands above the figures, and only if there are any.
    fn add_figures(&mut self, text: &str, figures: impl IntoIterator<Item = Figure>) {
        let mut figures: Vec<Figure> = figures
            .into_iter()
            .take(MOST_FIGURES_IN_A_BLOCK + 1)
            .collect();
        if figures.is_empty() {
            return;
        }
        let mut text = text.to_owned();
        if figures.len() > MOST_FIGURES_IN_A_BLOCK {
            figures.pop();
            text += &format!(" Only the first {MOST_FIGURES_IN_A_BLOCK} figures are drawn.");
        }
        self.blocks.push(Block::Text(text));
        self.blocks.push(Block::Figures(figures));
    }

    fn add_table(
        &mut self,
        name: &'static str,
        caption: &str,
        rows: impl IntoIterator<Item = Row>,
    ) {
        let table = Table::new(name, caption, rows);
        if table.row_count() == 0 {
            self.absent_tables.push(name);
        } else {
            self.blocks.push(Block::Table(table));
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

fn algorithm_series(
    results: &Results,
    algorithm: usize,
    mark: Mark,
    points: impl IntoIterator<Item = impl Into<Point>>,
) -> Series {
    let style = Style::of_algorithm(&results.algorithms, algorithm);
    Series::new(&results.algorithms[algorithm], style, mark, points)
}

/// For `n` or a parameter, with a tick at each value that the series have.
fn factor_axis(factor: &str, series: &[Series]) -> Axis {
    let label = if factor == "n" {
        "number of jobs n"
    } else {
        factor
    };
    let points = series.iter().flat_map(|series| &series.points);
    Axis::measured(label, points.map(|point| point.x))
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
