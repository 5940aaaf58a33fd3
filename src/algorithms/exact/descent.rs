//! Closes in on the least cost and on the front, in rounds of growing patience.
//!
//! A round goes over every point that is still open and leaves those that are too hard for it. So no hard question
//! holds up the others, and a run that is cut off has good schedules all along the front. Each round starts from
//! the schedules and refutations of those before it.

use super::deadlines::{Deadlines, Question};
use super::verdict::Verdict;
use crate::front::Front;
use crate::{Halt, Objective, Search, Time, Values};

/// How many times more patience the questions at the bound and just below the best value get than the others.
const PROOF_FACTOR: u64 = 4;
/// After so many questions about one makespan, a single pass of the dynamic programme may be cheaper.
const QUESTIONS_BEFORE_PASS: u64 = 4;

/// Offers schedules until they are proved to hold the least cost, or for `lmax-cmax` the whole front.
pub(super) fn solve(
    objective: Objective,
    deadlines: &mut Deadlines<'_>,
    search: &mut Search<'_>,
) -> Result<(), Halt> {
    let mut descent = Descent {
        patience: deadlines.first_patience(),
        least_makespan: deadlines.makespan_bound(),
        deadlines,
        refuted: Refuted::default(),
        begins_with_pass: false,
    };
    loop {
        let mut is_proved = descent.lower(Axis::Cost { cap: Time::MAX }, search)?;
        if objective == Objective::LmaxCmax {
            is_proved &= descent.walk_front(search)?;
        }
        if is_proved {
            return Ok(());
        }
        descent.patience = descent.patience.saturating_mul(2);
    }
}

/// The value to be lowered, and the limit on the other.
#[derive(Clone, Copy)]
enum Axis {
    Cost { cap: Time },
    Makespan { ceiling: i64 },
}

impl Axis {
    fn question(self, target: i64) -> Question {
        match self {
            Self::Cost { cap } => Question {
                ceiling: target,
                cap,
            },
            Self::Makespan { ceiling } => Question {
                ceiling,
                cap: target,
            },
        }
    }

    /// The best value of a schedule so far. One must be within the limit.
    fn best(self, search: &Search<'_>) -> i64 {
        let best = match self {
            Self::Cost { cap } => search.front.least_cost_within(cap).map(|best| best.cost),
            Self::Makespan { ceiling } => search
                .front
                .least_completion_within(ceiling)
                .map(|best| best.completion),
        };
        best.expect("the limit was taken from a schedule")
    }
}

struct Descent<'a, 'b> {
    deadlines: &'a mut Deadlines<'b>,
    refuted: Refuted,
    least_makespan: Time,
    /// The steps that a probe is worth in this round.
    patience: u64,
    /// Whether the last makespan was settled by a pass of the dynamic programme, or not at all.
    begins_with_pass: bool,
}

impl Descent<'_, '_> {
    /// The ε-constraint method: the least makespan under a ceiling on the cost, which then falls below the cost of
    /// that schedule. Returns whether every step was proved.
    fn walk_front(&mut self, search: &mut Search<'_>) -> Result<bool, Halt> {
        let mut is_proved = true;
        let mut ceiling = i64::MAX;
        let mut previous = None;
        while search
            .front
            .least_cost()
            .is_some_and(|least| least <= ceiling)
        {
            is_proved &= self.lower(Axis::Makespan { ceiling }, search)?;
            let cap = Axis::Makespan { ceiling }.best(search);
            // The last schedule was no point of the front, and a long run of such schedules might follow.
            if previous.replace(cap) >= Some(cap) {
                self.lower(Axis::Cost { cap }, search)?;
            }
            ceiling = Axis::Cost { cap }.best(search) - 1;
        }
        Ok(is_proved)
    }

    /// No schedule within the axis's limit has a lower value.
    fn bound(&self, axis: Axis, search: &Search<'_>) -> i64 {
        match axis {
            Axis::Cost { cap } => {
                let overall = search
                    .lower_bound
                    .expect("the preemptive bound comes first");
                self.refuted
                    .loosest_ceiling(cap)
                    .map_or(overall, |ceiling| overall.max(ceiling + 1))
            }
            Axis::Makespan { ceiling } => {
                let refuted = self.refuted.loosest_cap(ceiling);
                refuted.map_or(self.least_makespan, |cap| self.least_makespan.max(cap + 1))
            }
        }
    }

    /// Brings the best value and the bound together, and returns whether they met.
    ///
    /// The question just below the best value is the only proof needed. Between those go probes: at the
    /// bound, which is often right, and then by bisection, which limits the number of questions.
    fn lower(&mut self, axis: Axis, search: &mut Search<'_>) -> Result<bool, Halt> {
        let start = search.budget().work();
        let proof_patience = self.patience.saturating_mul(PROOF_FACTOR);
        let mut left_for_proofs = proof_patience;
        // Probes below `floor` have failed in this round.
        let mut floor = i64::MIN;
        let pass_at = if self.begins_with_pass {
            0
        } else {
            QUESTIONS_BEFORE_PASS
        };
        for count in 0.. {
            if let Axis::Makespan { ceiling } = axis
                && count == pass_at
            {
                let spent = search.budget().work() - start;
                self.pass(
                    ceiling,
                    if count == 0 {
                        proof_patience
                    } else {
                        2 * spent
                    },
                    search,
                )?;
            }
            let best = axis.best(search);
            let bound = self.bound(axis, search);
            if bound >= best {
                return Ok(true);
            }
            floor = floor.max(bound);
            let is_probe = floor < best - 1 && (count % 2 == 0 || left_for_proofs == 0);
            if is_probe {
                let target = if count == 0 {
                    bound
                } else {
                    floor.midpoint(best - 1)
                };
                let patience = if count == 0 {
                    proof_patience
                } else {
                    self.patience
                };
                if !self.ask(axis.question(target), patience, search)? {
                    floor = target + 1;
                }
            } else if left_for_proofs > 0 {
                let before = search.budget().work();
                let is_answered = self.ask(axis.question(best - 1), proof_patience, search)?;
                let spent = if is_answered {
                    search.budget().work() - before
                } else {
                    u64::MAX
                };
                left_for_proofs = left_for_proofs.saturating_sub(spent);
                if !is_answered {
                    self.insist(axis, search)?;
                }
            } else {
                break;
            }
        }
        self.begins_with_pass |= matches!(axis, Axis::Makespan { .. });
        Ok(false)
    }

    /// Returns whether the question was answered.
    fn ask(
        &mut self,
        question: Question,
        patience: u64,
        search: &mut Search<'_>,
    ) -> Result<bool, Halt> {
        let verdict = self.deadlines.meet(question, patience, search)?;
        if verdict == Verdict::Infeasible {
            self.refute(question, search);
        }
        Ok(verdict != Verdict::Unknown)
    }

    /// Has the Lagrangian search try just below the best value, for as long as it finds better schedules.
    fn insist(&mut self, axis: Axis, search: &mut Search<'_>) -> Result<(), Halt> {
        while self.bound(axis, search) < axis.best(search) {
            let question = axis.question(axis.best(search) - 1);
            match self.deadlines.insist(question, search)? {
                Verdict::Feasible(()) => {}
                Verdict::Infeasible => self.refute(question, search),
                Verdict::Unknown => break,
            }
        }
        Ok(())
    }

    fn pass(&mut self, ceiling: i64, effort: u64, search: &mut Search<'_>) -> Result<(), Halt> {
        let axis = Axis::Makespan { ceiling };
        let best = axis.best(search);
        if self.bound(axis, search) < best {
            self.begins_with_pass =
                self.deadlines
                    .shorten(axis.question(best - 1), effort, search)?;
            if self.begins_with_pass {
                self.refute(axis.question(axis.best(search) - 1), search);
            }
        }
        Ok(())
    }

    fn refute(&mut self, question: Question, search: &mut Search<'_>) {
        if question.cap == Time::MAX {
            search.raise_lower_bound(question.ceiling + 1);
        } else {
            self.refuted.insert(question);
        }
    }
}

/// The loosest questions that no schedule meets. With their signs turned they form a front.
#[derive(Default)]
struct Refuted(Front);

impl Refuted {
    fn insert(&mut self, question: Question) {
        self.0
            .insert(Values::new(-question.cap, -question.ceiling), ());
    }

    fn loosest_ceiling(&self, cap: Time) -> Option<i64> {
        self.0.least_cost_within(-cap).map(|values| -values.cost)
    }

    fn loosest_cap(&self, ceiling: i64) -> Option<Time> {
        self.0
            .least_completion_within(-ceiling)
            .map(|values| -values.completion)
    }
}
