//! Deb, Pratap, Agarwal and Meyarivan, "A fast and elitist multiobjective genetic algorithm: NSGA-II".
//!
//! Parents are chosen by binary tournament, and the best of parents and children survive: by non-dominated
//! rank, then by crowding distance. What the paper leaves open is chosen to suit orders of jobs:
//!
//! - The first population is the dispatching rules of `anneal`, and mutations of them, or else random orders.
//! - Crossover puts a stretch of one parent into the order of the other. Mutation moves or swaps jobs.
//! - Many orders share their values. Only one of them keeps its rank, so copies cannot crowd out the rest.
//!   It is the one with the least excess over the lower bound, which gives a slope to the plateaus of a maximum.
//! - For `lmax`, that excess takes the place of the first criterion. A sum has no second criterion, so the
//!   cheapest orders survive.
//!
//! Every order that no earlier one covers is offered, so the result can hold more points than the population.

use super::local_search::{
    Breeding, Random, START, Stopping, first_orders, starts_at_random, tasks_within, values_of,
};
use crate::dispatch::Ranked;
use crate::task::Task;
use crate::{
    Algorithm, Conclusion, Halt, Objective, Parameter, Problem, RunningTime, Search, Time, Values,
};

const POPULATION: Parameter = Parameter::integer(
    "population",
    64,
    [2, 100_000],
    "the orders that survive each generation, and the children that it has",
);
const CROSSOVER: Parameter = Parameter::real(
    "crossover",
    0.5,
    [0.0, 1.0],
    "the probability that a child has two parents",
);
const MUTATION: Parameter = Parameter::real(
    "mutation",
    1.0,
    [0.0, 1.0],
    "the probability that a child is mutated",
);
/// The memory limit shrinks no population below about this.
const LEAST_POPULATION: usize = 4;

pub(super) struct Nsga2;

impl Algorithm for Nsga2 {
    fn name(&self) -> &str {
        "nsga2"
    }

    fn guarantee(&self) -> &str {
        "Randomised heuristic for every objective: the genetic algorithm NSGA-II, which improves until a limit ends it."
    }

    fn supports(&self, objective: Objective) -> bool {
        match objective {
            Objective::LmaxCmax
            | Objective::Lmax
            | Objective::SumcFmax(_)
            | Objective::Total(_) => true,
        }
    }

    fn honours_positional_deadlines(&self) -> bool {
        true
    }

    fn is_randomised(&self) -> bool {
        true
    }

    fn running_time(&self) -> RunningTime {
        RunningTime::Anytime
    }

    fn parameters(&self) -> &'static [Parameter] {
        &[START, POPULATION, CROSSOVER, MUTATION]
    }

    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt> {
        let job_count = problem.instance().jobs().len();
        let orders = first_orders(problem, search)?;
        let mut breeder = Breeder::new(problem, search)?;
        let mut population = Vec::new();
        for order in orders {
            population.push(breeder.evaluate(order, search)?);
        }
        let mut size = search.settings().integer(&POPULATION) as usize;
        let bytes = |size: usize| 2 * size * job_count * size_of::<usize>();
        while size > LEAST_POPULATION && search.budget().hold(bytes(size)).is_err() {
            size /= 2;
        }
        if starts_at_random(search.settings()) {
            while population.len() < size {
                let mut order = breeder.random.order(job_count);
                breeder.breeding.mend(&mut order);
                search.budget().count_evaluations(1)?;
                population.push(breeder.evaluate(order, search)?);
            }
            population = survivors(population, size);
        }
        let mut stopping = Stopping::new(job_count, search.budget());
        while !search.front.covers(breeder.ideal)
            && stopping.goes_on(std::mem::take(&mut breeder.has_improved), search.budget())
        {
            let mut next = Vec::with_capacity(2 * size);
            for _ in 0..size {
                let order = breeder.child_of(&population);
                search.budget().count_evaluations(1)?;
                next.push(breeder.evaluate(order, search)?);
            }
            // Children stand first and so win ties, which lets the population drift across plateaus.
            next.append(&mut population);
            search.budget().spend(16 * next.len())?;
            population = survivors(next, size);
        }
        Ok(Conclusion::Heuristic)
    }
}

struct Individual {
    order: Vec<usize>,
    criteria: Values,
    /// The total excess over the deadlines that the lower bound on the cost would set.
    excess: Time,
    /// Its non-dominated layer, from 0.
    rank: usize,
    crowding_distance: f64,
}

struct Breeder<'a> {
    problem: Problem<'a>,
    /// Due when their cost reaches the lower bound. A sum sets no such deadlines, and has none.
    tasks: Vec<Task>,
    breeding: Breeding,
    /// A point that covers these values covers every schedule.
    ideal: Values,
    random: Random,
    crossover: f64,
    mutation: f64,
    has_improved: bool,
}

impl<'a> Breeder<'a> {
    fn new(problem: &Problem<'a>, search: &mut Search<'_>) -> Result<Self, Halt> {
        let bound = search.lower_bound.expect("`first_orders` records a bound");
        let tasks = match problem.objective().max_cost() {
            Some(_) => tasks_within(problem, bound, Time::MAX),
            None => Vec::new(),
        };
        let least_completion = match problem.objective() {
            Objective::Lmax | Objective::Total(_) => Time::MAX,
            Objective::LmaxCmax => Ranked::new(&tasks, search.budget())?.least_makespan(),
            Objective::SumcFmax(_) => i64::MIN,
        };
        Ok(Self {
            problem: *problem,
            breeding: Breeding::new(problem.instance()),
            ideal: Values::new(least_completion, bound),
            random: Random::new(search.seed()),
            crossover: search.settings().real(&CROSSOVER),
            mutation: search.settings().real(&MUTATION),
            has_improved: false,
            tasks,
        })
    }

    fn child_of(&mut self, population: &[Individual]) -> Vec<usize> {
        // The population is sorted best first, so the lower of two places wins a tournament.
        let [mother, father] = [(); 2].map(|()| {
            let one = self.random.below(population.len());
            &population[one.min(self.random.below(population.len()))].order
        });
        let mut child = mother.clone();
        if self.random.chance(self.crossover) {
            self.breeding.cross(&mut child, father, &mut self.random);
        }
        if self.random.chance(self.mutation) {
            self.breeding.mutate(&mut child, &mut self.random);
        }
        self.breeding.mend(&mut child);
        child
    }

    /// Times `order`, and offers it if it improves the front.
    fn evaluate(&mut self, order: Vec<usize>, search: &mut Search<'_>) -> Result<Individual, Halt> {
        search.budget().spend(16 + 2 * order.len())?;
        let mut criteria = values_of(&self.problem, &order);
        // This clock is set back after a late job, so that each violation counts once.
        let mut clock = Time::MIN;
        let mut excess: Time = 0;
        for task in order.iter().filter_map(|&job| self.tasks.get(job)) {
            let end = task.end_from(clock);
            clock = end.min(task.due);
            excess = excess.saturating_add(end - clock);
        }
        let mut shown = criteria;
        if !self.problem.objective().is_front() {
            shown.completion = Time::MAX;
            criteria.completion = excess;
        }
        if !search.front.covers(shown) {
            search.offer_evaluated(&order)?;
            self.has_improved = true;
        }
        Ok(Individual {
            order,
            criteria,
            excess,
            rank: 0,
            crowding_distance: 0.0,
        })
    }
}

/// The best `size` individuals, best first. With two criteria, one sweep finds all non-dominated layers.
fn survivors(mut individuals: Vec<Individual>, size: usize) -> Vec<Individual> {
    individuals.sort_by_key(|individual| (individual.criteria, individual.excess));
    let mut least_cost_by_rank: Vec<i64> = Vec::new();
    for individual in &mut individuals {
        let cost = individual.criteria.cost;
        individual.rank = least_cost_by_rank.partition_point(|&least| least <= cost);
        match least_cost_by_rank.get_mut(individual.rank) {
            Some(least) => *least = cost,
            None => least_cost_by_rank.push(cost),
        }
    }
    individuals.sort_by_key(|individual| individual.rank);
    for layer in individuals.chunk_by_mut(|one, other| one.rank == other.rank) {
        set_crowding_distances(layer);
        layer.sort_by(|one, other| other.crowding_distance.total_cmp(&one.crowding_distance));
    }
    individuals.truncate(size);
    individuals
}

/// `layer` must be sorted by its first criterion. No two of its members then share a value of either.
fn set_crowding_distances(layer: &mut [Individual]) {
    let last = layer.len() - 1;
    let spans = |one: &Individual, other: &Individual| {
        let completion = one.criteria.completion.abs_diff(other.criteria.completion);
        [completion, one.criteria.cost.abs_diff(other.criteria.cost)].map(|span| span as f64)
    };
    let whole = spans(&layer[0], &layer[last]);
    for place in 1..last {
        let around = spans(&layer[place - 1], &layer[place + 1]);
        layer[place].crowding_distance = around[0] / whole[0] + around[1] / whole[1];
    }
    layer[0].crowding_distance = f64::INFINITY;
    layer[last].crowding_distance = f64::INFINITY;
}
