//! The searches, with solvers and claims whose faults are known.

use std::sync::atomic::{AtomicU64, Ordering};

use schedlab::areas::Area;
use schedlab::{Algorithm, Conclusion, Halt, Instance, Job, Objective, Problem, ProvedRatio};
use schedlab_base::error::Error;

use crate::comparison::{built_in, outcome};
use crate::{Contest, SearchOptions, Source, Trial, falsify, worst};

fn options(tries: u64) -> SearchOptions<'static> {
    SearchOptions {
        tries: Some(tries),
        ..SearchOptions::default()
    }
}

fn contest(solver: &dyn Algorithm) -> Contest<'_> {
    Contest {
        solver,
        against: None,
        objective: Objective::Lmax,
        work_limit: None,
    }
}

/// Runs the jobs in the order that `order` gives for an instance and a seed.
struct Rule<F> {
    order: F,
    is_randomised: bool,
    proved_ratio: Option<ProvedRatio>,
}

fn rule<F: Fn(&[Job], u64) -> Vec<usize> + Send + Sync>(order: F) -> Rule<F> {
    Rule {
        order,
        is_randomised: false,
        proved_ratio: None,
    }
}

impl<F: Fn(&[Job], u64) -> Vec<usize> + Send + Sync> Algorithm for Rule<F> {
    fn name(&self) -> &str {
        "rule"
    }

    fn is_randomised(&self) -> bool {
        self.is_randomised
    }

    fn proved_ratio(&self, _: Objective) -> Option<ProvedRatio> {
        self.proved_ratio
    }

    fn run(
        &self,
        problem: &Problem<'_>,
        search: &mut schedlab::Search<'_>,
    ) -> Result<Conclusion, Halt> {
        search.offer(&(self.order)(problem.instance().jobs(), search.seed()))?;
        Ok(Conclusion::Heuristic)
    }
}

fn by_release(jobs: &[Job], _: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..jobs.len()).collect();
    order.sort_by_key(|&job| jobs[job].release);
    order
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let run = |is_parallel, seed| {
        let options = SearchOptions {
            is_parallel,
            seed,
            ..options(3001)
        };
        let found = worst(&options, &contest(built_in("potts"))).unwrap();
        assert_eq!(found.tried, 3001);
        found.instance
    };
    assert_eq!(run(true, 1), run(false, 1));
    assert_ne!(run(true, 1), run(true, 2));
}

#[test]
fn beating_a_proved_ratio_is_a_contradiction() {
    let claiming = |numerator| Rule {
        proved_ratio: Some(ProvedRatio::new(numerator, 2)),
        ..rule(by_release)
    };
    let found = worst(&options(3000), &contest(&claiming(3))).unwrap();
    assert!(found.ratio > 1.5 && found.contradiction.unwrap().contains("3/2"));
    assert_eq!(found.instance.jobs().len(), 2);
    let found = worst(&options(3000), &contest(&claiming(4))).unwrap();
    assert!(found.ratio > 1.98 && found.contradiction.is_none());
}

#[test]
fn a_solver_that_breaks_down_is_shown_on_a_small_instance() {
    let loses_the_fourth_job = rule(|jobs: &[Job], _| (0..jobs.len().min(3)).collect());
    let Err(Error::Failure(message)) = worst(&options(3000), &contest(&loses_the_fourth_job))
    else {
        panic!("the breakdown went unnoticed");
    };
    assert!(
        message.starts_with("rule failed") && message.ends_with("\n4,0,1,0\n"),
        "{message}"
    );
}

#[test]
fn a_randomised_solver_is_not_judged_on_the_seeds_of_the_search() {
    // It is exact but for one seed in eight, which depends on the instance too.
    let is_unlucky = |jobs: &[Job], seed: u64| {
        let mut random =
            crate::random::Random::new(seed ^ Instance::new(jobs.to_vec()).unwrap().fingerprint());
        random.one_in(8)
    };
    let solver = Rule {
        is_randomised: true,
        ..rule(|jobs: &[Job], seed| {
            if is_unlucky(jobs, seed) {
                return by_release(jobs, seed);
            }
            let instance = Instance::new(jobs.to_vec()).unwrap();
            let problem = Problem::new(&instance, Objective::Lmax).unwrap();
            let exact = schedlab::solve(built_in("exact"), &problem, &Default::default());
            exact.points[0].order.as_ref().unwrap().to_vec()
        })
    };
    let found = worst(&options(2000), &contest(&solver)).unwrap();
    let seeds = found.fresh_seeds.unwrap();
    assert_eq!((seeds.count, seeds.lowest_ratio), (100, 1.0));
    assert!(found.ratio > 1.0 && found.ratio < 1.25, "{}", found.ratio);
}

#[test]
fn an_interrupted_search_keeps_its_best() {
    let options = options(u64::MAX);
    let calls = AtomicU64::new(0);
    let solver = rule(|jobs: &[Job], seed| {
        if calls.fetch_add(1, Ordering::Relaxed) == 3000 {
            options.interrupted.store(true, Ordering::Relaxed);
            return Vec::new();
        }
        by_release(jobs, seed)
    });
    let found = worst(&options, &contest(&solver)).unwrap();
    assert!(found.was_interrupted && found.tried == 3000 && found.ratio > 1.9);
}

#[test]
fn a_counterexample_is_minimal_and_keeps_the_assumptions_of_an_own_family() {
    let generate = |n: usize, seed: u64| {
        let mut random = crate::random::Random::new(seed);
        let job = |_| Job::new(3, random.between(10, 20), random.between(50, 90));
        Ok(Instance::new((0..n).map(job).collect()).unwrap())
    };
    let own = SearchOptions {
        source: Source::Own {
            name: "mine".to_owned(),
            generate: &generate,
        },
        ..options(500)
    };
    let test = |instance: &Instance| Trial::of((instance.jobs().len() >= 3).then(String::new));
    let found = |options| falsify(options, &test).unwrap().counterexample.unwrap().0;
    assert_eq!(found(&own).jobs(), [Job::new(3, 10, 50); 3]);
    assert_eq!(found(&options(500)).jobs(), [Job::new(0, 0, 0); 3]);
    let held = falsify(&own, &|_| Trial::HELD).unwrap();
    assert_eq!(held.effort(), "tried 500 instances of mine");
    assert_eq!(falsify(&own, &|_| Trial::Outside).unwrap().tried, 0);
}

/// Random instances miss this error, so it shows what the climb adds.
#[test]
fn the_climb_finds_more_than_n_plus_one_points_for_jobs_of_one_length() {
    let options = SearchOptions {
        area: Some(Area::EqualLength),
        ..options(8_000_000)
    };
    let test = |instance: &Instance| {
        let points = outcome(built_in("equal-length"), instance, Objective::LmaxCmax)
            .unwrap()
            .points
            .len();
        if points > instance.jobs().len() + 1 {
            return Trial::Failed(String::new());
        }
        Trial::Held {
            score: points as f64,
        }
    };
    let space = options
        .space(crate::assumptions::Assumptions::usual(1, 1))
        .unwrap();
    let search = crate::search::Search::unlimited(space);
    let ascent = search
        .climb(options.tries.unwrap(), &test, &mut |_| {})
        .unwrap();
    println!("{} tries", ascent.tried);
    let (instance, _) = ascent.counterexample.unwrap();
    assert!(
        crate::comparison::true_front(&instance, Objective::LmaxCmax).len()
            > instance.jobs().len() + 1
    );
}
