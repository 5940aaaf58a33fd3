//! Jobs from columns in memory, under the names and the rules for numbers that files have.

use schedlab::{Instance, Job};
use schedlab_base::error::{Error, Result};
use schedlab_base::escape::excerpt;
use schedlab_base::units::Units;

use super::grid::HEAD_ROWS;
use super::names::Names;
use super::{
    About, Body, Columns, Fault, Field, Ids, Kind, Loaded, ReadOptions, Reading, Row, Top, clock,
};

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
    for (length, number) in table.iter().map(|column| column.values.len()).zip(1..) {
        if length != job_count {
            let cause =
                format!("column {number} has {length} values, but the first has {job_count}");
            return Err(Fault::whole(cause));
        }
    }
    if job_count == 0 {
        return Err(Fault::whole("there are no jobs"));
    }
    let about = About::new(name);
    let mut reading = Reading::new(options, None, &about);
    let head = Vec::from_iter((0..job_count.min(HEAD_ROWS)).map(|job| row(table, job)));
    let columns = meanings(table, &head, &mut reading).map_err(Fault::whole)?;
    let whole =
        (job_count > HEAD_ROWS).then(|| whole_instance(table, &columns, options.start.as_deref()));
    let mut loaded = if let Some(Some(loaded)) = whole {
        reading.notes.extend(clock::doubt(&head, &columns));
        loaded
    } else {
        let mut body = Body::new(&columns, Top::Memory, "job");
        (0..job_count).try_for_each(|job| body.push(row(table, job), &mut reading))?;
        body.finish(name, &mut reading)?
    };
    loaded.name = name.to_owned();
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
    let names = table.iter().map(|column| column.name.as_deref());
    let names = names.map(|name| name.unwrap_or("").trim());
    Names::new(names.collect(), head).resolve(listed, &mut reading.notes)
}

/// The short way for whole numbers. It gives up on any fault, which the long way then puts into words.
fn whole_instance(table: &[Column], columns: &Columns, start: Option<&str>) -> Option<Loaded> {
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
        let [release, length] = [Field::Release, Field::Processing].map(value);
        let mut job = Job::new(release.unwrap_or(0), length.unwrap_or(0), due.unwrap_or(0));
        job.weight = value(Field::Weight).unwrap_or(job.weight);
        job.positional_deadline =
            value(Field::Position).map(|position| u32::try_from(position).unwrap_or(u32::MAX));
        job
    };
    let ids = match columns.place(Field::Id) {
        Some(place) => distinct_ids(&table[place].values)?,
        None => Ids::default(),
    };
    let mut instance = Instance::new((0..table[0].values.len()).map(job).collect()).ok()?;
    if let Some(start) = start {
        instance = instance.starting_at(start.parse().ok()?).ok()?;
    }
    Some(Loaded::new("", instance, ids, Units::default()).read_with(columns))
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
