//! Job shops as in the OR-Library: a line `n m`, then for each job m pairs of machine and duration.
//! A collection may have prose between its shops.

use schedlab_base::escape::excerpt;

use super::layout::{Claim, Evidence, Layout};
use super::parts::shop::{Route, Shape};
use super::parts::{self, answers};
use crate::input::{Cells, Fault, Keys, LayoutName, Loaded, Reading, Result, Row, Rows};

pub(crate) const LAYOUT: Layout = Layout {
    name: LayoutName::JobShop,
    description: "a job shop of pairs (machine, duration)",
    claim,
    read,
};

const EXPECTED: &str = "expected a line `n m` and n rows of m pairs";

fn claim(head: &[Row], reading: &Reading<'_>) -> Option<Claim> {
    if reading.listed.is_some() || reading.about.keys != Keys::None {
        return None;
    }
    let head = parts::bare_head(head);
    let first = head.iter().position(|it| it.width() > 1 && is_data(it))?;
    let shape = shape(&head[first])?;
    let job = head.get(first + 1)?;
    (job.width() == 2 * shape.machines && job.is_mostly_numbers())
        .then(|| Claim::by(Evidence::Shape))
}

fn read(cells: &mut Cells<'_>, reading: &mut Reading<'_>) -> Result<Vec<Loaded>> {
    let mut rows = parts::bare_rows(cells);
    let mut instances = Vec::new();
    // The text since the last shop, and that shop's number of jobs.
    let mut prose: Vec<Row> = Vec::new();
    let mut last_count = None;
    while let Some(row) = rows.next()? {
        let starts_shop = rows.peek(0)?.is_some_and(is_job);
        if let Some(shape) = shape(&row).filter(|_| starts_shop) {
            let name = take_name(&mut prose).unwrap_or_else(|| reading.about.name.clone());
            prose.drain(..).for_each(|row| reading.skip(&row));
            let routes = routes(&mut rows, shape)?;
            instances.extend(shape.instances(&name, &routes, reading)?);
            last_count = Some(shape.jobs);
        } else if last_count.is_some() && answers::is_labelled_answer(&row) {
            reading.note(answers::NOTE);
        } else if !is_data(&row) || row.width() == 1 {
            prose.push(row);
        } else if last_count.is_some_and(|count| answers::is_order(&row, count))
            || prose.iter().rev().take(2).any(answers::is_announced_by)
        {
            reading.note(answers::NOTE);
        } else {
            let text = excerpt(&row.text());
            let cause = format!("`{text}` belongs to no job shop: {EXPECTED}");
            return Err(Fault::at(row.line, cause));
        }
    }
    prose.iter().for_each(|row| reading.skip(row));
    if instances.is_empty() {
        return Err(Fault::whole(format!("there is no job shop: {EXPECTED}")));
    }
    Ok(instances)
}

fn shape(row: &Row) -> Option<Shape> {
    Shape::of(row).filter(|_| row.width() == 2)
}

/// Prose may well hold numbers, as in "pages 391-401, 1988", but not plain numbers alone.
fn is_data(row: &Row) -> bool {
    row.cells()
        .all(|cell| cell.parse::<f64>().is_ok() && !cell.ends_with('.'))
}

/// Be it a good one or not.
fn is_job(row: &Row) -> bool {
    let plain = row.cells().flat_map(str::parse::<f64>).count();
    row.width() > 2 && (4 * plain >= 3 * row.width() || row.numbers() == row.width())
}

/// From a short line just above the shop, or else from the OR-Library's line `instance ft06`.
fn take_name(prose: &mut Vec<Row>) -> Option<String> {
    if let Some(row) = prose.pop_if(|row| parts::is_name(row) && !is_data(row)) {
        return Some(parts::label_text(&row));
    }
    let is_title = |row: &Row| row.width() == 2 && row.cell(0).eq_ignore_ascii_case("instance");
    let title = prose.remove(prose.iter().rposition(is_title)?);
    Some(match title.is_numeric(1) {
        true => parts::label_text(&title),
        false => title.cell(1).trim_end_matches(':').to_owned(),
    })
}

fn routes(rows: &mut Rows<'_>, shape: Shape) -> Result<Vec<Route>> {
    let mut routes = Vec::new();
    let is_order =
        |row: &Row| row.width() != 2 * shape.machines && answers::is_order(row, shape.jobs);
    while let Some(row) = rows.next_if(|row| is_job(row) && !is_order(row))? {
        if row.width() != 2 * shape.machines {
            let (count, found) = (shape.machines, row.width());
            let cause =
                format!("expected {count} pairs of machine and duration, found {found} values");
            return Err(Fault::at(row.line, cause));
        }
        let pairs = row.cells().step_by(2).zip(row.cells().skip(1).step_by(2));
        routes.push(shape.route(row.line, pairs.collect())?);
    }
    if routes.len() != shape.jobs {
        return Err(parts::count_mismatch(shape.line, shape.jobs, routes.len()));
    }
    Ok(routes)
}
