//! The course of a proof: ever stronger bounds, each followed by a wider search over sets.

use std::convert::Infallible;

use super::ascent::Ascent;
use super::dynasearch::Walk;
use super::grid::{self, Grid};
use super::incumbent::{Incumbent, LARGEST_MULTIPLIER, Scale};
use super::model::Model;
use super::network::Network;
use super::prices::{PriceGuide, Prices};
use super::subsets::{Guide, Subsets};
use super::tardy;
use super::windows::Windows;
use crate::{Halt, Search};

const FIRST_KICKS: usize = 3;
/// A network earns one more kick for this many nodes and arcs per pair of tasks, since a better schedule shrinks it.
const NETWORK_STEPS_PER_PAIR: usize = 5;

/// The grids' points along a task of mean length, and the ascent's rounds on them.
const COARSE_POINTS: usize = 4;
const COARSE_ROUNDS: usize = 80;
const MEDIUM_POINTS: usize = 16;
const MEDIUM_ROUNDS: usize = 40;
const FINE_POINTS: usize = 64;
const FINE_ROUNDS: usize = 100;

/// The ascent's first step from guessed multipliers, from those of another grid, and on the network.
const COLD_STEP: f64 = 0.5;
const WARM_STEP: f64 = 0.3;
const NETWORK_STEP: f64 = 0.5;
const ROUNDS_BETWEEN_PRUNINGS: usize = 20;

/// The prefixes in a layer of the first search over sets.
const FIRST_WIDTH: usize = 20;
/// The work of a search over sets, in passes over the network: at first, and its growth from one to the next.
const FIRST_EFFORT: f64 = 0.2;
const EFFORT_GROWTH: f64 = 1.5;

/// Which parts may run. Tests switch some off, so that the others have to do the work.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tactics {
    pub local_search: bool,
    /// Whether the search over sets is tried before the bounds are at their best.
    pub early_searches: bool,
    /// The directions in which the network is searched. Without either, none is built.
    pub forward: bool,
    pub backward: bool,
    /// Whether tardy tasks get their own proof.
    pub master_sequence: bool,
}

impl Tactics {
    pub(super) const ALL: Self = Self {
        local_search: true,
        early_searches: true,
        forward: true,
        backward: true,
        master_sequence: true,
    };
}

/// Why the steps of a proof end.
enum Stop {
    Proved,
    Halt(Halt),
}

impl<Cause: Into<Halt>> From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::Halt(cause.into())
    }
}

struct Proof<'a, 'b, 'c> {
    model: &'a Model,
    tactics: Tactics,
    search: &'b mut Search<'c>,
    incumbent: Incumbent<'a>,
    windows: Windows<'a>,
    walk: Walk<'a>,
    /// The best on the last grid.
    multipliers: Vec<f64>,
}

/// Improves `incumbent` until it is proved optimal.
pub(super) fn prove<'a>(
    model: &'a Model,
    mut incumbent: Incumbent<'a>,
    tactics: Tactics,
    search: &mut Search<'_>,
) -> Result<(), Halt> {
    let mut walk = Walk::new(model, 0);
    if tactics.local_search {
        walk.descend_from(&incumbent.order.clone(), &mut incumbent, search)?;
        walk.kick(FIRST_KICKS, &mut incumbent, search)?;
    }
    if incumbent.is_optimal() {
        return Ok(());
    }
    if tactics.master_sequence && tardy::suits(model) {
        return tardy::prove(model, &mut incumbent, tactics.local_search, search);
    }
    incumbent.scale = Scale::new(incumbent.cost);
    let mut proof = Proof {
        model,
        tactics,
        search,
        windows: Windows::new(model, incumbent.cost),
        multipliers: grid::multipliers_of(model, &incumbent.order, incumbent.scale),
        incumbent,
        walk,
    };
    match proof.run() {
        Err(Stop::Proved) => Ok(()),
        Err(Stop::Halt(halt)) => Err(halt),
    }
}

impl<'a> Proof<'a, '_, '_> {
    fn run(&mut self) -> Result<Infallible, Stop> {
        let model = self.model;
        let count = model.tasks.len();
        self.tighten_windows()?;
        self.price(COARSE_POINTS, COARSE_ROUNDS, COLD_STEP)?;
        let prices = self.price(MEDIUM_POINTS, MEDIUM_ROUNDS, WARM_STEP)?;
        if self.tactics.early_searches {
            self.search_by_prices(&prices, FIRST_WIDTH)?;
        }
        let suits_network = (self.tactics.forward || self.tactics.backward)
            && !model.has_positional_deadlines
            && model.tasks.iter().all(|task| task.length > 0);
        let mut prices = self.price(FINE_POINTS, 1, WARM_STEP)?;
        let mut width = 4 * count;
        loop {
            // On times finer than the grid a network may grow without end, so it gets no more work than the search.
            let most = if prices.is_exact() {
                usize::MAX
            } else {
                width.saturating_mul(count)
            };
            if suits_network {
                let budget = self.search.budget();
                let built =
                    Network::build(model, &self.windows, &prices, &self.incumbent, most, budget)?;
                if let Some(network) = built {
                    return self.finish_on(network, &prices.least_charges);
                }
            }
            prices = self.price(FINE_POINTS, FINE_ROUNDS, WARM_STEP)?;
            self.search_by_prices(&prices, width)?;
            width = width.saturating_mul(4);
        }
    }

    fn stop_if_proved(&self) -> Result<(), Stop> {
        if self.incumbent.is_optimal() || self.windows.is_empty() {
            Err(Stop::Proved)
        } else {
            Ok(())
        }
    }

    fn raise_bound(&mut self, bound: i64) -> Result<(), Stop> {
        self.incumbent.raise_bound(bound, self.search);
        self.stop_if_proved()
    }

    fn tighten_windows(&mut self) -> Result<(), Stop> {
        self.windows.tighten(self.search.budget())?;
        self.stop_if_proved()
    }

    /// Improves the multipliers on a grid, and narrows the windows by the prices that result.
    fn price(
        &mut self,
        points_per_task: usize,
        rounds: usize,
        step: f64,
    ) -> Result<Prices<'a>, Stop> {
        let scale = self.incumbent.scale;
        let budget = self.search.budget();
        let mut grid = Grid::new(self.model, &self.windows, scale, points_per_task, budget)?;
        let mut ascent = Ascent::new(
            self.model,
            &self.incumbent.order,
            self.multipliers.clone(),
            step,
        );
        let mut visits = vec![0.0; self.multipliers.len()];
        let mut worth = vec![0.0; grid.worth.len()];
        for _ in 0..rounds {
            let bound = grid.solve(&ascent.multipliers, &mut visits, budget)?;
            if bound > ascent.best_bound {
                worth.clone_from(&grid.worth);
            }
            ascent.advance(bound, &visits, scale.of(self.incumbent.cost) as f64);
        }
        let prices = Prices::new(self.model, &self.windows, scale, grid.shift, &worth, budget)?;
        self.multipliers = ascent.best_multipliers;
        self.raise_bound(prices.bound())?;
        prices.narrow(
            &mut self.windows,
            self.incumbent.cutoff(),
            self.search.budget(),
        )?;
        self.tighten_windows()?;
        Ok(prices)
    }

    fn search_by_prices(&mut self, prices: &Prices<'_>, width: usize) -> Result<(), Stop> {
        let guide = PriceGuide::new(prices, self.windows.of.clone(), self.search.budget())?;
        self.search_sets(&guide, width)
    }

    fn search_sets(&mut self, guide: &impl Guide, width: usize) -> Result<(), Stop> {
        let incumbent = &mut self.incumbent;
        let found =
            Subsets::new(self.model, guide, &self.windows).search(width, incumbent, self.search)?;
        self.stop_if_proved()?;
        if let Some(order) = found.filter(|_| self.tactics.local_search) {
            self.walk
                .descend_from(&order, &mut self.incumbent, self.search)?;
        }
        self.stop_if_proved()
    }

    /// Takes turns at improving the multipliers, pruning the network, and searching along it.
    fn finish_on(
        &mut self,
        mut network: Network<'_>,
        multipliers: &[i64],
    ) -> Result<Infallible, Stop> {
        let count = self.model.tasks.len();
        let multipliers = multipliers
            .iter()
            .map(|&multiplier| multiplier as f64)
            .collect();
        let mut ascent = Ascent::new(self.model, &self.incumbent.order, multipliers, NETWORK_STEP);
        let mut effort = FIRST_EFFORT;
        loop {
            for _ in 0..ROUNDS_BETWEEN_PRUNINGS {
                self.ascend_on(&mut network, &mut ascent)?;
            }
            let best = whole(&ascent.best_multipliers);
            let budget = self.search.budget();
            let bound = network.prune(&best, self.incumbent.cutoff(), &mut self.windows, budget)?;
            self.raise_bound(bound)?;

            let width = (effort * (network.size() / count + FIRST_WIDTH) as f64) as usize;
            effort *= EFFORT_GROWTH;
            if self.tactics.forward {
                let guide = network.guide(self.search.budget())?;
                self.search_sets(&guide, width)?;
            }
            if self.tactics.backward {
                let mut reversed = network.reversed(self.search.budget())?;
                reversed.solve(&best, self.search.budget())?;
                let guide = reversed.guide(self.search.budget())?;
                self.search_sets(&guide, width)?;
            }
            if self.tactics.local_search {
                let kicks = network.size() / (NETWORK_STEPS_PER_PAIR * count * count);
                self.walk.kick(kicks, &mut self.incumbent, self.search)?;
            }
        }
    }

    /// One round of the ascent.
    fn ascend_on(&mut self, network: &mut Network<'_>, ascent: &mut Ascent) -> Result<(), Stop> {
        let bound = network.solve(&whole(&ascent.multipliers), self.search.budget())?;
        self.raise_bound(bound)?;
        let path = network.shortest_path();
        let mut visits = vec![0.0; self.model.tasks.len()];
        path.iter().for_each(|&task| visits[task] += 1.0);
        if visits.iter().all(|&visits| visits == 1.0) {
            self.incumbent.offer(&path, self.search)?;
            self.stop_if_proved()?;
        }
        let upper_bound = self.incumbent.scale.of(self.incumbent.cost);
        ascent.advance(bound as f64, &visits, upper_bound as f64);
        Ok(())
    }
}

fn whole(multipliers: &[f64]) -> Vec<i64> {
    let whole =
        |&multiplier: &f64| (multiplier as i64).clamp(-LARGEST_MULTIPLIER, LARGEST_MULTIPLIER);
    multipliers.iter().map(whole).collect()
}
