use std::io::Write;

use schedlab::areas::Area;
use schedlab::{Algorithm, Cost, Objective, Parameter};

use crate::built_in;
use schedlab_base::error::Result;
use schedlab_formats::output::text::table;

/// List the objectives, algorithms, families, areas and built-in studies
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab list")]
pub(super) struct List;

impl List {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let objectives = Objective::ALL
            .iter()
            .map(|objective| vec![objective.name().to_owned(), description(*objective)]);
        writeln!(out, "Objectives\n{}", table(objectives, |_| false))?;
        writeln!(out, "\nAlgorithms, with their parameters and defaults")?;
        for algorithm in schedlab::algorithms::all() {
            let objectives = supported_objectives(*algorithm);
            let randomised = if algorithm.is_randomised() {
                "; randomised, takes --seed"
            } else {
                ""
            };
            writeln!(
                out,
                "  {} ({objectives}{randomised})\n      {}",
                algorithm.name(),
                algorithm.guarantee()
            )?;
            write_parameters(algorithm.parameters(), out)?;
        }
        writeln!(out, "\nFamilies, with their parameters and defaults")?;
        for family in schedlab_generators::all() {
            writeln!(out, "  {}\n      {}", family.name(), family.summary())?;
            write_parameters(family.parameters(), out)?;
        }
        let areas = Area::ALL
            .iter()
            .map(|area| vec![area.name().to_owned(), area.condition().to_owned()]);
        writeln!(out, "\nAreas\n{}", table(areas, |_| false))?;
        let costs: Vec<&str> = Cost::ALL.iter().map(|cost| cost.name()).collect();
        writeln!(out, "\nCosts of sumc-fmax\n  {}", costs.join(", "))?;
        let studies = built_in::summaries()?.into_iter().map(Vec::from);
        Ok(writeln!(
            out,
            "\nBuilt-in studies\n{}",
            table(studies, |_| false)
        )?)
    }
}

fn description(objective: Objective) -> String {
    let titles: Vec<&str> = objective
        .criteria()
        .map(|criterion| criterion.title)
        .collect();
    let kind = if objective.is_front() {
        "the Pareto front of"
    } else {
        "the least"
    };
    format!("{kind} {}", titles.join(" and "))
}

/// Their names, with the sums as one entry if it handles them all.
fn supported_objectives(algorithm: &dyn Algorithm) -> String {
    let is_sum = |objective: &Objective| objective.summand().is_some();
    let all = Objective::ALL.iter().copied();
    let has_every_sum = all
        .clone()
        .filter(is_sum)
        .all(|sum| algorithm.supports(sum));
    let mut names: Vec<&str> = all
        .filter(|objective| algorithm.supports(*objective))
        .map(|objective| {
            if has_every_sum && is_sum(&objective) {
                "every sum"
            } else {
                objective.name()
            }
        })
        .collect();
    names.dedup();
    names.join(", ")
}

fn write_parameters(parameters: &[Parameter], out: &mut dyn Write) -> Result<()> {
    for parameter in parameters {
        let setting = format!("{} = {}", parameter.name, parameter.default);
        writeln!(
            out,
            "      {setting:<17} {} ({})",
            parameter.summary, parameter.domain
        )?;
    }
    Ok(())
}
