use std::io::Write;
use std::time::{Duration, Instant};

use schedlab::{Algorithm, Cost, Instance, Objective};
use schedlab_generators::Family;

use super::arguments::{self, Goal, Settings};
use schedlab_base::error::{Error, Result};
use schedlab_base::units::counted;
use schedlab_formats::output::instance_csv;
use schedlab_search::comparison::compare;
use schedlab_search::sampler::Sampler;
use schedlab_search::search::{Trial, search};

/// Search a family for an instance on which an algorithm is wrong, and print a minimal one
#[derive(clap::Args)]
#[command(after_help = "Parameters that --set leaves open are varied.\n\n\
                        Example:\n  schedlab falsify --algorithm lazarev-printed --family common-slack > wrong.csv")]
pub(super) struct Falsify {
    /// The algorithm to compare with the exact answer
    #[arg(long, value_parser = arguments::algorithm())]
    algorithm: &'static dyn Algorithm,
    /// The family to search; the instance stays in its area
    #[arg(long, value_parser = arguments::family())]
    family: &'static Family,
    #[command(flatten)]
    goal: Goal,
    #[command(flatten)]
    settings: Settings,
    /// The instances to try
    #[arg(long, default_value_t = 100_000, value_parser = clap::value_parser!(u64).range(1..))]
    tries: u64,
    /// The most jobs in an instance
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u8).range(2..=14))]
    max_n: u8,
    /// Another seed searches other instances
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Give up the search after this long
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = arguments::seconds)]
    time_limit: Duration,
}

impl Falsify {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let algorithm = self.algorithm;
        let family = self.family;
        let usual = if algorithm.supports(Objective::LmaxCmax) {
            Objective::LmaxCmax
        } else {
            Objective::SumcFmax(Cost::Lateness)
        };
        let objective = self.goal.objective_or(usual)?;
        if !algorithm.supports(objective) {
            return Err(Error::input(format!(
                "{} does not handle {objective}; choose another --objective",
                algorithm.name()
            )));
        }
        self.settings.recipe(family)?;
        let sampler = Sampler {
            families: vec![family],
            fixed: self.settings.settings,
            sizes: 2..=self.max_n.into(),
            seed: self.seed,
        };
        let test = |instance: &Instance| match family.area() {
            Some(area) if !area.contains(instance) => Trial::Outside,
            _ => compare(algorithm, instance, objective),
        };
        let finding = search(
            &sampler,
            self.tries,
            Instant::now().checked_add(self.time_limit),
            &test,
        );
        let tried = format!(
            "tried {} of {}",
            counted(finding.tried, "instance"),
            family.name()
        );
        let Some((instance, found)) = finding.counterexample else {
            let remark = if finding.tried == 0 {
                ", since the algorithm applies to none"
            } else {
                ""
            };
            return Ok(writeln!(
                out,
                "# No counterexample to {} for {objective}: {tried}{remark}.",
                algorithm.name()
            )?);
        };
        writeln!(
            out,
            "# A counterexample to {} for {objective}, shrunk: {tried}.",
            algorithm.name()
        )?;
        found
            .split("; ")
            .try_for_each(|half| writeln!(out, "# {half}"))?;
        let cost = Some(objective.cost())
            .filter(|&cost| cost != Cost::Lateness)
            .map(|cost| format!(" --cost {}", cost.name()));
        writeln!(
            out,
            "# schedlab solve FILE --objective {objective}{} --algorithm {}",
            cost.unwrap_or_default(),
            algorithm.name()
        )?;
        Ok(instance_csv::write(&instance, out)?)
    }
}
