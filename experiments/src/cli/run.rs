use std::collections::HashMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::terminal;
use schedlab_base::os::signals;
use schedlab_base::units::{counted, duration};
use schedlab_formats::output::text::table;
use schedlab_results::shard::Shard;
use schedlab_runner::runner::{RerunFlags, RunOptions, manifest};
use schedlab_runner::study::Study;
use schedlab_runner::study::plan::Plan;
use schedlab_runner::study::stored::stored_manifest;

use super::report::{conclude, study_folders};
use crate::pipeline::{self, run_paper};
use crate::{built_in, source};

/// Run a study, or what is left of it, and write its tables and report
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  schedlab run quick\n  schedlab run mine.toml --threads 4 --out results/mine\n  schedlab run results/mine"
)]
pub(super) struct Run {
    /// A TOML file, a built-in study (quick, paper and others that `schedlab list` names), or a results folder to continue
    study: PathBuf,
    /// The folder for the results [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many runs go at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Run only part I of N, counted from 0; merge joins the parts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Show the size of the study and run nothing
    #[arg(long)]
    dry_run: bool,
    /// For a results folder: what its study's files and programs are relative to [default: where the study was]
    #[arg(long, value_name = "DIR")]
    base: Option<PathBuf>,
    #[command(flatten)]
    flags: RerunFlags,
}

impl Run {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        if self.base.is_some() && !source::is_stored(&self.study) {
            return Err(Error::input(
                "--base goes with a results folder; a study file's paths are relative to the file",
            ));
        }
        if built_in::is_paper(&self.study) {
            return self.run_paper(
                self.shard_folder(Path::new("results").join(built_in::PAPER)),
                out,
            );
        }
        let parts = study_folders(&self.study);
        if parts != [self.study.as_path()] {
            return self.continue_in(&parts[0], |run| run.run_paper(run.study.clone(), out));
        }
        let study = source::load_or_stored(&self.study, self.base.as_deref())?;
        if source::is_stored(&self.study) {
            let folder = self.study.clone();
            return self.continue_in(&folder, |run| {
                run.run_study(&study, study.default_folder(), out)
            });
        }
        self.run_study(&study, self.shard_folder(study.default_folder()), out)
    }

    /// A folder that holds one shard goes on with that shard.
    fn continue_in(mut self, folder: &Path, run: impl FnOnce(&Self) -> Result<()>) -> Result<()> {
        self.shard = self.shard.or(stored_manifest(folder)?.shard.parse().ok());
        run(&self)
    }

    fn run_study(&self, study: &Study, default_folder: PathBuf, out: &mut dyn Write) -> Result<()> {
        if self.dry_run {
            return write_size(study, self.shard(), out);
        }
        conclude(&pipeline::run(study, &self.options(default_folder)?)?, out)
    }

    fn run_paper(&self, default_folder: PathBuf, out: &mut dyn Write) -> Result<()> {
        if self.dry_run {
            let mut studies = built_in::OF_PAPER.iter();
            return studies
                .try_for_each(|(_, text)| write_size(&Study::from_toml(text)?, self.shard(), out));
        }
        let page = run_paper(&self.options(default_folder)?, &mut |summary| {
            conclude(summary, out)
        })?;
        Ok(writeln!(out, "All studies: {}", page.display())?)
    }

    fn shard(&self) -> Shard {
        self.shard.unwrap_or(Shard::WHOLE)
    }

    fn shard_folder(&self, mut folder: PathBuf) -> PathBuf {
        if let Some(Shard { index, count }) = self.shard {
            folder
                .as_mut_os_string()
                .push(format!("-shard-{index}-of-{count}"));
        }
        folder
    }

    /// From here on, a signal ends the study tidily.
    fn options(&self, default_folder: PathBuf) -> Result<RunOptions> {
        let signals = signals::watch()
            .map_err(|cause| Error::failure(format!("cannot watch for signals: {cause}")))?;
        let mut options =
            RunOptions::new(self.out.clone().unwrap_or(default_folder)).with_flags(self.flags);
        options.threads = self.threads.map(usize::from);
        options.shard = self.shard();
        options.interrupted = signals.interrupted;
        options.continued = signals.continued;
        Ok(options)
    }
}

/// The part of a study that one family or label makes up.
#[derive(Default)]
struct Size<'a> {
    family: &'a str,
    instances: u64,
    runs: u64,
    largest_n: usize,
}

fn write_size(study: &Study, shard: Shard, out: &mut dyn Write) -> Result<()> {
    let plan = Plan::outline(study, None)?;
    study.check_tables(&manifest(study, &plan, pipeline::BUILD))?;
    let mut sizes: Vec<Size<'_>> = Vec::new();
    let mut places = HashMap::new();
    let mut longest = 0.0;
    for unit in plan.units_of(shard) {
        let cell = &plan.cells[unit.cell];
        let family = cell.group();
        let place = *places.entry(family).or_insert(sizes.len());
        if place == sizes.len() {
            sizes.push(Size {
                family,
                ..Size::default()
            });
        }
        let size = &mut sizes[place];
        size.instances += 1;
        size.largest_n = size.largest_n.max(cell.n);
        for (_, run) in plan.runs(unit) {
            let limit = run.options.time_limit;
            longest += limit.map_or(f64::INFINITY, |limit| limit.as_secs_f64());
            size.runs += 1;
        }
    }
    let instances: u64 = sizes.iter().map(|size| size.instances).sum();
    let runs: u64 = sizes.iter().map(|size| size.runs).sum();
    writeln!(
        out,
        "{}: {}, {}",
        terminal(&study.name),
        counted(instances, "instance"),
        counted(runs, "run")
    )?;
    let header = ["family", "instances", "runs", "largest n"].map(String::from);
    let rows = sizes.iter().map(|size| {
        vec![
            terminal(size.family),
            size.instances.to_string(),
            size.runs.to_string(),
            size.largest_n.to_string(),
        ]
    });
    let rows = [header.to_vec()].into_iter().chain(rows);
    writeln!(out, "{}", table(rows, |place| place > 0))?;
    if longest.is_finite() {
        writeln!(
            out,
            "If every run reached its time limit, one thread would need {}.",
            duration(longest)
        )?;
    }
    Ok(())
}
