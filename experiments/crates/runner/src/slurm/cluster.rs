//! Talks to Slurm's commands, and remembers which jobs a results folder has been given.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::Job;
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::files::{remove, write_atomically};

/// Slurm's default for MaxArraySize.
const USUAL_ARRAY_SIZE: u64 = 1001;
/// Beside the scripts. Each line is `id`, or `id;cluster`.
const RECORD: &str = "jobs";

/// The task ids of an array must be below this.
pub fn array_size() -> Result<u64> {
    let output = Command::new("scontrol").args(["show", "config"]).output();
    let settings = output.map(|output| output.stdout).unwrap_or_default();
    let settings = String::from_utf8_lossy(&settings);
    let setting = |name: &str| {
        let value = settings.split_once(name)?.1.trim_start_matches([' ', '=']);
        let mut numbers = value.split(|character: char| !character.is_ascii_digit());
        numbers.next()?.parse::<u64>().ok()
    };
    let size = setting("MaxArraySize").unwrap_or(USUAL_ARRAY_SIZE);
    match size.min(setting("max_array_tasks").unwrap_or(size)) {
        0 => Err(Error::failure(
            "this cluster allows no job arrays; submit `schedlab run --shard I/N` as single jobs",
        )),
        size => Ok(size),
    }
}

/// Writes the script, hands it to `sbatch`, records the job and returns its id.
pub fn submit(job: &Job) -> Result<String> {
    write_atomically(&job.path, job.script.as_bytes())?;
    let output = Command::new("sbatch")
        .args(&job.options)
        .arg(&job.path)
        .stderr(Stdio::inherit())
        .output();
    let advice = "submit from a node of a Slurm cluster, or see the scripts with --dry-run";
    let output =
        output.map_err(|cause| Error::failure(format!("cannot run sbatch: {cause}; {advice}")))?;
    if !output.status.success() {
        return Err(Error::failure(format!(
            "sbatch ended with {} for {}; logs are beside it",
            output.status,
            job.path.display()
        )));
    }
    let printed = String::from_utf8_lossy(&output.stdout);
    let mut words = printed.split_whitespace();
    let Some(named) = words.find(|word| id_of(word).parse::<u64>().is_ok()) else {
        let printed = excerpt(printed.trim());
        return Err(Error::failure(format!(
            "sbatch gave no job id, but `{printed}`"
        )));
    };
    let record = job.path.with_file_name(RECORD);
    let file = File::options().append(true).create(true).open(&record);
    file.and_then(|mut file| writeln!(file, "{named}"))
        .map_err(Error::on_file("write", &record))?;
    Ok(id_of(named).to_owned())
}

fn id_of(named: &str) -> &str {
    named.split_once(';').map_or(named, |(id, _)| id)
}

/// Fails while a job that was submitted from `scripts` waits or runs. Otherwise forgets those jobs.
pub fn refuse_if_queued(scripts: &Path) -> Result<()> {
    let record = scripts.join(RECORD);
    let recorded = fs::read_to_string(&record).unwrap_or_default();
    let mut queued = Vec::new();
    for named in recorded.split_whitespace() {
        let is_queued = is_queued(named).map_err(|cause| {
            Error::failure(format!(
                "cannot ask squeue whether job {} has ended: {cause}; if it has, delete {}",
                excerpt(id_of(named)),
                record.display()
            ))
        })?;
        queued.extend(is_queued.then(|| id_of(named)));
    }
    if queued.is_empty() {
        return remove(&record);
    }
    Err(Error::failure(format!(
        "this study is already queued or running, so nothing was submitted; wait for its jobs to end, \
         or end them with: scancel {}",
        queued.join(" ")
    )))
}

fn is_queued(named: &str) -> Result<bool, String> {
    let cluster = named.split_once(';').map(|(_, cluster)| cluster);
    let mut command = Command::new("squeue");
    // These are the user's own filters and formats, which could hide the job.
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("SQUEUE_") {
            command.env_remove(name);
        }
    }
    let output = command
        .args(["--all", "--noheader", "--format=%i"])
        .arg(format!("--jobs={}", id_of(named)))
        .args(cluster.map(|cluster| format!("--clusters={cluster}")))
        .output()
        .map_err(|cause| cause.to_string())?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    // Slurm forgets a job a few minutes after its end.
    if !output.status.success() && !complaint.contains("Invalid job id") {
        return Err(schedlab_base::escape::terminal(complaint.trim()));
    }
    let listed = String::from_utf8_lossy(&output.stdout);
    let mut lines = listed.lines();
    Ok(lines.any(|line| line.trim_start().starts_with(id_of(named))))
}
