//! Single instances: their fronts, and the schedules behind the widest gaps.

use std::collections::HashSet;

use schedlab::{Options, Problem, Slot, Status, timetable};

use super::{Section, algorithm_series, cost_name, value_names};
use crate::figure::{Axis, Figure, Mark, Series, Tile};
use crate::palette::Style;
use crate::typeset::with_commas;
use schedlab_analysis::exhibits::MOST_JOBS_DRAWN;
use schedlab_analysis::grouped;
use schedlab_analysis::results::Results;
use schedlab_analysis::settings::Family;
use schedlab_base::units::Amount;
use schedlab_results::indicators::median_attainment;
use schedlab_results::tables::judge::judge;
use schedlab_results::tables::record::{Record, RunRow};

/// Runs of more steps are not repeated for a picture, so that the report stays quick.
const MOST_WORK_REPEATED: u64 = 10_000_000;
const MOST_SCHEDULES: usize = 4;
/// A front of more points is drawn with small dots.
const MOST_MARKERS: usize = 25;

pub(super) fn section(results: &Results) -> Section {
    let mut section = Section::titled("Fronts and schedules");
    let families = || results.families.iter().zip(&results.exhibits);
    let fronts = families().flat_map(|(family, exhibits)| {
        let worst = exhibits.worst.as_ref().map(|exhibit| &exhibit.record);
        let richest = exhibits.richest.as_ref().map(|exhibit| &exhibit.record);
        let richest = richest.filter(|richest| worst.is_none_or(|worst| worst.key != richest.key));
        [
            worst.and_then(|record| {
                front(
                    results,
                    family,
                    record,
                    "worst",
                    "the front with the widest gap",
                )
            }),
            richest.and_then(|record| front(results, family, record, "largest", "a large front")),
        ]
    });
    section.add_figures(
        "Each algorithm that did not prove the front is drawn by its points. For one with several trials, these are the corners of its median \
         attainment: the values that at least half of its trials reached.",
        fronts.flatten(),
    );
    section.add_figures(
        &format!(
            "For each family, the instance of at most {MOST_JOBS_DRAWN} jobs on which a built-in algorithm has its widest gap. \
             It was made again from \
             its seed, and a schedule is drawn if a short repeat of its run gave the stored value."
        ),
        families().filter_map(|(family, exhibits)| schedules(family, &exhibits.worst_small.as_ref()?.record)),
    );
    section.lead_with("front");
    section
}

fn front(
    results: &Results,
    family: &Family,
    record: &Record,
    stem: &str,
    title: &str,
) -> Option<Figure> {
    let instance = &record.instance;
    let in_units = |&(completion, cost): &(i64, i64)| {
        let completion = Amount {
            scaled: completion,
            decimals: instance.decimals,
        };
        let cost = Amount {
            scaled: cost,
            decimals: instance.cost_decimals,
        };
        (completion.to_f64(), cost.to_f64())
    };
    let judgement = judge(record);
    let label = if judgement.proof.is_some() {
        "proved front"
    } else {
        "union of all runs"
    };
    let reference = || judgement.reference.iter().map(in_units);
    let mut series = vec![Series::new(label, Style::BLACK, Mark::Steps, reference())];
    let place = |run: &&RunRow| {
        results
            .algorithms
            .iter()
            .position(|name| *name == run.algorithm)
    };
    for (algorithm, runs) in grouped(record.runs.iter().map(|(_, run)| run), place) {
        if runs.iter().all(|run| run.status() == Status::Optimal) {
            continue;
        }
        let fronts: Vec<&[(i64, i64)]> = runs.iter().map(|run| &run.points[..]).collect();
        let attained = median_attainment(&fronts);
        let mark = if attained.len() > MOST_MARKERS {
            Mark::Dots
        } else {
            Mark::Markers
        };
        series.push(algorithm_series(
            results,
            algorithm,
            mark,
            attained.iter().map(in_units),
        ));
    }
    if judgement.reference.len() <= MOST_MARKERS {
        series.push(Series::new("corner", Style::BLACK, Mark::Dots, reference()).outside_legend());
    }
    // The staircase goes on to the right, which also gives a front of one point a line.
    let points = series.iter().flat_map(|series| &series.points);
    let right = points.map(|point| point.x).reduce(f64::max)?;
    let left = series[0].points.first()?.x;
    let floor = series[0].points.last()?.y;
    let unit = Amount {
        scaled: 1,
        decimals: instance.decimals,
    }
    .to_f64();
    series[0]
        .points
        .push((right + (0.08 * (right - left)).ceil().max(unit), floor).into());
    let [completion, cost] = value_names(family.objective);
    let figure = Figure::of_series(
        &format!("front-{stem}-{}", family.name.stem),
        &format!("{}: {title}", family.name.shown),
        Axis::linear(completion),
        Axis::linear(cost),
        series,
    );
    Some(figure?.with_caption(format!("The instance is {}.", instance.id)))
}

/// The best run's schedule, and those of the algorithms that did worst.
fn schedules(family: &Family, record: &Record) -> Option<Figure> {
    let row = &record.instance;
    let instance = row.recipe()?.generate(row.n as usize, row.seed?).ok()?;
    let problem = Problem::new(&instance, family.objective).ok()?;
    let mut runs: Vec<&RunRow> = record.runs.iter().map(|(_, run)| run).collect();
    runs.retain(|run| run.best_cost().is_some());
    runs.sort_by_key(|run| (run.best_cost(), run.status() != Status::Optimal));
    let mut lanes = vec![
        runs.iter()
            .take(MOST_SCHEDULES)
            .find_map(|run| Lane::repeating(&problem, run))?,
    ];
    let mut tried = HashSet::from([lanes[0].algorithm]);
    for run in runs.iter().rev() {
        let is_new = lanes.iter().all(|lane| Some(lane.cost) != run.best_cost());
        if is_new && lanes.len() < MOST_SCHEDULES && tried.insert(&run.algorithm) {
            lanes.extend(Lane::repeating(&problem, run));
        }
    }
    lanes.sort_by_key(|lane| std::cmp::Reverse(lane.cost));
    let cost = cost_name(family.objective);
    let names = lanes.iter().map(|lane| {
        format!(
            "{}, {cost} {}",
            lane.algorithm,
            with_commas(&lane.cost.to_string())
        )
    });
    let tiles = lanes
        .iter()
        .enumerate()
        .flat_map(|(row, lane)| lane.tiles(&problem, row));
    let mut figure = Figure::of_tiles(
        &format!("schedules-{}", family.name.stem),
        &format!("{}: the schedules behind the widest gap", family.name.shown),
        Axis::linear("time"),
        Axis::named("", names),
        tiles.collect(),
    );
    figure.is_wide = true;
    let caption = format!(
        "The instance is {}. Jobs are numbered from 1, and the dark ones set the {cost}.",
        row.id
    );
    Some(figure.with_caption(caption))
}

/// A run's schedule of least cost.
struct Lane<'a> {
    algorithm: &'a str,
    cost: i64,
    slots: Vec<Slot>,
}

impl<'a> Lane<'a> {
    /// `None` unless a repeat of the run reaches the same cost.
    fn repeating(problem: &Problem<'_>, run: &'a RunRow) -> Option<Self> {
        let algorithm = schedlab::algorithms::by_name(&run.algorithm)?;
        let cost = run.best_cost()?;
        let work = run.work.filter(|_| run.status() == Status::Limit);
        let mut options = Options::default();
        options.work_limit = Some(work.unwrap_or(u64::MAX).min(MOST_WORK_REPEATED));
        options.seed = run.solver_seed.unwrap_or(0);
        options.keep_orders = true;
        let outcome = schedlab::solve(algorithm, problem, &options);
        let point = outcome
            .points
            .last()
            .filter(|point| point.values.cost == cost)?;
        Some(Self {
            algorithm: &run.algorithm,
            cost,
            slots: timetable(problem.instance(), &point.order.as_ref()?.to_vec()).ok()?,
        })
    }

    fn tiles(&self, problem: &Problem<'_>, row: usize) -> Vec<Tile> {
        let tile = |slot: &Slot| {
            let job = &problem.instance().jobs()[slot.job];
            let is_critical = problem.objective().cost().of(job, slot.end) == self.cost;
            Tile {
                row,
                from: slot.start as f64,
                to: slot.end as f64,
                darkness: if is_critical { 0.85 } else { 0.22 },
                text: (slot.job + 1).to_string(),
                value: (slot.job + 1) as f64,
            }
        };
        let mut tiles: Vec<Tile> = self.slots.iter().map(tile).collect();
        // The dark ones are drawn last, so that no neighbour hides a short one.
        tiles.sort_by(|a, b| a.darkness.total_cmp(&b.darkness));
        tiles
    }
}
