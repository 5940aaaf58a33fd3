//! The keys that the study sets for all its `[[instances]]` tables, and that each table may set anew.

use std::time::Duration;

use schedlab::{Objective, Options};
use schedlab_base::error::Result;
use schedlab_base::names;

use crate::study::block::TimeLimit;
use crate::study::document::Item;

pub(super) const SHARED_KEYS: [&str; 14] = [
    "seed",
    "repetitions",
    "trials",
    "objective",
    "cost",
    "algorithms",
    "time_limit",
    "time_limit_per_job",
    "work_limit",
    "evaluation_limit",
    "memory_limit",
    "keep_orders",
    "certify",
    "certify_limit",
];
const DEFAULT_CERTIFY_LIMIT: Duration = Duration::from_secs(10);

/// An `[[instances]]` table, with the study's own keys as its defaults.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) root: Item<'a>,
    pub(super) table: Item<'a>,
}

impl<'a> Scope<'a> {
    pub(super) fn get(&self, key: &'a str) -> Option<Item<'a>> {
        self.table.get(key).or(self.root.get(key))
    }

    fn flag(&self, key: &'a str) -> Result<bool> {
        self.get(key).map_or(Ok(false), |item| item.flag())
    }

    pub(super) fn seed(&self) -> Result<u64> {
        self.get("seed")
            .map_or(Ok(1), |seed| seed.whole(0..=u64::MAX))
    }

    pub(super) fn objective(&self) -> Result<Objective> {
        let named = self
            .get("objective")
            .map(|item| item.named(names::objective));
        let objective = named.transpose()?.unwrap_or_default();
        // A table that sets another objective does not inherit a cost that only the study's can take.
        let inherits_cost =
            self.table.get("objective").is_none() || objective.chosen_cost().is_some();
        let item = if inherits_cost {
            self.get("cost")
        } else {
            self.table.get("cost")
        };
        let Some(item) = item else {
            return Ok(objective);
        };
        let cost = item.named(names::cost)?;
        names::with_cost(objective, Some(cost)).map_err(|cause| item.fault(cause))
    }

    pub(super) fn options(&self) -> Result<Options> {
        let count = |key| {
            self.get(key)
                .map(|item| item.whole(1..=u64::MAX))
                .transpose()
        };
        let mut options = Options::default();
        options.work_limit = count("work_limit")?;
        options.evaluation_limit = count("evaluation_limit")?;
        if let Some(item) = self.get("memory_limit") {
            options.memory_limit = (item.whole(1..=1 << 30)? as usize) << 20;
        }
        options.keep_orders = self.flag("keep_orders")?;
        Ok(options)
    }

    /// A table that sets either limit on time replaces both of the study's.
    pub(super) fn time_limit(&self) -> Result<Option<TimeLimit>> {
        let of_study = time_limit_in(self.root)?;
        Ok(time_limit_in(self.table)?.or(of_study))
    }

    pub(super) fn certify_limit(&self) -> Result<Option<Duration>> {
        let limit = match self.get("certify_limit") {
            Some(item) => item.seconds()?.unwrap_or(Duration::MAX),
            None => DEFAULT_CERTIFY_LIMIT,
        };
        Ok(self.flag("certify")?.then_some(limit))
    }
}

fn time_limit_in(table: Item<'_>) -> Result<Option<TimeLimit>> {
    let per_run = table.get("time_limit");
    let per_job = table.get("time_limit_per_job");
    let seconds = |item: Option<Item<'_>>| item.map_or(Ok(None), |item| item.seconds());
    let limit = TimeLimit {
        per_run: seconds(per_run)?,
        per_job: seconds(per_job)?,
    };
    Ok(per_run.or(per_job).map(|_| limit))
}
