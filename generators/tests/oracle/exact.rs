//! The oracle against all permutations, and the exact search against the oracle.

use schedlab::{
    Instance, Job, MAX_TIME, Objective, Options, Problem, Status, Values, algorithms, check,
};

use crate::support::{Dice, assert_exact, front, generate, lmax, run, run_with, triples, values};

fn permutations(n: usize) -> Vec<Vec<usize>> {
    (0..n).fold(vec![Vec::new()], |shorter, job| {
        let insert = |order: &[usize], place| [&order[..place], &[job], &order[place..]].concat();
        shorter
            .iter()
            .flat_map(|order| (0..=job).map(move |place| insert(order, place)))
            .collect()
    })
}

#[test]
fn exhaustive_equals_all_permutations() {
    let mut dice = Dice::new(1);
    for round in 0..1500 {
        let mut jobs = dice.jobs(6);
        if round % 3 == 0 {
            dice.restrict_positions(&mut jobs);
        }
        let instance = dice.instance_of(jobs);
        let objective = if round % 2 == 0 {
            Objective::LmaxCmax
        } else {
            dice.sum_objective()
        };
        let problem = Problem::new(&instance, objective).unwrap();
        let orders = permutations(instance.jobs().len());
        let mut all: Vec<Values> = orders
            .iter()
            .filter_map(|order| check(&problem, order).ok())
            .collect();
        all.sort();
        all.dedup_by(|later, kept| kept.covers(*later));
        let expected: Vec<_> = all
            .iter()
            .map(|values| (values.completion, values.cost))
            .collect();
        assert_eq!(
            values(&run("exhaustive", &instance, objective)),
            expected,
            "{instance:?}"
        );
    }
}

#[test]
fn exact_equals_exhaustive_on_every_family() {
    let mut tried = 0;
    let mut rich = 0;
    for family in schedlab_generators::all() {
        for seed in 0..1500 {
            let instance = generate(family.name(), &[], 4 + seed as usize % 7, seed);
            rich += usize::from(assert_exact("exact", &instance, Objective::LmaxCmax) >= 3);
            tried += 1;
        }
    }
    assert!(
        tried >= 20_000 && rich * 12 >= tried,
        "{rich} of {tried} fronts have three points or more"
    );
}

#[test]
fn exact_and_auto_equal_exhaustive_with_ties_zeros_and_negative_times() {
    let mut dice = Dice::new(2);
    for _ in 0..6000 {
        let instance = dice.instance(10);
        let objective = dice.pick(&[Objective::Lmax, Objective::LmaxCmax]);
        assert_exact("exact", &instance, objective);
        assert_exact("auto", &instance, objective);
    }
}

#[test]
fn exact_and_auto_equal_exhaustive_for_sums_and_positional_deadlines() {
    let mut dice = Dice::new(3);
    let mut rich = 0;
    let mut infeasible = 0;
    for round in 0..8000 {
        let mut jobs = dice.jobs(8);
        if round % 2 == 0 {
            dice.restrict_positions(&mut jobs);
        }
        let instance = dice.instance_of(jobs);
        let objective = if round % 6 == 0 {
            Objective::LmaxCmax
        } else {
            dice.sum_objective()
        };
        let size = assert_exact("exact", &instance, objective);
        assert_exact("auto", &instance, objective);
        rich += usize::from(size >= 3);
        infeasible += usize::from(size == 0);
    }
    assert!(
        rich > 400 && infeasible > 20,
        "{rich} rich fronts, {infeasible} infeasible"
    );
}

#[test]
fn exact_equals_exhaustive_on_partitions() {
    for seed in 0..600 {
        let mut dice = Dice::new(seed);
        let settings = [
            ("parts", dice.pick(&["2", "3", "4"])),
            ("step", dice.pick(&["1", "2"])),
            ("p_max", dice.pick(&["5", "100", "1000000000"])),
        ];
        assert_exact(
            "exact",
            &generate("partition", &settings, 12, seed),
            Objective::LmaxCmax,
        );
    }
}

/// Too large for the oracle, so that the windows of the repair sweep come into play.
#[test]
fn exact_equals_the_polynomial_algorithms_on_larger_instances() {
    for seed in 0..150 {
        let n = 40 + 3 * seed as usize;
        let load = Dice::new(seed).pick(&["0.6", "0.9", "1", "1.2"]);
        for (family, algorithm) in [
            ("short-inversions", "lazarev"),
            ("common-slack", "lazarev"),
            ("equal-length", "equal-length"),
        ] {
            let instance = generate(family, &[("load", load)], n, seed);
            assert_eq!(
                front("exact", &instance),
                front(algorithm, &instance),
                "{family} {n} {seed}"
            );
        }
    }
}

#[test]
fn exact_gives_the_same_lmax_with_time_running_backwards() {
    for seed in 0..400 {
        let family = Dice::new(seed).pick(&["uniform", "long-short", "carlier", "perturbed"]);
        let instance = generate(family, &[], 30 + seed as usize, seed);
        let mirrored: Vec<_> = instance
            .jobs()
            .iter()
            .map(|job| (-job.due, job.processing, -job.release))
            .collect();
        assert_eq!(
            lmax("exact", &instance),
            lmax("exact", &triples(&mirrored)),
            "{family} {seed}"
        );
    }
}

#[test]
fn no_algorithm_overflows_at_the_largest_times() {
    let mut dice = Dice::new(4);
    for _ in 0..300 {
        let n = dice.between(1, 6);
        let mut time = || dice.pick(&[-MAX_TIME, -MAX_TIME / 3, 0, 1, MAX_TIME / 2, MAX_TIME]);
        let instance = Instance::new(
            (0..n)
                .map(|_| Job::new(time(), time().abs() / n, time()))
                .collect(),
        )
        .unwrap();
        for &objective in Objective::ALL {
            let truth = run("exhaustive", &instance, objective).best_cost();
            for algorithm in algorithms::all() {
                let outcome = run(algorithm.name(), &instance, objective);
                assert!(
                    outcome.lower_bound <= truth,
                    "{} on {instance:?}",
                    algorithm.name()
                );
                assert!(
                    outcome.status != Status::Optimal || outcome.best_cost() == truth,
                    "{instance:?}"
                );
            }
        }
    }
}

#[test]
fn known_traps_have_their_published_values() {
    let with_tails = |jobs: &[(i64, i64, i64)]| {
        triples(&jobs.iter().map(|&(r, p, q)| (r, p, -q)).collect::<Vec<_>>())
    };
    assert_eq!(
        lmax(
            "exact",
            &with_tails(&[(15, 37, 47), (80, 22, 61), (53, 43, 40), (2, 21, 13)])
        ),
        179
    );
    let carlier = with_tails(&[
        (10, 5, 7),
        (13, 6, 26),
        (11, 7, 24),
        (20, 4, 21),
        (30, 3, 8),
        (0, 6, 17),
        (30, 2, 0),
    ]);
    assert_eq!(
        (lmax("schrage", &carlier), lmax("exact", &carlier)),
        (53, 50)
    );
    assert_eq!(
        run("preemptive", &carlier, Objective::Lmax).lower_bound,
        Some(49)
    );
}

fn within_steps(steps: u64) -> Options {
    let mut options = Options::default();
    options.work_limit = Some(steps);
    options
}

/// These reach the packing searches, and their optimum is known at any size.
#[test]
fn exact_proves_planted_packings_within_a_work_limit() {
    for (family, settings, n) in [
        ("three-partition", &[("capacity", "1000")], 99),
        ("three-partition", &[("capacity", "1000000000")], 199),
        ("planted", &[("slack", "1000")], 150),
    ] {
        for seed in 0..5 {
            let instance = generate(family, settings, n, seed);
            let outcome = run_with(
                "exact",
                &instance,
                Objective::Lmax,
                &within_steps(100_000_000),
            );
            assert_eq!(
                (outcome.status, outcome.best_cost()),
                (Status::Optimal, Some(0)),
                "{family} {n} {seed}"
            );
        }
    }
}

/// The searches see a mirrored instance quite differently, so a wrong refutation would hardly come twice.
#[test]
fn bounds_on_packings_hold_for_the_mirror_image_and_for_annealing() {
    let mut proved = 0;
    for seed in 0..24 {
        let family = ["shifts", "appointments"][seed as usize % 2];
        let instance = generate(family, &[], 35 + seed as usize, seed);
        let jobs = instance.jobs().iter();
        let mirrored: Vec<_> = jobs
            .map(|job| (-job.due, job.processing, -job.release))
            .collect();
        let options = within_steps(4_000_000);
        let outcomes = [
            run_with("exact", &instance, Objective::Lmax, &options),
            run_with("exact", &triples(&mirrored), Objective::Lmax, &options),
            run_with("anneal", &instance, Objective::Lmax, &options),
        ];
        let bound = outcomes.iter().map(|outcome| outcome.lower_bound).max();
        let best = outcomes.iter().map(|outcome| outcome.best_cost()).min();
        assert!(bound <= best, "{family} {seed}");
        proved += usize::from(outcomes[0].status == Status::Optimal);
    }
    assert!(proved >= 16, "only {proved} were proved");
}

#[test]
fn a_front_that_is_cut_off_repeats_and_never_beats_the_proved_one() {
    let mut cut_off = 0;
    for seed in 0..4 {
        let instance = generate("long-short", &[], 200, seed);
        let whole = run("exact", &instance, Objective::LmaxCmax);
        let options = within_steps(whole.work / 2);
        let part = run_with("exact", &instance, Objective::LmaxCmax, &options);
        let again = run_with("exact", &instance, Objective::LmaxCmax, &options);
        assert_eq!((&part.points, part.work), (&again.points, again.work));
        assert!(part.lower_bound <= whole.best_cost());
        for point in &part.points {
            assert!(
                whole
                    .points
                    .iter()
                    .any(|proved| proved.values.covers(point.values)),
                "{seed}"
            );
        }
        cut_off += usize::from(part.status == Status::Limit && part.points.len() > 1);
    }
    assert!(
        cut_off >= 2,
        "only {cut_off} fronts of several points were cut off"
    );
}

#[test]
fn exact_equals_lazarev_on_a_front_of_many_points() {
    let instance = generate("staircase", &[], 300, 0);
    let outcome = run_with(
        "exact",
        &instance,
        Objective::LmaxCmax,
        &within_steps(20_000_000),
    );
    assert_eq!(values(&outcome), front("lazarev", &instance));
}

#[test]
fn overloaded_fronts_and_splits_of_large_numbers_take_little_work() {
    let mut options = Options::default();
    options.work_limit = Some(2_000_000);
    let carlier = (0..100).map(|seed| generate("carlier", &[], 1000, seed));
    for instance in carlier {
        let outcome = run_with("exact", &instance, Objective::LmaxCmax, &options);
        assert_eq!(outcome.status, Status::Optimal);
    }
    options.work_limit = Some(20_000_000);
    for seed in 0..5 {
        let instance = generate("partition", &[("p_max", "1000000000")], 40, seed);
        let outcome = run_with("exact", &instance, Objective::LmaxCmax, &options);
        assert_eq!(outcome.status, Status::Optimal, "{seed}");
    }
}
