//! Collects rows as jobs, and scales their decimals to one unit at the end.

use schedlab::{Instance, InstanceError, Job, JobRule, MAX_JOBS, MAX_TIME};

use super::columns::Columns;
use super::fault::Fault;
use super::field::Field;
use super::number::{self, Number, plain_amount};
use super::options::Mark;
use super::reading::Reading;
use super::row::{Kind, Row};
use super::{Ids, Loaded};
use schedlab_base::escape::excerpt;
use schedlab_base::units::{Amount, Units};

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

/// One number of one job.
struct Slot {
    job: usize,
    target: usize,
}

/// The cells such as `1,234` that wait for the file to show its decimal mark.
struct Undecided {
    first: Fault,
    cells: Vec<Slot>,
}

pub(crate) struct Draft<'a> {
    pub columns: &'a Columns,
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

    /// A time or a weight as the file gave it, but roughly: decimal marks may still be undecided.
    pub(crate) fn value(&self, job: usize, field: Field) -> Option<f64> {
        let target = slot_of(field)?;
        let scaled = *slot(&mut self.jobs[job].clone(), target) as f64;
        let sign = if field == Field::Tail { -1.0 } else { 1.0 };
        Some(sign * scaled / 10_f64.powi(self.decimals[job][target].into()))
    }

    pub(crate) fn push(&mut self, row: &Row, reading: &mut Reading<'_>) -> Result<(), Fault> {
        if self.jobs.len() == MAX_JOBS {
            return Err(Fault::at(
                row.line,
                format!("there are more jobs than the limit of {MAX_JOBS}"),
            ));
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
                let amount = self.amount(row, place, field, target, reading)?;
                *slot(&mut job, target) = if field == Field::Tail {
                    amount.scaled.saturating_neg()
                } else {
                    amount.scaled
                };
                decimals[target] = amount.decimals as u8;
            } else if field == Field::Position {
                let mark = mark_of(row, place, reading);
                job.positional_deadline = position(cell, mark, reading).map_err(at_fault)?;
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
    fn amount(
        &mut self,
        row: &Row,
        place: usize,
        field: Field,
        target: usize,
        reading: &Reading<'_>,
    ) -> Result<Amount, Fault> {
        let cell = row.cell(place);
        let number = number::parse(cell, mark_of(row, place, reading), reading.options.round);
        match number.map_err(|cause| cell_fault(row, field, &cause))? {
            Number::Certain(amount, proved) => {
                if let Some(mark) = proved.filter(|_| row.kind(place) == Kind::Text) {
                    self.is_decimal_mark[mark as usize] = true;
                }
                Ok(amount)
            }
            Number::Ambiguous(scaled, mark) => {
                let undecided = self.undecided[mark as usize].get_or_insert_with(|| {
                    let cause = format!(
                        "`{}` is ambiguous: its mark may set off decimals or thousands; settle it \
                         with --decimal point or --decimal comma",
                        excerpt(cell)
                    );
                    Undecided {
                        first: cell_fault(row, field, &cause),
                        cells: Vec::new(),
                    }
                });
                let job = self.jobs.len();
                undecided.cells.push(Slot { job, target });
                Ok(Amount {
                    scaled,
                    decimals: 0,
                })
            }
        }
    }

    pub(crate) fn finish(
        mut self,
        name: String,
        reading: &mut Reading<'_>,
    ) -> Result<Loaded, Fault> {
        self.decide_marks(reading)?;
        let start = reading
            .options
            .start
            .as_ref()
            .or(reading.about.start.as_ref());
        let start =
            start.map(|text| plain_amount(text).map_err(|cause| format!("the start time {cause}")));
        let start = start.transpose().map_err(Fault::whole)?;
        let units = self.scale(start.map_or(0, |start| start.decimals))?;
        self.check_ids(reading)?;
        let started = |instance: Instance| match start {
            Some(start) => {
                instance.starting_at(rescaled(start, units.time_decimals).unwrap_or(i64::MAX))
            }
            None => Ok(instance),
        };
        match Instance::new(self.jobs).and_then(started) {
            Ok(instance) => Ok(Loaded::new(name, instance, self.ids, units)),
            Err(InstanceError::Job { index, rule }) => {
                let field = match rule {
                    JobRule::NegativeWeight => Field::Weight,
                    _ => Field::Processing,
                };
                Err(Fault::at(self.lines[index], rule.to_string()).in_field(field))
            }
            Err(other) => Err(Fault::whole(other.to_string())),
        }
    }

    fn check_ids(&mut self, reading: &mut Reading<'_>) -> Result<(), Fault> {
        let repeated = self.ids.repeated();
        if self.columns.has_index && (self.is_index_broken || repeated.is_some()) {
            reading.note("the index does not tell the jobs apart, so they are numbered from 1");
            self.ids = Ids::default();
        } else if let Some((first, second)) = repeated {
            let cause = format!(
                "duplicate id `{}`, first used for job {}",
                excerpt(&self.ids.get(first)),
                first + 1
            );
            return Err(Fault::at(self.lines[second], cause).in_field(Field::Id));
        }
        Ok(())
    }

    fn decide_marks(&mut self, reading: &Reading<'_>) -> Result<(), Fault> {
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
            for Slot { job, target } in cells.into_iter().filter(|_| is_decimal) {
                let value = slot(&mut self.jobs[job], target);
                let amount = number::thousandths(*value, reading.options.round);
                *value = amount.scaled;
                self.decimals[job][target] = amount.decimals as u8;
            }
        }
        Ok(())
    }

    fn scale(&mut self, least_time_decimals: u32) -> Result<Units, Fault> {
        let most = |target: usize| {
            self.decimals
                .iter()
                .map(|job| u32::from(job[target]))
                .max()
                .unwrap_or(0)
        };
        let time_decimals = (0..WEIGHT_SLOT)
            .map(most)
            .fold(least_time_decimals, u32::max);
        let units = Units {
            time_decimals,
            weight_decimals: most(WEIGHT_SLOT),
        };
        if units == Units::default() {
            return Ok(units);
        }
        for ((job, decimals), &line) in self.jobs.iter_mut().zip(&self.decimals).zip(&self.lines) {
            for (target, &own) in decimals.iter().enumerate() {
                let wanted = if target == WEIGHT_SLOT {
                    units.weight_decimals
                } else {
                    time_decimals
                };
                let amount = Amount {
                    scaled: *slot(job, target),
                    decimals: own.into(),
                };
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

fn rescaled(amount: Amount, decimals: u32) -> Option<i64> {
    let scaled = amount
        .scaled
        .checked_mul(10_i64.pow(decimals - amount.decimals))?;
    (-MAX_TIME..=MAX_TIME).contains(&scaled).then_some(scaled)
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

fn position(
    cell: &str,
    mark: Option<Mark>,
    reading: &mut Reading<'_>,
) -> Result<Option<u32>, String> {
    if cell.is_empty() {
        reading.note("jobs whose k is empty have no positional deadline");
        return Ok(None);
    }
    match number::parse(cell, mark, None)? {
        Number::Certain(
            Amount {
                scaled: scaled @ 1..,
                decimals: 0,
            },
            _,
        ) => Ok(Some(u32::try_from(scaled).unwrap_or(u32::MAX))),
        Number::Ambiguous(..) => Err(format!(
            "`{cell}` is ambiguous; name the decimal mark with --decimal"
        )),
        Number::Certain(..) => Err(format!(
            "`{}` is not a whole number of at least 1",
            excerpt(cell)
        )),
    }
}
