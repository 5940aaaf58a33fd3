//! One job a column, as in the textbooks. Each row starts with the name of what it holds:
//!
//! ```text
//! jobs  1  2  3
//! pj    5  2  4
//! dj   12  4  9
//! ```

use schedlab_base::escape::excerpt;

use super::layout::{Claim, Evidence, Layout};
use super::orientation;
use super::parts::keyed::{self, Listed};
use crate::input::grid::{FEW_ROWS, HEAD_ROWS};
use crate::input::names::Names;
use crate::input::{
    About, Body, Cells, Columns, Fault, Field, Keys, LayoutName, Loaded, Reading, Result, Row,
    Spacing, Top,
};

mod series;

use self::series::{Series, Sideways};

pub(crate) const LAYOUT: Layout = Layout {
    name: LayoutName::Columns,
    description: "one job a column",
    claim,
    read,
};

fn claim(head: &[Row], reading: &Reading<'_>) -> Option<Claim> {
    let about = reading.about;
    if head.len() > FEW_ROWS {
        // Only so that the limit is named, should no other layout explain the grid.
        let names = Claim::by_names(head.iter().map(|row| row.cell(0)));
        return (names.evidence == Evidence::AllNames && about.keys == Keys::None)
            .then(|| Claim::by(Evidence::Possible));
    }
    let table = Sideways::of(head, about);
    let values = || {
        let all = table.values().map(|(_, series)| series);
        all.filter(|series| series.has_numbers() || about.keys == Keys::Left)
    };
    let mut claim = Claim::by_names(values().map(|series| series.label.as_str()));
    let side = keyed::listed_side(head, reading);
    let mut fields: Vec<Field> = table.series.iter().filter_map(|one| one.field).collect();
    let is_repeated = |field| fields.iter().filter(|&&own| own == field).count() > 1;
    let has_repeats = Field::all().any(|field| field != Field::Id && is_repeated(field));
    fields.sort_by_key(|&field| field as usize);
    fields.dedup();
    if has_repeats && about.keys != Keys::Left {
        // A name that comes again is more likely from a column of kinds than the label of a row.
        claim.evidence = Evidence::SomeNames;
    }
    let is_complete = claim.evidence == Evidence::AllNames;
    let is_plausible = is_complete || fields.len() >= 2 && 2 * fields.len() >= table.series.len();
    let is_claimed = match (about.keys, side) {
        (_, Some(Listed::Down | Listed::Either)) => true,
        (_, Some(Listed::Across)) => is_complete && !orientation::is_alphabet(&claim.names),
        _ if orientation::is_alphabet(&claim.names) => false,
        (Keys::Left, None) => true,
        (Keys::None, _) if table.unlabelled.len() > 1 => false,
        // On a sheet of settings, `Duration 5` above `Deadline 9` is no job.
        _ if about.part.is_some() => is_complete && values().any(|series| series.len() > 1),
        _ => is_plausible,
    };
    is_claimed.then_some(claim)
}

fn read(cells: &mut Cells<'_>, reading: &mut Reading<'_>) -> Result<Vec<Loaded>> {
    let about = reading.about;
    if cells.head.len() > FEW_ROWS {
        let cause = format!("a table with one job a column has a limit of {FEW_ROWS} rows");
        return Err(Fault::whole(cause));
    }
    let table =
        Sideways::unnamed(&cells.head, reading).unwrap_or_else(|| Sideways::of(&cells.head, about));
    if let Some(series) = table.series.iter().find(|series| series.opens_list()) {
        let cause = "a list in brackets is not read; write each on one line without them, as in `p = 5 2 4`";
        return Err(Fault::at(series.row.line, cause));
    }
    if table.series.is_empty() && reading.listed.is_none() {
        let cause = "the rows have no names; say what they hold with --columns";
        return Err(Fault::whole(cause));
    }
    let columns = meanings(&table, reading)?;
    let job_count = job_count(&table, &columns, about)?;
    table.text.iter().for_each(|row| reading.skip(row));
    let is_count = |row: &&&Row| row.count() == Some(job_count as u64);
    if let Some(row) = table.unlabelled.iter().find(|row| !is_count(row)) {
        let cause = match row.count() {
            Some(count) if row.width() == 1 => {
                format!("the count says {count} jobs, but there are {job_count}")
            }
            _ => "the row has no name; name all rows, or none and pass --columns".to_owned(),
        };
        return Err(Fault::at(row.line, cause));
    }
    // The draft takes a job's number for its line, so its faults are led back to the rows here.
    let located = |fault: Fault| {
        let Some(job) = fault.line else { return fault };
        let place = fault.field.and_then(|field| columns.place(field));
        let line = place.map_or(0, |place| table.series[place].row.line);
        Fault::at(line, format!("job {job}: {}", fault.cause))
    };
    let mut body = Body::new(&columns, Top::Header, "job");
    for job in 0..job_count {
        let row = table.job(job);
        // Spreadsheets have spacer columns, and a JSON object may have keys that no job has.
        let is_blank = columns.numeric().all(|place| row.cell(place).is_empty());
        if is_blank
            && (row.width() == 0 && about.keys == Keys::None || is_foreign(&row, &columns, about))
        {
            continue;
        }
        body.push(row, reading).map_err(located)?;
    }
    Ok(vec![body.finish(&about.name, reading).map_err(located)?])
}

/// Whether the column is there only for the sake of an unused row.
fn is_foreign(job: &Row, columns: &Columns, about: &About) -> bool {
    let is_unused_value =
        |place| place > 0 && columns.field(place).is_none() && !job.cell(place).is_empty();
    about.keys == Keys::Both && !job.is_numeric(0) && (0..job.width()).any(is_unused_value)
}

/// What each series holds, by its label or by `--columns`.
fn meanings(table: &Sideways<'_>, reading: &mut Reading<'_>) -> Result<Columns> {
    let keys = reading.about.keys;
    let label = |(place, series): (usize, &'_ Series<'_>)| match series.field {
        None if table.index == Some(place) => String::new(),
        _ => series.label.clone(),
    };
    let labels: Vec<String> = table.series.iter().enumerate().map(label).collect();
    let longest = table.series.iter().map(Series::len).max().unwrap_or(0);
    let sample = Vec::from_iter((0..longest.min(HEAD_ROWS)).map(|job| table.job(job)));
    let mut names = Names::new(labels.iter().map(String::as_str).collect(), &sample);
    names.index = table.index;
    names.unlisted = usize::from(table.index == Some(0));
    (names.noun, names.flags) = match keys {
        Keys::Left => ("key", ""),
        _ => ("row", "--layout columns "),
    };
    let line = table.series.first().map_or(0, |series| series.row.line);
    let listed = reading.listed.map(|listed| spread(listed, table, reading));
    let listed = listed.transpose().map_err(|cause| Fault::at(line, cause))?;
    let columns = names.resolve(listed, &mut reading.notes);
    columns.map_err(|cause| Fault::at(line, cause))
}

/// Gives the fields of `--columns` to the series, from top to bottom.
fn spread(
    listed: &Columns,
    table: &Sideways<'_>,
    reading: &Reading<'_>,
) -> Result<Columns, String> {
    let all: Vec<usize> = (0..table.series.len()).collect();
    let among = |holds: &dyn Fn(usize) -> bool| -> Vec<usize> {
        all.iter().copied().filter(|&place| holds(place)).collect()
    };
    let field = |place: usize| table.series[place].field;
    let choices = [
        all.clone(),
        among(&|place| table.index != Some(place)),
        table.values().map(|(place, _)| place).collect(),
        among(&|place| field(place).is_some()),
    ];
    let places = choices.iter().find(|places| places.len() == listed.len());
    let agrees = places.is_some_and(|places| {
        let mut pairs = places.iter().zip(&listed.fields);
        pairs.all(|(&place, &given)| {
            given == field(place)
                || given.is_some() && field(place).is_none() && table.index == Some(place)
        })
    });
    // Someone who lists columns for such a file has most likely not seen that it lies on its side.
    if !agrees
        && !reading.is_layout_chosen()
        && matches!(reading.about.keys, Keys::None | Keys::Top)
    {
        let cause = "each job is a column here, and the rows have names that differ from --columns; leave \
                     that out, or add --layout columns to rename the rows from top to bottom";
        return Err(match table.has_header {
            true => cause.to_owned(),
            false => format!("{cause}; if those are the names of jobs, add --layout rpq"),
        });
    }
    let (named, found) = (listed.len(), all.len().max(table.unlabelled.len()));
    let mismatch = || format!("--columns names {named} values, but each job has {found}");
    let places = places.ok_or_else(mismatch)?;
    let mut fields = vec![None; all.len()];
    for (&place, &given) in places.iter().zip(&listed.fields) {
        fields[place] = given;
    }
    let has_no_id = !listed.has(Field::Id);
    let left_out = |&place: &usize| field(place) == Some(Field::Id) && !places.contains(&place);
    if let Some(place) = all.iter().copied().find(left_out).filter(|_| has_no_id) {
        fields[place] = Some(Field::Id);
    }
    Ok(Columns::new(fields))
}

/// The length of the longest series in use. Where a missing cell leaves no gap, all must have it.
fn job_count(table: &Sideways<'_>, columns: &Columns, about: &About) -> Result<usize> {
    let places = || (0..table.series.len()).filter(|&place| columns.field(place).is_some());
    let used = || places().map(|place| &table.series[place]);
    let Some(longest) = used().max_by_key(|series| series.len()) else {
        return Ok(0);
    };
    let has_no_gaps = about.spacing == Spacing::Blanks || about.keys == Keys::Left;
    let Some(short) = used().find(|series| has_no_gaps && series.len() < longest.len()) else {
        return Ok(longest.len());
    };
    let [few, many] =
        [short, longest].map(|one| format!("`{}` lists {}", excerpt(&one.label), one.len()));
    Err(Fault::at(short.row.line, format!("{few} jobs, but {many}")))
}
