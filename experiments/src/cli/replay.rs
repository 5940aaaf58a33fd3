use std::io::Write;
use std::path::PathBuf;

use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::terminal;
use schedlab_base::key::Key;
use schedlab_base::names;
use schedlab_base::units::duration;
use schedlab_formats::output::text::table;
use schedlab_results::store::current_tables;
use schedlab_results::tables::read::TableReader;
use schedlab_results::tables::record::{Record, RunRow};
use schedlab_runner::runner::attempt::attempt;
use schedlab_runner::runner::case::Case;
use schedlab_runner::runner::program::Programs;
use schedlab_runner::study::Study;
use schedlab_runner::study::plan::Plan;
use schedlab_runner::study::solver::{Solver, normal_name};
use schedlab_runner::study::stored::{base_of, not_found_from};

use crate::source::added_by_program;

/// Repeat one stored run with its seed, parameters and limits, and show it beside the stored one
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  schedlab replay results/mine carlier:n=50:rep=3 'mine[heat=10]' --trial 2"
)]
pub(super) struct Replay {
    /// A folder that run or merge wrote; nothing in it is changed
    dir: PathBuf,
    /// As in the tables' column instance_id
    instance_id: String,
    /// As in the tables' column algorithm
    algorithm: String,
    /// Counted from 0
    #[arg(long, value_name = "K", default_value_t = 0)]
    trial: u32,
    /// The folder that the study's files and solvers are relative to [default: where the study was]
    #[arg(long, value_name = "DIR")]
    base: Option<PathBuf>,
}

impl Replay {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let mut tables = current_tables(&self.dir, false)?;
        let record = self.stored_instance(&mut tables)?;
        let (stored_key, stored) = self.stored_run(&record)?;
        let base = base_of(&self.dir, self.base.as_deref());
        let with_advice = |cause| not_found_from(&base, cause);
        let study = Study::stored(&self.dir, &tables.manifest, &base).map_err(with_advice)?;
        let mut plan = Plan::outline(&study, None).map_err(with_advice)?;
        let unit = plan.unit_of(&self.instance_id);
        plan.recall_own_instances(unit.map(|unit| (unit, record.key)).as_slice())
            .map_err(with_advice)?;
        let Some(unit) = unit.filter(|&unit| plan.instance_key(unit) == record.key) else {
            let id = terminal(&self.instance_id);
            let cause = format!("the file or generator of `{id}` has changed since the study ran");
            return Err(with_advice(Error::Input(cause)));
        };
        let run = plan.unclaimed_runs(unit).claim(&self.algorithm, self.trial);
        let run = run.ok_or_else(|| added_by_program(&self.algorithm))?;
        if let Solver::Absent { cause, .. } = &*run.solver {
            return Err(with_advice(Error::input(cause)));
        }
        if run.key(record.key) != *stored_key {
            let name = terminal(&self.algorithm);
            note!("warning: `{name}` has changed since the stored run, so the results may differ");
        }
        let case = Case::make(&plan, unit)?;
        let mut options = run.options.clone();
        options.keep_orders = true;
        // Ctrl-C simply ends this process, and the watchdog then ends a program.
        let again = attempt(run, options, &case, &Programs::new(&self.dir)).row;
        self.write(&case, stored, &again, out)
    }

    fn is_asked_for(&self, algorithm: &str) -> bool {
        normal_name(algorithm) == normal_name(&self.algorithm)
    }

    fn stored_instance(&self, tables: &mut TableReader) -> Result<Record> {
        let mut first_id = None;
        while let Some(record) = tables.next_record()? {
            if record.instance.id == self.instance_id {
                return Ok(record);
            }
            first_id.get_or_insert(record.instance.id);
        }
        let example = first_id.map(|id| format!("; its ids are such as `{}`", terminal(&id)));
        Err(Error::input(format!(
            "{} has no instance `{}`{}",
            self.dir.display(),
            terminal(&self.instance_id),
            example.unwrap_or_default()
        )))
    }

    fn stored_run<'a>(&self, record: &'a Record) -> Result<&'a (Key, RunRow)> {
        let runs = || record.runs.iter();
        let trials = || runs().filter(|(_, run)| self.is_asked_for(&run.algorithm));
        if let Some(found) = trials().find(|(_, run)| run.trial == self.trial) {
            return Ok(found);
        }
        let mut algorithms: Vec<&str> = runs().map(|(_, run)| run.algorithm.as_str()).collect();
        algorithms.dedup();
        let cause = match trials().map(|(_, run)| run.trial).max() {
            Some(last) => format!(
                "trial {} of `{}` is not stored for this instance; the last one is trial {last}",
                self.trial, self.algorithm
            ),
            None => names::unknown("algorithm", &self.algorithm, algorithms),
        };
        Err(Error::Input(terminal(&cause)))
    }

    fn write(
        &self,
        case: &Case,
        stored: &RunRow,
        again: &RunRow,
        out: &mut dyn Write,
    ) -> Result<()> {
        let seed = again.solver_seed.map(|seed| format!(", seed {seed}"));
        writeln!(
            out,
            "{} on {}, trial {}{}\n",
            terminal(&self.algorithm),
            terminal(&self.instance_id),
            self.trial,
            seed.unwrap_or_default()
        )?;
        let units = case.units();
        let [completion_name, cost_name] = case.objective.value_names();
        let line = |name: &str, cell: &dyn Fn(&RunRow) -> Option<String>| {
            let cells = [stored, again].map(|run| cell(run).unwrap_or_else(|| "-".to_owned()));
            [&[name.to_owned()][..], &cells].concat()
        };
        let lines = [
            ["", "stored", "now"].map(String::from).to_vec(),
            line("status", &|run| Some(terminal(&run.status))),
            line(&format!("least {cost_name}"), &|run| {
                Some(units.cost(case.objective, run.best_cost()?).to_string())
            }),
            line("points", &|run| Some(run.points.len().to_string())),
            line("work", &|run| Some(run.work?.to_string())),
            line("evaluations", &|run| Some(run.evaluations?.to_string())),
            line("time", &|run| Some(duration(run.wall_s))),
        ];
        writeln!(out, "{}\n", table(lines.into_iter(), |place| place > 0))?;
        for (values, order) in again.values().zip(&again.orders) {
            let [completion, cost] = units.values(case.objective, values);
            let order = terminal(order);
            writeln!(
                out,
                "{completion_name} {completion}, {cost_name} {cost}: {order}"
            )?;
        }
        if let Some(reason) = &again.reason {
            writeln!(out, "Reason: {reason}")?;
        }
        if let Some(log) = &again.log {
            writeln!(out, "Log:\n{log}")?;
        }
        let is_same = stored.status == again.status && stored.points == again.points;
        let verdict = if is_same {
            "The result is the same as the stored one."
        } else {
            "The result differs from the stored one. A run that a time limit ends need not repeat itself."
        };
        Ok(writeln!(out, "{verdict}")?)
    }
}
