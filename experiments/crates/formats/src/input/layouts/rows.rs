//! One job a row, under a header.

use super::layout::{Claim, Evidence, Layout};
use super::orientation;
use super::parts::keyed::{self, Listed};
use super::parts::marked::Marked;
use super::parts::summary::{Summaries, note_unknown_total};
use crate::input::Loaded;
use crate::input::columns::Columns;
use crate::input::draft::Draft;
use crate::input::fault::Fault;
use crate::input::field::Field;
use crate::input::grid::{Cells, Keys, Spacing};
use crate::input::header::{self, Header};
use crate::input::options::LayoutName;
use crate::input::reading::Reading;
use crate::input::row::Row;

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

/// Where the jobs are, and what their cells hold.
struct Table {
    columns: Columns,
    header_line: usize,
    /// As NumPy writes it.
    is_headed_by_comment: bool,
    /// The number of rows above the first job.
    above: usize,
    width: usize,
}

fn read(cells: &mut Cells<'_>, reading: &mut Reading<'_>) -> Result<Vec<Loaded>, Fault> {
    let about = reading.about;
    let table = match Header::find(&cells.head, about) {
        Some(header) => headed(header, &cells.head, reading)?,
        None => listed(&cells.head, reading)?,
    };
    let columns = &table.columns;
    // Outside keyed grids, any cell may hold a word such as `Total`.
    let unused: Vec<usize> = (0..table.width)
        .filter(|&place| about.keys != Keys::None && columns.field(place).is_none())
        .collect();
    let mut draft = Draft::new(columns);
    let mut marked = Marked::default();
    let mut summaries = Summaries::default();
    for row in cells.stream(&unused).skip(table.above) {
        let mut row = row?;
        if about.keys == Keys::None {
            if table.is_headed_by_comment && row.is_remark() && header::merit(&row).is_some() {
                let cause = "this comment is a second header; give each table a file of its own, or \
                             delete the line if the jobs below it go on with the same columns";
                return Err(Fault::at(row.line, cause));
            }
            if row.is_comment() && !marked.admits(&row, columns, reading) {
                continue;
            }
            row = row.cut_at_comment(table.width);
        }
        if !summaries.is_summary(&row, &draft, &about.line_word, reading)? {
            check_width(&row, table.width, reading)?;
            draft.push(&row, reading)?;
        }
    }
    marked.settle(draft.len(), reading)?;
    if draft.len() == 0 {
        let cause = "there are no jobs below the header: the table is empty";
        return Err(Fault::at(table.header_line, cause));
    }
    let mut loaded = draft.finish(about.name.clone(), reading)?;
    note_unknown_total(&loaded, reading);
    loaded.read_as = (table.above == 0).then(|| columns.symbols());
    Ok(vec![loaded])
}

fn headed(mut header: Header, head: &[Row], reading: &mut Reading<'_>) -> Result<Table, Fault> {
    head[..header.place]
        .iter()
        .for_each(|row| reading.skip(row));
    if reading.about.spacing == Spacing::Blanks
        && reading
            .listed
            .is_none_or(|listed| listed.len() > header.row.width())
        && has_unheaded_index(&header.row, &head[header.body..])
    {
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
    let columns = header.columns(head, reading)?;
    let header_width = match reading.about.keys {
        Keys::None => header.row.width(),
        _ => header.row.len(),
    };
    Ok(Table {
        header_line: header.row.line,
        is_headed_by_comment: header.row.is_remark(),
        above: header.body,
        width: header_width.max(columns.len()),
        columns,
    })
}

/// pandas and R print a table with its index, but leave only blanks above that.
fn has_unheaded_index(header: &Row, body: &[Row]) -> bool {
    let counts_from = |base: usize| {
        let mut numbers: Vec<usize> = body
            .iter()
            .map_while(|row| row.cell(0).parse().ok())
            .collect();
        numbers.sort_unstable();
        body.len() > 2 && numbers.into_iter().eq(base..base + body.len())
    };
    !body.is_empty()
        && body
            .iter()
            .all(|row| row.width() == header.width() + 1 && !row.is_comment())
        && Field::named(header.cell(0)).is_some_and(|field| field != Field::Id)
        && (body.iter().all(|row| !row.is_numeric(0)) || counts_from(0) || counts_from(1))
}

/// Without a header, `--columns` has to name the cells.
fn listed(head: &[Row], reading: &Reading<'_>) -> Result<Table, Fault> {
    let is_keyed = reading.about.keys == Keys::Left;
    let Some(listed) = reading.listed else {
        return Err(Fault::whole(if is_keyed {
            "if each key is a job, say what its list holds, as with --layout rows --columns r,p,d"
        } else {
            "there is no header such as id,r,p,d; add one, or name the columns with --columns"
        }));
    };
    let columns = if is_keyed && head.first().is_some_and(|row| row.len() > listed.len()) {
        let mut columns = listed.shifted(1);
        columns.fields[0] = Some(Field::Id).filter(|_| !listed.has(Field::Id));
        columns
    } else {
        listed.clone()
    };
    Ok(Table {
        header_line: 0,
        is_headed_by_comment: false,
        above: 0,
        width: columns.len(),
        columns,
    })
}

fn check_width(row: &Row, width: usize, reading: &mut Reading<'_>) -> Result<(), Fault> {
    let spacing = reading.about.spacing;
    if row.width() > width && spacing == Spacing::Fixed {
        reading.note("the cells to the right of the header are unused");
    } else if row.width() > width || row.width() < width && spacing == Spacing::Blanks {
        let cause = match reading.about.keys {
            Keys::None if row.width() < width => format!(
                "the row has {} cells, but the header has {width}",
                row.width()
            ),
            Keys::None => format!(
                "the row has {} cells, but the header has {width}; a cell that holds the separator \
                 needs quotes, as does a decimal comma among commas",
                row.width()
            ),
            _ => format!(
                "the job has {} values more than there are columns",
                row.width() - width
            ),
        };
        return Err(Fault::at(row.line, cause));
    }
    Ok(())
}
