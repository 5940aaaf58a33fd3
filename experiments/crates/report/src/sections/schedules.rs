//! The schedules behind a family's widest gap.

use std::collections::HashSet;

use schedlab::{Measure, Options, Problem, Slot, Status, timetable};
use schedlab_analysis::settings::Family;
use schedlab_results::tables::record::{Record, RunRow};

use crate::figure::{Axis, Figure, Tile};
use crate::typeset::with_commas;
use crate::yardstick::cost_title;

/// Runs of more steps are not repeated for a picture, so that the report stays quick.
const MOST_WORK_REPEATED: u64 = 10_000_000;
const MOST_SCHEDULES: usize = 4;

/// The best run's schedule, and those of the algorithms that did worst.
pub(super) fn figure(family: &Family, record: &Record) -> Option<Figure> {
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
    let cost = cost_title(family.objective);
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
    let dark = match family.objective.summand() {
        None => format!(", and the dark ones set the {cost}"),
        Some(summand) if summand.uses_due_dates() => ", and the dark ones are tardy".to_owned(),
        Some(_) => String::new(),
    };
    let caption = format!(
        "The instance is {}. Jobs are numbered from 1{dark}.",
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
        options.evaluation_limit = run.evaluations.filter(|_| run.status() == Status::Limit);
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
            let is_critical = match problem.objective().cost_criterion().measure {
                Measure::Makespan => slot.end == self.cost,
                Measure::Max(cost) => cost.of(job, slot.end) == self.cost,
                Measure::Sum(summand) => summand.uses_due_dates() && slot.end > job.due,
            };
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
