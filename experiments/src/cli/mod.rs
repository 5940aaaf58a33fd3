//! Parses the command line and dispatches. Each command has a file in one of four groups.

mod instances;
mod papers;
mod reports;
mod studies;

use std::io::{BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::error::{Error, note};

/// Single-machine scheduling with release dates: solve instances, run studies, check published claims.
#[derive(Parser)]
#[command(name = "schedlab", version, after_help = "Example:\n  schedlab run quick")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Instances(instances::Command),
    #[command(flatten)]
    Studies(studies::Command),
    #[command(flatten)]
    Reports(reports::Command),
    #[command(flatten)]
    Papers(papers::Command),
}

/// Runs the `schedlab` command on the process's arguments.
pub fn main() -> ExitCode {
    let mut out = BufWriter::new(std::io::stdout());
    let result = match Cli::parse().command {
        Command::Instances(command) => command.run(&mut out),
        Command::Studies(command) => command.run(&mut out),
        Command::Reports(command) => command.run(&mut out),
        Command::Papers(command) => command.run(&mut out),
    };
    let flushed = out.flush().map_err(Error::Output);
    match result.and(flushed) {
        Ok(()) => ExitCode::SUCCESS,
        Err(Error::Output(cause)) if cause.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(error) => {
            note!("error: {error}");
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}
