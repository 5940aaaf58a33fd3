//! Reads and checks the keys of a study.

mod solvers;
mod sources;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use schedlab::{Cost, Objective, Options};

use super::document::{Document, Item};
use super::plan::MAX_RUNS;
use super::solver::Solver;
use super::{Block, BlockSource, Study};
use schedlab_base::error::{Result, note};
use schedlab_base::names;
use schedlab_results::tables::manifest::DEFAULT_TIME_LIMIT;

/// The keys that an `[[instances]]` table may set anew.
const SHARED_KEYS: [&str; 11] = [
    "repetitions",
    "trials",
    "objective",
    "cost",
    "algorithms",
    "time_limit",
    "work_limit",
    "memory_limit",
    "keep_orders",
    "certify",
    "certify_limit",
];
const MOST_TRIALS: u64 = 10_000;
const MOST_RUNS_ON_INSTANCE: usize = 100_000;
const DEFAULT_CERTIFY_LIMIT: Duration = Duration::from_secs(10);

pub(super) fn study(text: &str, origin: &str, folder: &Path) -> Result<Study> {
    let document = Document { origin, text };
    let value = document.parse()?;
    let root = Item {
        document: &document,
        key: "the study",
        value: &value,
    };
    root.refuse_keys_but(
        &[
            &["name", "description", "seed", "instances", "solvers"],
            &SHARED_KEYS[..],
        ]
        .concat(),
    )?;
    let programs = solvers::programs(root, folder)?;
    let tables = root.required("instances")?.list()?;
    let blocks: Vec<Block> = tables
        .into_iter()
        .map(|table| block(Scope { root, table }, &programs))
        .collect::<Result<_>>()?;
    let is_run = |name: &str| {
        let mut solvers = blocks.iter().flat_map(|block| &block.solvers);
        solvers.any(|solver| solver.plain_name() == name)
    };
    let mut names: Vec<&str> = programs.iter().map(|one| one.plain_name()).collect();
    names.dedup();
    for unused in names.into_iter().filter(|name| !is_run(name)) {
        note!(
            "warning: {origin}: the solver `{unused}` is in no list of `algorithms`, so it is not run"
        );
    }
    let file_stem = || {
        Path::new(origin)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    };
    let text_of = |key| root.get(key).map(|item| item.text()).transpose();
    Ok(Study {
        name: text_of("name")?
            .filter(|name| !name.trim().is_empty())
            .unwrap_or_else(file_stem),
        description: text_of("description")?.unwrap_or_default(),
        text: text.to_owned(),
        origin: origin.to_owned(),
        seed: root
            .get("seed")
            .map_or(Ok(1), |seed| seed.whole(0..=u64::MAX))?,
        folder: folder.to_owned(),
        objective: Scope { root, table: root }.objective()?,
        blocks,
    })
}

/// An `[[instances]]` table, with the study's own keys as its defaults.
#[derive(Clone, Copy)]
struct Scope<'a> {
    root: Item<'a>,
    table: Item<'a>,
}

impl<'a> Scope<'a> {
    fn get(&self, key: &'a str) -> Option<Item<'a>> {
        self.table.get(key).or(self.root.get(key))
    }

    fn objective(&self) -> Result<Objective> {
        let objective = self
            .get("objective")
            .map_or(Ok(Objective::LmaxCmax), |item| item.named(names::objective))?;
        // A table that sets another objective does not inherit a cost that only the study's can take.
        let is_inherited =
            self.table.get("objective").is_none() || matches!(objective, Objective::SumcFmax(_));
        let Some(item) = (if is_inherited {
            self.get("cost")
        } else {
            self.table.get("cost")
        }) else {
            return Ok(objective);
        };
        let cost: Cost = item.named(names::cost)?;
        names::with_cost(objective, Some(cost)).map_err(|cause| item.fault(cause))
    }

    fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.work_limit = self
            .get("work_limit")
            .map(|item| item.whole(1..=u64::MAX))
            .transpose()?;
        // A work limit alone must cut off at the same point on every machine.
        let default_time = options.work_limit.is_none().then_some(DEFAULT_TIME_LIMIT);
        options.time_limit = self
            .get("time_limit")
            .map_or(Ok(default_time), |item| item.seconds())?;
        if let Some(item) = self.get("memory_limit") {
            options.memory_limit = (item.whole(1..=1 << 30)? as usize) << 20;
        }
        options.keep_orders = self
            .get("keep_orders")
            .map_or(Ok(false), |item| item.flag())?;
        Ok(options)
    }

    fn certify_limit(&self) -> Result<Option<Duration>> {
        let limit = match self.get("certify_limit") {
            Some(item) => item.seconds()?.unwrap_or(Duration::MAX),
            None => DEFAULT_CERTIFY_LIMIT,
        };
        let is_wanted = self.get("certify").map_or(Ok(false), |item| item.flag())?;
        Ok(is_wanted.then_some(limit))
    }

    fn solvers(&self, programs: &[Arc<Solver>]) -> Result<Vec<Arc<Solver>>> {
        let built_in = schedlab::algorithms::all()
            .iter()
            .map(|&algorithm| Arc::new(Solver::BuiltIn(algorithm)));
        let known: Vec<Arc<Solver>> = built_in.chain(programs.iter().cloned()).collect();
        // A solver's plain name stands for its whole grid.
        let find = |name: &str| {
            let has_name =
                |solver: &&Arc<Solver>| solver.name() == name || solver.plain_name() == name;
            let found: Vec<Arc<Solver>> = known.iter().filter(has_name).cloned().collect();
            if !found.is_empty() {
                return Ok(found);
            }
            let is_point = name.contains('[');
            let mut valid: Vec<&str> = known
                .iter()
                .map(|solver| {
                    if is_point {
                        solver.name()
                    } else {
                        solver.plain_name()
                    }
                })
                .collect();
            valid.dedup();
            Err(names::unknown("algorithm", name, valid))
        };
        let mut chosen: Vec<Arc<Solver>> = Vec::new();
        for item in self
            .get("algorithms")
            .map_or_else(|| self.root.required("algorithms"), Ok)?
            .list()?
        {
            for solver in item.named(find)? {
                if chosen.iter().any(|earlier| Arc::ptr_eq(earlier, &solver)) {
                    return Err(
                        item.fault(format!("the algorithm `{}` is listed twice", solver.name()))
                    );
                }
                chosen.push(solver);
            }
        }
        Ok(chosen)
    }
}

fn block(scope: Scope<'_>, programs: &[Arc<Solver>]) -> Result<Block> {
    let table = Item {
        key: "this [[instances]] table",
        ..scope.table
    };
    let source = sources::source(table)?;
    let repetitions = match source {
        BlockSource::Generated { .. } => scope.get("repetitions"),
        // A file gives the same instance every time, so only its own table can ask to repeat it.
        BlockSource::Files { .. } => table.get("repetitions"),
    };
    let trials = scope.get("trials");
    let block = Block {
        line: table.line(),
        source,
        repetitions: repetitions.map_or(Ok(1), |item| item.whole(1..=MAX_RUNS))?,
        trials: trials.map_or(Ok(1), |item| item.whole(1..=MOST_TRIALS))? as u32,
        objective: scope.objective()?,
        solvers: scope.solvers(programs)?,
        options: scope.options()?,
        certify_limit: scope.certify_limit()?,
        has_memory_limit: scope.get("memory_limit").is_some(),
    };
    let trials_of = |solver: &Arc<Solver>| block.trials_of(solver) as usize;
    if block.solvers.iter().map(trials_of).sum::<usize>() > MOST_RUNS_ON_INSTANCE {
        return Err(table.fault(format!(
            "the study is too large: it asks for over {MOST_RUNS_ON_INSTANCE} runs on one instance"
        )));
    }
    Ok(block)
}
