use std::io::Write;
use std::time::Duration;

use schedlab::{Cost, Objective};
use schedlab_base::error::Result;
use schedlab_formats::output::instance_csv;
use schedlab_search::{
    SOLVER_SEED, SearchOptions, falsify_solver, usual_objective, usual_work_limit,
};

use super::arguments;
use super::worst::subject::{Subject, write_comment};

/// Search for an instance on which a solver is wrong, and print a minimal one
#[derive(clap::Args)]
#[command(after_help = "Parameters that --set leaves open are varied.\n\n\
                        Example:\n  schedlab falsify --algorithm lazarev-printed --family common-slack > wrong.csv")]
pub(super) struct Falsify {
    #[command(flatten)]
    subject: Subject,
    /// The instances to try
    #[arg(long, default_value_t = 100_000, value_parser = clap::value_parser!(u64).range(1..))]
    tries: u64,
    /// Give up the search after this long
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = arguments::seconds)]
    time_limit: Duration,
}

impl Falsify {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let prepared = self.subject.prepare()?;
        let solver = prepared.solver(&self.subject.algorithm)?;
        let fronts = [Objective::LmaxCmax, Objective::SumcFmax(Cost::Lateness)];
        let front = fronts.into_iter().find(|&front| solver.supports(front));
        let objective = prepared.objective_or(front.unwrap_or(usual_objective(&*solver)))?;
        let options = SearchOptions {
            tries: Some(self.tries),
            time_limit: Some(self.time_limit),
            ..prepared.options()?
        };
        let finding = falsify_solver(&options, &*solver, objective)?;
        let name = solver.name();
        let tried = finding.effort();
        let Some((instance, found)) = finding.counterexample else {
            let remark = if finding.tried == 0 {
                ", since the algorithm applies to none, or none lies in the area and the ranges"
            } else {
                ""
            };
            return write_comment(
                &format!("No counterexample to {name} for {objective}: {tried}{remark}."),
                out,
            );
        };
        write_comment(
            &format!("A counterexample to {name} for {objective}, shrunk: {tried}."),
            out,
        )?;
        for half in found.split("; ") {
            write_comment(half, out)?;
        }
        let seed = solver.is_randomised().then_some(SOLVER_SEED);
        write_comment(
            &self
                .subject
                .command_to_solve(objective, seed, usual_work_limit(&*solver)),
            out,
        )?;
        Ok(instance_csv::write(&instance, out)?)
    }
}
