//! Checks an archive's certificates, and that the tables say what they prove.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use schedlab::Status;
use schedlab::certificate::Claim;
use schedlab_base::error::{Error, Result};
use schedlab_formats::certificate;
use schedlab_results::tables::record::{Record, RunRow};
use schedlab_runner::runner::case::Case;
use serde::Deserialize;

use super::findings::Tally;
use crate::contents::CERTIFICATES;

pub(super) struct Certificates<'a> {
    /// The text of each that has not been checked yet, by the id of its instance.
    unchecked: BTreeMap<String, String>,
    said_to_be_lost: &'a BTreeSet<String>,
}

#[derive(Deserialize)]
struct Named {
    instance: String,
}

impl<'a> Certificates<'a> {
    pub(super) fn read(folder: &Path, said_to_be_lost: &'a BTreeSet<String>) -> Result<Self> {
        let path = folder.join(CERTIFICATES);
        let text = path
            .exists()
            .then(|| std::fs::read_to_string(&path))
            .transpose();
        let text = text
            .map_err(Error::on_file("read", &path))?
            .unwrap_or_default();
        let mut unchecked = BTreeMap::new();
        for (line, number) in text.lines().zip(1..) {
            let named = serde_json::from_str::<Named>(line).ok();
            if named.is_none_or(|named| unchecked.insert(named.instance, line.to_owned()).is_some())
            {
                return Err(Error::input(format!(
                    "{CERTIFICATES}: line {number} is no certificate of a further instance"
                )));
            }
        }
        Ok(Self {
            unchecked,
            said_to_be_lost,
        })
    }

    pub(super) fn check(
        &mut self,
        record: &Record,
        case: &Case,
        tally: &mut Tally,
    ) -> Result<(), String> {
        let id = &record.instance.id;
        let runs = || record.runs.iter().map(|(_, run)| run);
        let proofs = || runs().filter(|run| run.status() == Status::Optimal);
        let Some(text) = self.unchecked.remove(id) else {
            if runs().any(|run| run.certified == Some(true)) && !self.said_to_be_lost.contains(id) {
                return Err(
                    "it is stored as certified, but the archive has no certificate for it"
                        .to_owned(),
                );
            }
            tally.uncertified_optima += u64::from(proofs().next().is_some());
            return Ok(());
        };
        let verdicts = certificate::check(&text, std::slice::from_ref(case.loaded()?))?;
        let verdict = verdicts
            .into_iter()
            .next()
            .ok_or("its certificate is empty")?;
        let proved = verdict
            .result
            .map_err(|flaw| format!("its certificate is false: {flaw}"))?;
        let is_proved = |run: &RunRow| match case.objective.is_front() {
            true => proved.claim == Claim::Front && run.values().eq(proved.points.iter().copied()),
            false => {
                proved.claim >= Claim::LeastLmax && run.best_cost() == Some(proved.lower_bound)
            }
        };
        if let Some(run) =
            proofs().find(|run| !case.objective.can_be_certified() || !is_proved(run))
        {
            return Err(format!(
                "the result of {} is not what the certificate proves: {}",
                run.algorithm, proved.statement
            ));
        }
        if !proofs().any(|run| run.certified == Some(true)) {
            return Err(
                "it has a certificate, but no run is stored as certified and optimal".to_owned(),
            );
        }
        tally.certificates += 1;
        Ok(())
    }

    pub(super) fn left_over(self) -> impl Iterator<Item = String> {
        let fault = |id| {
            format!("{CERTIFICATES} has a certificate for `{id}`, which the tables do not hold")
        };
        self.unchecked.into_keys().map(fault)
    }
}
