//! A job shop as one instance for each machine: an operation's head is its job's work before it, and its
//! tail the work after it.

use std::collections::BTreeMap;

use schedlab_base::escape::excerpt;
use schedlab_base::units::Amount;

use crate::input::number::plain_amount;
use crate::input::{Columns, Draft, Fault, Field, Kind, Loaded, Reading, Result, Row};

/// What the line `n m` announces.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub line: usize,
    pub jobs: usize,
    pub machines: usize,
}

pub(crate) struct Operation {
    machine: usize,
    duration: Amount,
}

/// A job's operations in their order.
pub(crate) struct Route {
    pub line: usize,
    pub operations: Vec<Operation>,
}

impl Shape {
    /// From the first two cells.
    pub(crate) fn of(row: &Row) -> Option<Self> {
        let shape = Self {
            line: row.line,
            jobs: row.cell(0).parse::<u32>().ok()? as usize,
            machines: row.cell(1).parse::<u32>().ok()? as usize,
        };
        (shape.machines > 1).then_some(shape)
    }

    /// From a job's pairs of machine and duration.
    pub(crate) fn route(&self, line: usize, pairs: Vec<(&str, &str)>) -> Result<Route> {
        let operations: Result<_, _> = pairs.iter().map(|&pair| self.operation(pair)).collect();
        let operations = operations.map_err(|cause| Fault::at(line, cause))?;
        Ok(Route { line, operations })
    }

    fn operation(&self, (text, duration): (&str, &str)) -> Result<Operation, String> {
        // Files count their machines from 0 or from 1.
        let count = self.machines;
        let Some(machine) = text.parse().ok().filter(|&number| number <= count) else {
            let advice = "if this is no job shop, name its columns with --columns";
            let cause = format!("`{}` is not one of the {count} machines", excerpt(text));
            return Err(format!("{cause}; {advice}"));
        };
        match plain_amount(duration).map_err(|cause| format!("the duration {cause}"))? {
            Amount { scaled: ..0, .. } => Err("the duration is negative".to_owned()),
            duration => Ok(Operation { machine, duration }),
        }
    }

    pub(crate) fn instances(
        &self,
        name: &str,
        routes: &[Route],
        reading: &mut Reading<'_>,
    ) -> Result<Vec<Loaded>> {
        if routes.is_empty() {
            return Err(Fault::at(self.line, "there are no jobs"));
        }
        let mut columns = Columns::new([Field::Id, Field::Release, Field::Processing, Field::Tail]);
        columns.read_as = None;
        let mut drafts = BTreeMap::new();
        for (route, job) in routes.iter().zip(1..) {
            for (machine, row) in route.rows(job) {
                let draft = drafts.entry(machine).or_insert(Draft::new(&columns));
                draft.push(&row, reading)?;
            }
        }
        if drafts.contains_key(&0) && drafts.contains_key(&self.machines) {
            let count = self.machines;
            let cause = format!("the count says {count} machines, but both 0 and {count} are used");
            return Err(Fault::at(self.line, cause));
        }
        reading.note(
            "it is read as a job shop, with one instance for each machine: an operation's release is \
             its job's work before it, and its tail the work after it",
        );
        let finish =
            |(machine, draft): (_, Draft<'_>)| draft.finish(&format!("{name}.m{machine}"), reading);
        drafts.into_iter().map(finish).collect()
    }
}

impl Route {
    /// For each operation, its machine and its row of id, head, length and tail.
    fn rows(&self, job: usize) -> Vec<(usize, Row)> {
        let operations = || self.operations.iter();
        let decimals = operations().fold(0, |most, one| one.duration.decimals.max(most));
        let length = |Operation { duration, .. }: &Operation| {
            i128::from(duration.scaled) * 10_i128.pow(decimals - duration.decimals)
        };
        let total = operations().map(length).fold(0, i128::saturating_add);
        let mut head = 0_i128;
        let mut visits = BTreeMap::new();
        let mut rows = Vec::new();
        for operation in operations() {
            let visit = visits.entry(operation.machine).or_insert(0);
            *visit += 1;
            let mut row = Row::empty(self.line);
            match *visit {
                1 => row.push(&job.to_string(), Kind::Text),
                visit => row.push(&format!("{job}.{visit}"), Kind::Text),
            }
            let end = head.saturating_add(length(operation));
            for time in [head, length(operation), total - end] {
                match decimals {
                    0 => row.push_number(time),
                    _ => row.push_number(format_args!("{time}e-{decimals}")),
                }
            }
            rows.push((operation.machine, row));
            head = end;
        }
        rows
    }
}
