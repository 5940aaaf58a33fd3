//! Certificates and explanations in the terms of the user's file. Nothing here prints.
//!
//! `docs/certificates.md` describes the format.

mod check;
mod explain;
mod format;

use std::time::{Duration, Instant};

use schedlab::certificate::{Certificate, Claim, Packings, Shortfall, prove_with_packings};
use schedlab::{Limit, Objective, Options, Outcome, Problem, Status};

pub use self::check::{Verdict, check, read};
pub use self::explain::{Explained, explain};
use self::format::{Document, late_start};
pub use self::format::{MOST_BYTES, claim_name};
use crate::input::Loaded;
use schedlab_base::units::counted;

/// For the search for a proof, unless the user sets another. On packing problems it may never end.
pub const USUAL_TIME_LIMIT: Duration = Duration::from_secs(10);

/// A certificate that has passed the checker.
pub struct Written {
    /// One line, with its line end.
    pub json: String,
    pub claim: Claim,
    pub lower_bound: i64,
    /// The claim in words.
    pub statement: String,
    /// Why the claim is weaker than the one that was tried.
    pub shortfall: Option<String>,
    pub seconds: f64,
}

/// Why nothing can be certified or explained.
#[derive(Debug, thiserror::Error)]
pub enum Unproved {
    #[error("{0}")]
    Because(String),
    /// A fault in the algorithm, which must not pass quietly.
    #[error("contradiction: {0}")]
    Contradiction(String),
}

/// Certifies as much of `outcome` as the limits in `options` allow. The outcome must have its orders.
pub fn write(
    loaded: &Loaded,
    objective: Objective,
    outcome: &Outcome,
    options: &Options,
) -> Result<Written, Unproved> {
    let started = Instant::now();
    let problem = problem(loaded, objective, outcome)?;
    let proof = prove_with_packings(&problem, outcome, options)
        .map_err(|cause| Unproved::Because(cause.to_string()))?;
    let mut shortfall = proof
        .shortfall
        .map(|cause| in_words(loaded, &problem, outcome, &cause))
        .transpose()?;
    let mut certificate = proof.certificate;
    let mut packings = proof.packings;
    let mut json = Document::of(loaded, &certificate, &packings).to_line();
    if json.len() > MOST_BYTES {
        let too_large = format!(
            "the certificate would be larger than {} MiB",
            MOST_BYTES >> 20
        );
        keep_only_lmax(&mut certificate, &mut packings);
        json = Document::of(loaded, &certificate, &packings).to_line();
        if json.len() > MOST_BYTES {
            return Err(Unproved::Because(too_large));
        }
        shortfall = Some(too_large);
    }
    Ok(Written {
        json,
        claim: certificate.claim,
        lower_bound: certificate.lower_bound,
        statement: statement(loaded, &certificate),
        shortfall,
        seconds: started.elapsed().as_secs_f64(),
    })
}

fn keep_only_lmax(certificate: &mut Certificate, packings: &mut Packings) {
    let last = packings.remove(&(certificate.refutations.len() - 1));
    *packings = last.map(|packing| (0, packing)).into_iter().collect();
    certificate.claim = certificate.claim.min(Claim::LeastLmax);
    certificate.schedules = certificate.schedules.pop().into_iter().collect();
    certificate.refutations = certificate.refutations.pop().into_iter().collect();
}

fn problem<'a>(
    loaded: &'a Loaded,
    objective: Objective,
    outcome: &Outcome,
) -> Result<Problem<'a>, Unproved> {
    if outcome.status == Status::Infeasible {
        return Err(Unproved::Because(
            "no order meets the positional deadlines, so there is no Lmax to prove".to_owned(),
        ));
    }
    Problem::new(&loaded.instance, objective).map_err(|cause| Unproved::Because(cause.to_string()))
}

/// A better schedule is only a shortfall if the run did not claim that there is none.
fn in_words(
    loaded: &Loaded,
    problem: &Problem<'_>,
    outcome: &Outcome,
    shortfall: &Shortfall,
) -> Result<String, Unproved> {
    if let Shortfall::Beaten(order) = shortfall
        && let Ok(values) = schedlab::check(problem, order)
    {
        let [cmax, lmax] = loaded.units.values(problem.objective(), values);
        let found = format!("{shortfall}, with Cmax {cmax} and Lmax {lmax}");
        if outcome.status == Status::Optimal || outcome.lower_bound > Some(values.cost) {
            let ids: Vec<_> = order.iter().map(|&job| loaded.job_label(job)).collect();
            return Err(Unproved::Contradiction(format!(
                "{} claims a proof, but {found}: {}",
                outcome.algorithm,
                ids.join(" ")
            )));
        }
        return Ok(found);
    }
    Ok(match shortfall {
        Shortfall::Limit(Limit::Time) => format!("{shortfall}; --certify-limit sets it"),
        _ => shortfall.to_string(),
    })
}

fn statement(loaded: &Loaded, certificate: &Certificate) -> String {
    let time = |value| loaded.units.time(value);
    let bound = time(certificate.lower_bound);
    let claim = match (certificate.claim, certificate.schedules.last()) {
        (Claim::Front, _) => format!(
            "the whole front has {}, and the least Lmax is {bound}",
            counted(certificate.schedules.len(), "point")
        ),
        (Claim::LeastLmax, _) => format!("the least Lmax is {bound}"),
        (Claim::LowerBound, None) => format!("no schedule has an Lmax below {bound}"),
        (Claim::LowerBound, Some(best)) => {
            format!(
                "no schedule has an Lmax below {bound}, and one has {}",
                time(best.values.cost)
            )
        }
    };
    match late_start(&loaded.instance) {
        Some(start) => format!("{claim}, if the machine is free from {}", time(start)),
        None => claim,
    }
}

impl From<Unproved> for schedlab_base::error::Error {
    fn from(unproved: Unproved) -> Self {
        match unproved {
            Unproved::Because(_) => Self::input(unproved),
            Unproved::Contradiction(_) => Self::failure(unproved),
        }
    }
}
