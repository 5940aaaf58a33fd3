//! One request and its answer, in the shape of an algorithm, so that every order meets the checker.

use std::io;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use schedlab::{Algorithm, Conclusion, Halt, Limit, Objective, Problem, Search, Status};

use super::log::{ending, printable};
use super::protocol::{Reply, fault_of};
use super::session::{Event, Limits, Session};
use schedlab_base::os::was_told_to_stop;

const MOST_LINES: usize = 10_000_000;
const MOST_REASON_CHARACTERS: usize = 4000;

/// How an answer ended.
pub(super) enum Ending {
    /// The program exited with 0, or a persistent one gave its status.
    Answered,
    CutOff(Limit),
    Failed(String),
}

pub(super) struct Conversation<'a> {
    pub session: &'a mut Session,
    pub limits: Limits,
    pub is_persistent: bool,
    pub started: Instant,
    /// The latest value of each key but `order`.
    pub said: Reply,
    /// Whether the program was ended from outside, as when a cluster ends the whole job.
    pub was_told_to_stop: bool,
}

impl Conversation<'_> {
    /// Hands each order to `search` as it arrives.
    fn listen(&mut self, problem: &Problem<'_>, search: &mut Search<'_>) -> io::Result<Ending> {
        for _ in 0..MOST_LINES {
            let ending = match self.session.next(self.limits)? {
                Event::Line(line) => match self.hear(&line, problem, search) {
                    Ok(()) if self.is_persistent && self.said.status.is_some() => Ending::Answered,
                    Ok(()) => continue,
                    Err(ending) => ending,
                },
                Event::OverlongLine => Ending::Failed(format!(
                    "it printed a line of over {} bytes",
                    self.limits.longest_line
                )),
                Event::OutOfTime => Ending::CutOff(Limit::Time),
                Event::OutOfMemory => Ending::CutOff(Limit::Memory),
                Event::Ended => self.ending_by_exit()?,
            };
            return Ok(ending);
        }
        Ok(Ending::Failed(format!(
            "it printed over {MOST_LINES} lines"
        )))
    }

    fn ending_by_exit(&mut self) -> io::Result<Ending> {
        let exit = self.session.finish()?;
        self.was_told_to_stop = was_told_to_stop(exit);
        let sentence = if !exit.success() {
            format!("it ended with {exit}")
        } else if self.is_persistent {
            "it ended before it gave a line with a `status`".to_owned()
        } else {
            return Ok(Ending::Answered);
        };
        Ok(Ending::Failed(self.session.log.with_last_words(&sentence)))
    }

    fn hear(
        &mut self,
        line: &[u8],
        problem: &Problem<'_>,
        search: &mut Search<'_>,
    ) -> Result<(), Ending> {
        let Some(reply) = Reply::parse(line, self.is_persistent).map_err(Ending::Failed)? else {
            self.session.log.add(line);
            return Ok(());
        };
        if let Some(order) = reply.order {
            // Improvements are thinned by work, which a program does not count. Microseconds stand in.
            let microseconds = self.started.elapsed().as_micros() as u64;
            let budget = search.budget();
            let spent = budget.spend(microseconds.saturating_sub(budget.work()) as usize);
            spent.map_err(Ending::CutOff)?;
            search.offer(&order).map_err(|halt| match halt {
                Halt::Limit(limit) => Ending::CutOff(limit),
                _ => Ending::Failed(fault_of(problem, &order).unwrap_or_default()),
            })?;
        }
        let reason = reply
            .reason
            .map(|reason| printable(&ending(&reason, MOST_REASON_CHARACTERS)));
        self.said.status = reply.status.or(self.said.status);
        self.said.seconds = reply.seconds.or(self.said.seconds);
        self.said.reason = reason.or(self.said.reason.take());
        Ok(())
    }
}

/// Runs a conversation under [`schedlab::solve`], and keeps how it ended.
pub(super) struct Listener<'a, 'b> {
    conversation: Mutex<&'a mut Conversation<'b>>,
    ending: Mutex<Option<Ending>>,
}

impl<'a, 'b> Listener<'a, 'b> {
    pub(super) fn new(conversation: &'a mut Conversation<'b>) -> Self {
        Self {
            conversation: Mutex::new(conversation),
            ending: Mutex::default(),
        }
    }

    /// `None` if `solve` settled the instance without listening, because no order is feasible.
    pub(super) fn into_ending(self) -> Option<Ending> {
        let ending = self.ending.into_inner();
        ending.unwrap_or_else(PoisonError::into_inner)
    }
}

impl Algorithm for Listener<'_, '_> {
    fn name(&self) -> &str {
        "program"
    }

    fn supports(&self, _: Objective) -> bool {
        true
    }

    /// If it ignores them, the checker refuses its orders.
    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let conversation = self.conversation.lock();
        let mut conversation = conversation.unwrap_or_else(PoisonError::into_inner);
        let ending = conversation
            .listen(problem, search)
            .unwrap_or_else(|cause| Ending::Failed(super::unrunnable(&cause)));
        *self.ending.lock().unwrap_or_else(PoisonError::into_inner) = Some(ending);
        // A limit would make `solve` add a schedule of its own, which is not the program's.
        Ok(Conclusion::Heuristic)
    }
}

/// What a row says of a program's run.
pub(super) struct Verdict {
    pub status: Status,
    pub claim: Option<Status>,
    pub reason: Option<String>,
}

impl Conversation<'_> {
    pub(super) fn verdict(&self, ending: Ending, has_orders: bool) -> Verdict {
        let because = |status, reason: String| Verdict {
            status,
            claim: None,
            reason: Some(reason),
        };
        let log = &self.session.log;
        let own_reason_or = |otherwise: String| self.said.reason.clone().unwrap_or(otherwise);
        match (ending, self.said.status) {
            (Ending::CutOff(limit @ Limit::Time), _) if self.is_persistent && !has_orders => {
                because(
                    Status::Limit,
                    format!(
                        "{limit} before any order came; a persistent solver must read line by line, and flush"
                    ),
                )
            }
            (Ending::CutOff(limit), _) => because(Status::Limit, limit.to_string()),
            (Ending::Failed(reason), Some(Status::Failed)) => {
                because(Status::Failed, own_reason_or(reason))
            }
            (Ending::Failed(reason), _) => because(Status::Failed, reason),
            (Ending::Answered, Some(Status::Failed)) => because(
                Status::Failed,
                own_reason_or(log.with_last_words("it says that it failed")),
            ),
            (Ending::Answered, Some(Status::NotApplicable)) => because(
                Status::NotApplicable,
                own_reason_or("it declined the instance".to_owned()),
            ),
            (Ending::Answered, Some(Status::Limit)) => {
                because(Status::Limit, own_reason_or(Limit::Time.to_string()))
            }
            (Ending::Answered, said) if has_orders || said == Some(Status::Infeasible) => Verdict {
                status: Status::Heuristic,
                claim: said.filter(|said| matches!(said, Status::Optimal | Status::Infeasible)),
                reason: self.said.reason.clone(),
            },
            (Ending::Answered, _) => because(
                Status::Failed,
                log.with_last_words("it ended without giving an order"),
            ),
        }
    }
}
