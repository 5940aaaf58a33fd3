use std::io::Write;
use std::path::{Path, PathBuf};

use super::report::conclude;
use crate::pipeline::{self, run_paper};
use crate::{built_in, source};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::terminal;
use schedlab_base::os::signals;
use schedlab_base::units::{counted, duration};
use schedlab_formats::output::text::table;
use schedlab_results::shard::Shard;
use schedlab_runner::runner::RunOptions;
use schedlab_runner::study::Study;
use schedlab_runner::study::plan::Plan;

/// Run a study, or what is left of it, and write its tables and report
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  schedlab run quick\n  schedlab run mine.toml --threads 4 --out results/mine"
)]
pub(super) struct Run {
    /// A TOML file, or a built-in study: quick, paper and others that `schedlab list` names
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
    /// Replace another study's results in the folder, or write among other files
    #[arg(long)]
    overwrite: bool,
    /// Try again the runs that are stored as failed
    #[arg(long)]
    retry_failed: bool,
    /// Measure every run anew, even if it is stored
    #[arg(long)]
    rerun: bool,
}

impl Run {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        if !built_in::is_paper(&self.study) {
            let study = source::load(&self.study)?;
            if self.dry_run {
                return write_size(&study, shard, out);
            }
            let options = self.options(study.default_folder())?;
            return conclude(&pipeline::run(&study, &options)?, out);
        }
        if self.dry_run {
            let mut studies = built_in::OF_PAPER.iter();
            return studies
                .try_for_each(|(_, text)| write_size(&Study::from_toml(text)?, shard, out));
        }
        let options = self.options(Path::new("results").join(built_in::PAPER))?;
        let page = run_paper(&options, &mut |summary| conclude(summary, out))?;
        Ok(writeln!(out, "All studies: {}", page.display())?)
    }

    /// From here on, a signal ends the study tidily.
    fn options(&self, mut default_folder: PathBuf) -> Result<RunOptions> {
        if let Some(Shard { index, count }) = self.shard {
            let name = default_folder.as_mut_os_string();
            name.push(format!("-shard-{index}-of-{count}"));
        }
        let flags = signals::watch()
            .map_err(|cause| Error::failure(format!("cannot watch for signals: {cause}")))?;
        let mut options = RunOptions::new(self.out.clone().unwrap_or(default_folder));
        options.threads = self.threads.map(usize::from);
        options.overwrite = self.overwrite;
        options.retry_failed = self.retry_failed;
        options.rerun = self.rerun;
        options.shard = self.shard.unwrap_or(Shard::WHOLE);
        options.interrupted = flags.interrupted;
        options.continued = flags.continued;
        Ok(options)
    }
}

/// The part of a study that one family makes up.
#[derive(Default)]
struct Size {
    family: &'static str,
    instances: u64,
    runs: u64,
    largest_n: usize,
}

fn write_size(study: &Study, shard: Shard, out: &mut dyn Write) -> Result<()> {
    let plan = Plan::new(study)?;
    let mut sizes: Vec<Size> = Vec::new();
    let mut longest = 0.0;
    for unit in plan.units_of(shard) {
        let cell = &plan.cells[unit.cell];
        let family = cell.family();
        let known = sizes.iter().position(|size| size.family == family);
        let place = known.unwrap_or(sizes.len());
        if known.is_none() {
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
            size.family.to_owned(),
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
