//! Collects rows as jobs, and scales their decimals to one unit at the end.

use schedlab::{Instance, InstanceError, Job, JobRule, MAX_JOBS, MAX_TIME};
use schedlab_base::escape::excerpt;
use schedlab_base::units::{Amount, Units};

use super::number::{self, Number, plain_amount};
use super::options::Mark;
use super::{Columns, Fault, Field, Ids, Kind, Loaded, Notes, Reading, Result, Row};

/// About what the algorithms need for each job, besides their search states.
const WORKING_BYTES: usize = 112;

/// A job's numbers, in the order of `Draft::decimals`.
const SLOTS: usize = 4;
const WEIGHT_SLOT: usize = 3;

fn slot(job: &mut Job, slot: usize) -> &mut i64 {
    match slot {
        0 => &mut job.release,
        1 => &mut job.processing,
        2 => &mut job.due,
        _ => &mut job.weight,
    }
}

/// The cells such as `1,234` that wait for the file to show its decimal mark.
struct Undecided {
    first: Fault,
    /// Each as its job and its slot.
    cells: Vec<(usize, usize)>,
}

pub(crate) struct Draft<'a> {
    columns: &'a Columns,
    jobs: Vec<Job>,
    decimals: Vec<[u8; SLOTS]>,
    lines: Vec<usize>,
    ids: Ids,
    /// Whether the index has a cell that is no id.
    is_index_broken: bool,
    /// Both by [`Mark`].
    is_decimal_mark: [bool; 2],
    undecided: [Option<Undecided>; 2],
}

impl<'a> Draft<'a> {
    pub(crate) fn new(columns: &'a Columns) -> Self {
        Self {
            columns,
            jobs: Vec::new(),
            decimals: Vec::new(),
            lines: Vec::new(),
            ids: Ids::default(),
            is_index_broken: false,
            is_decimal_mark: [false; 2],
            undecided: [None, None],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.jobs.len()
    }

    pub(crate) fn push(&mut self, row: &Row, reading: &mut Reading<'_>) -> Result {
        let room = self.jobs.try_reserve(1).and(self.decimals.try_reserve(1));
        if self.jobs.len() == MAX_JOBS {
            let cause = format!("there are more jobs than the limit of {MAX_JOBS}");
            return Err(Fault::at(row.line, cause));
        } else if room.and(self.lines.try_reserve(1)).is_err() {
            return Err(Fault::at(row.line, "there is not enough memory"));
        }
        let mut job = Job::new(0, 0, 0);
        let mut decimals = [0; SLOTS];
        for (place, field) in self.columns.fields.iter().enumerate() {
            let Some(field) = *field else { continue };
            let cell = row.cell(place);
            let at_fault = |cause: String| cell_fault(row, field, &cause);
            let is_unusable = row.kind(place) == Kind::Unusable;
            if field == Field::Id && self.columns.has_index && (is_unusable || cell.is_empty()) {
                self.is_index_broken = true;
            } else if is_unusable {
                return Err(at_fault(cell.to_owned()));
            } else if let Some(target) = slot_of(field) {
                let amount = self.amount(row, place, reading).map_err(at_fault)?;
                let sign = if field == Field::Tail { -1 } else { 1 };
                *slot(&mut job, target) = amount.scaled.saturating_mul(sign);
                decimals[target] = amount.decimals as u8;
            } else if field == Field::Position {
                let mark = mark_of(row, place, reading);
                let position = position(cell, mark, &mut reading.notes);
                job.positional_deadline = position.map_err(at_fault)?;
            } else if cell.is_empty() {
                return Err(at_fault("is empty".to_owned()));
            } else {
                self.ids.push(cell);
            }
        }
        self.jobs.push(job);
        self.decimals.push(decimals);
        self.lines.push(row.line);
        Ok(())
    }

    /// The cell's number. Records what it shows of the decimal mark, or that it waits for the mark.
    fn amount(&mut self, row: &Row, place: usize, reading: &Reading<'_>) -> Result<Amount, String> {
        let cell = row.cell(place);
        let field = self.columns.field(place).unwrap_or(Field::Id);
        if cell.is_empty() && field == Field::Release {
            return Err("is empty; write 0 for a job that is there from the start".to_owned());
        }
        match number::parse(cell, mark_of(row, place, reading), reading.options.round)? {
            Number::Certain(amount, proved) => {
                if let Some(mark) = proved.filter(|_| row.kind(place) == Kind::Text) {
                    self.is_decimal_mark[mark as usize] = true;
                }
                Ok(amount)
            }
            Number::Ambiguous(digits, mark) => {
                let undecided = self.undecided[mark as usize].get_or_insert_with(|| Undecided {
                    first: cell_fault(row, field, &ambiguity(cell)),
                    cells: Vec::new(),
                });
                let job = self.jobs.len();
                undecided.cells.extend(slot_of(field).map(|at| (job, at)));
                Ok(number::amount(digits, 0))
            }
        }
    }

    pub(crate) fn finish(mut self, name: &str, reading: &mut Reading<'_>) -> Result<Loaded> {
        self.jobs.shrink_to_fit();
        check_memory(self.len())?;
        self.decide_marks(reading)?;
        let start = reading.options.start.as_deref();
        let start = start.or(reading.about.start.as_deref()).map(plain_amount);
        let at_start = |cause| Fault::whole(format!("the start time {cause}"));
        let start = start.transpose().map_err(at_start)?;
        let units = self.scale(start.map_or(0, |start| start.decimals))?;
        self.check_ids(reading)?;
        let mut instance = Instance::new(self.jobs);
        if let Some(start) = start.map(|start| rescaled(start, units.time_decimals)) {
            instance = instance.and_then(|jobs| jobs.starting_at(start.unwrap_or(i64::MAX)));
        }
        let instance = instance.map_err(|error| match error {
            InstanceError::Job { index, rule } => {
                let field = match rule {
                    JobRule::NegativeWeight => Field::Weight,
                    _ => Field::Processing,
                };
                Fault::at(self.lines[index], rule.to_string()).in_field(field)
            }
            other => Fault::whole(other.to_string()),
        })?;
        Ok(Loaded::new(name, instance, self.ids, units).read_with(self.columns))
    }

    fn check_ids(&mut self, reading: &mut Reading<'_>) -> Result {
        let repeated = self.ids.repeated();
        if self.columns.has_index && (self.is_index_broken || repeated.is_some()) {
            reading.note("the index does not tell the jobs apart, so they are numbered from 1");
            self.ids = Ids::default();
        } else if let Some((first, second)) = repeated {
            let id = excerpt(&self.ids.get(first));
            let cause = format!("duplicate id `{id}`, first used for job {}", first + 1);
            return Err(Fault::at(self.lines[second], cause).in_field(Field::Id));
        }
        Ok(())
    }

    fn decide_marks(&mut self, reading: &Reading<'_>) -> Result {
        let [mut point, comma] = self.is_decimal_mark;
        point |= reading.about.point_is_decimal
            && !comma
            && self.undecided[Mark::Point as usize].is_some();
        for (mark, is_decimal) in [(Mark::Point, point), (Mark::Comma, comma)] {
            let Some(Undecided { first, cells }) = self.undecided[mark as usize].take() else {
                continue;
            };
            if point == comma {
                return Err(first);
            }
            for (job, target) in cells.into_iter().filter(|_| is_decimal) {
                let value = slot(&mut self.jobs[job], target);
                let amount = number::thousandths(*value, reading.options.round);
                *value = amount.scaled;
                self.decimals[job][target] = amount.decimals as u8;
            }
        }
        Ok(())
    }

    fn scale(&mut self, least_time_decimals: u32) -> Result<Units> {
        let decimals = || self.decimals.iter();
        let most = |target: usize| decimals().fold(0, |most, job| job[target].max(most));
        let time_decimals = least_time_decimals.max(most(0).max(most(1)).max(most(2)).into());
        let weight_decimals = most(WEIGHT_SLOT).into();
        let units = Units {
            time_decimals,
            weight_decimals,
        };
        if units == Units::default() {
            return Ok(units);
        }
        for ((job, decimals), &line) in self.jobs.iter_mut().zip(&self.decimals).zip(&self.lines) {
            let wanted = [time_decimals, time_decimals, time_decimals, weight_decimals];
            for (target, wanted) in wanted.into_iter().enumerate() {
                let amount = number::amount(*slot(job, target), decimals[target].into());
                *slot(job, target) = rescaled(amount, wanted).ok_or_else(|| {
                    let advice =
                        "that another number has, it would overflow 10^17; choose fewer with --round";
                    Fault::at(line, format!("{amount} is too large: held to the {wanted} decimals {advice}"))
                })?;
            }
        }
        Ok(units)
    }
}

/// A solver that finds no memory can only abort, so its share is tried beforehand.
fn check_memory(job_count: usize) -> Result {
    let bytes = job_count * WORKING_BYTES;
    let outcome = std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes);
    let lack = || format!("{job_count} jobs need {} MiB more", bytes >> 20);
    outcome.map_err(|_| Fault::whole(format!("there is not enough memory: {}", lack())))
}

fn rescaled(amount: Amount, decimals: u32) -> Option<i64> {
    let factor = 10_i64.pow(decimals - amount.decimals);
    let scaled = amount.scaled.checked_mul(factor)?;
    (-MAX_TIME..=MAX_TIME).contains(&scaled).then_some(scaled)
}

fn ambiguity(cell: &str) -> String {
    let advice = "settle it with --decimal point or --decimal comma";
    format!("`{cell}` is ambiguous: its mark may set off decimals or thousands; {advice}")
}

fn slot_of(field: Field) -> Option<usize> {
    match field {
        Field::Release => Some(0),
        Field::Processing => Some(1),
        Field::Due | Field::Tail => Some(2),
        Field::Weight => Some(WEIGHT_SLOT),
        Field::Id | Field::Position => None,
    }
}

fn mark_of(row: &Row, place: usize, reading: &Reading<'_>) -> Option<Mark> {
    match row.kind(place) {
        Kind::Number => Some(Mark::Point),
        _ => reading.options.decimal,
    }
}

fn cell_fault(row: &Row, field: Field, cause: &str) -> Fault {
    Fault::at(row.line, format!("the {} {cause}", field.meaning())).in_field(field)
}

fn position(cell: &str, mark: Option<Mark>, notes: &mut Notes) -> Result<Option<u32>, String> {
    if cell.is_empty() {
        notes.add("jobs whose k is empty have no positional deadline");
        return Ok(None);
    }
    let Number::Certain(amount, _) = number::parse(cell, mark, None)? else {
        return Err(ambiguity(cell));
    };
    if amount.scaled < 1 || amount.decimals > 0 {
        return Err(format!("`{amount}` is not a whole number of at least 1"));
    }
    Ok(Some(u32::try_from(amount.scaled).unwrap_or(u32::MAX)))
}
