//! Anneals towards the places where a new point of the front could lie.
//!
//! Any point that the archive does not cover lies in a *corner*: below one member's cost and below the next
//! member's completion. The corner below the least cost gets an annealer of its own, which never starts
//! anew. The other corners get one cooling at a time, from a member beside them.

use super::annealer::{Aim, Pause};
use super::parameters::{STAGES, Temperatures};
use super::sequence::Sequence;
use super::starts::fits_preemptively;
use super::{Annealer, Breeding, Random, first_orders, last_positions, tasks_within, values_of};
use crate::dispatch::Ranked;
use crate::task::Task;
use crate::{Budget, Front, Halt, Objective, Problem, Search, Time, Values};

/// The steps for each job after which the two annealers may change turns.
const TURN_PER_JOB: u64 = 200;
const LEAST_COOLING_PER_JOB: u64 = 100;
/// Mending that keeps succeeding may spend this many times its effort.
const MOST_MENDING: u64 = 32;

/// A non-dominated order that a search can start again from.
struct Start {
    order: Vec<usize>,
    /// A bound shows that nothing lies in the corner between this member and the next.
    is_closed: bool,
}

pub(crate) struct LocalSearch<'a> {
    problem: Problem<'a>,
    archive: Front<Start>,
    random: Random,
    least_makespan: Time,
    /// Seeks a cost of at most `cost_target`.
    cost_annealer: Annealer,
    cost_target: i64,
    cost_work: u64,
    corner_annealer: Annealer,
    is_cooling: bool,
    /// The place of a member that a cooling has just found, beside which the next should look.
    newest: Option<usize>,
    corner_work: u64,
    has_improved: bool,
}

impl<'a> LocalSearch<'a> {
    /// Offers the orders of some dispatching rules, and records the preemptive bound.
    pub(crate) fn new(
        problem: &Problem<'a>,
        seed: u64,
        search: &mut Search<'_>,
    ) -> Result<Self, Halt> {
        let instance = problem.instance();
        let orders = first_orders(problem, search)?;
        let tasks = Task::all_of(instance);
        let mut random = Random::new(seed);
        let temperatures = Temperatures::new(search.settings());
        let mut annealer = || {
            let mut annealer =
                Annealer::new(&tasks, &orders[0], last_positions(instance), random.word());
            annealer.temperatures = temperatures;
            annealer
        };
        let mut local_search = Self {
            problem: *problem,
            archive: Front::default(),
            least_makespan: Ranked::new(&tasks, search.budget())?.least_makespan(),
            cost_annealer: annealer(),
            cost_target: i64::MAX,
            cost_work: 0,
            corner_annealer: annealer(),
            is_cooling: false,
            newest: None,
            corner_work: 0,
            has_improved: false,
            random,
        };
        for order in orders {
            local_search.offer(order, search)?;
        }
        Ok(local_search)
    }

    /// Offers `order` to `search`, and keeps it as a start unless it is dominated.
    pub(crate) fn offer(
        &mut self,
        order: Vec<usize>,
        search: &mut Search<'_>,
    ) -> Result<Values, Halt> {
        let values = search.offer_evaluated(&order)?;
        search.budget().spend(2 * order.len())?;
        let mut kept = values;
        if !self.problem.objective().is_front() {
            kept.completion = 0;
        }
        if !self.archive.covers(kept) {
            self.make_room(search.budget());
            self.newest = self.archive.insert(
                kept,
                Start {
                    order,
                    is_closed: false,
                },
            );
            self.has_improved = true;
        }
        Ok(values)
    }

    /// Whether bounds show that nothing is left to find. It heeds [`Search::raise_lower_bound`].
    pub(crate) fn is_finished(&self, search: &Search<'_>) -> bool {
        !self.can_lower_cost(search) && !self.has_open_corner()
    }

    /// Goes on for about `effort` steps, offers what it finds, and returns whether the front improved.
    pub(crate) fn improve(&mut self, effort: u64, search: &mut Search<'_>) -> Result<bool, Halt> {
        let until = search.budget().work().saturating_add(effort);
        self.has_improved = false;
        while search.budget().work() < until && !self.is_finished(search) {
            let before = search.budget().work();
            let turn = (until - before).min(TURN_PER_JOB * self.job_count());
            // The least cost is one point of a front, though often the hardest.
            let is_turn_of_cost =
                self.cost_work * self.archive.len().min(4) as u64 <= self.corner_work;
            if self.can_lower_cost(search) && (is_turn_of_cost || !self.has_open_corner()) {
                self.lower_cost(turn, search)?;
                self.cost_work += search.budget().work() - before;
            } else {
                self.search_corner(turn, search)?;
                self.corner_work += search.budget().work() - before;
            }
        }
        Ok(self.has_improved)
    }

    /// Crosses members of the archive for about `effort` steps, and returns whether the front improved.
    ///
    /// Annealing improves one point at a time. This spreads its gains along a long front. `anneal` does not use it.
    pub(crate) fn recombine(&mut self, effort: u64, search: &mut Search<'_>) -> Result<bool, Halt> {
        let until = search.budget().work().saturating_add(effort);
        let mut breeding = Breeding::new(self.problem.instance());
        let mut child = Vec::new();
        self.has_improved = false;
        while search.budget().work() < until {
            let members = &self.archive;
            let mother = self.random.below(members.len());
            let father = self.random.near(mother, members.len(), members.len());
            child.clone_from(&members[mother].order);
            let is_crossed = self.random.one_in(2);
            if is_crossed {
                breeding.cross(&mut child, &members[father].order, &mut self.random);
            }
            if !is_crossed || child == members[mother].order {
                breeding.mutate(&mut child, &mut self.random);
            }
            breeding.mend(&mut child);
            search.budget().spend(16 + child.len())?;
            if !self.archive.covers(values_of(&self.problem, &child)) {
                self.offer(child.clone(), search)?;
            }
        }
        Ok(self.has_improved)
    }

    /// Anneals without heat from a `draft` that is good but for a few late jobs, for as long as each try of about
    /// `effort` steps lowers the least cost. `anneal` does not use it.
    pub(crate) fn mend(
        &mut self,
        mut draft: Vec<usize>,
        effort: u64,
        search: &mut Search<'_>,
    ) -> Result<(), Halt> {
        // A draft knows nothing of positions, and the annealer only keeps those that it is given.
        if self.problem.instance().has_positional_deadlines() {
            return Ok(());
        }
        self.is_cooling = false;
        let most_steps = effort.saturating_mul(MOST_MENDING);
        let until = search.budget().work().saturating_add(most_steps);
        while self.can_lower_cost(search) && search.budget().work() < until {
            let target = self.least_cost() - 1;
            let tasks = tasks_within(&self.problem, target, Time::MAX);
            let annealer = &mut self.corner_annealer;
            annealer.restart(Sequence::new(&tasks, &draft), Aim::Deadlines, 0, effort);
            if annealer.run(until, search.budget())? != Pause::OnTime {
                break;
            }
            draft = annealer.sequence.order();
            self.offer(draft.clone(), search)?;
        }
        Ok(())
    }

    /// The searches need memory too. Forgetting a start loses no point, as each has been offered.
    fn make_room(&mut self, budget: &Budget) {
        let count = self.archive.len();
        let bytes = count * self.job_count() as usize * size_of::<usize>();
        if count > 2 && budget.hold(4 * bytes).is_err() {
            let place = 1 + budget.work() as usize % (count - 2);
            self.archive.remove(place..place + 1).for_each(drop);
        }
    }

    fn least_cost(&self) -> i64 {
        self.archive.least_cost().expect("`new` offers an order")
    }

    fn job_count(&self) -> u64 {
        self.problem.instance().jobs().len() as u64
    }

    fn can_lower_cost(&self, search: &Search<'_>) -> bool {
        search.lower_bound < Some(self.least_cost())
    }

    /// Whether corner `place` is open. It lies before that member, and corner 0 has no ceiling on the cost.
    fn is_open(&self, place: usize) -> bool {
        let members = &self.archive;
        match place.checked_sub(1) {
            Some(previous) => place < members.len() && !members[previous].is_closed,
            None => members.values_at(0).completion > self.least_makespan,
        }
    }

    fn has_open_corner(&self) -> bool {
        match self.problem.objective() {
            Objective::Lmax | Objective::Total(_) => false,
            Objective::LmaxCmax => (0..self.archive.len()).any(|place| self.is_open(place)),
            Objective::SumcFmax(_) => true,
        }
    }

    fn lower_cost(&mut self, effort: u64, search: &mut Search<'_>) -> Result<(), Halt> {
        let target = self.least_cost() - 1;
        if target < self.cost_target {
            self.cost_target = target;
            let tasks = tasks_within(&self.problem, target, Time::MAX);
            let cheapest = &self.archive[self.archive.len() - 1];
            self.cost_annealer.set_deadlines(&tasks, &cheapest.order);
        }
        if let Some(order) = self.cost_annealer.meet(effort, search.budget())? {
            self.offer(order, search)?;
        }
        Ok(())
    }

    fn search_corner(&mut self, effort: u64, search: &mut Search<'_>) -> Result<(), Halt> {
        let until = search.budget().work() + effort;
        let adds_up = !self.problem.objective().has_makespan();
        if !self.is_cooling && adds_up {
            self.start_sum_cooling();
        } else if !self.is_cooling {
            self.start_makespan_cooling(search)?;
        }
        while self.is_cooling {
            let pause = self.corner_annealer.run(until, search.budget())?;
            if pause == Pause::EffortSpent {
                break;
            }
            self.is_cooling = adds_up && pause == Pause::OnTime;
            if adds_up {
                self.look_at_sum(search)?;
            } else if pause == Pause::OnTime {
                self.offer(self.corner_annealer.sequence.order(), search)?;
            }
        }
        Ok(())
    }

    /// Coolings grow with the work done, so that each corner gets a few of each length.
    fn cooling_steps(&self) -> u64 {
        let corners = self.archive.len() as u64;
        (self.corner_work / (16 * (corners + 4))).max(LEAST_COOLING_PER_JOB * self.job_count())
    }

    fn start_makespan_cooling(&mut self, search: &mut Search<'_>) -> Result<(), Halt> {
        let count = self.archive.len();
        // A member that was just found can often be improved again without any heat.
        let newest = self.newest.take();
        let (first_try, stage) = match newest {
            Some(place) => (place + self.random.below(2), 0),
            None => (self.random.below(count), self.random.below(STAGES + 1)),
        };
        let mut places = (first_try.min(count - 1)..count).chain(0..count);
        let Some(place) = places.find(|&place| self.is_open(place)) else {
            return Ok(());
        };
        let members = &mut self.archive;
        let previous = place.saturating_sub(1);
        let ceiling = match place {
            0 => i64::MAX,
            _ => members.values_at(previous).cost - 1,
        };
        let tasks = tasks_within(
            &self.problem,
            ceiling,
            members.values_at(place).completion - 1,
        );
        if place > 0 && !fits_preemptively(&tasks, search.budget())? {
            members[previous].is_closed = true;
            return Ok(());
        }
        let start = &members[[previous, place][self.random.below(2)]];
        let start = Sequence::new(&tasks, &start.order);
        let steps = self.cooling_steps();
        self.corner_annealer
            .restart(start, Aim::Deadlines, stage, steps);
        self.is_cooling = true;
        Ok(())
    }

    /// A ceiling on the cost under which the least ΣC is worth seeking.
    pub(crate) fn random_ceiling(&mut self) -> i64 {
        let members = &self.archive;
        let least_cost = self.least_cost();
        match self.random.below(8) {
            0 => i64::MAX,
            1 => least_cost,
            // Ceilings that are spread evenly fill the wide gaps of a young front.
            2 | 3 => {
                let span = members.values_at(0).cost - least_cost;
                least_cost + self.random.below(span as usize) as i64
            }
            _ => (members.values_at(self.random.below(members.len())).cost - 1).max(least_cost),
        }
    }

    fn start_sum_cooling(&mut self) {
        let ceiling = self.random_ceiling();
        let members = &self.archive;
        // The member before the first that is cheap enough has a better sum, but must be mended.
        let place = self.archive.first_within(ceiling);
        let start = &members[place.saturating_sub(self.random.below(2))];
        let tasks = tasks_within(&self.problem, ceiling, Time::MAX);
        let start = Sequence::new(&tasks, &start.order);
        let steps = self.cooling_steps();
        // A cooling that is short for its order would not regain what the heat destroys.
        let affordable_stages =
            (steps / (LEAST_COOLING_PER_JOB * self.job_count())).min(STAGES as u64);
        let stage = self.random.below(affordable_stages as usize + 1);
        self.corner_annealer.restart(start, Aim::Sum, stage, steps);
        self.is_cooling = true;
    }

    /// Offers the corner annealer's order if it is a new point. Either takes n steps, so it is done sparingly.
    fn look_at_sum(&mut self, search: &mut Search<'_>) -> Result<(), Halt> {
        let sequence = &self.corner_annealer.sequence;
        if sequence.totals.excess > 0 {
            return Ok(());
        }
        let jobs = self.problem.instance().jobs();
        let cost = self.problem.objective().cost();
        search.budget().spend(jobs.len() / 2)?;
        let costs = (sequence.entries.iter()).map(|entry| cost.of(&jobs[entry.job], entry.end));
        let values = Values::new(sequence.totals.ends as i64, costs.fold(i64::MIN, i64::max));
        let mut quiet_steps = self.job_count();
        if !self.archive.covers(values) {
            self.offer(sequence.order(), search)?;
            quiet_steps *= 8;
        }
        self.corner_annealer.quiet_steps = quiet_steps;
        Ok(())
    }
}
