//! Outcomes and tables for people at a terminal.

use std::io::{self, Write};

use comfy_table::{CellAlignment, Table, presets};
use schedlab::{Objective, Order, Point};

use super::Solved;
use crate::input::Loaded;

use schedlab_base::escape::terminal;
use schedlab_base::units::{counted, duration};

const JOBS_SHOWN: usize = 100;

/// Aligns the columns, the `numeric` ones to the right. The first row is the header.
pub fn table(
    rows: impl IntoIterator<Item = Vec<String>>,
    numeric: impl Fn(usize) -> bool,
) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    for row in rows {
        table.add_row(row.iter().map(|cell| terminal(cell)));
    }
    for (place, column) in table.column_iter_mut().enumerate() {
        column.set_padding((2, 0));
        if numeric(place) {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// The titles of the two values in ASCII, which every terminal aligns.
fn plain_titles(objective: Objective) -> [String; 2] {
    objective
        .value_titles()
        .map(|title| title.replace('Σ', "sum "))
}

pub fn write(solved: &Solved<'_>, out: &mut dyn Write) -> io::Result<()> {
    write_heading(solved, out)?;
    write_bounds(solved, out)?;
    write_points(solved, out)?;
    if let Some(explanation) = solved.explanation {
        writeln!(out, "{}", explanation.text)?;
    }
    if let Some(certificate) = solved.certificate {
        writeln!(
            out,
            "certified in {}: {}",
            duration(certificate.seconds),
            certificate.statement
        )?;
        if let Some(shortfall) = &certificate.shortfall {
            writeln!(out, "no more is certified: {shortfall}")?;
        }
    }
    Ok(())
}

/// The instance's name, its number of jobs, and how its columns were read.
pub fn reading(loaded: &Loaded) -> String {
    let jobs = counted(loaded.instance.jobs().len(), "job");
    let mut line = match &loaded.read_as {
        Some(columns) => format!("{} ({jobs}, read as {columns})", loaded.name),
        None => format!("{} ({jobs})", loaded.name),
    };
    let has_positions = loaded
        .instance
        .jobs()
        .iter()
        .any(|job| job.positional_deadline.is_some());
    line += match (loaded.has_tails, has_positions) {
        (true, true) => " with tails and positional deadlines",
        (true, false) => " with tails",
        (false, true) => " with positional deadlines",
        (false, false) => "",
    };
    terminal(&line)
}

fn write_heading(solved: &Solved<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Solved {
        loaded, outcome, ..
    } = solved;
    writeln!(out, "{}, {}", reading(loaded), solved.objective)?;
    write!(out, "{} by {}", outcome.status, outcome.algorithm)?;
    if let Some(seed) = solved.seed {
        write!(out, " with seed {seed}")?;
    }
    write!(out, " in {}", duration(solved.seconds))?;
    if let Some(reason) = &outcome.reason {
        write!(out, ": {reason}")?;
    }
    writeln!(out)
}

fn write_bounds(solved: &Solved<'_>, out: &mut dyn Write) -> io::Result<()> {
    let [_, title] = plain_titles(solved.objective);
    let cost = |value| solved.loaded.units.cost(solved.objective, value);
    if let Some(bound) = solved.outcome.lower_bound.filter(|_| !solved.is_optimal()) {
        writeln!(out, "lower bound on {title}: {}", cost(bound))?;
        if let Some(gap) = solved.gap_to_bound() {
            writeln!(out, "gap to the bound: {}", cost(gap))?;
        }
    }
    if let Some(bound) = solved.outcome.error_bound.filter(|_| !solved.is_optimal()) {
        writeln!(
            out,
            "guarantee: {title} is at most {} above the optimum",
            cost(bound)
        )?;
    }
    Ok(())
}

/// A front can have a million rows, so they are written one by one.
fn write_points(solved: &Solved<'_>, out: &mut dyn Write) -> io::Result<()> {
    let points = &solved.outcome.points;
    let Some(first_point) = points.first() else {
        return Ok(());
    };
    let titles = plain_titles(solved.objective);
    let texts = |point: &Point| {
        solved
            .loaded
            .units
            .values(solved.objective, point.values)
            .map(|value| value.to_string())
    };
    let [left, right] = [0, 1].map(|column| {
        points
            .iter()
            .map(|point| texts(point)[column].len())
            .fold(titles[column].len(), usize::max)
    });
    let order_title = if first_point.order.is_some() {
        "  order"
    } else {
        ""
    };
    writeln!(
        out,
        "  {:>left$}  {:>right$}{order_title}",
        titles[0], titles[1]
    )?;
    for point in points {
        let [completion, cost] = texts(point);
        write!(out, "  {completion:>left$}  {cost:>right$}")?;
        if let Some(order) = &point.order {
            write!(out, "  {}", order_text(solved.loaded, order))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn order_text(loaded: &Loaded, order: &Order) -> String {
    let mut ids: Vec<String> = order
        .iter()
        .take(JOBS_SHOWN)
        .map(|job| loaded.job_label(job))
        .collect();
    if let hidden @ 1.. = loaded.instance.jobs().len() - ids.len() {
        ids.push(format!("... and {hidden} more (see --json)"));
    }
    ids.join(" ")
}
