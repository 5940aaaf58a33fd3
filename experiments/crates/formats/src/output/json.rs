//! An outcome as one line of JSON. Written by hand so that decimals stay exact and long orders stream.

use std::fmt::Display;
use std::io::{self, Write};

use serde_json::json;

use super::Solved;
use crate::certificate::claim_name;
use crate::input::Loaded;

pub fn write(solved: &Solved<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Solved {
        loaded,
        objective,
        outcome,
        ..
    } = *solved;
    let cost = |value: Option<i64>| {
        value.map_or("null".to_owned(), |value| {
            loaded.units.cost(objective, value).to_string()
        })
    };
    write!(out, r#"{{"instance":{}"#, json!(loaded.name))?;
    field(out, "objective", json!(objective.name()))?;
    field(out, "algorithm", json!(outcome.algorithm))?;
    field(out, "status", json!(outcome.status.name()))?;
    field(out, "lower_bound", cost(outcome.lower_bound))?;
    write_points(solved, out)?;
    field(out, "cost", json!(objective.cost().name()))?;
    field(out, "error_bound", cost(outcome.error_bound))?;
    field(out, "gap_to_bound", cost(solved.gap_to_bound()))?;
    field(out, "reason", json!(outcome.reason))?;
    field(out, "read_as", json!(loaded.read_as))?;
    field(out, "notes", json!(loaded.notes))?;
    field(out, "seed", json!(solved.seed))?;
    if let Some(explanation) = solved.explanation {
        write!(
            out,
            r#","explanation":{{"text":{}"#,
            json!(explanation.text)
        )?;
        field(out, "lower_bound", cost(Some(explanation.lower_bound)))?;
        write_jobs(out, "jobs", loaded, explanation.jobs.iter().copied())?;
        write!(out, "}}")?;
    }
    if let Some(certificate) = solved.certificate {
        write!(
            out,
            r#","certificate":{{"claim":"{}""#,
            claim_name(certificate.claim)
        )?;
        field(out, "lower_bound", cost(Some(certificate.lower_bound)))?;
        field(out, "shortfall", json!(certificate.shortfall))?;
        write!(out, r#","wall_s":{:.6}}}"#, certificate.seconds)?;
    }
    field(out, "n", loaded.instance.jobs().len())?;
    field(out, "work", outcome.work)?;
    field(out, "nodes", outcome.nodes)?;
    writeln!(out, r#","wall_s":{:.6}}}"#, solved.seconds)
}

/// A field after an object's first. `value` must display as JSON.
fn field(out: &mut dyn Write, name: &str, value: impl Display) -> io::Result<()> {
    write!(out, r#","{name}":{value}"#)
}

fn write_points(solved: &Solved<'_>, out: &mut dyn Write) -> io::Result<()> {
    let [completion_name, cost_name] = solved.objective.value_names();
    write!(out, r#","points":["#)?;
    for (place, point) in solved.outcome.points.iter().enumerate() {
        let [completion, cost] = solved.loaded.units.values(solved.objective, point.values);
        write!(out, r#"{}{{"{completion_name}":{completion}"#, comma(place))?;
        field(out, cost_name, cost)?;
        match &point.order {
            Some(order) => write_jobs(out, "order", solved.loaded, order.iter())?,
            None => field(out, "order", "null")?,
        }
        write!(out, "}}")?;
    }
    write!(out, "]")
}

fn write_jobs(
    out: &mut dyn Write,
    name: &str,
    loaded: &Loaded,
    jobs: impl Iterator<Item = usize>,
) -> io::Result<()> {
    field(out, name, "[")?;
    for (place, job) in jobs.enumerate() {
        out.write_all(comma(place).as_bytes())?;
        serde_json::to_writer(&mut *out, &loaded.ids.get(job))?;
    }
    write!(out, "]")
}

fn comma(place: usize) -> &'static str {
    if place == 0 { "" } else { "," }
}
