//! Each bound and each rule must keep an optimum, even when no heuristic has found one for it.

use super::dynasearch::first_order;
use super::incumbent::Incumbent;
use super::model::Model;
use super::proof::{self, Tactics};
use crate::algorithms::by_name;
use crate::algorithms::local_search::Random;
use crate::{Instance, Job, Objective, Options, Problem, Search, Summand, solve};

/// Jobs with many ties. Some instances have releases, zero lengths, a common unit, or times too fine for the grid.
fn random_instance(random: &mut Random, most_jobs: usize) -> Instance {
    let mut pick = |items: &[i64]| items[random.below(items.len())];
    let longest = pick(&[1, 2, 4, 10, 100, 100_000, 1_000_000_000_000]);
    let shortest = pick(&[0, 1, 1, 1]);
    let unit = pick(&[1, 1, 1, 3]);
    let heaviest = pick(&[1, 3, 10]);
    let release_tenths = pick(&[0, 0, 0, 2, 5, 10]);
    let slack_tenths = pick(&[1, 3, 6]);
    let has_positions = pick(&[0, 0, 0, 0, 0, 1]) == 1;
    let count = 2 + random.below(most_jobs - 1);
    let work = longest * count as i64;
    let mut up_to = |most: i64| random.below(most as usize + 1) as i64;
    let job = |index| {
        let release = unit * up_to(work * release_tenths / 20) - 3;
        let length = unit * (shortest + up_to(longest - shortest));
        let due = release + length + up_to(unit * work * slack_tenths / 10 + 2) - 1;
        let job = Job::new(release, length, due).with_weight(shortest + up_to(heaviest - shortest));
        if has_positions {
            job.with_positional_deadline(index as u32 + 1 + up_to(count as i64) as u32)
        } else {
            job
        }
    };
    Instance::new((0..count).map(job).collect()).unwrap()
}

/// What the proof finds without local search, if it is told only that some schedule costs less than `upper_bound`.
fn best_below(problem: &Problem<'_>, upper_bound: Option<i64>, tactics: Tactics) -> Option<i64> {
    let model = Model::of(problem).unwrap();
    let mut search = Search::new(*problem, &Options::default());
    let mut incumbent = Incumbent::new(&model, first_order(&model), &mut search).unwrap();
    if let Some(upper_bound) = upper_bound {
        incumbent.cost = upper_bound - model.base_cost;
        search = Search::new(*problem, &Options::default());
    }
    if model.tasks.is_empty() {
        return Some(model.base_cost);
    }
    proof::prove(&model, incumbent, tactics, &mut search).unwrap();
    assert!(search.lower_bound <= search.front.least_cost());
    search.front.least_cost()
}

const NOTHING: Tactics = Tactics {
    local_search: false,
    early_searches: false,
    forward: false,
    backward: false,
    master_sequence: false,
};

fn assert_exact(seed: u64, summands: &[Summand], tactics: Tactics) {
    let mut random = Random::new(seed);
    for round in 0..600 {
        let instance = random_instance(&mut random, 11);
        let summand = summands[round % summands.len()];
        let problem = Problem::new(&instance, Objective::Total(summand)).unwrap();
        let oracle = by_name("exhaustive").unwrap();
        let optimum = solve(oracle, &problem, &Options::default()).best_cost();
        // The tightest bound prunes all that can be pruned, and a poor one leaves the most ties to break.
        for upper_bound in [optimum.map(|optimum| optimum + 1), None] {
            let found = best_below(&problem, upper_bound, tactics);
            assert_eq!(
                found, optimum,
                "{summand:?} below {upper_bound:?} on {instance:?}"
            );
        }
    }
}

#[test]
fn the_prices_keep_an_optimum() {
    assert_exact(1, Summand::ALL, NOTHING);
}

#[test]
fn the_network_keeps_an_optimum() {
    let tactics = Tactics {
        forward: true,
        ..NOTHING
    };
    assert_exact(2, Summand::ALL, tactics);
}

#[test]
fn the_search_from_the_back_keeps_an_optimum() {
    let tactics = Tactics {
        backward: true,
        ..NOTHING
    };
    assert_exact(5, Summand::ALL, tactics);
}

#[test]
fn the_master_sequence_keeps_an_optimum() {
    let tactics = Tactics {
        master_sequence: true,
        ..NOTHING
    };
    assert_exact(3, &[Summand::Tardy, Summand::WeightedTardy], tactics);
}

#[test]
fn narrow_searches_prove_nothing_false() {
    let tactics = Tactics {
        local_search: false,
        ..Tactics::ALL
    };
    assert_exact(4, Summand::ALL, tactics);
}

/// These instances are beyond `exhaustive`. Large ones need several words for a set, and overflow narrow searches.
#[test]
fn the_directions_agree_on_larger_instances() {
    let mut random = Random::new(6);
    for (round, count) in [20, 20, 25, 25, 30, 30, 30, 30, 70, 70]
        .into_iter()
        .enumerate()
    {
        let last_release = round % 2 * 4 * count;
        let job = |_| {
            let release = random.below(last_release + 1) as i64;
            let length = 1 + random.below(8) as i64;
            let due = release + length + random.below(count) as i64;
            Job::new(release, length, due).with_weight(1 + random.below(3) as i64)
        };
        let instance = Instance::new((0..count).map(job).collect()).unwrap();
        for &summand in Summand::ALL {
            let problem = Problem::new(&instance, Objective::Total(summand)).unwrap();
            let optimum =
                solve(by_name("exact").unwrap(), &problem, &Options::default()).best_cost();
            for forward in [true, false] {
                let tactics = Tactics {
                    forward,
                    backward: !forward,
                    master_sequence: true,
                    ..NOTHING
                };
                let found = best_below(&problem, optimum.map(|optimum| optimum + 2), tactics);
                assert_eq!(
                    found, optimum,
                    "{summand:?} with {tactics:?} on {instance:?}"
                );
            }
        }
    }
}
