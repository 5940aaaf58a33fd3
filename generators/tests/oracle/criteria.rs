//! The objectives' values, the oracle itself, and the methods that rebuild an instance.

use schedlab::{
    Instance, InstanceError, Job, MAX_TIME, Objective, Problem, Status, Summand, Values, check,
};

use crate::support::{Dice, run, triples};

#[test]
fn each_sum_has_the_value_found_by_hand() {
    // They end at 3, 7 and 9. The first is on time to the moment, and the others are late by 2 and 5.
    let jobs = vec![
        Job::new(1, 2, 3).with_weight(7),
        Job::new(4, 3, 5).with_weight(2),
        Job::new(0, 2, 4).with_weight(3),
    ];
    let instance = Instance::new(jobs).unwrap();
    for (name, total) in [
        ("total-completion", 19),
        ("total-weighted-completion", 62),
        ("total-tardiness", 7),
        ("total-weighted-tardiness", 19),
        ("tardy-jobs", 2),
        ("weighted-tardy-jobs", 5),
    ] {
        let objective = Objective::from_name(name).unwrap();
        let problem = Problem::new(&instance, objective).unwrap();
        assert_eq!(
            check(&problem, &[0, 1, 2]),
            Ok(Values::new(9, total)),
            "{name}"
        );
        assert_eq!(objective.value_names(), ["cmax", "total"]);
    }
}

fn all_orders(job_count: usize) -> Vec<Vec<usize>> {
    let mut orders = vec![Vec::new()];
    for job in 0..job_count {
        let insertions = |order: &Vec<usize>| -> Vec<Vec<usize>> {
            (0..=job)
                .map(|place| [&order[..place], &[job], &order[place..]].concat())
                .collect()
        };
        orders = orders.iter().flat_map(insertions).collect();
    }
    orders
}

#[test]
fn exhaustive_finds_the_least_cost_of_all_orders() {
    let mut dice = Dice::new(31);
    let mut infeasible = 0;
    for round in 0..600 {
        let mut jobs = dice.jobs(6);
        if round % 3 == 0 {
            dice.restrict_positions(&mut jobs);
        }
        let instance = dice.instance_of(jobs);
        let orders = all_orders(instance.jobs().len());
        for &objective in Objective::ALL {
            let problem = Problem::new(&instance, objective).unwrap();
            let schedules = orders.iter().flat_map(|order| check(&problem, order));
            let least = schedules.map(|values| values.cost).min();
            let outcome = run("exhaustive", &instance, objective);
            assert_eq!(outcome.best_cost(), least, "{objective} on {instance:?}");
            assert!(objective.is_front() || outcome.points.len() <= 1);
            assert!(least.is_none_or(|least| problem.simple_bound() <= least));
            infeasible += usize::from(outcome.status == Status::Infeasible);
        }
    }
    assert!(infeasible > 0);
}

#[test]
fn a_sum_is_refused_only_if_it_could_overflow() {
    let refusal = |jobs: &[Job], summand| {
        let instance = Instance::new(jobs.to_vec()).unwrap();
        Problem::new(&instance, Objective::Total(summand)).err()
    };
    let too_large = Some(InstanceError::CostSumTooLarge);
    let heavy = [Job::new(0, 1, 0).with_weight(i64::MAX / 3); 2];
    for &summand in Summand::ALL {
        assert_eq!(refusal(&heavy, summand).is_some(), summand.is_weighted());
    }
    let late = [Job::new(MAX_TIME, 1, 0); 100];
    assert_eq!(refusal(&late, Summand::Tardiness), too_large);
    assert_eq!(refusal(&late, Summand::Tardy), None);
    let early = [Job::new(-MAX_TIME, 1, 0).with_weight(100)];
    assert_eq!(refusal(&early, Summand::WeightedCompletion), too_large);
    let never_due = [Job::new(0, 1, MAX_TIME).with_weight(1000); 100];
    assert_eq!(refusal(&never_due, Summand::WeightedTardiness), None);
}

#[test]
fn a_rebuilt_instance_keeps_only_a_start_that_was_set() {
    let instance = triples(&[(2, 1, 9), (6, 1, 9)]);
    let earlier = |job: &Job| Job::new(job.release - 2, job.processing, job.due);
    assert_eq!(instance.map_jobs(earlier).unwrap().start(), 0);
    assert_eq!(instance.select_jobs([1]), Ok(triples(&[(6, 1, 9)])));
    let late = instance.starting_at(4).unwrap();
    assert_eq!(late.map_jobs(earlier).unwrap().start(), 4);
    assert_eq!(late.select_jobs([0]).unwrap().start(), 4);
}

#[test]
fn the_fingerprint_follows_the_schedules_and_keeps_its_stored_value() {
    let instance = triples(&[(2, 1, 9), (6, 3, -4)]);
    assert_eq!(instance.fingerprint(), 15_613_939_282_427_375_017);
    let reversed = instance.select_jobs([1, 0]).unwrap();
    assert_eq!(reversed.fingerprint(), instance.fingerprint());
    let late = instance.starting_at(4).unwrap();
    assert_eq!(
        late.fingerprint(),
        triples(&[(4, 1, 9), (6, 3, -4)]).fingerprint()
    );
}
