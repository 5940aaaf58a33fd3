//! Job shops as Taillard publishes them: a line that starts with `n m`, then n rows of m times, then n
//! rows of m machines. The two blocks may have the titles `Times` and `Machines`.

use schedlab_base::escape::excerpt;

use super::layout::{Claim, Evidence, Layout};
use super::parts::shop::{Route, Shape};
use super::parts::{self, answers};
use crate::input::grid::HEAD_ROWS;
use crate::input::{Cells, Fault, Keys, LayoutName, Loaded, Reading, Result, Row, Rows};

pub(crate) const LAYOUT: Layout = Layout {
    name: LayoutName::Taillard,
    description: "a job shop in Taillard's layout",
    claim,
    read,
};

fn claim(head: &[Row], reading: &Reading<'_>) -> Option<Claim> {
    if reading.listed.is_some() || reading.about.keys != Keys::None {
        return None;
    }
    let is_cut_off = head.len() == HEAD_ROWS;
    let head = parts::bare_head(head);
    let first = head.iter().position(is_data)?;
    let shape = Shape::of(&head[first])?;
    let below = &head[first + 1..];
    let is_titled = below.first().is_some_and(|row| is_title(row, "times"));
    let matrices = below.iter().filter(|row| !is_title(row, "machines"));
    let matrices: Vec<&Row> = matrices.take(2 * shape.jobs).collect();
    let is_route = |row: &&Row| answers::is_order(row, shape.machines);
    // A longer first line, as with the seeds, would be a job if it were as wide as the rows.
    let is_bare = (head[first].width() == 2 || head[first].width() != shape.machines)
        && (matrices.len() == 2 * shape.jobs || is_cut_off)
        && matrices.len() > shape.jobs
        && matrices.iter().all(|row| row.width() == shape.machines)
        && matrices[shape.jobs..].iter().all(is_route);
    (is_titled || is_bare).then(|| Claim::by(Evidence::Shape))
}

fn read(cells: &mut Cells<'_>, reading: &mut Reading<'_>) -> Result<Vec<Loaded>> {
    let mut rows = parts::bare_rows(cells);
    let mut shops = Vec::new();
    while let Some(row) = rows.next()? {
        if is_data(&row) {
            let shape = Shape::of(&row).ok_or_else(|| {
                let text = excerpt(&row.text());
                let cause = format!("expected the numbers of jobs and machines, found `{text}`");
                Fault::at(row.line, cause)
            })?;
            shops.push((shape, routes(&mut rows, shape, reading)?));
        } else if !row.text().to_lowercase().contains("of jobs") {
            reading.skip(&row);
        }
    }
    if shops.is_empty() {
        return Err(Fault::whole("no line counts the jobs and machines"));
    }
    let mut instances = Vec::new();
    for ((shape, routes), number) in shops.iter().zip(1..) {
        let name = match shops.len() {
            1 => reading.about.name.clone(),
            _ => format!("{}-{number}", reading.about.name),
        };
        instances.extend(shape.instances(&name, routes, reading)?);
    }
    Ok(instances)
}

fn is_data(row: &Row) -> bool {
    row.width() > 1 && row.numbers() == row.width()
}

/// Such as `Times` or `processing times :`.
fn is_title(row: &Row, word: &str) -> bool {
    row.width() <= 3 && row.numbers() == 0 && parts::label_text(row).to_lowercase().ends_with(word)
}

fn routes(rows: &mut Rows<'_>, shape: Shape, reading: &Reading<'_>) -> Result<Vec<Route>> {
    // Taillard's flow shops and open shops have this title, and the open shops the same two blocks.
    if let Some(title) = rows.next_if(|row| is_title(row, "times"))?
        && title.text() == "processing times :"
        && !reading.is_layout_chosen()
    {
        let cause = "this title is that of Taillard's flow shops and open shops, which are not read; if \
                     a block of machines follows and gives each job's route, pass --layout taillard";
        return Err(Fault::at(title.line, cause));
    }
    let times = matrix(rows, shape, "times")?;
    rows.next_if(|row| is_title(row, "machines"))?;
    let machines = matrix(rows, shape, "machines")?;
    let route = |(times, machines): (&Row, &Row)| {
        if !answers::is_order(machines, shape.machines) {
            let count = shape.machines;
            let cause = format!("the row does not name each of the {count} machines once");
            return Err(Fault::at(machines.line, cause));
        }
        let pairs = machines.cells().zip(times.cells());
        shape.route(times.line, pairs.collect())
    };
    times.iter().zip(&machines).map(route).collect()
}

fn matrix(rows: &mut Rows<'_>, shape: Shape, what: &str) -> Result<Vec<Row>> {
    let mut matrix = Vec::new();
    while matrix.len() < shape.jobs {
        let Some(row) = rows.next_if(|row| row.numbers() > 0)? else {
            let (count, found) = (shape.jobs, matrix.len());
            let cause = format!("the count says {count} jobs, but {found} rows of {what} follow");
            return Err(Fault::at(shape.line, cause));
        };
        if row.width() != shape.machines {
            let cause = format!("expected {} {what}, found {}", shape.machines, row.width());
            return Err(Fault::at(row.line, cause));
        }
        matrix.push(row);
    }
    Ok(matrix)
}
