//! The algorithms for the sums, as a user calls them. `src/algorithms/sums/tests.rs` tests the parts of `exact` alone.

use schedlab::{Instance, Job, Limit, Objective, Options, Outcome, Problem, Status, Summand};

use crate::support::{Dice, generate, run, run_with};

const WEIGHTED_TARDINESS: Objective = Objective::Total(Summand::WeightedTardiness);

fn sums() -> impl Iterator<Item = Objective> {
    Summand::ALL.iter().copied().map(Objective::Total)
}

#[track_caller]
fn assert_optimal(algorithm: &str, instance: &Instance, objective: Objective) -> Outcome {
    let found = run(algorithm, instance, objective);
    let truth = run("exhaustive", instance, objective);
    assert_eq!(
        (found.status, found.best_cost(), found.lower_bound),
        (truth.status, truth.best_cost(), truth.best_cost()),
        "{algorithm} for {objective} on {instance:?}"
    );
    found
}

fn with_work_limit(steps: u64) -> Options {
    let mut options = Options::default();
    options.work_limit = Some(steps);
    options
}

/// Weighted tardiness in the hardest class of the OR-Library's scheme.
fn hard_instance(n: usize, longest: &str, seed: u64) -> Instance {
    generate(
        "tardiness",
        &[("tf", "0.6"), ("rdd", "0.4"), ("p_max", longest)],
        n,
        seed,
    )
}

#[test]
fn exact_and_auto_match_the_oracle() {
    let mut dice = Dice::new(26);
    for round in 0..300 {
        let mut jobs = dice.jobs(9);
        match round % 3 {
            0 => dice.restrict_positions(&mut jobs),
            1 => jobs.iter_mut().for_each(|job| job.release = -2),
            _ => {}
        }
        let instance = dice.instance_of(jobs);
        for objective in sums() {
            assert_optimal("exact", &instance, objective);
            assert_optimal("auto", &instance, objective);
        }
    }
}

#[test]
fn values_close_to_overflow_are_exact() {
    let mut dice = Dice::new(27);
    for round in 0..150 {
        let jobs = dice.jobs(8);
        for objective in sums() {
            // The largest factor that is still accepted, on the times or on the weights.
            let mut candidates = (0..62).rev().filter_map(|bits| {
                let mut grow = |value: i64| {
                    value
                        .checked_mul(1 << bits)?
                        .checked_add(dice.between(0, 2))
                };
                let grown = jobs.iter().map(|job| match round % 2 {
                    0 => Some(job.with_weight(grow(job.weight)?)),
                    _ => Some(
                        Job::new(grow(job.release)?, grow(job.processing)?, grow(job.due)?)
                            .with_weight(job.weight),
                    ),
                });
                Instance::new(grown.collect::<Option<_>>()?).ok()
            });
            let instance = candidates.find(|instance| Problem::new(instance, objective).is_ok());
            assert_optimal("exact", &instance.unwrap(), objective);
        }
    }
}

/// Such a job's cost fits an `i64`, though its weight times a length does not.
#[test]
fn a_heavy_job_that_is_barely_late_is_exact() {
    let mut dice = Dice::new(29);
    for round in 0..600 {
        let unit = 1_000_000_000_000;
        let noise = dice.pick(&[0, 0, 9]);
        let job = |_| {
            let length = unit * dice.between(1, 6) + dice.between(0, noise);
            Job::new(0, length, dice.between(0, 15 * unit)).with_weight(dice.between(1, 9))
        };
        let mut jobs: Vec<Job> = (0..6).map(job).collect();
        let horizon: i64 = jobs.iter().map(|job| job.processing).sum();
        for job in &mut jobs[..2] {
            job.due = horizon - dice.between(-1, 50);
            job.weight = dice.between(1, 1 << 45);
        }
        if round % 3 == 0 {
            dice.restrict_positions(&mut jobs);
        }
        assert_optimal("exact", &Instance::new(jobs).unwrap(), WEIGHTED_TARDINESS);
    }
}

#[test]
fn auto_takes_the_polynomial_algorithms_where_they_are_exact() {
    let jobs = [(4, 5, 3), (2, 6, 1), (3, 7, 2), (2, 7, 5)];
    let jobs = jobs.map(|(length, due, weight)| Job::new(0, length, due).with_weight(weight));
    let at_once = Instance::new(jobs.to_vec()).unwrap();
    let mut later = jobs;
    later[3].release = 1;
    let later = Instance::new(later.to_vec()).unwrap();
    for (summand, algorithm) in [
        (Summand::Completion, "smith"),
        (Summand::WeightedCompletion, "smith"),
        (Summand::Tardy, "moore-hodgson"),
    ] {
        let objective = Objective::Total(summand);
        assert_eq!(
            assert_optimal("auto", &at_once, objective).algorithm,
            algorithm
        );
        assert_eq!(assert_optimal("auto", &later, objective).algorithm, "exact");
        assert_eq!(
            run(algorithm, &later, objective).status,
            Status::NotApplicable
        );
    }
    let weighted = run(
        "moore-hodgson",
        &at_once,
        Objective::Total(Summand::WeightedTardy),
    );
    assert_eq!(weighted.status, Status::NotApplicable);
}

#[test]
fn a_cut_off_run_brackets_the_optimum_and_repeats() {
    for instance in [
        hard_instance(40, "100", 1),
        generate("arriving", &[], 30, 1),
    ] {
        let whole = run("exact", &instance, WEIGHTED_TARDINESS);
        for tenths in 0..10 {
            let options = with_work_limit(whole.work * tenths / 10);
            let cut = run_with("exact", &instance, WEIGHTED_TARDINESS, &options);
            assert_eq!(cut.status, Status::Limit);
            assert!(cut.lower_bound.unwrap() <= whole.best_cost().unwrap());
            assert!(cut.best_cost() >= whole.best_cost());
            assert_eq!(
                cut,
                run_with("exact", &instance, WEIGHTED_TARDINESS, &options)
            );
        }
    }
}

#[test]
fn too_little_memory_ends_the_run_with_a_schedule() {
    let instance = hard_instance(60, "100", 2);
    let mut options = Options::default();
    options.memory_limit = 4000;
    let cut = run_with("exact", &instance, WEIGHTED_TARDINESS, &options);
    assert_eq!(cut.reason, Some(Limit::Memory.to_string()));
    assert!(cut.lower_bound < cut.best_cost());
}

#[test]
fn the_work_does_not_follow_the_unit_of_time() {
    let instance = hard_instance(40, "100", 3);
    let plain = run("exact", &instance, WEIGHTED_TARDINESS);
    let scaled =
        |job: &Job| Job::new(0, 1000 * job.processing, 1000 * job.due).with_weight(job.weight);
    let scaled = run(
        "exact",
        &instance.map_jobs(scaled).unwrap(),
        WEIGHTED_TARDINESS,
    );
    assert_eq!(
        scaled.best_cost(),
        plain.best_cost().map(|cost| 1000 * cost)
    );
    for longest in ["100000", "1000000000"] {
        let options = with_work_limit(100 * plain.work);
        let fine = run_with(
            "exact",
            &hard_instance(40, longest, 3),
            WEIGHTED_TARDINESS,
            &options,
        );
        assert_eq!(fine.status, Status::Optimal);
    }
}

#[test]
fn dynasearch_finds_nearly_every_small_optimum() {
    let mut dice = Dice::new(28);
    let mut misses = 0;
    for round in 0..100 {
        let mut jobs = dice.jobs(8);
        if round % 3 == 0 {
            dice.restrict_positions(&mut jobs);
        }
        let instance = dice.instance_of(jobs);
        for objective in sums() {
            let found = run("dynasearch", &instance, objective).best_cost();
            misses += usize::from(found != run("exhaustive", &instance, objective).best_cost());
        }
    }
    assert!(misses <= 3, "{misses} of 600");
}

#[test]
fn dynasearch_reaches_what_exact_proves_on_fifty_jobs() {
    for seed in 0..4 {
        let instance = hard_instance(50, "100", seed);
        let found = run_with(
            "dynasearch",
            &instance,
            WEIGHTED_TARDINESS,
            &with_work_limit(20_000_000),
        );
        assert_eq!(
            found.best_cost(),
            run("exact", &instance, WEIGHTED_TARDINESS).best_cost()
        );
    }
}
