mod solver;
pub(super) mod subject;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use schedlab_base::error::{Error, Result};
use schedlab_base::files::{file_beside, write_atomically};
use schedlab_formats::output::instance_csv;
use schedlab_report::gantt;
use schedlab_search::{Contest, SearchOptions, usual_objective};

use self::subject::{Subject, write_comment};
use super::arguments;

/// Search for the small instance on which a solver does worst, and print its jobs
///
/// It maximises the ratio of the solver's value to the proved optimum: for Lmax in the delivery-time form, and for
/// a front by the multiplicative epsilon indicator. The objective is lmax unless it is set here or by the study.
/// Ctrl-C ends the search with its best instance.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab worst --algorithm potts --time-limit 5 > worst.csv")]
pub(super) struct Worst {
    #[command(flatten)]
    subject: Subject,
    /// Compare with this solver, and not with the optimum
    #[arg(long, value_name = "NAME")]
    against: Option<String>,
    /// Search for this long [default: 60, or none with --tries]
    #[arg(long, value_name = "SECONDS", value_parser = arguments::seconds)]
    time_limit: Option<Duration>,
    /// Try this many instances; a seed then always gives the same result
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..))]
    tries: Option<u64>,
    /// The steps for each run of a built-in algorithm [default: 2000 for a metaheuristic]
    #[arg(long, value_name = "STEPS")]
    work_limit: Option<u64>,
    /// Draw the two schedules as SVG, one above the other
    #[arg(long, value_name = "FILE")]
    gantt: Option<PathBuf>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
}

impl Worst {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let prepared = self.subject.prepare()?;
        let solver = prepared.solver(&self.subject.algorithm)?;
        let against = self
            .against
            .as_ref()
            .map(|name| prepared.solver(name))
            .transpose()?;
        let contest = Contest {
            solver: &*solver,
            against: against.as_deref(),
            objective: prepared.objective_or(usual_objective(&*solver))?,
            work_limit: self.work_limit,
        };
        let options = SearchOptions {
            tries: self.tries,
            time_limit: self.time_limit,
            ..prepared.options()?
        };
        // A chart that cannot be written should not cost a whole search.
        if let Some(path) = &self.gantt {
            file_beside(path)?;
        }
        let worst = schedlab_search::worst(&options, &contest)?;
        if self.json {
            serde_json::to_writer(&mut *out, &worst).map_err(io::Error::from)?;
            writeln!(out)?;
        } else {
            write_comment(&worst.sentences().join("\n"), out)?;
            let seed = worst
                .fresh_seeds
                .as_ref()
                .map(|seeds| seeds.seed_of_highest);
            write_comment(
                &self
                    .subject
                    .command_to_solve(worst.objective, seed, worst.work_limit),
                out,
            )?;
            instance_csv::write(&worst.instance, out)?;
        }
        if let Some(path) = &self.gantt {
            write_atomically(path, chart(&worst).as_bytes())?;
        }
        match worst.contradiction {
            Some(contradiction) => Err(Error::failure(format!("a contradiction: {contradiction}"))),
            None => Ok(()),
        }
    }
}

/// Each schedule of the solver, and below them each of the reference.
fn chart(worst: &schedlab_search::Worst) -> String {
    let mut orders: Vec<(&str, Vec<usize>)> = Vec::new();
    for (name, outcome) in [
        (worst.algorithm.as_str(), &worst.outcome),
        (worst.reference_name(), &worst.reference),
    ] {
        let kept = outcome
            .points
            .iter()
            .filter_map(|point| point.order.as_ref());
        orders.extend(kept.map(|order| (name, order.to_vec())));
    }
    let orders: Vec<(&str, &[usize])> = orders
        .iter()
        .map(|(name, order)| (*name, &order[..]))
        .collect();
    let title = format!("A ratio of {:.4} for {}", worst.ratio, worst.objective);
    gantt::comparison(&title, &worst.instance, worst.objective, &orders)
}
