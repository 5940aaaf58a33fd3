//! Turns a ceiling on the cost and a cap on the makespan into deadlines, and has them searched.
//!
//! A question goes to [`repair`] and to the [`Packing`] searches, first to whichever gave the latest answer. On an easy
//! instance `repair` answers them all, and nothing else is paid for. A question that stays open buys local search time.

use super::lagrangian::Lagrangian;
use super::packing::Packing;
use super::portfolio::Portfolio;
use super::verdict::{FIRST_EFFORT_PER_JOB, Verdict};
use super::{chronological, layers, repair};
use crate::algorithms::local_search::{LocalSearch, last_positions, latest_end, tasks_within};
use crate::algorithms::{preemptive, schrage};
use crate::dispatch::Ranked;
use crate::{Budget, Halt, Limit, Objective, Problem, Search, Time};

/// On a large instance the first patience is only this, and [`PATIENCE_PER_JOB`], so that local search begins soon.
const BASE_PATIENCE: u64 = 40_000;
const PATIENCE_PER_JOB: u64 = 15;
/// A step of local search takes about a third of the time of one elsewhere.
const LOCAL_STEPS_PER_STEP: u64 = 3;
/// Local search goes on while it improves the schedules, for at most so many turns.
const MOST_LOCAL_TURNS: usize = 4;
/// Until its first answer, the Lagrangian search gets the steps spent on open questions over this.
const LAGRANGIAN_DIVISOR: u64 = 4;

/// Is there a schedule that costs at most `ceiling` and ends by `cap`?
#[derive(Clone, Copy)]
pub(super) struct Question {
    pub ceiling: i64,
    pub cap: Time,
}

pub(super) struct Deadlines<'a> {
    problem: Problem<'a>,
    horizon: Time,
    /// Its due dates are the deadlines of the latest question.
    ranked: Ranked,
    portfolio: Portfolio,
    packing: Packing,
    /// Whether packing gave the latest answer.
    favours_packing: bool,
    lagrangian: Lagrangian,
    /// The steps that the Lagrangian search has earned, and not yet used.
    lagrangian_credit: u64,
    /// Whether it has settled a question that the others left open.
    lagrangian_has_answered: bool,
    local_search: Option<LocalSearch<'a>>,
    /// The order found last before local search began, which it can start from.
    latest_order: Option<Vec<usize>>,
}

impl<'a> Deadlines<'a> {
    /// Offers a first schedule, and records the preemptive bound.
    pub(super) fn new(problem: &Problem<'a>, search: &mut Search<'_>) -> Result<Self, Halt> {
        let instance = problem.instance();
        let mut deadlines = Self {
            problem: *problem,
            horizon: instance.horizon(),
            ranked: Ranked::of(instance, search.budget())?,
            portfolio: Portfolio::default(),
            packing: Packing::default(),
            favours_packing: false,
            lagrangian: Lagrangian::default(),
            lagrangian_credit: 0,
            lagrangian_has_answered: false,
            local_search: None,
            latest_order: None,
        };
        if matches!(problem.objective(), Objective::SumcFmax(_))
            || instance.has_positional_deadlines()
        {
            // It begins with the same two steps, for every cost and within the positions.
            deadlines.local_search(search)?;
        } else {
            let order = schrage::ranked_order(&deadlines.ranked, search.budget())?;
            search.offer(&order)?;
            let bound = preemptive::bound(&deadlines.ranked, search.budget())?;
            search.raise_lower_bound(bound);
        }
        Ok(deadlines)
    }

    /// The local search, which begins when it is first asked for.
    pub(super) fn local_search(
        &mut self,
        search: &mut Search<'_>,
    ) -> Result<&mut LocalSearch<'a>, Halt> {
        let mut local_search = match self.local_search.take() {
            Some(local_search) => local_search,
            None => LocalSearch::new(&self.problem, 0, search)?,
        };
        if let Some(order) = self.latest_order.take() {
            local_search.offer(order, search)?;
        }
        Ok(self.local_search.insert(local_search))
    }

    pub(super) fn makespan_bound(&self) -> Time {
        self.ranked.least_makespan()
    }

    /// The steps that a first guess at a bound is worth.
    pub(super) fn first_patience(&self) -> u64 {
        let jobs = self.ranked.tasks.len() as u64;
        (FIRST_EFFORT_PER_JOB * jobs).min(BASE_PATIENCE + PATIENCE_PER_JOB * jobs)
    }

    /// Offers a schedule that answers the question, or proves that there is none, unless that takes much more than
    /// `patience` steps. In that case it may offer others.
    pub(super) fn meet(
        &mut self,
        question: Question,
        patience: u64,
        search: &mut Search<'_>,
    ) -> Result<Verdict<()>, Halt> {
        let before = search.budget().work();
        self.set(question, search.budget())?;
        let mut verdict = self.decide(patience, search.budget())?;
        if matches!(&verdict, Verdict::Feasible(ranks) if !self.keeps_positions(ranks)) {
            verdict = chronological::decide(
                &self.ranked,
                self.last_positions().as_deref(),
                patience,
                search.budget(),
            )?;
        }
        match &verdict {
            Verdict::Feasible(ranks) => self.offer(question, ranks, search)?,
            Verdict::Infeasible => {}
            Verdict::Unknown => {
                self.search_locally(search.budget().work() - before, search)?;
                let spent = search.budget().work() - before;
                let divisor = if self.lagrangian_has_answered {
                    1
                } else {
                    LAGRANGIAN_DIVISOR
                };
                self.lagrangian_credit += spent / divisor;
            }
        }
        Ok(verdict.map(drop))
    }

    /// Like [`Self::meet`], but by the Lagrangian search, with the steps that open questions have earned it.
    pub(super) fn insist(
        &mut self,
        question: Question,
        search: &mut Search<'_>,
    ) -> Result<Verdict<()>, Halt> {
        let effort = self.lagrangian_credit;
        if !self.lagrangian.can_use(effort) || self.problem.instance().has_positional_deadlines() {
            return Ok(Verdict::Unknown);
        }
        let before = search.budget().work();
        self.set(question, search.budget())?;
        let verdict = self
            .lagrangian
            .decide(&self.ranked.tasks, effort, search.budget())?;
        if verdict == Verdict::Unknown {
            self.lagrangian_credit = effort.saturating_sub(search.budget().work() - before);
        } else {
            self.lagrangian_has_answered = true;
        }
        if let Verdict::Feasible(ranks) = &verdict {
            self.offer(question, ranks, search)?;
        }
        Ok(verdict.map(drop))
    }

    /// Offers a schedule that answers the question and ends early, if about `effort` steps find one. Returns whether
    /// it is proved that no answer ends earlier, or without one that there is none.
    pub(super) fn shorten(
        &mut self,
        question: Question,
        effort: u64,
        search: &mut Search<'_>,
    ) -> Result<bool, Halt> {
        self.set(question, search.budget())?;
        let finding = layers::shortest(&self.ranked.tasks, effort, search.budget())?;
        match &finding.order {
            Some(ranks) if !self.keeps_positions(ranks) => return Ok(false),
            Some(ranks) => self.offer(question, ranks, search)?,
            None => {}
        }
        Ok(finding.is_complete)
    }

    /// Without regard to positional deadlines.
    fn decide(&mut self, patience: u64, budget: &mut Budget) -> Result<Verdict, Limit> {
        for packs in [self.favours_packing, !self.favours_packing] {
            let verdict = if packs {
                self.packing.decide(&self.ranked.tasks, patience, budget)?
            } else {
                repair::schedule(&self.ranked, &mut self.portfolio, patience, budget)?
            };
            if verdict != Verdict::Unknown {
                self.favours_packing = packs;
                return Ok(verdict);
            }
        }
        Ok(Verdict::Unknown)
    }

    /// A turn lasts about as long as the `spent` steps of the question that stayed open.
    fn search_locally(&mut self, spent: u64, search: &mut Search<'_>) -> Result<(), Halt> {
        let is_front = self.problem.objective().is_front();
        let draft = self.packing.take_draft();
        let draft = draft.map(|ranks| self.ranked.order_of(&ranks));
        let local_search = self.local_search(search)?;
        if let Some(order) = draft
            && !is_front
        {
            local_search.mend(order, spent, search)?;
        }
        for _ in 0..MOST_LOCAL_TURNS {
            let has_improved = if is_front {
                let has_annealed = local_search.improve(spent, search)?;
                local_search.recombine(spent, search)? || has_annealed
            } else {
                local_search.improve(spent.saturating_mul(LOCAL_STEPS_PER_STEP), search)?
            };
            if !has_improved {
                break;
            }
        }
        Ok(())
    }

    fn offer(
        &mut self,
        question: Question,
        ranks: &[usize],
        search: &mut Search<'_>,
    ) -> Result<(), Halt> {
        let order = self.ranked.order_of(ranks);
        let values = match &mut self.local_search {
            Some(local_search) => local_search.offer(order, search)?,
            None => search.offer(self.latest_order.insert(order))?,
        };
        if values.cost > question.ceiling || values.completion > question.cap {
            let Question { ceiling, cap } = question;
            return Err(Halt::Failed(format!(
                "a schedule for the cost {ceiling} and the makespan {cap} reached only {values:?}"
            )));
        }
        Ok(())
    }

    /// By rank, the number of positions open to each job; `None` if all are.
    fn last_positions(&self) -> Option<Vec<usize>> {
        let by_job = last_positions(self.problem.instance())?;
        Some(self.ranked.indices.iter().map(|&job| by_job[job]).collect())
    }

    fn keeps_positions(&self, ranks: &[usize]) -> bool {
        self.last_positions().is_none_or(|last| {
            (0..)
                .zip(ranks)
                .all(|(position, &rank)| position < last[rank])
        })
    }

    fn set(&mut self, question: Question, budget: &mut Budget) -> Result<(), Limit> {
        let instance = self.problem.instance();
        let cost = self.problem.objective().cost();
        let jobs = instance.jobs();
        budget.spend(jobs.len())?;
        let impossible = instance.start() - 1;
        let last = self.horizon.min(question.cap);
        for (task, &index) in self.ranked.tasks.iter_mut().zip(&self.ranked.indices) {
            task.due = latest_end(cost, &jobs[index], question.ceiling)
                .min(last)
                .max(impossible);
        }
        // Only weights can change the order of the deadlines.
        if !self.ranked.tasks.is_sorted_by_key(|task| task.due) {
            self.ranked = Ranked::new(
                &tasks_within(&self.problem, question.ceiling, question.cap),
                budget,
            )?;
        }
        Ok(())
    }
}
