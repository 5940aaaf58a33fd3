//! The one interface that every algorithm implements.

use std::fmt;

use crate::improvements::Improvements;
use crate::{
    Budget, Front, Limit, Objective, Observer, Options, Order, Parameter, Problem, Settings,
    Standing, Values, check,
};

/// An algorithm that [`solve`](crate::solve) and studies can run.
pub trait Algorithm: Send + Sync {
    /// Its name on the command line, in studies and in tables.
    fn name(&self) -> &str;

    /// One sentence on what it solves and what it guarantees.
    fn guarantee(&self) -> &str {
        "None stated."
    }

    /// Changes whenever its results may change, so that a study does not reuse older ones.
    ///
    /// For an algorithm of this library, the default is a hash of the code that it uses. For any other it is
    /// [`SOURCE_VERSION`](crate::SOURCE_VERSION), to which a study adds the build of your own program.
    fn version(&self) -> String {
        crate::version::of_type(std::any::type_name::<Self>())
    }

    /// Whether it handles `objective`. By default: `lmax` and `lmax-cmax`.
    fn supports(&self, objective: Objective) -> bool {
        matches!(objective, Objective::Lmax | Objective::LmaxCmax)
    }

    /// Whether it respects positional deadlines. If not, it is never given an instance with them.
    fn honours_positional_deadlines(&self) -> bool {
        false
    }

    /// Whether its results depend on [`Search::seed`]. A study then runs it once for each trial.
    fn is_randomised(&self) -> bool {
        false
    }

    /// The worst-case running time that its source proves, which reports show beside the measured one.
    fn running_time(&self) -> RunningTime {
        RunningTime::Unknown
    }

    /// The ratio to the optimum that its source proves it never exceeds. Lmax is taken in the
    /// [delivery-time form](Objective::has_delivery_time_form).
    fn proved_ratio(&self, _objective: Objective) -> Option<ProvedRatio> {
        None
    }

    /// Whether it counts evaluated schedules, and so stops at [`Options::evaluation_limit`].
    ///
    /// By default it does unless it states a worst-case [running time](Algorithm::running_time). An exact or
    /// polynomial algorithm does its work elsewhere than in evaluations, and runs to its end.
    fn counts_evaluations(&self) -> bool {
        matches!(
            self.running_time(),
            RunningTime::Anytime | RunningTime::Unknown
        )
    }

    /// What can be set through [`Options::settings`]. A run reads the values from [`Search::settings`].
    fn parameters(&self) -> &'static [Parameter] {
        &[]
    }

    /// Offers its orders to `search` one by one, and says what they amount to.
    fn run(&self, problem: &Problem<'_>, search: &mut Search<'_>) -> Result<Conclusion, Halt>;
}

/// How an algorithm's running time grows with the number of jobs n, at worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunningTime {
    /// O(nᵏ) for this k.
    Power(u32),
    /// O(nᵏ log n) for this k.
    PowerTimesLog(u32),
    /// No power of n bounds it.
    Exponential,
    /// It improves its schedules until a limit or a stopping rule ends it, so its time says nothing of n.
    Anytime,
    /// None is stated.
    Unknown,
}

/// A worst-case ratio, such as 3/2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProvedRatio {
    /// The number above the line.
    pub numerator: u32,
    /// The number below the line.
    pub denominator: u32,
}

impl ProvedRatio {
    /// The ratio `numerator / denominator`.
    pub const fn new(numerator: u32, denominator: u32) -> Self {
        Self {
            numerator,
            denominator,
        }
    }
}

impl fmt::Display for ProvedRatio {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.denominator {
            1 => self.numerator.fmt(formatter),
            denominator => formatter.pad(&format!("{}/{denominator}", self.numerator)),
        }
    }
}

/// What an algorithm that ran to its end claims about the orders that it offered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conclusion {
    /// They hold the whole front, or for one criterion an optimum.
    Proved,
    /// Nothing.
    Heuristic,
    /// The instance is outside what the algorithm handles, for the reason given.
    NotApplicable(String),
}

/// Why an algorithm stopped early.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The budget ran out.
    Limit(Limit),
    /// It broke down, for the reason given.
    Failed(String),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

/// An algorithm's link to its caller: the budget, and the checked points and bounds so far.
#[derive(Debug)]
pub struct Search<'a> {
    problem: Problem<'a>,
    pub(crate) budget: Budget,
    keep_orders: bool,
    seed: u64,
    settings: Settings,
    observer: Option<Observer>,
    latest_order: Option<Order>,
    order_bytes: usize,
    pub(crate) front: Front<Option<Order>>,
    pub(crate) improvements: Option<Improvements>,
    pub(crate) fault: Option<String>,
    pub(crate) lower_bound: Option<i64>,
    pub(crate) error_bound: Option<i64>,
    pub(crate) remark: Option<String>,
    pub(crate) delegate: Option<String>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(problem: Problem<'a>, options: &Options) -> Self {
        Self {
            problem,
            budget: Budget::new(options),
            keep_orders: options.keep_orders,
            seed: options.seed,
            settings: options.settings.clone(),
            observer: options.observer.clone(),
            latest_order: None,
            order_bytes: 0,
            front: Front::default(),
            improvements: Improvements::new(options.most_improvements),
            fault: None,
            lower_bound: None,
            error_bound: None,
            remark: None,
            delegate: None,
        }
    }

    /// The stopping rule. Call [`Budget::spend`] in every loop that can run long.
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// [`Options::seed`], from which a randomised algorithm must take all its randomness.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The values of the algorithm's [parameters](Algorithm::parameters).
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Replaces them, for an algorithm that runs another with its parameters set.
    pub fn set_settings(&mut self, settings: Settings) {
        self.settings = settings;
    }

    /// Has the checker time `order`, and keeps it unless it is dominated. That counts as one evaluation.
    ///
    /// An order that is no schedule fails the whole run, even if the error is ignored.
    pub fn offer(&mut self, order: &[usize]) -> Result<Values, Halt> {
        self.budget.count_evaluations(1)?;
        self.offer_evaluated(order)
    }

    /// [`Search::offer`] for an order that [`Budget::count_evaluations`] has already counted.
    pub fn offer_evaluated(&mut self, order: &[usize]) -> Result<Values, Halt> {
        let values = check(&self.problem, order).map_err(|error| {
            let reason = format!("the checker refused a schedule: {error}");
            self.fault = Some(reason.clone());
            Halt::Failed(reason)
        })?;
        let one_point = !self.problem.objective().is_front();
        if self.front.covers(values)
            || one_point
                && self
                    .front
                    .least_cost()
                    .is_some_and(|best| best < values.cost)
        {
            return Ok(values);
        }
        if let Some(improvements) = &mut self.improvements {
            improvements.push(self.budget.work(), self.budget.evaluations(), values);
        }
        if self.keep_orders {
            let kept = Order::sharing(order, self.latest_order.as_ref());
            self.order_bytes += kept.own_bytes();
            self.latest_order = Some(kept);
        }
        let displaced = if one_point {
            0..self.front.len()
        } else {
            self.front.covered_by(values)
        };
        for member in self.front.remove(displaced) {
            self.order_bytes -= member.item.map_or(0, |order| order.own_bytes());
        }
        self.front.insert(values, self.latest_order.clone());
        self.tell_observer();
        self.budget.hold(self.order_bytes)?;
        Ok(values)
    }

    /// Records a proof that no schedule has a cost below `bound`.
    pub fn raise_lower_bound(&mut self, bound: i64) {
        if self.lower_bound < Some(bound) {
            self.lower_bound = Some(bound);
            self.tell_observer();
        }
    }

    fn tell_observer(&self) {
        if let Some(Observer(observe)) = &self.observer {
            observe(Standing {
                best_cost: self.front.least_cost(),
                lower_bound: self.lower_bound,
                points: self.front.len(),
            });
        }
    }

    /// Leaves a sentence for [`Outcome::reason`](crate::Outcome), should the run end as a heuristic.
    pub fn remark(&mut self, remark: impl Into<String>) {
        self.remark = Some(remark.into());
    }
}
