//! The batch scripts that run a study as Slurm job arrays, and their submission.

pub mod cluster;
mod options;

use std::path::{Path, PathBuf};

pub use self::options::SbatchOptions;
use crate::runner::RerunFlags;
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::shell;
use schedlab_results::shard::Shard;

/// All paths are absolute, and must be the same on every node.
pub struct Submission {
    pub program: PathBuf,
    /// A file, or the name of a built-in study.
    pub study: PathBuf,
    pub out: PathBuf,
    pub job_name: String,
    pub shards: u64,
    pub threads: u16,
    pub cores: u16,
    /// The most tasks that may run at once.
    pub throttle: Option<u64>,
    pub flags: RerunFlags,
    pub options: SbatchOptions,
}

/// A script and the options that it is submitted with.
pub struct Job {
    pub path: PathBuf,
    pub script: String,
    options: Vec<String>,
}

/// Shards whose indices, less `offset`, are all valid task ids.
pub struct Array<'a> {
    pub shards: &'a [Shard],
    offset: u64,
}

fn quoted(path: &Path) -> String {
    shell(&path.to_string_lossy())
}

impl Submission {
    /// Named after their number too, so that another split never mixes with this one.
    fn shards_folder(&self) -> PathBuf {
        self.out.join(format!("shards-{}", self.shards))
    }

    pub fn shard_folder(&self, shard: Shard) -> PathBuf {
        self.shards_folder().join(shard.index.to_string())
    }

    pub fn scripts_folder(&self) -> PathBuf {
        self.out.join("slurm")
    }

    /// Splits rising `shards` so that every task id is below `array_size`.
    pub fn arrays<'a>(&self, shards: &'a [Shard], array_size: u64) -> Result<Vec<Array<'a>>> {
        if self.options.sets_array() && self.shards > array_size {
            return Err(Error::input(format!(
                "{} shards need several arrays, since this cluster allows {array_size} tasks in one; \
                 leave out --array, and use --throttle to limit the tasks that run at once",
                self.shards
            )));
        }
        let offset = |shard: &Shard| shard.index - shard.index % array_size;
        let groups = shards.chunk_by(|left, right| offset(left) == offset(right));
        let array = |shards: &'a [Shard]| Array {
            shards,
            offset: offset(&shards[0]),
        };
        Ok(groups.map(array).collect())
    }

    /// Under a throttle it waits for the `earlier` arrays, since Slurm counts each array by itself.
    pub fn array_job(&self, array: &Array<'_>, earlier: &[String]) -> Job {
        let task = |shard: &Shard| shard.index - array.offset;
        let ranges: Vec<String> = array
            .shards
            .chunk_by(|left, right| left.index + 1 == right.index)
            .map(|range| match range {
                [first, .., last] => format!("{}-{}", task(first), task(last)),
                _ => task(&range[0]).to_string(),
            })
            .collect();
        let throttle = self.throttle.map(|most| format!("%{most}"));
        let mut options = vec![
            format!(
                "--array={}{}",
                ranges.join(","),
                throttle.unwrap_or_default()
            ),
            format!("--cpus-per-task={}", self.cores),
        ];
        options.extend(self.throttle.and_then(|_| dependency(earlier)));
        options.extend_from_slice(&self.options.of_arrays);
        let (name, index) = match array.offset {
            0 => ("shard".to_owned(), "\"$SLURM_ARRAY_TASK_ID\"".to_owned()),
            offset => (
                format!("shard-from-{offset}"),
                format!("\"$((SLURM_ARRAY_TASK_ID + {offset}))\""),
            ),
        };
        let command = format!(
            "exec {} run {} --shard {index}/{} --threads {} --out {}/{index} {}",
            quoted(&self.program),
            quoted(&self.study),
            self.shards,
            self.threads,
            quoted(&self.shards_folder()),
            self.flags.as_flags().join(" "),
        );
        self.job(&name, "%A-%a", options, command.trim_end())
    }

    /// It starts however the arrays end, so that what was finished is reported and what is missing is named.
    pub fn merge_job(&self, arrays: &[String]) -> Job {
        let mut options: Vec<String> = dependency(arrays).into_iter().collect();
        options.extend_from_slice(&self.options.of_merge);
        // With short names, even the most shards fit on one command line.
        let command = format!(
            "cd {} || exit\nexec {} merge * --out {}{}",
            quoted(&self.shards_folder()),
            quoted(&self.program),
            quoted(&self.out),
            if self.flags.overwrite {
                " --overwrite"
            } else {
                ""
            }
        );
        self.job("merge", "%j", options, &command)
    }

    /// Of two options with one name, `sbatch` takes the later.
    fn job(&self, name: &str, log_pattern: &str, options: Vec<String>, command: &str) -> Job {
        let folder = self.scripts_folder().display().to_string();
        let defaults = vec![
            "--parsable".to_owned(),
            format!("--job-name={}-{name}", self.job_name),
            format!("--chdir={folder}"),
            format!("--output={}", log_path(&folder, name, log_pattern)),
            "--open-mode=append".to_owned(),
        ];
        Job {
            path: self.scripts_folder().join(format!("{name}.sh")),
            script: format!("#!/bin/sh\n{command}\n"),
            options: [defaults, options].concat(),
        }
    }
}

/// Slurm expands `%` in the whole path of a log, even where the name is relative. A backslash anywhere switches
/// that off, so the jobs of one script must then share a log.
fn log_path(folder: &str, name: &str, pattern: &str) -> String {
    if folder.contains('\\') {
        format!("{}/{name}-all.log", folder.replace('\\', "\\\\"))
    } else {
        format!("{}/{name}-{pattern}.log", folder.replace('%', "%%"))
    }
}

fn dependency(ids: &[String]) -> Option<String> {
    (!ids.is_empty()).then(|| format!("--dependency=afterany:{}", ids.join(":")))
}

impl Job {
    pub fn command_line(&self) -> String {
        let options: Vec<String> = self.options.iter().map(|option| shell(option)).collect();
        format!("sbatch {} {}", options.join(" "), quoted(&self.path))
    }
}
