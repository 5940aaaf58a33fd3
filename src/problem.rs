//! What is to be minimised on an instance.

use std::fmt;

use crate::{Cost, Criterion, Instance, InstanceError, Measure, Summand};

/// One criterion to minimise, or two whose Pareto front is wanted.
///
/// Ask it what you need to know, as with [`Objective::is_front`]. Code that compares it with a variant is
/// wrong for the next objective that is added.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The Pareto front of makespan and maximum lateness.
    #[default]
    LmaxCmax,
    /// One schedule of least maximum lateness. Its makespan need not be the least among those.
    Lmax,
    /// The Pareto front of total completion time and maximum cost.
    SumcFmax(Cost),
    /// One schedule with the least sum of the jobs' costs. Its makespan need not be the least among those.
    Total(Summand),
}

/// All that makes an objective. Every question about one is answered from this.
struct Definition {
    name: &'static str,
    /// What a front trades against the cost.
    traded: Option<Criterion>,
    cost: Criterion,
}

impl Objective {
    /// Every objective, `sumc-fmax` with its default cost.
    pub const ALL: &[Self] = &[
        Self::LmaxCmax,
        Self::Lmax,
        Self::SumcFmax(Cost::Lateness),
        Self::Total(Summand::Completion),
        Self::Total(Summand::WeightedCompletion),
        Self::Total(Summand::Tardiness),
        Self::Total(Summand::WeightedTardiness),
        Self::Total(Summand::Tardy),
        Self::Total(Summand::WeightedTardy),
    ];

    #[inline]
    const fn definition(self) -> Definition {
        const LMAX: Criterion = Criterion::new("lmax", "Lmax", Measure::Max(Cost::Lateness));
        const SUMC: Criterion = Criterion::new("sumc", "ΣC", Measure::Sum(Summand::Completion));
        match self {
            Self::LmaxCmax => Definition {
                name: "lmax-cmax",
                traded: Some(Criterion::MAKESPAN),
                cost: LMAX,
            },
            Self::Lmax => Definition {
                name: "lmax",
                traded: None,
                cost: LMAX,
            },
            Self::SumcFmax(cost) => Definition {
                name: "sumc-fmax",
                traded: Some(SUMC),
                cost: Criterion::new("fmax", "fmax", Measure::Max(cost)),
            },
            Self::Total(summand) => Definition {
                name: match summand {
                    Summand::Completion => "total-completion",
                    Summand::WeightedCompletion => "total-weighted-completion",
                    Summand::Tardiness => "total-tardiness",
                    Summand::WeightedTardiness => "total-weighted-tardiness",
                    Summand::Tardy => "tardy-jobs",
                    Summand::WeightedTardy => "weighted-tardy-jobs",
                },
                traded: None,
                cost: Criterion::new("total", summand.title(), Measure::Sum(summand)),
            },
        }
    }

    /// The name on the command line and in studies.
    pub const fn name(self) -> &'static str {
        self.definition().name
    }

    /// The objective of this name, `sumc-fmax` with its default cost.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|objective| objective.name() == name)
    }

    /// What [`Values::cost`](crate::Values) holds. It is always minimised, and bounds and gaps refer to it.
    #[inline]
    pub const fn cost_criterion(self) -> Criterion {
        self.definition().cost
    }

    /// What [`Values::completion`](crate::Values) holds. Only a front minimises it; otherwise it is the
    /// makespan that the schedule happens to have.
    #[inline]
    pub const fn completion_criterion(self) -> Criterion {
        match self.definition().traded {
            Some(criterion) => criterion,
            None => Criterion::MAKESPAN,
        }
    }

    /// The one or two criteria that are minimised.
    pub fn criteria(self) -> impl Iterator<Item = Criterion> {
        let Definition { traded, cost, .. } = self.definition();
        traded.into_iter().chain([cost])
    }

    /// What the two [`Values`](crate::Values) are called in JSON, in Python and in the tables.
    pub const fn value_names(self) -> [&'static str; 2] {
        [self.completion_criterion().name, self.cost_criterion().name]
    }

    /// What the two [`Values`](crate::Values) are called in text and figures.
    pub const fn value_titles(self) -> [&'static str; 2] {
        [
            self.completion_criterion().title,
            self.cost_criterion().title,
        ]
    }

    /// Whether it asks for a Pareto front, and not for one schedule.
    #[inline]
    pub const fn is_front(self) -> bool {
        self.definition().traded.is_some()
    }

    /// Whether [`Values::completion`](crate::Values) is the makespan.
    pub const fn has_makespan(self) -> bool {
        matches!(self.completion_criterion().measure, Measure::Makespan)
    }

    /// Whether it is Lmax, alone or with Cmax. Due dates can then be read as delivery times, which makes the
    /// value positive and gives ratios a meaning.
    pub const fn has_delivery_time_form(self) -> bool {
        self.has_makespan() && matches!(self.max_cost(), Some(Cost::Lateness))
    }

    /// Whether its optima can have a [`certificate`](crate::certificate).
    pub const fn can_be_certified(self) -> bool {
        self.has_delivery_time_form()
    }

    /// Whether the jobs' weights matter.
    pub fn is_weighted(self) -> bool {
        self.criteria().any(Criterion::is_weighted)
    }

    /// Whether the jobs' due dates matter.
    pub fn uses_due_dates(self) -> bool {
        self.criteria().any(Criterion::uses_due_dates)
    }

    /// The cost whose maximum is in [`Values::cost`](crate::Values), if that is a maximum.
    #[inline]
    pub const fn max_cost(self) -> Option<Cost> {
        match self.cost_criterion().measure {
            Measure::Max(cost) => Some(cost),
            Measure::Makespan | Measure::Sum(_) => None,
        }
    }

    /// The cost whose sum is in [`Values::cost`](crate::Values), if that is a sum.
    #[inline]
    pub const fn summand(self) -> Option<Summand> {
        match self.cost_criterion().measure {
            Measure::Sum(summand) => Some(summand),
            Measure::Makespan | Measure::Max(_) => None,
        }
    }

    /// [`Objective::max_cost`] where a maximum is known to be minimised. For a sum it is the default,
    /// lateness, which says nothing about the objective.
    #[inline]
    pub const fn cost(self) -> Cost {
        match self.max_cost() {
            Some(cost) => cost,
            None => Cost::Lateness,
        }
    }

    /// The same objective with another cost, if it leaves a choice of cost.
    pub const fn with_cost(self, cost: Cost) -> Option<Self> {
        match self {
            Self::SumcFmax(_) => Some(Self::SumcFmax(cost)),
            Self::LmaxCmax | Self::Lmax | Self::Total(_) => None,
        }
    }

    /// Its cost, if it leaves a choice of cost.
    pub fn chosen_cost(self) -> Option<Cost> {
        self.max_cost()
            .filter(|&cost| self.with_cost(cost).is_some())
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// An instance and an objective whose values fit an `i64` for every order.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    instance: &'a Instance,
    objective: Objective,
}

impl<'a> Problem<'a> {
    /// Pairs the two. It fails if a sum or a weighted cost could overflow.
    pub fn new(instance: &'a Instance, objective: Objective) -> Result<Self, InstanceError> {
        for criterion in objective.criteria() {
            criterion.refuse_overflow(instance)?;
        }
        Ok(Self {
            instance,
            objective,
        })
    }

    /// The instance.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The objective.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// A lower bound on the cost: its value if no job had to wait for another.
    pub fn simple_bound(&self) -> i64 {
        let criterion = self.objective.cost_criterion();
        let jobs = self.instance.jobs().iter();
        jobs.fold(criterion.of_no_jobs(), |value, job| {
            let end = self.instance.earliest_start(job) + job.processing;
            criterion.with_job(value, job, end)
        })
    }
}
