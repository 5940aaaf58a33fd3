//! Jobs from columns in memory, under the names and the rules for numbers that files have.

use schedlab::{Instance, Job};

use super::names::Names;
use super::{
    About, Body, Columns, Fault, Field, Ids, Kind, Loaded, ReadOptions, Reading, Row, Top, clock,
};

use super::grid::HEAD_ROWS;

use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::units::Units;

/// One value for each job. NaN and the empty text mean that it is missing.
#[derive(Clone, Debug)]
pub enum Values {
    /// Whole numbers, which are read fastest.
    Whole(Vec<i64>),
    /// Each float stands for its shortest decimal form.
    Real(Vec<f64>),
    /// Ids, or numbers that neither of the others can hold.
    Spelt(Vec<Spelling>),
}

/// A cell as it prints.
#[derive(Clone, Debug)]
pub enum Spelling {
    /// Its mark is a decimal point.
    Number(String),
    /// An id, or a number as a file would spell it.
    Text(String),
}

impl Spelling {
    fn text(&self) -> &str {
        let (Self::Number(text) | Self::Text(text)) = self;
        text.trim()
    }
}

/// A column of a table of jobs.
#[derive(Clone, Debug)]
pub struct Column {
    /// As in a file's header, such as `p` or `Due date`.
    pub name: Option<String>,
    /// Its cells, from the first job to the last.
    pub values: Values,
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::Whole(values) => values.len(),
            Self::Real(values) => values.len(),
            Self::Spelt(values) => values.len(),
        }
    }
}

/// The instance with one job for each row. Columns without names are r, p and d, unless
/// `options.columns` says otherwise.
pub fn from_columns(name: &str, columns: Vec<Column>, options: &ReadOptions) -> Result<Loaded> {
    read(name, &columns, options).map_err(|fault| Error::input(fault.counting("job")))
}

fn read(name: &str, table: &[Column], options: &ReadOptions) -> Result<Loaded, Fault> {
    let job_count = table.first().map_or(0, |column| column.values.len());
    if let Some(place) = table
        .iter()
        .position(|other| other.values.len() != job_count)
    {
        let length = table[place].values.len();
        return Err(Fault::whole(format!(
            "column {} has {length} values, but the first has {job_count}",
            place + 1
        )));
    }
    if job_count == 0 {
        return Err(Fault::whole("there are no jobs"));
    }
    let about = About {
        line_word: "job".to_owned(),
        ..About::new(name)
    };
    let mut reading = Reading::new(options, None, &about);
    let head: Vec<Row> = (0..job_count.min(HEAD_ROWS))
        .map(|job| row(table, job))
        .collect();
    let columns = meanings(table, &head, &mut reading).map_err(Fault::whole)?;
    let is_long = job_count > HEAD_ROWS;
    let mut loaded =
        if is_long && let Some((instance, ids)) = whole_instance(table, &columns, options) {
            reading.notes.extend(clock::doubt(&head, &columns));
            Loaded::new(name, instance, ids, Units::default()).read_with(&columns)
        } else {
            let mut body = Body::new(&columns, Top::Memory, "job");
            (0..job_count).try_for_each(|job| body.push(row(table, job), &mut reading))?;
            body.finish(name, &mut reading)?
        };
    loaded.notes = reading.into_notes();
    Ok(loaded)
}

fn meanings(table: &[Column], head: &[Row], reading: &mut Reading<'_>) -> Result<Columns, String> {
    let is_named = table.iter().any(|column| column.name.is_some());
    let usual = (!is_named).then(|| Columns::new([Field::Release, Field::Processing, Field::Due]));
    let listed = Columns::of_options(reading.options)?.or(usual);
    if let Some(listed) = &listed
        && (listed.len() > table.len() || !is_named && listed.len() < table.len())
    {
        let (wanted, symbols, found) = (listed.len(), excerpt(&listed.symbols()), table.len());
        return Err(format!(
            "expected the {wanted} values {symbols} for each job, found {found}; say what they are with --columns"
        ));
    }
    let names = table
        .iter()
        .map(|column| column.name.as_deref().unwrap_or("").trim());
    Names::new(names.collect(), head).resolve(listed, &mut reading.notes)
}

/// The short way for whole numbers. It gives up on any fault, which the long way then puts into words.
fn whole_instance(
    table: &[Column],
    columns: &Columns,
    options: &ReadOptions,
) -> Option<(Instance, Ids)> {
    let mut wholes: [&[i64]; Field::COUNT] = Default::default();
    for place in columns.numeric() {
        let Values::Whole(values) = &table[place].values else {
            return None;
        };
        wholes[columns.field(place)? as usize] = values;
    }
    let positions = wholes[Field::Position as usize];
    if positions.iter().any(|&position| position < 1) {
        return None;
    }
    let job = |index: usize| {
        let value = |field: Field| wholes[field as usize].get(index).copied();
        let due = value(Field::Due).or(value(Field::Tail).map(i64::saturating_neg));
        let mut job = Job::new(
            value(Field::Release).unwrap_or(0),
            value(Field::Processing).unwrap_or(0),
            due.unwrap_or(0),
        );
        job.weight = value(Field::Weight).unwrap_or(job.weight);
        job.positional_deadline =
            value(Field::Position).map(|position| u32::try_from(position).unwrap_or(u32::MAX));
        job
    };
    let ids = match columns.place(Field::Id) {
        Some(place) => distinct_ids(&table[place].values)?,
        None => Ids::default(),
    };
    let instance = Instance::new((0..table[0].values.len()).map(job).collect()).ok()?;
    match &options.start {
        Some(start) => Some((instance.starting_at(start.parse().ok()?).ok()?, ids)),
        None => Some((instance, ids)),
    }
}

fn distinct_ids(values: &Values) -> Option<Ids> {
    let ids = match values {
        Values::Whole(numbers) if numbers.is_sorted_by(|one, next| one < next) => {
            return Some(Ids::of_numbers(numbers));
        }
        Values::Whole(numbers) => Ids::of_numbers(numbers),
        Values::Spelt(cells) if cells.iter().all(|cell| !cell.text().is_empty()) => {
            cells.iter().map(Spelling::text).collect()
        }
        _ => return None,
    };
    ids.repeated().is_none().then_some(ids)
}

fn row(table: &[Column], job: usize) -> Row {
    let mut row = Row::empty(job + 1);
    for column in table {
        match &column.values {
            Values::Whole(values) => row.push_number(values[job]),
            // A table of floats holds its job numbers as floats too.
            Values::Real(values) if values[job].fract() == 0.0 && values[job].abs() < 1e15 => {
                row.push_number(values[job] as i64)
            }
            Values::Real(values) => row.push_real(values[job]),
            Values::Spelt(values) => match &values[job] {
                Spelling::Number(text) => row.push(text, Kind::Number),
                Spelling::Text(text) => row.push(text, Kind::Text),
            },
        }
    }
    row
}
