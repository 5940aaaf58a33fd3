//! The part of `solve` that shows an algorithm's steps.

use std::io::{self, BufWriter, Write};
use std::ops::ControlFlow;

use schedlab::trace::{self, Listener};
use schedlab::{Algorithm, Budget, Objective, Options, Outcome, Problem, Status, Time};

use schedlab_base::error::{Error, Result, note};
use schedlab_base::escape::terminal;
use schedlab_formats::input::Loaded;

#[derive(clap::Args)]
pub(super) struct Tracing {
    #[arg(long, help = format!(
        "Print the steps of {} in the paper's notation; with --json, on standard error",
        traced_names()
    ))]
    trace: bool,
    /// Set by --json, so that standard output stays JSON
    #[arg(long, hide = true, default_value_if("json", "true", "true"))]
    trace_on_stderr: bool,
}

/// Such as `a, b or c`.
fn traced_names() -> String {
    let mut names: Vec<&str> = trace::algorithms().collect();
    let last = names.pop().unwrap_or_default();
    format!("{} or {last}", names.join(", "))
}

fn has_trace(algorithm: &str) -> bool {
    trace::algorithms().any(|name| name == algorithm)
}

impl Tracing {
    /// Solves the problem, and if asked prints the steps of the algorithm that did.
    pub(super) fn solve(
        &self,
        algorithm: &dyn Algorithm,
        loaded: &Loaded,
        problem: &Problem<'_>,
        options: &Options,
        out: &mut dyn Write,
    ) -> Result<Outcome> {
        let name = algorithm.name();
        if self.trace && name != "auto" && !has_trace(name) {
            return Err(Error::input(format!(
                "--trace: {name} has no trace; choose --algorithm {}",
                traced_names()
            )));
        }
        let outcome =
            schedlab_base::panics::caught(|| schedlab::solve(algorithm, problem, options))
                .map_err(|cause| Error::failure(format!("{name} broke down: {cause}")))?;
        if !self.trace
            || !matches!(
                outcome.status,
                Status::Optimal | Status::Heuristic | Status::Limit
            )
        {
            return Ok(outcome);
        }
        let chosen = &outcome.algorithm;
        if !has_trace(chosen) {
            note!(
                "warning: --trace: auto chose {chosen}, which has no trace; choose --algorithm {}",
                traced_names()
            );
        } else if self.trace_on_stderr {
            // The answer must still be printed if nobody reads standard error.
            let _ = write_trace(
                chosen,
                loaded,
                problem,
                options,
                &mut BufWriter::new(io::stderr()),
            );
        } else {
            write_trace(chosen, loaded, problem, options, out)?;
        }
        Ok(outcome)
    }
}

fn write_trace(
    algorithm: &str,
    loaded: &Loaded,
    problem: &Problem<'_>,
    options: &Options,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "Trace of {algorithm} on {}", terminal(&loaded.name))?;
    let mut printer = Printer {
        loaded,
        objective: problem.objective(),
        out,
        written: Ok(()),
    };
    let told = trace::steps(algorithm, problem, &mut Budget::new(options), &mut printer);
    printer.written?;
    if let Err(limit) = told {
        writeln!(out, "The trace ends here: {limit}.")?;
    }
    writeln!(out)?;
    out.flush()
}

/// Prints a trace with the file's own ids and units.
struct Printer<'a> {
    loaded: &'a Loaded,
    objective: Objective,
    out: &'a mut dyn Write,
    written: io::Result<()>,
}

impl Listener for Printer<'_> {
    fn line(&mut self, depth: usize, text: &str) -> ControlFlow<()> {
        self.written = writeln!(self.out, "{}{}", "  ".repeat(depth + 1), terminal(text));
        match self.written {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }

    fn job(&self, index: usize) -> String {
        let id = self.loaded.ids.get(index);
        if id.contains(|character: char| character.is_whitespace() || character == ',') {
            format!("{id:?}")
        } else {
            id.into_owned()
        }
    }

    fn time(&self, time: Time) -> String {
        self.loaded.units.time(time).to_string()
    }

    fn cost(&self, cost: i64) -> String {
        self.loaded.units.cost(self.objective, cost).to_string()
    }
}
