use std::io::Write;
use std::path::{PathBuf, absolute};

use schedlab_base::error::{Error, Result};
use schedlab_base::units::counted;
use schedlab_results::shard::{MAX_SHARDS, Shard};
use schedlab_results::store::Store;
use schedlab_results::store::merge::{awaits_rerun, expect_task, is_finished};
use schedlab_results::tables::manifest::Manifest;
use schedlab_runner::runner::RerunFlags;
use schedlab_runner::slurm::{Array, Job, SbatchOptions, Submission, cluster};
use schedlab_runner::study::Study;
use schedlab_runner::study::plan::Plan;

/// Run a study on Slurm as a job array, then merge and report. Submit again to finish what is missing
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  schedlab submit mine.toml --shards 20 --time 2:00:00 --mem 4G -- --account=lab"
)]
pub(super) struct Submit {
    /// A TOML file, or a built-in study
    study: PathBuf,
    /// The number of array tasks
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_SHARDS))]
    shards: u64,
    /// The folder for the results, which every node must see [default: results/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many runs go at once in each task
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: u16,
    /// The cores of each task, for solvers that use several [default: as many as --threads]
    #[arg(long, alias = "cpus-per-task", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    cores: Option<u16>,
    /// The most tasks that run at once
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_SHARDS))]
    throttle: Option<u64>,
    /// Passed to sbatch
    #[arg(long)]
    partition: Option<String>,
    /// Passed to sbatch: the limit for each task, such as 2:00:00
    #[arg(long)]
    time: Option<String>,
    /// Passed to sbatch: the memory for each task, such as 4G
    #[arg(long, alias = "memory")]
    mem: Option<String>,
    /// Print the scripts and the sbatch commands, and change nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    flags: RerunFlags,
    /// An option for sbatch that only the merge job gets, such as --merge-option=--mem=16G
    #[arg(long, value_name = "SBATCH_OPTION", allow_hyphen_values = true)]
    merge_option: Vec<String>,
    /// Further options for sbatch, after --. The merge job gets only those such as the account and the partition
    #[arg(last = true, value_name = "SBATCH_OPTION")]
    sbatch_options: Vec<String>,
}

impl Submit {
    pub(super) fn run(self, out: &mut dyn Write) -> Result<()> {
        let study = crate::source::load(&self.study)?;
        let plan = Plan::new(&study)?;
        let manifest = schedlab_runner::runner::manifest(&study, &plan, crate::pipeline::BUILD);
        study.check_tables(&manifest)?;
        let submission = self.submission(&study)?;
        let missing = self.shards_to_run(&submission, &manifest.plan_key);
        let arrays = submission.arrays(&missing, cluster::array_size()?)?;
        if self.dry_run {
            return write_jobs(&submission, &arrays, out);
        }
        let scripts = submission.scripts_folder();
        // Held until the arrays are recorded, so that of two submissions at once only one goes through.
        let store = Store::open(&submission.out, &study.name, self.flags.overwrite)?;
        cluster::refuse_if_queued(&scripts)?;
        // The merge job would refuse it too, but only after all the work.
        let instances = plan
            .units_of(Shard::WHOLE)
            .into_iter()
            .map(|unit| plan.instance_key(unit));
        store.refuse_namesake(&study.location, instances, self.flags.overwrite)?;
        store.reserve(&manifest)?;
        for &shard in &missing {
            let manifest = Manifest {
                shard: shard.to_string(),
                ..manifest.clone()
            };
            let RerunFlags {
                overwrite, rerun, ..
            } = self.flags;
            expect_task(&submission.shard_folder(shard), &manifest, overwrite, rerun)?;
        }
        std::fs::create_dir_all(&scripts).map_err(Error::on_file("create", &scripts))?;
        let mut array_ids = Vec::new();
        for array in &arrays {
            let id = cluster::submit(&submission.array_job(array, &array_ids))?;
            let count = counted(array.shards.len(), "shard");
            writeln!(out, "Submitted {count} of {} as job {id}.", self.shards)?;
            array_ids.push(id);
        }
        drop(store);
        if arrays.is_empty() {
            writeln!(out, "All {} are finished.", counted(self.shards, "shard"))?;
        }
        out.flush()?;
        let merge_id = cluster::submit(&submission.merge_job(&array_ids))?;
        Ok(writeln!(
            out,
            "Job {merge_id} merges them into {}; logs go to {}.",
            submission.out.display(),
            scripts.display()
        )?)
    }

    /// A rerun that has lost tasks goes on with those, as an interrupted `run --rerun` does.
    fn shards_to_run(&self, submission: &Submission, plan_key: &str) -> Vec<Shard> {
        let count = self.shards;
        let shards = (0..count).map(|index| Shard { index, count });
        let folder = |shard| submission.shard_folder(shard);
        let takes_all = match self.flags.rerun {
            true => !shards.clone().any(|shard| awaits_rerun(&folder(shard))),
            false => self.flags.retry_failed,
        };
        shards
            .filter(|&shard| takes_all || !is_finished(&folder(shard), shard, plan_key))
            .collect()
    }

    fn submission(&self, study: &Study) -> Result<Submission> {
        let located = |cause| Error::failure(format!("cannot find the full paths: {cause}"));
        let named = [
            ("partition", &self.partition),
            ("time", &self.time),
            ("mem", &self.mem),
        ];
        let named = named
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        let sbatch_options: Vec<String> =
            named.chain(self.sbatch_options.iter().cloned()).collect();
        Ok(Submission {
            program: this_program().map_err(located)?,
            study: if self.study.is_file() {
                absolute(&self.study).map_err(located)?
            } else {
                self.study.clone()
            },
            out: absolute(self.out.clone().unwrap_or_else(|| study.default_folder()))
                .map_err(located)?,
            job_name: schedlab_base::escape::file_name(&study.name),
            shards: self.shards,
            threads: self.threads,
            cores: self.cores.unwrap_or(self.threads),
            throttle: self.throttle,
            flags: self.flags,
            options: SbatchOptions::new(&sbatch_options, &self.merge_option)?,
        })
    }
}

fn write_jobs(submission: &Submission, arrays: &[Array<'_>], out: &mut dyn Write) -> Result<()> {
    let mut write = |job: Job| {
        let path = schedlab_base::escape::terminal(&job.path.to_string_lossy());
        writeln!(out, "# {path}\n{}\n{}\n", job.script, job.command_line())
    };
    let mut array_ids = Vec::new();
    for (array, number) in arrays.iter().zip(1..) {
        write(submission.array_job(array, &array_ids))?;
        array_ids.push(format!("ARRAY_JOB_ID_{number}"));
    }
    Ok(write(submission.merge_job(&array_ids))?)
}

/// Inside another program, such as Python, the running executable is not `schedlab`.
fn this_program() -> std::io::Result<PathBuf> {
    match std::env::var_os("SCHEDLAB_PROGRAM").filter(|path| !path.is_empty()) {
        Some(path) => absolute(path),
        None => std::env::current_exe(),
    }
}
