//! One job a row, under a header.

use super::layout::{Claim, Evidence, Layout};
use super::orientation;
use super::parts::answers::is_order;
use super::parts::keyed::{self, Listed};
use super::parts::marked::Marked;
use crate::input::header::{self, Header};
use crate::input::{
    Body, Cells, Columns, Fault, Field, Keys, LayoutName, Loaded, Reading, Result, Row, Spacing,
    Top,
};

pub(crate) const LAYOUT: Layout = Layout {
    name: LayoutName::Rows,
    description: "one job a row",
    claim,
    read,
};

fn claim(head: &[Row], reading: &Reading<'_>) -> Option<Claim> {
    let about = reading.about;
    let side = keyed::listed_side(head, reading);
    if about.keys == Keys::Left {
        return claim_keyed_lists(head, side);
    }
    let header = Header::find(head, about)?;
    // A legend or an empty template is no table.
    let is_empty = || head[header.body..].iter().all(|row| row.numbers() == 0);
    if header.has_count(head, about) || about.part.is_some() && is_empty() {
        return None;
    }
    let claim = Claim::by_names(header.row.cells());
    (claim.evidence == Evidence::AllNames || side != Some(Listed::Down)).then_some(claim)
}

/// Such as `{"A": [1, 4, 9], "B": [0, 6, 14]}`, which has no header.
fn claim_keyed_lists(head: &[Row], side: Option<Listed>) -> Option<Claim> {
    let keys: Vec<String> = head.iter().map(|row| row.cell(0).to_owned()).collect();
    let is_square = keys.len() == 3 && head[0].len() == 4;
    let are_letters = orientation::is_series(&keys) && orientation::are_capitals(&keys);
    // As strong a claim as the keys would make if they were the names of columns.
    let evidence = Claim::by_names(keys.iter().map(String::as_str)).evidence;
    match side {
        _ if is_square && are_letters => Some(Claim::by(evidence)),
        Some(Listed::Down) => None,
        Some(_) => Some(Claim::by(evidence)),
        None => Some(Claim::by(Evidence::Possible)),
    }
}

fn read(cells: &mut Cells<'_>, reading: &mut Reading<'_>) -> Result<Vec<Loaded>> {
    let about = reading.about;
    let mut header = Header::find(&cells.head, about);
    let (columns, top) = match &mut header {
        Some(header) => (headed(header, &cells.head, reading)?, Top::Header),
        None => (listed(&cells.head, reading)?, Top::Nothing),
    };
    let above = header.as_ref().map_or(0, |header| header.body);
    let is_headed_by_comment = header.as_ref().is_some_and(|header| header.row.is_remark());
    let has_split_ids = about.spacing == Spacing::Blanks && columns.field(0) == Some(Field::Id);
    let prefix = id_prefix(&cells.head[above..], columns.len());
    // Outside keyed grids, any cell may hold a word such as `Total`.
    let is_unused = |&place: &usize| about.keys != Keys::None && columns.field(place).is_none();
    let unused: Vec<usize> = (0..columns.len()).filter(is_unused).collect();
    let mut body = Body::new(&columns, top, &about.line_word);
    body.check_width = check_width;
    let mut marked = Marked::default();
    for row in cells.stream(&unused).skip(above) {
        let mut row = row?;
        if about.keys == Keys::None {
            if is_headed_by_comment && row.is_remark() && header::merit(&row).is_some() {
                let cause = "this comment is a second header; give each table a file of its own, or \
                             delete the line if the jobs below it go on with the same columns";
                return Err(Fault::at(row.line, cause));
            }
            if row.is_comment() && !marked.admits(&row, &columns, reading) {
                continue;
            }
            row = row.cut_at_comment(columns.len());
        }
        if has_split_ids && row.width() > columns.len() {
            row = with_joined_id(row, columns.len(), prefix.as_deref());
        }
        body.push(row, reading)?;
    }
    let job_count = body.len();
    if job_count == 0 {
        let cause = "there are no jobs below the header: the table is empty";
        return Err(Fault::at(header.map_or(0, |header| header.row.line), cause));
    }
    let loaded = body.finish(&about.name, reading)?;
    marked.settle(job_count, reading)?;
    Ok(vec![loaded])
}

/// The columns under the header, with one for each of its cells.
fn headed(header: &mut Header, head: &[Row], reading: &mut Reading<'_>) -> Result<Columns> {
    for title in &head[..header.place] {
        reading.skip(title);
    }
    let lists_no_more = reading.listed.map_or(usize::MAX, Columns::len) <= header.row.width();
    let may_have_index = reading.about.spacing == Spacing::Blanks && !lists_no_more;
    if may_have_index && has_unheaded_index(&header.row, jobs(&head[header.body..])) {
        reading.note("the first column has no name, and is read as the jobs' ids");
        header.row = Row::new(header.row.line, [""].into_iter().chain(header.row.cells()));
    }
    let names = Claim::by_names(header.row.cells()).names;
    let is_settled = reading.listed.is_some() || reading.is_layout_chosen();
    if !is_settled && orientation::is_alphabet(&names) && orientation::are_capitals(&names) {
        let cause = "these letters look like the names of jobs, not like a header; start each row with \
                     its name, such as r, p or d, or pass --layout rows if each row is a job";
        return Err(Fault::at(header.row.line, cause));
    }
    let mut columns = header.columns(head, reading)?;
    let width = match reading.about.keys {
        Keys::None => header.row.width(),
        _ => header.row.len(),
    };
    columns.fields.resize(width.max(columns.len()), None);
    Ok(columns)
}

/// The rows that are as wide as the first, without the text below them.
fn jobs(body: &[Row]) -> &[Row] {
    let is_alike = |one: &Row, next: &Row| {
        one.width() == next.width() && one.is_numeric(0) == next.is_numeric(0)
    };
    body.chunk_by(is_alike).next().unwrap_or_default()
}

/// The word that starts every id, as in `Job 1`, if each row has a cell too many.
fn id_prefix(body: &[Row], width: usize) -> Option<String> {
    let [first, others @ ..] = jobs(body) else {
        return None;
    };
    let is_shared = !others.is_empty() && others.iter().all(|row| row.cell(0) == first.cell(0));
    (is_shared && first.width() == width + 1 && !first.is_numeric(0))
        .then(|| first.cell(0).to_owned())
}

/// Puts an id such as `Job 1` or `drill press` back together.
fn with_joined_id(row: Row, width: usize, prefix: Option<&str>) -> Row {
    let count = row.width() + 1 - width;
    let is_word = |cell: &str| cell.starts_with(char::is_alphabetic);
    let are_words = row.cells().take(count).all(is_word) && row.numbers() > 1;
    if !(are_words || count == 2 && prefix == Some(row.cell(0))) {
        return row;
    }
    let id = row.cells().take(count).collect::<Vec<_>>().join(" ");
    Row::new(row.line, [&*id].into_iter().chain(row.cells().skip(count)))
}

/// pandas and R print a table with its index, but leave only blanks above that.
fn has_unheaded_index(header: &Row, jobs: &[Row]) -> bool {
    let [first, ..] = jobs else { return false };
    let index = Row::new(0, jobs.iter().map(|job| job.cell(0)));
    first.width() == header.width() + 1
        && !jobs.iter().any(Row::is_comment)
        && Field::named(header.cell(0)).is_some_and(|field| field != Field::Id)
        && (!first.is_numeric(0) || jobs.len() > 2 && is_order(&index, jobs.len()))
}

/// Without a header, `--columns` has to name the cells.
fn listed(head: &[Row], reading: &Reading<'_>) -> Result<Columns> {
    let is_keyed = reading.about.keys == Keys::Left;
    let Some(listed) = reading.listed else {
        return Err(Fault::whole(if is_keyed {
            "if each key is a job, say what its list holds, as with --layout rows --columns r,p,d"
        } else {
            "there is no header such as id,r,p,d; add one, or name the columns with --columns"
        }));
    };
    if !is_keyed || head.first().is_none_or(|row| row.len() <= listed.len()) {
        return Ok(listed.clone());
    }
    let key = Some(Field::Id).filter(|_| !listed.has(Field::Id));
    Ok(Columns::new([&[key], &listed.fields[..]].concat()))
}

fn check_width(row: &Row, columns: &Columns, reading: &mut Reading<'_>) -> Result {
    let (found, width, spacing) = (row.width(), columns.len(), reading.about.spacing);
    if found > width && spacing == Spacing::Fixed {
        reading.note("the cells to the right of the header are unused");
    } else if found > width || found < width && spacing == Spacing::Blanks {
        let mut cause = format!("the row has {found} cells, but the header has {width}");
        if reading.about.keys != Keys::None {
            cause = "the job has more values than there are columns".to_owned();
        } else if found > width {
            cause += "; a cell that holds the separator needs quotes, as does a decimal comma among commas";
        }
        return Err(Fault::at(row.line, cause));
    }
    Ok(())
}
