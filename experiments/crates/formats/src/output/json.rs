//! What `solve --json` and `check --json` print: one line for each instance.

use std::io::{self, Write};

use schedlab::{Cost, Objective, Order, Values};
use schedlab_base::units::{Amount, Units};
use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::Solved;
use crate::certificate::{Verdict, claim_name};
use crate::input::Ids;

#[derive(Serialize)]
struct SolvedLine<'a, Points> {
    instance: &'a str,
    objective: &'a str,
    algorithm: &'a str,
    status: &'a str,
    lower_bound: Option<Decimal>,
    points: Points,
    cost: Option<&'a str>,
    error_bound: Option<Decimal>,
    gap_to_bound: Option<Decimal>,
    reason: Option<&'a str>,
    read_as: Option<&'a str>,
    notes: &'a [String],
    seed: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<ExplanationPart<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<CertificatePart<'a>>,
    n: usize,
    work: u64,
    nodes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    evaluations: Option<u64>,
    wall_s: Seconds,
}

#[derive(Serialize)]
struct ExplanationPart<'a> {
    text: &'a str,
    lower_bound: Decimal,
    jobs: Vec<std::borrow::Cow<'a, str>>,
}

#[derive(Serialize)]
struct CertificatePart<'a> {
    claim: &'a str,
    lower_bound: Decimal,
    shortfall: Option<&'a str>,
    wall_s: Seconds,
}

#[derive(Serialize)]
struct PointPart<'a> {
    #[serde(flatten)]
    values: NamedValues,
    order: Option<OrderIds<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum CheckedLine<'a> {
    Proved {
        instance: &'a str,
        proved: bool,
        claim: &'a str,
        lower_bound: Decimal,
        points: Vec<NamedValues>,
    },
    Refused {
        instance: &'a str,
        proved: bool,
        reason: &'a str,
    },
}

pub fn write(solved: &Solved<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Solved {
        loaded,
        objective,
        outcome,
        ..
    } = *solved;
    let cost = |value: i64| Decimal(loaded.units.cost(objective, value));
    let points = outcome.points.iter().map(|point| PointPart {
        values: NamedValues::new(point.values, objective, loaded.units),
        order: point.order.as_ref().map(|order| OrderIds {
            order,
            ids: &loaded.ids,
        }),
    });
    let line = SolvedLine {
        instance: &loaded.name,
        objective: objective.name(),
        algorithm: &outcome.algorithm,
        status: outcome.status.name(),
        lower_bound: outcome.lower_bound.map(cost),
        points: Streamed(points),
        cost: objective.max_cost().map(Cost::name),
        error_bound: outcome.error_bound.map(cost),
        gap_to_bound: solved.gap_to_bound().map(cost),
        reason: outcome.reason.as_deref(),
        read_as: loaded.read_as.as_deref(),
        notes: &loaded.notes,
        seed: solved.seed,
        explanation: solved.explanation.map(|explanation| ExplanationPart {
            text: &explanation.text,
            lower_bound: cost(explanation.lower_bound),
            jobs: explanation
                .jobs
                .iter()
                .map(|&job| loaded.ids.get(job))
                .collect(),
        }),
        certificate: solved.certificate.map(|certificate| CertificatePart {
            claim: claim_name(certificate.claim),
            lower_bound: cost(certificate.lower_bound),
            shortfall: certificate.shortfall.as_deref(),
            wall_s: Seconds(certificate.seconds),
        }),
        n: loaded.instance.jobs().len(),
        work: outcome.work,
        nodes: outcome.nodes,
        evaluations: outcome.evaluations,
        wall_s: Seconds(solved.seconds),
    };
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)
}

pub fn write_verdict(verdict: &Verdict, units: Units, out: &mut dyn Write) -> io::Result<()> {
    let instance = &verdict.instance;
    let named = |&values: &Values| NamedValues::new(values, Objective::LmaxCmax, units);
    let line = match &verdict.result {
        Ok(proved) => CheckedLine::Proved {
            instance,
            proved: true,
            claim: claim_name(proved.claim),
            lower_bound: Decimal(units.time(proved.lower_bound)),
            points: proved.points.iter().map(named).collect(),
        },
        Err(reason) => CheckedLine::Refused {
            instance,
            proved: false,
            reason,
        },
    };
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)
}

/// A number with all its digits, which a float could not hold.
struct Decimal(Amount);

impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        spelt(self.0.to_string(), serializer)
    }
}

/// To the microsecond, and never with an exponent.
struct Seconds(f64);

impl Serialize for Seconds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        spelt(format!("{:.6}", self.0), serializer)
    }
}

fn spelt<S: Serializer>(number: String, serializer: S) -> Result<S::Ok, S::Error> {
    let raw = RawValue::from_string(number).map_err(S::Error::custom)?;
    raw.serialize(serializer)
}

/// A point's two values, under the names that the objective gives them.
struct NamedValues {
    names: [&'static str; 2],
    amounts: [Amount; 2],
}

impl NamedValues {
    fn new(values: Values, objective: Objective, units: Units) -> Self {
        Self {
            names: objective.value_names(),
            amounts: units.values(objective, values),
        }
    }
}

impl Serialize for NamedValues {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.names.into_iter().zip(self.amounts.map(Decimal)))
    }
}

struct OrderIds<'a> {
    order: &'a Order,
    ids: &'a Ids,
}

impl Serialize for OrderIds<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.order.iter().map(|job| self.ids.get(job)))
    }
}

/// A list that is never held whole: a front can have a million points.
struct Streamed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Streamed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
