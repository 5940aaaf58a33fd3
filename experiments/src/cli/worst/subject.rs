//! What `worst` and `falsify` both ask: which solver, for which objective, and on which instances.

use std::io::Write;
use std::ops::Deref;

use schedlab::areas::Area;
use schedlab::{Algorithm, Cost, Objective};
use schedlab_base::error::{Error, Result};
use schedlab_base::os::signals;
use schedlab_base::{escape, names};
use schedlab_search::{Range, SearchOptions, Source};

use crate::cli::arguments::{Goal, Settings};

#[derive(clap::Args)]
pub(in crate::cli) struct Subject {
    /// A built-in algorithm, as `schedlab list` names them, or a solver of the study
    #[arg(long, value_name = "NAME")]
    pub algorithm: String,
    #[command(flatten)]
    goal: Goal,
    /// The family to search, whose assumptions are kept [default: a mix with ties and zeros]
    #[arg(long, value_name = "NAME")]
    family: Option<String>,
    #[command(flatten)]
    settings: Settings,
    /// Stay inside this area; `schedlab list` names them
    #[arg(long, value_name = "NAME", value_parser = area)]
    area: Option<Area>,
    /// Keep r, p, d, w or slack within a range, such as p=1..100, p=5.. or r=0; may be given several times
    #[arg(long = "range", value_name = "RANGE")]
    ranges: Vec<Range>,
    /// The most jobs in an instance
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u8).range(2..=14))]
    max_n: u8,
    /// Another seed searches other instances
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn area(name: &str) -> Result<Area, String> {
    let mut areas = Area::ALL.iter().copied();
    let area = areas.find(|area| area.name() == name);
    area.ok_or_else(|| names::unknown("area", name, Area::ALL.iter().map(|area| area.name())))
}

impl Subject {
    pub(in crate::cli) fn prepare(&self) -> Result<Prepared<'_>> {
        Ok(Prepared { subject: self })
    }

    /// The command that shows the solver's answer again, or for an outside solver the exact one.
    pub(in crate::cli) fn command_to_solve(&self, objective: Objective) -> String {
        let mut command = format!("schedlab solve FILE --objective {objective}");
        if let Some(cost) = objective
            .chosen_cost()
            .filter(|&cost| cost != Cost::Lateness)
        {
            command += &format!(" --cost {}", cost.name());
        }
        if names::algorithm(&self.algorithm).is_ok() {
            command += &format!(" --algorithm {}", self.algorithm);
        }
        command
    }
}

/// A subject with its study read.
pub(in crate::cli) struct Prepared<'a> {
    subject: &'a Subject,
}

impl Prepared<'_> {
    pub(in crate::cli) fn solver(&self, name: &str) -> Result<impl Deref<Target = dyn Algorithm>> {
        names::algorithm(name).map_err(Error::Input)
    }

    pub(in crate::cli) fn objective_or(&self, usual: Objective) -> Result<Objective> {
        self.subject.goal.objective_or(usual)
    }

    /// All but the limits. From now on Ctrl-C ends the search tidily.
    pub(in crate::cli) fn options(&self) -> Result<SearchOptions<'_>> {
        let subject = self.subject;
        let settings = subject.settings.settings.clone();
        let source = match &subject.family {
            Some(name) => Source::Family(names::family(name).map_err(Error::Input)?, settings),
            None if settings.is_empty() => Source::Mix,
            None => {
                return Err(Error::input(
                    "--set sets a parameter of a family, so it needs --family",
                ));
            }
        };
        let flags = signals::watch()
            .map_err(|cause| Error::failure(format!("cannot watch for signals: {cause}")))?;
        Ok(SearchOptions {
            source,
            max_n: subject.max_n.into(),
            area: subject.area,
            ranges: subject.ranges.clone(),
            seed: subject.seed,
            interrupted: flags.interrupted,
            is_parallel: true,
            shows_progress: true,
            ..SearchOptions::default()
        })
    }
}

/// A solver's words may hold line breaks, which must not end the comment.
pub(in crate::cli) fn write_comment(text: &str, out: &mut dyn Write) -> Result<()> {
    for line in text.lines() {
        writeln!(out, "# {}", escape::terminal(line))?;
    }
    Ok(())
}
