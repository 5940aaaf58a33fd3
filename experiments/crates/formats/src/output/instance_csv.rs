//! An instance as the CSV that `solve` reads.

use std::io::{self, Write};

use schedlab::Instance;

/// `id,r,p,d`, and `k` and `w` where some job has one.
pub fn write(instance: &Instance, out: &mut dyn Write) -> io::Result<()> {
    let jobs = instance.jobs();
    let has_positions = jobs.iter().any(|job| job.positional_deadline.is_some());
    let has_weights = jobs.iter().any(|job| job.weight != 1);
    writeln!(
        out,
        "id,r,p,d{}{}",
        if has_positions { ",k" } else { "" },
        if has_weights { ",w" } else { "" }
    )?;
    for (job, id) in jobs.iter().zip(1..) {
        write!(out, "{id},{},{},{}", job.release, job.processing, job.due)?;
        if has_positions {
            write!(
                out,
                ",{}",
                job.positional_deadline.unwrap_or(jobs.len() as u32)
            )?;
        }
        if has_weights {
            write!(out, ",{}", job.weight)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub fn to_string(instance: &Instance) -> String {
    let mut bytes = Vec::new();
    write(instance, &mut bytes)
        .map(|()| String::from_utf8_lossy(&bytes).into_owned())
        .unwrap_or_default()
}
