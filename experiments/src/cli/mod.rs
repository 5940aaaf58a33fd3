//! Parses the command line and dispatches. Each command has a file.

mod archive;
mod arguments;
mod audit;
mod check;
mod claims;
mod classify;
mod compare;
mod completions;
mod export;
mod falsify;
mod generate;
mod init;
mod instances;
mod list;
mod merge;
mod replay;
mod report;
mod run;
mod solve;
mod submit;
mod table;
mod trace;
mod verify;
mod worst;

use std::ffi::OsString;
use std::io::{BufWriter, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use schedlab_base::error::{Error, note};

/// Single-machine scheduling with release dates: solve instances, run studies, check published claims.
#[derive(Parser)]
#[command(
    name = "schedlab",
    version,
    after_help = "Example:\n  schedlab run quick"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Run),
    Solve(solve::Solve),
    Check(check::Check),
    Generate(generate::Generate),
    Classify(classify::Classify),
    List(list::List),
    Init(init::Init),
    Instances(instances::Instances),
    Report(report::Report),
    Table(table::Table),
    Export(export::Export),
    Compare(compare::Compare),
    Archive(archive::Archive),
    Audit(audit::Audit),
    Merge(merge::Merge),
    Replay(replay::Replay),
    Submit(submit::Submit),
    Worst(worst::Worst),
    Claims(claims::Claims),
    Falsify(falsify::Falsify),
    Verify(verify::Verify),
    Completions(completions::Completions),
}

/// Runs the `schedlab` command on the process's arguments.
#[doc(hidden)]
pub fn main() -> ExitCode {
    run_command(std::env::args_os().collect()).into()
}

/// Runs the command, and returns its exit code. The first argument is the program's name.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    let out = &mut BufWriter::new(std::io::stdout());
    let result = match Cli::parse_from(arguments).command {
        Command::Run(command) => command.run(out),
        Command::Solve(command) => command.run(out),
        Command::Check(command) => command.run(out),
        Command::Generate(command) => command.run(out),
        Command::Classify(command) => command.run(out),
        Command::List(command) => command.run(out),
        Command::Init(command) => command.run(out),
        Command::Instances(command) => command.run(out),
        Command::Report(command) => command.run(out),
        Command::Export(command) => command.run(out),
        Command::Compare(command) => command.run(out),
        Command::Merge(command) => command.run(out),
        Command::Replay(command) => command.run(out),
        Command::Submit(command) => command.run(out),
        Command::Claims(command) => command.run(out),
        Command::Falsify(command) => command.run(out),
        Command::Verify(command) => command.run(out),
        Command::Worst(command) => command.run(out),
        Command::Archive(command) => command.run(out),
        Command::Audit(command) => command.run(out),
        Command::Table(command) => command.run(out),
        Command::Completions(command) => command.run(Cli::command(), out),
    };
    let flushed = out.flush().map_err(Error::Output);
    match result.and(flushed) {
        Ok(()) => 0,
        Err(Error::Output(cause)) if cause.kind() == ErrorKind::BrokenPipe => 0,
        Err(error) => {
            note!("error: {error}");
            let is_users_to_mend = matches!(error, Error::Input(_) | Error::NewerFormat(_));
            if is_users_to_mend { 2 } else { 1 }
        }
    }
}
