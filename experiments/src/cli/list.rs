use std::io::Write;

use schedlab::areas::Area;
use schedlab::{Cost, Objective};

use crate::built_in;
use schedlab_base::error::Result;
use schedlab_formats::output::text::table;

/// List the algorithms, families, areas and built-in studies
#[derive(clap::Args)]
#[command(after_help = "Example:\n  schedlab list")]
pub(super) struct List;

impl List {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        writeln!(out, "Algorithms")?;
        for algorithm in schedlab::algorithms::all() {
            let supported = Objective::ALL
                .iter()
                .filter(|objective| algorithm.supports(**objective));
            let objectives: Vec<&str> = supported.map(|objective| objective.name()).collect();
            let randomised = if algorithm.is_randomised() {
                "; randomised, takes --seed"
            } else {
                ""
            };
            writeln!(
                out,
                "  {} ({}{randomised})\n      {}",
                algorithm.name(),
                objectives.join(", "),
                algorithm.guarantee()
            )?;
        }
        writeln!(out, "\nFamilies, with their parameters and defaults")?;
        for family in schedlab_generators::all() {
            writeln!(out, "  {}\n      {}", family.name(), family.summary())?;
            for parameter in family.parameters() {
                let setting = format!("{} = {}", parameter.name, parameter.default);
                writeln!(
                    out,
                    "      {setting:<17} {} ({})",
                    parameter.summary, parameter.domain
                )?;
            }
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
