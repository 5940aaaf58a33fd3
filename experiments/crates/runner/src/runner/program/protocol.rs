//! The requests and replies of `docs/your-own-solver.md`.

use std::time::Duration;

use schedlab::{CheckError, Cost, Job, Options, Problem, Status};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use schedlab_base::escape::excerpt;
use schedlab_results::tables::manifest::DEFAULT_TIME_LIMIT;

/// In bytes, beyond what an order needs.
pub(super) const LONGEST_LINE: usize = 16 << 20;

/// A program has no work limit, so it always gets a time limit.
pub(super) fn time_limit_of(options: &Options) -> Duration {
    options.time_limit.unwrap_or(DEFAULT_TIME_LIMIT)
}

#[derive(Serialize)]
pub(super) struct Request {
    protocol: u32,
    objective: &'static str,
    cost: Option<&'static str>,
    time_limit: f64,
    start: i64,
    decimals: u32,
    seed: u64,
    parameters: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    evaluation_limit: Option<u64>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) warm_up: bool,
    jobs: Vec<RequestedJob>,
}

#[derive(Serialize)]
struct RequestedJob {
    r: i64,
    p: i64,
    d: i64,
    w: i64,
    k: Option<u32>,
}

impl Request {
    pub(super) fn new(
        problem: &Problem<'_>,
        decimals: u32,
        options: &Options,
        parameters: Map<String, Value>,
    ) -> Self {
        let requested = |job: &Job| RequestedJob {
            r: job.release,
            p: job.processing,
            d: job.due,
            w: job.weight,
            k: job.positional_deadline,
        };
        Self {
            protocol: 1,
            objective: problem.objective().name(),
            cost: problem.objective().max_cost().map(Cost::name),
            time_limit: time_limit_of(options).as_secs_f64(),
            start: problem.instance().start(),
            decimals,
            seed: options.seed,
            parameters,
            evaluation_limit: options.evaluation_limit,
            warm_up: false,
            jobs: problem.instance().jobs().iter().map(requested).collect(),
        }
    }

    pub(super) fn to_line(&self) -> serde_json::Result<Vec<u8>> {
        let mut line = serde_json::to_vec(self)?;
        line.push(b'\n');
        Ok(line)
    }
}

/// One line of a program's answer. Other keys are ignored: its numbers are never trusted.
#[derive(Default)]
pub(super) struct Reply {
    pub order: Option<Vec<usize>>,
    pub status: Option<Status>,
    pub seconds: Option<f64>,
    pub reason: Option<String>,
    /// How many schedules it has evaluated so far, this line's order among them.
    pub(super) evaluations: Option<u64>,
}

#[derive(Deserialize)]
struct WrittenReply {
    order: Option<Vec<usize>>,
    status: Option<Value>,
    seconds: Option<f64>,
    reason: Option<Value>,
    evaluations: Option<Value>,
}

impl Reply {
    /// `None` for a line that is no reply, and an error for a line that is meant as one but is faulty.
    pub(super) fn parse(line: &[u8], is_persistent: bool) -> Result<Option<Self>, String> {
        // Dots that show progress are printed without a line's end.
        let marks = line.iter().take_while(|byte| b".* \t\r".contains(byte));
        let line = line[marks.count()..].trim_ascii();
        if !line.starts_with(b"{") {
            return Ok(None);
        }
        let faulty = |advice: &str| {
            let line = excerpt(&String::from_utf8_lossy(line));
            format!("it printed a reply outside the protocol: `{line}`; {advice}")
        };
        let Ok(written) = serde_json::from_slice::<WrittenReply>(line) else {
            let object = serde_json::from_slice::<Map<String, Value>>(line);
            let text = String::from_utf8_lossy(line);
            let has = |key: &str| match &object {
                Ok(object) => object.contains_key(key),
                Err(_) => text.contains(&format!("\"{key}\":")),
            };
            if !has("order") && !has("status") {
                return Ok(None);
            }
            return Err(faulty(match object {
                Ok(_) => "`order` must list whole numbers from 0, and `seconds` must be a number",
                Err(_) => "it must be one whole JSON object, and JSON has no NaN or Infinity",
            }));
        };
        let status = written.status.as_ref().and_then(Value::as_str);
        let status = status.and_then(Status::from_name);
        // A logger may print a `status` of its own, but a persistent program ends its answer with one.
        let is_status_meant = written.order.is_some() || is_persistent;
        if written.status.is_some() && status.is_none() && is_status_meant {
            let names: Vec<&str> = Status::ALL.iter().map(|status| status.name()).collect();
            return Err(faulty(&format!(
                "`status` must be one of {}",
                names.join(", ")
            )));
        }
        let is_reply = written.order.is_some() || status.is_some();
        Ok(is_reply.then(|| Self {
            order: written.order,
            status,
            evaluations: written.evaluations.as_ref().and_then(count_of),
            seconds: written.seconds.filter(|&seconds| seconds >= 0.0),
            reason: written.reason.map(|reason| match reason {
                Value::String(text) => text,
                other => other.to_string(),
            }),
        }))
    }
}

/// Some languages print every number as a float.
fn count_of(value: &Value) -> Option<u64> {
    let real = || value.as_f64().filter(|&real| real >= 1.0);
    let whole = value.as_u64().filter(|&whole| whole >= 1);
    whole.or_else(|| real().map(|real| real.ceil() as u64))
}

/// Why `order` is no schedule, in the protocol's numbering. The checker's own messages count from 1.
pub fn fault_of(problem: &Problem<'_>, order: &[usize]) -> Option<String> {
    let job_count = problem.instance().jobs().len();
    let mut sorted = order.to_vec();
    sorted.sort_unstable();
    if sorted.into_iter().eq(1..=job_count) {
        return Some(format!(
            "its order counts the jobs from 1 to {job_count}, but must count from 0; subtract 1 from each"
        ));
    }
    let fault = match schedlab::check(problem, order).err()? {
        CheckError::UnknownJob(index) => format!(
            "the order holds the index {index}, which does not exist; indices run from 0 to {}",
            job_count - 1
        ),
        CheckError::RepeatedJob(index) => format!("the order holds the index {index} twice"),
        CheckError::PositionalDeadline(index) => {
            format!("the job of index {index} stands behind its positional deadline")
        }
        other => other.to_string(),
    };
    Some(format!("the checker refused a schedule: {fault}"))
}
