//! What `worst` and `falsify` both ask: which solver, for which objective, and on which instances.

use std::io::Write;
use std::path::PathBuf;

use schedlab::areas::Area;
use schedlab::{Algorithm, Cost, Instance, Objective};
use schedlab_base::error::{Error, Result};
use schedlab_base::os::signals;
use schedlab_base::{escape, names};
use schedlab_runner::study::family::FamilySetting;
use schedlab_runner::study::{GeneratorProcesses, Study};
use schedlab_search::{Range, SearchOptions, Source};

use super::solver;
use crate::cli::arguments::{Goal, Settings};
use crate::source;

#[derive(clap::Args)]
pub(crate) struct Subject {
    /// A built-in algorithm, as `schedlab list` names them, or a solver of the study
    #[arg(long, value_name = "NAME")]
    pub algorithm: String,
    /// The study file that defines your own solvers and generators
    #[arg(long, value_name = "FILE")]
    study: Option<PathBuf>,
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
    pub(crate) fn prepare(&self) -> Result<Prepared<'_>> {
        let study = self.study.as_deref().map(source::load).transpose()?;
        let generator = match (&self.family, &study) {
            (Some(name), Some(study)) if schedlab_generators::by_name(name).is_none() => Some(
                own_generator(study.own_family(name, &self.settings.settings)?),
            ),
            _ => None,
        };
        Ok(Prepared {
            subject: self,
            study,
            generator,
        })
    }

    /// The command that shows the solver's answer again, or for an outside solver the exact one.
    pub(crate) fn command_to_solve(
        &self,
        objective: Objective,
        seed: Option<u64>,
        work_limit: Option<u64>,
    ) -> String {
        let mut command = format!("schedlab solve FILE --objective {objective}");
        if let Some(cost) = objective
            .chosen_cost()
            .filter(|&cost| cost != Cost::Lateness)
        {
            command += &format!(" --cost {}", cost.name());
        }
        if names::algorithm(&self.algorithm).is_ok() {
            command += &format!(" --algorithm {}", self.algorithm);
            command.extend(seed.map(|seed| format!(" --seed {seed}")));
            command.extend(work_limit.map(|limit| format!(" --work-limit {limit}")));
        }
        command
    }
}

/// A subject with its study read.
pub(crate) struct Prepared<'a> {
    subject: &'a Subject,
    study: Option<Study>,
    /// Set if the family is one of the study's.
    generator: Option<Generate>,
}

type Generate = Box<dyn Fn(usize, u64) -> Result<Instance> + Sync>;

fn own_generator(setting: FamilySetting) -> Generate {
    let processes = GeneratorProcesses::default();
    Box::new(move |n, seed| {
        let loaded = setting.generate(n, seed, &processes).map_err(|cause| {
            Error::failure(format!(
                "{} gave no instance for n = {n} and seed {seed}: {cause}",
                setting.family()
            ))
        })?;
        Ok(loaded.instance)
    })
}

impl Prepared<'_> {
    pub(crate) fn solver(&self, name: &str) -> Result<Box<dyn Algorithm>> {
        solver::find(name, self.study.as_ref())
    }

    /// The flag comes first, and then what the study says.
    pub(crate) fn objective_or(&self, usual: Objective) -> Result<Objective> {
        let names_one = |study: &&Study| {
            let keys = study.text.parse::<toml::Table>();
            keys.is_ok_and(|keys| keys.contains_key("objective"))
        };
        let of_study = self
            .study
            .as_ref()
            .filter(names_one)
            .map(|study| study.objective);
        self.subject.goal.objective_or(of_study.unwrap_or(usual))
    }

    /// All but the limits. From now on Ctrl-C ends the search tidily.
    pub(crate) fn options(&self) -> Result<SearchOptions<'_>> {
        let subject = self.subject;
        let settings = subject.settings.settings.clone();
        let source = match (&subject.family, &self.generator) {
            (Some(name), Some(generate)) => Source::Own {
                name: name.clone(),
                generate,
            },
            (Some(name), None) => {
                Source::Family(names::family(name).map_err(Error::Input)?, settings)
            }
            (None, _) if settings.is_empty() => Source::Mix,
            (None, _) => {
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
pub(crate) fn write_comment(text: &str, out: &mut dyn Write) -> Result<()> {
    for line in text.lines() {
        writeln!(out, "# {}", escape::terminal(line))?;
    }
    Ok(())
}
